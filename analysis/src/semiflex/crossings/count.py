"""The walk through a result's frames, a block at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import xarray as xr

from semiflex.crossings.box import Box
from semiflex.crossings.encounters import Halfway, Jumps, largest_steps, sum_by_encounter
from semiflex.crossings.folds import Fold, is_fold
from semiflex.crossings.linking import find_jumps, find_loops
from semiflex.crossings.motion import Motion
from semiflex.crossings.neighbours import joined_pairs, near_pairs
from semiflex.curves import Booleans, Floats, Integers, Mesh
from semiflex.results import ResultError, StrPath, integrator, is_early, realizations, source

# These two bound the memory, and keep NumPy's arrays long but within the caches.
_ELEMENTS_IN_BLOCK = 16384  # summed over its frames
_PAIRS_IN_BATCH = 8192

# A tiny, arbitrary shift of each pair's second curve, the same in all frames. With it a crossing
# exactly through a node, or exactly at a frame, falls to one side and counts once.
_NUDGE_IN_RADII = 1e-6 * np.sqrt([2, 3, 5])


@dataclass(frozen=True)
class Crossing:
    """A place where two centrelines meet, on the straight way from one frame to the next."""

    realization: int
    step: int  # of the first frame after it
    filaments: tuple[int, int]  # the lower number first; the same for a loop or its own image
    arc_length: float  # where on the first filament
    jump: int  # its magnitude is the number of crossings
    near_tip: bool  # or in a loop so small that it may have turned over
    other_arc_length: float  # where on the second filament
    image: tuple[int, int, int]  # the second filament is shifted by so many periodic boxes
    judged: bool = True  # if not, the filaments may have gone round the tip, and it is left out


@dataclass(frozen=True)
class CrossingCount:
    """The crossings of a result."""

    crossings: int
    left_out: int  # not judged: near a tip, across a halved step or several steps
    integrator: str
    realizations: int
    intervals: int  # between successive frames, over all realizations
    widest_interval: int  # in steps; above 1 the count cannot be trusted
    events: list[Crossing]  # those counted and those left out
    near_tip: int = 0  # of the crossings
    exact_intervals: int = 0  # in which the simulator vouches for the straight way
    early_realizations: int = 0  # begun by a release whose steps could go round a tip
    folds: list[Fold] = field(default_factory=list)  # these are not among the events


def count_crossings(path: StrPath) -> CrossingCount:
    """Count how often a filament passes through another or itself, in a folder or one file."""
    found: list[Crossing | Fold] = []
    intervals, exact, early = [], 0, 0
    for realization in realizations(path):
        found.extend(_crossings(realization))
        integrated_by = integrator(realization)
        intervals.append(np.diff(realization["step"].values))
        exact += int(_is_exact(realization).sum())
        early += is_early(realization)
    events = [one for one in found if isinstance(one, Crossing)]
    return CrossingCount(
        crossings=sum(abs(event.jump) for event in events if event.judged),
        left_out=sum(abs(event.jump) for event in events if not event.judged),
        integrator=integrated_by,
        realizations=len(intervals),
        intervals=sum(widths.size for widths in intervals),
        widest_interval=max(int(widths.max(initial=0)) for widths in intervals),
        events=events,
        near_tip=sum(abs(event.jump) for event in events if event.judged and event.near_tip),
        exact_intervals=exact,
        early_realizations=early,
        folds=[one for one in found if isinstance(one, Fold)],
    )


def _is_one_step(realization: xr.Dataset) -> Booleans:
    """[interval]: one step, which was not halved."""
    steps, cuts = (np.diff(realization[name].values) for name in ("step", "step_cuts"))
    is_one: Booleans = (steps == 1) & (cuts == 0)
    return is_one


def _is_exact(realization: xr.Dataset) -> Booleans:
    """[interval]: the simulator promises that no centrelines meet on the straight way."""
    return _is_one_step(realization) & (not is_early(realization))


def _crossings(realization: xr.Dataset) -> Iterator[Crossing | Fold]:
    mesh = Mesh.of(realization)
    number, step = int(realization.attrs["realization"]), realization["step"].values.tolist()
    radius = realization["radius"].values
    alone = np.array([_is_exact(realization), _is_one_step(realization)])
    is_one_step = alone[1].tolist()
    step_bounds = cache(lambda: _step_bounds(realization, mesh))  # it reads all frames
    for first, motion in _blocks(realization, mesh):
        jumps, folds = _jumps(motion, mesh, radius)
        for index in np.unique(folds.pair, axis=1, return_index=True)[1]:
            interval, filament = folds.pair[:2, index].tolist()
            place = float(folds.arc_length[:, index].mean())
            yield Fold(number, step[first + interval + 1], filament, place)
        if not jumps.jump.size:
            continue
        halfway = Halfway(mesh, motion, step_bounds()[first:])
        for sums, near_tip in sum_by_encounter(halfway, jumps, alone[:, first:]):
            columns = (sums.pair.T, sums.arc_length.T, sums.jump, near_tip)
            for pair, (s, t), jump, tip in zip(*(one.tolist() for one in columns), strict=True):
                interval, a, b, x, y, z = pair
                after, judged = step[first + interval + 1], is_one_step[first + interval] or not tip
                yield Crossing(number, after, (a, b), s, jump, tip, t, (x, y, z), judged)


def _step_bounds(realization: xr.Dataset, mesh: Mesh) -> Floats:
    """Each filament's largest step [interval, filament], but no less than its mean over time.

    A filament that happens to end near where it began may still have strayed as far as usual.
    """
    steps = np.concatenate([largest_steps(block, mesh) for _, block in _blocks(realization, mesh)])
    bounds: Floats = np.maximum(steps, steps.mean(axis=0))
    return bounds


def _blocks(realization: xr.Dataset, mesh: Mesh) -> Iterator[tuple[int, Motion]]:
    """Yield each block with its first frame, which is the last frame of the block before."""
    if realization.sizes["frame"] < 2:
        return
    box = Box.of(realization)
    intervals = max(1, _ELEMENTS_IN_BLOCK // mesh.filament.size)
    for first in range(0, realization.sizes["frame"] - 1, intervals):
        controls = mesh.control_points(realization.isel(frame=slice(first, first + intervals + 1)))
        if not np.isfinite(controls).all():
            raise ResultError(f"{source(realization)}: a position or tangent is not finite")
        yield first, Motion.of(controls, box.during(first, intervals + 1))


def _jumps(motion: Motion, mesh: Mesh, radius: Floats) -> tuple[Jumps, Jumps]:
    """All jumps within a block, and apart from them those in folds."""
    nudge = _NUDGE_IN_RADII * radius.min()

    def curves(pairs: Integers) -> tuple[Floats, Floats]:
        shift = motion.image_shift(pairs[0], pairs[3:])[:, None] + motion.carried(nudge, pairs[0])
        a, b = (motion.elements(pairs[0], element) for element in pairs[1:3])
        return a, b + shift[:, :, None]

    def placed(pairs: Integers, index: Integers, fraction: Floats, sign: Integers) -> Jumps:
        pair, element = pairs[:, index], pairs[1:3, index]
        pair[1:3] = mesh.filament[element]
        return Jumps(pair, mesh.start[element] + fraction * mesh.length[element], sign)

    near = _in_batches(near_pairs(motion, mesh.filament, slack=2 * nudge.max()))
    found = [placed(pairs, *find_jumps(*curves(pairs))) for pairs in near]
    joined = _in_batches([joined_pairs(motion, mesh.filament)])
    loops = Jumps.joined(
        placed(pairs, *find_loops(*curves(pairs), pairs[2] - pairs[1])) for pairs in joined
    )
    is_thin = is_fold(loops, motion, mesh, radius)
    found.append(loops.take(np.flatnonzero(~is_thin)))
    return Jumps.joined(found), loops.take(np.flatnonzero(is_thin))


def _in_batches(arrays: Iterable[Integers]) -> Iterator[Integers]:
    """The same columns, in equal batches and a last one that may be empty."""
    waiting: Integers = np.empty((6, 0), np.intp)
    for array in arrays:
        waiting = np.hstack([waiting, array])
        while waiting.shape[1] > _PAIRS_IN_BATCH:
            yield waiting[:, :_PAIRS_IN_BATCH]
            waiting = waiting[:, _PAIRS_IN_BATCH:]
    yield waiting
