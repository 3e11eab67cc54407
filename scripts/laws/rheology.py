"""The stress of filaments that do not touch: rods in shear and at rest, and the 3/4 law."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy.fft import dst

import semiflex
from laws.actin import DRAG_ACROSS, DRAG_ALONG, KT
from laws.cases import PERSISTENCE_LENGTH, Case, cases
from semiflex.curves import Floats
from studies.findings import Finding, within_limit
from studies.pictures import picture
from studies.runs import Settings, Study

Complexes = NDArray[np.complex128]

LENGTH = 0.5  # um, of a rod
RELAXATION = 6 * 12 * KT / (DRAG_ACROSS * LENGTH**3)  # six times its rotational diffusion, 1/s
RATE, JUMP = 60, 0.3  # of the steady shear in 1/s, and of the step strain


def rods(case: Case, count: int, shear: object) -> Settings:
    """One in each cubic um, so that n kT is kT."""
    return {
        "box": {"size": [count ** (1 / 3)] * 3, "shear": shear},
        "filaments": [case.actin(random={"count": count, "length": LENGTH})],
    }


def shear_stress(frames: xr.Dataset) -> Floats:
    """[frame after the first], over kT."""
    return np.asarray(frames["mean_stress"].values[1:, 0, 1] / KT)


def alignment(vectors: Floats) -> Floats:
    """ux uy of their directions."""
    return np.asarray(vectors[..., 0] * vectors[..., 1] / np.square(vectors).sum(axis=-1))


def share_of_orientations(frames: xr.Dataset) -> float:
    """The steady stress, over what Doi and Edwards give for the rods' own directions."""
    nodes = frames["position"].values.reshape(
        frames.sizes["frame"], frames.sizes["filament"], -1, 3
    )
    xy = alignment(nodes[:, :, -1] - nodes[:, :, 0])
    law = (3 * xy + DRAG_ALONG * LENGTH**3 / (12 * KT) * RATE * xy**2).mean(axis=1)
    settled = slice(10, None)
    return float(
        shear_stress(frames)[settled].mean() / (0.5 * (law[1:] + law[:-1]))[settled].mean()
    )


def shear(study: Study) -> Iterator[Finding]:
    for case in cases(study, (1, 4), 1e-4):
        for noise in ("corrected", "paper"):
            fluid = {"viscosity": 1e-3, "kT": KT, "noise": noise}
            config = {**rods(case, 100 if study.quick else 400, f"{RATE} * t"), "fluid": fluid}
            run = case.run(f"sheared-{noise}", config, steps=600, every=10, realizations=6)
            shares = run.each(share_of_orientations)
            yield within_limit(f"{case}, {noise}", shares, 1, 0.05, study.quick)


def relax(study: Study) -> Iterator[Finding]:
    """G(t) over n kT. The first frame holds the viscous stress of the jump itself."""
    with picture(study.folder / "rods-step.png", 1, columns=1) as (panel,):
        for case in cases(study, (1, 2), 1e-4):
            config = rods(case, 2000 if study.quick else 12_000, JUMP)
            run = case.run("stepped", config, steps=60, every=5, realizations=8)
            modulus = run.each(shear_stress)[:, 1:] / JUMP
            time = (np.arange(1, 12) + 0.5) * 5 * case.user_step
            shares = modulus / (0.6 * np.exp(-RELAXATION * time))
            for name, window in (("early", slice(5)), ("late", slice(5, None))):
                mean = shares[:, window].mean(axis=1)
                yield within_limit(f"{case}, {name}", mean, 1, 0.1, study.quick)
            error = modulus.std(axis=0, ddof=1) / math.sqrt(len(modulus))
            panel.errorbar(1e3 * time, modulus.mean(axis=0), error, fmt=".", label=str(case))
        law = 0.6 * np.exp(-RELAXATION * time)
        panel.plot(1e3 * time, law, color="black", linewidth=0.8, label="the rods' law")
        panel.set(title="Rods after a step strain", xlabel="time, ms", ylabel="G(t) / n kT")


