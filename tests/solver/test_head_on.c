// One filament is driven at another, for one step, by a force that would move it 100 diameters.
#include "physics/closest.h"
#include "solver/rig.h"
#include "support/distance.h"

#include <stdio.h>

#define DIAMETER 4.9e-3
#define FREE_MOVE (100 * DIAMETER)

enum { MOST_NODES = 20 };

// The driven filament starts above the other, and is pushed down. Both are 2 long.
typedef struct {
    vec3 middle, heading;
    int elements;
    bool is_guided; // so that it moves only along z
} rod;

// ---- The way between every two iterates, checked by brute force --------------------------------

static double iterate[6 * MOST_NODES];
static int moves_checked;

static bool are_a_pair(const sf_work *work, int a, int b) {
    return work->length[a] > 0 && work->length[b] > 0 &&
           work->filament_of[a] != work->filament_of[b];
}

static curve curve_between(const sf_work *work, int element, double time) {
    curve between = curve_in(work, iterate, element);
    const curve after = curve_in(work, work->nodes, element);
    for (int i = 0; i < 4; i++)
        between.point[i] = blend(between.point[i], after.point[i], time);
    return between;
}

// No point of one element moves further against a point of the other than their control points do.
static double relative_move(const sf_work *work, int a, int b) {
    const curve before[2] = {curve_between(work, a, 0), curve_between(work, b, 0)};
    const curve after[2] = {curve_between(work, a, 1), curve_between(work, b, 1)};
    double move = 0;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            move = fmax(move, length_of(sub(sub(after[0].point[i], before[0].point[i]),
                                            sub(after[1].point[j], before[1].point[j]))));
    return move;
}

// Halves the time until the two are further apart at its middle than they can move in it.
// NOLINTNEXTLINE(misc-no-recursion)
static void check_pair(const sf_work *work, int a, int b, double speed, double time, double half) {
    const curve first = curve_between(work, a, time), second = curve_between(work, b, time);
    const double least = 0.1 * DIAMETER, unseen = speed * half;
    if (curves_keep(&first, &second, least + unseen / 0.9))
        return;
    assert_between(unseen, 0.1 * least, INFINITY);
    check_pair(work, a, b, speed, time - 0.5 * half, 0.5 * half);
    check_pair(work, a, b, speed, time + 0.5 * half, 0.5 * half);
}

static void check_move(const sf_work *work) {
    for (int a = 0; a < work->node_count; a++)
        for (int b = a + 1; b < work->node_count; b++)
            if (are_a_pair(work, a, b))
                check_pair(work, a, b, relative_move(work, a, b), 0.5, 0.5);
    moves_checked++;
}

static void follow_iterates(sf_kernel kernel, sf_simulation *simulation) {
    const bool moved = kernel == SF_KERNEL_apply_update || kernel == SF_KERNEL_commit_stride;
    if (!moved && kernel != SF_KERNEL_begin_attempt)
        return;
    const sf_work *work = fetch_work(simulation);
    if (moved)
        check_move(work);
    memcpy(iterate, work->nodes, sizeof(double[6]) * work->node_count);
}

// ---- The collision -----------------------------------------------------------------------------

static void describe(rod r, char *text, size_t size) {
    const vec3 from = sub(r.middle, r.heading), to = add(r.middle, r.heading);
    (void)snprintf(text, size,
                   "{radius: 2.45e-3, youngs_modulus: 1.3e9, elements: %d, line: "
                   "{from: [%.17g, %.17g, %.17g], to: [%.17g, %.17g, %.17g]}}",
                   r.elements, from.x, from.y, from.z, to.x, to.y, to.z);
}

// The drag is the same in all directions, so that it adds up to the load however the filaments
// turn. It is that of water on the driven filament, in the direction of the push.
static double drag_on(rod driven) {
    return (driven.heading.z > 0.5 ? 2 : 4) * SF_PI * 1e-3;
}

static sf_model *load_pair(rod driven, rod target, bool driven_is_slave, bool with_contact) {
    char texts[2][256], filaments[600], fluid[128], supports[128] = "supports=[]";
    describe(driven, texts[!driven_is_slave], sizeof texts[0]);
    describe(target, texts[driven_is_slave], sizeof texts[0]);
    (void)snprintf(filaments, sizeof filaments, "filaments=[%s, %s]", texts[0], texts[1]);
    (void)snprintf(fluid, sizeof fluid, "fluid={kT: 0, drag_across: %.17g, drag_along: %.17g}",
                   drag_on(driven), drag_on(driven));
    if (driven.is_guided)
        (void)snprintf(supports, sizeof supports,
                       "supports=[{filaments: group%d, at: all, fix: [x, y, tx, ty]}]",
                       !driven_is_slave);
    return load_network(
        SET(filaments, fluid, supports,
            with_contact ? "contact.formulation=line" : "contact.formulation=none"));
}

