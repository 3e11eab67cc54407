"""Between frames one whole step apart, every meeting is judged. Lengths are in µm."""

from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import semiflex
from synthetic import Filament, curve, early, halved, realization, rod, write


@pytest.fixture
def count(tmp_path):
    def counted(frames, box=None, strain=None, change=lambda data: data, every=1):
        data = realization(frames, every=every)
        if box is not None:
            data = data.assign(
                box_size=("xyz", np.array(box, float)), shear_strain=("frame", strain)
            )
        return semiflex.count_crossings(write(tmp_path, change(data)))

    return counted


def tally(result):
    return result.crossings, result.near_tip, result.left_out


def sheared(filament, strain):
    matrix = np.array([[1, 0, 0], [strain, 1, 0], [0, 0, 1]])
    return replace(filament, position=filament.position @ matrix, tangent=filament.tangent @ matrix)


def past_the_tip(inside, elements=8):
    across = rod(elements=elements).turned("z", 70).moved(x=1 - inside)
    return [[rod(elements=elements), across.moved(z=z)] for z in (0.01, -0.02)]


@pytest.mark.parametrize("elements", [1, 8])
@pytest.mark.parametrize("inside", [1e-2, 1e-6, -1e-6, -1e-2])
def test_a_pass_counts_just_within_a_tip_and_not_just_beyond(count, elements, inside):
    result = count(past_the_tip(inside, elements))
    assert tally(result) == ((1, 1, 0) if inside > 0 else (0, 0, 0))
    for event in result.events:
        assert event.arc_length == pytest.approx(2 - inside, abs=1e-3)


@pytest.mark.parametrize("elements", [1, 8])
@pytest.mark.parametrize("inside", [1e-5, -1e-5])
def test_the_box_is_sheared_first(count, elements, inside):
    """The rods also rise, so a straight line between the frames would meet elsewhere."""
    box, strain = [5, 6, 7], [3.3, 3.8]
    start, end = past_the_tip(inside, elements)
    frames = [[sheared(one, -0.5) for one in start], [one.moved(y=1) for one in end]]
    for frame, now in zip(frames, strain, strict=True):
        frame[1] = frame[1].moved(x=5 - 6 * now, y=-6)
    result = count(frames, box, strain)
    assert tally(result) == ((1, 1, 0) if inside > 0 else (0, 0, 0))
    assert all(event.image == (-1, 1, 0) for event in result.events)


def test_near_a_tip_only_one_whole_step_is_judged(count):
    frames = past_the_tip(0.01)
    assert tally(count(frames, change=early)) == (1, 1, 0)
    assert tally(count(frames, change=halved)) == (0, 0, 1)
    assert tally(count(frames, every=2)) == (0, 0, 1)
    assert tally(count(past_the_tip(0.5), every=2)) == (1, 0, 0)


def test_meetings_of_opposite_sign_cancel_only_if_a_detour_was_allowed(count):
    bow = curve(lambda s: (s, s**2 - 0.005, 0))
    frames = [[rod(), bow.moved(z=z)] for z in (0.01, -0.01)]
    assert tally(count(frames)) == (2, 0, 0)
    assert tally(count(frames, change=early)) == (0, 0, 0)


@pytest.mark.parametrize("elements", [1, 8])
@pytest.mark.parametrize("degrees", [0.3, 1e-2, 1e-4])
def test_nearly_parallel_rods_cross_once_through_a_node(count, elements, degrees):
    one = rod(elements=elements)
    frames = [[one, one.turned("z", degrees).moved(z=z)] for z in (0.007, 0, -0.007)]
    assert tally(count(frames)) == (1, 1, 0)


def test_a_bent_bundle_slides_and_turns_until_one_strand_cuts_a_row(count):
    def bundle(height):
        strands = [curve(lambda s: (s, 0.3 * s**2, 0)).moved(y=0.008 * k) for k in range(3)]
        return [*strands, curve(lambda s: (s, 0.3 * s**2 + 0.02 * s + 0.008, height))]

    moved = [one.moved(x=0.002 * k).turned("x", 5) for k, one in enumerate(bundle(0.007))]
    assert tally(count([moved, bundle(0.007)])) == (0, 0, 0)
    result = count([bundle(0.007), bundle(-0.007)])
    assert tally(result) == (3, 3, 0)
    assert [event.arc_length for event in result.events] == pytest.approx([0.6, 1, 1.4], abs=2e-3)


