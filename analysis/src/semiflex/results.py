"""Result files as xarray datasets."""

import os
import re
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from pathlib import Path

import numpy as np
import xarray as xr
import yaml

StrPath = str | os.PathLike[str]
Source = StrPath | xr.Dataset

FORMAT_VERSION = 1
_STRESSES = ("stress", "mean_stress")
_FILE_NAME = re.compile(r"realization-(\d+)\.nc")
_ATTRIBUTES = ("format_version", "realization", "realizations", "seed", "steps", "time_step")
_TRAJECTORY = ("node_count", "arc_length", "time", "step", "position", "tangent")
_DRAWN = ("node_count", "arc_length", "site_filament", "site_arc_length")
_VARIABLES = (
    *(*_TRAJECTORY, "radius", "checksum"),
    *("mean_step_length", "mean_square_step", "newton_iterations", "step_cuts"),
    *("min_gap", "min_angle", "max_curvature"),
    *("energy_internal", "energy_contact", "energy_kinetic"),
)


class ResultError(Exception):
    """A path does not hold a result that can be read. The message says which, and why."""


def open(path: StrPath) -> xr.Dataset:
    """Open one realization's file, or a result folder with a leading `realization` dimension.

    Trajectories stay on disk until they are used. In a folder, frames are matched by their step,
    and those that a realization has not reached are NaN. A frame that was cut short is left out.
    If the stress is biased, the attribute `notes` of the dataset and of the stress says so.
    """
    path = Path(path)
    if not path.is_dir():
        return _open_file(path)
    members = list(realizations(path))
    ensemble = _stack(members)
    _note_biased_stress(ensemble, members)

    def close() -> None:
        for member in members:
            member.close()

    ensemble.set_close(close)
    ensemble.encoding["source"] = str(path.absolute())
    return ensemble


def realizations(path: StrPath) -> Iterator[xr.Dataset]:
    """Yield a folder's realizations in order, or a file's only one, holding one open at a time."""
    first = None
    for file in _files(Path(path)):
        with _open_file(file) as realization:
            first = realization if first is None else first
            _check_same_run(first, realization)
            yield realization


def members(result: Source) -> Generator[xr.Dataset]:
    """Like `realizations`, but also for a dataset from `open`, or a selection of one."""
    if not isinstance(result, xr.Dataset):
        yield from realizations(result)
        return
    if missing := [name for name in _TRAJECTORY if name not in result.variables]:
        raise ResultError(f"{source(result)}: has no '{missing[0]}'")
    if not result.sizes.get("realization", 1) or not result.sizes.get("frame", 1):
        raise ResultError(f"{source(result)}: the selection is empty")
    if "frame" not in result.dims:
        result = _with_one_frame(result)
    for index in range(result.sizes.get("realization", 1)):
        member = _own_nodes(result.isel(realization=index, missing_dims="ignore"))
        if member["node_count"].values.sum() != member.sizes.get("node"):
            raise ResultError(f"{source(result)}: its nodes are not those of its filaments")
        if "realization" in member.coords:
            member = _reached_frames(member).assign_attrs(realization=int(member["realization"]))
        if member.sizes["frame"]:
            yield member


@contextmanager
def first_member(result: Source) -> Iterator[xr.Dataset]:
    """For what all realizations share, such as names and units."""
    with closing(members(result)) as each:
        if (first := next(each, None)) is None:
            raise ResultError("no realization has reached the selected frames")
        yield first


@contextmanager
def only_member(result: Source) -> Iterator[xr.Dataset]:
    """For what is measured on one realization."""
    if (count := sum(1 for _ in members(result))) > 1:
        raise ResultError(f"the result holds {count} realizations; choose one of them")
    with first_member(result) as member:
        yield member


def one_realization(path: StrPath, number: int | None) -> xr.Dataset:
    """Open the realization of that number, or else the only one that the path holds."""
    path = Path(path)
    if number is not None and path.is_dir():
        path /= f"realization-{number:04d}.nc"
    files = _files(path)
    if len(files) > 1:
        raise ResultError(f"{path}: holds {len(files)} realizations; choose one by its number")
    realization = _open_file(files[0])
    if number not in (None, held := realization.attrs["realization"]):
        realization.close()
        raise ResultError(f"{files[0]}: holds realization {held}, not {number}")
    return realization


def open_netcdf(path: Path) -> xr.Dataset:
    """Open any of our files as it is stored."""
    if not path.exists():
        raise ResultError(f"{path}: no such file or folder")
    try:
        # Times are numbers in the user's own unit, even when it is called "seconds".
        return xr.open_dataset(
            path, engine="netcdf4", decode_times=False, decode_timedelta=False, cache=False
        )
    except OSError as error:
        raise ResultError(f"{path}: cannot be read as NetCDF ({error.strerror})") from error


