"""Runs with cross-linkers and shear, and what is made of them."""

import base64
import json

import numpy as np
import pytest
import xarray as xr
from PIL import Image, ImageColor
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

import semiflex
from programs import SIMULATOR, simulate
from semiflex.cli import run
from semiflex.report.network import network_view
from semiflex.scene import LINK_COLOUR, open_film

SMALL = {
    "box": "{size: [1, 0.9, 1.1], shear: 300 * t}",
    "filaments": "[{name: actin, radius: 2.45e-3, youngs_modulus: 1.3e9, element_length: 0.25, "
    "random: {count: 16, shape: thermal, lengths: {distribution: uniform, min: 1, max: 2}}}]",
    "crosslinkers": "[{between: [actin, actin], length: 0.06, stiffness: 100, site_spacing: 0.1, "
    "on_rate: 2000, off_rate: 1000, prelink: 0.02}]",
    "time.steps": 24,
    "output.every": 1,
    "ensemble.realizations": 2,
}


@pytest.fixture(scope="module")
def gel(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("gel"), SMALL, "gel.yaml")


def test_the_links_that_are_read_have_the_energy_that_was_written(gel):
    with semiflex.open(gel) as result:
        for realization, frame in ((0, 0), (0, 24), (1, 13)):
            one = result.isel(realization=realization, frame=frame).load()
            bound = semiflex.links(one)
            assert bound.sizes["link"] == one["links"] > 3
            energy = 0.5 * 100 * np.square(bound["length"] - 0.06).sum()
            assert energy.item() == pytest.approx(one["energy_links"].item(), rel=1e-9)
        assert result["link_image"].isel(xyz=1).fillna(0).any()
        with pytest.raises(semiflex.ResultError, match="one frame"):
            semiflex.links(result)


def test_a_sheared_gel_crosses_only_without_contact(gel, tmp_path):
    assert semiflex.count_crossings(gel).crossings == 0
    free = simulate(tmp_path, SMALL | {"contact.formulation": "none"}, "gel.yaml")
    assert semiflex.count_crossings(free).crossings > 10


def test_a_start_from_a_result_keeps_its_links(gel, tmp_path):
    def start(frame, linkers):
        file = {"path": str(gel / "realization-0001.nc"), "frame": frame}
        config = {
            "box": {"size": [1, 0.9, 1.1]},
            "filaments": [
                {"name": "actin", "radius": 2.45e-3, "youngs_modulus": 1.3e9, "file": file}
            ],
            "crosslinkers": linkers,
            "time": {"step": 1e-4, "steps": 0},
            "fluid": {"viscosity": 1e-3, "kT": 0.004},
        }
        return semiflex.run(config, tmp_path, overwrite=True, progress=False, program=SIMULATOR)

    kind = {"between": ["actin"] * 2, "length": 0.06, "stiffness": 100, "site_spacing": 0.05}
    with start(0, [kind | {"on_rate": 0, "off_rate": 0}]) as later, semiflex.open(gel) as first:
        kept = semiflex.links(later.isel(realization=0, frame=0))
        stored = semiflex.links(first.isel(realization=1, frame=0))
        xr.testing.assert_allclose(kept, stored)
    with pytest.raises(semiflex.ConfigurationError, match="frame 5 is sheared"):
        start(5, [])


def test_every_view_shows_the_links(gel, tmp_path, analyze):
    with semiflex.open(gel / "realization-0000.nc") as result:
        bound = semiflex.links(result.isel(frame=-1))
    analyze("export", gel, "-o", tmp_path / "gel.pvd")
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(tmp_path / "gel-frames" / "links-000024.vtp"))
    reader.Update()
    points = vtk_to_numpy(reader.GetOutput().GetPoints().GetData())
    np.testing.assert_allclose(points, bound["position"].values.reshape(-1, 3), atol=1e-6)

    with open_film(gel) as film:
        view = network_view(film)
    layer = [layer.name for layer in view.layers].index("links")
    drawn = np.frombuffer(base64.b64decode(view.frames[-1][layer].points), "<f4").reshape(-1, 3, 3)
    lengths = np.linalg.norm(drawn[:, 0] - drawn[:, 1], axis=1)
    np.testing.assert_allclose(lengths, bound["length"], atol=1e-6)

    analyze("export", gel, "-o", tmp_path / "gel.png")
    pixels = np.array(Image.open(tmp_path / "gel.png").convert("RGB"), int)
    upper = pixels[: len(pixels) * 4 // 5]  # above the caption; the haze lightens far links
    assert (np.abs(upper - ImageColor.getrgb(LINK_COLOUR)).max(axis=-1) < 30).sum() > 200


def test_moduli_of_a_real_ramp_in_every_form(gel, tmp_path, analyze, helix):
    files = [tmp_path / f"moduli.{suffix}" for suffix in ("png", "csv", "json")]
    printed = analyze("moduli", gel, *(word for file in files for word in ("-o", file))).out
    assert "protocol: ramp" in printed
    fields = json.loads(files[2].read_text())
    assert np.loadtxt(files[1], delimiter=",", skiprows=1)[:, 1].tolist() == fields["differential"]
    assert fields["units"]["stress"] == "pN/um^2"
    assert fields["stress"][-1] > 0
    assert Image.open(files[0]).width > 500
    assert run(["moduli", str(helix)]) == run(["moduli", str(gel), str(gel)]) == 2
