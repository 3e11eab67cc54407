#include "diagnosis/effort.h"

#include <math.h>
#include <omp.h>

// Estimates from reading the kernels, good to a factor of two. Those left out do little.
static const struct {
    sf_effort each;
    bool is_per_element; // of a filament, and not for the whole thing
} kernels[SF_KERNEL_COUNT] = {
    [SF_KERNEL_draw_loads] = {{900, 150}, true},
    [SF_KERNEL_factor_filaments] = {{2400, 680}, true},
    [SF_KERNEL_solve_filaments] = {{300, 650}, true},
    [SF_KERNEL_foresee_forces] = {{400, 700}, true},
    [SF_KERNEL_bound_elements] = {{150, 190}, true},
    [SF_KERNEL_begin_attempt] = {{0, 170}, true},
    [SF_KERNEL_apply_update] = {{12, 190}, true},
    [SF_KERNEL_anchor_element] = {{130, 170}},
    [SF_KERNEL_enter_element] = {{30, 250}},
    [SF_KERNEL_find_neighbours] = {{200, 500}},
    [SF_KERNEL_list_pairs] = {{0, 400}},
    [SF_KERNEL_screen_candidates] = {{330, 500}},
    [SF_KERNEL_prove_path] = {{150, 120}},
    [SF_KERNEL_locate_contacts] = {{1800, 350}},
    [SF_KERNEL_integrate_contact] = {{4000, 550}},
    [SF_KERNEL_make_springs] = {{150, 500}},
    [SF_KERNEL_make_tie_springs] = {{200, 800}},
    [SF_KERNEL_respond] = {{120, 150}, true},
    [SF_KERNEL_couple] = {{70, 100}, true},
    [SF_KERNEL_push_filament] = {{70, 380}, true},
    [SF_KERNEL_spread_changes] = {{30, 250}},
    [SF_KERNEL_sweep_springs] = {{25, 60}},
    [SF_KERNEL_evaluate_rescued] = {{1200, 300}, true},
    [SF_KERNEL_assemble_beam_blocks] = {{4500, 1400}, true},
    [SF_KERNEL_assemble_contact_blocks] = {{25000, 5000}},
    [SF_KERNEL_locate_site] = {{40, 140}},
    [SF_KERNEL_count_events] = {{300, 400}},
    [SF_KERNEL_weigh_beams] = {{750, 150}, true},
    [SF_KERNEL_weigh_drag] = {{650, 200}, true},
    [SF_KERNEL_solve_noise] = {{550, 200}, true},
    [SF_KERNEL_report_filament] = {{550, 150}, true},
    [SF_KERNEL_measure_gap] = {{4000, 250}},
};

sf_effort sf_effort_of(const sf_device *device, sf_stage stage) {
    const double elements = (double)device->work.node_count / device->work.filament_count - 1;
    sf_effort sum = {0, 0};
    for (int kernel = 0; kernel < SF_KERNEL_COUNT; kernel++) {
        const double count = (double)device->profile.things[stage][kernel] *
                             (kernels[kernel].is_per_element ? elements : 1);
        sum.operations += count * kernels[kernel].each.operations;
        sum.bytes += count * kernels[kernel].each.bytes;
    }
    return sum;
}

// In words a second, at best.
static double gauge(sf_device *device, sf_kernel kernel, int words) {
    double least = INFINITY;
    for (int round = 0; round < 4 && sf_device_works(device); round++) {
        const double began = omp_get_wtime();
        sf_launch(device, kernel, words);
        if (sf_device_works(device))
            device->backend->wait(device->backend);
        least = fmin(least, omp_get_wtime() - began);
    }
    return words / least;
}

sf_status sf_measure_limits(const sf_subject *subject, sf_effort *limits, sf_error *error) {
    sf_compute compute = subject->compute;
    compute.threads = 1;
    const bool on_gpu = sf_compute_is_gpu(&compute);
    const int words = on_gpu && sf_gpu_is_emulated() ? 1 << 13 : 1 << 24; // beyond any cache
    sf_device device = {0};
    SF_TRY(subject->open(&compute, &device.backend, error));
    SF_RESERVE(&device, nodes, words);
    limits->bytes = sizeof(double[2]) * gauge(&device, SF_KERNEL_gauge_memory, words);
    limits->operations = SF_GAUGE_OPERATIONS *
                         gauge(&device, SF_KERNEL_gauge_arithmetic, words >> (on_gpu ? 4 : 10));
    return sf_device_close(&device, error);
}