def integrator(realization: xr.Dataset) -> str:
    """The name of the run's integrator. A file that does not say is Brownian."""
    return str(realization.attrs.get("integrator", "brownian"))


def is_thermal(realization: xr.Dataset) -> bool:
    """Whether the run has noise. A Brownian one has, unless its configuration says otherwise."""
    return integrator(realization) == "brownian" and not _has_zero_temperature(
        realization.attrs.get("configuration", "")
    )


def is_early(realization: xr.Dataset) -> bool:
    """Whether a simulator from before `stress_version` 2 began the file.

    Its thermal stress was biased, and its filaments could go round a tip within a step.
    """
    version = realization.get("stress_version", realization.attrs.get("stress_version", 1))
    return int(version) < 2


def has_biased_stress(realization: xr.Dataset) -> bool:
    has_stress = any(name in realization for name in _STRESSES)
    return has_stress and is_early(realization) and is_thermal(realization)


def biased_stress_notes(is_biased: Sequence[bool]) -> list[str]:
    """`is_biased` has an entry for each realization."""
    if not any(is_biased):
        return []
    share = "" if all(is_biased) else f" in {sum(is_biased)} of {len(is_biased)} realizations"
    return [
        f"The stress is biased{share}, even in its sign: an earlier release began this thermal "
        "run. Repeat the run in a new folder before using its stress or moduli."
    ]


def group_names(realization: xr.Dataset) -> list[str]:
    """In the order that the variable `group` counts them."""
    if "group_name" not in realization:
        return ["filaments"]
    names = realization["group_name"].values.tolist()
    return [name.decode(errors="replace") if isinstance(name, bytes) else name for name in names]


def units(realization: xr.Dataset, variable: str) -> str:
    return str(realization[variable].attrs.get("units", "1"))


