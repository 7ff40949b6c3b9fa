"""The figures that any study has: what each shows, what it needs, and its caption."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from wilnet.methods import ORACLE
from wilnet.study.experiment import Experiment, Suite

COMPARISON = "comparison"
TIMED_REPLICATES = 5  # a job's command line cannot name the timings of thousands
BANDS = "Lines are means over replicates; bands, if any, are 95% intervals."


@dataclass(frozen=True)
class Plot:
    """A kind of figure that an experiment can ask for. Its caption may name the `{metric}`."""

    draw: str  # as module:function, within wilnet.study
    caption: str


PLOTS = {
    "scores": Plot(
        "figures.curves:scores",
        "{metric} on the test nodes: means over replicates, with 95% intervals from three on.",
    ),
    "leads": Plot(
        "figures.leads:leads",
        "The lead of the subject on each data set. Each point is a mean over splits that all "
        "methods share, with its 95% interval. The best rival is chosen in hindsight.",
    ),
    "cost": Plot(
        "figures.costs:cost",
        "The processor time and the peak memory of one prediction against the network's size, on "
        f"logarithmic axes. Each is a median over the first {TIMED_REPLICATES} replicates, without "
        "imports, compiling or the graph's own memory.",
    ),
    "breakdown": Plot(
        "figures.breakdowns:breakdown",
        "The score in groups of the test nodes, at one point of the grid: means over replicates, "
        "with 95% intervals from three on. A replicate counts only for the groups that it has.",
    ),
}


@dataclass(frozen=True, kw_only=True)
class Figure:
    """One figure, and the results that it is drawn from."""

    name: str
    draw: str  # as module:function, within wilnet.study
    targets: tuple[str, ...]  # the named targets that build it
    section: str  # of the report
    title: str
    caption: str
    scores: dict[str, list[str]] = field(default_factory=dict)  # methods by experiment
    networks: list[str] = field(default_factory=list)  # by experiment
    rho_views: list[str] = field(default_factory=list)  # by experiment
    is_timed: bool = False
    focus: str | None = None  # in place of the study's

    @property
    def timed_scores(self) -> dict[str, list[str]]:
        """The methods, by experiment, whose timings it shows."""
        return self.scores if self.is_timed else {}


def scores_of(
    experiments: Iterable[Experiment], only: Iterable[str] | None = None
) -> dict[str, list[str]]:
    """Return the methods of each experiment, or those of them that are named."""
    return {
        each.name: [method for method in each.methods if only is None or method in only]
        for each in experiments
    }


def suite_figures(suite: Suite, plots: Mapping[str, Plot], subject: str) -> Iterator[Figure]:
    """Yield the figures that an entry asks for. The first has the entry's own name."""
    for number, name in enumerate(suite.plots):
        yield Figure(
            name=f"{suite.name}_{name}" if number else suite.name,
            draw=plots[name].draw,
            targets=(suite.name,),
            section="Further experiments",
            title=suite.title,
            caption=plots[name].caption.format(metric=heading(suite.experiments)),
            scores=scores_of(suite.experiments),
            is_timed=name == "cost",
            focus=subject if name == "leads" else None,
        )


def network_figures(suite: Suite) -> Iterator[Figure]:
    """Yield a figure for each real network of the main study."""
    for each in suite.experiments:
        if each.network:
            yield Figure(
                name=f"{each.name}_{_as_name(each.metric)}",
                draw=PLOTS["scores"].draw,
                targets=(suite.name,),
                section=suite.title,
                title=each.title,
                caption=PLOTS["scores"].caption.format(metric=heading([each])),
                scores=scores_of([each]),
            )


def comparison_figures(experiments: list[Experiment]) -> Iterator[Figure]:
    """Yield the figures that rank the methods over these experiments."""
    if not experiments:
        return
    scores = {
        each.name: [name for name, entry in each.methods.items() if entry["method"] != ORACLE]
        for each in experiments
    }
    names = [each.metric for each in experiments]
    usual = max(names, key=names.count)
    metric = experiments[0].headline.title if len(set(names)) == 1 else "score"
    if len(scores) > 1 and all(len(methods) > 1 for methods in scores.values()):
        yield Figure(
            name="critical_difference",
            draw="figures.ranking:critical_difference",
            targets=(COMPARISON,),
            section="All experiments together",
            title=f"Ranks by {metric}",
            caption=f"Each method's rank by {metric}, averaged over the experiments; 1 is best. A "
            "bar joins methods that are not told apart at the 5% level, by Friedman's test and "
            "then Nemenyi's. The tests take the experiments to be independent, which simulations "
            "of one model are not quite.",
            scores=scores,
        )
    yield Figure(
        name=f"{_as_name(usual)}_against_time",
        draw="figures.ranking:against_time",
        targets=(COMPARISON,),
        section="All experiments together",
        title=f"{heading(experiments)} against time",
        caption=f"Mean {metric} over each experiment's grid, against the median time of one "
        f"prediction in the first {TIMED_REPLICATES} replicates. Times are the processor's, and "
        "depend on the machine. Work that needs no labels may be shared between predictions.",
        scores=scores,
        is_timed=True,
    )


def heading(experiments: list[Experiment]) -> str:
    """Return the title of these experiments' metric, as it starts a sentence."""
    is_shared = len({each.metric for each in experiments}) == 1
    return experiments[0].headline.heading if is_shared else "Score"


def _as_name(metric: str) -> str:
    return metric.rpartition(":")[2]
