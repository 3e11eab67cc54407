"""The stiffening, relaxation, oscillation and bundling of gels; and a sheared solution."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

import semiflex
from laws.cases import cases
from laws.rheology import complex_modulus, response
from laws.topology import uncrossed
from semiflex import Estimate
from semiflex.export.picture import write_picture
from semiflex.moduli_plot import plot_moduli
from semiflex.scene import open_film
from studies.findings import Finding, within_errors, within_limit
from studies.pictures import picture
from studies.runs import Settings, Study

OFF_RATES = (0, 50, 100)  # 1/s
ONSET, JUMP = 0.01, 0.2  # s, and the strain
WINDOW = 5  # frames that are averaged
AMPLITUDE = 0.1
GELS = {"ensemble.realizations": 6}
STEPS = {25: 800, 100: 300, 400: 100}  # by the frequency in Hz


def _show(table: xr.Dataset, name: str, index: int) -> str:
    value, error = (table[name + part].values[index] for part in ("", "_standard_error"))
    return f"{value:.2f} +- {error:.2f} Pa"


def stiffen(study: Study) -> Iterator[Finding]:
    run = study.run("gel", "ramp")
    table = semiflex.moduli(run.folder)
    plot_moduli(table).savefig(study.folder / "gel-ramp.png", dpi=100)
    with open_film(run.folder) as film:
        write_picture(film, study.folder / "gel.png", 0, width=600)
    yield Finding("links at the start", str(run.frames()["links"].values[0]))
    first, last = (f"modulus at a strain of {table['strain'].values[k]:.2f}" for k in (1, -1))
    yield Finding(first, _show(table, "differential", 1))
    is_stiffer = table["differential_low"].values[-1] > table["differential_high"].values[1]
    yield Finding(last, _show(table, "differential", -1), passed=bool(is_stiffer))


def relaxation(study: Study, off_rate: float) -> xr.DataArray:
    """[realization, time]. The links that let go are replaced by about as many."""
    settings: Settings = {
        "box.shear": f"{JUMP} * (t > {ONSET + 1e-9})",
        "crosslinkers.0.off_rate": off_rate,
        "crosslinkers.0.on_rate": 0.8 * off_rate,
        "time.steps": 600,
        **GELS,
    }
    run = study.run("gel", f"step-{off_rate}", settings)
    curves = [semiflex.moduli(one)["relaxation"] for one in semiflex.realizations(run.folder)]
    return xr.concat(curves, "realization").coarsen(time=WINDOW).reduce(np.mean)


def relax(study: Study) -> Iterator[Finding]:
    curves = {rate: relaxation(study, rate) for rate in OFF_RATES}
    with picture(study.folder / "gel-step.png", 1, columns=1) as (panel,):
        for rate, curve in curves.items():
            means = [Estimate.of(sample) for sample in curve.values.T]
            values, errors = np.array([[one.mean, one.standard_error] for one in means]).T
            label = f"off_rate {rate} / s"
            panel.errorbar(curve["time"], values, errors, fmt=".-", capsize=2, label=label)
        panel.set(title="After a step strain", xlabel="time, s", ylabel="G(t), Pa")
    permanent = curves[0].mean("realization")
    late = Estimate.of(curves[0].values[:, -1] / curves[0].values[:, -4])
    yield Finding("plateau", f"{permanent.values[-1]:.2f} Pa")
    yield within_errors("its share that outlasts 0.015 s", late.mean, late.standard_error, 1, 0.1)
    for rate in OFF_RATES[1:]:
        later = round(OFF_RATES[-1] / rate)  # after half a lifetime
        first, last = (curves[rate].values[:, [0, later]] / permanent.values[[0, later]]).T
        survival = math.exp(-rate * float(permanent["time"][later] - permanent["time"][0]))
        left = Estimate.of(last / first.mean())
        # A stress is lost with its link, and at most with either of a taut stretch's two.
        margin = 2 * left.standard_error
        yield Finding(
            f"stress left after half a lifetime, off_rate {rate}",
            f"{left.mean:.2f} +- {left.standard_error:.2f}",
            f"theory {survival**2:.2f} to {survival:.2f}",
            bool(survival**2 - margin <= left.mean <= survival - margin),
        )


def superpose(frames: xr.Dataset, frequency: float) -> complex:
    """G* as Boltzmann's superposition gives it, from a frame each step after a jump."""
    modulus = frames["mean_stress"].values[1:, 0, 1] / frames["shear_strain"].values[-1]
    plateau = modulus[modulus.size // 2 :].mean()
    turn = np.exp(-2j * np.pi * frequency * float(frames["time"][1]))
    fading = np.cos(np.linspace(0, np.pi / 2, modulus.size)) ** 2  # of the noise in the tail
    wave = turn ** np.arange(modulus.size)
    return complex(plateau + (1 - turn) * np.sum(fading * (modulus - plateau) * wave))


def judge_superposition(study: Study) -> Iterator[Finding]:
    """A cool gel without contact is not chaotic, so a run at rest can be taken off exactly."""
    shears = {"still": "0", "nudge": "1e-5", "sine": "1e-5 * sin(2 * pi * 100 * t)"}
    settings = {"contact.formulation": "none", "fluid.kT": 4e-6, "solver.tolerance": 1e-9}
    settings |= {"crosslinkers.0.prelink": 0.004, "output.every": 1, "ensemble.realizations": 2}
    runs = [
        study.run("oscillation", name, {**settings, "box.shear": shear})
        for name, shear in shears.items()
    ]
    shares = []
    for still, *sheared in zip(*(semiflex.realizations(run.folder) for run in runs), strict=True):
        jump, sine = (response(one, still) for one in sheared)
        expected = superpose(jump, 100)
        shares.append(np.divide(complex_modulus(sine), [expected.real, expected.imag]))
    for name, samples in zip(("G'", "G''"), np.transpose(shares), strict=True):
        yield within_limit(f"{name} over that from a jump's G(t)", samples, 1, 0.1, quick=False)


def oscillate(study: Study) -> Iterator[Finding]:
    """Whatever only relaxes has a loss, and a storage that rises with the frequency."""
    tables, least = [], 0.0
    for frequency, steps in STEPS.items():
        shear = f"{AMPLITUDE} * sin(2 * pi * {frequency} * t)"
        settings = {"box.shear": shear, "time.steps": steps, **GELS}
        table = semiflex.moduli(study.run("oscillation", f"{frequency}", settings).folder)
        tables.append(table)
        passed = table["storage_low"].item() > least and table["loss_low"].item() > 0
        least = table["storage"].item()
        figures = _show(table, "storage", 0), _show(table, "loss", 0)
        yield Finding(f"G' and G'' at {frequency} Hz", *figures, passed)
    sweep = xr.concat(tables, "angular_frequency")
    plot_moduli(sweep).savefig(study.folder / "gel-oscillation.png", dpi=100)
    yield from judge_superposition(study)


def converge(study: Study) -> Iterator[Finding]:
    """The moduli at 100 Hz on each mesh and at each step, beside the mean of the others."""
    linker = {"between": ["actin", "actin"], "length": 0.08, "stiffness": 50, "site_spacing": 0.1}
    linker |= {"on_rate": 0, "off_rate": 0, "prelink": 0.008}
    samples = {}
    for case in cases(study, (12, 24), 1e-4):
        config = {
            "box": {"size": [2] * 3, "shear": f"{AMPLITUDE} * sin(2 * pi * 100 * t)"},
            "filaments": [case.actin(random={"count": 103, "length": 3, "shape": "thermal"})],
            "crosslinkers": [linker],
            "contact": {},
        }
        run = case.run("converging", config, steps=200, every=5, realizations=8)
        samples[str(case)] = run.each(complex_modulus)
    for label, own in samples.items():
        others = np.concatenate([one for other, one in samples.items() if other != label])
        for part, name in enumerate(("G'", "G''")):
            ours, theirs = Estimate.of(own[:, part]), Estimate.of(others[:, part])
            error = math.hypot(ours.standard_error, theirs.standard_error)
            yield Finding(
                f"{label}, {name} in Pa",
                f"{ours.mean:.2f} +- {ours.standard_error:.2f}",
                f"the others {theirs.mean:.2f} +- {theirs.standard_error:.2f}",
                bool(abs(ours.mean - theirs.mean) <= 2.5 * error),
            )


def bundle(study: Study) -> Iterator[Finding]:
    run = study.run("bundling", "zipped")
    with open_film(run.folder) as film:
        write_picture(film, study.folder / "bundling.png", width=600)
    frames = run.frames()
    pairs = semiflex.links(frames.isel(frame=-1))["filament"].values
    each = len(pairs) / len(np.unique(pairs, axis=0))
    yield Finding(
        "links", str(len(pairs)), f"{each:.1f} for each linked pair of filaments", each > 2
    )


def shear_solution(study: Study) -> Iterator[Finding]:
    settings = {
        "box": {"size": [2.744] * 3, "shear": "100 * t"},
        "filaments.0.random.count": 200,
        "time.steps": 300,
        "output.every": 1,
    }
    run = study.run("actin-solution", "sheared", settings)
    yield uncrossed("crossings up to a strain of 3", run)
