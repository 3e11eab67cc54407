"""`semiflex-analyze moduli`."""

import argparse
import csv
import io
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from semiflex.commands.common import UsageError, to_json
from semiflex.commands.tables import Forms, add_outputs, check_outputs, present
from semiflex.layout import aligned, interval
from semiflex.observables.rheology import moduli
from semiflex.results import units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_PRINTED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    purpose = "a result folder, or one file from it; several oscillations make a sweep of frequency"
    parser.add_argument("paths", nargs="+", metavar="DIR", help=purpose)
    purpose = (
        "leave out the frames up to this; default: an oscillation's first period, if it has two"
    )
    parser.add_argument("--skip", type=float, metavar="TIME", help=purpose)
    add_outputs(parser)


def run(options: argparse.Namespace) -> None:
    check_outputs(options)
    tables = []
    for path in options.paths:
        try:
            tables.append(moduli(path, skip=options.skip))
        except ValueError as error:
            raise UsageError(f"{path}: {error}") from error
    table = tables[0] if len(tables) == 1 else _sweep(tables, options.paths)
    present(table, Forms(_as_text, _as_csv, _as_json, _plot), options)


def _sweep(tables: list[xr.Dataset], paths: list[str]) -> xr.Dataset:
    """A note that does not hold for all results names its own."""
    if any(table.attrs["protocol"] != "oscillation" for table in tables):
        raise UsageError("several results must all be oscillations; give a step or a ramp alone")
    sweep = xr.concat(tables, "angular_frequency", combine_attrs="drop_conflicts")
    each = [table.attrs["notes"].splitlines() for table in tables]
    notes = dict.fromkeys(
        note if all(note in other for other in each) else f"{path}: {note}"
        for path, own in zip(paths, each, strict=True)
        for note in own
    )
    fewest = min(table.attrs["realizations"] for table in tables)
    return sweep.sortby("angular_frequency").assign_attrs(
        realizations=fewest, notes="\n".join(notes)
    )


def _columns(table: xr.Dataset) -> list[str]:
    return [str(name) for name in (*table.dims, *table.data_vars)]


def _as_text(table: xr.Dataset) -> str:
    axis, *others = _columns(table)
    names = [name for name in others if f"{name}_high" in others]
    count = table.sizes[axis]
    shown = (
        np.geomspace(1, count, _ROWS_PRINTED).round() - 1 if count > _ROWS_PRINTED else range(count)
    )
    rows = [[f"{name.replace('_', ' ')} ({units(table, name)})" for name in (axis, *names)]]
    for index in np.unique(shown).astype(int):
        at = table.isel({axis: index})
        rows.append(
            [f"{at[axis].item():.5g}", *(interval(at, name, ".5g", ".2g") for name in names)]
        )
    facts = [f"{name}: {table.attrs[name]}" for name in ("protocol", "realizations")]
    facts.append(f"intervals: {table.attrs['confidence']:.0%}")
    return "\n".join([*facts, "", *aligned(rows), "", table.attrs["notes"]]).rstrip()


def _as_csv(table: xr.Dataset) -> str:
    text, names = io.StringIO(), _columns(table)
    rows = np.column_stack([table[name].values for name in names]).tolist()
    csv.writer(text, lineterminator="\n").writerows([names, *rows])
    return text.getvalue()


def _as_json(table: xr.Dataset) -> str:
    names = _columns(table)
    return to_json(
        {
            **table.attrs,
            "notes": table.attrs["notes"].splitlines(),
            "units": {name: units(table, name) for name in names},
            **{name: table[name].values.tolist() for name in names},
        }
    )


def _plot(table: xr.Dataset) -> "Figure":
    from semiflex.moduli_plot import plot_moduli  # Matplotlib is slow to import

    return plot_moduli(table)
