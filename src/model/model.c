#include "model/model.h"

#include "base/error.h"
#include "config/edition.h"
#include "model/inherited.h"
#include "model/layout.h"
#include "model/rehearsal.h"
#include "model/restraint.h"
#include "model/scatter.h"
#include "model/shear.h"
#include "model/start.h"

#include <math.h>
#include <stdlib.h>

struct sf_model {
    sf_arena arena; // holds the configuration and its text
    sf_config config;
    const char *resolved_text;
    sf_start start;
    sf_notes notes;
    bool borrows; // its start and its notes are another model's
};

static sf_status complete_contact(sf_model *model, sf_error *error) {
    sf_contact_settings *contact = &model->config.settings.contact;
    const double diameters = model->start.longest_element / (2 * model->config.smallest_radius);
    if (contact->intervals == 0)
        contact->intervals = (int)fmin(fmax(round(diameters), 1), SF_MAX_DEFAULT_INTERVALS);
    if (contact->formulation != SF_CONTACT_NONE && contact->core == 0)
        return sf_notes_add(&model->notes, error,
                            "contact.core is 0, so only the penalty keeps filaments apart, and "
                            "they can pass through each other");
    return SF_OK;
}

static sf_status check_links(sf_model *model, sf_error *error) {
    const sf_start *start = &model->start;
    const double longest = start->most_nodes * start->longest_element;
    SF_TRY(sf_check_site_count(&model->config, &start->network, longest, error));
    return sf_note_lost_links(&model->config, &start->network, &model->notes, error);
}

static sf_status fill(sf_model *model, const char *path, const char *contents,
                      const char *const *overrides, int override_count, sf_error *error) {
    SF_TRY(sf_config_load(path, contents, overrides, override_count, &model->arena, &model->config,
                          error));
    SF_TRY(sf_start_build(&model->config, &model->start, &model->notes, error));
    SF_TRY(complete_contact(model, error));
    SF_TRY(sf_rehearse(model, &model->start.network, &model->notes, error));
    SF_TRY(sf_shear_rehearse(&model->config, error));
    SF_TRY(check_links(model, error));
    SF_TRY(sf_check_restraint(&model->config, &model->start.network, error));
    return sf_config_resolve(&model->config, &model->arena, &model->resolved_text, error);
}

sf_status sf_model_parse(const char *path, const char *contents, const char *const *overrides,
                         int override_count, sf_model **model, sf_error *error) {
    *model = calloc(1, sizeof **model);
    if (!*model)
        return SF_OUT_OF_MEMORY(error);
    const sf_status status = fill(*model, path, contents, overrides, override_count, error);
    if (status != SF_OK) {
        sf_model_free(*model);
        *model = NULL;
    }
    return status;
}

sf_status sf_model_load(const char *path, const char *const *overrides, int override_count,
                        sf_model **model, sf_error *error) {
    return sf_model_parse(path, NULL, overrides, override_count, model, error);
}

void sf_model_free(sf_model *model) {
    if (!model)
        return;
    if (!model->borrows) {
        sf_notes_free(&model->notes);
        sf_network_free(&model->start.network);
    }
    sf_arena_free(&model->arena);
    free(model);
}

int sf_model_note_count(const sf_model *model) {
    return model->notes.count;
}

const char *sf_model_note(const sf_model *model, int index) {
    return index >= 0 && index < model->notes.count ? model->notes.lines[index] : NULL;
}

const sf_settings *sf_model_settings(const sf_model *model) {
    return &model->config.settings;
}

const sf_config *sf_model_config(const sf_model *model) {
    return &model->config;
}

int sf_model_most_nodes(const sf_model *model) {
    return model->start.most_nodes;
}

int sf_model_most_filament_nodes(const sf_model *model) {
    return model->start.most_filament_nodes;
}

const char *sf_model_group_name(const sf_model *model, int group) {
    return model->config.groups.at[group].name;
}

const char *sf_model_resolved_text(const sf_model *model) {
    return model->resolved_text;
}

sf_status sf_model_check_same(const sf_model *model, const char *resolved_text, sf_error *error) {
    return sf_config_check_same(model->resolved_text, resolved_text, error);
}

// The input is not read again, since it may have come from a pipe.
sf_status sf_model_as_begun(const sf_model *model, const char *resolved_text, sf_model **begun,
                            sf_phrase *kept, sf_error *error) {
    *begun = NULL;
    if (sf_edition_of(resolved_text) >= model->config.edition)
        return SF_OK;
    sf_model *copy = malloc(sizeof *copy);
    if (!copy)
        return SF_OUT_OF_MEMORY(error);
    *copy = (sf_model){
        .config = model->config, .start = model->start, .notes = model->notes, .borrows = true};
    sf_status status = sf_keep_edition(&copy->config, model->resolved_text, resolved_text,
                                       &copy->arena, kept, error);
    if (status == SF_OK)
        status = sf_config_resolve(&copy->config, &copy->arena, &copy->resolved_text, error);
    if (status == SF_OK)
        *begun = copy;
    else
        sf_model_free(copy);
    return status;
}

sf_drag sf_model_mean_drag(const sf_model *model) {
    return sf_mean_drag(&model->start.network);
}

static bool starts_as_first(const sf_model *model, int realization) {
    return realization == 0 || !model->start.has_random ||
           model->config.settings.ensemble.geometry == SF_GEOMETRY_SHARED;
}

static sf_status freed_on_failure(sf_status status, sf_network *network) {
    if (status != SF_OK)
        sf_network_free(network);
    return status;
}

sf_status sf_network_lay_out(const sf_model *model, int realization, sf_network *network,
                             sf_error *error) {
    *network = (sf_network){0};
    if (realization < 0)
        return SF_FAIL(error, SF_BAD_INPUT, "expected a realization from 0, found %d", realization);
    const sf_network *first = &model->start.network;
    if (starts_as_first(model, realization))
        return sf_network_copy(first, network, error);
    return freed_on_failure(sf_lay_out_later(&model->config, realization, first, network, error),
                            network);
}

sf_status sf_network_build(const sf_model *model, int realization, sf_network *network,
                           sf_error *error) {
    SF_TRY(sf_network_lay_out(model, realization, network, error));
    if (starts_as_first(model, realization))
        return SF_OK;
    return freed_on_failure(
        sf_scatter(&model->config, realization, model->start.cell, network, error), network);
}
