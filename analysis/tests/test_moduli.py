"""Moduli from stresses that follow a known law."""

from itertools import product

import numpy as np
import pytest
import xarray as xr

import semiflex
from semiflex.moduli_plot import plot_moduli
from semiflex.report import write_report
from synthetic import early, realization, rod, write

TIME_STEP = 1e-4


def ensemble(strain, stress, steps, every, factors=(1.0,), noise=0.0):
    """`strain` and `stress` are functions of time. Each realization's stress has a factor."""
    step = np.unique(np.append(np.arange(0, steps, every), steps))
    each_step = stress(TIME_STEP * np.arange(steps + 1))
    means = [each_step[0], *(part.mean() for part in np.split(each_step, step + 1)[1:-1])]
    tensor = np.zeros((len(factors), step.size, 3, 3))
    tensor[..., 0, 1] = np.outer(factors, means)
    tensor += noise * np.random.default_rng(1).normal(size=tensor.shape)
    frames = realization([[rod()]]).isel(frame=[0] * step.size).assign_attrs(time_step=TIME_STEP)
    return frames.assign_coords(step=("frame", step), realization=range(len(factors))).assign(
        shear_strain=("frame", np.where(step > 0, strain(TIME_STEP * step), 0)),
        mean_stress=xr.Variable(("realization", "frame", "xyz", "xyz2"), tensor, {"units": "Pa"}),
    )


def test_frames_that_straddle_the_peaks_of_a_sine_do_not_hide_it():
    def strain(t):
        return np.round(0.01 * np.sin(2 * np.pi * 100 * t), 14)

    table = semiflex.moduli(ensemble(strain, lambda t: 3 * strain(t), 800, 10))
    assert table["storage"].item() == pytest.approx(3, rel=1e-6)


@pytest.mark.parametrize(("steps", "every"), [(400, 1), (1234, 20), (2000, 50)])
@pytest.mark.parametrize("phase", [0, 1])
def test_a_sine_gives_its_moduli_however_few_the_frames(steps, every, phase):
    omega = 2 * np.pi / 0.04

    def stress(t):
        angle = omega * t + phase
        return 0.05 * (3 * np.sin(angle) + 2 * np.cos(angle) + np.sin(3 * angle)) + 7

    result = ensemble(lambda t: 0.05 * np.sin(omega * t + phase), stress, steps, every, (0.9, 1.1))
    table = semiflex.moduli(result).squeeze()
    found = [table[name].item() for name in ("angular_frequency", "storage", "loss")]
    assert found == pytest.approx([omega, 3, 2], rel=1e-5)
    assert table["storage_standard_error"].item() == pytest.approx(0.3, rel=1e-4)
    assert table.attrs["notes"] == ""


@pytest.mark.parametrize("onset", [0, 0.01])
def test_a_step_gives_its_relaxation(onset):
    def strain(t):
        return 0.1 * (t > onset + TIME_STEP / 2)

    def stress(t):
        return strain(t) * 5 * np.exp(-(t - onset) / 0.05) + 30 * onset

    table = semiflex.moduli(ensemble(strain, stress, 1000, 10))
    np.testing.assert_allclose(table["relaxation"], 5 * np.exp(-table["time"] / 0.05), rtol=1e-4)
    assert "two realizations" in table.attrs["notes"]


@pytest.mark.parametrize("rate", [4, -4])
def test_a_ramp_gives_its_slope(rate):
    result = ensemble(lambda t: rate * t, lambda t: 2 * rate * t + 9 * (rate * t) ** 2, 1200, 10)
    table = semiflex.moduli(result)
    np.testing.assert_allclose(table["differential"], 2 + 18 * table["strain"], atol=1e-9)


