// A configuration file, read and checked: the settings, and the groups of filaments to be built.
#ifndef SF_CONFIG_CONFIG_H
#define SF_CONFIG_CONFIG_H

#include "config/conditions.h"
#include "config/geometry/table.h"
#include "config/linkers.h"
#include "config/random.h"
#include "config/settings.h"
#include "config/tree.h"

enum { SF_MAX_NODES = (1 << 26) - 1, SF_MAX_INTERVALS = 100000, SF_MAX_DEFAULT_INTERVALS = 1000 };

// The default penalties of hard filaments, in kT / (smallest diameter)^3. With the step correction
// the penalty only catches what the rebounds miss, and a stiffer one would cost iterations.
#define BACKING_PENALTY 25
#define HARD_PENALTY 1000

typedef enum { SF_NOISE_PAPER, SF_NOISE_CORRECTED } sf_noise_scheme;
typedef enum { SF_DRAG_PAPER, SF_DRAG_SLENDER } sf_drag_rule;

typedef struct {
    int count;
    const double *values;
} sf_fractions;

typedef struct {
    bool given;
    double from[3], to[3];
} sf_line_start;

typedef struct {
    bool given;
    const char *path;   // absolute
    sf_extract extract; // with the format and the frame that were read
    double scale[3];
    const char *checksum;
    sf_table table;
} sf_file_start;

// One entry of `filaments`. Of each set of alternatives, those that were not chosen are zero.
typedef struct sf_group {
    const sf_node *source;
    const char *name;
    double radius, area, second_moment;
    double youngs_modulus, persistence_length;
    double axial_stiffness, bending_stiffness; // EA and EI, derived from the above
    double density, velocity[3];
    double drag_across, drag_along; // force / (length * velocity); 0 leaves it to the fluid

    int elements;
    double element_length;
    sf_fractions nodes_at;

    sf_line_start line;
    sf_random_start random;
    sf_file_start file;
} sf_group;

static inline bool sf_asks_for_mesh(const sf_group *group) {
    return group->elements > 0 || group->element_length > 0 || group->nodes_at.count > 0;
}

// A group with a `file` is one or the other: a frame of an earlier result, or traces to be tidied.
static inline bool sf_is_stored(const sf_group *group) {
    return group->file.table.format == SF_FORMAT_RESULT;
}

static inline bool sf_is_traced(const sf_group *group) {
    return group->file.given && !sf_is_stored(group);
}

typedef struct {
    int count;
    sf_group *at;
} sf_groups;

// Every default is filled in, except `contact.intervals`, which stays 0 until there is a mesh.
typedef struct sf_config {
    const sf_node *source;
    int edition; // of the defaults
    sf_settings settings;
    bool has_box, has_fluid;
    sf_fluid_settings fluid; // as given; `settings` has what acts on the filaments
    sf_noise_scheme noise;
    sf_drag_rule drag;
    uint64_t seed; // as given; `settings` has the one that is used
    sf_groups groups;
    const sf_group **groups_by_name;
    sf_supports supports;
    sf_loads loads;
    sf_crosslinkers crosslinkers;
    sf_expression shear;
    double smallest_radius, largest_radius;
} sf_config;

// At the temperature that was given, whatever the integrator; infinite at kT = 0.
static inline double sf_persistence_length(const sf_config *config, const sf_group *group) {
    return group->bending_stiffness / config->fluid.kT;
}

// Brings `settings.fluid` into line with `noise`.
static inline void sf_apply_noise(sf_config *config) {
    config->settings.fluid.corrects_bending = config->noise == SF_NOISE_CORRECTED;
}

// Refuses a map that has none of these keys, or several. `names` ends with NULL.
sf_status sf_require_one_of(const sf_node *map, const char *const *names, sf_error *error);

// Reads the file, unless its `contents` are given. Everything that the configuration points to
// lives in the arena.
sf_status sf_config_load(const char *path, const char *contents, const char *const *overrides,
                         int override_count, sf_arena *arena, sf_config *config, sf_error *error);

// YAML with every value that is in force, which loads to the same configuration from any folder.
sf_status sf_config_resolve(const sf_config *config, sf_arena *arena, const char **text,
                            sf_error *error);

// The trees of a configuration's resolved text and of a stored one.
sf_status sf_resolved_parse(const char *current, const char *earlier, sf_arena *arena,
                            sf_node **now, sf_node **then, sf_error *error);

// Compares two resolved texts, and names the first difference that could change a result.
sf_status sf_config_check_same(const char *current, const char *earlier, sf_error *error);

#endif
