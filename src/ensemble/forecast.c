#include "ensemble/forecast.h"

#include "base/error.h"
#include "ensemble/schedule.h"
#include "ensemble/survey.h"
#include "model/advice.h"
#include "model/drive.h"
#include "model/measures.h"
#include "model/model.h"
#include "model/notes.h"
#include "output/writer.h"
#include "solver/memory.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

sf_outline sf_ensemble_outline(const sf_model *model) {
    const sf_settings *settings = sf_model_settings(model);
    const sf_drag drag = sf_model_mean_drag(model);
    return (sf_outline){
        .length_unit = settings->units.length,
        .force_unit = settings->units.force,
        .time_unit = settings->units.time,
        .realizations = settings->ensemble.realizations,
        .steps = settings->time.steps,
        .frames = sf_schedule_frame_count(settings),
        .time_step = settings->time.step,
        .integrator = sf_integrator_names[settings->time.integrator],
        .has_supports = sf_model_drive(model).has_supports,
        .rho_infinity = settings->time.integrator == SF_DYNAMIC ? settings->time.rho_infinity : NAN,
        .drag_across = drag.across,
        .drag_along = drag.along};
}

// Realizations differ in their nodes alone, if at all, so the first stands in for the others'
// files.
static double disk_bytes(const sf_realization *first, const sf_survey *survey) {
    const int64_t frames = sf_ensemble_outline(first->model).frames;
    sf_realization other = *first;
    double bytes = 0, each = sf_writer_file_bytes(first, frames);
    for (int i = 0; i < survey->count; i++) {
        if (other.network.node_count != survey->standings[i].node_count) {
            other.network.node_count = survey->standings[i].node_count;
            each = sf_writer_file_bytes(&other, frames);
        }
        bytes += each;
    }
    return bytes;
}

static sf_status measure_memory(const sf_model *model, const sf_survey *survey,
                                sf_forecast *forecast, sf_error *error) {
    int largest = 0;
    for (int i = 1; i < survey->count; i++)
        if (survey->standings[i].node_count > survey->standings[largest].node_count)
            largest = i;
    sf_network network;
    SF_TRY(sf_network_lay_out(model, largest, &network, error));
    forecast->memory_bytes = (double)sf_simulation_bytes(model, &network);
    forecast->gpu_dense_bytes = (double)sf_simulation_gpu_bytes(model, &network, true);
    forecast->gpu_banded_bytes = (double)sf_simulation_gpu_bytes(model, &network, false);
    sf_network_free(&network);
    return SF_OK;
}

sf_status sf_forecast_scales(const sf_model *model, sf_forecast *forecast, sf_error *error) {
    *forecast = (sf_forecast){0};
    sf_network first;
    SF_TRY(sf_network_build(model, 0, &first, error));
    const sf_status status = sf_measure(sf_model_config(model), &first, forecast, error);
    sf_network_free(&first);
    SF_TRY(status);
    return sf_advise(sf_model_config(model), forecast, error);
}

static sf_status measure_disk(const sf_model *model, const sf_survey *survey, sf_forecast *forecast,
                              sf_error *error) {
    sf_realization first = {.model = model, .number = 0};
    SF_TRY(sf_network_lay_out(model, first.number, &first.network, error));
    forecast->disk_bytes = disk_bytes(&first, survey);
    forecast->contact_bytes = sf_writer_contact_bytes(model);
    sf_network_free(&first.network);
    return SF_OK;
}

static sf_status fill(const sf_model *model, sf_survey *survey, sf_forecast *forecast,
                      sf_error *error) {
    SF_TRY(sf_survey_make(model, NULL, omp_get_max_threads(), survey, error));
    SF_TRY(sf_forecast_scales(model, forecast, error));
    SF_TRY(measure_disk(model, survey, forecast, error));
    return measure_memory(model, survey, forecast, error);
}

sf_status sf_ensemble_check(const sf_model *model, sf_forecast *forecast, sf_error *error) {
    *forecast = (sf_forecast){0};
    sf_survey survey;
    const sf_status status = fill(model, &survey, forecast, error);
    sf_survey_free(&survey);
    if (status != SF_OK)
        sf_forecast_free(forecast);
    return status;
}

void sf_forecast_free(sf_forecast *forecast) {
    sf_notes_free(&(sf_notes){.count = forecast->advice_count, .lines = forecast->advice});
    free(forecast->groups);
    *forecast = (sf_forecast){0};
}