@pytest.mark.parametrize(
    ("strain", "every", "message"),
    [
        (lambda t: np.sin(300 * t) ** 3, 1, "neither a step"),
        (lambda t: np.sin(2000 * t), 10, "4 frames"),
        (lambda t: np.sin(50 * t), 10, "no whole period"),
    ],
)
def test_what_gives_no_modulus_is_refused(strain, every, message):
    with pytest.raises(ValueError, match=message):
        semiflex.moduli(ensemble(strain, strain, 1000, every))


def sine(t):
    return np.sin(2 * np.pi * t / 0.004)


def sine_stress(t):
    return 3 * sine(t) + 2 * sine(t + 0.001)


def protocol(name, rest=0.01):
    """The strain, a stress of some Pa that answers it, and the steps."""
    if name == "sine":
        return sine, sine_stress, 120

    def since(t):
        return np.maximum(t - rest, 0).round(12)

    if name == "step":
        return (
            (lambda t: 1.0 * (since(t) > 0)),
            (lambda t: (since(t) > 0) * (2 + 0.01 / (0.005 + since(t)))),
            400,
        )
    return since, (lambda t: 200 * since(t) + 4000 * since(t) ** 2), 400


def at_temperature(result, value):
    return result.assign_attrs(configuration=f"fluid: {{kT: {value}}}")


def cautions(result):
    notes = semiflex.moduli(result).attrs["notes"]
    return {word for word in ("still drifts", "below its noise", "biased") if word in notes}


@pytest.mark.parametrize(("temperature", "noise"), [(0, 0), (0.004, 0), (0.004, 0.02)])
@pytest.mark.parametrize(("name", "rest"), [("sine", 0), *product(["step", "ramp"], [0, 0.01])])
def test_only_a_stress_that_drifts_is_noted(name, rest, temperature, noise):
    strain, stress, steps = protocol(name, rest)

    def noted(drift):
        result = ensemble(strain, lambda t: stress(t) + drift(t), steps, 1, noise=noise)
        return cautions(at_temperature(result, temperature))

    assert noted(lambda t: 0 * t) == set()
    assert "still drifts" in noted(
        lambda t: -40 / (1 + t / 0.01) ** 2 - 1e4 / (1 + t / 1e-4) ** 2 * (name == "sine")
    )


@pytest.mark.parametrize("size", [1, 1e2, 1e4, 1e6])
@pytest.mark.parametrize("steps", [80, 120, 400])
def test_a_sine_beside_a_relaxing_start_is_right_or_noted(size, steps):
    result = ensemble(sine, lambda t: sine_stress(t) + size / np.sqrt(1 + t / 1e-4), steps, 1)
    table = semiflex.moduli(at_temperature(result, 0))
    miss = abs(complex(table["storage"].item(), table["loss"].item()) / (3 + 2j) - 1)
    assert miss < 0.02 or "still drifts" in table.attrs["notes"]


@pytest.mark.parametrize("name", ["sine", "step"])
def test_a_quick_relaxation_does_not_pass_for_noise(name):
    strain, stress, steps = protocol(name)
    result = ensemble(strain, lambda t: stress(t) + 100 * np.exp(-t / 2e-4), steps, 1, noise=0.02)
    assert "still drifts" in semiflex.moduli(result, skip=0).attrs["notes"]
    assert "still drifts" not in semiflex.moduli(result, skip=0.004).attrs["notes"]


def test_a_steady_drift_is_taken_off_each_realization_without_a_note():
    """Their mean has no drift, so each must be fitted alone."""
    result = ensemble(sine, sine_stress, 160, 2, (1, 1))
    result["mean_stress"][..., 0, 1] += np.outer([1, -1], result["step"])
    for some in (result, result.isel(realization=0)):
        table = semiflex.moduli(some)
        assert (table["storage"].item(), table["loss"].item()) == pytest.approx((3, 2), rel=1e-5)
        assert cautions(some) == set()
    assert semiflex.moduli(result)["storage_standard_error"].item() < 1e-5