def settings(realization: xr.Dataset) -> dict[str, str]:
    """The run's configuration, as text by dotted path."""

    def leaves(path: str, node: object) -> Iterator[tuple[str, str]]:
        if not isinstance(node, dict | list):
            yield path[1:], str(node)
            return
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(f"{path}.{key}", child)

    try:
        tree = yaml.load(realization.attrs.get("configuration", ""), yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise ResultError(f"{source(realization)}: its configuration is not YAML") from error
    return dict(leaves("", tree or {}))


def frame_at(realization: xr.Dataset, step: int) -> int:
    """The index of the frame that was written at a step."""
    steps: list[int] = realization["step"].values.tolist()
    if step not in steps:
        nearest = min(steps, key=lambda other: abs(other - step))
        raise ResultError(
            f"{source(realization)}: no frame at step {step}; the nearest is at {nearest}"
        )
    return steps.index(step)


def source(realization: xr.Dataset) -> str:
    """What a message should call this realization."""
    return str(realization.encoding.get("source", "the dataset"))


@lru_cache(maxsize=1)  # a folder's files share their configuration, and YAML is slow
def _has_zero_temperature(configuration: str) -> bool:
    with suppress(ResultError, ValueError):
        known = settings(xr.Dataset(attrs={"configuration": configuration}))
        quantity = known.get("fluid.kT") or known.get("fluid.temperature", "")
        return float(quantity.partition(" ")[0]) == 0
    return False


def _note_biased_stress(result: xr.Dataset, members: list[xr.Dataset]) -> None:
    for note in biased_stress_notes([has_biased_stress(member) for member in members]):
        for holder in (result, *(result[name] for name in _STRESSES if name in result)):
            holder.attrs["notes"] = note


def _with_one_frame(result: xr.Dataset) -> xr.Dataset:
    """Undo the loss of the dimension in `isel(frame=i)`."""
    moving = {
        name: result[name].reset_coords(drop=True)
        for name in ("position", "tangent", "time", "step")
    }
    return result.drop_vars(moving).assign(
        {name: data.expand_dims("frame") for name, data in moving.items()}
    )


def _draws_lengths(realization: xr.Dataset) -> bool:
    """Whether the realizations of its run may differ in their meshes."""
    return any(key.endswith("random.lengths.distribution") for key in settings(realization))


def _own_nodes(member: xr.Dataset) -> xr.Dataset:
    """In an ensemble of different meshes, the nodes that follow them are NaN."""
    padding = np.isnan(member["arc_length"].values)
    return member.isel(node=slice(np.count_nonzero(~padding))) if padding.any() else member


def _padded(member: xr.Dataset, sizes: dict[str, int]) -> xr.Dataset:
    missing = {name: (0, size - member.sizes[name]) for name, size in sizes.items()}
    missing = {name: widths for name, widths in missing.items() if widths[1]}
    return member.pad(missing, keep_attrs=True) if missing else member


def _reached_frames(member: xr.Dataset) -> xr.Dataset:
    """In an ensemble, the other frames are NaN. A small variable shows that soonest."""
    is_small = "step_cuts" in member and "frame" in member["step_cuts"].dims
    probe = member["step_cuts"] if is_small else member["position"].isel(node=0, xyz=0)
    reached = ~np.isnan(probe.values)
    return member if reached.all() else member.isel(frame=reached)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    try:
        numbered = [
            (int(match[1]), file)
            for file in path.iterdir()
            if (match := _FILE_NAME.fullmatch(file.name))
        ]
    except OSError as error:
        raise ResultError(f"{path}: {error.strerror}") from error
    if not numbered:
        raise ResultError(f"{path}: no results here; expected files such as realization-0000.nc")
    return [file for _, file in sorted(numbered)]


def _open_file(path: Path) -> xr.Dataset:
    dataset = open_netcdf(path)
    try:
        _check_format(dataset, path)
        realization = _whole_frames(dataset, path)
    except ResultError:
        dataset.close()
        raise
    realization.set_close(dataset.close)
    _note_biased_stress(realization, [realization])
    return realization


def _check_format(dataset: xr.Dataset, path: Path) -> None:
    version = dataset.attrs.get("format_version")
    if isinstance(version, np.integer) and version > FORMAT_VERSION:
        raise ResultError(
            f"{path}: has format version {version}, but this package reads up to "
            f"{FORMAT_VERSION}; install a newer one"
        )
    missing = [name for name in _ATTRIBUTES if name not in dataset.attrs]
    missing += [name for name in _VARIABLES if name not in dataset.variables]
    if missing:
        raise ResultError(f"{path}: not a Semiflex realization; it has no '{missing[0]}'")


def _whole_frames(dataset: xr.Dataset, path: Path) -> xr.Dataset:
    """NetCDF reads zeros where a file was cut short, but a whole frame ends in an odd checksum."""
    whole = np.logical_and.accumulate(dataset["checksum"].values % 2 == 1)
    if not whole.any():
        raise ResultError(f"{path}: cut short before the end of its first frame")
    dataset = dataset.isel(frame=slice(whole.sum())).drop_vars("checksum")
    step = dataset["step"].variable.compute()
    if not np.all(np.diff(step.values) > 0):
        raise ResultError(f"{path}: damaged; its steps do not rise from frame to frame")
    return dataset.assign_coords(
        time=dataset["time"].variable.compute(), step=step.astype(np.int64)
    )


def _check_same_run(first: xr.Dataset, other: xr.Dataset) -> None:
    differing = [name for name in ("seed", "time_step") if first.attrs[name] != other.attrs[name]]
    differing += [name for name in ("filament", "node") if first.sizes[name] != other.sizes[name]]
    if differing and not (differing == ["node"] and _draws_lengths(first)):
        raise ResultError(
            f"{source(other)}: belongs to another run than {source(first)}; "
            f"they differ in '{differing[0]}'"
        )


def _stack(members: list[xr.Dataset]) -> xr.Dataset:
    """Variables without frames describe the mesh, which is shared unless lengths are drawn."""
    own = [name for name, data in members[0].data_vars.items() if "frame" in data.dims]
    if not all(member["arc_length"].equals(members[0]["arc_length"]) for member in members):
        own += [name for name in _DRAWN if name in members[0]]
    ragged = [name for name in ("node", "site", "link") if name in members[0].dims]
    sizes = {name: max(member.sizes[name] for member in members) for name in ragged}
    ensemble = xr.concat(
        [
            _padded(member.drop_vars("time").chunk(frame="auto"), sizes).swap_dims(frame="step")
            for member in members
        ],
        dim="realization",
        data_vars=own,
        coords="minimal",
        compat="override",
        join="outer",
    ).swap_dims(step="frame")
    _, first_with_step = np.unique(np.concatenate([m["step"] for m in members]), return_index=True)
    times = np.concatenate([member["time"] for member in members])[first_with_step]
    del ensemble.attrs["realization"]
    versions = [int(member.attrs.get("stress_version", 1)) for member in members]
    if len(set(versions)) > 1:
        ensemble.attrs.pop("stress_version", None)
        ensemble = ensemble.assign_coords(stress_version=("realization", versions))
    return ensemble.assign_coords(
        realization=[int(member.attrs["realization"]) for member in members],
        time=("frame", times, members[0]["time"].attrs),
    )
