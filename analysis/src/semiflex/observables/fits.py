"""Least squares on a series in time, with its noise taken from the series itself.

The noise of a stress is not white, so the scatter round a fit says little of the fit's error. It is
measured instead by probes: waves near the frequency that matters, which the fit does not hold.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.linalg import solve_triangular
from scipy.special import stdtrit

from semiflex.curves import Floats, Integers

_PROBES = 12
_LEAST_NEW = 0.2  # of a probe's amplitude, that must lie outside the basis and the probes before

# How often noise alone may pass for a signal, and for one term of a drift.
_SIGNAL_CHANCE, _DRIFT_CHANCE = 0.01, 0.002
_MOST_REDNESS = 3


@dataclass(frozen=True)
class Design:
    """A basis [frame, term], whose terms are made orthonormal in their order."""

    terms: Floats  # [frame, term]
    to_weights: Floats  # [weight, term]: what each orthonormal term adds to the basis's weights
    probes: Floats  # [frame, probe], orthonormal too; none if the frames are too few

    @classmethod
    def of(cls, basis: Floats, cycles: float = 0) -> Self:
        """The probes make about so many `cycles` in the whole series."""
        frames, size = basis.shape
        order = np.argsort(np.abs(np.arange(frames) - 2 * cycles), kind="stable")
        phase = np.pi * (np.arange(frames) + 0.5) / frames
        waves = np.cos(np.outer(phase, order[: size + 2 * _PROBES]))
        terms, triangle = np.linalg.qr(basis)
        probes = terms[:, :0]
        for wave in (waves - terms @ (terms.T @ waves)).T:
            new = wave - probes @ (probes.T @ wave)
            if new @ new > _LEAST_NEW**2 * frames / 2 and probes.shape[1] < _PROBES:
                probes = np.column_stack([probes, new / np.linalg.norm(new)])
        return cls(terms, solve_triangular(triangle, np.eye(size)), probes)

    def margin(self, values: Floats) -> float:
        """What noise alone rarely gives the weight of an orthonormal term. NaN without probes."""
        return self._quantile(_SIGNAL_CHANCE) * self._noise(values)

    def drift_margin(self, values: Floats) -> float:
        """Likewise, for terms slower than the probes.

        Noise that is stronger in the probes than from frame to frame is stronger still in those.
        """
        noise, fast = self._noise(values), scatter(values - self.terms @ (values @ self.terms))
        redness = np.clip(noise / fast, 1, _MOST_REDNESS) if fast > 0 else 1
        return float(self._quantile(_DRIFT_CHANCE) * redness * noise)

    def _noise(self, values: Floats) -> float:
        found = values @ self.probes
        return float(np.sqrt(found @ found / found.size)) if found.size else np.nan

    def _quantile(self, chance: float) -> float:
        return float(stdtrit(max(self.probes.shape[1], 1), 1 - chance / 2))


def polynomials(time: Floats | Integers, degree: int) -> Floats:
    """[frame, degree + 1]: Legendre's, from -1 at the first time to 1 at the last."""
    return legvander(2 * (time - time[0]) / (time[-1] - time[0] or 1) - 1, degree)


def rise(time: Floats, values: Floats, *, is_noisy: bool) -> float:
    """The slope of a straight line through the values, or 0 if their noise could give it."""
    if time.size < 2:
        return 0
    design = Design.of(polynomials(time, min(3, max(1, time.size // 4))))
    weight = values @ design.terms[:, 1]
    if is_noisy and not abs(weight) > design.drift_margin(values):
        return 0
    return float(2 * design.to_weights[1, 1] * weight / (time[-1] - time[0]))


def level_margin(time: Floats, values: Floats) -> float:
    """What noise alone rarely adds to the mean of the values."""
    design = Design.of(polynomials(time, min(2, time.size // 4)))
    return design.drift_margin(values) / float(np.sqrt(time.size))


def scatter(values: Floats) -> float:
    """The deviation of one value from a smooth curve, which a few sharp bends do not change."""
    if values.size < 5:
        return np.nan
    quartile, gain = 0.6745, np.sqrt(20)  # of a normal distribution; of a third difference
    return float(np.median(np.abs(np.diff(values, 3))) / (quartile * gain))
