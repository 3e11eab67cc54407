"""The broad phase: which elements may meet on the straight way from one frame to the next."""

from collections.abc import Iterator

import numpy as np

from semiflex.crossings.motion import Motion, sheared
from semiflex.curves import Floats, Integers, norm
from semiflex.overlaps import overlapping


def near_pairs(motion: Motion, filament: Integers, slack: float) -> Iterator[Integers]:
    """Yield the elements whose swept boxes come within `slack` of each other, in arrays [6, pair].

    The rows are the interval, the first element, the second, and the second's image in x, y and z.
    An element is not paired with itself, nor with those joined to it.
    """
    box = motion.box
    boxes, whole_strain = box.whole_boxes
    low, high = _swept_boxes(motion.ends, box.strain[1:] - whole_strain, slack)
    copies = box.copies(low, high)
    interval, element = np.divmod(copies.original, filament.size)

    # A fourth coordinate keeps the intervals apart, so that one search serves them all.
    apart, shift = 2 * norm(high - low).max() * interval, box.shift(copies.image, 0)
    low, high = (np.vstack([corner[:, copies.original] + shift, apart]) for corner in (low, high))
    for a, b in overlapping(low, high):
        image = copies.image[:, b] - copies.image[:, a]
        image[0] -= boxes[interval[a]] * image[1]
        pairs = np.vstack([interval[a], element[a], element[b], image])
        yield _in_order(pairs[:, copies.meet_inside(a, b)], filament)


def joined_pairs(motion: Motion, filament: Integers) -> Integers:
    """[6, pair], likewise: each element with itself, and with the next of its filament."""
    element = np.arange(filament.size)
    has_next = element[:-1][np.diff(filament) == 0]
    pairs = np.zeros((6, motion.ends.shape[-2], element.size + has_next.size), np.intp)
    pairs[0] = np.arange(pairs.shape[1])[:, None]
    pairs[1], pairs[2] = np.append(element, has_next), np.append(element, has_next + 1)
    return pairs.reshape(6, -1)


def _swept_boxes(ends: Floats, skew: Floats, slack: float) -> tuple[Floats, Floats]:
    """The corners [xyz, interval * element], without the `skew` [interval] of the lattice."""
    square = sheared(ends, -skew[:, None])
    low, high = square.min(axis=(1, 2)), square.max(axis=(1, 2)) + slack
    high[0] += slack * np.abs(skew).max()
    return low.reshape(3, -1), high.reshape(3, -1)


def _in_order(pairs: Integers, filament: Integers) -> Integers:
    """Name each pair of curves in one way only, and drop the elements that are joined.

    The lower filament comes first. Of a filament's two opposite images, it is the one whose first
    shift is positive. Within a filament, the lower element comes first.
    """
    interval, a, b, x, y, z = pairs
    keys = [filament[b] - filament[a], x, y, z]
    order = np.select([key != 0 for key in keys], keys, default=0)
    joined = (order == 0) & (np.abs(b - a) <= 1)
    is_reversed = np.where(order == 0, b < a, order < 0)
    ordered: Integers = np.where(is_reversed, [interval, b, a, -x, -y, -z], pairs)[:, ~joined]
    return ordered
