"""The gap between two rigid rods that are pressed together, against Boltzmann's distribution."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from laws.actin import KT, RADIUS
from semiflex import Estimate
from semiflex.curves import Floats
from studies.findings import Finding, within_errors
from studies.pictures import picture
from studies.runs import Study

LENGTH, RADII = 0.25, 2 * RADIUS
PENALTY, SMOOTHING = 5e4, 2e-3  # as in configs/network37.yaml
STEPS_A_FRAME = {3e-8: 200, 1e-6: 20, 2.5e-5: 2, 1e-4: 1}  # by the time step
NANOMETRES = 1e3
EDGES = np.linspace(-2.4e-3, 13.6e-3, 21)


def sample(study: Study, is_hard: bool, force: float, time_step: float) -> Floats:
    """Gaps, [realization, frame]. One rod is held; the other only rises."""
    rod = {"radius": RADIUS, "youngs_modulus": 1e15, "elements": 1}
    half, height = LENGTH / 2, 3 * RADIUS
    settings = {
        "filaments": [
            {"name": "held", **rod, "line": {"from": [-half, 0, 0], "to": [half, 0, 0]}},
            {"name": "free", **rod, "line": {"from": [0, -half, height], "to": [0, half, height]}},
        ],
        "supports": [
            {"filaments": "held", "at": "all", "fix": ["x", "y", "z", "ty", "tz"]},
            {"filaments": "free", "at": "all", "fix": ["x", "y", "tx", "tz"]},
        ],
        "loads": [{"filaments": "free", "force_per_length": [0, 0, -force / LENGTH]}],
        "time.step": time_step,
        "time.steps": (300 if study.quick else 2000) * STEPS_A_FRAME[time_step],
        "output.every": STEPS_A_FRAME[time_step],
        "ensemble.realizations": 8,
        **({"contact": {}} if is_hard else {}),
    }
    name = f"gap-{'hard' if is_hard else 'soft'}-{force:g}-{time_step:g}"
    return study.run("network37", name, settings).each(lambda frames: frames["min_gap"][50:])


def contact_energy(gap: Floats) -> Floats:
    """Of a right-angled crossing: the paper's smoothed law and the core, summed along one rod."""
    along, width = np.linspace(-2 * RADII, 2 * RADII, 801, retstep=True)
    distance = np.hypot(RADII + gap[:, None], along)
    depth = np.maximum(RADII + SMOOTHING - distance, 0)
    cubic, quadratic = (
        depth**3 / (6 * SMOOTHING),
        depth * (depth - SMOOTHING) / 2 + SMOOTHING**2 / 6,
    )
    core = 0.75 * RADII
    x = np.minimum(distance / core, 1) ** 2
    law = np.where(depth < SMOOTHING, cubic, quadratic) + 160 * RADIUS * core * (1 - x) ** 4 / x
    return np.asarray(PENALTY * width * law.sum(axis=1))


def boltzmann(is_hard: bool, force: float) -> tuple[Floats, Floats]:
    """Gaps and their probability density."""
    gap, width = np.linspace(0 if is_hard else -RADIUS, 15 * KT / force + RADII, 8000, retstep=True)
    energy = force * gap + (0 if is_hard else contact_energy(gap))
    weight = np.exp((energy.min() - energy) / KT)
    return gap, weight / (weight.sum() * width)


def press(study: Study) -> Iterator[Finding]:
    """A twentieth of the diameter is allowed, which is about the contact's own softness."""
    with picture(study.folder / "gap.png", 2) as panels:
        for (is_hard, force), panel in zip(
            product((True, False), (1, 20)), [panels[0]] * 2 + [panels[1]] * 2, strict=True
        ):
            gap, density = boltzmann(is_hard, force)
            expected = NANOMETRES * float(np.average(gap, weights=density))
            kind = "hard contact" if is_hard else "a given penalty"
            for time_step in [1e-4] if study.quick else STEPS_A_FRAME:
                gaps = sample(study, is_hard, force, time_step)
                mean = Estimate.of(NANOMETRES * gaps.mean(axis=1))
                name = f"{kind}, {force} pN, {time_step:g} s, in nm"
                allowance = 0.05 * NANOMETRES * RADII
                yield within_errors(name, mean.mean, mean.standard_error, expected, allowance)
                if force == 1:
                    shares = np.histogram(gaps, EDGES)[0] / gaps.size / np.diff(EDGES)
                    middles = NANOMETRES * (EDGES[1:] + EDGES[:-1]) / 2
                    panel.plot(middles, shares / NANOMETRES, ".", label=f"step {time_step:g} s")
            if force == 1:
                panel.plot(NANOMETRES * gap, density / NANOMETRES, color="black", label="Boltzmann")
                panel.set(title=f"Under 1 pN, with {kind}", xlabel="gap, nm")
                panel.set(ylabel="probability density, 1/nm", yscale="log", ylim=(2e-3, 1.5))
                panel.set(xlim=NANOMETRES * EDGES[[0, -1]])
