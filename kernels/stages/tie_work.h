// The ties' part of work.h. A tie acts between two material points, which it keeps for a whole
// step. The cross-links are the first ties, and the rebounds follow them.
#ifndef SF_STAGES_TIE_WORK_H
#define SF_STAGES_TIE_WORK_H

#include "physics/rebound_law.h"

#include <stdbool.h>

typedef struct {
    int element[2], filament[2]; // the slave's, the master's
    int image[3];                // periods by which the master is shifted
    bool is_in_doubt;            // so that both filaments must be solved again
    double u[2];
    double agreed_force[3]; // on the slave, when both filaments were last solved
    double compliance[2];   // of each filament along the tie, when last awake
} sf_tie;

// It pushes along a normal that is fixed for the step; see rebound.h.
typedef struct {
    sf_tie tie;
    double normal[3]; // from the master to the slave
    sf_rebound_law law;
    sf_encounter encounter; // which gives the law; all zeros in a guard, which has its own
} sf_rebound;

// One of a tie's springs.
typedef struct {
    double heading[3];
    double force, stiffness; // of a link along that, on the slave
    double length;           // of a link at rest; or a rebound's present distance
} sf_tie_axis;

#endif
