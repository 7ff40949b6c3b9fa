"""What is asked of a task, beside its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from wilnet import methods as registry
from wilnet.checks import check_count, check_number, check_switch
from wilnet.evaluation.decision import ACCURACY, check_objective
from wilnet.methods import DEFAULT_METHOD, MethodLike

DEFAULT_COVERAGE, DEFAULT_FOLDS = 0.9, 5


@dataclass(frozen=True, kw_only=True)
class Request:
    """A task and its settings. They are checked at once, and not after a long read."""

    task: Literal["predict", "estimate", "rank", "compare"]
    method: MethodLike = DEFAULT_METHOD
    params: Mapping[str, Any] = field(default_factory=dict)
    methods: Sequence[MethodLike] = ()  # to compare; by default all
    objective: str = ACCURACY
    coverage: float | None = None
    folds: int = DEFAULT_FOLDS
    seed: int = 0
    top: Mapping[Any, int] | int | None = None  # shortlists; they are checked against the classes
    progress: bool | None = None

    def __post_init__(self) -> None:
        check_count("seed", self.seed, 0)
        check_count("folds", self.folds, 2)
        check_objective(self.objective)
        check_switch("progress", self.progress)
        registry.arguments_for(registry.load(self.method), self.params, self.seed)
        for method in self.methods:
            registry.load(method)
        if self.coverage is not None:
            check_number("coverage", self.coverage, 0, 1, strict=True)

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords that would repeat it in Python, but for parameters that are objects."""
        found: dict[str, Any] = {"seed": self.seed, "coverage": self.coverage}
        if self.task == "predict":
            found |= {"method": name_of(self.method), "objective": self.objective, **self.params}
        return {key: value for key, value in found.items() if isinstance(value, str | int | float)}


def name_of(method: MethodLike) -> str:
    if isinstance(method, str):
        return method
    return getattr(registry.load(method), "__name__", "a function")
