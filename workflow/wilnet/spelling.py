"""Messages name options as the command does. In Python and the config, this respells them."""

import re
from contextlib import AbstractContextManager

from wilnet.errors import respelling
from wilnet.options import COLUMN_TYPES, FORMATS, OPTION_NAMES, OPTIONS

_SWITCHES = {option.name for option in OPTIONS.values() if option.type in (bool, bool | None)}
_NAMES = {*OPTION_NAMES, "labels", "values", "members", "value_column", "coverage"}
_NAMES |= {"objective", "method", "doubt", "novelty", "reasons", "count", "random", "top"}
# Each is a flag with what may follow it. The first that fits is used.
_WITH_VALUES = {
    r"(?P<flag>unknown|feature-missing|missing-ids)=(?P<value>\S+)": "{name}=[{value!r}]",
    r"(?P<flag>drop-features) (?P<value>.+)$": "{name}=[{value!r}]",
    rf"(?P<flag>feature-types) (?P<value>.+?)=(?P<type>{'|'.join(COLUMN_TYPES)})\b": (
        "{name}={{{value!r}: {type!r}}}"
    ),
    rf"(?P<flag>format) (?P<value>{'|'.join(FORMATS)})\b": "{name}={value!r}",
    r"(?P<flag>decimal|label-separator) (?P<value>[.,]|none\b)": "{name}={value!r}",
    r"(?P<flag>date-order|objective|method) (?P<value>dmy|mdy|balanced|wil)\b": "{name}={value!r}",
    r"(?P<flag>doubt|novelty|reasons)": "to_frame({name}=True)",
    r"(?P<flag>features|edge-features)(?: alone| without a file|(?= uses))": "{name}=True",
}
_PATTERNS = {re.compile(f"--{pattern}"): layout for pattern, layout in _WITH_VALUES.items()}
# Users' own text stands in quotation marks, and is passed over.
_NEXT = re.compile(
    r"""(?<!\w)(?:'[^']*'|"[^"]*")(?!\w)|(?<![\w/-])--(?P<no>no-)?(?P<flag>[a-z]+(?:-[a-z]+)*)"""
    r"|`wilnet (?P<task>predict|estimate|rank|compare|suggest)`"
)


def in_python(message: str) -> str:
    """Return a message with keywords in place of flags.

    Examples
    --------
    >>> in_python("'--signed' is a node. Give --no-header, --format matrix or --label-column.")
    "'--signed' is a node. Give header=False, format='matrix' or `label_column`."
    """
    parts, position = [], 0
    while found := _NEXT.search(message, position):
        text, end = _respelt(found)
        parts += [message[position : found.start()], text]
        position = end
    return "".join([*parts, message[position:]])


def _respelt(found: re.Match[str]) -> tuple[str, int]:
    """Return the text for a match, and the position up to which it replaces the message."""
    name = (found["flag"] or "").replace("-", "_")
    if found["task"]:
        return f"`wilnet.{found['task']}`", found.end()
    if name not in _NAMES:
        return found[0], found.end()
    for pattern, layout in _PATTERNS.items():
        if given := pattern.match(found.string, found.start()):
            return layout.format(name=name, **given.groupdict()), given.end()
    return f"{name}={not found['no']}" if name in _SWITCHES else f"`{name}`", found.end()


def python_spelling() -> AbstractContextManager[None]:
    """Return a context in which errors, warnings, notes and summaries name keywords."""
    return respelling(in_python)
