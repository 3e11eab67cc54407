"""Example 1: the error of the gap under a sliding beam, with and without segmentation."""

from collections.abc import Iterator

import numpy as np

import semiflex
from examples.measures import gap_error
from semiflex.curves import Floats
from studies.findings import Finding, within_share
from studies.pictures import picture
from studies.runs import Study

EXACT_GAP = -0.002
STEPS = 100
# The mean over the steps of the error's size, by segmentation and Gauss points in an interval.
REFERENCE = {
    False: {1: 7.7e-2, 2: 5.3e-2, 3: 3.8e-2, 5: 2.4e-2, 8: 1.4e-2},
    True: {1: 1.6e-2, 2: 8.5e-5, 3: 2.2e-5, 5: 5.1e-6, 8: 1.4e-6},
}
SHARE = 0.05  # the most by which a figure of two digits is rounded


def errors(study: Study, segmentation: bool, points: int) -> Floats:
    name = f"{'segmented' if segmentation else 'unsegmented'}-{points}"
    settings = {"contact.segmentation": segmentation, "contact.gauss_points": points}
    run = study.run("patch-test", name, settings)
    return np.abs(gap_error(semiflex.contacts(run.folder), EXACT_GAP, STEPS))


def judge(segmentation: bool, points: int, mean: float) -> Finding:
    name = f"mean error {_variant(segmentation)}, {points}-point"
    return within_share(name, mean, REFERENCE[segmentation][points], SHARE, digits=3)


def reproduce(study: Study) -> Iterator[Finding]:
    with picture(study.folder / "patch-test.png", 2) as panels:
        for panel, (segmentation, rules) in zip(panels, REFERENCE.items(), strict=True):
            for points in rules:
                error = errors(study, segmentation, points)
                yield judge(segmentation, points, float(error.mean()))
                panel.semilogy(np.arange(1, STEPS + 1), error, linewidth=1, label=str(points))
            panel.set(
                title=_variant(segmentation).capitalize(),
                xlabel="load step",
                ylabel="relative error of the gap",
                ylim=(1e-12, 1),
            )
            panel.legend(
                title="Gauss points in an interval",
                loc="lower center",
                ncols=len(rules),
                columnspacing=1,
                fontsize="small",
            )


def _variant(segmentation: bool) -> str:
    return "with segmentation" if segmentation else "without segmentation"
