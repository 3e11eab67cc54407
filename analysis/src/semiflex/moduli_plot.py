"""The result of `semiflex.moduli` as a figure."""

import xarray as xr
from matplotlib.figure import Figure

from semiflex.plot_notes import add_notes
from semiflex.results import units

LABELS = {
    "storage": "storage modulus G'",
    "loss": "loss modulus G''",
    "relaxation": "relaxation modulus G(t)",
    "differential": "differential modulus",
    "stress": "shear stress",
}
_MOST_BARS = 40  # beyond which the intervals are a band


def plot_moduli(table: xr.Dataset) -> Figure:
    """A ramp's stress and modulus have a panel each."""
    (axis,) = map(str, table.dims)
    names = [name for name in LABELS if name in table]
    columns = len(names) if axis == "strain" else 1
    figure = Figure(figsize=(1 + 4 * columns, 3.8), layout="constrained")
    panels = figure.subplots(1, columns, squeeze=False)[0]
    x = table[axis].values
    for index, name in enumerate(names):
        panel = panels[index % columns]
        value, low, high = (table[name + part].values for part in ("", "_low", "_high"))
        if x.size > _MOST_BARS:
            panel.plot(x, value, label=LABELS[name])
            panel.fill_between(x, low, high, alpha=0.25, linewidth=0)
        else:
            panel.errorbar(x, value, high - value, fmt="o-", capsize=3, label=LABELS[name])
        unit = "" if axis == "strain" else f", {units(table, axis)}"
        panel.set_xlabel(axis.replace("_", " ") + unit, parse_math=False)
        panel.set_ylabel(units(table, name), parse_math=False)
        panel.set_xscale("linear" if axis == "strain" else "log")
        panel.tick_params(which="minor", labelsize="x-small")  # or they overlap on a short axis
        panel.grid(color="0.9")
        panel.legend(frameon=False)
    if axis == "angular_frequency" and all((table[name] > 0).all() for name in names):
        panels[0].set_yscale("log")
    if (count := table.attrs["realizations"]) > 1:
        title = f"{table.attrs['confidence']:.0%} intervals from {count} realizations"
        figure.suptitle(title, fontsize="medium")
    add_notes(figure, table.attrs.get("notes", "").splitlines())
    return figure
