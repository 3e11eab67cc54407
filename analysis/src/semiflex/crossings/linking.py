"""Where the Gauss linking integral of two moving elements jumps.

The integral is the solid angle, over 4π, that the vector from one curve to the other covers. From
one frame to the next it changes smoothly, by the solid angle that this vector sweeps along the
curves' ends, and by a whole number: the jump, which counts the crossings with their signs.

Jumps add up over the pieces of the curves, and vanish for two pieces that a plane keeps apart. So
only pieces that might meet are halved, until they are as good as straight. For straight pieces
the solid angles have a closed form. Each jump is then one meeting of the two curves.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from semiflex.curves import Booleans, Floats, Integers, cross, dot, halve, norm

# Each halving quarters the distance between a piece and its chord, which ends up a millionth of
# the element's: 4e-8 µm for 0.25 µm of actin bent at 5/µm, whose radius is 2.45e-3 µm. All pieces
# that remain are halved equally often, so that their chords join without cracks.
HALVINGS = 10
_PIECES_IN_MEETING = 2


@dataclass(frozen=True)
class _Pieces:
    """Pairs of pieces of two curves, in two frames."""

    a: Floats  # [xyz, 2, 4, n], control points
    b: Floats
    pair: Integers  # [n], the pair of elements that they are cut from
    place: Integers  # [2, n], how many pieces of their elements come before `a` and `b`

    def take(self, index: Integers) -> Self:
        a, b = self.a.take(index, axis=-1), self.b.take(index, axis=-1)
        return type(self)(a, b, self.pair[index], self.place[:, index])

    def halved(self) -> Self:
        """Each pair becomes four."""
        (a0, a1), (b0, b1) = halve(self.a), halve(self.b)
        return type(self)(
            a=np.concatenate([a0, a0, a1, a1], axis=-1),
            b=np.concatenate([b0, b1, b0, b1], axis=-1),
            pair=np.tile(self.pair, 4),
            place=np.hstack(
                [2 * self.place + np.array(half)[:, None] for half in np.ndindex(2, 2)]
            ),
        )


def find_jumps(a: Floats, b: Floats) -> tuple[Integers, Floats, Integers]:
    """The jumps of pairs of elements, given by control points [xyz, 2, 4, pair] in two frames.

    Returns each jump's pair, its places [2, jump] along `a` and `b` from 0 to 1, and its sign.
    """
    return _search(a, b, lambda pieces, _: _not_parted(pieces))


def find_loops(a: Floats, b: Floats, apart: Integers) -> tuple[Integers, Floats, Integers]:
    """Like `find_jumps`, where `b` is `a` itself or is joined to its end: `apart` is 0 or 1."""

    def pieces_apart(pieces: _Pieces, halvings: int) -> Integers:
        distance: Integers = (apart[pieces.pair] << halvings) + pieces.place[1] - pieces.place[0]
        return distance

    def may_meet(pieces: _Pieces, halvings: int) -> _Pieces:
        """Pieces that are joined always touch, but cannot loop if they run one way."""
        distance = pieces_apart(pieces, halvings)
        may_loop = (distance >= 0) & ~_run_one_way(pieces.a, pieces.b) & (halvings < HALVINGS)
        return _not_parted(pieces.take(np.flatnonzero(may_loop | (distance > 1))))

    return _search(a, b, may_meet)


def _search(
    a: Floats, b: Floats, may_meet: Callable[[_Pieces, int], _Pieces]
) -> tuple[Integers, Floats, Integers]:
    """`may_meet` sifts the pieces, after so many halvings."""
    count = a.shape[-1]
    pieces = may_meet(_Pieces(a, b, np.arange(count), np.zeros((2, count), np.intp)), 0)
    for halvings in range(1, HALVINGS + 1):
        if pieces.pair.size:
            pieces = may_meet(pieces.halved(), halvings)
    jump = _jump_of_chords(pieces.a[:, :, ::3], pieces.b[:, :, ::3])
    found = jump != 0
    pair, place, jump = _merged(pieces.pair[found], pieces.place[:, found], jump[found])
    return pair, (place + 0.5) / 2**HALVINGS, jump


def _merged(pair: Integers, place: Integers, jump: Integers) -> tuple[Integers, Integers, Integers]:
    """Where curves graze, their chords may weave through each other. Sum neighbouring pieces."""
    order = np.lexsort([place[1], place[0], pair])
    pair, place, jump = pair[order], place[:, order], jump[order]
    is_far = np.abs(np.diff(place, prepend=0)).max(axis=0) > _PIECES_IN_MEETING
    begins = (np.diff(pair, prepend=-1) != 0) | is_far
    total = np.bincount(np.cumsum(begins) - 1, jump).astype(np.intp)
    first = np.flatnonzero(begins)[total != 0]
    return pair[first], place[:, first], total[total != 0]


def _run_one_way(a: Floats, b: Floats) -> Booleans:
    """Whether both curves advance along one direction, in both frames and so in between."""
    direction = (a[:, :, 3] - a[:, :, 0] + b[:, :, 3] - b[:, :, 0]).sum(axis=1)
    a_advances, b_advances = (np.diff(dot(one, direction), axis=1) > 0 for one in (a, b))
    return np.asarray((a_advances & b_advances).all(axis=(0, 1)))


def _not_parted(pieces: _Pieces) -> _Pieces:
    """Drop the pairs that one of a few likely planes parts."""
    remaining = np.arange(pieces.pair.size)
    a, b = pieces.a, pieces.b
    for normal in _likely_normals(a, b):
        unsure = np.flatnonzero(~_parted(a, b, normal.take(remaining, axis=-1)))
        a, b, remaining = a.take(unsure, axis=-1), b.take(unsure, axis=-1), remaining[unsure]
    return _Pieces(a, b, pieces.pair[remaining], pieces.place[:, remaining])


def _likely_normals(a: Floats, b: Floats) -> Iterator[Floats]:
    """The vectors between two short pieces fill a parallelepiped as they move. Try its faces."""
    along_a, along_b = a[:, 0, 3] - a[:, 0, 0], b[:, 0, 3] - b[:, 0, 0]
    offset = (a[:, :, 0] + a[:, :, 3] - b[:, :, 0] - b[:, :, 3]) / 2
    motion = offset[:, 1] - offset[:, 0]
    yield cross(along_a, along_b)
    yield cross(along_a, motion)
    yield cross(along_b, motion)
    # It has no faces when the pieces are parallel and rest, or slide along each other.
    yield cross(along_a, cross(offset[:, 0], along_a))
    yield along_a


def _parted(a: Floats, b: Floats, normal: Floats) -> Booleans:
    """A curve lies within its control points, so a plane that parts those in both frames parts the
    curves all the way between."""
    height_a, height_b = dot(a, normal), dot(b, normal)  # [2, 4, n]
    above = height_a.min(axis=1) > height_b.max(axis=1)
    below = height_a.max(axis=1) < height_b.min(axis=1)
    parted: Booleans = (above[0] & above[1]) | (below[0] & below[1])
    return parted


def _jump_of_chords(a: Floats, b: Floats) -> Integers:
    """The jump for straight segments, given by their ends [xyz, 2 frames, 2 ends, n]."""
    between = b[:, :, None, :] - a[:, :, :, None]  # [xyz, frame, end of a, end of b, n]
    linking = _solid_angle(between[:, 1]) - _solid_angle(between[:, 0])
    swept_by_a = _solid_angle(between[:, :, 1]) - _solid_angle(between[:, :, 0])
    swept_by_b = _solid_angle(between[:, :, :, 0]) - _solid_angle(between[:, :, :, 1])
    jump: Integers = np.rint((linking - swept_by_a - swept_by_b) / (4 * np.pi)).astype(np.intp)
    return jump


def _solid_angle(corners: Floats) -> Floats:
    """Of a quadrilateral [xyz, 2, 2, n], seen from the origin."""
    first, last = corners[:, 0, 0], corners[:, 1, 1]
    return _triangle(first, corners[:, 1, 0], last) + _triangle(first, last, corners[:, 0, 1])


def _triangle(p: Floats, q: Floats, r: Floats) -> Floats:
    """A triangle's signed solid angle, by Van Oosterom and Strackee's formula."""
    p, q, r = p / norm(p), q / norm(q), r / norm(r)
    angle: Floats = 2 * np.arctan2(dot(p, cross(q, r)), 1 + dot(p, q) + dot(q, r) + dot(r, p))
    return angle
