// The grid and the lists made from it, against all pairs.
#include "physics/closest.h"
#include "solver/linked.h"
#include "stages/box.h"

// Long single elements among short, fine and thick filaments.
#define MIXTURE                                                                                    \
    "filaments=["                                                                                  \
    "{radius: 2.45e-3, youngs_modulus: 1.3e9, elements: 6, random: {count: 30, length: 0.6, "      \
    "region: [0.4, 0.4, 0.4]}},"                                                                   \
    "{radius: 1.25e-2, youngs_modulus: 1e9, elements: 1, random: {count: 3, length: 9, region: "   \
    "[0.4, 0.4, 0.4]}},"                                                                           \
    "{radius: 2.45e-3, youngs_modulus: 1.3e9, elements: 2, random: {count: 40, length: 0.04, "     \
    "region: [0.3, 0.3, 0.3]}}]"

#define FLOPPY                                                                                     \
    ("filaments=[{radius: 8e-3, persistence_length: 1, elements: 4, random: {count: 8, length: "   \
     "0.6, shape: thermal}}]"),                                                                    \
        "contact.penalty=1e3", "fluid.noise=paper"

static const sf_mending always = {1e-6, 20000}, while_it_fits = {1e-6, 200}, never = {1e9, 0};

static int lists_checked, lists_mended, close_pairs_checked, images_checked;

// Whether a pair belongs in the list if it is near enough. The tests' elements are all longer than
// the shortest loop.
static bool may_pair(const sf_work *work, const sf_pair *pair) {
    const int a = pair->element[0], b = pair->element[1], *image = pair->image;
    const sf_filament *own = &work->filaments[work->filament_of[a]],
                      *other = &work->filaments[work->filament_of[b]];
    if (work->length[a] == 0 || work->length[b] == 0 || own->member != other->member)
        return false;
    // An element meets opposite images of itself in the same way. The grid's lattice says which.
    const int laps = image[0] + split_strain(work, work->members->strain).boxes * image[1];
    if (a == b)
        return (laps ? laps : image[1] ? image[1] : image[2]) < 0;
    return own != other || image[0] || image[1] || image[2] || b > a + 1;
}

static vec3 shift_of_image(const sf_work *work, const int *image) {
    return vec3_of(image[0] * work->period[0] + work->members->strain * image[1] * work->period[1],
                   image[1] * work->period[1], image[2] * work->period[2]);
}

static curve curve_of_side(const sf_work *work, const sf_pair *pair, int side) {
    curve line = curve_in(work, work->nodes, pair->element[side]);
    for (int i = 0; side == 1 && i < 4; i++)
        line.point[i] = add(line.point[i], shift_of_image(work, pair->image));
    return line;
}

// Visits all pairs of elements and images, in the list's order.
static void for_all_pairs(const sf_work *work, void (*visit)(const sf_work *, const sf_pair *)) {
    const int laps = work->period[0] > 0 ? 3 + 2 * work->is_sheared : 0, side = 2 * laps + 1;
    for (int a = 0; a < work->node_count; a++)
        for (int b = a; b < work->node_count; b++)
            for (int k = 0; k < side * side * side; k++) {
                const sf_pair pair = {
                    .element = {a, b},
                    .image = {k / side / side - laps, k / side % side - laps, k % side - laps}};
                if (may_pair(work, &pair))
                    visit(work, &pair);
            }
}

static const sf_pair *find_among(const sf_work *work, int first, int end, const sf_pair *wanted) {
    for (const sf_pair *pair = work->pairs + first; pair < work->pairs + end; pair++)
        if (memcmp(pair->element, wanted->element, sizeof wanted->element) == 0 &&
            memcmp(pair->image, wanted->image, sizeof wanted->image) == 0)
            return pair;
    return NULL;
}

static const sf_pair *find_listed(const sf_work *work, const sf_pair *wanted) {
    const int *row = work->pair_start + wanted->element[0];
    const sf_pair *pair = find_among(work, row[0], row[1], wanted);
    return pair ? pair : find_among(work, work->listed_count, work->pair_count, wanted);
}

static int next_listed, added_found;

static void check_if_near(const sf_work *work, const sf_pair *pair) {
    const double *slave = work->anchor + (size_t)3 * pair->element[0];
    const double *master = work->anchor + (size_t)3 * pair->element[1];
    const vec3 offset = closest_on_segments(vec3_at(slave), sub(vec3_at(slave + 3), vec3_at(slave)),
                                            add(vec3_at(master), shift_of_image(work, pair->image)),
                                            sub(vec3_at(master + 3), vec3_at(master)))
                            .offset;
    if (length_of(offset) >
        (double)work->envelope[pair->element[0]] + work->envelope[pair->element[1]])
        return;
    const sf_pair *found = find_listed(work, pair);
    if (found && found >= work->pairs + work->listed_count)
        added_found++;
    else
        assert_ptr_equal(found, &work->pairs[next_listed++]);
}