// A uniform load, as its consistent nodal forces.
static void drive(sf_simulation *simulation, rod driven, int first_node) {
    const sf_settings *settings = sf_model_settings(simulation->model);
    const double length = 2.0 / driven.elements,
                 force = -drag_on(driven) * FREE_MOVE / settings->time.step * length;
    double loads[MOST_NODES][6] = {{0}};
    for (int node = first_node; node < first_node + driven.elements; node++) {
        loads[node][2] += force / 2;
        loads[node + 1][2] += force / 2;
        loads[node][5] += force * length / 12;
        loads[node + 1][5] -= force * length / 12;
    }
    sf_error error;
    assert_ok(sf_simulation_apply(simulation, loads[0], &error), error);
}

typedef struct {
    double driven, target; // how far each has sunk, on average over its length
    double deepest;        // how far the target's deepest node has
    double gap;
} descent;

// The integral of the cubic elements is the trapezoid rule with a term from the two end tangents.
static double mean_descent(const sf_frame *frame, rod r, int first_node, double *deepest) {
    const double *tangent = frame->tangent + 3 * first_node;
    double sum = 2.0 / r.elements * (tangent[3 * r.elements + 2] - tangent[2]) / 12;
    *deepest = 0;
    for (int node = 0; node <= r.elements; node++) {
        const double began = r.middle.z + (2.0 * node / r.elements - 1) * r.heading.z;
        const double sunk = began - frame->position[3 * (first_node + node) + 2];
        *deepest = fmax(*deepest, sunk);
        sum += node == 0 || node == r.elements ? 0.5 * sunk : sunk;
    }
    return sum / r.elements;
}

// Whatever the two do, the drag on both adds up to the load.
static descent collide(rod driven, rod target, bool driven_is_slave, bool with_contact) {
    sf_model *model = load_pair(driven, target, driven_is_slave, with_contact);
    sf_simulation *simulation = start(model, (sf_compute){0}, 0);
    const int driven_first = driven_is_slave ? 0 : target.elements + 1;
    drive(simulation, driven, driven_first);
    moves_checked = 0;
    if (with_contact)
        watch(simulation, follow_iterates);
    advance(simulation, 1);
    const sf_frame frame = frame_of(simulation, 0);
    assert_true(!with_contact || moves_checked > 1);
    descent sunk = {.gap = frame.min_gap};
    sunk.driven = mean_descent(&frame, driven, driven_first, &sunk.deepest);
    sunk.target =
        mean_descent(&frame, target, driven_is_slave ? driven.elements + 1 : 0, &sunk.deepest);
    assert_near(sunk.driven + sunk.target, FREE_MOVE, sf_model_settings(model)->solver.tolerance);
    sf_simulation_free(simulation);
    sf_model_free(model);
    return sunk;
}

// Free, the driven filament ends far beyond the other. With contact it never passes through, and is
// held back, though they may slide along each other.
static descent push(rod driven, rod target, bool driven_is_slave) {
    const descent alone = collide(driven, target, driven_is_slave, false);
    assert_near(alone.driven, FREE_MOVE, 1e-6);
    assert_near(alone.target, 0, 1e-9);
    const descent sunk = collide(driven, target, driven_is_slave, true);
    assert_between(sunk.driven, 0.4 * FREE_MOVE, 0.95 * FREE_MOVE);
    return sunk;
}

// The target is pushed far ahead, and alike whichever of the two is the slave.
static void check_head_on(rod driven, rod target) {
    descent sunk[2];
    for (int driven_is_slave = 0; driven_is_slave < 2; driven_is_slave++) {
        sunk[driven_is_slave] = push(driven, target, driven_is_slave);
        assert_between(sunk[driven_is_slave].gap, -0.5 * DIAMETER, INFINITY);
        assert_between(sunk[driven_is_slave].deepest, 0.2 * FREE_MOVE, FREE_MOVE);
    }
    assert_near(sunk[0].deepest, sunk[1].deepest, 0.5 * DIAMETER);
}

static rod lying(double height, double degrees, int elements) {
    const double angle = degrees * SF_PI / 180;
    return (rod){vec3_of(0, 0, height), vec3_of(cos(angle), sin(angle), 0), elements, false};
}

static rod standing(double height) {
    return (rod){vec3_of(0, 0, height), vec3_of(0, 0, 1), 8, false};
}

// With seven elements the middles are within elements, and with eight they are nodes.
static void at_90_degrees(void **state) {
    (void)state;
    check_head_on(lying(3 * DIAMETER, 90, 7), lying(0, 0, 7));
}

static void at_10_degrees(void **state) {
    (void)state;
    check_head_on(lying(3 * DIAMETER, 10, 7), lying(0, 0, 7));
}

static void at_a_tenth_of_a_degree(void **state) {
    (void)state;
    check_head_on(lying(3 * DIAMETER, 0.1, 7), lying(0, 0, 7));
}

static void exactly_parallel(void **state) {
    (void)state;
    check_head_on(lying(3 * DIAMETER, 0, 8), lying(0, 0, 8));
}

static void exactly_through_nodes(void **state) {
    (void)state;
    check_head_on(lying(3 * DIAMETER, 90, 8), lying(0, 0, 8));
    check_head_on(lying(3 * DIAMETER, 90, 7), lying(0, 0, 8));
    check_head_on(lying(3 * DIAMETER, 10, 8), lying(0, 0, 8));
}

