// A configuration after reading and checking, with every default filled in.
#ifndef SF_CONFIG_SETTINGS_H
#define SF_CONFIG_SETTINGS_H

#include "physics/integrator.h"
#include "semiflex.h"

typedef enum { SF_CONTACT_NONE, SF_CONTACT_LINE, SF_CONTACT_POINT } sf_formulation;
typedef enum { SF_GEOMETRY_INDEPENDENT, SF_GEOMETRY_SHARED } sf_geometry;

typedef struct {
    const char *length, *force, *time; // labels only
} sf_unit_settings;

typedef struct {
    double viscosity;
    double kT;
    bool corrects_bending; // whether noise makes up for Backward Euler's loss of variance

    // In force / (length * velocity), for groups without their own; 0 where it goes by the length.
    // The drag that acts on a filament is in its sf_network_filament.
    double drag_across, drag_along;
} sf_fluid_settings;

typedef struct {
    sf_formulation formulation;
    double penalty;       // force / length^2
    double point_penalty; // force / length
    double smoothing_gap;
    int intervals;
    int gauss_points;
    bool segmentation;
    bool endpoints;
    bool self;             // whether a filament feels its own far parts
    double core;           // share of R1 + R2; 0 for none
    double core_stiffness; // force / length
    bool hard;             // whether filaments keep their true radius, which the penalty backs up
    bool step_correction;  // whether they rebound within a step; only in a Brownian run
} sf_contact_settings;

typedef struct {
    sf_integrator integrator;
    double step;
    int64_t steps;
    double rho_infinity; // of generalised-alpha
} sf_time_settings;

typedef struct {
    int realizations;
    uint64_t seed;
    sf_geometry geometry;
} sf_ensemble_settings;

typedef struct {
    sf_unit_settings units;
    struct {
        double size[3]; // from the origin; zeros in open space
    } box;
    sf_fluid_settings fluid; // all zeros if there is none, and in a static run
    sf_contact_settings contact;
    sf_time_settings time;
    struct {
        double tolerance; // length
    } solver;
    sf_ensemble_settings ensemble;
    struct {
        int64_t every;
        bool contacts; // whether a frame lists each point of contact
    } output;
} sf_settings;

static inline bool sf_has_box(const sf_settings *settings) {
    return settings->box.size[0] > 0;
}

// By sf_integrator, as a configuration spells them, and then NULL.
extern const char *const sf_integrator_names[];

#endif
