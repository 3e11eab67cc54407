// Loading a configuration, and the rules that involve more than one key.
#include "config/config.h"

#include "base/error.h"
#include "config/edition.h"
#include "config/files.h"
#include "config/keys.h"
#include "physics/real.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_CONFIG_MEGABYTES = 16 };

static void set_default(double *value, double fallback) {
    if (*value == 0)
        *value = fallback;
}

// ---- Groups ------------------------------------------------------------------------------------

sf_status sf_require_one_of(const sf_node *map, const char *const *names, sf_error *error) {
    sf_phrase all = {""};
    for (int i = 0; names[i]; i++)
        sf_append(&all, "%s'%s'", i == 0 ? "" : names[i + 1] ? ", " : " or ", names[i]);
    const sf_node *chosen = NULL;
    for (int i = 0; names[i]; i++) {
        const sf_node *entry = sf_node_find(map, names[i]);
        if (entry && chosen)
            return SF_REFUSE(sf_node_blame(entry, chosen), error,
                             "'%s' and '%s' conflict; expected only one of %s", chosen->key,
                             entry->key, all.text);
        chosen = entry ? entry : chosen;
    }
    return chosen ? SF_OK : SF_REFUSE(map, error, "a key is missing; expected %s", all.text);
}

static sf_status check_alternatives(const sf_group *group, sf_error *error) {
    static const char *const stiffnesses[] = {"youngs_modulus", "persistence_length", NULL};
    static const char *const starts[] = {"line", "random", "file", NULL};
    SF_TRY(sf_require_one_of(group->source, stiffnesses, error));
    return sf_require_one_of(group->source, starts, error);
}

// An earlier result brings a mesh with it.
static sf_status check_mesh(const sf_group *group, sf_error *error) {
    static const char *const meshes[] = {"elements", "element_length", "nodes_at", NULL};
    if (sf_is_stored(group) && !sf_asks_for_mesh(group))
        return SF_OK;
    return sf_require_one_of(group->source, meshes, error);
}

static sf_status complete_material(const sf_config *config, sf_group *group, sf_error *error) {
    const double kT = config->fluid.kT, square = group->radius * group->radius;
    if (group->persistence_length > 0 && kT < 1 / SF_LARGEST) {
        const sf_node *temperature = sf_node_find(sf_node_find(config->source, "fluid"), "kT");
        const sf_node *length = sf_node_find(group->source, "persistence_length");
        return SF_REFUSE(sf_node_blame(length, temperature), error,
                         "a persistence_length gives no stiffness at kT = %g; expected a positive "
                         "fluid.kT, or youngs_modulus instead",
                         kT);
    }
    set_default(&group->area, SF_PI * square);
    set_default(&group->second_moment, SF_PI / 4 * square * square);
    double modulus = group->youngs_modulus;
    set_default(&modulus, group->persistence_length * kT / group->second_moment);
    group->axial_stiffness = modulus * group->area;
    group->bending_stiffness = modulus * group->second_moment;
    if (!isfinite(group->axial_stiffness))
        return SF_REFUSE(group->source, error, "the axial stiffness EA is too large to compute");
    return SF_OK;
}

static sf_status check_dynamic_only(const sf_config *config, const sf_node *entry,
                                    sf_error *error) {
    if (!entry || config->settings.time.integrator == SF_DYNAMIC)
        return SF_OK;
    return SF_REFUSE(entry, error,
                     "only a run with inertia has a %s; expected 'time.integrator: dynamic', or "
                     "no such key",
                     entry->key);
}

static sf_status check_inertia(const sf_config *config, const sf_group *group, sf_error *error) {
    if (config->settings.time.integrator == SF_DYNAMIC && group->density == 0)
        return SF_REFUSE(group->source, error,
                         "the key 'density' is missing; a dynamic run needs a positive number");
    return check_dynamic_only(config, sf_node_find(group->source, "velocity"), error);
}

static int by_name(const void *first, const void *second) {
    const sf_group *a = *(const sf_group *const *)first, *b = *(const sf_group *const *)second;
    const int order = strcmp(a->name, b->name);
    return order != 0 ? order : (a > b) - (a < b);
}

static sf_status complete_names(sf_config *config, sf_arena *arena, sf_error *error) {
    const sf_groups groups = config->groups;
    const sf_group **sorted = sf_arena_allocate(arena, (size_t)groups.count, sizeof(sf_group *));
    if (!sorted)
        return SF_OUT_OF_MEMORY(error);
    for (int i = 0; i < groups.count; i++) {
        if (!groups.at[i].name)
            groups.at[i].name = sf_arena_print(arena, "group%d", i);
        if (!groups.at[i].name)
            return SF_OUT_OF_MEMORY(error);
        sorted[i] = &groups.at[i];
    }
    qsort(sorted, (size_t)groups.count, sizeof(sf_group *), by_name);
    config->groups_by_name = sorted;
    for (int i = 1; i < groups.count; i++) {
        if (strcmp(sorted[i - 1]->name, sorted[i]->name) != 0)
            continue;
        const sf_node *name = sf_node_find(sorted[i]->source, "name");
        const sf_node *earlier = sf_node_find(sorted[i - 1]->source, "name");
        return SF_REFUSE(name ? sf_node_blame(name, earlier) : earlier, error,
                         "two groups are named '%s'; expected a name for each", sorted[i]->name);
    }
    return SF_OK;
}

