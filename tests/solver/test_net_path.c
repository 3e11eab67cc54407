// No filament passes through another on the straight way from the start of a step to its end.
#include "solver/mechanics.h"

// Needles whose tips move many diameters in a step. Without rebounds they often slip round them.
#define NEEDLES                                                                                    \
    ("filaments=[{radius: 1e-3, youngs_modulus: 1e14, elements: 1, random: {count: 30, length: "   \
     "0.3, region: [0.15, 0.15, 0.15]}}]"),                                                        \
        "contact={penalty: 1e6}", "fluid.noise=paper", "time.step=4e-5",                           \
        "ensemble.geometry=independent"

enum { COUNT = 30, STEPS = 4 };

static int guards;

static void count_guards(sf_kernel kernel, sf_simulation *simulation) {
    (void)simulation;
    guards += kernel == SF_KERNEL_describe_guard;
}

typedef struct {
    vec3 at[2 * COUNT];
} needle_ends;

static needle_ends ends_of(sf_simulation *simulation) {
    const sf_frame frame = frame_of(simulation, 0);
    needle_ends ends;
    for (int node = 0; node < 2 * COUNT; node++)
        ends.at[node] = vec3_at(frame.position + 3 * node);
    return ends;
}

// Two straight lines meet where the volume between them changes its sign.
static bool do_cross(const needle_ends *from, const needle_ends *to, int one, int other) {
    double before = 0;
    for (int k = 0; k <= 200; k++) {
        vec3 end[4];
        for (int i = 0; i < 4; i++) {
            const int node = 2 * (i < 2 ? one : other) + i % 2;
            end[i] = blend(from->at[node], to->at[node], k / 200.0);
        }
        const vec3 a = sub(end[1], end[0]), b = sub(end[3], end[2]), apart = sub(end[2], end[0]);
        const vec3 normal = scale(1 / square(cross(a, b)), cross(a, b));
        const double u = dot(cross(apart, b), normal), v = dot(cross(apart, a), normal);
        if (before * dot(apart, normal) < 0 && fabs(u - 0.5) < 0.495 && fabs(v - 0.5) < 0.495)
            return true;
        before = dot(apart, normal);
    }
    return false;
}

static int count_crossings(const char *const *overrides) {
    trial t = begin(load_network(overrides), 0);
    watch(t.simulation, count_guards);
    int crossings = 0;
    for (int step = 0; step < STEPS; step++) {
        const needle_ends from = ends_of(t.simulation);
        go_on(&t, 1);
        const needle_ends to = ends_of(t.simulation);
        for (int one = 0; one < COUNT; one++)
            for (int other = 0; other < one; other++)
                crossings += do_cross(&from, &to, one, other);
    }
    assert_int_equal(t.frame.step_cuts, 0);
    end(&t);
    return crossings;
}

static void guards_keep_needles_from_slipping_round_their_tips(void **state) {
    (void)state;
    assert_between(count_crossings(SET(NEEDLES, "contact.formulation=none")), 10, INFINITY);
    guards = 0;
    assert_int_equal(count_crossings(SET(NEEDLES)), 0);
    assert_between(guards, 2, INFINITY);
    assert_int_equal(count_crossings(SET(NEEDLES, "fluid.noise=corrected")), 0);
}

static void a_members_guards_leave_the_others_bits_alone(void **state) {
    (void)state;
    sf_model *model = load_network(SET(NEEDLES));
    sf_simulation *batch = start_batch(model, (sf_compute){0}, (int[]){0, 1}, 2);
    advance(batch, STEPS);
    for (int member = 0; member < 2; member++) {
        sf_simulation *alone = start(model, (sf_compute){0}, member);
        guards = 0;
        watch(alone, count_guards);
        advance(alone, STEPS);
        assert_true(guards > 0);
        const sf_frame expected = frame_of(alone, 0), frame = frame_of(batch, member);
        assert_same_bits(&frame, &expected);
        sf_simulation_free(alone);
    }
    sf_simulation_free(batch);
    sf_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(guards_keep_needles_from_slipping_round_their_tips),
        cmocka_unit_test(a_members_guards_leave_the_others_bits_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
