"""A DataFrame that also has a summary, as `rank`, `compare` and `suggest` return."""

from dataclasses import dataclass, field
from html import escape
from typing import Any, ClassVar, Self

import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.tasks.common.result import BaseResult, noting_inputs


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """What a table's summary and report need beside its rows."""

    dataset: Dataset
    settings: dict[str, Any] = field(default_factory=dict)
    warned: set[str] = field(default_factory=set)
    shows_progress: bool | None = None


class TableResult(pd.DataFrame, BaseResult):
    """A DataFrame that keeps its `run` through sorting and slicing, but not in a pickle."""

    _metadata: ClassVar[list[str]] = ["_run"]
    _run: Run | None = None

    @classmethod
    def of(cls, table: pd.DataFrame, run: Run) -> Self:
        result = cls(table)
        result._run = run
        return noting_inputs(result, run.dataset)

    @property
    def _constructor(self) -> type:
        return type(self)

    @property
    def run(self) -> Run:
        if self._run is None:
            raise WilnetError(Notice("tasks.no_summary"))
        return self._run

    @property
    def dataset(self) -> Dataset | None:
        return None if self._run is None else self._run.dataset

    @property
    def _warned(self) -> set[str]:  # type: ignore[override]
        return self.run.warned

    @property
    def shows_progress(self) -> bool | None:  # type: ignore[override]
        return None if self._run is None else self._run.shows_progress

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _plain, (pd.DataFrame(self), self.attrs)

    def _repr_html_(self) -> str | None:
        table = pd.DataFrame(self)._repr_html_()  # type: ignore[operator]
        cautions = self._summary_so_far().cautions if self._run and table else []
        return table and "".join(f"<p><b>{escape(text)}</b></p>" for text in cautions) + table


def _plain(table: pd.DataFrame, attrs: dict[Any, Any]) -> pd.DataFrame:
    table.attrs = attrs
    return table
