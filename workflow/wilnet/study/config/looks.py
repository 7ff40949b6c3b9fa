"""Check the config's colours, markers, fonts and styles with Matplotlib, before any job runs.

Matplotlib is slow to import, so it is loaded only for a config that sets one of them.
"""

from pathlib import Path

from wilnet.errors import suggest
from wilnet.study.config.schema import Config, ConfigError

LOOK_KEYS = ("colour", "marker", "line_style")


def check_style(style: Config) -> None:
    """Raise a `ConfigError` for a font or a style sheet that Matplotlib does not find."""
    if "font" in style:
        from matplotlib.font_manager import font_family_aliases, get_font_names

        fonts = sorted({*get_font_names(), *font_family_aliases})
        if style["font"].lower() not in map(str.lower, fonts):
            raise ConfigError(
                "style.font",
                f"Matplotlib finds no font {style['font']!r}.{suggest(style['font'], fonts)} "
                "Install it, or give serif, sans-serif or monospace.",
            )
    if "matplotlib" in style and not Path(style["matplotlib"]).is_file():
        from matplotlib.style import available

        if style["matplotlib"] not in (*available, "default"):
            raise ConfigError(
                "style.matplotlib",
                f"{style['matplotlib']!r} is no file and no Matplotlib style."
                f"{suggest(style['matplotlib'], available)} Give a style sheet's name or path.",
            )


def check_look(key: str, entry: Config) -> None:
    """Raise a `ConfigError` for a method's colour or marker that Matplotlib does not know."""
    if not entry.keys() & LOOK_KEYS:
        return
    from matplotlib.colors import get_named_colors_mapping, is_color_like
    from matplotlib.markers import MarkerStyle

    if not is_color_like(colour := entry.get("colour", "black")):
        raise ConfigError(
            f"{key}.colour",
            f"{colour!r} is no colour.{suggest(colour, list(get_named_colors_mapping()))} "
            'Give a Matplotlib name, such as red or tab:blue, or a code such as "#117733".',
        )
    try:
        MarkerStyle(entry.get("marker", "o"))
    except ValueError:
        raise ConfigError(
            f"{key}.marker",
            f'{entry["marker"]!r} is no marker. Give one of Matplotlib\'s, such as o, s or "^".',
        ) from None
