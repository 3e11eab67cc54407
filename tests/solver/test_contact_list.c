// The points of contact that a frame lists.
#include "solver/rig.h"

#include <stdlib.h>

#define LISTED "output.contacts=true"

static int element_holding(const sf_network *network, int filament, double arc_length) {
    const sf_network_filament *own = &network->filaments[filament];
    int node = own->first_node;
    while (node + 2 < own->first_node + own->node_count &&
           network->arc_length[node + 1] < arc_length)
        node++;
    return node;
}

// Takes a listed force off the nodes' forces, and gives the point on that side.
static curve_point take_off(const sf_work *work, const sf_network *network, int first_node,
                            const sf_contact_point *point, int side, vec3 *forces) {
    const int node = element_holding(network, point->filament[side], point->arc_length[side]);
    const double length = work->length[first_node + node];
    const double u = (point->arc_length[side] - network->arc_length[node]) / length;
    const shape weights = shape_position(u, length);
    const vec3 force = scale(side ? point->force : -point->force, vec3_at(point->normal));
    vec3 *own = forces + first_node + node;
    own[0] = axpy(weights.at[0], force, own[0]);
    own[1] = axpy(weights.at[2], force, own[1]);
    const curve line = curve_in(work, work->nodes, first_node + node);
    return curve_at(&line, u);
}

// On each node's position. The caller frees them.
static vec3 *nodal_forces(const sf_work *work) {
    vec3 *forces = calloc(work->node_count, sizeof *forces);
    assert_non_null(forces);
    for (int index = 0; index < work->contact_count; index++)
        for (int k = 0; k < 4 && work->contacts[index].load > 0; k++) {
            vec3 *own = forces + work->pairs[work->contact_pairs[index]].element[k / 2] + k % 2;
            *own = add(*own, vec3_at(&work->contacts[index].force[k / 2][(size_t)6 * (k % 2)]));
        }
    return forces;
}

static void check_place(const sf_contact_point *point, const sf_network *network,
                        const curve_point on[2]) {
    assert_true(point->filament[0] < point->filament[1]);
    const double radii = network->filaments[point->filament[0]].radius +
                         network->filaments[point->filament[1]].radius;
    const double cosine = fabs(dot(direction(on[0].velocity), direction(on[1].velocity)));
    assert_near(length_of(sub(on[0].position, vec3_at(point->position))), 0, 1e-12);
    assert_near(point->gap, length_of(sub(on[0].position, on[1].position)) - radii, 1e-12);
    assert_near(cos(point->angle * SF_PI / 180), cosine, 1e-12);
    assert_near(length_of(vec3_at(point->normal)), 1, 1e-12);
    assert_int_equal(point->weight > 0,
                     point->kind == SF_POINT_LINE || point->kind == SF_POINT_CORE);
}

// Adds to the counts of each kind.
static void check_lists(sf_simulation *simulation, int kinds[4]) {
    (void)frame_of(simulation, 0);
    const sf_work *work = fetch_work(simulation);
    vec3 *forces = nodal_forces(work);
    for (int member = 0; member < work->member_count; member++) {
        const sf_frame frame = frame_of(simulation, member);
        const sf_network *network = &simulation->records[member].network;
        int64_t own[4] = {0};
        for (int k = 0; k < frame.contact_count; k++) {
            const sf_contact_point *point = &frame.contacts[k];
            curve_point on[2];
            for (int side = 0; side < 2; side++)
                on[side] =
                    take_off(work, network, work->members[member].first_node, point, side, forces);
            check_place(point, network, on);
            own[point->kind] += point->force > 0 ? 1 : -1;
            kinds[point->kind]++;
        }
        assert_int_equal(own[SF_POINT_LINE], frame.line_contacts);
        assert_int_equal(own[SF_POINT_CLOSEST], frame.point_contacts);
        assert_int_equal(own[SF_POINT_END], frame.end_contacts);
    }
    for (int node = 0; node < work->node_count; node++)
        assert_near(length_of(forces[node]), 0, 1e-9);
    free(forces);
}

