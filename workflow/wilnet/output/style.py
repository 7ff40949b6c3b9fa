"""The look of every figure."""

import math
import re
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
import seaborn
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.text import Text

from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice
from wilnet.system.files import PathLike, atomic_path
from wilnet.wording import quote_some

PAGE_WIDTH = 7.2  # inches: two journal columns
DOTS_PER_INCH = 300
VALUE_COLOURS = "viridis"
_FONT = "DejaVu Sans"  # it ships with Matplotlib, so figures match everywhere
_MISSING_GLYPH = r"Glyph (\d+) .*missing"


@contextmanager
def journal_style() -> Iterator[None]:
    """Draw alike whatever the user has set in Matplotlib, but let their fonts fill gaps."""
    settings: Any = {
        **seaborn.axes_style("ticks"),
        **seaborn.plotting_context("paper", font_scale=0.9),
        "font.family": [_FONT, *_fallback_fonts()],
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.7,
        "axes.grid": True,
        "axes.titlelocation": "left",
        "grid.color": "#EBEBEB",
        "grid.linewidth": 0.5,
        "legend.frameon": False,
        "figure.titlesize": 10,
        "xtick.major.size": 3,
        "ytick.major.size": 3,
        "xtick.major.width": 0.7,
        "ytick.major.width": 0.7,
        "pdf.fonttype": 42,
        "svg.hashsalt": "wilnet",  # else the ids in the file are random
        "text.parse_math": False,  # a class may be called $a_$
    }
    with matplotlib.style.context(settings, after_reset=True), warnings.catch_warnings():
        warnings.filterwarnings("ignore", _MISSING_GLYPH)  # `save` tells of them all at once
        warnings.filterwarnings("ignore", "Matplotlib currently does not support .* natively")
        yield


def _fallback_fonts() -> list[str]:
    """Return the installed fonts that the user chose. A family such as `serif` means its first."""
    settings: Any = matplotlib.rcParams
    chosen = [(settings.get(f"font.{name}") or [name])[0] for name in settings["font.family"]]
    installed = {font.name for font in fontManager.ttflist}
    return [name for name in chosen if name in installed and name != _FONT]


def panels(count: int, columns: int, height: float = 2.5) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    width = PAGE_WIDTH if columns > 1 else 0.65 * PAGE_WIDTH
    figure = Figure(figsize=(width, rows * height + 0.6), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def name_panel(axes: Axes, number: int | None, title: str = "", width: int = 44) -> None:
    if number is not None:
        title = f"({chr(ord('a') + number) if number < 26 else number + 1}) {title}"
    axes.set_title(textwrap.fill(title, width))


def add_legend(
    figure: Figure, handles: list[Any], titles: list[str], font_size: float | None = None
) -> None:
    """Add a legend below the panels, in even rows that fit."""
    entry_width = (0.55 + 0.065 * max(map(len, titles))) * (font_size or 8) / 8
    fitting = max(1, int(figure.get_figwidth() / entry_width))
    columns = math.ceil(len(titles) / math.ceil(len(titles) / fitting))
    figure.legend(handles, titles, loc="outside lower center", ncols=columns, columnspacing=1.4)


def save(figure: Figure, path: PathLike) -> None:
    kind = Path(path).suffix.lower().removeprefix(".")
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}.get(kind)
    with atomic_path(path) as partial, warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _MISSING_GLYPH)
        try:
            figure.savefig(partial, format=kind, dpi=DOTS_PER_INCH, metadata=undated)
        except RuntimeError as error:
            if not matplotlib.rcParams["text.usetex"]:  # only a study's own style can ask for it
                raise
            cause = str(error).strip().partition("\n")[0].rstrip(".:")
            raise WilnetError(Notice("output.latex_failed", path=path, cause=cause)) from None
    missing = set()
    for each in caught:
        if glyph := re.match(_MISSING_GLYPH, str(each.message)):
            missing.add(chr(int(glyph[1])))
        else:
            warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    if missing:
        texts = dict.fromkeys(text.get_text() for text in figure.findobj(Text))
        spoilt = quote_some((text for text in texts if missing.intersection(text)), 3)
        warn(Notice("output.missing_letters", texts=spoilt, path=path))
