#include "model/scales.h"

#include "model/mesh.h"

#include <math.h>

// A free filament's lowest wave number times its length: the first root of cos(k) cosh(k) = 1.
static const double first_mode = 4.730040744862704;

// A coil's mean square size is a few percent too large here, and 45% at 0.7. The cost goes as the
// inverse fourth power of it.
static const double most_relaxed_share = 0.26;

// This leaves the solver some halvings of its own.
enum { MOST_PLANNED_HALVINGS = 10 };

sf_strand sf_strand_of(const sf_network *network, int filament) {
    const sf_network_filament *own = &network->filaments[filament];
    return (sf_strand){sf_mesh_length(network, filament),
                       own->bending_stiffness,
                       {own->drag_across, own->drag_along}};
}

double sf_relaxed_length(const sf_settings *settings, sf_strand strand) {
    return pow(strand.bending_stiffness * settings->time.step / strand.drag.across, 0.25);
}

// A stretch of length l diffuses by 2 kT dt / (drag l) in mean square. Along itself the whole
// filament moves as one. Across, summing Backward Euler's steps over the bending modes of a long
// filament gives l = 2 sqrt(2) (EI dt / drag)^(1/4). The paper's noise gives only the share
// 2 - 2^(1/4) of that mean square.
double sf_thermal_step(const sf_settings *settings, sf_strand strand) {
    const double kT = settings->fluid.kT, dt = settings->time.step;
    if (kT == 0)
        return 0;
    const double relaxed = sf_relaxed_length(settings, strand);
    const double share = settings->fluid.corrects_bending ? 1 : 2 - pow(2, 0.25);
    const double across = fmin(strand.length, 2 * sqrt(2) * relaxed / share);
    return sqrt(2 * kT * dt *
                (2 / (strand.drag.across * across) + 1 / (strand.drag.along * strand.length)));
}

double sf_relaxation_time(sf_strand strand, double wavelength) {
    return strand.drag.across / strand.bending_stiffness * pow(wavelength / (2 * SF_PI), 4);
}

double sf_slowest_mode(sf_strand strand) {
    return sf_relaxation_time(strand, 2 * SF_PI * strand.length / first_mode);
}

double sf_resolved_wavelength(const sf_settings *settings, sf_strand strand) {
    return 2 * SF_PI * sf_relaxed_length(settings, strand);
}

// A filament that is short beside the relaxed length relaxes as a whole, and bends no further for a
// longer step.
double sf_relaxed_share(const sf_settings *settings, sf_strand strand) {
    return fmin(sf_relaxed_length(settings, strand), strand.length / 4) * settings->fluid.kT /
           strand.bending_stiffness;
}

// The paper's scheme takes the step as it is given.
int sf_halvings_for(const sf_settings *settings, sf_strand strand) {
    sf_settings part = *settings;
    int halvings = 0;
    for (; settings->fluid.corrects_bending && halvings < MOST_PLANNED_HALVINGS &&
           sf_relaxed_share(&part, strand) > most_relaxed_share;
         halvings++)
        part.time.step /= 2;
    return halvings;
}

// Each of two directions holds kT/2.
double sf_slowest_amplitude(double persistence_length, double length) {
    return sqrt(2 * pow(length, 3) / persistence_length) / (first_mode * first_mode);
}

// About each of two axes, with the drag of a rod, drag L^3 / 12.
double sf_thermal_turn(const sf_settings *settings, sf_strand strand) {
    return sqrt(48 * settings->fluid.kT * settings->time.step /
                (strand.drag.across * pow(strand.length, 3)));
}

// The side of a cubic lattice of filaments.
double sf_mesh_size(double concentration) {
    return sqrt(3 / concentration);
}

double sf_entanglement_length(double mesh_size, double persistence_length) {
    return pow(mesh_size, 0.8) * pow(persistence_length, 0.2);
}

// The exponents are the theory's, and the factor is that of docs/physics.md.
double sf_tube_radius(double mesh_size, double persistence_length) {
    return 0.31 * pow(mesh_size, 1.2) * pow(persistence_length, -0.2);
}

double sf_bending_period(double bending_stiffness, double mass_per_length, double length) {
    const double wave_number = first_mode / length;
    return 2 * SF_PI * sqrt(mass_per_length / bending_stiffness) / (wave_number * wave_number);
}
