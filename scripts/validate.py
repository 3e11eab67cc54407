"""The long checks of the main job: no failed step, no crossing, and the free step's size.

Run it with the Python of .venv. It exits 1 if a check fails.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import semiflex

ROOT = Path(__file__).resolve().parent.parent
REGIONS = {"side 2": "[2, 2, 2]", "side 0.5": "[0.5, 0.5, 0.5]"}
FREE_MEAN_SQUARE_STEP = 3.489e-4  # um^2, from an independent implementation, to 0.3%
DIAMETER = 4.9e-3  # um

Check = tuple[bool, str]


def run(command: Path, folder: Path, region: str, *overrides: str) -> Path:
    """A failed step makes the command, and so this script, fail."""
    arguments = [str(command), "run", str(ROOT / "configs" / "network37.yaml"), "-o", str(folder)]
    for override in (f"filaments.0.random.region={region}", *overrides):
        arguments += ["--set", override]
    subprocess.run([*arguments, "--overwrite", "--quiet"], check=True, stdout=subprocess.DEVNULL)
    return folder


def check_ensemble(result: Path) -> Check:
    summary = semiflex.summarize(result)
    health = summary.health
    return summary.finished == summary.realizations and health.min_gap > -0.5 * DIAMETER, (
        f"{summary.finished} realizations finished, {health.step_cuts} steps cut, "
        f"{health.newton_iterations_per_step:.2f} iterations a step, "
        f"centrelines at least {1 + health.min_gap / DIAMETER:.2f} diameters apart"
    )


def check_crossings(result: Path, expected: bool) -> Check:
    count = semiflex.count_crossings(result)
    passed = count.crossings > 100 if expected else count.crossings == 0
    return passed, f"{count.crossings} crossings, {count.left_out} not judged"


def check_free_step(result: Path) -> Check:
    step = semiflex.summarize(result).mean_square_step
    deviation = step.mean / FREE_MEAN_SQUARE_STEP - 1
    return abs(deviation) <= 0.005, (
        f"mean square step {step.mean:.4e} +- {step.standard_error:.1e} um^2 ({deviation:+.2%})"
    )


def checks(command: Path, folder: Path) -> Iterator[tuple[str, Check]]:
    free, every_step = "contact.formulation=none", "output.every=1"
    paper = "fluid.noise=paper"
    yield "no contact", check_free_step(run(command, folder, REGIONS["side 2"], free, paper))
    for name, region in REGIONS.items():
        yield name, check_ensemble(run(command, folder, region))
        result = run(command, folder, region, every_step, "ensemble.realizations=20")
        yield f"{name}, every step", check_ensemble(result)
        yield f"{name}, every step", check_crossings(result, expected=False)
        result = run(command, folder, region, every_step, "ensemble.realizations=2", free)
        yield f"{name}, no contact", check_crossings(result, expected=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--semiflex", type=Path, default=ROOT / "build" / "semiflex")
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name, (passed, figures) in checks(parser.parse_args().semiflex, Path(folder)):
            print(f"{'ok' if passed else 'FAILED':8}{name:24}{figures}", flush=True)
            failures += not passed
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
