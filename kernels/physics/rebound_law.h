// The plain data of a rebound (see rebound.h), which the host and kernels of any width share.
#ifndef SF_PHYSICS_REBOUND_LAW_H
#define SF_PHYSICS_REBOUND_LAW_H

// A force F > 0 acts at the distance  wall + heat / (F + threshold) - give * F.
typedef struct {
    double wall;      // length
    double heat;      // kT times an exponential random number
    double threshold; // force
    double give;      // length / force
} sf_rebound_law;

// Two filaments where they may meet within a step.
typedef struct {
    double radii;
    double distance; // along the normal, at the start of the step
    double sine;     // of their angle
    int tips;        // how many of the two points are ends
    double detour;   // the angle that the free move turns round those
} sf_encounter;

#endif
