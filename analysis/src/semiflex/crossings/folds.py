"""Loops that are no wider than their filament, where an element has doubled back on itself.

The two strands of such a fold nearly coincide, so they may meet often, and nothing can lie between
them. It is a fault of the mesh, and says nothing of the entanglements.
"""

from dataclasses import dataclass

import numpy as np

from semiflex.crossings.encounters import Jumps
from semiflex.crossings.motion import Motion
from semiflex.curves import Booleans, Floats, Mesh, bezier

_SAMPLES = 9  # along a loop


@dataclass(frozen=True)
class Fold:
    """A filament that meets itself in a fold, once or more between two frames."""

    realization: int
    step: int  # of the first frame after it
    filament: int
    arc_length: float


def is_fold(loops: Jumps, motion: Motion, mesh: Mesh, radius: Floats) -> Booleans:
    """[loop]: halfway between the frames, it is thinner than its filament's diameter."""
    interval, filament = loops.pair[:2].repeat(_SAMPLES, axis=1)
    start, end = loops.arc_length
    element, fraction = mesh.locate(filament, np.linspace(start, end, _SAMPLES).T.ravel())
    points = bezier(motion.elements(interval, element).mean(axis=1), fraction)
    points = points.T.reshape(-1, _SAMPLES, 3)
    points -= points.mean(axis=1, keepdims=True)
    across = np.linalg.svd(points, full_matrices=False).Vh[:, 1]
    width = np.ptp(np.einsum("lsi,li->ls", points, across), axis=1)
    is_thin: Booleans = width < 2 * radius[loops.pair[1]]
    return is_thin
