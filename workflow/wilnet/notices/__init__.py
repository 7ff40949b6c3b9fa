"""What wilnet tells its user, as data: a code, its facts, and the options that would decide it.

The code `labels.two_classes` is worded under `two_classes` in `labels.toml`, in this folder. A
wording is a format string over the facts, with these additions:

``{ids:some}``, ``{ids:some 20}``
    The first five, or twenty, of a list.
``{count:count edge}``, ``{count:count class|classes}``
    A number with its noun.
``{hint:more}``
    One further notice after a space, or a list of them, or None.
``{@label_column}``, ``{@header=False}``, ``{wilnet.rank}``
    An option, with or without a value, and a task. They are spelt as the reader would write them.
    For a value that is only known at the time, give an `Option` as a fact.

Examples
--------
>>> notice = Notice("graph.header_guessed", row=["from", "to"])
>>> print(notice)
Took the first row ('from', 'to') as a header; see header=False.
>>> with spelt_for(COMMAND):
...     print(notice)
Took the first row ('from', 'to') as a header; see --no-header.
>>> notice.options
['header']
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from string import Formatter
from typing import Any, Self

from wilnet.wording import count_of, quote_some

COMMAND, PYTHON, CONFIG = "command", "Python", "config"
_INTERFACE: ContextVar[str] = ContextVar("interface", default=PYTHON)
_MOST_ITEMS = 100  # of a column or an index that are kept as a fact
_TABLE_COLUMNS = ("doubt", "novelty", "reasons")  # Python asks a result for these


@contextmanager
def spelt_for(interface: str) -> Iterator[None]:
    """Spell options for the `COMMAND` or the `CONFIG` during a block, and not for `PYTHON`."""
    token = _INTERFACE.set(interface)
    try:
        yield
    finally:
        _INTERFACE.reset(token)


@dataclass(frozen=True)
class Option:
    """An option that a message names, perhaps with a value. It prints in the user's spelling."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        interface = _INTERFACE.get()
        if interface == COMMAND:
            return self._as_flag()
        if interface == CONFIG:
            import json  # the command's start does not wait for it

            key = "label_column" if self.name == "value_column" else self.name
            value = json.dumps(self.value, ensure_ascii=False, default=str)
            return f"`{key}`" if self.value is None else f"`{key}: {value}`"
        if self.name in _TABLE_COLUMNS:
            return f"to_frame({self.name}=True)"
        return f"`{self.name}`" if self.value is None else f"{self.name}={self.value!r}"

    def _as_flag(self) -> str:
        word, value = self.name.replace("_", "-"), self.value
        if value is None or isinstance(value, bool):
            return f"--no-{word}" if value is False else f"--{word}"
        if isinstance(value, list):  # after an equals sign, a value may start with a minus
            return " ".join(f"--{word}={each}" for each in value)
        if isinstance(value, dict):
            return " ".join([f"--{word}", *(f"{key}={each}" for key, each in value.items())])
        return f"--{word} {value}"


def task_name(task: str) -> str:
    """Return a task's name as the user would call it."""
    return f"`wilnet.{task}`" if _INTERFACE.get() == PYTHON else f"`wilnet {task}`"


class Notice:
    """An error, a warning or a note on what was decided. As text it is one or more sentences."""

    def __init__(self, code: str, /, **facts: Any) -> None:
        self.code = code
        self.facts = {name: _as_data(fact) for name, fact in facts.items()}
        self.file: str | None = None  # that it is about
        self.further: Notice | None = None

    def in_file(self, path: object) -> Self:
        """Return the notice as one about this file."""
        notice = copy(self)
        notice.file = str(path)
        return notice

    def followed_by(self, further: "Notice") -> Self:
        """Return the notice with a further one after it, such as another remedy."""
        notice = copy(self)
        notice.further = further
        return notice

    @property
    def options(self) -> list[str]:
        """The names of the options that would decide it, in the order in which it names them."""
        names = []
        for _, field, _, _ in _Formatter().parse(wording_of(self.code)):
            fact = _option_in(field) if field and field[0] == "@" else self.facts.get(field or "")
            if isinstance(fact, Option):
                names.append(fact.name)
            elif isinstance(fact, Notice):
                names += fact.options
        return [*dict.fromkeys(names + (self.further.options if self.further else []))]

    def __str__(self) -> str:
        text = _Formatter().vformat(wording_of(self.code), (), self.facts)
        text = text if self.further is None else f"{text} {self.further}"
        return text if self.file is None else f"{self.file}: {text}"

    def __repr__(self) -> str:
        facts = "".join(f", {name}={fact!r}" for name, fact in self.facts.items())
        return f"Notice({self.code!r}{facts})"

    def __eq__(self, other: object) -> bool:
        return vars(self) == vars(other) if isinstance(other, Notice) else NotImplemented


def wording_of(code: str) -> str:
    """Return the format string for a code."""
    subject, _, name = code.partition(".")
    return _wordings(subject)[name]


@cache
def _wordings(subject: str) -> dict[str, str]:
    import tomllib  # a job that has nothing to say does not wait for it

    return tomllib.loads(Path(__file__).with_name(f"{subject}.toml").read_text("utf-8"))


def _as_data(fact: Any) -> Any:
    """Return a fact that can be compared and pickled, and that keeps no large table alive."""
    if isinstance(fact, Exception):
        return str(fact)
    if isinstance(fact, Iterable) and not isinstance(fact, str | bytes | tuple):
        return list(islice(fact, _MOST_ITEMS))
    return fact


def _option_in(field: str) -> Option:
    name, _, value = field.removeprefix("@").partition("=")
    return Option(name, {"": None, "True": True, "False": False}.get(value, value))


class _Formatter(Formatter):
    def get_field(self, field: str, _: Sequence[Any], facts: Mapping[str, Any]) -> tuple[Any, str]:
        if field.startswith("@"):
            return _option_in(field), field
        if field.startswith("wilnet."):
            return task_name(field.removeprefix("wilnet.")), field
        return facts[field], field

    def format_field(self, fact: Any, layout: str) -> str:
        kind, _, argument = layout.partition(" ")
        if kind == "some":
            return quote_some(fact, int(argument or 5)) or "none"
        if kind == "count":
            return count_of(fact, *argument.split("|"))
        if kind == "more":
            notices = fact if isinstance(fact, list) else [fact]
            return "".join(f" {notice}" for notice in notices if notice is not None)
        return format(fact, layout)