// ---- Settings ----------------------------------------------------------------------------------

// NULL if the input leaves it out.
static const sf_node *given(const sf_config *config, const char *section, const char *key) {
    return sf_node_find(sf_node_find(config->source, section), key);
}

static sf_status complete_noise(sf_config *config, sf_error *error) {
    const bool is_brownian = config->settings.time.integrator == SF_BROWNIAN;
    const sf_node *noise = given(config, "fluid", "noise");
    if (!noise && is_brownian)
        config->noise = SF_NOISE_CORRECTED;
    if (config->noise == SF_NOISE_CORRECTED && !is_brownian)
        return SF_REFUSE(noise, error,
                         "the correction is for Backward Euler; expected 'time.integrator: "
                         "brownian', or 'noise: paper'");
    return SF_OK;
}

static sf_status complete_drag(sf_config *config, sf_error *error) {
    sf_fluid_settings *fluid = &config->fluid;
    if (config->drag == SF_DRAG_PAPER) {
        set_default(&fluid->drag_across, 4 * SF_PI * fluid->viscosity);
        set_default(&fluid->drag_along, 2 * SF_PI * fluid->viscosity);
    } else if (fluid->drag_across > 0 && fluid->drag_along > 0) {
        return SF_REFUSE(
            sf_node_blame(given(config, "fluid", "drag"), given(config, "fluid", "drag_across")),
            error,
            "'drag: slender' has no effect beside the fluid's 'drag_across' and 'drag_along'; "
            "expected either the rule or the two numbers");
    }
    for (int i = 0; i < config->groups.count && fluid->viscosity == 0; i++) {
        const sf_group *group = &config->groups.at[i];
        if (group->drag_across + fluid->drag_across == 0 ||
            group->drag_along + fluid->drag_along == 0)
            return SF_REFUSE(sf_node_find(config->source, "fluid"), error,
                             "the key 'viscosity' is missing; expected a positive number, or both "
                             "'drag_across' and 'drag_along', here or in filaments.%d",
                             i);
    }
    return SF_OK;
}

static sf_status check_no_drag(const sf_config *config, sf_error *error) {
    for (int i = 0; i < config->groups.count; i++) {
        const sf_group *group = &config->groups.at[i];
        const sf_node *drag =
            sf_node_find(group->source, group->drag_across > 0 ? "drag_across" : "drag_along");
        if (drag)
            return SF_REFUSE(drag, error,
                             "there is no drag without a fluid; expected a section such as "
                             "'fluid: {kT: 0}', or no such key");
    }
    return SF_OK;
}

static sf_status complete_fluid(sf_config *config, sf_error *error) {
    const sf_integrator integrator = config->settings.time.integrator;
    if (!config->has_fluid && integrator == SF_BROWNIAN)
        return SF_REFUSE(config->source, error,
                         "the key 'fluid' is missing; expected a section of keys, unless "
                         "time.integrator is static or dynamic");
    SF_TRY(complete_noise(config, error));
    if (integrator == SF_STATIC)
        return SF_OK;
    if (!config->has_fluid)
        return check_no_drag(config, error);
    SF_TRY(complete_drag(config, error));
    config->settings.fluid = config->fluid;
    sf_apply_noise(config);
    return SF_OK;
}

static sf_status complete_step_correction(sf_config *config, sf_error *error) {
    sf_settings *settings = &config->settings;
    const sf_node *correction = given(config, "contact", "step_correction");
    if (!correction)
        settings->contact.step_correction = settings->fluid.corrects_bending;
    if (settings->contact.step_correction && settings->time.integrator != SF_BROWNIAN)
        return SF_REFUSE(correction, error,
                         "the correction is for the random path within a Brownian step; expected "
                         "'time.integrator: brownian', or 'step_correction: false'");
    return SF_OK;
}

static sf_status complete_hardness(sf_config *config, sf_error *error) {
    sf_contact_settings *contact = &config->settings.contact;
    const bool is_thermal = config->settings.fluid.kT > 0;
    const sf_node *section = sf_node_find(config->source, "contact");
    if (section && section->kind == SF_NODE_NULL)
        return SF_REFUSE(section, error,
                         "it has no value; expected {} for hard filaments, or no such key for "
                         "filaments that pass through each other");
    const sf_node *hard = given(config, "contact", "hard");
    if (!hard)
        contact->hard = is_thermal && contact->penalty == 0 && contact->point_penalty == 0;
    if (contact->hard && !is_thermal)
        return SF_REFUSE(hard, error,
                         "hard contact takes its scale from kT, and this run is not thermal; "
                         "expected 'hard: false' and a penalty");
    return SF_OK;
}

