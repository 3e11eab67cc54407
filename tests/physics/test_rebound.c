// The rebound's law: its derivatives, the density that it keeps beside a wall, and its wall.
#include "physics/noise.h"
#include "physics/rebound.h"
#include "support/check.h"

static const double kT = 4e-3, radii = 7e-3;
static const sf_contact_model hard = {.is_hard = true};

static void its_force_and_stiffness_are_derivatives(void **state) {
    (void)state;
    const sf_rebound_law law = {.wall = 1, .heat = 0.3, .threshold = 0.5, .give = 0.02};
    const double step = 1e-6;
    for (int k = 0; k < 12; k++) {
        const double distance = 0.75 + 0.1 * k;
        const repulsion here = rebound_at(&law, distance);
        const repulsion ahead = rebound_at(&law, distance + step);
        const repulsion behind = rebound_at(&law, distance - step);
        assert_int_equal(here.force > 0, distance < 1.6);
        assert_near(here.force, (behind.energy - ahead.energy) / (2 * step), 1e-7);
        assert_near(here.stiffness, (behind.force - ahead.force) / (2 * step), 1e-6);
        const double yielding = rebound_force(&law, distance, 0.4);
        assert_near(yielding, rebound_at(&law, distance + 0.4 * yielding).force, 1e-12);
    }
}

// A point that a steady force presses on the wall has an exponential gap, with the mean kT / force.
static void a_pressed_gap_is_boltzmanns_at_any_step(void **state) {
    (void)state;
    enum { STEPS = 40000 };
    const double force = 0.5, mean = kT / force;
    for (int scale = 0; scale < 3; scale++) {
        const double move = mean * pow(5, scale), compliance = move * move / (2 * kT);
        sf_encounter e = {radii, radii + mean, 1, 0, 0};
        double sum = 0, beyond = 0;
        for (uint32_t step = 0; step < STEPS; step++) {
            const sf_draw kick = {.seed = 1, .item = step}, dip = {.seed = 2, .item = step};
            double normal[2];
            normal_pairs(&kick, 1, normal);
            const sf_rebound_law law = rebound_of(&hard, e, kT, compliance, exponential(&dip));
            e.distance += move * normal[0] - compliance * force;
            e.distance += compliance * rebound_force(&law, e.distance, compliance);
            sum += e.distance - radii;
            beyond += e.distance - radii > mean;
        }
        // The shortest step forgets its gap within about six steps.
        const double error = sqrt(6.0 / STEPS);
        assert_near(sum / STEPS / mean, 1, 4 * error);
        assert_near(beyond / STEPS, exp(-1), 4 * 0.5 * error);
    }
}

// A linear spring's Boltzmann factor is half a Gaussian.
static void a_given_penalty_has_the_wall_that_excludes_as_much(void **state) {
    (void)state;
    for (int power = 0; power < 3; power++) {
        const sf_contact_model model = {.point_penalty = 2e3 * pow(10, power),
                                        .at_closest_points = true};
        const sf_encounter e = {radii, 2 * radii, 1, 0, 0};
        const double softness = sqrt(SF_PI * kT / (2 * model.point_penalty));
        assert_near(rebound_of(&model, e, kT, 1, 1).wall, radii - softness, 0.05 * softness);
        // It recedes from a step that resolves the penalty, and from a contact under load.
        const double resolving = pow(0.01 * softness, 2) / (2 * kT);
        assert_between(rebound_of(&model, e, kT, resolving, 1).wall, 0,
                       fmax(radii - 5 * softness, 0));
        const sf_encounter pressed = {radii, radii - 2 * softness, 1, 0, 0};
        assert_between(rebound_of(&model, pressed, kT, 1, 1).wall, 0,
                       pressed.distance - 0.9 * softness);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_force_and_stiffness_are_derivatives),
        cmocka_unit_test(a_pressed_gap_is_boltzmanns_at_any_step),
        cmocka_unit_test(a_given_penalty_has_the_wall_that_excludes_as_much),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
