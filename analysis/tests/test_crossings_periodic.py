"""Crossings with periodic images, and of a filament with itself, in halved steps. In µm."""

from dataclasses import replace

import numpy as np
import pytest

import semiflex
from synthetic import curve, halved, realization, rod, write


@pytest.fixture
def count(tmp_path):
    def counted(frames, box=None, **variables):
        data = halved(realization(list(frames))).assign(variables)
        if box is not None:
            data["box_size"] = "xyz", np.array(box, float)
        return semiflex.count_crossings(write(tmp_path, data))

    return counted


def tally(result):
    return result.crossings, result.left_out


def looped(height, size=1.0):
    """Its strands at s = ±size pass each other `height` apart."""
    return curve(lambda s: (s**2 - 1, s * (s**2 - 1) / 2, s * height / size / 2), 4).scaled(size)


@pytest.mark.parametrize("image", [(0, 0, 0), (1, 0, 0), (0, -1, 1), (1000, -70, 3)])
def test_a_filament_crosses_another_s_image(count, image):
    box = np.array([3, 4, 5])
    across = rod().turned("z", 90).moved(x=0.3, y=0.1).moved(*-box * image)
    frames = [[rod(), across.moved(z=z)] for z in (0.01, -0.01)]  # through a face of the box
    (event,) = count(frames, box).events
    assert (event.image, abs(event.jump), event.near_tip) == (image, 1, False)
    assert (event.arc_length, event.other_arc_length) == pytest.approx((1.3, 0.9), abs=1e-3)
    assert count(frames).crossings == (image == (0, 0, 0))


def test_a_tip_is_sought_on_the_image(count):
    across = rod().turned("z", 90).moved(y=0.99 + 30)
    assert tally(count(([rod(), across.moved(z=z)] for z in (0.01, -0.01)), [3, 3, 3])) == (0, 1)


@pytest.mark.parametrize("elements", [1, 7])
def test_filaments_longer_than_the_box_cross_in_every_image(count, elements):
    along, across = rod(3, elements), rod(5, elements).turned("z", 90)
    result = count(([along, across.moved(z=z)] for z in (0.01, -0.01)), [1, 1, 1])
    assert tally(result) == (15, 0)
    expected = [(x, y, 0) for x in range(-1, 2) for y in range(-2, 3)]
    assert [event.image for event in result.events] == expected


@pytest.mark.parametrize("elements", [1, 2, 9])
@pytest.mark.parametrize("axis", [0, 90, 180])
def test_a_filament_crosses_its_own_image_once(count, elements, axis):
    def bow(tilt):
        return curve(lambda s: (s, s**2, tilt * s), 2, elements).turned("z", axis)

    box = [5, 1.2, 5] if axis == 90 else [1.2, 5, 5]
    (event,) = count([[bow(0.01)], [bow(-0.01)]], box).events
    assert (event.filaments, abs(event.jump), event.near_tip) == ((0, 0), 1, False)
    assert sorted([event.arc_length, event.other_arc_length]) == pytest.approx([0.4, 1.6], abs=2e-3)
    assert count([[bow(0.01)], [bow(0.001)]], box).events == []


def test_a_loop_passes_through_itself_and_back(count):
    result = count([looped(height)] for height in (0.03, 0.01, 0, -0.01, 0.01))
    assert tally(result) == (2, 0)
    there, back = result.events
    assert (there.filaments, there.image, there.jump) == ((0, 0), (0, 0, 0), -back.jump)
    assert (there.arc_length, there.other_arc_length) == pytest.approx((1, 3), abs=1e-3)


def test_a_loop_that_is_smaller_than_a_step_may_have_turned_over(count):
    """The tails are long, so that no tip is near."""

    def with_tails(height):
        loop = looped(height, size=0.01)
        reach = np.array([[-1.0], [1.0]]) * loop.tangent[[0, -1]]
        return replace(
            loop,
            position=np.insert(loop.position, [0, 9], loop.position[[0, -1]] + reach, axis=0),
            tangent=np.insert(loop.tangent, [0, 9], loop.tangent[[0, -1]], axis=0),
            arc_length=np.concatenate([[0], 1 + loop.arc_length, [2.04]]),
        )

    before, after = with_tails(1e-5), with_tails(-1e-5)
    assert tally(count([[before], [after]])) == (1, 0)
    assert tally(count([[before], [after.moved(z=0.02)]])) == (0, 1)


def test_a_dense_box_counts_what_its_images_count_in_open_space(count):
    random = np.random.default_rng(1)
    filaments = [
        rod(0.9, elements).turned("yz", random.uniform(0, 360, 2)).moved(*random.uniform(size=3))
        for elements in random.integers(1, 5, 30)
    ]
    frames = [filaments, [one.moved(*random.normal(0, 0.06, 3)) for one in filaments]]
    images = np.array(list(np.ndindex(3, 3, 3))) - 1
    tiled = count([one.moved(*image) for image in images for one in frame] for frame in frames)
    expected = set()
    for event in tiled.events:
        (cell, a), (other_cell, b) = (divmod(filament, 30) for filament in event.filaments)
        image = np.sign(b - a) * (images[other_cell] - images[cell])
        expected.add((min(a, b), max(a, b), *image.tolist(), event.jump, event.near_tip))

    away = random.integers(-50, 50, (30, 3))
    moved = ([one.moved(*far) for one, far in zip(frame, away, strict=True)] for frame in frames)
    found = []
    for event in count(moved, [1, 1, 1]).events:
        a, b = event.filaments
        found.append(
            (a, b, *(event.image + away[b] - away[a]).tolist(), event.jump, event.near_tip)
        )
    assert len(found) > 10
    assert sorted(found) == sorted(expected)


def test_a_box_that_is_damaged_is_refused(count):
    with pytest.raises(semiflex.ResultError, match="box_size"):
        count([[rod()]] * 2, [1, 0, 1])
    with pytest.raises(semiflex.ResultError, match="shear_strain"):
        count([[rod()]] * 2, [3, 3, 3], shear_strain=("frame", [0, np.nan]))


@pytest.mark.parametrize("strain", [0, 0.37, -2.6])
@pytest.mark.parametrize("image", [(0, 1, 0), (-5, 3, 1)])
def test_shear_carries_an_image_through_a_filament(count, strain, image):
    box, strains = np.array([3, 4, 5]), strain + np.array([-1e-3, 1e-3])
    shift = box * image + [strain * box[1] * image[1], 0, 0]
    upright, level = rod().turned("z", 90), rod().turned("y", 90).moved(y=0.1).moved(*-shift)
    frames = [[upright, level]] * 2
    (event,) = count(frames, box, shear_strain=("frame", strains)).events
    assert (event.image, event.near_tip) == (image, False)
    assert not count(frames, box, shear_strain=("frame", strains + 0.002)).events
