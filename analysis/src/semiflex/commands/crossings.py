"""`semiflex-analyze crossings`."""

import argparse
from dataclasses import asdict

from semiflex.commands.common import add_json, add_path, to_json, warn
from semiflex.crossings import count_crossings
from semiflex.text import describe_crossings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    add_json(parser)


def run(options: argparse.Namespace) -> None:
    count = count_crossings(options.path)
    if count.widest_interval > 1:
        warn(
            f"frames are up to {count.widest_interval} steps apart, so crossings may be missed or "
            "invented; run with --set output.every=1"
        )
    if count.near_tip and count.early_realizations:
        warn(
            f"an earlier release began {count.early_realizations} of {count.realizations} "
            "realizations; it let a filament go round a tip within a step, which counts as a "
            "crossing near a tip; repeat the run to be rid of these"
        )
    if count.events and count.integrator != "brownian" and count.exact_intervals < count.intervals:
        warn(
            f"between two frames of this {count.integrator} run, filaments may have turned round "
            "each other, which the frames cannot tell from a crossing; see whether these events "
            "remain with a smaller time.step"
        )
    if count.folds:
        first = count.folds[0]
        warn(
            "an element has doubled back and met itself, first in filament "
            f"{first.filament} at step {first.step} of realization {first.realization}; such folds "
            f"({len(count.folds)} in all) are not counted as crossings, but the filament's shape "
            "is wrong there"
        )
    print(to_json(asdict(count)) if options.json else describe_crossings(count))
