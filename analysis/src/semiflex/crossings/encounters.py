"""From the jumps between two frames to the crossings that no other path could explain.

Unless one whole step lies between two frames, they do not show the path, and a filament may have
gone round what the straight way goes through. An encounter is a stretch along which two filaments
stay within a few steps of each other. Within it a detour can shift a jump, or cancel two of
opposite sign, so only their sum counts. If the encounter includes a tip, a detour round that tip
can change the sum as well. So can the turning over of a loop that is only a few steps long.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from semiflex.crossings.motion import Motion
from semiflex.curves import Booleans, Floats, Integers, Mesh, bezier, norm, ragged_range

# The margin of an encounter, in units of the sum of the two filaments' largest steps.
MARGIN_IN_STEPS = 1.5

# As a share of the longer filament. It bounds the number of samples, and exceeds the length of the
# pieces to which a jump is traced.
_LEAST_MARGIN = 1e-3

# Along one filament, two places that are fewer margins apart belong to the same strand.
_LEAST_LOOP = 2

_SAMPLES_IN_MARGIN = 4
_SAMPLES_IN_BATCH = 2**15
_PAIR_SPACING = 1e6  # in margins, far more than a filament's length


@dataclass(frozen=True)
class Jumps:
    """Jumps of the linking integral, or their sums over encounters."""

    pair: Integers  # [6, jump]: the interval, two filaments, and the second's image in x, y and z
    arc_length: Floats  # [2, jump], on each filament
    jump: Integers

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        columns = zip(*((one.pair, one.arc_length, one.jump) for one in parts), strict=True)
        return cls(*map(np.hstack, columns))

    def take(self, index: Integers) -> Self:
        return type(self)(self.pair[:, index], self.arc_length[:, index], self.jump[index])


@dataclass(frozen=True)
class Halfway:
    """The filaments halfway through each interval."""

    mesh: Mesh
    motion: Motion
    steps: Floats  # [interval, filament], the largest

    @cached_property
    def controls(self) -> Floats:
        """[xyz, 4, interval * element]"""
        middle: Floats = self.motion.ends.mean(axis=1).reshape(3, 4, -1)
        return middle

    def margins(self, pair: Integers) -> Floats:
        longer = self.mesh.filament_length[pair[1:3]].max(axis=0)
        steps = self.steps[pair[0], pair[1:3]].sum(axis=0)
        margin: Floats = np.maximum(MARGIN_IN_STEPS * steps, _LEAST_MARGIN * longer)
        return margin

    def sample_counts(self, pair: Integers) -> Integers:
        """[2, pair]"""
        in_margins = self.mesh.filament_length[pair[1:3]] / self.margins(pair)
        return 2 + (_SAMPLES_IN_MARGIN * in_margins).astype(np.intp)


@dataclass(frozen=True)
class _Samples:
    """Evenly spaced points from tip to tip, on one side of each of some pairs."""

    first: Integers  # [pair], its first sample
    spacing: Floats  # [pair]
    pair: Integers  # [sample]
    arc_length: Floats
    is_tip: Booleans
    tree: KDTree  # in units of the pair's margin; a fourth coordinate keeps the pairs apart

    @classmethod
    def of(cls, halfway: Halfway, pairs: Integers, side: int) -> Self:
        mesh, filament, count = halfway.mesh, pairs[1 + side], halfway.sample_counts(pairs)[side]
        spacing = mesh.filament_length[filament] / (count - 1)
        pair, index = ragged_range(count)
        arc_length = index * spacing[pair]
        element, fraction = mesh.locate(filament[pair], arc_length)
        element += pairs[0, pair] * mesh.filament.size
        points = bezier(halfway.controls.take(element, axis=-1), fraction)
        points += halfway.motion.image_shift(pairs[0], side * pairs[3:]).repeat(count, axis=1)
        scaled = np.vstack([points / halfway.margins(pairs)[pair], _PAIR_SPACING * pair])
        tree = KDTree(scaled.T, leafsize=32, compact_nodes=False, balanced_tree=False)
        is_tip = (index == 0) | (index == count[pair] - 1)
        return cls(np.cumsum(count) - count, spacing, pair, arc_length, is_tip, tree)


def largest_steps(motion: Motion, mesh: Mesh) -> Floats:
    """A bound [interval, filament] on any point's move between two frames, less the flow."""
    of_element = norm(motion.ends[:, 1] - motion.ends[:, 0]).max(axis=0)
    return np.maximum.reduceat(of_element, mesh.first_element[:-1], axis=1)


