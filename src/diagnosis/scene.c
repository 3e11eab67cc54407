#include "diagnosis/scene.h"

#include "stages/limits.h"

#include <stdlib.h>

enum { MOST_LAUNCHES = 100000 };

// The known answers are those of the paper's scheme.
static const char surroundings[] =
    "fluid: {viscosity: 1e-3, kT: 0.004, noise: paper}\n"
    "contact: {penalty: 5e4, point_penalty: 1e3, smoothing_gap: 2e-3, intervals: 50, "
    "gauss_points: 5}\n"
    "time: {step: 1e-4, steps: 1}\n"
    "solver: {tolerance: 1e-10}\n";

// ---- Setting up --------------------------------------------------------------------------------

static sf_status create(const sf_subject *subject, const sf_script *script, const sf_model *model,
                        int *realizations, sf_simulation **simulation, sf_error *error) {
    for (int member = 0; member < script->member_count; member++)
        realizations[member] = script->first_realization + member;
    sf_backend *backend = NULL;
    SF_TRY(subject->open(&subject->compute, &backend, error));
    return sf_simulation_create_on(model, backend, realizations, script->member_count, simulation,
                                   error);
}

static sf_status set_up(const sf_subject *subject, const sf_script *script, const sf_model *model,
                        sf_scene *scene, sf_error *error) {
    SF_TRY(sf_network_build(model, script->first_realization, &scene->network, error));
    int *realizations = calloc(script->member_count, sizeof *realizations);
    const sf_status status =
        realizations ? create(subject, script, model, realizations, &scene->simulation, error)
                     : SF_OUT_OF_MEMORY(error);
    free(realizations);
    SF_TRY(status);
    scene->device = &scene->simulation->device;
    scene->settings = sf_model_settings(model);
    return SF_OK;
}

sf_status sf_scene_play(const sf_subject *subject, const sf_script *script, sf_act *act,
                        void *context, sf_error *error) {
    int override_count = 0;
    while (script->overrides[override_count])
        override_count++;
    sf_model *model = NULL;
    SF_TRY(
        sf_model_parse("selftest", surroundings, script->overrides, override_count, &model, error));
    sf_scene scene = {.context = context};
    sf_status status = set_up(subject, script, model, &scene, error);
    if (status == SF_OK)
        status = act(&scene, error);
    if (status == SF_OK && !scene.is_cut_short)
        status = sf_simulation_close(scene.simulation, error);
    else
        sf_simulation_free(scene.simulation);
    free(scene.fetched);
    sf_network_free(&scene.network);
    sf_model_free(model);
    return status;
}

sf_status sf_scene_place(sf_scene *scene, int member, const sf_network *network, int64_t step,
                         sf_error *error) {
    double *no_steps = calloc(network->filament_count, sizeof *no_steps);
    if (!no_steps)
        return SF_OUT_OF_MEMORY(error);
    const sf_frame frame = {.filament_count = network->filament_count,
                            .node_count = network->node_count,
                            .step = step,
                            .position = network->position,
                            .tangent = network->tangent,
                            .mean_step_length = no_steps,
                            .mean_square_step = no_steps};
    const sf_status status = sf_simulation_restore(scene->simulation, member, &frame, error);
    free(no_steps);
    return status;
}

// ---- Watching ----------------------------------------------------------------------------------

typedef struct {
    sf_scene *scene;
    sf_observer *observer;
    void (*launch)(sf_backend *, sf_kernel, const sf_work *, int); // the backend's own
    int launches;
} watch;

// A backend's table has no room for a context. This is set only within sf_scene_step.
static _Thread_local watch *current;

// A failure that sticks turns the rest of the step into nothing.
static void launch_and_observe(sf_backend *backend, sf_kernel kernel, const sf_work *work,
                               int count) {
    current->launch(backend, kernel, work, count);
    if (backend->status != SF_OK)
        return;
    if (++current->launches > MOST_LAUNCHES) {
        backend->status = SF_FAIL(&backend->error, SF_FAILED,
                                  "a step did not converge within %d launches", MOST_LAUNCHES);
        return;
    }
    const bool goes_on = !current->observer || current->observer(current->scene, kernel);
    if (!goes_on && backend->status == SF_OK) {
        current->scene->is_cut_short = true;
        backend->status = SF_FAIL(&backend->error, SF_FAILED, "the step was cut short");
    }
}

sf_status sf_scene_step(sf_scene *scene, sf_observer *observer, sf_error *error) {
    sf_backend *backend = scene->device->backend;
    watch own = {scene, observer, backend->launch, 0};
    current = &own;
    backend->launch = launch_and_observe;
    const sf_status status = sf_simulation_step(scene->simulation, error);
    backend->launch = own.launch;
    current = NULL;
    return scene->is_cut_short ? SF_OK : status;
}

void *sf_scene_fetch(sf_scene *scene, const void *array, size_t bytes) {
    free(scene->fetched);
    scene->fetched = malloc(bytes + 1); // never of nothing
    if (scene->fetched)
        sf_download(scene->device, scene->fetched, array, bytes);
    else
        sf_device_out_of_memory(scene->device);
    return sf_device_works(scene->device) ? scene->fetched : NULL;
}

void sf_scene_mark_as_slow(sf_scene *scene) {
    const int count = scene->device->work.filament_count;
    sf_convergence *progress = SF_FETCH(scene, progress, count);
    if (!progress)
        return;
    for (int index = 0; index < count; index++)
        progress[index].slow = SLOW_ITERATIONS;
    SF_UPLOAD(scene->device, progress, progress, count);
}