def rest(study: Study) -> Iterator[Finding]:
    """The pressure and the shear stress over n kT, of rods and of filaments that bend."""
    for case in cases(study, (8, 16), 1e-4):
        for length in (LENGTH, 3):
            count = 64 if study.quick else 216
            random = {"count": count, "length": length, "shape": "thermal"}
            config = {
                "box": {"size": [count ** (1 / 3)] * 3},
                "filaments": [case.actin(random=random)],
            }
            steps = 200 if study.quick else 1000
            run = case.run(
                f"rest-{length * 1e3:g}", config, steps=steps, every=steps, realizations=6
            )
            stress = run.each(lambda frames: frames["mean_stress"][-1]) / KT
            parts = {"pressure": -np.einsum("rii->r", stress) / 3, "shear": stress[:, 0, 1]}
            for name, samples in parts.items():
                label = f"{case}, {length:g} um, {name}"
                yield within_limit(label, samples, 0, 0.1, study.quick)


def three_quarter_law(
    frames: xr.Dataset, angular_frequency: float, persistence: float
) -> tuple[complex, complex]:
    """G* of these filaments, if their tension stayed where the shear puts it; and as it spreads.

    Tension diffuses along a filament, out through its ends and into parts that are compressed.
    """
    rigidity, length = KT * persistence, float(frames["arc_length"].max())
    stretching = rigidity * persistence * (2j * DRAG_ACROSS * angular_frequency / rigidity) ** 0.75
    strain = alignment(frames["tangent"].values[0]).reshape(frames.sizes["filament"], -1)
    scale = stretching * length / (strain.shape[1] - 1) / float(frames["box_size"].prod())
    power = np.square(dst(strain[:, 1:-1], type=1, norm="ortho")).sum(axis=0)
    wave_number = np.pi / length * np.arange(1, power.size + 1)
    kept = 1 / (1 + stretching * wave_number**2 / (1j * angular_frequency * DRAG_ALONG))
    return complex(scale * power.sum()), complex(scale * (power * kept).sum())


def complex_modulus(frames: xr.Dataset) -> list[float]:
    """G' and G''"""
    table = semiflex.moduli(frames)
    return [table[part].item() for part in ("storage", "loss")]


def response(sheared: xr.Dataset, still: xr.Dataset) -> xr.Dataset:
    """Takes off the stress of a run at rest with the same noise."""
    return sheared.assign(mean_stress=sheared["mean_stress"] - still["mean_stress"])


def shares_of_laws(case: Case, persistence: float) -> Complexes:
    """[realization, law]"""
    frequency, count = 100, 2 if case.study.quick else 6
    length = 40 * math.sqrt(persistence / PERSISTENCE_LENGTH)  # ten times the reach of tension
    random = {"count": count, "length": length, "shape": "thermal"}
    filaments = [case.actin(random=random, persistence_length=persistence)]
    runs = []
    for amplitude in (0.04 * persistence**-0.75, 0):
        box = {"size": [40] * 3, "shear": f"{amplitude} * sin(2 * pi * {frequency} * t)"}
        name = f"{'waved' if amplitude else 'still'}-{persistence:g}"
        config = {"box": box, "filaments": filaments}
        run = case.run(name, config, steps=300, every=5, realizations=4)
        runs.append(semiflex.realizations(run.folder))
    shares = []
    for waved, still in zip(*runs, strict=True):
        laws = three_quarter_law(waved, 2 * math.pi * frequency, persistence)
        shares.append(complex(*complex_modulus(response(waved, still))) / np.array(laws))
    return np.array(shares)


def oscillate(study: Study) -> Iterator[Finding]:
    """The law leaves out thermal tension, whose effect goes as 1 / sqrt(persistence length).

    So actin is only shown, and a filament that is 16 times as stiff is judged.
    """
    for case in cases(study, (240, 480), 1e-4):
        if not study.quick:
            plain, spread = np.abs(shares_of_laws(case, PERSISTENCE_LENGTH).mean(axis=0))
            yield Finding(f"{case}, actin", f"{plain:.2f}", f"with spreading, {spread:.2f}")
        share = shares_of_laws(case, 16 * PERSISTENCE_LENGTH)[:, 1]
        yield within_limit("  stiffer, with spreading: size", np.abs(share), 1, 0.15, study.quick)
        yield within_limit("  its phase, in radians", np.angle(share), 0, 0.15, study.quick)
