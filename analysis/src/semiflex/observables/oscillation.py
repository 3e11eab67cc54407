"""The storage and loss moduli under a sine of strain, beside a stress that may still drift."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
import xarray as xr
from scipy.optimize import minimize_scalar

from semiflex.curves import Booleans, Floats, Integers
from semiflex.observables import cautions
from semiflex.observables.fits import Design, polynomials
from semiflex.observables.stress_record import NEGLIGIBLE_BIAS, Record, is_lost

_LEAST_FRAMES = 4  # in a period
_MISFIT = 1e-3  # of the amplitude, beyond which a strain is no sine
_HARMONICS = 7
_HIGHEST_DEGREE = 6  # of the drift; and under three a period, or it would mimic the sine


@dataclass(frozen=True)
class _Response:
    """A fit over whole periods: of the sine, a constant, harmonics, and last the drift's terms.

    The harmonics keep a response that is not linear from passing for drift or noise.
    """

    used: Booleans  # [frame]
    design: Design
    degree: int  # the highest of the drift

    @classmethod
    def of(cls, used: Booleans, wave: np.ndarray, time: Floats, periods: int) -> Self:
        wave, time = wave[used], time[used]
        highest = min(_HARMONICS, (time.size // periods - 1) // 2)
        # In one period, only the even harmonics, which shear all but lacks, show drift and noise.
        orders = range(2, highest + 1) if periods > 1 else range(3, highest + 1, 2)
        harmonics = [part(wave**order) for order in orders for part in (np.real, np.imag)]
        periodic = np.column_stack([wave.real, -wave.imag, np.ones(time.size), *harmonics])
        degree = min(3 * periods - 1, _HIGHEST_DEGREE, (time.size - periodic.shape[1]) // 2)
        basis = np.column_stack([periodic, polynomials(time, degree)[:, 1:]])
        return cls(used, Design.of(basis, cycles=periods), degree)

    def amplitudes(self, stress: Floats) -> np.ndarray:
        """[degree + 1]: the sine's, beside a drift of each degree from 0 on."""
        weights = self.design.to_weights[:2] * (stress[self.used] @ self.design.terms)
        sums: np.ndarray = np.cumsum(weights[0] + 1j * weights[1])
        return sums[-1 - self.degree :]

    def drift_degree(self, stress: Floats) -> int:
        """The highest that stands out of the noise."""
        terms = self.design.terms[:, self.design.terms.shape[1] - self.degree :]
        margin = self.design.drift_margin(stress[self.used])
        return int(np.flatnonzero(np.append(True, np.abs(stress[self.used] @ terms) > margin))[-1])

    def amplitude(self, stress: Floats) -> complex:
        """Beside the drift that stands out."""
        return complex(self.amplitudes(stress)[self.drift_degree(stress)])

    def margin(self, stress: Floats, degree: int) -> float:
        """What noise alone rarely gives either part of the amplitude."""
        fitted = self.design.to_weights[:2, : self.design.terms.shape[1] - self.degree + degree]
        gain = float(np.linalg.norm(fitted, axis=1).max())
        return gain * self.design.margin(stress[self.used])

    def drift_may_bias(self, stress: Floats, late: Self, *, must_repeat: bool) -> bool:
        """The fit's last degrees show what a drift could still add beyond the one taken off.

        A relaxation that is too quick for the fit looks like noise, but the `late` periods lack it.
        """
        each, degree = self.amplitudes(stress), self.drift_degree(stress)
        negligible, margin = NEGLIGIBLE_BIAS * abs(each[degree]), self.margin(stress, 0)
        change = abs(late.amplitude(stress) - each[degree])
        if change > negligible + 2 * late.margin(stress, late.drift_degree(stress)):
            return True
        if must_repeat and margin > negligible:
            return True
        matters = abs(each[degree] - each[0]) > margin / 2
        return bool(matters and np.abs(each[-3:] - each[degree]).max() > negligible)


