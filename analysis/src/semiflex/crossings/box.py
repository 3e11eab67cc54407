"""The periodic box. All that the count knows about images is here."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr

from semiflex.curves import Booleans, Floats, Integers, ragged_range
from semiflex.periodic import image_shift
from semiflex.results import ResultError, source


@dataclass(frozen=True)
class Copies:
    """The images of some bounding boxes that reach into the periodic box."""

    original: Integers  # [copy]
    image: Integers  # [xyz, copy], in boxes
    begins_inside: Booleans  # [xyz, copy]: its lower face is not below the periodic box

    def meet_inside(self, a: Integers, b: Integers) -> Booleans:
        """Two originals may overlap in several copies. This picks one, by its lowest corner."""
        return np.asarray((self.begins_inside[:, a] | self.begins_inside[:, b]).all(axis=0))


@dataclass(frozen=True)
class Box:
    """From the origin to `size`. Without a size, space is open and the only image is 0."""

    size: Floats | None  # [xyz]
    strain: Floats  # [frame]

    @classmethod
    def of(cls, realization: xr.Dataset) -> Self:
        strain = np.zeros(realization.sizes["frame"])
        if "box_size" not in realization:
            return cls(None, strain)
        size = realization["box_size"].values
        if size.shape != (3,) or not np.all(np.isfinite(size) & (size > 0)):
            raise ResultError(f"{source(realization)}: damaged; its box_size is {size}")
        if "shear_strain" in realization:
            strain = realization["shear_strain"].values
        if not np.isfinite(strain).all():
            raise ResultError(f"{source(realization)}: damaged; a shear_strain is not finite")
        return cls(size, strain)

    def during(self, first: int, frames: int) -> Self:
        return replace(self, strain=self.strain[first : first + frames])

    @property
    def whole_boxes(self) -> tuple[Integers, Floats]:
        """[interval]: by about how many the images above end up shifted, and that much strain."""
        period = 1.0 if self.size is None else self.size[0] / self.size[1]
        boxes = np.rint(self.strain[1:] / period).astype(np.intp)
        return boxes, boxes * period

    def shift(self, image: Integers, strain: Floats | float) -> Floats:
        """The vectors [xyz, n] from filaments to their images [xyz, n]."""
        return np.zeros(image.shape) if self.size is None else image_shift(self.size, image, strain)

    def copies(self, low: Floats, high: Floats) -> Copies:
        """`low` and `high` [xyz, n] are corners in a square lattice, perhaps many boxes apart."""
        if self.size is None:
            first = last = np.zeros(low.shape, np.intp)
        else:
            first, last = np.floor(np.array([low, high]) / self.size[:, None]).astype(np.intp)
        cells = last - first + 1
        original, rest = ragged_range(cells.prod(axis=0))
        offset = np.empty((3, original.size), np.intp)
        for axis in range(3):
            rest, offset[axis] = np.divmod(rest, cells[axis, original])
        return Copies(original, -(first[:, original] + offset), offset == 0)
