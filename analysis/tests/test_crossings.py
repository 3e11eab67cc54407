"""Motions whose crossings are known, even if their steps were halved. Lengths are in µm."""

from dataclasses import replace

import numpy as np
import pytest

import semiflex
from synthetic import RADIUS, curve, halved, realization, ring, rod, write


@pytest.fixture
def count(tmp_path):
    """Count for frames given as lists of filaments."""
    return lambda *frames: semiflex.count_crossings(write(tmp_path, halved(realization(frames))))


def tally(result):
    return result.crossings, result.left_out


def lowered(fixed, moving, *heights):
    return [[fixed, moving.moved(z=height)] for height in heights]


def test_passing_through_is_counted_and_placed(count):
    far, across = rod().moved(z=5), rod().turned("z", 90).moved(x=0.3, y=0.1)
    result = count(*([far, rod(), across.moved(z=z)] for z in (0.03, 0.01, -0.01, -0.03)))
    assert tally(result) == (1, 0)
    (event,) = result.events
    assert (event.step, event.filaments) == (2, (1, 2))
    assert event.arc_length == pytest.approx(1.3, abs=1e-3)


def test_passing_back_counts_again_with_the_opposite_sign(count):
    result = count(*lowered(rod(), rod().turned("z", 60), 0.01, -0.01, 0.01))
    assert tally(result) == (2, 0)
    assert result.events[0].jump == -result.events[1].jump


@pytest.mark.parametrize("degrees", [90, 10, 0.1])
def test_exactly_through_a_node_and_exactly_at_a_frame_counts_once(count, degrees):
    frames = lowered(rod(), rod().turned("z", degrees), 1e-4, 0, -1e-4)
    assert sum(tally(count(*frames))) == 1


@pytest.mark.parametrize(("degrees", "expected"), [(10, (1, 0)), (0.1, (0, 1))])
def test_a_shallow_crossing_is_left_out_once_the_tips_could_pass(count, degrees, expected):
    assert tally(count(*lowered(rod(), rod().turned("z", degrees), 0.005, -0.005))) == expected


@pytest.mark.parametrize("elements", [1, 8])
def test_head_on_move_of_a_hundred_diameters(count, elements):
    across = rod(elements=elements).turned("z", 90)
    frames = lowered(rod(elements=elements), across, 0.01, 0.01 - 200 * RADIUS)
    assert tally(count(*frames)) == (1, 0)


def test_tip_to_tip_along_one_line_is_no_crossing(count):
    assert count([rod(), rod().moved(x=2.01)], [rod(), rod().moved(x=1.52)]).crossings == 0


def test_going_round_a_tip_in_small_steps_is_no_jump(count):
    path = [(0.99, 0.005), (1.01, 0.005), (1.01, -0.005), (0.99, -0.005)]
    across = rod().turned("z", 90)
    assert tally(count(*([rod(), across.moved(x=x, z=z)] for x, z in path))) == (0, 0)


@pytest.mark.parametrize("shift", [{"x": 0.99}, {"x": -0.99}, {"y": 0.99}, {"y": -0.99}])
def test_what_could_go_round_a_tip_in_one_step_is_left_out(count, shift):
    across = rod().turned("z", 90).moved(**shift)
    assert tally(count(*lowered(rod(), across, 0.01, -0.01))) == (0, 1)


@pytest.mark.parametrize(("step", "expected"), [(0.001, (1, 0)), (0.01, (0, 1))])
def test_the_tip_margin_follows_the_steps(count, step, expected):
    short = rod(length=0.01, elements=1).turned("z", 90)
    frames = lowered(rod(length=0.5, elements=10), short, step / 2, -step / 2)
    assert tally(count(*frames)) == expected


def test_a_step_that_happens_to_be_short_keeps_the_usual_margin(count):
    across = rod().turned("z", 90).moved(x=0.98)
    assert tally(count(*lowered(rod(), across, 0.05, 0.001, -0.001, -0.05))) == (0, 1)


def test_a_fast_filament_elsewhere_does_not_widen_the_margin(count):
    before, after = lowered(rod(), rod().turned("z", 90).moved(x=0.9), 0.01, -0.01)
    assert tally(count([*before, rod().moved(z=5)], [*after, rod().moved(z=9)])) == (1, 0)


def test_a_jump_near_a_tip_does_not_hide_the_same_pair_crossing_elsewhere(count):
    bow = curve(lambda s: (s, 0.5 * (s - 0.99) * (s + 0.2), 0), elements=4)
    result = count(*lowered(rod(length=4), bow, 0.01, -0.01))
    assert tally(result) == (1, 1)
    assert [event.arc_length for event in result.events] == pytest.approx([1.8, 2.99], abs=1e-3)


