"""The search for jumps, against brute force on random shapes."""

import itertools

import numpy as np
import pytest
from scipy.interpolate import BPoly

from semiflex import overlaps
from semiflex.crossings.box import Box
from semiflex.crossings.linking import find_jumps
from semiflex.crossings.motion import Motion
from semiflex.crossings.neighbours import near_pairs


def random_loop(random, elements=6):
    """Control points [xyz, 2, 4, element] of a closed curve, in two unrelated frames."""
    node, handle = random.normal(size=(2, 3, 2, elements))
    next_node, next_handle = np.roll([node, handle], -1, axis=-1)
    return np.stack([node, node + handle / 2, next_node - next_handle / 2, next_node], axis=2)


def linking_number(a, b, samples=1500):
    """Gauss's integral by the midpoint rule, for control points [xyz, 4, element]."""

    def sample(controls):
        curve = BPoly(controls.transpose(1, 2, 0), np.linspace(0, 1, controls.shape[-1] + 1))
        middles = (np.arange(samples) + 0.5) / samples
        return curve(middles), curve(middles, 1) / samples

    (r, dr), (q, dq) = sample(a), sample(b)
    volume = np.cross(r, dr) @ dq.T + dr @ np.cross(q, dq).T
    square = (r**2).sum(axis=1)[:, None] + (q**2).sum(axis=1) - 2 * r @ q.T
    return (volume / (square * np.sqrt(square))).sum() / (4 * np.pi)


def test_jumps_add_up_to_the_change_in_linking_number():
    random = np.random.default_rng(2)
    first, second = np.transpose(list(itertools.product(range(6), repeat=2)))
    changes, totals = [], []
    for _ in range(16):
        a, b = random_loop(random), random_loop(random)
        linking = np.array([linking_number(a[:, frame], b[:, frame]) for frame in (0, 1)])
        if np.allclose(linking, linking.round(), atol=0.01):  # else too close for the quadrature
            changes.append(np.diff(linking.round()).item())
            totals.append(find_jumps(a[..., first], b[..., second])[2].sum())
    assert totals == changes
    assert len(totals) >= 10
    assert len(set(totals)) >= 3


@pytest.mark.parametrize("periodic", [False, True])
def test_the_broad_phase_agrees_with_all_pairs(monkeypatch, periodic):
    """Some elements are longer than the box."""
    monkeypatch.setattr(overlaps, "_BOXES_IN_CLUSTER", 50)
    random = np.random.default_rng(3)
    size = 10 ** random.uniform(-3, -0.5, 150)
    controls = random.uniform(size=(3, 1, 1, 150)) + size * random.normal(size=(3, 4, 4, 150))
    element = np.arange(150)
    filament, sides = element // 3, np.array([0.9, 1.0, 1.3])
    low, high = controls.min(axis=2), controls.max(axis=2)
    low, high = np.minimum(low[:, 1:], low[:, :-1]), np.maximum(high[:, 1:], high[:, :-1])

    expected = []
    for image in itertools.product(range(-3, 4) if periodic else [0], repeat=3):
        shift = (sides * image)[:, None, None, None]
        overlap = (low[..., None] <= high[:, :, None] + shift) & (
            low[:, :, None] + shift <= high[..., None]
        )
        on_itself = element[:, None] + 1 < element if image == (0, 0, 0) else image > (0, 0, 0)
        wanted = np.where(filament[:, None] == filament, on_itself, filament[:, None] < filament)
        expected += [[*pair, *image] for pair in np.argwhere(overlap.all(axis=0) & wanted).tolist()]

    assert len(expected) > 1000
    box = Box(sides if periodic else None, strain=np.zeros(controls.shape[1]))
    found = np.hstack(list(near_pairs(Motion.of(controls, box), filament, 0)))
    assert sorted(found.T.tolist()) == sorted(expected)
