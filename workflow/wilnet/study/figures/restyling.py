"""Apply the config's `style` to the study's figures."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.text import Text

from wilnet.output.style import journal_style


@contextmanager
def styled(style: dict[str, Any]) -> Iterator[None]:
    """Draw in wilnet's style, changed by the user's style sheet and then by their font."""
    with journal_style(), matplotlib.style.context(style.get("matplotlib", {})):
        if "font" in style:
            matplotlib.rcParams["font.family"] = style["font"]
        yield


def restyle(figure: Figure, style: dict[str, Any]) -> None:
    """Set a drawn figure's title, size and size of text."""
    if not style.get("titles", True) and figure.get_suptitle():
        figure.suptitle("").set_in_layout(False)
    if size := style.get("size"):
        shape = figure.get_figheight() / figure.get_figwidth()
        figure.set_size_inches(*(size if isinstance(size, list) else (size, size * shape)))
    if "font_size" in style:
        usual = Text(fontsize=matplotlib.rcParams["axes.labelsize"]).get_fontsize()
        for text in set(figure.findobj(Text)):
            text.set_fontsize(float(text.get_fontsize()) * style["font_size"] / float(usual))
