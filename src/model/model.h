// What the rest of the library reads from a model.
#ifndef SF_MODEL_MODEL_H
#define SF_MODEL_MODEL_H

#include "config/settings.h"
#include "model/drag.h"

// As sf_model_load, but the file is not read if its `contents` are given.
sf_status sf_model_parse(const char *path, const char *contents, const char *const *overrides,
                         int override_count, sf_model **model, sf_error *error);

const sf_settings *sf_model_settings(const sf_model *model);

// For the model's own parts.
const struct sf_config *sf_model_config(const sf_model *model);

// Every realization has the same filaments, but drawn lengths give them different numbers of nodes.
// These bound the nodes of any realization, and of any one filament.
int sf_model_most_nodes(const sf_model *model);
int sf_model_most_filament_nodes(const sf_model *model);

// The name of an entry of `filaments`.
const char *sf_model_group_name(const sf_model *model, int group);

// The configuration with its overrides and defaults, as YAML that loads to the same model.
const char *sf_model_resolved_text(const sf_model *model);

// Whether results made under `resolved_text` are results of this model. If not, fails with
// SF_BAD_INPUT and names the first key that differs, with both values. The numbers of realizations
// and steps may differ, and geometry files are compared by their points, not by their paths.
sf_status sf_model_check_same(const sf_model *model, const char *resolved_text, sf_error *error);

// Gives the model as it was meant when results with that `resolved_text` were begun: with their
// values for the keys that its input leaves out and whose defaults have changed since. `kept` lists
// those that differ. The new model borrows from `model`, which must outlive it. It is NULL if the
// defaults are still the same.
sf_status sf_model_as_begun(const sf_model *model, const char *resolved_text, sf_model **begun,
                            sf_phrase *kept, sf_error *error);

// Averaged over the length of the first realization's filaments.
sf_drag sf_model_mean_drag(const sf_model *model);

#endif