static void tip_to_side(void **state) {
    (void)state;
    rod driven = standing(1 + 3 * DIAMETER);
    driven.is_guided = true;
    check_head_on(driven, lying(0, 0, 7));
    check_head_on(driven, lying(0, 0, 8));
}

// Without the guide the load is far above Euler's. Rounding decides when the filament buckles, and
// so the depth of the dent, but it can only push less than one that stays straight.
static void a_tip_that_buckles_stays_on_its_side(void **state) {
    (void)state;
    rod unguided = standing(1 + 3 * DIAMETER), guided = unguided;
    guided.is_guided = true;
    for (int elements = 7; elements <= 8; elements++)
        for (int driven_is_slave = 0; driven_is_slave < 2; driven_is_slave++) {
            const rod target = lying(0, 0, elements);
            const descent sunk = push(unguided, target, driven_is_slave);
            assert_between(sunk.gap, -0.5 * DIAMETER, INFINITY);
            assert_between(sunk.target, 0.05 * FREE_MOVE,
                           push(guided, target, driven_is_slave).target + 0.1 * DIAMETER);
        }
}

// Between two tips on one line: the smoothed penalty of the ends, and the core. That is an integral
// along the slave, which leads straight away, so its force is its energy a length at the tip.
static double force_between_tips(const sf_contact_settings *contact, double gap) {
    const double core = contact->core * DIAMETER, x = pow((DIAMETER + gap) / core, 2);
    return contact->point_penalty * (0.5 * contact->smoothing_gap - gap) +
           contact->core_stiffness * core * pow(1 - x, 4) / x;
}

// Two tips have the least core between them, and overlap by more than half a diameter. The gap is
// that at which the law bears the target's drag, but for the error of the core's midpoint rule.
static void tip_to_tip(void **state) {
    (void)state;
    const rod driven = standing(1 + 3 * DIAMETER);
    sf_model *model = load_pair(driven, standing(-1), true, true);
    const sf_settings *settings = sf_model_settings(model);
    for (int driven_is_slave = 0; driven_is_slave < 2; driven_is_slave++) {
        const descent sunk = push(driven, standing(-1), driven_is_slave);
        const double drag = 2 * drag_on(driven) * sunk.target / settings->time.step;
        assert_between(drag, force_between_tips(&settings->contact, sunk.gap + 0.005 * DIAMETER),
                       force_between_tips(&settings->contact, sunk.gap - 0.005 * DIAMETER));
        assert_near(sunk.target, 0.5 * (FREE_MOVE - 3 * DIAMETER + sunk.gap), 0.5 * DIAMETER);
    }
    sf_model_free(model);
}

// A tip that is off centre glances off, and the way round is checked like any other.
static void a_tip_off_centre_goes_round(void **state) {
    (void)state;
    rod driven = standing(1 + 3 * DIAMETER);
    driven.middle.y = 0.3 * DIAMETER;
    const descent sunk[] = {collide(driven, lying(0, 0, 7), true, true),
                            collide(driven, standing(-1), false, true)};
    for (int i = 0; i < 2; i++) {
        assert_near(sunk[i].driven, FREE_MOVE, 0.1 * DIAMETER);
        assert_between(sunk[i].gap, -0.5 * DIAMETER, INFINITY);
    }
}

// The penalty law is next to nothing here, and the thermal force alone drives the two far into the
// core.
static void a_soft_core_holds_too(void **state) {
    (void)state;
    char one[256], other[256], filaments[600];
    describe(lying(DIAMETER, 90, 7), one, sizeof one);
    describe(lying(0, 0, 7), other, sizeof other);
    (void)snprintf(filaments, sizeof filaments, "filaments=[%s, %s]", one, other);
    sf_model *model = load_network(SET(filaments, "contact.penalty=1", "contact.point_penalty=0.02",
                                       "contact.core_stiffness=0.01", "fluid.noise=paper"));
    int pressed = 0;
    for (int realization = 0; realization < 20; realization++) {
        sf_simulation *simulation = start(model, (sf_compute){0}, realization);
        advance(simulation, 1);
        const sf_frame frame = frame_of(simulation, 0);
        const sf_work *work = fetch_work(simulation);
        const curve over = curve_in(work, work->nodes, 3), under = curve_in(work, work->nodes, 11);
        assert_between(closest_thoroughly(&over, &under).offset.z, 1e-3 * DIAMETER, INFINITY);
        pressed += frame.min_gap < -0.9 * DIAMETER;
        sf_simulation_free(simulation);
    }
    assert_true(pressed >= 3);
    sf_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_90_degrees),
        cmocka_unit_test(at_10_degrees),
        cmocka_unit_test(at_a_tenth_of_a_degree),
        cmocka_unit_test(exactly_parallel),
        cmocka_unit_test(exactly_through_nodes),
        cmocka_unit_test(tip_to_side),
        cmocka_unit_test(a_tip_that_buckles_stays_on_its_side),
        cmocka_unit_test(tip_to_tip),
        cmocka_unit_test(a_tip_off_centre_goes_round),
        cmocka_unit_test(a_soft_core_holds_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