static void check_list(const sf_work *work) {
    next_listed = added_found = 0;
    for_all_pairs(work, check_if_near);
    assert_int_equal(next_listed, work->listed_count);
    assert_int_equal(added_found, work->pair_count - work->listed_count);
    lists_checked++;
}

// Wherever an iterate has gone, each pair within reach is known to be close.
static void check_if_close(const sf_work *work, const sf_pair *pair) {
    const curve slave = curve_of_side(work, pair, 0), master = curve_of_side(work, pair, 1);
    if (length_of(closest_on_chords(&slave, &master).offset) >
        0.03 + curve_bulge(&slave) + curve_bulge(&master))
        return;
    const double reach = work->filaments[work->filament_of[pair->element[0]]].radius +
                         work->filaments[work->filament_of[pair->element[1]]].radius +
                         work->contact.smoothing_gap;
    if (length_of(closest_thoroughly(&slave, &master).offset) < reach) {
        const sf_pair *listed = find_listed(work, pair);
        assert_true(listed && listed->close);
        close_pairs_checked++;
        images_checked += pair->image[0] || pair->image[1] || pair->image[2];
    }
}

static void check_kernel(sf_kernel kernel, sf_simulation *simulation) {
    lists_mended += kernel == SF_KERNEL_key_added_pair;
    if (kernel == SF_KERNEL_list_pairs || kernel == SF_KERNEL_key_added_pair)
        check_list(fetch_work(simulation));
    if (kernel == SF_KERNEL_apply_update)
        for_all_pairs(fetch_work(simulation), check_if_close);
}

