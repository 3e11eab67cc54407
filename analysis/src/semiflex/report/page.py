"""Filling in the page's template. Jinja escapes every value, but for our scripts and Plotly's."""

import io
from base64 import b64encode
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import xarray as xr
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from semiflex.export.picture import draw
from semiflex.files import replacing
from semiflex.report.charts import Section
from semiflex.report.history import history_sections
from semiflex.report.motion import motion_section
from semiflex.report.network import network_view
from semiflex.results import StrPath, integrator
from semiflex.scene import Film, open_film
from semiflex.summary import summarize
from semiflex.text import summary_facts

_STILL_WIDTH = 700  # pixels
_PROVENANCE = ("version", "backend", "vectors", "gpu", "seed")


def write_report(path: StrPath, file: StrPath, realization: int | None = None) -> None:
    """Report on a result folder or one realization's file, even while it is being written.

    The 3D view shows the realization of that number, or else the first.
    """
    templates = Environment(
        loader=PackageLoader("semiflex.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"allow_nan": False, "separators": (",", ":")}
    page = templates.get_template("page.html").render(_contents(path, realization))
    with replacing(file) as draft:
        # A folder's name need not be valid UTF-8.
        draft.write_text(page, encoding="utf-8", errors="replace")


def _contents(path: StrPath, realization: int | None) -> dict[str, object]:
    with open_film(path, realization) as film:
        shown = film.realization
        network, still = network_view(film), _still(film)
    summary = summarize(path)
    sections: list[Section] = [motion_section(path, shown), *history_sections(path)]
    return {
        "name": Path(path).resolve().name,
        "outline": _outline(shown),
        "is_finished": summary.finished == (1 if Path(path).is_file() else summary.realizations),
        "facts": summary_facts(summary),
        "cautions": summary.notes,
        "network": asdict(network),
        "still": still,
        "sections": [asdict(section) for section in sections],
        "configuration": shown.attrs.get("configuration", ""),
        "provenance": {name: shown.attrs[name] for name in _PROVENANCE if name in shown.attrs},
        "version": version("semiflex"),
        "plotly": get_plotlyjs(),
    }


def _outline(realization: xr.Dataset) -> str:
    filaments, nodes = realization.sizes["filament"], realization.sizes["node"]
    return (
        f"A {integrator(realization).replace('brownian', 'Brownian')} run of {filaments:,} "
        f"filament{'s' * (filaments != 1)} with {nodes:,} nodes"
        f"{' in a periodic box' * ('box_size' in realization)}."
    )


def _still(film: Film) -> str:
    """The last frame as a PNG in Base64, for a browser without WebGL or scripts."""
    [scene] = film.scenes(film.choose(-1), wrap=True)
    png = io.BytesIO()
    draw(scene, png, _STILL_WIDTH)
    return b64encode(png.getvalue()).decode()
