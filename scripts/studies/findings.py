"""Our figures beside those they should match. Every comparison fails on NaN."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from semiflex import Estimate


@dataclass(frozen=True)
class Finding:
    """One line of the report. Without a verdict it only informs."""

    name: str
    ours: str
    beside: str = ""
    passed: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "ok", False: "FAILED", None: ""}[self.passed]
        return f"  {verdict:8}{self.name:46} {self.ours:22} {self.beside}".rstrip()


def within_share(name: str, ours: float, reference: float, share: float, digits: int) -> Finding:
    deviation = ours / reference - 1
    beside = f"reference {reference:.{digits}g}, off by {deviation:+.1e} of it (limit {share:g})"
    return Finding(name, f"{ours:.{digits}g}", beside, bool(abs(deviation) <= share))


def within_distance(name: str, ours: float, reference: float, distance: float) -> Finding:
    deviation = ours - reference
    beside = f"reference {reference:.11g}, off by {deviation:+.1e} (limit {distance:g})"
    return Finding(name, f"{ours:.11g}", beside, bool(abs(deviation) <= distance))


def within_errors(
    name: str, ours: float, error: float, theory: float, allowance: float | None
) -> Finding:
    """Within four standard errors and a known bias. Without an allowance for it, no verdict."""
    passed = None if allowance is None else bool(abs(ours - theory) <= 4 * error + allowance)
    return Finding(name, f"{ours:.3f} +- {error:.3f}", f"theory {theory:.4g}", passed)


def within_limit(
    name: str, samples: ArrayLike, theory: float, limit: float, quick: bool
) -> Finding:
    """The mean of independent samples. A quick run may add four of its standard errors."""
    ours = Estimate.of(np.asarray(samples, float))
    allowed = limit + (4 * ours.standard_error if quick else 0)
    figure = f"{ours.mean:.3f} +- {ours.standard_error:.3f}"
    beside = f"theory {theory:.4g}, limit {allowed:.2g}"
    return Finding(name, figure, beside, bool(abs(ours.mean - theory) <= allowed))


def components(name: str, ours: ArrayLike, reference: ArrayLike) -> list[tuple[str, float, float]]:
    """Pair up two vectors, as far as the reference goes."""
    return [
        (f"{name}, {axis}", float(np.asarray(ours)[index]), float(expected))
        for index, (axis, expected) in enumerate(zip("xyz", np.asarray(reference), strict=False))
    ]
