"""A free filament's bending and transverse motion, against the wormlike chain's."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

import semiflex
from laws.actin import BENDING_STIFFNESS, DRAG_ACROSS, PERSISTENCE_LENGTH, run_free
from laws.cases import cases
from semiflex.curves import Floats
from studies.findings import Finding, within_errors, within_limit
from studies.pictures import picture
from studies.runs import Study

SCHEMES = tuple(product(("paper", "corrected"), (1e-5, 1e-4)))  # noises and time steps
THERMAL = {"length": 4, "shape": "thermal"}


def judge_bending(
    panels: list[Axes], name: str, frames: xr.Dataset, allowance: float | None
) -> Iterator[Finding]:
    """What is judged is 1 - correlation, since the correlation itself is always near 1."""
    curve = semiflex.tangent_correlation(frames).isel(group=0)
    separation, error = curve["separation"].values, curve["correlation_standard_error"].values
    expected = 1 - np.exp(-separation / PERSISTENCE_LENGTH)
    share = (1 - curve["correlation"].values) / expected
    panels[0].errorbar(separation, curve["correlation"], error, fmt=".", label=name)
    panels[1].errorbar(separation, share, error / expected, fmt=".-", capsize=2)
    for index in (0, 3, 7):
        label = f"{name}, over {separation[index]:g} um"
        yield within_errors(label, share[index], error[index] / expected[index], 1, allowance)


def bend(study: Study) -> Iterator[Finding]:
    with picture(study.folder / "chain.png", 2) as panels:
        for noise, time_step in SCHEMES:
            settings = {
                "filaments.0.elements": 16,
                "fluid.noise": noise,
                "time.step": time_step,
                "time.steps": 100,
                "output.every": 20,
            }
            name = f"{noise}-{time_step:g}"
            run = run_free(study, f"chain-{name}", {"count": 250, **THERMAL}, settings)
            with semiflex.open(run.folder) as result:
                if (noise, time_step) == SCHEMES[0]:
                    yield from judge_bending(panels, "start", result.isel(frame=[0]), 0)
                settled = result.isel(frame=slice(2, None))
                allowance = 0.01 if noise == "corrected" else None
                yield from judge_bending(panels, f"{noise}, {time_step:g} s", settled, allowance)
        separation = np.linspace(0, 4)
        theory = np.exp(-separation / PERSISTENCE_LENGTH)
        panels[0].plot(separation, theory, color="black", linewidth=0.8, label="exp(-s/Lp)")
        panels[0].set(title="Tangent correlation", xlabel="separation s, µm")
        panels[1].axhline(1, color="black", linewidth=0.8)
        panels[1].set(title="Its loss, over the wormlike chain's", xlabel="separation s, µm")


def transverse_law(lag: Floats) -> Floats:
    """The mean-square displacement of an endless filament, in both directions across it."""
    factor = 4 * math.gamma(0.25) / (3 * math.pi * PERSISTENCE_LENGTH)
    return np.asarray(factor * (BENDING_STIFFNESS * lag / DRAG_ACROSS) ** 0.75)


def move(study: Study) -> Iterator[Finding]:
    with picture(study.folder / "motion.png", 2) as (curves, shares):
        for noise, time_step in SCHEMES:
            settings = {
                "filaments.0.elements": 32,
                "fluid.noise": noise,
                "time.step": time_step,
                "output.every": 1,
            }
            name = f"{noise}, {time_step:g} s"
            run = run_free(
                study, f"motion-{noise}-{time_step:g}", {"count": 16, **THERMAL}, settings
            )
            motion = semiflex.msd(run.folder, skip=50 * time_step).isel(group=0)
            across = motion.sel(component="across").isel(lag=[0, 2, 9, 29, 99])
            lag, law = across["lag"].values, transverse_law(across["lag"].values)
            value, error = across["msd"].values, across["msd_standard_error"].values
            curves.errorbar(lag, value, error, fmt=".", label=name)
            shares.errorbar(lag, value / law, error / law, fmt=".-", capsize=2)
            for index, allowance in ((0, None), (2, None), (4, 0.03)):
                label = f"{name}, {across['lag_steps'].values[index]} steps"
                share = value[index] / law[index]
                yield within_errors(label, share, error[index] / law[index], 1, allowance)
        lag = np.array([1e-5, 1e-2])
        curves.plot(lag, transverse_law(lag), color="black", linewidth=0.8, label="the 3/4 law")
        curves.set(title="Midpoint's motion across", ylabel="MSD, µm²", yscale="log")
        shares.axhline(1, color="black", linewidth=0.8)
        shares.set(title="The same, over the law")
        for panel in (curves, shares):
            panel.set(xlabel="lag, s", xscale="log")


def coil(study: Study) -> Iterator[Finding]:
    """DNA's mean square size over the wormlike chain's, at a step that the simulator must cut."""
    persistence, length = 0.05, 0.15
    law = 2 * persistence * (length + persistence * math.expm1(-length / persistence))

    def size(frames: xr.Dataset) -> float:
        nodes = frames["position"].values[2:].reshape(-1, frames.sizes["node"] // count, 3)
        return float(np.square(nodes[:, -1] - nodes[:, 0]).sum(axis=1).mean() / law)

    count = 12 if study.quick else 40
    for case in cases(study, (12, 15), 1e-4):
        random = {"count": count, "length": length, "region": [20] * 3, "shape": "thermal"}
        dna = case.actin(radius=1e-3, persistence_length=persistence, random=random)
        steps = 8 if study.quick else 30
        run = case.run("coil", {"filaments": [dna]}, steps=steps, every=1, realizations=4)
        yield within_limit(str(case), run.each(size), 1, 0.1, study.quick)
