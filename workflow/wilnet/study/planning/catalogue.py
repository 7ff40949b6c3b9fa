"""The study's figures: what each shows, what it needs, and its caption."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from wilnet.methods import ORACLE
from wilnet.study.config.schema import Config, ConfigError
from wilnet.study.config.selection import focus_of, has_theory
from wilnet.study.planning.experiments import Experiment, title_of

COMPARISON = "comparison"
TIMED_REPLICATES = 5  # a job's command line cannot name the timings of thousands

_BANDS = "Lines are means over replicates; bands, if any, are 95% intervals."
_ADDED = "The paper's methods with those added here."
_SECTIONS = {
    "simulations": "Simulations",
    "real": "Data sets",
    "calibration": "Confidence",
    "theory": "Theory",
    COMPARISON: "All experiments together",
}
_EXTRA_CAPTIONS = {
    "accuracy": f"Accuracy on hidden nodes. {_BANDS}",
    "error": f"Error on hidden nodes, on logarithmic axes, beside a line of slope -1. {_BANDS}",
    "recovery": "Each dot is the mean recall of the smaller class in simulations; above 50% it is "
    "recovered. The curves are the paper's boundary and the boundary at the alpha used.",
}


@dataclass(frozen=True)
class Figure:
    name: str
    kind: str  # the function that draws it
    target: str  # the named target that builds it
    title: str
    caption: str
    scores: dict[str, list[str]] = field(default_factory=dict)  # methods by experiment
    datasets: list[str] = field(default_factory=list)
    rho_views: list[str] = field(default_factory=list)  # by experiment
    is_in_paper: bool = False
    is_timed: bool = False

    @property
    def section(self) -> str:
        return _SECTIONS.get(self.target, "Further experiments")


def catalogue(config: Config, experiments: dict[str, Experiment]) -> dict[str, Figure]:
    figures: dict[str, Figure] = {}
    for figure in _figures(config, experiments):
        if figure.name in figures:
            raise ConfigError(figure.name, "another figure has this name. Rename the experiment.")
        needs_scores = figure.target != "theory" and not figure.datasets and not figure.rho_views
        if not needs_scores or (figure.scores and all(figure.scores.values())):
            figures[figure.name] = figure
    for figure in _comparisons(config, experiments):
        if all(figure.scores.values()):
            figures.setdefault(figure.name, figure)  # an experiment of that name keeps its figure
    if not has_theory(config):
        return {name: figure for name, figure in figures.items() if figure.target != "theory"}
    return figures


def _comparisons(config: Config, experiments: dict[str, Experiment]) -> Iterator[Figure]:
    """Yield each data set's own figure, and those that rank the methods over all experiments."""
    for name in config["datasets"]:
        each = experiments[name]
        caption = f"Accuracy as labels are hidden. {_BANDS}"
        yield Figure(
            f"{name}_accuracy", "accuracy", "real", each.title, caption, {name: each.methods}
        )
    scores = {
        name: [m for m in each.methods if config["methods"][m]["method"] != ORACLE]
        for name, each in experiments.items()
        if not each.extra
    }
    if len(scores) > 1 and all(len(names) > 1 for names in scores.values()):
        yield Figure(
            "critical_difference",
            "critical_difference",
            COMPARISON,
            "Ranks by accuracy",
            "Each method's rank by accuracy, averaged over the experiments; 1 is best. A bar joins "
            "methods that Nemenyi's test at the 5% level does not tell apart. The test takes the "
            "experiments to be independent, which simulations of one model are not quite.",
            scores,
        )
    if scores:
        yield Figure(
            "accuracy_against_time",
            "accuracy_against_time",
            COMPARISON,
            "Accuracy against time",
            "Mean accuracy over each experiment's grid, against the median time of one prediction "
            f"in the first {TIMED_REPLICATES} replicates. Times depend on the machine and its "
            "load, and work that needs no labels may be shared between predictions.",
            scores,
            is_timed=True,
        )


