"""How far a run has come, the size of its steps, its energies, and the solver's health."""

import math
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from semiflex.results import (
    StrPath,
    biased_stress_notes,
    has_biased_stress,
    integrator,
    realizations,
)


@dataclass(frozen=True)
class Estimate:
    """A mean over realizations. The error needs two of them, and the mean one; else it is NaN."""

    mean: float
    standard_error: float

    @classmethod
    def of(cls, samples: ArrayLike) -> Self:
        values = np.asarray(samples)
        mean = values.mean() if values.size else math.nan
        error = values.std(ddof=1) / math.sqrt(values.size) if values.size > 1 else math.nan
        return cls(float(mean), float(error))


@dataclass(frozen=True)
class Health:
    """Over all frames of all realizations, finished or not."""

    newton_iterations_per_step: float
    step_cuts: int
    min_gap: float
    min_angle: float
    max_curvature: float


@dataclass(frozen=True)
class Summary:
    """A result at a glance."""

    integrator: str  # "brownian", "static" or "dynamic"
    realizations: int  # planned
    started: int
    finished: int
    steps: int  # planned for each realization
    steps_taken: int  # by all of them together
    mean_step_length: Estimate  # of the filaments' midpoints, in the finished realizations
    mean_square_step: Estimate
    energy_internal: Estimate  # in the last frames of the finished realizations
    energy_contact: Estimate
    energy_kinetic: Estimate
    max_reaction: Estimate | None  # likewise, the largest on any node; None without supports
    health: Health
    units: dict[str, str]  # of the values above that have one, by name
    notes: list[str] = field(default_factory=list)  # what to know before using the result


def summarize(path: StrPath) -> Summary:
    """Summarize a result folder or one realization's file, even while it is being written."""
    digests = [_digest(realization) for realization in realizations(path)]
    table = xr.concat(digests, dim="realization")
    steps = max(int(digest.attrs["steps"]) for digest in digests)
    finished = table.isel(realization=table["steps_taken"].values >= steps)
    return Summary(
        integrator=integrator(digests[0]),
        realizations=max(int(digest.attrs["realizations"]) for digest in digests),
        started=len(digests),
        finished=finished.sizes["realization"],
        steps=steps,
        steps_taken=int(table["steps_taken"].sum()),
        mean_step_length=Estimate.of(finished["mean_step_length"]),
        mean_square_step=Estimate.of(finished["mean_square_step"]),
        energy_internal=Estimate.of(finished["energy_internal"]),
        energy_contact=Estimate.of(finished["energy_contact"]),
        energy_kinetic=Estimate.of(finished["energy_kinetic"]),
        max_reaction=Estimate.of(finished["max_reaction"]) if "max_reaction" in table else None,
        health=_health(table),
        units={str(name): data.attrs["units"] for name, data in table.items() if data.attrs},
        notes=biased_stress_notes(table["has_biased_stress"].values.tolist()),
    )


def _digest(realization: xr.Dataset) -> xr.Dataset:
    """One realization, reduced to scalars."""
    last = realization.isel(frame=-1)
    measures = {
        "mean_step_length": last["mean_step_length"].values.mean(),
        "mean_square_step": last["mean_square_step"].values.mean(),
        "energy_internal": last["energy_internal"].values,
        "energy_contact": last["energy_contact"].values,
        "energy_kinetic": last["energy_kinetic"].values,
        "min_gap": realization["min_gap"].values.min(),
        "min_angle": realization["min_angle"].values.min(),
        "max_curvature": realization["max_curvature"].values.max(),
    }
    digest = xr.Dataset(
        {name: ((), value, realization[name].attrs) for name, value in measures.items()},
        attrs=realization.attrs,
    )
    if "reaction" in last:
        largest = np.linalg.norm(last["reaction"].values, axis=1).max()
        digest["max_reaction"] = (), largest, last["reaction"].attrs
    return digest.assign(
        steps_taken=int(last["step"]),
        newton_iterations=int(last["newton_iterations"]),
        step_cuts=int(last["step_cuts"]),
        has_biased_stress=has_biased_stress(realization),
    )


def _health(table: xr.Dataset) -> Health:
    steps = int(table["steps_taken"].sum())
    iterations = int(table["newton_iterations"].sum())
    return Health(
        newton_iterations_per_step=iterations / steps if steps else math.nan,
        step_cuts=int(table["step_cuts"].sum()),
        min_gap=float(table["min_gap"].values.min()),
        min_angle=float(table["min_angle"].values.min()),
        max_curvature=float(table["max_curvature"].values.max()),
    )