static sf_status complete_penalty(sf_config *config, sf_error *error) {
    sf_contact_settings *contact = &config->settings.contact;
    const bool is_line = contact->formulation == SF_CONTACT_LINE;
    if (contact->penalty > 0 || (!is_line && contact->point_penalty > 0))
        return SF_OK;
    const double kT = config->settings.fluid.kT;
    const sf_node *source = sf_node_blame(sf_node_find(config->source, "contact"),
                                          given(config, "contact", "formulation"));
    if (!contact->hard)
        return SF_REFUSE(source, error,
                         "the key '%s' is missing; %s contact needs a positive number, %s",
                         is_line ? "penalty" : "point_penalty", is_line ? "line" : "point",
                         kT > 0 ? "or 'hard: true'"
                                : "since this run is not thermal, and only kT gives it a default");
    contact->penalty = (contact->step_correction ? BACKING_PENALTY : HARD_PENALTY) * kT /
                       pow(2 * config->smallest_radius, 3);
    if (!(contact->penalty >= 1 / SF_LARGEST && contact->penalty <= SF_LARGEST))
        return SF_REFUSE(source, error,
                         "kT and the radius give a penalty of %g; expected units in which it is "
                         "from %g to %g",
                         contact->penalty, 1 / SF_LARGEST, SF_LARGEST);
    return SF_OK;
}

// The manual gives the reasons for the factors.
static sf_status complete_contact(sf_config *config, sf_error *error) {
    sf_contact_settings *contact = &config->settings.contact;
    if (!sf_node_find(config->source, "contact"))
        contact->formulation = SF_CONTACT_NONE;
    SF_TRY(complete_step_correction(config, error));
    if (contact->formulation != SF_CONTACT_NONE) {
        SF_TRY(complete_hardness(config, error));
        SF_TRY(complete_penalty(config, error));
    }
    set_default(&contact->point_penalty, 8 * config->largest_radius * contact->penalty);
    set_default(&contact->core_stiffness, 160 * config->largest_radius * contact->penalty);
    set_default(&contact->core_stiffness, 20 * contact->point_penalty);
    return SF_OK;
}

static void complete_output(sf_config *config) {
    if (!given(config, "output", "contacts"))
        config->settings.output.contacts = config->settings.time.integrator == SF_STATIC;
}

static sf_status complete(const char *path, sf_config *config, sf_arena *arena, sf_error *error) {
    SF_TRY(sf_check_shear(config, error));
    SF_TRY(complete_fluid(config, error));
    SF_TRY(check_dynamic_only(config, given(config, "time", "rho_infinity"), error));
    config->smallest_radius = INFINITY;
    for (int i = 0; i < config->groups.count; i++) {
        sf_group *group = &config->groups.at[i];
        SF_TRY(check_alternatives(group, error));
        SF_TRY(complete_material(config, group, error));
        SF_TRY(check_inertia(config, group, error));
        if (group->random.given)
            SF_TRY(sf_random_complete(config, group, error));
        if (group->file.given)
            SF_TRY(sf_file_complete(path, group, arena, error));
        SF_TRY(check_mesh(group, error));
        config->smallest_radius = fmin(config->smallest_radius, group->radius);
        config->largest_radius = fmax(config->largest_radius, group->radius);
    }
    SF_TRY(complete_names(config, arena, error));
    SF_TRY(sf_results_complete(config, error));
    SF_TRY(sf_conditions_complete(config, arena, error));
    complete_output(config);
    set_default(&config->settings.solver.tolerance, 2e-4 * 2 * config->smallest_radius);
    SF_TRY(sf_crosslinkers_complete(config, arena, error));
    return complete_contact(config, error);
}

static sf_status parse_file(const char *path, const char *contents, sf_arena *arena, sf_node **root,
                            sf_error *error) {
    const char *origin = sf_arena_print(arena, "%s", path);
    if (!origin)
        return SF_OUT_OF_MEMORY(error);
    if (contents)
        return sf_tree_parse(contents, strlen(contents), origin, true, arena, root, error);
    sf_text text;
    SF_TRY(sf_text_read(path, MAX_CONFIG_MEGABYTES, &text, error));
    const sf_status status = sf_tree_parse(text.bytes, text.size, origin, true, arena, root, error);
    free(text.bytes);
    return status;
}

sf_status sf_config_load(const char *path, const char *contents, const char *const *overrides,
                         int override_count, sf_arena *arena, sf_config *config, sf_error *error) {
    *config = (sf_config){.edition = SF_EDITION};
    sf_node *root = NULL;
    SF_TRY(parse_file(path, contents, arena, &root, error));
    if (root->kind != SF_NODE_MAP)
        return SF_REFUSE(root, error, "expected the sections filaments, fluid and time, found %s",
                         root->kind == SF_NODE_NULL ? "an empty file" : sf_node_phrase(root).text);
    for (int i = 0; i < override_count; i++)
        SF_TRY(sf_tree_override(root, overrides[i], arena, error));
    SF_TRY(sf_keys_read(root, arena, config, error));
    return complete(path, config, arena, error);
}
