"""Example 5: how much contact slows a filament in a network, and what the contacts are like."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

import semiflex
from examples.measures import admissible_angle
from semiflex import Estimate, modelling_error
from semiflex.curves import Floats
from studies.findings import Finding
from studies.pictures import picture
from studies.runs import Run, Settings, Study

SIDES = (2, 1, 0.5, 0.25)  # um, of the cube that holds the midpoints
PAIRS = 100
PAPER_ERROR = 0.085
REFERENCE_ERRORS = {2: 0.01, 1: 0.03, 0.5: 0.06}  # rough, from seven or eight pairs each
REFERENCE_FREE_STEP, REFERENCE_FREE_SQUARE = 0.01713, 3.489e-4  # um and um^2, to 0.3%
SIDE_LABEL = "side of the region, µm"


@dataclass(frozen=True)
class Ensemble:
    """The central filament's steps in each realization, and the halved steps in all of them."""

    mean_length: Floats
    mean_square: Floats
    step_cuts: int


@dataclass(frozen=True)
class Comparison:
    """Realizations of the same number share their start and their noise."""

    side: float
    free: Ensemble
    touching: Ensemble

    @property
    def errors(self) -> Floats:
        return modelling_error(self.free.mean_length, self.touching.mean_length)


def simulate(study: Study, name: str, settings: Settings) -> Run:
    papers = {"ensemble.geometry": "independent", "fluid.noise": "paper"}
    return study.run("network37", name, {**papers, **settings})


def read_ensemble(run: Run) -> Ensemble:
    names = ("mean_step_length", "mean_square_step", "step_cuts")
    last = (frames.isel(frame=-1, filament=0) for frames in semiflex.realizations(run.folder))
    length, square, cuts = np.array([[frame[name].item() for name in names] for frame in last]).T
    return Ensemble(length, square, int(cuts.sum()))


def compare(study: Study, side: float) -> Comparison:
    settings = {"filaments.0.random.region": [side] * 3, "output.every": 250}
    free = simulate(study, f"side-{side}-free", {**settings, "contact.formulation": "none"})
    touching = simulate(study, f"side-{side}-contact", settings)
    return Comparison(side, read_ensemble(free), read_ensemble(touching))


def judge(comparison: Comparison) -> Iterator[Finding]:
    """The paper does not say how crowded its start is, so only the sample's size is judged."""
    side, errors = comparison.side, comparison.errors
    beside = f"paper {PAPER_ERROR:.1%}"
    if side in REFERENCE_ERRORS:
        beside += f", reference about {REFERENCE_ERRORS[side]:.0%}"
    beside += f"; {errors.size} pairs, standard deviation {errors.std(ddof=1):.2%}"
    passed = errors.size == PAIRS and bool(np.isfinite(errors).all())
    yield Finding(f"side {side} um, modelling error", _show(errors, ".2%"), beside, passed)
    of_square = modelling_error(comparison.free.mean_square, comparison.touching.mean_square)
    yield Finding(f"side {side} um, that of the mean square", _show(of_square, ".2%"))
    yield Finding(f"side {side} um, halved steps", str(comparison.touching.step_cuts))


def describe_free(free: Ensemble) -> Iterator[Finding]:
    length, square = _show(free.mean_length, ".5f"), _show(free.mean_square, ".3e")
    yield Finding("mean step without contact, um", length, f"reference {REFERENCE_FREE_STEP}")
    yield Finding("its mean square, um^2", square, f"reference {REFERENCE_FREE_SQUARE:.3e}")


def describe_contacts(frames: xr.Dataset, line: xr.Dataset) -> Iterator[Finding]:
    for name in ("line_contacts", "end_contacts"):
        yield Finding(f"{name.replace('_', ' ')} in a frame", _span(frames[name].values))
    angle = line["angle"].values
    span = f"{angle.min():.1f} to {angle.max():.1f}"
    yield Finding("contact angles, degrees", span, "paper 4 to 90")
    curvature, admissible = frames["max_curvature"].values, admissible_angle(frames)
    yield Finding("a frame's greatest curvature, 1/um", _span(curvature), "paper about 2")
    yield Finding("its least admissible angle, degrees", _span(admissible), "paper about 8")


