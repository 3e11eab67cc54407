// A small simulation of actin on a subject's backend, which can be watched between its kernels.
// Lengths are in micrometres, forces in piconewtons and times in seconds.
#ifndef SF_DIAGNOSIS_SCENE_H
#define SF_DIAGNOSIS_SCENE_H

#include "diagnosis/subject.h"
#include "solver/simulation.h"

// The start of an entry of `filaments`.
#define SF_ACTIN "radius: 2.45e-3, youngs_modulus: 1.3e9, "

typedef struct {
    const char *overrides[7]; // up to a NULL; one of them sets `filaments`
    int first_realization, member_count;
} sf_script;

typedef struct {
    sf_simulation *simulation;
    sf_device *device;
    const sf_settings *settings;
    sf_network network; // of the first member, as it starts; an act may change it
    void *context;      // the act's own

    void *fetched;
    bool is_cut_short;
} sf_scene;

typedef sf_status sf_act(sf_scene *scene, sf_error *error);

// Sets the scene up, hands it to the act, and frees it.
sf_status sf_scene_play(const sf_subject *subject, const sf_script *script, sf_act *act,
                        void *context, sf_error *error);

// Called after each launch. Giving false cuts the step short, and leaves the scene only to be
// freed.
typedef bool sf_observer(sf_scene *scene, sf_kernel kernel);

// The observer may be NULL. A faulty backend could halve a step for hours, so this fails a step
// that takes far more launches than any scene needs.
sf_status sf_scene_step(sf_scene *scene, sf_observer *observer, sf_error *error);

// Puts a member where the network says, as if it had taken so many steps.
sf_status sf_scene_place(sf_scene *scene, int member, const sf_network *network, int64_t step,
                         sf_error *error);

// The host's copy of the first entries of an array of the work, which lasts until the next fetch.
// NULL if the backend has failed.
#define SF_FETCH(scene, array, count)                                                              \
    sf_scene_fetch(scene, (scene)->device->work.array,                                             \
                   sizeof *(scene)->device->work.array *(size_t)(count))
void *sf_scene_fetch(sf_scene *scene, const void *array, size_t bytes);

// So that a rescue follows this iteration, from a state that two backends still agree on.
void sf_scene_mark_as_slow(sf_scene *scene);

#endif
