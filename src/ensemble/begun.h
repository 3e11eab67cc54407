// The model with which a folder's results go on.
#ifndef SF_ENSEMBLE_BEGUN_H
#define SF_ENSEMBLE_BEGUN_H

#include "config/text.h"
#include "output/folder.h"

typedef struct {
    sf_model
        *model; // NULL if the given one serves; or else it borrows from that, and is to be freed
    sf_phrase kept; // the values that the folder has in place of the present defaults, if any
} sf_begun;

// As sf_model_as_begun, for the settings that the folder stores. One file stands for them all. A
// file that is damaged or disagrees is passed over here, and left to the survey to name.
sf_status sf_begun_find(const sf_model *model, const sf_folder *folder, sf_begun *begun,
                        sf_error *error);

#endif
