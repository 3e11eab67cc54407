"""The command that reproduces the paper: its measures, its verdicts, and a run of it."""

import math
import os
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import paper
from examples import measures, network, patch_test, twisting
from semiflex.curves import Floats
from studies.findings import within_distance, within_share
from studies.runs import ROOT, RunError, Study

SIMULATOR = Path(os.environ.get("SEMIFLEX", ROOT / "build" / "semiflex"))


def beam_at_rest() -> xr.Dataset:
    """Of length 2 along z, with two unequal elements."""
    arc_length, axis = np.array([0, 0.5, 2]), np.array([0.0, 0, 1])
    return xr.Dataset(
        {
            "node_count": ("filament", [3]),
            "arc_length": ("node", arc_length),
            "position": (("frame", "node", "xyz"), [np.outer(arc_length, axis)]),
            "tangent": (("frame", "node", "xyz"), [[axis] * 3]),
        }
    )


def test_l2_error_is_the_root_mean_square_over_the_largest_displacement() -> None:
    def cubic(s: Floats) -> Floats:
        return np.array([0.3 * s**3, 0 * s, s])

    assert measures.relative_l2_error(beam_at_rest(), cubic) == pytest.approx(7**-0.5, rel=1e-12)


def test_torque_is_that_of_the_last_nodes_about_z() -> None:
    frames = xr.Dataset(
        {
            "node_count": ("filament", [2, 2]),
            "position": (("frame", "node", "xyz"), [[[1, 1, 0], [2, 0, 5], [1, 1, 0], [0, 3, 5]]]),
            "reaction": (("frame", "node", "xyz"), [[[9, 1, 9], [4, 5, 6], [9, 1, 9], [1, 7, 8]]]),
        }
    )
    assert measures.axial_torque(frames).tolist() == [2 * 5 - 3 * 1]


def test_gap_errors_keep_their_signs_and_a_step_without_contact_is_nan() -> None:
    points = xr.Dataset({"gap": ("contact", [-1.0, -4, -3])}, {"step": ("contact", [1, 1, 3])})
    np.testing.assert_array_equal(measures.gap_error(points, -2, steps=3), [0.25, math.nan, 0.5])


def test_admissible_angle_is_the_papers_at_a_ratio_of_one_percent() -> None:
    frames = xr.Dataset({"radius": ("filament", [0.02]), "max_curvature": ("frame", [0.5])})
    assert measures.admissible_angle(frames)[0] == pytest.approx(11.5, abs=0.05)


def test_modelling_error_is_relative_to_the_run_with_contact() -> None:
    free = network.Ensemble(np.array([3.0, 5.0]), np.ones(2), 0)
    touching = network.Ensemble(np.array([2.0, 4.0]), np.ones(2), 0)
    comparison = network.Comparison(2, free, touching)
    assert comparison.errors.tolist() == [0.5, 0.25]
    finding = next(network.judge(comparison))
    assert finding.ours == "37.50% +- 12.50%"
    assert finding.passed is False  # two pairs are too few


@pytest.mark.parametrize(
    ("ours", "passed"), [(2.01, True), (2.03, False), (1.97, False), (math.nan, False)]
)
def test_verdicts(ours: float, passed: bool) -> None:
    assert within_share("", ours, 2, 0.01, digits=3).passed is passed
    assert within_distance("", ours, 2, 0.02).passed is passed


@pytest.mark.parametrize("segmentation", [False, True])
def test_patch_test(tmp_path: Path, segmentation: bool) -> None:
    mean = float(patch_test.errors(Study(SIMULATOR, tmp_path), segmentation, 5).mean())
    assert patch_test.judge(segmentation, 5, mean).passed
    assert not patch_test.judge(not segmentation, 5, mean).passed


@pytest.mark.parametrize("segmentation", [False, True])
def test_the_patch_test_tells_each_rule_from_all_others(segmentation: bool) -> None:
    means = [mean for rules in patch_test.REFERENCE.values() for mean in rules.values()]
    for points, own in patch_test.REFERENCE[segmentation].items():
        verdicts = [patch_test.judge(segmentation, points, mean).passed for mean in means]
        assert verdicts == [mean == own for mean in means]
        assert patch_test.judge(segmentation, points, math.nan).passed is False


def test_helix_error_is_the_references(tmp_path: Path) -> None:
    frames = twisting.HELIX_FIVE_POINTS.run(Study(SIMULATOR, tmp_path), 8).frames()
    error = measures.relative_l2_error(frames, twisting.exact_helix)
    assert error == pytest.approx(2.90e-4, rel=0.005)


@pytest.mark.parametrize("config", twisting.REFERENCE_STATES)
def test_twisted_states_are_the_references(tmp_path: Path, config: str) -> None:
    findings = list(twisting.judge_state(Study(SIMULATOR, tmp_path), config))
    assert [finding.passed for finding in findings] == [True] * 6, findings


def test_a_finished_run_is_kept_and_other_settings_are_refused(tmp_path: Path) -> None:
    study = Study(SIMULATOR, tmp_path)
    cost = study.run("end-moment", "run").cost()
    assert cost is not None
    assert study.run("end-moment", "run").cost() == cost
    with pytest.raises(RunError, match="--overwrite"):
        study.run("end-moment", "run", {"time.steps": 1})
    run = Study(SIMULATOR, tmp_path, overwrite=True).run("end-moment", "run", {"time.steps": 1})
    assert run.frames().sizes["frame"] == 2


def test_the_command_runs_a_subset(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    assert paper.main(["1", "4c", "-o", str(tmp_path), "--semiflex", str(SIMULATOR)]) == 0
    assert "16 passed, 0 failed" in capsys.readouterr().out
    assert [file.name for file in tmp_path.glob("*.png")] == ["patch-test.png"]


def test_a_failed_run_fails_the_command(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    assert paper.main(["2", "6", "-o", str(tmp_path), "--semiflex", "/bin/false"]) == 1
    assert "0 passed, 2 failed" in capsys.readouterr().out