def _figures(config: Config, experiments: dict[str, Experiment]) -> Iterator[Figure]:
    entries = config["methods"]
    paper = [name for name, entry in entries.items() if entry.get("show", "all") == "all"]
    wil = [name for name in paper if entries[name]["method"] == "wil"]
    calibrated = [name for name, entry in entries.items() if entry["method"] in ("auto", "bp")]
    simulations, real = list(config["simulations"]), list(config["datasets"])
    of_paper = partial(Figure, is_in_paper=True)

    def scores(names: list[str], only: list[str] | None = None) -> dict[str, list[str]]:
        return {n: [m for m in experiments[n].methods if only is None or m in only] for n in names}

    for name in simulations:
        title = experiments[name].title
        rho = ", and the rho that WIL chose" * (entries[focus_of(config)]["method"] == "wil")
        caption = f"Accuracy on hidden nodes along each sweep{rho}. {_BANDS}"
        yield of_paper(name, "simulation", "simulations", title, caption, scores([name], paper))
        has_oracle = any(entries[m]["method"] == ORACLE for m in experiments[name].methods)
        caption = f"{_ADDED}{' The oracle knows the true parameters.' * has_oracle} {_BANDS}"
        yield Figure(
            f"{name}_extended",
            "simulation",
            "simulations",
            f"{title}: all methods",
            caption,
            scores([name]),
        )
    uneven = [
        n for n in simulations if any(p["sweep"] == "imbalance" for p in experiments[n].points)
    ]
    yield Figure(
        "imbalance",
        "imbalance",
        "simulations",
        "Imbalance, against guessing",
        "Accuracy (left) flatters a method that ignores the smaller class; balanced accuracy "
        f"(right) does not. The dotted line always guesses the commonest class; dash-dotted "
        f"lines decide with the balanced objective. {_BANDS}",
        scores(uneven),
    )
    yield Figure(
        "rho_view",
        "rho_view",
        "simulations",
        "Where rho matters",
        "Added after the fact, and no part of any verdict. Left: the rho that is best on the "
        "hidden nodes, and the range of those that tie on the labels, of which WIL takes the "
        "smallest. Right: how much the choice matters. Where it matters little, many values tie, "
        "and the tie rule decides the mean. All are means over replicates.",
        rho_views=uneven if "wil" in wil else [],
    )

    described = {
        "data_table": ("The data sets", "Their sizes after preparation."),
        "class_sizes": ("Class sizes", "Nodes in each class of the data sets."),
        "degree_distributions": ("Degree distributions", "Nodes by number of neighbours."),
    }
    for name, (title, caption) in described.items():
        yield of_paper(name, name, "real", title, caption, datasets=real)
    title, caption = "Accuracy on the data sets", f"Accuracy as labels are hidden. {_BANDS}"
    yield of_paper("real_accuracy", "accuracy", "real", title, caption, scores(real, paper))
    yield Figure(
        "real_accuracy_extended",
        "accuracy",
        "real",
        f"{title}: all methods",
        f"{_ADDED} {_BANDS}",
        scores(real),
    )
    caption = f"The rho that leave-one-out chose. {_BANDS}"
    yield of_paper(
        "real_rho", "rho", "real", "WIL's rho on the data sets", caption, scores(real, wil)
    )
    yield Figure(
        "reliability",
        "reliability",
        "calibration",
        "Is the confidence honest?",
        "Accuracy against stated confidence, pooled over replicates: over the whole grid of each "
        "simulation, and at the rate nearest to 10% known on each data set. Honest confidence "
        "lies on the diagonal. Marker area shows the share of nodes; ECE is the mean gap.",
        scores(simulations + real, calibrated),
    )

    yield of_paper(
        "phase_diagram",
        "phase_diagram",
        "theory",
        "Phase diagram",
        "Which propagators recover the smaller class at high degree: by the paper's conditions, "
        "which are the limit of small alpha (left), and at the recommended alpha (right).",
    )
    caption = "Ten nodes, four of them labelled (left), and WIL's predictions (right)."
    yield of_paper("toy_example", "toy_example", "theory", "A toy example", caption)

    for name, entry in config["extras"].items():
        kind = entry.get("plot", "accuracy")
        members = [
            experiment.name for experiment in experiments.values() if experiment.extra == name
        ]
        yield Figure(
            name, kind, name, title_of(name, entry), _EXTRA_CAPTIONS[kind], scores(members)
        )
