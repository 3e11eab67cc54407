#include "model/drag.h"

#include "model/mesh.h"

// Tirado's fit to the translation of a cylinder, which holds from two diameters on.
static sf_drag cylinder_drag(double viscosity, double length, double radius) {
    const double p = fmax(length / (2 * radius), 2);
    return (sf_drag){
        .across = 4 * SF_PI * viscosity / (log(p) + 0.839 + 0.185 / p + 0.233 / (p * p)),
        .along = 2 * SF_PI * viscosity / (log(p) - 0.207 + 0.980 / p - 0.133 / (p * p))};
}

static double first_given(double own, double common, double by_rule) {
    return own > 0 ? own : common > 0 ? common : by_rule;
}

sf_drag sf_drag_on(const sf_config *config, const sf_group *group, double length) {
    if (config->settings.time.integrator == SF_STATIC)
        return (sf_drag){0, 0};
    const sf_fluid_settings *fluid = &config->settings.fluid;
    const sf_drag cylinder = cylinder_drag(fluid->viscosity, length, group->radius);
    return (sf_drag){first_given(group->drag_across, fluid->drag_across, cylinder.across),
                     first_given(group->drag_along, fluid->drag_along, cylinder.along)};
}

void sf_assign_drag(const sf_config *config, sf_network *network) {
    for (int i = 0; i < network->filament_count; i++) {
        sf_network_filament *filament = &network->filaments[i];
        const sf_drag drag =
            sf_drag_on(config, &config->groups.at[filament->group], sf_mesh_length(network, i));
        filament->drag_across = drag.across;
        filament->drag_along = drag.along;
    }
}

sf_drag sf_mean_drag(const sf_network *network) {
    sf_drag mean = {0, 0};
    double total = 0;
    for (int i = 0; i < network->filament_count; i++) {
        const double length = sf_mesh_length(network, i);
        total += length;
        mean.across += length / total * (network->filaments[i].drag_across - mean.across);
        mean.along += length / total * (network->filaments[i].drag_along - mean.along);
    }
    return mean;
}
