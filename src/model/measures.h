// The scales of a network and of its groups.
#ifndef SF_MODEL_MEASURES_H
#define SF_MODEL_MEASURES_H

#include "config/config.h"
#include "model/scales.h"

// Fills in the forecast's groups, box, concentration and mesh size.
sf_status sf_measure(const sf_config *config, const sf_network *network, sf_forecast *forecast,
                     sf_error *error);

static inline double sf_mean_length(const sf_group_scales *group) {
    return group->total_length / group->filament_count;
}

static inline sf_strand sf_mean_strand(const sf_group_scales *group) {
    return (sf_strand){
        sf_mean_length(group), group->bending_stiffness, {group->drag_across, group->drag_along}};
}

#endif
