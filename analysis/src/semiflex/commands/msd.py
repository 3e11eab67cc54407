"""`semiflex-analyze msd`."""

import argparse
from typing import TYPE_CHECKING

import xarray as xr

from semiflex.commands.common import UsageError, add_path, to_json
from semiflex.commands.tables import Forms, add_outputs, check_outputs, present
from semiflex.msd_tables import as_csv, as_fields, as_text
from semiflex.observables.diffusion import msd
from semiflex.observables.selection import POINTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_path(parser)
    add = parser.add_argument
    add("--point", choices=POINTS, default="midpoint", help="what to follow; default: midpoint")
    add("--group", action="append", metavar="NAME", help="only this group; may be repeated")
    add("--pool", action="store_true", help="treat the groups as one")
    add("--skip", type=float, default=0, metavar="TIME", help="leave out the frames before this")
    add("--remove-drift", action="store_true", help="take off the motion of the whole network")
    add(
        "--fit",
        type=float,
        nargs=2,
        metavar="LAG",
        help="take the diffusion coefficient between these two times; "
        "default: a fortieth and a tenth of the run, or half those with one realization",
    )
    add_outputs(parser)


def run(options: argparse.Namespace) -> None:
    check_outputs(options)
    choice = {"groups": options.group, "pool": options.pool, "skip": options.skip}
    try:
        table = msd(
            options.path,
            options.point,
            fit=options.fit,
            remove_drift=options.remove_drift,
            **choice,
        )
    except ValueError as error:
        raise UsageError(error) from error
    present(table, Forms(as_text, as_csv, lambda one: to_json(as_fields(one)), _plot), options)


def _plot(table: xr.Dataset) -> "Figure":
    from semiflex.msd_plot import plot_msd  # Matplotlib is slow to import

    return plot_msd(table)
