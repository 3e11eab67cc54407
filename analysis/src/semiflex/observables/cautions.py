"""What a reader should know about a run before trusting its statistics."""

import numpy as np
import xarray as xr

from semiflex.curves import Booleans
from semiflex.results import integrator, settings

_BIASED_STEPS = 100  # Backward Euler takes less than 2% off the bending's share of longer lags
_LOSSES = {"paper": (25, 9), "corrected": (11, 4)}  # percent of it, at lags of 1 and 10 steps


def of_motion(realization: xr.Dataset, point: str, skip: float, lag_steps: int) -> list[str]:
    """`lag_steps` is the shortest lag that is shown."""
    notes = _not_thermal(realization)
    if not notes and point != "centre":
        notes += _straight_start(realization, skip)
        if lag_steps < _BIASED_STEPS:
            first, tenth = _LOSSES[str(settings(realization).get("fluid.noise", "paper"))]
            notes.append(
                "The time step biases short lags: under Backward Euler, the motion from bending is "
                f"low by up to {first}% at 1 step, {tenth}% at 10 and 2% at 100."
            )
    if "shear_strain" in realization and np.ptp(realization["shear_strain"].values) > 0:
        notes.append("The box is sheared, and the motion includes the flow.")
    return notes


def of_drift(share: float, is_removed: bool = False) -> list[str]:
    """`share` is that of an MSD which is the whole network's motion, or 0 if it is small."""
    if is_removed:
        return ["Motion is measured from the whole network's centre."]
    if not share:
        return []
    return [
        f"The whole network's drift makes up {share:.0%} of the MSD within half the run; "
        "msd --remove-drift takes it off."
    ]


def of_stress_drift(advice: str) -> str:
    return f"The stress still drifts, and may bias the result; {advice}."


def of_unknown_rest() -> str:
    return (
        "The start is under stress, and no frames of rest show whether the stress still drifts; "
        "let the run rest before the strain begins."
    )


def of_noise(name: str, is_lost: Booleans) -> list[str]:
    """`is_lost` says which values of the quantity cannot be told from 0."""
    if not is_lost.any():
        return []
    where = f" at {is_lost.sum()} of {is_lost.size} points" if is_lost.size > 1 else ""
    return [f"The {name} is below its noise{where}; use a larger strain or more realizations."]


def of_bending(realization: xr.Dataset, skip: float) -> list[str]:
    if notes := _not_thermal(realization):
        return notes
    if settings(realization).get("fluid.noise") != "corrected":
        notes.append(
            "Backward Euler damps bending that relaxes within a step: filaments look stiff."
        )
    return _straight_start(realization, skip) + notes


def _not_thermal(realization: xr.Dataset) -> list[str]:
    name = integrator(realization)
    return [] if name == "brownian" else [f"The run is {name}, so it is not thermal."]


def _straight_start(realization: xr.Dataset, skip: float) -> list[str]:
    is_straight = any(
        ".line." in key or (key.endswith(".random.shape") and value == "straight")
        for key, value in settings(realization).items()
    )
    if not is_straight or skip > 0 or realization["step"].values[0] > 0:
        return []
    return ["Filaments start straight, out of equilibrium; skip the time that they take to bend."]
