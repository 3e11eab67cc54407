"""The mean-square displacement, its local exponent, and the diffusion coefficient."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import xarray as xr

from semiflex.curves import Floats, Integers
from semiflex.observables.cautions import of_drift, of_motion
from semiflex.observables.drift import Drift, large_share, network_centre
from semiflex.observables.lags import Spacing, sample_by_lag, square_displacements
from semiflex.observables.sampling import Interval, Samples, log, mean, ratio
from semiflex.observables.selection import Groups, check_point
from semiflex.results import Source, first_member, units

COMPONENTS = ("total", "along", "across")
DIMENSIONS = np.array([3, 1, 2])

# Motion is diffusive if its exponent is this near to 1, and the exponent's interval this near.
_EXPONENT_TOLERANCE, _INTERVAL_TOLERANCE = 0.2, 0.05


def msd(
    result: Source,
    point: str = "midpoint",
    *,
    groups: str | Sequence[str] | None = None,
    pool: bool = False,
    skip: float = 0.0,
    fit: tuple[float, float] | None = None,
    remove_drift: bool = False,
) -> xr.Dataset:
    """The mean-square displacement over all time origins, by group, component and lag.

    `result` is a folder, a realization's file, or a dataset from `open` or `run`. `point` is
    "midpoint", "ends", "nodes" or "centre" (of mass). `groups` chooses groups by name, and `pool`
    makes one of them. Frames before the time `skip` are left out. `fit` holds the two lags
    between which the diffusion coefficient is taken; by default the longer is a tenth of the run.
    `remove_drift` takes off the motion of the whole network's centre, whichever groups are chosen.
    That lowers the MSD of the centres of N like, free filaments by the share 1/N.

    The variables `msd` and `exponent` are [group, component, lag], and `diffusion` and
    `fit_exponent` are [group, component]. Each comes with `_standard_error`, and with the bounds
    `_low` and `_high` of its 95% interval. `diffusion` is NaN where the motion is not diffusive.
    The attribute `notes` has a line for each thing that a reader of the figures should know.
    `drift_share` is the largest share of a curve that is drift, if that is large, and else 0.
    """
    check_point(point)
    with first_member(result) as first:
        chosen = Groups.of(first, groups, pool)
        measure = partial(_measure, point=point, groups=chosen, remove_drift=remove_drift)
        samples, spacing = sample_by_lag(result, measure, skip)
        means = mean(samples.values)
        share = large_share(means[:, -1], means[:, 0], first, chosen)
        samples = samples.mapped(lambda values: values[..., :-1, :]).noting(
            of_motion(first, point, skip, spacing.steps) + of_drift(share, remove_drift)
        )
        lags = samples.values.shape[-1]
        coordinates = spacing.coordinates(lags, first)
        area, time = f"{units(first, 'position')}^2", units(first, "time")

    window = _default_window(samples) if fit is None else _window(fit, spacing, lags)
    curve, rows = samples.interval(), ("group", "component")
    slope, exponent = _diffusion(samples, window, spacing)
    table = xr.Dataset(
        curve.variables("msd", (*rows, "lag"), area)
        | _exponent(samples, *_neighbours(lags)).variables("exponent", (*rows, "lag"), "1")
        | slope.variables("diffusion", rows, f"{area}/{time}")
        | exponent.variables("fit_exponent", rows, "1")
        | {"samples": xr.Variable("lag", curve.freedom.max(axis=(0, 1)).astype(np.intp) + 1)},
        coords={"group": chosen.names, "component": list(COMPONENTS), **coordinates},
        attrs=samples.attributes() | {"point": point, "fit": [n * spacing.time for n in window]},
    ).assign_attrs(drift="removed" if remove_drift else "kept", drift_share=share)
    return table.assign(msd_low=table["msd_low"].clip(min=0, keep_attrs=True))


def _measure(frames: xr.Dataset, point: str, groups: Groups, remove_drift: bool) -> Floats:
    """[group, component + 1, lag]. After the components comes the drift that the total holds."""
    if remove_drift:
        centre = network_centre(frames)[:, None]
        sums = groups.mean_by_lag(frames, point, lambda r, u: square_displacements(r - centre, u))
        held = np.zeros_like(sums[:, 0])
    else:
        drift = Drift(frames, groups)
        sums = groups.mean_by_lag(frames, point, square_displacements, drift.add)
        held = drift.by_lag()
    total, along = np.moveaxis(sums, 1, 0)
    return np.stack([total, along, total - along, held], axis=1)


def _default_window(samples: Samples) -> tuple[int, int]:
    """In frames. It does not depend on the motion, or choosing it would spoil the interval.

    Blocks overstate the error at lags near their own length, so their window is shorter.
    """
    lags = samples.values.shape[-1]
    longer = min(lags, max(2, lags // (20 if samples.errors_from == "blocks" else 10)))
    return max(1, longer // 4), longer


def _window(fit: tuple[float, float], spacing: Spacing, lags: int) -> tuple[int, int]:
    shorter, longer = np.rint(np.divide(fit, spacing.time))
    if not 1 <= shorter < longer <= lags:
        raise ValueError(
            f"the fit is from {fit[0]:g} to {fit[1]:g}; expected two rising lags, a frame or more "
            f"apart, from {spacing.time:g} to {lags * spacing.time:g}"
        )
    return int(shorter), int(longer)


def _neighbours(lags: int) -> tuple[Integers, Integers]:
    """For each lag, two that are about a factor of 2 apart and lie around it."""
    lag = np.arange(1, lags + 1)
    shorter, longer = np.floor(lag / math.sqrt(2)), np.ceil(lag * math.sqrt(2))
    return shorter.clip(1, lags).astype(np.intp), longer.clip(1, lags).astype(np.intp)


def _exponent(samples: Samples, shorter: Integers, longer: Integers) -> Interval:
    """The slope of log MSD over log lag. Its error is propagated sample by sample."""

    def pair(curves: Floats) -> tuple[Floats, Floats]:
        late = curves[..., longer - 1]
        return np.where(np.isnan(late), np.nan, curves[..., shorter - 1]), late

    span = np.log(longer / shorter)
    early, late = pair(samples.values)
    value = ratio(log(ratio(mean(late), mean(early))), span)
    early, late = pair(samples.spread)
    return Interval.around(value, ratio(ratio(late, mean(late)) - ratio(early, mean(early)), span))


def _diffusion(
    samples: Samples, window: tuple[int, int], spacing: Spacing
) -> tuple[Interval, Interval]:
    """The diffusion coefficient, from each sample's own slope, and the exponent that permits it."""
    shorter, longer = window
    exponent = _exponent(samples, np.array(shorter), np.array(longer))
    miss = np.abs(exponent.value - 1)
    diffusive = (miss <= _EXPONENT_TOLERANCE) & (
        miss <= _INTERVAL_TOLERANCE + np.nan_to_num(exponent.half_width)
    )

    def coefficient(curves: Floats) -> Floats:
        rise = curves[..., longer - 1] - curves[..., shorter - 1]
        slope = ratio(rise, (longer - shorter) * spacing.time)
        return np.where(diffusive, slope / (2 * DIMENSIONS), np.nan)

    return samples.interval(coefficient), exponent
