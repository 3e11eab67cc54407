"""Twisted bundles, tight knots, sheared gels and dense rods keep their topology."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import semiflex
from laws.cases import cases
from laws.volume import hard_rods
from studies.findings import Finding
from studies.runs import Run, Study

TWISTING_STEPS = 100  # of configs/bundle.yaml


def uncrossed(name: str, run: Run) -> Finding:
    """For a run with a frame every step."""
    count = semiflex.count_crossings(run.folder)
    halved = count.intervals - count.exact_intervals
    beside = f"{count.left_out} not judged; {halved} of {count.intervals} steps halved"
    passed = count.crossings == 0 and not count.folds and count.widest_interval == 1
    return Finding(name, str(count.crossings), beside, passed)


def tear_gel(study: Study) -> Iterator[Finding]:
    """Permanent links drag filaments past each other's tips, with hundreds of pN."""
    linker = {"between": ["actin", "actin"], "length": 0.08, "stiffness": 50, "site_spacing": 0.1}
    linker |= {"on_rate": 0, "off_rate": 0, "prelink": 0.01}
    count, side = (15, 1) if study.quick else (50, 1.5)
    for case in cases(study, (8, 16), 1e-4):
        random = {"count": count, "length": 2, "shape": "thermal"}
        config = {
            "box": {"size": [side] * 3, "shear": "300 * t"},
            "filaments": [case.actin(persistence_length=9, random=random)],
            "crosslinkers": [linker],
            "contact": {},
            "output": {"every": 1},
        }
        seeds = 50 if (case.elements, case.division, study.quick) == (8, 1, False) else 2
        run = case.run("torn", config, steps=134, every=1, realizations=seeds)
        yield uncrossed(f"{case}, {seeds} seeds", run)


def crowd_rods(study: Study) -> Iterator[Finding]:
    for case in cases(study, (1, 2), 3.9e-6):
        config = {**hard_rods(case, 0.2), "output": {"every": 1}}
        steps = 20 if study.quick else 100
        yield uncrossed(
            str(case), case.run("crowded", config, steps=steps, every=1, realizations=2)
        )


def twist_bundle(study: Study) -> Iterator[Finding]:
    frames = study.run("bundle", "twisted").frames()
    twisted = frames.isel(frame=frames["step"].values >= TWISTING_STEPS)
    first, second = np.triu_indices(frames.sizes["filament"], 1)
    turns = semiflex.winding(twisted).values[:, first, second]
    steps = int(np.ptp(twisted["step"].values))
    yield Finding(
        f"turns of {first.size} pairs over {steps} steps",
        f"{turns.min():.6f} to {turns.max():.6f}",
        passed=bool(np.all(np.abs(turns - 1) < 1e-6)),
    )
    yield Finding("halved steps", str(frames["step_cuts"].values[-1]))


def frames_inside(frames: xr.Dataset) -> int:
    """Until the knot, which is where the filament bends most, has diffused to near an end."""
    turn = np.linalg.norm(np.diff(frames["tangent"].values, axis=1), axis=-1)
    place = (turn**4 @ np.linspace(0, 1, turn.shape[1])) / (turn**4).sum(axis=1)
    is_near_end = np.abs(place - 0.5) > 0.4
    return int(np.argmax(is_near_end)) if is_near_end.any() else place.size


def pull_knot(study: Study) -> Iterator[Finding]:
    solid = study.run("trefoil", "watched", {"output.every": 1})
    yield uncrossed("crossings of the solid knot", solid)
    frames = solid.frames()
    frames = frames.isel(frame=slice(0, frames_inside(frames), 10))
    determinants = semiflex.knot_determinant(frames).values
    yield Finding(
        f"its determinant over {frames['step'].values[-1]} steps",
        f"{determinants.min()} to {determinants.max()}",
        f"bent to a radius of {1e3 / frames['max_curvature'].values[-1]:.0f} nm",
        bool(determinants.size > 30 and np.all(determinants == 3)),
    )
    phantom = study.run("trefoil", "phantom", {"contact.self": False}).frames()
    first, last = semiflex.knot_determinant(phantom.isel(frame=[0, -1])).values
    yield Finding(
        "without self-contact", f"{first}, and then {last}", passed=(first, last) == (3, 1)
    )
