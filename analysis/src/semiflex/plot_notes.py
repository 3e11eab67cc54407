"""Notes under a figure, which may be passed on without its table."""

import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

_LETTERS_IN_INCH = 15


def add_notes(figure: Figure, notes: Sequence[str]) -> None:
    width = round(_LETTERS_IN_INCH * figure.get_figwidth())
    if text := "\n".join(textwrap.fill(note, width) for note in notes):
        figure.supxlabel(text, x=0.01, ha="left", fontsize=8, parse_math=False)