def sum_by_encounter(
    halfway: Halfway, jumps: Jumps, alone: Booleans
) -> Iterator[tuple[Jumps, Booleans]]:
    """Yield, in order, the encounters whose sum is not zero, and which of them are near a tip.

    `alone` [2, interval] says which jumps are not summed: those away from a tip, and near one.
    """
    jumps = jumps.take(np.lexsort([jumps.arc_length[0], *jumps.pair[::-1]]))
    starts = np.flatnonzero(np.diff(jumps.pair, prepend=-1).any(axis=0))
    samples = halfway.sample_counts(jumps.pair[:, starts]).sum(axis=0)
    batch = np.cumsum(samples) // _SAMPLES_IN_BATCH
    for index in np.split(np.arange(jumps.jump.size), starts[np.diff(batch, prepend=-1) != 0])[1:]:
        yield _sum_batch(halfway, jumps.take(index), alone)


def _sum_batch(halfway: Halfway, jumps: Jumps, alone: Booleans) -> tuple[Jumps, Booleans]:
    pairs, pair = np.unique(jumps.pair, axis=1, return_inverse=True)
    own, other = (_Samples.of(halfway, pairs, side) for side in (0, 1))
    is_one_curve = (pairs[1] == pairs[2]) & ~pairs[3:].any(axis=0)
    least_loop = np.where(is_one_curve, _LEAST_LOOP * halfway.margins(pairs), -np.inf)
    stretch, is_open = _stretches(own, other, least_loop)

    nearest = own.first[pair] + np.rint(jumps.arc_length[0] / own.spacing[pair]).astype(np.intp)
    loop = jumps.arc_length[1] - jumps.arc_length[0]
    near_tip = is_open[stretch[nearest]] | (loop < least_loop[pair] + 2 * own.spacing[pair])
    is_alone = alone[near_tip.astype(np.intp), jumps.pair[0]]
    begins = (np.diff(stretch[nearest], prepend=-1) != 0) | is_alone
    first, encounter = np.flatnonzero(begins), np.cumsum(begins) - 1
    size, total = np.bincount(encounter), np.bincount(encounter, jumps.jump).astype(np.intp)
    places = np.array([np.bincount(encounter, place) / size for place in jumps.arc_length])
    kept = np.flatnonzero(total)
    sums = Jumps(jumps.pair[:, first], places, total)
    return sums.take(kept), np.bincount(encounter, near_tip)[kept] > 0


def _stretches(own: _Samples, other: _Samples, least_loop: Floats) -> tuple[Integers, Booleans]:
    """A label [sample] that is constant along an encounter, and [label] whether it has a tip."""
    close = own.tree.sparse_distance_matrix(other.tree, 1, output_type="ndarray")
    i, j = close["i"], close["j"]
    beyond_loop = other.arc_length[j] - own.arc_length[i] - least_loop[own.pair[i]]
    at_tip = own.is_tip[i] | other.is_tip[j] | (beyond_loop < own.spacing[own.pair[i]])
    begins = np.ones(own.pair.size, bool)
    begins[i[beyond_loop >= 0]] = False
    begins[own.first] = True
    stretch = np.cumsum(begins)
    is_open = np.zeros(stretch[-1] + 1, bool)
    is_open[stretch[i[at_tip & (beyond_loop >= 0)]]] = True
    return stretch, is_open
