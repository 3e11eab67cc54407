// Scales that follow from a model's settings.
#ifndef SF_MODEL_SCALES_H
#define SF_MODEL_SCALES_H

#include "model/drag.h"

// What the scales of one filament depend on.
typedef struct {
    double length;
    double bending_stiffness; // EI, force * length^2
    sf_drag drag;
} sf_strand;

sf_strand sf_strand_of(const sf_network *network, int filament);

// An estimate of the root mean square of a free filament's step, at its midpoint; 0 without noise.
double sf_thermal_step(const sf_settings *settings, sf_strand strand);

// The times in which bending relaxes: that of a wave, and the slowest of a free filament.
double sf_relaxation_time(sf_strand strand, double wavelength);
double sf_slowest_mode(sf_strand strand);

// The length over which bending relaxes in one time step, and the wavelength that does so.
double sf_relaxed_length(const sf_settings *settings, sf_strand strand);
double sf_resolved_wavelength(const sf_settings *settings, sf_strand strand);

// That length over the persistence length, which is about the square of the angle by which a step
// turns a tangent.
double sf_relaxed_share(const sf_settings *settings, sf_strand strand);

// How often every step must be halved, so that it does not turn the tangents too far.
int sf_halvings_for(const sf_settings *settings, sf_strand strand);

// The root mean square deflection in the slowest mode.
double sf_slowest_amplitude(double persistence_length, double length);

// The root mean square angle by which a rod's direction turns in a step.
double sf_thermal_turn(const sf_settings *settings, sf_strand strand);

// Of a solution with that length of filament a volume.
double sf_mesh_size(double concentration);
double sf_entanglement_length(double mesh_size, double persistence_length);
double sf_tube_radius(double mesh_size, double persistence_length);

// The longest period in which a free filament bends to and fro.
double sf_bending_period(double bending_stiffness, double mass_per_length, double length);

#endif