static void check_run(const char *const *overrides, int members) {
    sf_model *model = load_network(overrides);
    sf_simulation *simulation = start_batch(model, (sf_compute){0}, (int[]){0, 1}, members);
    lists_checked = lists_mended = close_pairs_checked = images_checked = 0;
    simulation->mending = always;
    watch(simulation, check_kernel);
    advance(simulation, 3);
    assert_true(lists_checked > 0 && close_pairs_checked > 50);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

static void the_lists_hold_in_a_crowded_batch(void **state) {
    (void)state;
    check_run(SET(CROWDED), 2);
    assert_true(lists_mended > 0);
}

static void the_lists_hold_for_mixed_sizes(void **state) {
    (void)state;
    check_run(SET(MIXTURE, "contact.intervals=400", "time.step=1e-5"), 1);
}

// The filaments are longer than the box, and its sides have one, two and three cells.
static void the_lists_hold_in_a_small_box(void **state) {
    (void)state;
    check_run(SET("box.size=[0.3, 0.45, 0.6]", FLOPPY), 1);
    assert_true(images_checked > 10 && lists_mended > 0);
}

// The strain passes half a box, where the grid's lattice changes, and then a whole one.
static void the_lists_hold_under_shear(void **state) {
    (void)state;
    check_run(SET("box={size: [0.5, 0.7, 0.6], shear: -2500 * t}", FLOPPY), 2);
    assert_true(images_checked > 3);
}

// One filament after another jumps out of its envelopes, and some do so again.
static void check_mending(const char *const *overrides, int members) {
    enum { JUMPS = 6 };
    sf_model *model = load_network(overrides);
    sf_simulation *simulation = start_batch(model, (sf_compute){0}, (int[]){0, 1}, members);
    sf_device *device = &simulation->device;
    advance(simulation, 1);
    sf_wake_all(device);
    simulation->mending = always;
    simulation->pairs_are_stale = true;
    sf_refresh_near_pairs(simulation);
    const int pairs_before = device->work.pair_count;
    lists_checked = lists_mended = 0;
    watch(simulation, check_kernel);
    for (int jump = 0; jump < JUMPS; jump++) {
        const sf_filament *filament =
            &simulation->filaments[jump % 4 * 17 % device->work.filament_count];
        double *nodes = simulation->host_nodes;
        SF_DOWNLOAD(device, nodes, nodes, 6 * device->work.node_count);
        for (int node = 0; node < filament->node_count; node++)
            nodes[6 * (filament->first_node + node) + jump % 3] += 2 * filament->skin;
        SF_UPLOAD(device, nodes, nodes, 6 * device->work.node_count);
        sf_refresh_near_pairs(simulation);
    }
    assert_int_equal(lists_mended, JUMPS);
    assert_int_equal(lists_checked, JUMPS);
    assert_true(device->work.pair_count > pairs_before);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

static void a_mended_list_is_whole(void **state) {
    (void)state;
    check_mending(SET(CROWDED), 2);
    check_mending(SET("box.size=[0.9, 1.1, 1.3]", "filaments.0.elements=1",
                      "filaments.0.random={count: 70, length: 0.25}"),
                  1);
    check_mending(SET("box={size: [0.5, 0.7, 0.6], shear: -6500 * t}", FLOPPY), 1);
}

static int added_contacts;

static void count_added_contacts(sf_kernel kernel, sf_simulation *simulation) {
    if (kernel != SF_KERNEL_locate_contacts || simulation->device.work.iteration != 2)
        return;
    const sf_work *work = fetch_work(simulation);
    for (int contact = 0; contact < work->contact_count; contact++)
        added_contacts += work->contact_pairs[contact] >= work->listed_count;
}

static void compare_with_whole_lists(sf_mending mending, const char *const *overrides) {
    sf_model *model = load_network(overrides);
    sf_simulation *mended = start(model, (sf_compute){0}, 0),
                  *whole = start(model, (sf_compute){0}, 0);
    mended->mending = mending;
    whole->mending = never;
    watch(mended, count_added_contacts);
    advance(mended, 30);
    advance(whole, 30);
    const sf_frame frame = frame_of(mended, 0), expected = frame_of(whole, 0);
    assert_same_bits(&frame, &expected);
    assert_same_links(&frame, &expected);
    sf_simulation_free(mended);
    sf_simulation_free(whole);
    sf_model_free(model);
}

static void mending_does_not_change_the_bits(void **state) {
    (void)state;
    compare_with_whole_lists(always, SET(MIXED_MESHES));
    assert_true(added_contacts > 0);
    compare_with_whole_lists(while_it_fits, SET(MIXED_MESHES));
    compare_with_whole_lists(always, SET(SMALL_SOLUTION, "filaments.0.name=a",
                                         "crosslinkers=[{between: [a, a], length: 0.02, stiffness: "
                                         "100, site_spacing: 0.03, on_rate: 1e3, off_rate: 1e4}]"));
}

static sf_frame measure(const char *filaments, const char *formulation) {
    sf_model *model = load_network(SET(filaments, formulation));
    sf_simulation *simulation = start(model, (sf_compute){0}, 0);
    const sf_frame frame = frame_of(simulation, 0);
    sf_simulation_free(simulation);
    sf_model_free(model);
    return frame;
}

#define LINE(from, to)                                                                             \
    "{radius: 2.45e-3, youngs_modulus: 1.3e9, elements: 3, line: {from: " from ", to: " to "}}"
#define BASE "filaments=[" LINE("[-0.5, 0, 0]", "[0.5, 0, 0]")

static void a_frame_measures_gaps_of_any_size(void **state) {
    (void)state;
    const char *touching = BASE "," LINE("[-0.3, -0.3, 0.0035]", "[0.3, 0.3, 0.0035]") "]";
    const sf_frame near = measure(touching, "contact.formulation=line");
    assert_near(near.min_gap, -0.0014, 1e-12);
    assert_near(near.min_angle, 45, 1e-9);
    assert_true(near.line_contacts > 5 && near.core_contacts == 1 && near.end_contacts == 0);
    assert_between(near.energy_contact, 1e-3, 3e-3);

    const sf_frame ignored = measure(touching, "contact.formulation=none");
    assert_near(ignored.min_gap, -0.0014, 1e-12);
    assert_near(ignored.energy_contact, 0, 0);

    const sf_frame far =
        measure(BASE "," LINE("[0, -1, 1000]", "[0, 1, 1000]") "]", "contact.formulation=line");
    assert_near(far.min_gap, 1000 - 4.9e-3, 1e-9);
    assert_near(far.min_angle, 90, 0);
    assert_true(isinf(measure(BASE "]", "contact.formulation=line").min_gap));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lists_hold_in_a_crowded_batch),
        cmocka_unit_test(the_lists_hold_for_mixed_sizes),
        cmocka_unit_test(the_lists_hold_in_a_small_box),
        cmocka_unit_test(the_lists_hold_under_shear),
        cmocka_unit_test(a_mended_list_is_whole),
        cmocka_unit_test(mending_does_not_change_the_bits),
        cmocka_unit_test(a_frame_measures_gaps_of_any_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
