"""The frames, filaments and points that an observable is measured on."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from semiflex.curves import Floats, Integers, Mesh, unit
from semiflex.observables.sampling import ratio
from semiflex.results import ResultError, group_names, source

POINTS = ("midpoint", "ends", "nodes", "centre")

_NODES_IN_PART = 2**19  # summed over its frames; it bounds the memory
_TIME_TOLERANCE = 1e-9  # relative; times are rounded multiples of the step


@dataclass(frozen=True)
class Groups:
    """The rows of a result: groups of filaments, each alone or all pooled."""

    names: list[str]
    row: Integers  # [group of the configuration]; -1 if it is not wanted

    @classmethod
    def of(cls, realization: xr.Dataset, wanted: str | Sequence[str] | None, pool: bool) -> Self:
        known = group_names(realization)
        chosen = [wanted] if isinstance(wanted, str) else wanted
        names = list(dict.fromkeys(chosen or known))
        if unknown := [name for name in names if name not in known]:
            raise ResultError(
                f"{source(realization)}: has no group {unknown[0]!r}; "
                f"its groups are {', '.join(map(repr, known))}"
            )
        row = np.array([names.index(name) if name in names else -1 for name in known])
        return cls([" + ".join(names)], np.minimum(row, 0)) if pool else cls(names, row)

    def rows(self, realization: xr.Dataset) -> Integers:
        """[filament]: the row that it counts in, or -1."""
        if "group" not in realization:
            return np.full(realization.sizes["filament"], self.row[0])
        rows: Integers = self.row[realization["group"].values]
        return rows

    def mean_by_lag(
        self,
        frames: xr.Dataset,
        point: str,
        sums: Callable[[Floats, Floats], Floats],
        watch: Callable[["Part", Floats], None] = lambda part, place: None,
    ) -> Floats:
        """[row, 2, lag], from `sums` [2, lag] over the places and directions of some points.

        `watch` is shown each part with its places, which saves it reading them again.
        """
        total = np.zeros((len(self.names), 2, frames.sizes["frame"] - 1))
        points = np.zeros((len(self.names), 1, 1))
        for part in parts(frames, self.rows(frames)):
            place, direction = part.track(point)
            watch(part, place)
            total[part.row] += sums(place, direction)
            points[part.row] += place.shape[1]
        return ratio(total, points)


@dataclass(frozen=True)
class Part:
    """Some filaments of one row, in all frames."""

    row: int
    mesh: Mesh
    position: Floats  # [xyz, node, frame]
    tangent: Floats

    def track(self, point: str) -> tuple[Floats, Floats]:
        """The place and the filament's unit direction there, both [xyz, point, frame]."""
        first, last = self.mesh.tips()
        if point == "midpoint":
            place, direction = self.at(np.arange(first.size), self.mesh.filament_length / 2)
        elif point == "centre":
            place, direction = self._centre(), self.end_to_end()
        else:
            nodes = np.concatenate([first, last]) if point == "ends" else slice(None)
            place, direction = self.position[:, nodes], self.tangent[:, nodes]
        return place, unit(direction)

    def end_to_end(self) -> Floats:
        first, last = self.mesh.tips()
        vector: Floats = self.position[:, last] - self.position[:, first]
        return vector

    def at(self, filament: Integers, arc_length: Floats) -> tuple[Floats, Floats]:
        """The centreline's points and tangents [xyz, n, frame]."""
        element, fraction = self.mesh.locate(filament, arc_length)
        node, length = self.mesh.node[element], self.mesh.length[element, None]
        u, v = fraction[:, None], 1 - fraction[:, None]
        start, leaving, arriving = self.position[:, node], *self._end_tangents(node)
        chord = self.position[:, node + 1] - start
        place = start + u**2 * (3 - 2 * u) * chord + length * u * v * (v * leaving - u * arriving)
        slope = 6 * u * v * chord / length + v * (1 - 3 * u) * leaving + u * (1 - 3 * v) * arriving
        return place, slope

    def _end_tangents(self, node: Integers) -> tuple[Floats, Floats]:
        return self.tangent[:, node], self.tangent[:, node + 1]

    def first_moment(self) -> Floats:
        """[xyz, frame]: the integral of the place over the rest length of all its filaments."""
        of_position, of_tangent = self._weights()
        moment: Floats = (of_position @ self.position.T + of_tangent @ self.tangent.T).T
        return moment

    def _centre(self) -> Floats:
        """The exact mean of the Hermite curve over the rest length."""
        of_position, of_tangent = self._weights()
        of_node = of_position[:, None] * self.position + of_tangent[:, None] * self.tangent
        total = np.add.reduceat(of_node, self.mesh.tips()[0], axis=1)
        centre: Floats = total / self.mesh.filament_length[:, None]
        return centre

    def _weights(self) -> tuple[Floats, Floats]:
        """[node]: those of the positions and the tangents in the Hermite curve's integral."""
        before, after = np.zeros((2, self.position.shape[1]))
        before[self.mesh.node + 1] = after[self.mesh.node] = self.mesh.length
        return (after + before) / 2, (after**2 - before**2) / 12


def parts(frames: xr.Dataset, rows: Integers) -> Iterator[Part]:
    """Read the filaments whose row is not negative, a bounded number of them at a time."""
    first_node = np.concatenate([[0], np.cumsum(frames["node_count"].values, dtype=np.intp)])
    batch = first_node[:-1] // max(1, _NODES_IN_PART // frames.sizes["frame"])
    cuts = np.flatnonzero((np.diff(batch) != 0) | (np.diff(rows) != 0)) + 1
    for begin, end in zip([0, *cuts], [*cuts, rows.size], strict=True):
        if rows[begin] < 0:
            continue
        some = frames.isel(filament=slice(begin, end), node=slice(*first_node[[begin, end]]))
        position, tangent = some["position"].values, some["tangent"].values
        if not np.isfinite(position.sum() + tangent.sum()):
            raise ResultError(f"{source(frames)}: a position or tangent is not finite")
        yield Part(int(rows[begin]), Mesh.of(some), position.T, tangent.T)


def check_point(point: str) -> None:
    if point not in POINTS:
        raise ValueError(f"the point is {point!r}; expected one of {', '.join(POINTS)}")


def frames_after(realization: xr.Dataset, skip: float) -> xr.Dataset:
    """Without the frames before the time `skip`."""
    if not skip >= 0:
        raise ValueError(f"the time to skip is {skip}; expected 0 or more")
    first = np.searchsorted(realization["time"].values, skip * (1 - _TIME_TOLERANCE))
    return realization.isel(frame=slice(first, None))


def regular_frames(realization: xr.Dataset) -> xr.Dataset:
    """Without the frames that fall between two regular ones, as the last of a run may."""
    step = realization["step"].values
    if step.size < 3:
        return realization
    spacing = np.diff(step).max()
    kept = np.flatnonzero((step - step[0]) % spacing == 0)
    if kept.size < step.size / 2 or np.any(np.diff(step[kept]) != spacing):
        raise ResultError(f"{source(realization)}: its frames are not evenly spaced")
    return realization.isel(frame=slice(kept.size) if kept[-1] == kept.size - 1 else kept)
