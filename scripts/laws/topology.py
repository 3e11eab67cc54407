"""Twisted bundles, tight knots, sheared gels and dense rods keep their topology."""

from collections.abc import Iterator

import numpy as np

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


def pull_knot(study: Study) -> Iterator[Finding]:
    for is_solid, expected in ((True, 3), (False, 1)):
        name = "solid" if is_solid else "phantom"
        frames = study.run("trefoil", name, {"contact.self": is_solid}).frames()
        determinants = semiflex.knot_determinant(frames).values
        judged = determinants if is_solid else determinants[-1:]
        yield Finding(
            f"determinant of the {name} knot",
            f"{determinants[0]} at first, {determinants[-1]} at last",
            f"bent to a radius of {1e3 / frames['max_curvature'].values[-1]:.0f} nm",
            bool(determinants[0] == 3 and np.all(judged == expected)),
        )
