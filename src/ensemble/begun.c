#include "ensemble/begun.h"

#include "base/error.h"
#include "model/model.h"
#include "output/checkpoint.h"
#include "output/dataset.h"

#include <stdlib.h>
#include <string.h>

// Each gives the stored configuration, which the caller frees, or else NULL.

static char *text_in_dataset(sf_path path) {
    if (!sf_path_exists(&path))
        return NULL;
    sf_dataset dataset;
    sf_dataset_open(&dataset, &path, &(sf_shape){0}, SF_DATASET_READ);
    char *text = sf_dataset_text(&dataset, "configuration");
    (void)sf_dataset_close(&dataset, NULL);
    return text;
}

static char *text_in_checkpoint(sf_path path) {
    if (!sf_path_exists(&path))
        return NULL;
    sf_image image = {0};
    sf_checkpoint checkpoint;
    sf_error flaw;
    const bool is_good = sf_checkpoint_read(&path, &image, &checkpoint, &flaw) == SF_OK;
    char *text = is_good ? strdup(checkpoint.configuration) : NULL;
    free(image.bytes);
    return text;
}

static char *text_in_folder(const sf_folder *folder, int realizations) {
    char *text = text_in_dataset(sf_folder_ensemble(folder));
    int last = -1;
    if (!text && sf_folder_last_realization(folder, &last, NULL) == SF_OK && last >= 0)
        text = text_in_dataset(sf_folder_realization(folder, last));
    for (int number = 0; !text && number < last && number < realizations; number++)
        text = text_in_dataset(sf_folder_realization(folder, number));
    for (int number = 0; !text && number < realizations; number++)
        text = text_in_checkpoint(sf_folder_checkpoint(folder, number));
    return text;
}

sf_status sf_begun_find(const sf_model *model, const sf_folder *folder, sf_begun *begun,
                        sf_error *error) {
    *begun = (sf_begun){0};
    char *text = text_in_folder(folder, sf_model_settings(model)->ensemble.realizations);
    if (!text)
        return SF_OK;
    const sf_status status = sf_model_as_begun(model, text, &begun->model, &begun->kept, error);
    free(text);
    if (status == SF_BAD_INPUT)
        *begun = (sf_begun){0};
    return status == SF_BAD_INPUT ? SF_OK : status;
}