@pytest.mark.parametrize("elements", [1, 2])
def test_a_loop_within_one_element_or_two_joined_ones(count, elements):
    def loop(height):
        return [curve(lambda s: (s**2 - 1, s * (s**2 - 1), height * s), 3, elements)]

    (event,) = count([loop(0.01), loop(-0.01)]).events
    assert (event.arc_length, event.other_arc_length) == pytest.approx((0.5, 2.5), abs=3e-3)
    assert count([loop(0.01), loop(0.001)]).events == []


def test_an_element_that_has_doubled_back_is_a_fold_and_no_crossing(count, tmp_path, analyze):
    def hairpin(height):
        return [curve(lambda s: (s**2 - 1, 1e-3 * s * (s**2 - 1), height * s), 3, 1)]

    result = count([hairpin(1e-4), hairpin(1e-4), hairpin(-1e-4)])
    (fold,) = result.folds
    assert (result.events, fold.step, fold.filament) == ([], 2, 0)
    assert fold.arc_length == pytest.approx(1.5, abs=0.01)
    assert "doubled back" in analyze("crossings", tmp_path).err


def meetings(a, b, shift):
    """The places on two filaments, each given at the way's start and end, by Newton's method."""

    def moving(ends):
        position, tangent = (
            np.stack([getattr(one, name) for one in ends], 1) for name in ("position", "tangent")
        )
        spline = CubicHermiteSpline(ends[0].arc_length, position, tangent)
        return lambda s, weights, order=0: np.einsum("nei,en->ni", spline(s, order), weights)

    first, second = moving(a), moving(b)
    grid = np.linspace(0.03, 0.97, 12)
    x = np.array(list(product(grid, grid, [0.15, 0.5, 0.85])))
    for _ in range(25):
        s, t, time = x.T
        now, rate = np.array([1 - time, time]), np.outer([-1, 1], np.ones(time.size))
        gap = first(s, now) - second(t, now) - shift
        if not (near := np.linalg.norm(gap, axis=1) < 0.25).any():
            return []
        slopes = [first(s, now, 1), -second(t, now, 1), first(s, rate) - second(t, rate)]
        jacobian, gap = np.stack(slopes, axis=-1)[near] + 1e-7 * np.eye(3), gap[near]
        x = x[near] - np.linalg.solve(jacobian, gap[..., None])[..., 0].clip(-0.1, 0.1)
    is_root = (np.linalg.norm(gap, axis=1) < 1e-10) & ((x > 0) & (x < 1)).all(axis=1)
    is_root &= a is not b or shift.any() or x[:, 1] > x[:, 0] + 1e-3
    return np.unique(x[is_root, :2].round(6), axis=0).tolist()


def random_filament(random, elements):
    """Of length 1 at rest, stretched and bent."""
    tangent = random.normal(size=3) / 2 + random.normal(0, 0.3, (elements + 1, 3))
    position = random.uniform(0, 0.5, 3) + tangent.cumsum(axis=0) / (elements + 1)
    return Filament(position - tangent.mean(axis=0) / 2, tangent, np.linspace(0, 1, elements + 1))


def shaken(random, filament):
    return replace(
        filament,
        position=filament.position + random.normal(0, 0.12, filament.position.shape),
        tangent=filament.tangent + random.normal(0, 0.2, filament.tangent.shape),
    )


@pytest.mark.parametrize("seed", [1, 22])  # in the second, two curves graze
def test_random_motions_in_a_sheared_box_agree_with_brute_force(count, seed):
    random = np.random.default_rng(seed)
    side, strain = 0.6, [0.1, 0.3]
    before = [random_filament(random, elements) for elements in (1, 1, 1, 2, 2, 3, 3, 4, 5)]
    ways = [(start := sheared(one, 0.2), shaken(random, start)) for one in before]
    expected = []
    for a, b in combinations_with_replacement(range(len(ways)), 2):
        nodes = [np.vstack([end.position for end in ways[k]]) for k in (a, b)]
        between = (nodes[0][:, None] - nodes[1]).reshape(-1, 3)
        low, high = between.min(axis=0) - 0.2, between.max(axis=0) + 0.2
        for image in product(range(-4, 5), repeat=3):
            shift = side * np.array([image[0] + strain[1] * image[1], *image[1:]])
            if (a < b or image >= (0, 0, 0)) and (low < shift).all() and (shift < high).all():
                expected += [(a, b, *image, *at) for at in meetings(ways[a], ways[b], shift)]

    result = count([before, [end for _, end in ways]], [side] * 3, strain)
    found = [(*e.filaments, *e.image, e.arc_length, e.other_arc_length) for e in result.events]
    assert result.crossings == len(expected) >= 5
    np.testing.assert_allclose(sorted(found), sorted(expected), atol=2e-3)
