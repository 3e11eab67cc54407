"""What `semiflex-analyze` prints for people: one `name: value` line for each fact."""

import math

from semiflex.crossings import Crossing, CrossingCount
from semiflex.summary import Estimate, Summary

_CROSSINGS_LISTED = 20


def describe_summary(summary: Summary) -> str:
    facts = [*summary_facts(summary).items(), *(("note", note) for note in summary.notes)]
    return "\n".join(f"{name}: {value}" for name, value in facts)


def summary_facts(summary: Summary) -> dict[str, object]:
    health, units = summary.health, summary.units
    planned_steps = summary.realizations * summary.steps
    return {
        "realizations": f"{summary.finished} of {summary.realizations} finished, "
        f"{summary.started - summary.finished} more begun",
        "steps": f"{summary.steps_taken} of {planned_steps}",
        **_results(summary),
        "Newton iterations": _quantity(health.newton_iterations_per_step, "a step"),
        "step cuts": health.step_cuts,
        "least gap": _quantity(health.min_gap, units["min_gap"]),
        "least contact angle": _quantity(health.min_angle, units["min_angle"]),
        "greatest curvature": _quantity(health.max_curvature, units["max_curvature"]),
    }


def _results(summary: Summary) -> dict[str, str]:
    """What the integrator's users look for. Only a Brownian run scatters by its nature."""
    is_thermal = summary.integrator == "brownian"
    if is_thermal:
        labels = {"mean_step_length": "mean step length", "mean_square_step": "mean square step"}
    else:
        labels = {"energy_internal": "internal energy", "energy_contact": "contact energy"}
    if summary.integrator == "dynamic":
        labels["energy_kinetic"] = "kinetic energy"
    if summary.max_reaction:
        labels["max_reaction"] = "largest reaction"
    return {
        label: _estimate(getattr(summary, name), summary.units[name], needs_error=is_thermal)
        for name, label in labels.items()
    }


def describe_crossings(count: CrossingCount) -> str:
    lines = [
        f"crossings: {count.crossings}",
        f"of these near a tip: {count.near_tip}",
        f"left out near a tip: {count.left_out}" + " (not judged)" * (count.left_out > 0),
        f"realizations: {count.realizations}",
        f"intervals between frames: {count.intervals}",
        f"of these judged exactly: {count.exact_intervals}",
    ]
    counted = [event for event in count.events if event.judged]
    counted.sort(key=lambda event: event.near_tip)  # or the many near tips would hide the others
    if counted:
        lines += ["", *map(_crossing, counted[:_CROSSINGS_LISTED])]
    if len(counted) > _CROSSINGS_LISTED:
        lines.append(f"and {len(counted) - _CROSSINGS_LISTED} more; --json lists them all")
    return "\n".join(lines)


def _crossing(event: Crossing) -> str:
    first, second = event.filaments
    who = f"filament {first} and itself" if first == second else f"filaments {first} and {second}"
    image = f", image {event.image}" if any(event.image) else ""
    line = f"realization {event.realization}, step {event.step}: {who}{image}"
    times = f", {abs(event.jump)} times" if abs(event.jump) > 1 else ""
    return line + times + ", near a tip" * event.near_tip


def _estimate(estimate: Estimate, unit: str, *, needs_error: bool) -> str:
    if math.isnan(estimate.mean):
        return "not known until a realization has finished"
    if math.isnan(estimate.standard_error):
        remark = " (a standard error needs two realizations)" if needs_error else ""
        return f"{estimate.mean:.4e} {unit}{remark}"
    return f"{estimate.mean:.4e} +/- {estimate.standard_error:.1e} {unit}"


def _quantity(value: float, unit: str) -> str:
    return f"{value:.4g} {unit}" if math.isfinite(value) else "none"
