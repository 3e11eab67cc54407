"""Shear moduli, from the strain and the stress of a periodic box."""

from itertools import pairwise

import numpy as np
import xarray as xr

from semiflex.curves import Floats
from semiflex.observables import cautions
from semiflex.observables.fits import Design, level_margin, polynomials, rise, scatter
from semiflex.observables.oscillation import oscillation
from semiflex.observables.sampling import CONFIDENCE, SHARED_START
from semiflex.observables.stress_record import NEGLIGIBLE_BIAS, Record, is_lost
from semiflex.results import Source, biased_stress_notes, first_member, settings, units

_STRETCHES = 12  # of a ramp
_SMOOTH_DEGREE = 6  # of the curve from which a ramp's noise is measured
_SMALL_STRAIN = 0.1  # up to which no network yields
_DEVIATIONS = 2.6  # within which the noise keeps 99 values in 100


def moduli(result: Source, *, skip: float | None = None) -> xr.Dataset:
    """The moduli that the run's strain gives. The attribute `protocol` says which it is.

    - "oscillation", a sine: `storage` and `loss` [angular_frequency].
    - "step", one jump: `relaxation` [time].
    - "ramp", any other that never turns back: `differential` and `stress` [strain].

    Each comes with `_standard_error`, `_low` and `_high`, from the spread between realizations.
    Frames up to the time `skip` are left out. By default that is an oscillation's first period, if
    it has two. The attribute `notes` has a line for each thing that a reader should know, such as a
    stress that still drifts, or a signal below its noise.
    """
    record = Record.of(result)
    change = np.diff(record.strain)
    if np.count_nonzero(change) == 1:
        table, notes = _relaxation(record, skip or 0)
    elif np.all(change >= 0) or np.all(change <= 0):
        table, notes = _stiffening(record, skip or 0)
    else:
        table, notes = oscillation(record, skip)
    notes = biased_stress_notes(record.is_biased) + notes
    with first_member(result) as first:
        time = units(first, "time")
        if settings(first).get("ensemble.geometry") == "shared":
            notes.append(SHARED_START)
    if len(record.stress) == 1:
        notes.append("Errors need two realizations or more.")
    (axis,) = table.dims
    table[axis].attrs["units"] = {"time": time, "strain": "1"}.get(str(axis), f"1/{time}")
    facts = {
        "realizations": len(record.stress),
        "confidence": CONFIDENCE,
        "notes": "\n".join(notes),
    }
    return table.assign_attrs(facts)


def _relaxation(record: Record, skip: float) -> tuple[xr.Dataset, list[str]]:
    after = (np.arange(record.step.size) > record.onset) & record.after(skip)
    if not after.any():
        raise ValueError(f"no frame follows the time {skip:g}")
    stress, notes = record.stress[:, after], []
    if (rest := record.stress[:, record.at_rest(skip)]).any():
        stress = stress - rest.mean(axis=1, keepdims=True)
        notes.append("The mean stress before the step is taken off.")
    time = (record.middle[after] - record.step[record.onset]) * record.time_step
    jump = record.strain[-1] - record.strain[0]
    table = record.table("time", relaxation=stress / jump).assign_coords(time=time)

    curve = table["relaxation"].values
    largest = float(np.abs(curve).max())
    notes += record.notes_on_rest(skip, _typical(curve * jump)) or _notes_on_tail(time, curve)
    lost = is_lost(table, "relaxation", _DEVIATIONS * scatter(curve), largest)
    notes += cautions.of_noise("relaxation modulus", lost)
    return table.assign_attrs(protocol="step", strain=jump), notes


def _notes_on_tail(time: Floats, modulus: Floats) -> list[str]:
    """A relaxation neither climbs nor turns negative, so one that does holds a drift."""
    late = slice(time.size // 2, None)
    climb = rise(time[late], modulus[late], is_noisy=True) * time[-1]
    margin = level_margin(time[late], modulus[late])
    negligible = NEGLIGIBLE_BIAS * _typical(modulus)
    if climb > negligible or modulus[late].mean() + margin < -negligible:
        return [cautions.of_stress_drift("G(t) climbs or is negative, so rest before the step")]
    return []


def _stiffening(record: Record, skip: float) -> tuple[xr.Dataset, list[str]]:
    """The slope of a straight line through each stretch of the curve."""
    moving = np.append(False, np.diff(record.strain) != 0) & record.after(skip)
    strain = np.interp(record.middle, record.step, record.strain)[moving]
    if strain.size < 2:
        raise ValueError(f"a ramp needs two frames after the time {skip:g}; found {strain.size}")
    edges = np.linspace(0, strain.size, min(_STRETCHES, max(strain.size // 3, 1)) + 1).astype(int)
    stress, centres = record.stress[:, moving], []
    columns: dict[str, list[Floats]] = {"differential": [], "stress": []}
    gains: dict[str, list[float]] = {"differential": [], "stress": []}  # of a frame's noise
    for stretch in (slice(*ends) for ends in pairwise(edges)):
        centres.append(strain[stretch].mean())
        offset = strain[stretch] - centres[-1]
        weights = offset / (offset @ offset), np.full(offset.size, 1 / offset.size)
        for name, weight in zip(columns, weights, strict=True):
            columns[name].append(stress[:, stretch] @ weight)
            gains[name].append(float(np.linalg.norm(weight)))
    table = record.table("strain", **{name: np.array(one).T for name, one in columns.items()})
    table = table.assign_coords(strain=centres).assign_attrs(protocol="ramp")

    pooled = record.pooled[moving]
    design = Design.of(polynomials(strain, min(_SMOOTH_DEGREE, strain.size // 3)), len(centres))
    notes = record.notes_on_rest(skip, _typical(pooled - pooled[0]) or _typical(pooled))
    margins = {name: design.margin(pooled) * np.array(gains[name]) for name in gains}
    notes = notes or _notes_on_start(table, margins)
    for name, label in (("stress", "stress"), ("differential", "differential modulus")):
        largest = float(np.abs(table[name].values).max())
        notes += cautions.of_noise(label, is_lost(table, name, margins[name], largest))
    return table, notes


def _notes_on_start(ramp: xr.Dataset, margins: dict[str, Floats]) -> list[str]:
    """At a small strain the stress follows the strain, so one that opposes it holds a drift."""
    strain = ramp["strain"].values[0]
    for name, sign in (("differential", 1), ("stress", np.sign(strain))):
        values = sign * ramp[name].values
        is_opposed = values[0] + 2 * margins[name][0] < -NEGLIGIBLE_BIAS * _typical(values)
        if is_opposed and abs(strain) < _SMALL_STRAIN:
            return [cautions.of_stress_drift("it opposes the strain, so rest before the ramp")]
    return []


def _typical(values: Floats) -> float:
    return float(np.abs(values).mean())
