// When the iteration holds back, asks for help, or gives up. None of these changes the equations.
#ifndef SF_STAGES_LIMITS_H
#define SF_STAGES_LIMITS_H

#include "physics/real.h"
#include "stages/work.h"

// The largest change of a unit tangent that a linearisation is trusted with.
#define LARGEST_TURN 0.75

// Multiples of the drag matrix that are tried on an indefinite matrix.
#define LEAST_DAMPING 0.25
#define DAMPING_GROWTH 4.0
#define MOST_DAMPING 1e12
#define FAINTEST_DAMPING 1e-4 // in a static or dynamic step, below which it is dropped

// A hard push on a round surface is indefinite out of all proportion to the drag. So as a rescue's
// damping grows to this, the contacts' tangents also lose their geometric part.
#define FULL_BRACING 4.0

// An iteration is slow for a filament if it leaves more than this share of its correction.
#define SLOW_GAIN 0.4

enum {
    FIRST_SOFTENING = 3,         // the iteration from which springs may have a negative stiffness
    SLOW_ITERATIONS = 7,         // before a filament is rescued
    MOST_RESCUES = 12,           // of one filament in one attempt
    MOST_RESCUE_ITERATIONS = 40, // of one rescue
    CREEPING_ITERATIONS = 5,     // before a static step settles for an unstable equilibrium
    MOST_TRIALS = 24,            // of one line search
    MOST_ITERATIONS = 100,       // of one filament in one attempt
    MOST_GUARDINGS = 6,          // tries with more guards, before a step is halved
    MOST_HALVINGS = 14,          // of one step
    MOST_SWEEPS = 40,            // over the springs in one iteration
    MOST_PATH_ROUNDS = 8         // of shortening updates, after which an unsafe pair stands still
};

SF_INLINE real more_damping(real damping) {
    return greater(DAMPING_GROWTH * damping, splat(LEAST_DAMPING));
}

SF_INLINE double geometric_share(double damping) {
    return fmax(1 - damping / FULL_BRACING, 0.0);
}

// Damping shortens a correction by up to this factor.
SF_INLINE double undamped(double correction, double damping) {
    return correction * (1 + damping);
}

SF_INLINE bool needs_rescue(const sf_convergence *progress) {
    return progress->unsettled && progress->slow >= SLOW_ITERATIONS;
}

#endif
