"""A rigid rod's diffusion along, across and round, against Einstein's and Tirado's laws."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import semiflex
from laws.actin import DRAG_ACROSS, DRAG_ALONG, KT, run_free
from laws.cases import RADIUS, cases
from semiflex.curves import Floats
from studies.findings import Finding, within_errors, within_limit
from studies.pictures import picture
from studies.runs import Study

LENGTH = 1.0
TIME_STEPS = (1e-5, 1e-4, 1e-3)
THEORY = {
    "along": KT / (DRAG_ALONG * LENGTH),
    "across": KT / (DRAG_ACROSS * LENGTH),
    "rotational": 12 * KT / (DRAG_ACROSS * LENGTH**3),
}


def measure(study: Study, time_step: float) -> xr.DataArray:
    """[law, value or error], as shares of the theory's coefficients, from single steps."""
    settings = {
        "filaments.0.youngs_modulus": 1e13,
        "filaments.0.elements": 1,
        "time.step": time_step,
        "time.steps": 300,
        "output.every": 1,
    }
    run = run_free(study, f"rod-{time_step:g}", {"count": 100, "length": LENGTH}, settings)
    motion = semiflex.msd(run.folder, "centre").isel(group=0, lag=0)
    moved = motion[["msd", "msd_standard_error"]].to_dataarray()
    turning = semiflex.rotational_correlation(run.folder).isel(group=0, order=0, lag=0)
    correlation, error = turning["correlation"].item(), turning["correlation_standard_error"].item()
    spreads = [
        moved.sel(component="along").values,
        moved.sel(component="across").values / 2,
        [-np.log(correlation), error / correlation],
    ]
    coefficients = xr.DataArray(spreads, {"law": list(THEORY)}, ("law", "part")) / (2 * time_step)
    return coefficients / np.array(list(THEORY.values()))[:, None]


def diffuse(study: Study) -> Iterator[Finding]:
    shares = xr.concat([measure(study, time_step) for time_step in TIME_STEPS], "time_step")
    with picture(study.folder / "rod.png", 1, columns=1) as (panel,):
        for offset, law in enumerate(THEORY):
            values, errors = shares.sel(law=law).values.T
            panel.errorbar(
                np.multiply(TIME_STEPS, 1.1**offset), values, errors, fmt="o", capsize=3, label=law
            )
            for time_step, value, error in zip(TIME_STEPS, values, errors, strict=True):
                turn = 2 * THEORY["rotational"] * time_step  # the scheme's error is of this order
                yield within_errors(f"{law}, step {time_step:g} s", value, error, 1, 2 * turn)
        panel.axhline(1, color="black", linewidth=0.8)
        panel.set(title="A rod's diffusion", xlabel="time step, s", xscale="log")
        panel.set(ylabel="coefficient / Einstein's")


def tirado(length: float) -> Floats:
    """The diffusion coefficients of a cylinder, along and across (Tirado et al. 1984)."""
    p = length / (2 * RADIUS)
    along = (np.log(p) - 0.207 + 0.980 / p - 0.133 / p**2) / 2
    across = (np.log(p) + 0.839 + 0.185 / p + 0.233 / p**2) / 4
    return np.divide([along, across], np.pi * 1e-3 * length / KT)


def coefficients(frames: xr.Dataset) -> Floats:
    """Along and across, from single steps."""
    moved = semiflex.msd(frames, "centre").isel(group=0, lag=0)
    along, across = (moved["msd"].sel(component=name).item() for name in ("along", "across"))
    return np.divide([along, across / 2], 2 * float(moved["lag"]))


def diffuse_slender(study: Study) -> Iterator[Finding]:
    for case in cases(study, (1, 4), 1e-4):
        for length in (0.5, 5):
            random = {"count": 100, "length": length, "region": [50] * 3}
            config = {
                "filaments": [case.actin(persistence_length=1e4, random=random)],
                "fluid": {"viscosity": 1e-3, "kT": KT, "drag": "slender"},
                "output": {"every": 1},
            }
            run = case.run(f"slender-{1e3 * length:g}", config, steps=100, every=1, realizations=4)
            shares = run.each(coefficients) / tirado(length)
            for name, samples in zip(("along", "across"), shares.T, strict=True):
                yield within_limit(f"{case}, {length:g} um, {name}", samples, 1, 0.03, study.quick)