@pytest.mark.parametrize("realizations", [1, 3])
@pytest.mark.parametrize("name", ["sine", "step", "ramp"])
def test_a_signal_below_its_noise_is_noted(name, realizations):
    strain, stress, steps = protocol(name)
    result = ensemble(strain, stress, steps, 1, [1] * realizations, noise=100)
    assert cautions(result) == {"below its noise"}


@pytest.mark.parametrize(("temperature", "expected"), [(0.004, 5), (0, 4)])
def test_the_first_frame_is_the_stress_at_rest_only_without_noise(temperature, expected):
    result = ensemble(lambda t: 1 + 0 * t, lambda t: np.where(t > 0, 5, 1), 20, 1)
    np.testing.assert_allclose(
        semiflex.moduli(at_temperature(result, temperature))["relaxation"], expected
    )


def test_a_thermal_run_s_first_frame_is_no_frame_of_rest():
    strain, stress, steps = protocol("step")
    result = ensemble(strain, lambda t: stress(t) + 1 + 1e3 * (t == 0), steps, 1)
    table = semiflex.moduli(result)
    np.testing.assert_allclose(table["relaxation"], stress(table["time"].values + 0.01))
    assert cautions(result) == set()


def stored(folder, result, is_early=(False,)):
    folder.mkdir(exist_ok=True)
    one = result.isel(realization=0, drop=True)
    one = one.assign(step=one["step"].astype(float), box_size=("xyz", [3.0, 3, 3]))
    one = one.assign(time=("frame", TIME_STEP * one["step"].values, {"units": "s"}))
    for number, begun_early in enumerate(is_early):
        write(folder, (early(one) if begun_early else one).assign_attrs(realization=number))
    return folder


def test_a_sweep_says_which_result_a_note_is_about(tmp_path, analyze):
    clean, noisy = (
        stored(tmp_path / name, ensemble(sine, sine_stress, 120, 1, noise=noise))
        for name, noise in (("clean", 0), ("noisy", 100))
    )
    lines = analyze("moduli", clean, noisy).out.splitlines()
    assert "Errors need two realizations or more." in lines
    assert {line.split(": ")[0] for line in lines if "below its noise" in line} == {str(noisy)}


@pytest.mark.parametrize(
    ("is_early", "attributes", "expected"),
    [
        ((True, True), {}, "The stress is biased, even"),
        ((False, True, True), {}, "The stress is biased in 2 of 3 realizations"),
        ((True, False), {}, "The stress is biased in 1 of 2 realizations"),
        ((False, False), {}, None),
        ((True,), {"configuration": "fluid: {kT: 0.0}"}, None),
        ((True,), {"integrator": "static"}, None),
    ],
)
def test_the_early_thermal_stress_is_called_biased(
    tmp_path, analyze, is_early, attributes, expected
):
    result = at_temperature(ensemble(sine, sine_stress, 80, 5), 0.004).assign_attrs(attributes)
    stored(tmp_path, result, is_early)
    with semiflex.open(tmp_path) as opened:
        np.testing.assert_array_equal(opened["mean_stress"][-1], result["mean_stress"][0])
        texts = [
            opened.attrs.get("notes", ""),
            opened["mean_stress"].attrs.get("notes", ""),
            semiflex.moduli(opened).attrs["notes"],
            analyze("moduli", tmp_path, "--csv").err,
            analyze("summary", tmp_path).out,
        ]
        assert ("biased" in cautions(opened.isel(realization=0))) == (
            bool(expected) and is_early[0]
        )
    for text in texts:
        assert expected in text if expected else "biased" not in text


def test_the_report_and_the_plot_call_the_early_stress_biased(tmp_path):
    stored(tmp_path, ensemble(sine, sine_stress, 40, 10), [True])
    write_report(tmp_path, tmp_path / "report.html")
    assert "<strong>The stress is biased" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "The stress is biased" in plot_moduli(semiflex.moduli(tmp_path)).get_supxlabel()
