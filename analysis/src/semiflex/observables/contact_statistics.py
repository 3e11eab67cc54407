"""How many contacts there are, and at what angles."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from semiflex.contact_points import KINDS, contacts
from semiflex.curves import Floats, Integers
from semiflex.observables.sampling import (
    Samples,
    bin_edges,
    bins_coordinates,
    blocks_of_time,
    ratio,
    sample,
)
from semiflex.observables.selection import frames_after
from semiflex.results import ResultError, Source, first_member, source

_COUNTED = KINDS[KINDS != "rebound"]  # in every frame


def contact_counts(result: Source, *, skip: float = 0.0) -> xr.Dataset:
    """`count` [kind]: the mean of the variables `line_contacts` and so on over the frames.

    A line contact counts once for each Gauss point. Rebounds are only in the list of `contacts`.
    `skip` and the intervals are those of `msd`.
    """

    def counts(frames: xr.Dataset) -> Floats:
        return np.stack([frames[f"{kind}_contacts"].values for kind in _COUNTED], axis=1)

    samples = _sample(result, skip, counts)
    count = samples.interval().variables("count", ("kind",), "1")
    return xr.Dataset(count, {"kind": _COUNTED}, samples.attributes())


def contact_angles(result: Source, *, bins: int | ArrayLike = 18, skip: float = 0.0) -> xr.Dataset:
    """The probability `density` [angle] of the contacts' angles, and the `mean_angle`, in degrees.

    A contact is a stretch along which two filaments touch or rebound, however many Gauss points it
    has, and `contacts_per_frame` counts those. Ends are left out. The run needs `output.contacts`.
    `bins` gives their edges, or their number from 0 to 90. `skip` and the intervals are `msd`'s.
    """
    edges = bin_edges(bins, lambda: 90)

    def counts(frames: xr.Dataset) -> Floats:
        """[frame, n]: the contacts, the sum of their angles, and then each bin's density."""
        step, angle = _stretches(_points(frames), frames["radius"].values)
        known = np.isin(step, frames["step"].values)
        frame, angle = np.searchsorted(frames["step"].values, step[known]), angle[known]
        count = frames.sizes["frame"]
        density = np.histogram2d(frame, angle, [np.arange(count + 1), edges])[0] / np.diff(edges)
        totals = [np.bincount(frame, weights, count) for weights in (None, angle)]
        return np.column_stack([*totals, density])

    samples = _sample(result, skip, counts)
    density = samples.interval_of(lambda means: ratio(means[..., 2:], means[..., :1]))
    angle = samples.interval_of(lambda means: ratio(means[..., 1], means[..., 0]))
    return xr.Dataset(
        density.variables("density", ("angle",), "1/degree")
        | angle.variables("mean_angle", (), "degree")
        | samples.interval(lambda means: means[..., 0]).variables("contacts_per_frame", (), "1"),
        bins_coordinates("angle", edges, "degree"),
        samples.attributes(),
    )


def _sample(result: Source, skip: float, by_frame: Callable[[xr.Dataset], Floats]) -> Samples:
    """The mean over time of `by_frame` [frame, n], without the start, which has no contact."""

    def window(realization: xr.Dataset) -> xr.Dataset:
        frames = frames_after(realization, skip)
        return frames.isel(frame=slice(np.count_nonzero(frames["step"].values == 0), None))

    def of_realization(realization: xr.Dataset) -> Floats | None:
        frames = window(realization)
        return by_frame(frames).mean(axis=0) if frames.sizes["frame"] else None

    def of_blocks(realization: xr.Dataset) -> Iterator[Floats]:
        values = xr.Dataset({"values": (("frame", "n"), by_frame(window(realization)))})
        return (block["values"].values[1:].mean(axis=0) for block in blocks_of_time(values))

    if samples := sample(result, of_realization, of_blocks):
        return samples
    with first_member(result) as first:
        raise ResultError(f"{source(first)}: no realization has a frame after the time {skip:g}")


def _points(frames: xr.Dataset) -> xr.Dataset:
    if "source" not in frames.encoding:
        raise ResultError("the dataset does not say where its files are; give the folder instead")
    points = contacts(Path(source(frames)), int(frames.attrs["realization"]))
    lengths = frames["arc_length"].values[np.cumsum(frames["node_count"].values) - 1]
    is_along = points["kind"].values == "rebound"
    for side in ("slave", "master"):
        share = points[f"{side}_arc_length"].values / lengths[points[side].values]
        is_along &= np.abs(share - 0.5) < 0.5 - 1e-12
    return points.isel(contact=is_along | np.isin(points["kind"].values, ["line", "point"]))


def _stretches(points: xr.Dataset, radius: Floats) -> tuple[Integers, Floats]:
    """The step of each contact, and the mean of its points' angles, weighted by their forces."""
    points = points.sortby(["step", "slave", "master", "slave_arc_length"])
    pair = np.array([points[name].values for name in ("step", "slave", "master")])
    force, place = points["force"].values, points["slave_arc_length"].values
    reach = points["weight"].values + radius[pair[1]]
    begins = np.count_nonzero(np.diff(pair, prepend=-1), axis=0) > 0
    begins[1:] |= np.diff(place) > reach[1:] + reach[:-1]
    stretch = np.cumsum(begins) - 1
    angle = ratio(np.bincount(stretch, force * points["angle"].values), np.bincount(stretch, force))
    return pair[0, begins], angle.clip(0, 90)
