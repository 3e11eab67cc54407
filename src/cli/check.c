// `semiflex check`
#include "base/error.h"
#include "cli/commands.h"
#include "cli/print.h"

#include <inttypes.h>
#include <math.h>

static void print_totals(const sf_forecast *forecast, const sf_outline *outline) {
    int filaments = 0, elements = 0;
    double length = 0;
    for (int i = 0; i < forecast->group_count; i++) {
        filaments += forecast->groups[i].filament_count;
        elements += forecast->groups[i].element_count;
        length += forecast->groups[i].total_length;
    }
    print_row("filaments", "%d", filaments);
    print_row("elements", "%d", elements);
    print_row("nodes", "%d", elements + filaments);
    print_row("total length", "%.6g %s", length, outline->length_unit);
}

static void print_solution(const sf_forecast *forecast, const char *length) {
    const double *box = forecast->box_size;
    if (box[0] > 0)
        print_row("box", "%.6g x %.6g x %.6g %s, periodic", box[0], box[1], box[2], length);
    if (forecast->concentration > 0) {
        print_row("concentration", "%.4g %s/%s^3", forecast->concentration, length, length);
        print_row("mesh size", "%.3g %s", forecast->mesh_size, length);
    }
}

static bool have_one_drag(const sf_forecast *forecast, const sf_outline *outline) {
    for (int i = 0; i < forecast->group_count; i++)
        if (forecast->groups[i].drag_across != outline->drag_across ||
            forecast->groups[i].drag_along != outline->drag_along)
            return false;
    return true;
}

static void print_drag(const char *label, double across, double along, const sf_outline *outline) {
    print_row(label, "%.4g across, %.4g along, in %s %s/%s^2", across, along, outline->force_unit,
              outline->time_unit, outline->length_unit);
}

static void print_plan(const sf_forecast *forecast, const sf_outline *outline) {
    const char *time = outline->time_unit;
    print_row("integrator", "%s", outline->integrator);
    if (!isnan(outline->rho_infinity))
        print_row("rho_infinity", "%.6g", outline->rho_infinity);
    if (outline->drag_across > 0)
        print_drag(have_one_drag(forecast, outline) ? "drag" : "mean drag", outline->drag_across,
                   outline->drag_along, outline);
    print_row("steps", "%" PRId64 " of %.6g %s, to %.6g %s", outline->steps, outline->time_step,
              time, (double)outline->steps * outline->time_step, time);
    print_row("realizations", "%d, of %" PRId64 " frame%s each", outline->realizations,
              outline->frames, plural((double)outline->frames));
    print_row("memory", "about %s for each realization that runs at a time",
              bytes_phrase(forecast->memory_bytes).text);
    print_row("GPU memory", "about %s for each with dense factors, and %s with banded",
              bytes_phrase(forecast->gpu_dense_bytes).text,
              bytes_phrase(forecast->gpu_banded_bytes).text);
    if (forecast->contact_bytes > 0)
        print_row("disk", "about %s, and %.0f bytes for each point of contact in each frame",
                  bytes_phrase(forecast->disk_bytes).text, forecast->contact_bytes);
    else
        print_row("disk", "about %s", bytes_phrase(forecast->disk_bytes).text);
}

static void print_mode(const char *label, double time, const sf_outline *outline) {
    print_row(label, "relaxes in %.3g %s, or %.3g steps", time, outline->time_unit,
              time / outline->time_step);
}

static void print_thermal_scales(const sf_group_scales *group, const sf_outline *outline) {
    const char *length = outline->length_unit;
    print_row("  persistence length", "%.4g %s", group->persistence_length, length);
    if (group->entanglement_length > 0) {
        print_row("  entanglement length", "%.3g %s", group->entanglement_length, length);
        print_row("  tube radius", "about %.2g %s", group->tube_radius, length);
    }
    print_row("  thermal step", "%.3g %s, or %.2g diameters", group->thermal_step, length,
              group->thermal_step / (2 * group->radius));
    print_mode("  slowest mode", group->slowest_mode, outline);
    print_mode("  fastest mode", group->fastest_mode, outline);
    print_row("  resolved modes", "wavelengths from %.3g %s, which relax in a step or more",
              group->resolved_wavelength, length);
}

static void print_group(const sf_group_scales *group, const sf_outline *outline) {
    const char *length = outline->length_unit, *force = outline->force_unit;
    const double diameter = 2 * group->radius;
    putchar('\n');
    print_row("group", "%s", group->name);
    print_row("  filaments", "%d, %.6g %s in all", group->filament_count, group->total_length,
              length);
    print_row("  elements", "%d, from %.4g to %.4g %s long", group->element_count,
              group->shortest_element, group->longest_element, length);
    print_row("  radius", "%.4g %s", group->radius, length);
    print_row("  EA", "%.5g %s", group->axial_stiffness, force);
    print_row("  EI", "%.4g %s %s^2", group->bending_stiffness, force, length);
    if (group->drag_across > 0)
        print_drag("  drag", group->drag_across, group->drag_along, outline);
    if (group->fixed_count > 0)
        print_row("  supported", "%d of %d unknowns", group->fixed_count,
                  6 * (group->element_count + group->filament_count));
    if (group->mass_per_length > 0) {
        print_row("  mass per length", "%.4g %s %s^2/%s^2", group->mass_per_length, force,
                  outline->time_unit, length);
        print_row("  bending period", "%.4g %s, or %.3g steps, with free ends",
                  group->bending_period, outline->time_unit,
                  group->bending_period / outline->time_step);
    }
    if (isfinite(group->persistence_length))
        print_thermal_scales(group, outline);
    if (group->gauss_spacing > 0)
        print_row("  Gauss spacing", "%.3g %s, or %.2g diameters", group->gauss_spacing, length,
                  group->gauss_spacing / diameter);
}

sf_status command_check(const sf_model *model, sf_error *error) {
    const sf_outline outline = sf_ensemble_outline(model);
    sf_forecast forecast;
    SF_TRY(sf_ensemble_check(model, &forecast, error));
    for (int i = 0; i < forecast.advice_count; i++)
        print_advice(forecast.advice[i]);
    print_row("configuration", "valid");
    print_totals(&forecast, &outline);
    print_solution(&forecast, outline.length_unit);
    print_plan(&forecast, &outline);
    for (int i = 0; i < forecast.group_count; i++)
        print_group(&forecast.groups[i], &outline);
    sf_forecast_free(&forecast);
    return SF_OK;
}
