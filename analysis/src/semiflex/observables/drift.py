"""The motion of the whole network: of its centre, with all groups weighted by rest length."""

import numpy as np
import xarray as xr

from semiflex.curves import Booleans, Floats, Mesh
from semiflex.observables.lags import square_displacements
from semiflex.observables.sampling import ratio
from semiflex.observables.selection import Groups, Part, parts

_LARGE_SHARE = 0.2
# A free filament moves the centre too, by its share of all length. Drift has odds this much higher.
_BEYOND_CHANCE = 4


def network_centre(frames: xr.Dataset) -> Floats:
    """[xyz, frame]"""
    return _share_of_centre(frames, np.ones(frames.sizes["filament"], bool))


class Drift:
    """How much of each row's MSD goes when the centre's motion is taken off.

    That is the same for the mean of the row's points as for the points themselves. So it takes two
    transforms a row, and no second pass through the frames.
    """

    def __init__(self, frames: xr.Dataset, groups: Groups) -> None:
        self._length = Mesh.of(frames).length.sum()
        self._centre = _share_of_centre(frames, groups.rows(frames) < 0)
        self._places = np.zeros((len(groups.names), *self._centre.shape))
        self._points = np.zeros((len(groups.names), 1, 1))

    def add(self, part: Part, place: Floats) -> None:
        self._centre += part.first_moment() / self._length
        self._places[part.row] += place.sum(axis=1)
        self._points[part.row] += place.shape[1]

    def by_lag(self) -> Floats:
        """[row, lag], once all parts of the rows have been added."""
        means = ratio(self._places, self._points)
        return np.array([_msd(mean) - _msd(mean - self._centre) for mean in means])


def large_share(drift: Floats, total: Floats, realization: xr.Dataset, groups: Groups) -> float:
    """The largest share of a curve `total` [row, lag] that is `drift`; 0 unless that is large.

    Lags beyond half the run have too few time origins to tell drift from chance.
    """
    length, rows = Mesh.of(realization).filament_length, groups.rows(realization)
    if length.size == 1:
        return 0
    weight = ratio((rows == np.arange(len(total))[:, None]) @ length, length.sum())
    weight = ratio(weight, np.bincount(rows[rows >= 0], minlength=len(total)))[:, None]
    by_chance = _BEYOND_CHANCE * weight / (1 + (_BEYOND_CHANCE - 1) * weight)
    share = ratio(drift, total)[:, : (total.shape[1] + 1) // 2]
    return float(share.max(initial=0, where=share > np.maximum(_LARGE_SHARE, by_chance)))


def _share_of_centre(frames: xr.Dataset, chosen: Booleans) -> Floats:
    """[xyz, frame]: what the `chosen` [filament] add to it."""
    moment = np.zeros((3, frames.sizes["frame"]))
    for part in parts(frames, np.where(chosen, 0, -1)):
        moment += part.first_moment()
    share: Floats = moment / Mesh.of(frames).length.sum()
    return share


def _msd(place: Floats) -> Floats:
    """[lag], of one point [xyz, frame]."""
    whole: Floats = square_displacements(place[:, None], np.zeros_like(place[:, None]))[0]
    return whole
