"""Filaments of known shape and motion, and result files that hold them."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy.spatial.transform import Rotation

RADIUS = 2.45e-3  # of actin, in µm


@dataclass(frozen=True)
class Filament:
    position: np.ndarray  # [node, xyz]
    tangent: np.ndarray
    arc_length: np.ndarray
    radius: float = RADIUS

    def moved(self, x=0.0, y=0.0, z=0.0):
        return replace(self, position=self.position + np.array([x, y, z]))

    def turned(self, axis, degrees):
        turn = Rotation.from_euler(axis, degrees, degrees=True)
        return replace(self, position=turn.apply(self.position), tangent=turn.apply(self.tangent))

    def scaled(self, factor):
        return replace(self, position=self.position * factor, arc_length=self.arc_length * factor)


def curve(shape, length=2.0, elements=8):
    """Mesh `shape`, which maps s from -length/2 to length/2 to (x, y, z)."""

    def at(s):
        return np.transpose(np.broadcast_arrays(*shape(s)))

    s = np.linspace(-length / 2, length / 2, elements + 1)
    return Filament(at(s), (at(s + 1e-6) - at(s - 1e-6)) / 2e-6, s + length / 2)


def rod(length=2.0, elements=8):
    """Along x, centred on the origin."""
    return curve(lambda s: (s, 0, 0), length, elements)


def ring(radius=1.0):
    """In the xy plane, with both tips on the negative x axis."""
    return curve(lambda s: (np.cos(s), np.sin(s), 0), 2 * np.pi, 16).scaled(radius)


def realization(frames, number=0, every=1, **attributes):
    """The dataset of a finished realization; `frames` holds a list of filaments for each frame."""
    step = every * np.arange(len(frames), dtype=float)
    filaments = frames[0]

    def nodal(name):
        values = [np.concatenate([getattr(one, name) for one in frame]) for frame in frames]
        return ("frame", "node", "xyz"), np.array(values)

    def constant(value, units):
        return "frame", np.full(step.size, value), {"units": units}

    def by_filament(value, units):
        return ("frame", "filament"), np.full((step.size, len(filaments)), value), {"units": units}

    variables = {
        "node_count": ("filament", np.int32([one.arc_length.size for one in filaments])),
        "radius": ("filament", [one.radius for one in filaments]),
        "arc_length": ("node", np.concatenate([one.arc_length for one in filaments])),
        "time": ("frame", 1e-10 * step, {"units": "seconds"}),
        "step": ("frame", step),
        "position": nodal("position"),
        "tangent": nodal("tangent"),
        "mean_step_length": by_filament(0.02, "um"),
        "mean_square_step": by_filament(4e-4, "um^2"),
        "energy_internal": constant(3.0, "pN um"),
        "energy_contact": constant(2.0, "pN um"),
        "energy_kinetic": constant(0.0, "pN um"),
        "min_gap": constant(np.inf, "um"),
        "min_angle": constant(90.0, "degree"),
        "max_curvature": constant(0.0, "1/um"),
        "newton_iterations": ("frame", 4 * step),
        "step_cuts": constant(0.0, "1"),
        "checksum": constant(np.int32(-7), "1"),
    }
    defaults = {"format_version": 1, "seed": "1", "time_step": 1e-10, "realizations": 1}
    defaults |= {"stress_version": 2, "realization": number, "steps": step[-1]}
    return xr.Dataset(variables, attrs=defaults | attributes)


def early(dataset):
    """As the release before `stress_version` 2 wrote it."""
    dataset = dataset.copy()
    del dataset.attrs["stress_version"]
    return dataset


def halved(dataset):
    """With every step cut once."""
    return dataset.assign(step_cuts=dataset["step_cuts"] + np.arange(dataset.sizes["frame"]))


def write(folder, dataset, name="realization", along="frame"):
    path = folder / f"{name}-{dataset.attrs['realization']:04d}.nc"
    no_fill = {key: {"_FillValue": None} for key in dataset.variables}
    dataset.to_netcdf(path, format="NETCDF3_64BIT", unlimited_dims=[along], encoding=no_fill)
    return path


def rods(place, groups=(), number=0, **attributes):
    """A realization of rods along x, centred on `place` [frame, filament, xyz], in equal groups."""
    frames, filaments, _ = place.shape
    still = realization([[rod(elements=1)] * filaments], number).isel(frame=[0] * frames)
    step = np.arange(frames, dtype=float)
    moving = still.assign(
        position=(still["position"] + place.repeat(2, axis=1)).assign_attrs(units="um"),
        step=("frame", step),
        time=("frame", 1e-10 * step, {"units": "s"}),
    )
    if groups:
        moving["group"] = "filament", np.int32(np.arange(filaments) * len(groups) // filaments)
        moving["group_name"] = "group_index", np.array([name.encode() for name in groups])
    return moving.assign_attrs({"steps": step[-1]} | attributes)


def stack(members):
    """Realizations of equal size, as `semiflex.open` gives a folder."""
    members = [member.set_coords(["time", "step"]) for member in members]
    moving = [name for name, data in members[0].data_vars.items() if "frame" in data.dims]
    return xr.concat(members, "realization", moving, "minimal", "override")


def labelled(dataset, groups=("actin",), length="um", time="s", box=None):
    """With the labels and the box that views show. Filaments join the groups in turn."""
    dataset = dataset.assign(
        position=dataset["position"].assign_attrs(units=length),
        time=dataset["time"].assign_attrs(units=time),
        group=("filament", np.int32(np.arange(dataset.sizes["filament"]) % len(groups))),
        group_name=("group_index", np.array(groups, dtype=object)),
    )
    return dataset if box is None else dataset.assign(box_size=("xyz", np.array(box, float)))
