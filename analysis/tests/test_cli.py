import json

import pytest
import xarray as xr

from semiflex.cli import run
from synthetic import early, halved, realization, rod, write


def at_rest(steps, number=0, **attributes):
    return realization([[rod(), rod().moved(z=1)]] * (steps + 1), number, **attributes)


def crossing_twice(**options):
    across = rod().turned("z", 90)
    return realization([[rod(), across.moved(z=z)] for z in (0.01, -0.01, 0.01)], **options)


def test_summary_of_an_unfinished_ensemble(tmp_path, analyze):
    for number, (steps, lengths) in enumerate([(4, [1, 3]), (4, [3, 5]), (2, [90, 90])]):
        data = at_rest(steps, number, realizations=5).assign_attrs(steps=4)
        data["mean_step_length"][-1] = lengths
        data["step_cuts"][-1] = number
        data["min_gap"][1] = -number
        data["min_angle"][1] = 10 + number
        data["max_curvature"][1] = number
        write(tmp_path, data)

    summary = json.loads(analyze("summary", tmp_path, "--json").out)
    assert [summary[key] for key in ("realizations", "started", "finished")] == [5, 3, 2]
    assert summary["mean_step_length"] == pytest.approx({"mean": 3, "standard_error": 1})
    assert summary["health"] == {
        "newton_iterations_per_step": 4,
        "step_cuts": 3,
        "min_gap": -2,
        "min_angle": 10,
        "max_curvature": 2,
    }
    lines = analyze("summary", tmp_path).out.splitlines()
    assert "realizations: 2 of 5 finished, 1 more begun" in lines
    assert "steps: 10 of 20" in lines
    assert "mean step length: 3.0000e+00 +/- 1.0e+00 um" in lines


def test_summary_says_what_is_not_known(tmp_path, analyze):
    write(tmp_path, at_rest(1))
    summary = json.loads(analyze("summary", tmp_path, "--json").out)
    assert summary["mean_square_step"] == {"mean": 4e-4, "standard_error": None}
    assert summary["health"]["min_gap"] is None
    assert "needs two realizations" in analyze("summary", tmp_path).out

    write(tmp_path, at_rest(0).assign_attrs(steps=4))
    assert "until a realization has finished" in analyze("summary", tmp_path).out


@pytest.mark.parametrize("integrator", ["static", "dynamic"])
def test_summary_without_a_fluid_gives_energies_and_the_reaction(tmp_path, analyze, integrator):
    data = at_rest(2, integrator=integrator)
    data["energy_kinetic"][-1] = 7
    write(tmp_path, data)
    assert json.loads(analyze("summary", tmp_path, "--json").out)["max_reaction"] is None

    data["reaction"] = xr.zeros_like(data["position"]).assign_attrs(units="pN")
    data["reaction"][1, 0] = [100, 0, 0]
    data["reaction"][2, 5] = [3, 0, -4]
    write(tmp_path, data)
    text = analyze("summary", tmp_path).out
    assert "internal energy: 3.0000e+00 pN um\ncontact energy: 2.0000e+00 pN um\n" in text
    assert "largest reaction: 5.0000e+00 pN\n" in text
    assert ("kinetic energy: 7.0000e+00 pN um" in text) == (integrator == "dynamic")
    assert "mean square" not in text


def test_crossings_are_counted_and_listed(tmp_path, analyze):
    write(tmp_path, at_rest(3))
    assert "crossings: 0" in analyze("crossings", tmp_path).out.splitlines()

    write(tmp_path, crossing_twice(number=7))
    printed = analyze("crossings", tmp_path)
    assert "crossings: 2" in printed.out.splitlines()
    assert "realization 7, step 2: filaments 0 and 1" in printed.out.splitlines()
    assert printed.err == ""

    count = json.loads(analyze("crossings", tmp_path, "--json").out)
    assert (count["crossings"], count["left_out"], count["intervals"]) == (2, 0, 5)
    assert [event["step"] for event in count["events"]] == [1, 2]


def test_crossings_warns_of_frames_far_apart(tmp_path, analyze):
    write(tmp_path, crossing_twice(every=10))
    printed = analyze("crossings", tmp_path, "--json")
    assert "10 steps apart" in printed.err
    assert json.loads(printed.out)["widest_interval"] == 10


def test_crossings_of_a_static_run_come_with_a_caution(tmp_path, analyze):
    write(tmp_path, at_rest(3, integrator="static"))
    assert analyze("crossings", tmp_path).err == ""
    write(tmp_path, crossing_twice(integrator="static"))
    assert analyze("crossings", tmp_path).err == ""
    for unsure in (early, halved):
        write(tmp_path, unsure(crossing_twice(integrator="static")))
        printed = analyze("crossings", tmp_path)
        assert "crossings: 2" in printed.out.splitlines()
        assert "smaller time.step" in printed.err


def test_crossings_away_from_tips_are_listed_first(tmp_path, analyze):
    across = rod().turned("z", 90)
    frames = [[rod(), across.moved(x=0.99, z=z), across.moved(z=z)] for z in (0.01, -0.01)]
    write(tmp_path, realization(frames))
    assert analyze("crossings", tmp_path).out.endswith(
        "filaments 0 and 2\nrealization 0, step 1: filaments 0 and 1, near a tip\n"
    )


def test_crossings_says_what_is_near_a_tip_and_what_is_not_judged(tmp_path, analyze):
    across = rod().turned("z", 90).moved(x=0.99)
    data = realization([[rod(), across.moved(z=z)] for z in (0.01, -0.01, 0.01, -0.01)])
    data["step_cuts"][2:] = 1
    for version, exact in ((data, 2), (early(data), 0)):
        write(tmp_path, version)
        printed = analyze("crossings", tmp_path)
        assert printed.out.splitlines() == [
            "crossings: 2",
            "of these near a tip: 2",
            "left out near a tip: 1 (not judged)",
            "realizations: 1",
            "intervals between frames: 3",
            f"of these judged exactly: {exact}",
            "",
            "realization 0, step 1: filaments 0 and 1, near a tip",
            "realization 0, step 3: filaments 0 and 1, near a tip",
        ]
        assert ("an earlier release began 1 of 1" in printed.err) == (exact == 0)


@pytest.mark.parametrize("command", ["summary", "crossings", "msd"])
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("absent", "no such file or folder"),
        ("empty", "no results here"),
        ("text.nc", "cannot be read as NetCDF"),
        ("weather.nc", "not a Semiflex realization"),
    ],
)
def test_bad_input_exits_2(tmp_path, capsys, command, name, message):
    (tmp_path / "empty").mkdir()
    (tmp_path / "text.nc").write_text("filaments: []")
    xr.Dataset({"rain": ("day", [1.0])}).to_netcdf(tmp_path / "weather.nc")
    assert run([command, str(tmp_path / name)]) == 2
    printed = capsys.readouterr()
    assert f"{tmp_path / name}: {message}" in printed.err
    assert printed.out == ""


@pytest.mark.parametrize("arguments", [[], ["summary"], ["sumary", "."], ["summary", ".", "--csv"]])
def test_bad_usage_exits_2(arguments):
    with pytest.raises(SystemExit, match="2"):
        run(arguments)
