"""The way from one frame to the next, on which crossings are sought.

The box is first sheared to the later frame's strain, with all that it holds. That map is affine, so
it cannot make a crossing. Then the box rests, and each control point moves on a straight line.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from semiflex.crossings.box import Box
from semiflex.curves import Floats, Integers


@dataclass(frozen=True)
class Motion:
    """The straight part of the way, in each of some successive intervals."""

    box: Box
    ends: Floats  # [xyz, 2, 4, interval, element]: the control points at its start and its end

    @classmethod
    def of(cls, controls: Floats, box: Box) -> Self:
        """`controls` is [xyz, frame, 4, element]. Interval i leads from frame i to frame i + 1."""
        frames = controls.swapaxes(1, 2)
        start = sheared(frames[:, :, :-1], np.diff(box.strain)[:, None])
        return cls(box, np.ascontiguousarray(np.stack([start, frames[:, :, 1:]], axis=1)))

    def elements(self, interval: Integers, element: Integers) -> Floats:
        """[xyz, 2, 4, n]"""
        index = interval * self.ends.shape[-1] + element
        controls: Floats = self.ends.reshape(3, 2, 4, -1).take(index, axis=-1)
        return controls

    def image_shift(self, interval: Integers, image: Integers) -> Floats:
        """The vectors [xyz, n] to the images [xyz, n]."""
        return self.box.shift(image, self.box.strain[interval + 1])

    def carried(self, vector: Floats, interval: Integers) -> Floats:
        """[xyz, 2, n]: a vector that is the same in every frame, at the start and at the end."""
        end = np.broadcast_to(vector[:, None], (3, interval.size))
        return np.stack([sheared(end, np.diff(self.box.strain)[interval]), end], axis=1)


def sheared(points: Floats, strain: Floats) -> Floats:
    """Both [xyz, ...]."""
    x, y, z = points
    return np.array([x + strain * y, y, z])
