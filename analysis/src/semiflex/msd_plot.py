"""The result of `semiflex.msd` as a figure."""

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from semiflex.observables.cautions import of_drift
from semiflex.plot_notes import add_notes
from semiflex.results import units

_LAGS_DRAWN = 200  # evenly spread over the logarithmic axis
_LEGEND_ROWS = 20
_TITLES = {"midpoint": "Midpoints", "ends": "Ends", "nodes": "Nodes", "centre": "Centres of mass"}


def plot_msd(table: xr.Dataset) -> Figure:
    """The MSD above its local exponent, with their intervals as bands.

    One group's components share a panel. Several groups share a panel for each component.
    """
    table = drawn_lags(table)
    series, across = ("component", "group") if table.sizes["group"] == 1 else ("group", "component")
    columns, colours = table.sizes[across], _colours(table.sizes[series])
    figure = Figure(figsize=(2.5 + 3.5 * columns, 6), layout="constrained")
    panels = figure.subplots(
        2, columns, sharex=True, sharey="row", squeeze=False, height_ratios=[2, 1]
    )
    for column, (upper, lower) in enumerate(panels.T):
        curves = table.isel({across: column})
        for index, colour in enumerate(colours):
            _draw(upper, curves.isel({series: index}), "msd", colour)
            _draw(lower, curves.isel({series: index}), "exponent", colour)
        upper.set_title(curves[across].item(), parse_math=False)
        _frame(upper, lower, curves)
    if (table["msd"] > 0).any():
        panels[0, 0].set_yscale("log")
    panels[0, 0].set_ylabel(f"mean-square displacement, {units(table, 'msd')}", parse_math=False)
    # The bands of the last lags would otherwise set the scale.
    exponent = table["exponent"].fillna(1).values.clip(0, 2)
    limits = min(0.5, exponent.min() - 0.1), max(1.2, exponent.max() + 0.1)
    panels[1, 0].set(ylabel="local exponent", ylim=limits)
    _legend(panels[0, -1], table[series].values.tolist(), colours)
    figure.suptitle(_caption(table), fontsize="medium")
    share, drift = table.attrs.get("drift_share", 0), table.attrs.get("drift")
    add_notes(figure, of_drift(share, drift == "removed"))
    return figure


def drawn_lags(table: xr.Dataset) -> xr.Dataset:
    """A lag without an interval is left out, unless none has one."""
    lags = np.count_nonzero(table["samples"].values > 1) or table.sizes["lag"]
    return table.isel(lag=np.unique(np.geomspace(1, lags, _LAGS_DRAWN).round().astype(int)) - 1)


def _colours(count: int) -> list[ColorType]:
    if count <= 10:
        return [f"C{index}" for index in range(count)]
    return [colormaps["turbo"](index / (count - 1)) for index in range(count)]


def _draw(panel: Axes, curve: xr.Dataset, name: str, colour: ColorType) -> None:
    lag, low, high = (curve[key].values for key in ("lag", f"{name}_low", f"{name}_high"))
    panel.plot(lag, curve[name].values, color=colour, marker="." if lag.size < 20 else "")
    panel.fill_between(lag, low, high, color=colour, alpha=0.25, linewidth=0)


def _frame(upper: Axes, lower: Axes, curves: xr.Dataset) -> None:
    upper.set_xscale("log")
    lower.axhline(1, color="0.4", linewidth=0.8, linestyle="--", zorder=1)
    lower.set_xlabel(f"lag, {units(curves, 'lag')}", parse_math=False)
    for panel in (upper, lower):
        panel.grid(color="0.9")
        panel.set_axisbelow(True)


def _legend(panel: Axes, names: list[str], colours: list[ColorType]) -> None:
    """Matplotlib would take a name with $ for a formula, and might hide one that begins with _."""
    legend = panel.legend(
        [Line2D([], [], color=colour) for colour in colours],
        ["name"] * len(names),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        ncols=-(-len(names) // _LEGEND_ROWS),
        frameon=False,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, parse_math=False)


def _caption(table: xr.Dataset) -> str:
    title, confidence = _TITLES[table.attrs["point"]], f"{table.attrs['confidence']:.0%}"
    return {
        "realizations": f"{title}; {confidence} intervals from {table.attrs['realizations']} "
        "realizations",
        "blocks": f"{title}; {confidence} intervals from blocks of one realization",
        "nothing": f"{title}; one realization, without intervals",
    }[table.attrs["errors_from"]]
