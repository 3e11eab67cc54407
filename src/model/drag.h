// The drag of the fluid on each filament.
#ifndef SF_MODEL_DRAG_H
#define SF_MODEL_DRAG_H

#include "config/config.h"
#include "model/network.h"

typedef struct {
    double across, along; // force / (length * velocity); 0 where no fluid acts
} sf_drag;

// On a filament of that group and rest length: the group's own, or else the fluid's, or else that
// of a cylinder.
sf_drag sf_drag_on(const sf_config *config, const sf_group *group, double length);

// For a network whose rest lengths are final.
void sf_assign_drag(const sf_config *config, sf_network *network);

// Weighted by length. It is exact where all filaments have the same.
sf_drag sf_mean_drag(const sf_network *network);

#endif