def oscillation(record: Record, skip: float | None) -> tuple[xr.Dataset, list[str]]:
    """The sine is averaged just as the stress was."""
    later = slice(record.onset + 1, None)
    step, steps_averaged = record.step[later], np.diff(record.step)[record.onset :]
    frequency, strain = _frequency(step, record.strain[later])
    period, start = 2 * np.pi / frequency, record.step[record.onset]
    if period < _LEAST_FRAMES * steps_averaged.max() * (1 - 1e-6):
        raise ValueError(f"a period needs {_LEAST_FRAMES} frames or more; lower output.every")
    if skip is None:
        start += period if step[-1] - start > 1.999 * period else 0
    else:
        start = max(start, skip / record.time_step)
    half_turn, time = frequency / 2, record.middle[later]
    blur = np.sin(half_turn * steps_averaged) / (steps_averaged * np.sin(half_turn))
    wave = blur * np.exp(1j * frequency * time)

    def periods_of(stress: Floats) -> int:
        return int(np.floor((step[np.isfinite(stress)].max() - start) / period + 1e-3))

    @cache
    def response(periods: int, first: int = 0) -> _Response:
        used = (step > start + first * period + 0.5) & (step < start + periods * period + 0.5)
        return _Response.of(used, wave, time, periods - first)

    pooled = record.pooled[later]
    if (periods := periods_of(pooled)) < 1:
        raise ValueError(f"no whole period of {period * record.time_step:g} has been run")
    degree = response(periods).drift_degree(pooled)

    def modulus(stress: Floats) -> complex:
        """A drift that the noise hides in one realization may still show in their mean."""
        if periods_of(stress) < 1:
            return complex(np.nan, np.nan)
        own = response(periods_of(stress))
        fitted = min(max(degree, own.drift_degree(stress)), own.degree)
        return complex(own.amplitudes(stress)[fitted] / strain)

    each = np.array([[modulus(stress)] for stress in record.stress[:, later]])
    table = record.table("angular_frequency", storage=each.real, loss=each.imag)
    table = table.assign_coords(angular_frequency=[frequency / record.time_step])
    notes = _notes_on_noise(table, response(periods).margin(pooled, degree) / abs(strain))
    # Without noise, whatever does not repeat from period to period is drift.
    must_repeat, late = periods > 1 and not record.is_thermal, response(periods, periods // 2)
    if response(periods).drift_may_bias(pooled, late, must_repeat=must_repeat):
        notes.insert(0, cautions.of_stress_drift("run more periods, and skip the first ones"))
    return table.assign_attrs(protocol="oscillation", amplitude=abs(strain)), notes


def _notes_on_noise(table: xr.Dataset, margin: float) -> list[str]:
    size = float(np.hypot(table["storage"].item(), table["loss"].item()))
    return [
        note
        for name in ("storage", "loss")
        for note in cautions.of_noise(f"{name} modulus", is_lost(table, name, margin, size))
    ]


def _fit(wave: np.ndarray, values: Floats) -> tuple[complex, float]:
    """The A for which Re(A * wave) and a constant come closest to the values, and the misfit."""
    basis = np.column_stack([wave.real, -wave.imag, np.ones(wave.size)])
    weights = np.linalg.lstsq(basis, values)[0]
    return complex(*weights[:2]), float(np.abs(basis @ weights - values).max())


def _frequency(step: Integers, strain: Floats) -> tuple[float, complex]:
    """In radians a step, and the strain's complex amplitude."""
    change = np.diff(strain)  # which is zero between two frames that straddle a peak evenly
    turns = int(np.count_nonzero(np.diff(np.sign(change[change != 0]))))
    spacing = np.pi / np.ptp(step)

    def misfit(frequency: float) -> float:
        return _fit(np.exp(1j * frequency * step), strain)[1]

    guess = min(spacing * np.linspace(max(turns - 2, 0.25), turns + 2, 65), key=misfit)
    bounds = guess - spacing / 16, guess + spacing / 16
    best = minimize_scalar(
        misfit, bounds=bounds, method="bounded", options={"xatol": 1e-9 * spacing}
    )
    amplitude, error = _fit(np.exp(1j * best.x * step), strain)
    if not error <= _MISFIT * abs(amplitude):
        raise ValueError("the strain is neither a step, a ramp nor one sine")
    return float(best.x), amplitude