// The penalties are soft, so that cores touch.
static void check_formulation(const char *formulation, sf_point_kind kind) {
    sf_model *model = load_network(SET(MIXED_MESHES, LISTED, formulation, "contact.penalty=5e3",
                                       "contact.point_penalty=100", "fluid.noise=paper",
                                       "ensemble.geometry=independent"));
    sf_simulation *simulation = start_batch(model, (sf_compute){0}, (int[]){2, 0}, 2);
    int kinds[4] = {0};
    for (int step = 0; step < 3; step++) {
        advance(simulation, 1);
        check_lists(simulation, kinds);
    }
    assert_true(kinds[kind] > 0 && kinds[SF_POINT_END] > 0 && kinds[SF_POINT_CORE] > 0);
    assert_int_equal(kinds[kind == SF_POINT_LINE ? SF_POINT_CLOSEST : SF_POINT_LINE], 0);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

// A rod that slides onto a held one loses as much of its free move as the listed forces take.
static void rebounds_are_listed_with_their_force(void **state) {
    (void)state;
    const char *rods = "filaments=[{name: held, radius: 3e-3, youngs_modulus: 1e15, elements: 1, "
                       "line: {from: [-0.1, 0, 0], to: [0.1, 0, 0]}}, {name: free, radius: 3e-3, "
                       "youngs_modulus: 1e15, elements: 1, line: {from: [0, -0.1, 0.01], to: [0, "
                       "0.1, 0.01]}}]";
    const char *held = "supports=[{filaments: held, at: all, fix: [x, y, z, tx, ty, tz]}, "
                       "{filaments: free, at: all, fix: [x, y, tx, ty, tz]}]";
    const char *load = "loads=[{filaments: free, force_per_length: [0, 0, -50]}]";
    sf_model *models[] = {load_network(SET(rods, held, load, LISTED, "contact={}")),
                          load_network(SET(rods, held, load, "contact=null"))};
    sf_simulation *batch = start_batch(models[0], (sf_compute){0}, (int[]){1, 0}, 2);
    sf_simulation *phantom = start(models[1], (sf_compute){0}, 0);
    advance(batch, 1);
    advance(phantom, 1);
    const sf_frame frame = frame_of(batch, 1), unhindered = frame_of(phantom, 0);
    assert_int_equal(frame.contact_count, 1);
    const double lost = 0.5 * (frame.position[8] + frame.position[11] - unhindered.position[8] -
                               unhindered.position[11]);
    const sf_contact_point *point = frame.contacts;
    assert_int_equal(point->kind, SF_POINT_REBOUND);
    assert_near(point->force, lost * 4e-3 * SF_PI * 0.2 / 1e-4, 1e-3);
    assert_near(point->normal[2], -1, 1e-9);
    assert_near(point->angle, 90, 1e-9);
    assert_near(point->gap, frame.min_gap, 1e-7);
    sf_simulation_free(batch);
    sf_simulation_free(phantom);
    for (int k = 0; k < 2; k++)
        sf_model_free(models[k]);
}

static void line_contact_adds_up_to_the_nodal_forces(void **state) {
    (void)state;
    check_formulation("contact.formulation=line", SF_POINT_LINE);
}

static void point_contact_adds_up_to_the_nodal_forces(void **state) {
    (void)state;
    check_formulation("contact.formulation=point", SF_POINT_CLOSEST);
}

static void a_list_does_not_depend_on_the_batch(void **state) {
    (void)state;
    sf_model *model = load_network(SET(MIXED_MESHES, LISTED));
    sf_simulation *batch = start_batch(model, (sf_compute){0}, (int[]){0, 1}, 2);
    sf_simulation *alone = start(model, (sf_compute){0}, 1);
    advance(batch, 1);
    advance(alone, 1);
    const sf_frame frame = frame_of(batch, 1), other = frame_of(alone, 0);
    assert_true(frame.contact_count > 0);
    assert_int_equal(frame.contact_count, other.contact_count);
    for (int k = 0; k < frame.contact_count; k++) {
        assert_memory_equal(frame.contacts[k].filament, other.contacts[k].filament, sizeof(int[2]));
        assert_near(frame.contacts[k].force, other.contacts[k].force, 0);
    }
    sf_simulation_free(batch);
    sf_simulation_free(alone);
    sf_model_free(model);
}

static void check_empty(const char *const *overrides) {
    sf_model *model = load_network(overrides);
    sf_simulation *simulation = start(model, (sf_compute){0}, 0);
    advance(simulation, 1);
    assert_int_equal(frame_of(simulation, 0).contact_count, 0);
    sf_simulation_free(simulation);
    sf_model_free(model);
}

static void nothing_is_listed_unasked_or_without_contact(void **state) {
    (void)state;
    check_empty(SET(MIXED_MESHES));
    check_empty(SET(MIXED_MESHES, LISTED, "contact.formulation=none"));
    check_empty(SET(LISTED, "filaments.0.random.count=1"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rebounds_are_listed_with_their_force),
        cmocka_unit_test(line_contact_adds_up_to_the_nodal_forces),
        cmocka_unit_test(point_contact_adds_up_to_the_nodal_forces),
        cmocka_unit_test(a_list_does_not_depend_on_the_batch),
        cmocka_unit_test(nothing_is_listed_unasked_or_without_contact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