def draw_contacts(panels: Sequence[Axes], frames: xr.Dataset, line: xr.Dataset) -> None:
    lines, ends, angles = panels
    lines.plot(frames["time"], frames["line_contacts"], linewidth=0.6)
    lines.set(title="Active line contacts", ylabel="Gauss points")
    ends.vlines(frames["time"], 0, frames["end_contacts"], linewidth=0.6)
    ends.set(title="Active endpoint contacts", ylabel="contacts")
    ends.locator_params(axis="y", integer=True)
    angles.plot(line["time"], line["angle"], ".", markersize=1, label="line contacts")
    admissible = admissible_angle(frames)
    angles.plot(frames["time"], admissible, linewidth=1, label="least for point contact")
    angles.set(title="Contact angles", ylabel="degrees", ylim=(0, 105), yticks=range(0, 91, 15))
    angles.legend(loc="upper center", ncols=2, markerscale=6, fontsize="small", columnspacing=1)
    for panel in panels:
        panel.set(xlabel="time, s")


def draw_steps(panel: Axes, comparisons: Sequence[Comparison]) -> None:
    _draw_means(panel, [c.free.mean_length for c in comparisons], "without contact")
    _draw_means(panel, [c.touching.mean_length for c in comparisons], "with contact")
    panel.set(title="Step of the central filament's midpoint", ylabel="mean length, µm")


def draw_errors(panel: Axes, comparisons: Sequence[Comparison]) -> None:
    percents = [100 * comparison.errors for comparison in comparisons]
    grey = {"color": "0.55"}
    panel.boxplot(
        percents,
        positions=range(len(percents)),
        boxprops=grey,
        whiskerprops=grey,
        capprops=grey,
        medianprops=grey,
        flierprops={"marker": ".", "markeredgecolor": "0.55"},
        label=f"quartiles of {PAIRS} pairs",
    )
    _draw_means(panel, percents, "mean ± standard error")
    panel.axhline(100 * PAPER_ERROR, color="C3", linestyle="--", label="the paper")
    panel.set(title="Modelling error", ylabel="overestimate without contact, %")


def reproduce(study: Study) -> Iterator[Finding]:
    settings = {"ensemble.realizations": 1, "output.every": 1, "output.contacts": True}
    run = simulate(study, "every-step", settings)
    frames, points = run.frames(), semiflex.contacts(run.folder)
    line = points.isel(contact=points["kind"].values == "line")
    yield from describe_contacts(frames, line)
    with picture(study.folder / "network-contacts.png", 3, columns=3) as panels:
        draw_contacts(panels, frames, line)
    comparisons = []
    for side in SIDES:
        comparisons.append(compare(study, side))
        yield from judge(comparisons[-1])
    yield from describe_free(comparisons[0].free)
    with picture(study.folder / "network-error.png", 2) as (steps, errors):
        draw_steps(steps, comparisons)
        draw_errors(errors, comparisons)


def _draw_means(panel: Axes, samples: Sequence[Floats], label: str) -> None:
    """One sample for each side."""
    estimates = [Estimate.of(sample) for sample in samples]
    means, errors = [e.mean for e in estimates], [e.standard_error for e in estimates]
    panel.errorbar(range(len(SIDES)), means, errors, fmt=".-", capsize=4, label=label)
    panel.set_xticks(range(len(SIDES)), [str(side) for side in SIDES])
    panel.set(xlabel=SIDE_LABEL)


def _span(values: Floats) -> str:
    return f"mean {values.mean():.3g}, most {values.max():.3g}"


def _show(sample: Floats, style: str) -> str:
    estimate = Estimate.of(sample)
    return f"{estimate.mean:{style}} +- {estimate.standard_error:{style}}"
