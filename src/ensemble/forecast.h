// What a model would give and cost, without running it.
#ifndef SF_ENSEMBLE_FORECAST_H
#define SF_ENSEMBLE_FORECAST_H

#include "semiflex.h"

// The part of sf_ensemble_check that needs only the first realization: the scales and the advice.
// The forecast is to be freed even after a failure.
sf_status sf_forecast_scales(const sf_model *model, sf_forecast *forecast, sf_error *error);

#endif
