"""Apply the config's `style` to the study's figures."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure

from wilnet.output.style import add_legend, journal_style

_FONT_SIZES = ("font.size", "figure.titlesize", "axes.titlesize", "axes.labelsize",
               "xtick.labelsize", "ytick.labelsize", "legend.fontsize")  # fmt: skip
_ROOM_FOR_AN_AXIS = 0.35  # inches
_LETTER_WIDTH = 0.55  # of the font's size


@contextmanager
def styled(style: dict[str, Any]) -> Iterator[None]:
    """Draw in wilnet's style, changed by the user's style sheet and then by their font."""
    fonts: Any = dict.fromkeys(_FONT_SIZES, style["font_size"]) if "font_size" in style else {}
    if "font" in style:
        fonts["font.family"] = style["font"]
    with journal_style(), matplotlib.style.context([style.get("matplotlib", {}), fonts]):
        yield


def restyle(figure: Figure, style: dict[str, Any]) -> None:
    """Remove a drawn figure's title and set its size, as far as the style asks."""
    if not style.get("titles", True) and figure.get_suptitle():
        figure.suptitle("").set_in_layout(False)
    if size := style.get("size"):
        shape = figure.get_figheight() / figure.get_figwidth()
        figure.set_size_inches(*(size if isinstance(size, list) else (size, size * shape)))
    if style.keys() & {"size", "font_size"}:
        _refit_text(figure, style.get("font_size"))


def _refit_text(figure: Figure, font_size: float | None) -> None:
    """Wrap the panels' titles and the legend again, as they were fitted to the usual sizes."""
    for axes in figure.axes:
        if (grid := axes.get_gridspec()) and (title := axes.get_title("left")):
            points = 72 * (figure.get_figwidth() / grid.ncols - _ROOM_FOR_AN_AXIS)
            letters = max(int(points / (_LETTER_WIDTH * (font_size or 9))), 8)
            axes.set_title(textwrap.fill(" ".join(title.split()), letters), loc="left")
    for legend in list(figure.legends):
        legend.remove()
        titles = [text.get_text() for text in legend.get_texts()]
        add_legend(figure, legend.legend_handles, titles, font_size)
