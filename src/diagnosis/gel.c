// A small gel in a sheared periodic box, with the defaults of a thermal run. Only frames are read.
#include "diagnosis/crowd.h"

#include <math.h>

enum { GEL_MEMBERS = 2, GEL_STEPS = 3 };

// The filaments are longer than half the box, so that contacts and links cross its faces. The rates
// are about one a step.
static const sf_script gel = {
    {"filaments=[{name: actin, " SF_ACTIN
     "elements: 4, random: {count: 16, length: 0.4, shape: thermal}}]",
     "box={size: [0.3, 0.3, 0.3], shear: 2000 * t}",
     "crosslinkers=[{between: [actin, actin], length: 0.04, stiffness: 50, site_spacing: 0.1, "
     "on_rate: 5e4, off_rate: 5e4, prelink: 0.01}]",
     "contact={}", "fluid.noise=corrected", "time.step=1e-5"},
    .member_count = GEL_MEMBERS};

// What the scene has brought about so far.
typedef struct {
    int link_count[GEL_MEMBERS]; // in the frame before
    bool has_changed_links, has_wrapped_link;
    double least_gap;
} events;

static void add_links(const sf_frame *frame, sf_sample *sample, events *seen) {
    sf_sample_add(sample, frame->link_count);
    for (int i = 0; i < 2 * frame->link_count; i++)
        sf_sample_add(sample, frame->link_site[i]);
    for (int i = 0; i < 3 * frame->link_count; i++) {
        sf_sample_add(sample, frame->link_image[i]);
        seen->has_wrapped_link |= frame->link_image[i] != 0;
    }
}

static sf_status add_frame(sf_scene *scene, int member, events *seen, sf_error *error) {
    sf_sample *samples = scene->context;
    sf_frame frame;
    SF_TRY(sf_simulation_frame(scene->simulation, member, &frame, error));
    sf_sample_add_all(&samples[SF_SAMPLE_GEL_POSITIONS], frame.position, 3 * frame.node_count);
    sf_sample_add_all(&samples[SF_SAMPLE_GEL_STRESS], frame.stress, 9);
    sf_sample_add_all(&samples[SF_SAMPLE_GEL_STRESS], frame.mean_stress, 9);
    add_links(&frame, &samples[SF_SAMPLE_GEL_LINKS], seen);
    seen->has_changed_links |= frame.step > 1 && frame.link_count != seen->link_count[member];
    seen->link_count[member] = frame.link_count;
    seen->least_gap = fmin(seen->least_gap, frame.min_gap);
    return SF_OK;
}

static void note_omissions(const sf_scene *scene, const events *seen) {
    sf_sample *samples = scene->context;
    if (!(seen->least_gap < scene->network.filaments[0].radius))
        samples[SF_SAMPLE_GEL_POSITIONS].unexercised = "no filaments met";
    if (!seen->has_changed_links)
        samples[SF_SAMPLE_GEL_LINKS].unexercised = "no link came or went";
    if (!seen->has_wrapped_link)
        samples[SF_SAMPLE_GEL_LINKS].unexercised = "no link crossed a face of the box";
}

static sf_status shear(sf_scene *scene, sf_error *error) {
    events seen = {.least_gap = INFINITY};
    for (int step = 0; step < GEL_STEPS; step++) {
        SF_TRY(sf_scene_step(scene, NULL, error));
        for (int member = 0; member < GEL_MEMBERS; member++)
            SF_TRY(add_frame(scene, member, &seen, error));
    }
    note_omissions(scene, &seen);
    return SF_OK;
}

sf_status sf_record_gel(const sf_subject *subject, const sf_crowd *crowd,
                        sf_sample samples[SF_SAMPLE_COUNT], sf_error *error) {
    (void)crowd;
    return sf_scene_play(subject, &gel, shear, samples, error);
}
