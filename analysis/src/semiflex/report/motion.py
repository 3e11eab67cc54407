"""The report's section on the mean-square displacement."""

import xarray as xr

from semiflex.msd_plot import drawn_lags
from semiflex.msd_tables import as_text
from semiflex.observables.cautions import of_drift
from semiflex.observables.diffusion import msd
from semiflex.report.charts import Axis, Chart, Curve, Section, numbers
from semiflex.results import ResultError, StrPath, group_names, integrator, units
from semiflex.scene import PALETTE

_TITLE = "Mean-square displacement"
_DASHES = ("solid", "dash", "dot")  # of the components
_BANDS = {
    "realizations": "Bands are {confidence:.0%} intervals, from {realizations} realizations.",
    "blocks": "Bands are {confidence:.0%} intervals, from blocks of the only realization.",
    "nothing": "One short realization gives no intervals.",
}


def motion_section(path: StrPath, realization: xr.Dataset) -> Section:
    if integrator(realization) == "static":
        return Section(_TITLE, ["A static run has none: its frames are equilibria."])
    groups = len(group_names(realization))
    try:
        table = msd(path, pool=groups > len(PALETTE))
    except ResultError as error:  # such as a run that has only just begun
        return Section(_TITLE, [f"It cannot be measured: {error}"])

    notes = [
        "Of the filaments' midpoints.",
        _BANDS[table.attrs["errors_from"]].format(**table.attrs),
        *of_drift(table.attrs["drift_share"]),
    ]
    if groups > len(PALETTE):
        table = table.assign_coords(group=["all"])
        notes.append(f"The {groups} groups are pooled.")
    drawn = drawn_lags(table)
    if drawn.sizes["lag"] < table.sizes["lag"]:
        notes.append(f"{drawn.sizes['lag']} of {table.sizes['lag']:,} lags are drawn.")
    lag = Axis(f"lag, {units(table, 'lag')}", is_logarithmic=True)
    area = Axis(units(table, "msd"), is_logarithmic=bool((table["msd"] > 0).any()))
    slope = Axis("d log MSD / d log lag", limits=(0, 2.1))
    charts = [
        Chart("MSD", lag, area, _curves(drawn, "msd"), has_legend=True),
        Chart("Local exponent", lag, slope, _curves(drawn, "exponent"), has_legend=True),
    ]
    return Section(_TITLE, notes, charts if table.sizes["lag"] > 1 else charts[:1], as_text(table))


def _curves(table: xr.Dataset, name: str) -> list[Curve]:
    """Colours tell one group's components apart, or else the groups, whose totals alone show."""
    is_alone = table.sizes["group"] == 1
    curves = []
    for row, group in enumerate(table["group"].values):
        for column, component in enumerate(table["component"].values):
            one = table.isel(group=row, component=column)
            keys = ("lag", name, f"{name}_low", f"{name}_high")
            x, y, low, high = (numbers(one[key].values) for key in keys)
            if is_alone:
                curves.append(Curve(str(component), PALETTE[column], x, y, low, high))
            else:
                label, dash = f"{group}, {component}", _DASHES[column]
                curves.append(Curve(label, PALETTE[row], x, y, low, high, dash, column > 0))
    return curves
