"""The volume that filaments exclude: their apparent diameter, their pressure, and their links."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.linalg import norm
from scipy.integrate import quad
from scipy.spatial import KDTree

from laws.actin import KT, MG_PER_ML
from laws.cases import RADIUS, Case, cases
from semiflex import Estimate
from semiflex.curves import Floats, bernstein
from studies.findings import Finding, within_limit
from studies.pictures import picture
from studies.runs import Run, Settings, Study

LENGTH = 4  # um
NANOMETRES = 1e3
EDGES = np.arange(0, 101, 2.0)  # nm, of the distances
NEAR = 20  # of those bins, which reach well beyond a step
SETTLED = 5  # frames


def side_of(study: Study) -> float:
    return 2 if study.quick else 3


def solution(case: Case) -> Settings:
    random = {"concentration": MG_PER_ML, "length": LENGTH, "shape": "thermal"}
    return {"box": {"size": [side_of(case.study)] * 3}, "filaments": [case.actin(random=random)]}


def by_filament(frames: xr.Dataset, name: str) -> Floats:
    """[settled frame, filament, node, xyz]"""
    values = frames[name].values[SETTLED:]
    return np.asarray(values.reshape(len(values), frames.sizes["filament"], -1, 3))


def chords(position: Floats, tangent: Floats) -> Floats:
    """[filament, chord, end, xyz]: 64 straight pieces along each centreline."""
    elements = position.shape[1] - 1
    lever = tangent * LENGTH / elements / 3
    ends = position[:, :-1], position[:, 1:]
    controls = np.stack([ends[0], ends[0] + lever[:, :-1], ends[1] - lever[:, 1:], ends[1]], axis=2)
    u = np.linspace(0, 1, 64 // elements + 1)
    points = np.einsum("feki,ku->feui", controls, bernstein(3, u))
    return np.stack([points[:, :, :-1], points[:, :, 1:]], axis=3).reshape(len(position), -1, 2, 3)


def passing_distances(pieces: Floats, side: float) -> Floats:
    """In nm: the common perpendiculars that end on pieces of two filaments."""
    middle = pieces.mean(axis=2).reshape(-1, 3)
    half = 0.5 * (pieces[:, :, 1] - pieces[:, :, 0]).reshape(-1, 3)
    reach = math.hypot(EDGES[-1] / NANOMETRES, 2 * norm(half, axis=1).max())
    tree = KDTree(np.asarray(middle % side % side, np.float64), boxsize=np.full(3, side))
    pairs = tree.query_pairs(reach, output_type="ndarray")
    a, b = pairs[np.not_equal(*(pairs // pieces.shape[1]).T)].T
    apart = (middle[b] - middle[a] + side / 2) % side - side / 2
    frame = np.stack([half[a], -half[b], np.cross(half[a], half[b])], axis=-1)
    on_a, on_b, between = np.linalg.solve(frame, apart[..., None])[..., 0].T
    is_within = (np.abs(on_a) < 1) & (np.abs(on_b) < 1)
    return np.asarray(NANOMETRES * (np.abs(between) * norm(frame[..., 2], axis=1))[is_within])


def passings(frames: xr.Dataset) -> Floats:
    """[bin]: their density, over that far away."""
    states = zip(by_filament(frames, "position"), by_filament(frames, "tangent"), strict=True)
    side = float(frames["box_size"][0])
    distances = [passing_distances(chords(*state), side) for state in states]
    counts = np.histogram(np.concatenate(distances), EDGES)[0]
    return np.asarray(counts / counts[NEAR:].mean())


def missing(density: Floats) -> Floats:
    """[realization]: the diameter in nm of a hard core that leaves out as many."""
    return np.asarray(((1 - density) * np.diff(EDGES))[:, :NEAR].sum(axis=1))


def motion_across(frames: xr.Dataset) -> Floats:
    """[lag]: the nodes' mean-square displacement after 100 and 200 of the user's steps."""
    position, tangent = by_filament(frames, "position"), by_filament(frames, "tangent")
    across = (np.cross(position[lag:] - position[:-lag], tangent[:-lag]) for lag in (10, 20))
    inner = slice(position.shape[2] // 4, -(position.shape[2] // 4))
    return np.array([np.square(one).sum(axis=-1)[:, :, inner].mean() for one in across])


def run_solution(case: Case, name: str, contact: Settings) -> Run:
    config = {**solution(case), "contact": contact}
    steps, realizations = (150, 4) if case.study.quick else (350, 6)
    return case.run(name, config, steps=steps, every=10, realizations=realizations)


def exclude(study: Study) -> Iterator[Finding]:
    """Lines that pass through each other would show a diameter of 0."""
    motions = {}
    with picture(study.folder / "passings.png", 1, columns=1) as (panel,):
        for case in cases(study, (16, 32), 1e-4):
            run = run_solution(case, "hard", {})
            density = run.each(passings)
            name = f"{case}, diameter in nm"
            yield within_limit(name, missing(density), NANOMETRES * 2 * RADIUS, 1.5, study.quick)
            nearest = density[:, 4:7].mean(axis=1)
            yield within_limit(f"{case}, density at 8 to 14 nm", nearest, 1, 0.15, study.quick)
            if study.quick:
                return
            motions[case.division] = run.each(motion_across)
            panel.stairs(density.mean(axis=0), EDGES, label=str(case))
            if case.division == 1:
                continue
            for steps, shares in zip((100, 200), (motions[1] / motions[4]).T, strict=True):
                name = f"{case.elements} elements, MSD at {steps} steps"
                yield within_limit(name, shares, 1, 0.03, quick=False)
        case = next(cases(study, (16, 32), 1e-4))
        run = run_solution(case, "uncorrected", {"step_correction": False, "penalty": 5e4})
        plain = run.each(passings)
        diameter = Estimate.of(missing(plain))
        figure = f"{diameter.mean:.3f} +- {diameter.standard_error:.3f}"
        yield Finding("diameter without the step correction", figure)
        panel.stairs(plain.mean(axis=0), EDGES, color="0.6", label="no step correction")
        panel.stairs([0, 1], [0, 7, EDGES[-1]], color="black", baseline=None, label="hard lines")
        panel.set(title="How near filaments pass", xlabel="distance, nm", xlim=(0, 50))
        panel.set(ylabel="density, over that far away")


# By the volume fraction, for spherocylinders with L/D = 5: from the virial series up to B5.
PRESSURES = {0.2: 4.22, 0.05: 1.499}


def hard_rods(case: Case, fraction: float) -> Settings:
    """A step of 3.9e-6 s moves each by a quarter of its diameter along each axis across it."""
    radius, length, count = 0.01, 0.1, 152
    volume = count * math.pi * radius**2 * (length + 4 / 3 * radius)
    random = {"count": count, "length": length}
    return {
        "box": {"size": [(volume / fraction) ** (1 / 3)] * 3},
        "filaments": [case.actin(radius=radius, persistence_length=1000, random=random)],
        "contact": {},
    }


def compressibility(frames: xr.Dataset) -> float:
    """P / n kT. The stress leaves out the ideal gas."""
    ideal = frames.sizes["filament"] * KT / float(frames["box_size"].prod())
    return float(1 - np.trace(frames["mean_stress"][2:].mean("frame")) / (3 * ideal))


def press(study: Study) -> Iterator[Finding]:
    for case in cases(study, (1, 2), 3.9e-6):
        for fraction, pressure in PRESSURES.items():
            config = hard_rods(case, fraction)
            steps = 40 if study.quick else 300
            name = f"pressure-{100 * fraction:g}"
            run = case.run(name, config, steps=steps, every=steps // 4, realizations=4)
            ours = run.each(compressibility)
            label = f"{case}, P / n kT at {fraction:g}"
            yield within_limit(label, ours, pressure, 0.05 * pressure, study.quick)


def press_thin(study: Study) -> Iterator[Finding]:
    """Actin of 1 um, whose tips move seven diameters in the longer step, over Onsager's B2."""
    count, length, side, diameter = 100, 1, 1.4, 2 * RADIUS
    second = math.pi * diameter * (length**2 / 4 + length * diameter + 2 / 3 * diameter**2)
    for case in cases(study, (2, 8), 1e-4):
        filaments = [case.actin(random={"count": count, "length": length, "shape": "thermal"})]
        config = {"box": {"size": [side] * 3}, "filaments": filaments, "contact": {}}
        steps = 200 if study.quick else 800
        run = case.run("thin", config, steps=steps, every=steps // 20, realizations=4)
        law = 1 + second * count / side**3
        yield within_limit(str(case), run.each(compressibility), law, 0.05 * law, study.quick)


def bind(study: Study) -> Iterator[Finding]:
    """Rare links between hard lines, over the number that detailed balance gives.

    Of the lines through two points r apart, the share D / r overlap.
    """
    length, stiffness, spacing, affinity = 0.01, 100, 0.05, 0.3
    linker = {"between": ["actin", "actin"], "length": length, "stiffness": stiffness}
    linker |= {"site_spacing": spacing, "on_rate": 1000 * affinity, "off_rate": 1000}

    def weight(r: float) -> float:
        boltzmann = math.exp(-stiffness * (r - length) ** 2 / (2 * KT))
        return 4 * math.pi * r * (r - 2 * RADIUS) * boltzmann

    within = quad(weight, 2 * RADIUS, 10 * length)[0] / side_of(study) ** 3

    def share(frames: xr.Dataset) -> float:
        filaments, sites = frames.sizes["filament"], LENGTH / spacing + 1
        pairs = filaments * (filaments - 1) / 2 * sites**2
        return float(frames["links"][10:].mean()) / (affinity * pairs * within)

    for case in cases(study, (16, 32), 1e-4):
        config = {**solution(case), "contact": {}, "crosslinkers": [linker]}
        run = case.run("bound", config, steps=120 if study.quick else 300, every=5, realizations=4)
        yield within_limit(str(case), run.each(share), 1, 0.1, study.quick)
