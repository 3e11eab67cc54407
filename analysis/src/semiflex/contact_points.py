"""The points of contact that a run with `output.contacts` writes."""

from pathlib import Path

import numpy as np
import xarray as xr

from semiflex.results import ResultError, StrPath, frame_at, one_realization, open_netcdf, source

KINDS = np.array(["line", "point", "end", "core", "rebound"])
_ATTRIBUTES = ("configuration", "seed", "realization")
_VARIABLES = ("time", "step", "kind", "checksum")


def contacts(
    path: StrPath, realization: int | None = None, *, step: int | None = None
) -> xr.Dataset:
    """Read a realization's points of contact into memory, along the dimension `contact`.

    `path` is a result folder or a realization's file; a folder with several needs `realization`.
    Without `step`, the points of all whole frames follow one another. `kind` is "line", "point",
    "end", "core" or "rebound".
    """
    with one_realization(path, realization) as frames:
        wanted = _records(frames, step)
        with open_contacts(frames) as stored:
            return _read(stored, wanted)


def open_contacts(frames: xr.Dataset) -> xr.Dataset:
    """The file of contacts that belongs to an open realization, as it is stored."""
    file = Path(source(frames)).with_name(f"contacts-{frames.attrs['realization']:04d}.nc")
    stored = open_netcdf(file)
    try:
        _check_belongs(stored, frames)
    except ResultError:
        stored.close()
        raise
    return stored


def contacts_at(stored: xr.Dataset, frames: xr.Dataset, step: int) -> xr.Dataset:
    """Like `contacts`, for those who go through many frames and keep both files open."""
    return _read(stored, _records(frames, step))


def _read(stored: xr.Dataset, wanted: slice) -> xr.Dataset:
    file = source(stored)
    points = stored.isel(contact=wanted).load()
    if np.count_nonzero(points["checksum"].values % 2) != wanted.stop - wanted.start:
        raise ResultError(f"{file}: cut short; run the simulation's command again to repair it")
    kind = points["kind"]
    if not np.isin(kind.values, range(KINDS.size)).all():
        raise ResultError(f"{file}: damaged; it has an unknown kind of contact")
    return (
        points.drop_vars("checksum")
        .assign(kind=("contact", KINDS[kind.values], kind.attrs | {"long_name": "kind of contact"}))
        .assign_coords(time=points["time"], step=points["step"].astype(np.int64))
    )


def _records(frames: xr.Dataset, step: int | None) -> slice:
    """The frames say how far the file of contacts counts. It may run ahead of them."""
    if "contact_records" not in frames:
        raise ResultError(
            f"{source(frames)}: has no points of contact; run with --set output.contacts=true"
        )
    bounds = [0, *frames["contact_records"].values.astype(np.int64).tolist()]
    if step is None:
        return slice(0, bounds[-1])
    index = frame_at(frames, step)
    return slice(bounds[index], bounds[index + 1])


def _check_belongs(stored: xr.Dataset, frames: xr.Dataset) -> None:
    if any(name not in stored.variables for name in _VARIABLES) or "contact" not in stored.dims:
        raise ResultError(f"{source(stored)}: not a Semiflex file of contacts")
    for name in _ATTRIBUTES:
        if stored.attrs.get(name) != frames.attrs.get(name):
            raise ResultError(
                f"{source(stored)}: belongs to another run than {source(frames)}; "
                f"they differ in '{name}'"
            )
