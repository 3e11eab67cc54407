// A batch of crowded networks, in which a subject is compared with the reference. Both start from
// the same bits, with contacts that carry a force.
#ifndef SF_DIAGNOSIS_CROWD_H
#define SF_DIAGNOSIS_CROWD_H

#include "diagnosis/sample.h"
#include "diagnosis/scene.h"

enum { SF_CROWD_MEMBERS = 3 };

typedef enum {
    // From sf_record_iteration.
    SF_SAMPLE_LOADS,
    SF_SAMPLE_DAMPINGS,
    SF_SAMPLE_FREE_UPDATES,
    SF_SAMPLE_NEAR_PAIRS,
    SF_SAMPLE_CLOSE_PAIRS,
    SF_SAMPLE_CENSUS,
    SF_SAMPLE_CONTACT_FORCES,
    SF_SAMPLE_SPRING_FORCES,
    SF_SAMPLE_PUSHED_UPDATES,
    SF_SAMPLE_SHARES,
    SF_SAMPLE_MOVED_NODES,
    SF_SAMPLE_GROUP_DAMPINGS,
    SF_SAMPLE_RESCUED_NODES,
    // From sf_record_large_group.
    SF_SAMPLE_LARGE_DAMPING,
    SF_SAMPLE_LARGE_NODES,
    // From sf_record_frames.
    SF_SAMPLE_FRAME_COUNTS,
    SF_SAMPLE_FRAME_MEASURES,
    // From sf_record_steps.
    SF_SAMPLE_POSITIONS,
    SF_SAMPLE_MEAN_STEPS,
    SF_SAMPLE_LAST_IN_BATCH,
    // From sf_record_gel.
    SF_SAMPLE_GEL_LINKS,
    SF_SAMPLE_GEL_POSITIONS,
    SF_SAMPLE_GEL_STRESS,
    // From sf_record_alone.
    SF_SAMPLE_LAST_ALONE,
    SF_SAMPLE_COUNT
} sf_sample_id;

typedef struct {
    sf_network members[SF_CROWD_MEMBERS];
} sf_crowd;

// Takes the steps that bring the filaments into contact. It is to be freed even after a failure.
sf_status sf_crowd_gather(const sf_subject *subject, sf_crowd *crowd, sf_error *error);
void sf_crowd_free(sf_crowd *crowd);

// Plays an act on the whole crowd.
sf_status sf_crowd_play(const sf_subject *subject, const sf_crowd *crowd, sf_act *act,
                        void *context, sf_error *error);

// Fills in its own of the samples. Those that it took before a failure stay good.
typedef sf_status sf_recorder(const sf_subject *subject, const sf_crowd *crowd,
                              sf_sample samples[SF_SAMPLE_COUNT], sf_error *error);

// iteration.c: one Newton iteration and one of a rescue, kernel by kernel.
sf_recorder sf_record_iteration;

// iteration.c: the rescue of one long filament, without the crowd.
sf_recorder sf_record_large_group;

// crowd.c: the frames of the start; a few whole steps; and the same steps of the last member alone.
sf_recorder sf_record_frames, sf_record_steps, sf_record_alone;

// gel.c: a few steps of a sheared gel, without the crowd.
sf_recorder sf_record_gel;

#endif
