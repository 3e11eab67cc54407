"""An entangled solution runs with no failed step, and goes on with no crossing."""

from collections.abc import Iterator

import semiflex
from laws.topology import uncrossed
from studies.findings import Finding
from studies.runs import Study

# By the concentration in mg/ml: the steps, and those that follow with a frame each.
STEPS = {1: (1000, 50), 4: (200, 10)}
SIDE = 6  # um, at 1 mg/ml


def entangle(study: Study) -> Iterator[Finding]:
    for concentration, (steps, watched) in STEPS.items():
        name = f"{concentration} mg/ml"
        box = {"box.size": [SIDE / concentration ** (1 / 3)] * 3}
        run = study.run("actin-solution", f"long-{concentration}", {**box, "time.steps": steps})
        summary = semiflex.summarize(run.folder)
        health = summary.health
        yield Finding(
            f"{name}, steps",
            str(summary.steps_taken),
            f"{health.step_cuts} halved, least gap {1e3 * health.min_gap:.2f} nm",
            summary.steps_taken == steps,
        )
        start = {"file": {"path": str((run.folder / "realization-0000.nc").resolve())}}
        filaments = [{"radius": 2.45e-3, "youngs_modulus": 1.3e9, **start}]
        settings = {**box, "filaments": filaments, "time.steps": watched, "output.every": 1}
        more = study.run("actin-solution", f"watched-{concentration}", settings)
        yield uncrossed(f"{name}, crossings in {watched} more steps", more)
