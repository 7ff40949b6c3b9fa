"""How far a run has come, and how long the rest will take."""

from collections import Counter, defaultdict
from collections.abc import Mapping

# What a job of each rule costs beside one of `evaluate`, roughly, in the shipped study. These count
# as one observation each, and so matter only until the rule has run.
_PRIOR_COSTS = {"figure": 15, "findings": 30, "predict": 30, "rho_view": 30, "page": 5}
_LEAST_JOBS, _LEAST_SHARE = 30, 0.1  # an estimate waits for either, as the first jobs start workers


class Workload:
    """The jobs of a run, by rule. All times are seconds on one clock."""

    def __init__(self, counts: Mapping[str, int], now: float) -> None:
        self._counts = Counter({rule: count for rule, count in counts.items() if rule != "total"})
        self._started = now
        self._running: dict[int, tuple[str, float]] = {}
        self._done: Counter[str] = Counter()
        self._seconds: defaultdict[str, float] = defaultdict(float)

    @property
    def done(self) -> int:
        return self._done.total()

    @property
    def total(self) -> int:
        return self._counts.total()

    @property
    def stage(self) -> str:
        """The rule with the most running jobs."""
        rules = Counter(rule for rule, _ in self._running.values())
        return max(rules, key=rules.__getitem__, default="")

    def start(self, job: int, rule: str, now: float) -> None:
        self._running[job] = rule, now

    def finish(self, job: int, now: float) -> None:
        if job in self._running:
            rule, since = self._running.pop(job)
            self._done[rule] += 1
            self._seconds[rule] += now - since

    def fail(self, job: int) -> None:
        self._running.pop(job, None)

    def seconds_left(self, now: float) -> float | None:
        """Return the work that remains, at each rule's mean, over the rate of work so far."""
        worked = sum(self._seconds.values())
        if self.done < min(_LEAST_JOBS, _LEAST_SHARE * self.total) or worked <= 0:
            return None
        unit = worked / sum(_PRIOR_COSTS.get(rule, 1) * n for rule, n in self._done.items())
        means = {
            rule: (self._seconds[rule] + unit * _PRIOR_COSTS.get(rule, 1)) / (self._done[rule] + 1)
            for rule in self._counts
        }
        left = sum(means[rule] * count for rule, count in (self._counts - self._done).items())
        for rule, since in self._running.values():
            worked += now - since
            left -= min(now - since, means.get(rule, 0) / 2)  # it may be one of the long ones
        return max(left, 0) * (now - self._started) / worked
