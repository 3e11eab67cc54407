"""The motion of the whole network in an MSD."""

import json

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline

import semiflex
from semiflex.msd_plot import plot_msd
from semiflex.observables.drift import network_centre
from semiflex.report.motion import motion_section
from synthetic import curve, labelled, realization, rod, rods, stack, write


def gel(drift, filaments=30):
    """Rods that jiggle by 1 about their places, while all of them diffuse together."""
    random = np.random.default_rng(1)
    jiggle = random.normal(size=(80, filaments, 3))
    return rods(jiggle + drift * random.normal(size=(80, 1, 3)).cumsum(axis=0), ["a", "b"])


def test_the_centre_is_the_mean_of_all_curves_over_their_length():
    filaments = [curve(lambda s: (s, s**2, s**3), 3, 2), rod(0.5, 5).moved(1, 2, 3)]
    integral = sum(
        CubicHermiteSpline(one.arc_length, one.position, one.tangent).integrate(
            *one.arc_length[[0, -1]]
        )
        for one in filaments
    )
    np.testing.assert_allclose(network_centre(realization([filaments]))[:, 0], integral / 3.5)


@pytest.mark.parametrize("point", ["midpoint", "centre"])
def test_a_common_motion_is_taken_off_whole(point):
    still, moving = (semiflex.msd(gel(drift), point, remove_drift=True) for drift in (0, 5))
    np.testing.assert_allclose(moving["msd"], still["msd"], rtol=1e-9, equal_nan=False)
    assert "--remove-drift" not in moving.attrs["notes"]


def test_groups_that_are_not_chosen_count_by_their_length():
    frames = [[rod(1).moved(y=t), rod(3, 2)] for t in range(4)]
    result = labelled(realization(frames), ["short", "long"])
    table = semiflex.msd(result, groups="long", remove_drift=True)
    np.testing.assert_allclose(table["msd"][0, 0], (np.arange(1, 4) / 4) ** 2)


@pytest.mark.parametrize("filaments", [1, 2, 10])
def test_free_filaments_lose_one_part_in_n_and_get_no_note(filaments):
    walks = np.random.default_rng(2).normal(size=(8, 60, filaments, 3)).cumsum(axis=1)
    result = stack([rods(walk) for walk in walks])
    first = semiflex.msd(result, remove_drift=True).isel(group=0, component=0, lag=0)
    miss = first["msd"].item() - 3 * (1 - 1 / filaments)
    assert abs(miss) <= 4 * first["msd_standard_error"].item() + 1e-12
    assert "drift" not in semiflex.msd(result).attrs["notes"]


@pytest.mark.parametrize("groups", [None, "b"])
def test_the_share_in_the_note_is_what_the_option_takes_off(groups):
    kept, removed = (semiflex.msd(gel(0.5), groups=groups, remove_drift=on) for on in (False, True))
    share = (1 - removed["msd"] / kept["msd"]).values[:, 0, :40].max()
    assert kept.attrs["drift_share"] == pytest.approx(share, rel=1e-9)
    assert f"drift makes up {share:.0%}" in kept.attrs["notes"]
    assert "drift" not in semiflex.msd(gel(0.02), groups=groups).attrs["notes"]


def test_in_shear_the_flow_about_the_centre_remains():
    """The layers at heights of 4 and 6 drift upwards, into faster fluid."""
    time = np.arange(6.0)[:, None]
    height = np.array([4, 6]) + time
    along = np.array([4, 6]) * time + time**2 / 2
    result = rods(np.stack([along, height, 0 * height], axis=-1))
    table = semiflex.msd(result.assign(shear_strain=("frame", time[:, 0])), remove_drift=True)
    np.testing.assert_allclose(table["msd"][0, 0], time[1:, 0] ** 2)
    assert "includes the flow" in table.attrs["notes"]


def test_the_command_the_plot_and_the_report_carry_the_note(tmp_path, analyze):
    result = gel(0.5)
    write(tmp_path, result)
    assert "note: The whole network's drift" in analyze("msd", tmp_path).out
    assert "--remove-drift" in plot_msd(semiflex.msd(result)).get_supxlabel()
    assert "--remove-drift" in " ".join(motion_section(tmp_path, result).notes)
    fields = json.loads(analyze("msd", tmp_path, "--remove-drift", "--json").out)
    expected = semiflex.msd(result, remove_drift=True)["msd"][0, 0].values
    assert (fields["drift"], fields["curves"][0]["msd"]) == ("removed", pytest.approx(expected))
