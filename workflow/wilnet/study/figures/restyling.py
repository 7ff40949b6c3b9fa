"""Apply the config's `style` to the study's figures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure

from wilnet.output.style import add_legend, journal_style

_FONT_SIZES = ("font.size", "figure.titlesize", "axes.titlesize", "axes.labelsize",
               "xtick.labelsize", "ytick.labelsize", "legend.fontsize")  # fmt: skip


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
    for legend in list(figure.legends) if style.keys() & {"size", "font_size"} else ():
        legend.remove()  # its columns were fitted to the usual sizes
        titles = [text.get_text() for text in legend.get_texts()]
        add_legend(figure, legend.legend_handles, titles, style.get("font_size"))