def test_distant_crossings_of_opposite_sign_both_count(count):
    bow = curve(lambda s: (s, s**2 - 0.25, 0), elements=1)
    result = count(*lowered(rod(elements=1), bow, 0.01, -0.01))
    assert sorted(event.jump for event in result.events) == [-1, 1]
    assert tally(result) == (2, 0)


def test_a_shallow_bow_may_slip_round_the_side(count):
    bow = curve(lambda s: (s, s**2 - 0.005, 0))
    assert tally(count(*lowered(rod(), bow, 0.01, -0.01))) == (0, 0)


def test_two_crossings_of_one_sign_in_one_step(count):
    bow = curve(lambda s: (s, s**2 - 0.25, 0))
    result = count([rod(), bow.turned("y", 1)], [rod(), bow.turned("y", -1)])
    assert abs(sum(event.jump for event in result.events)) == 2
    assert tally(result) == (2, 0)


def test_two_rings_become_a_hopf_link_once(count):
    upright = ring().turned("z", 180).turned("x", 90)
    frames = ([ring(), upright.moved(x=x)] for x in np.linspace(2.33, 1.03, 27))
    assert tally(count(*frames)) == (1, 0)


def test_a_tumbling_hopf_link_never_crosses(count):
    link = [ring(), ring().turned("x", 90).moved(x=1.99)]
    frames = ([one.turned("zy", [angle, 2 * angle]) for one in link] for angle in range(30))
    assert tally(count(*frames)) == (0, 0)


@pytest.mark.parametrize(("distance", "expected"), [(3.5e-3, 0), (1e-5, 0), (-1e-5, 1)])
def test_the_curve_counts_and_not_its_chord(count, distance, expected):
    """The rod comes from the hollow side, through the chord of an element that is 39 nm high."""
    arch = curve(lambda s: (s, 0, -2.5 * s**2), length=1.25, elements=5)
    frames = lowered(arch, rod().turned("z", 90), -0.05, -distance)
    assert tally(count(*frames)) == (expected, 0)


@pytest.mark.parametrize(("distance", "crosses"), [(3.5e-3, False), (-3.5e-3, True)])
def test_hooked_filaments_slide_and_tumble(count, distance, crosses):
    """Two hollow sides, bent at 5/µm, slide over each other; every other frame is at `distance`."""
    random = np.random.default_rng(1)
    arch = curve(lambda s: (s, 0, -2.5 * s**2))
    hook = curve(lambda s: (0, s, 2.5 * s**2))
    moves = random.normal(0, [0.01, 0.01, 1, 1], (200, 4)).cumsum(axis=0)
    frames = []
    for frame, (x, y, roll, yaw) in enumerate(moves):
        gap = distance if frame % 2 else 3.5e-3
        pair = [arch.moved(x=x, z=2.5 * x**2), hook.moved(y=y, z=-2.5 * y**2 - gap)]
        frames.append([one.turned("xz", [roll, yaw]) for one in pair])
    assert tally(count(*frames)) == (199 if crosses else 0, 0)


def test_mixed_meshes_and_radii(count):
    thick = replace(rod(length=20, elements=1), radius=0.0125)
    thin = rod(length=0.4, elements=40).turned("z", 45).moved(x=9)
    assert tally(count(*lowered(thick, thin, 0.02, -0.02))) == (1, 0)


@pytest.mark.parametrize("scale", [1e-6, 1e3])
def test_the_unit_of_length_does_not_matter(count, scale):
    frames = lowered(rod(), rod().turned("z", 90), 0.01, -0.01)
    frames = [[replace(one.scaled(scale), radius=RADIUS * scale) for one in f] for f in frames]
    assert tally(count(*frames)) == (1, 0)


def test_no_interval_is_lost_between_blocks(count):
    heights = 0.01 * (-1) ** np.arange(40)
    result = count(*lowered(rod(elements=1000), rod(elements=1000).turned("z", 90), *heights))
    assert [event.step for event in result.events] == list(range(1, 40))


def test_one_filament_or_one_frame_has_no_crossing(count):
    assert tally(count([rod()], [rod().turned("z", 90)])) == (0, 0)
    assert tally(count([rod(), rod().turned("z", 90)])) == (0, 0)


def test_a_state_that_is_not_finite_is_refused(count):
    with pytest.raises(semiflex.ResultError, match="not finite"):
        count(*lowered(rod(), rod(), 1, np.nan))
