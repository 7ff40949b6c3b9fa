"""The paper's figures, and those that go with its claims."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from wilnet.methods import ORACLE
from wilnet.study.config.short_forms import REAL, SIMULATIONS
from wilnet.study.config.study import Study
from wilnet.study.figures.catalogue import BANDS, Figure, Plot, heading, scores_of

PAPER, THEORY, CALIBRATION = "paper", "theory", "calibration"
PLOTS = {
    "error": Plot(
        "paper.curves:error",
        f"Error on hidden nodes, on logarithmic axes, beside a line of slope -1. {BANDS}",
    ),
    "recovery": Plot(
        "paper.phases:recovery",
        "Each dot is the mean recall of the smaller class in simulations; above 50% it is "
        "recovered. The curves are the paper's boundary and the boundary at the alpha used.",
    ),
}
_ADDED = "The paper's methods with those added here."


def papers_methods(study: Study) -> list[str]:
    """Return the methods that the paper's own figures show."""
    return [name for name, entry in study.methods.items() if entry.get("show", "all") == "all"]


def figures(study: Study) -> Iterator[Figure]:
    """Yield the figures, also those whose scores the study lacks."""
    yield from _simulations(study)
    yield from _real_networks(study)
    calibrated = [name for name, each in study.methods.items() if each["method"] in ("auto", "bp")]
    yield Figure(
        name="reliability",
        draw="figures.reliability:reliability",
        targets=(CALIBRATION,),
        section="Confidence",
        title="Is the confidence honest?",
        caption="Accuracy against stated confidence, pooled over replicates: over the whole grid "
        "of each simulation, and at the rate nearest to 10% known on each data set. Honest "
        "confidence lies on the diagonal. Marker area shows the share of nodes; ECE is the "
        "mean gap.",
        scores=scores_of(study.main_experiments, calibrated),
    )
    if study.has_theory:
        yield from _theory()


def evidence(study: Study) -> dict[str, Any]:
    """Return which experiments the claims rest on, and what `select` has left out of those."""
    selected = study.experiments
    left_out = {
        (None if suite.is_main else suite.name, method)
        for suite in study.whole_suites.values()
        for each in suite.experiments
        for method in each.methods
        if not suite.on_request
        and (each.name not in selected or method not in selected[each.name].methods)
    }
    names = {
        suite.name: [each.name for each in suite.experiments] for suite in study.default_suites
    }
    return {
        "simulations": names.pop(SIMULATIONS),
        "datasets": names.pop(REAL),
        "extras": {name: each for name, each in names.items() if not study.suites[name].family},
        "unselected": sorted(left_out, key=str),
    }


def _simulations(study: Study) -> Iterator[Figure]:
    experiments, paper = study.suites[SIMULATIONS].experiments, papers_methods(study)
    figure = partial(Figure, section="Simulations", targets=(SIMULATIONS,))
    is_about_wil = study.methods.get(study.focus, {}).get("method") == "wil"
    rho = ", and the rho that WIL chose" if is_about_wil else ""
    for each in experiments:
        metric = each.headline.heading
        yield figure(
            name=each.name,
            draw="paper.curves:simulation",
            targets=(SIMULATIONS, PAPER),
            title=each.title,
            caption=f"{metric} on hidden nodes along each sweep{rho}. {BANDS}",
            scores=scores_of([each], paper),
        )
        has_oracle = any(entry["method"] == ORACLE for entry in each.methods.values())
        oracle = " The oracle knows the true parameters." if has_oracle else ""
        yield figure(
            name=f"{each.name}_extended",
            draw="paper.curves:simulation",
            title=f"{each.title}: all methods",
            caption=f"{_ADDED}{oracle} {BANDS}",
            scores=scores_of([each]),
        )
    uneven = [each for each in experiments if "imbalance" in each.grid["sweeps"]]
    if not uneven:
        return
    yield figure(
        name="imbalance",
        draw="paper.curves:imbalance",
        title="Imbalance, against guessing",
        caption="Accuracy (left) flatters a method that ignores the smaller class; balanced "
        "accuracy (right) does not. The dotted line always guesses the commonest class; "
        f"dash-dotted lines decide with the balanced objective. {BANDS}",
        scores=scores_of(uneven),
    )
    if "wil" in paper and study.methods["wil"]["method"] == "wil":
        yield figure(
            name="rho_view",
            draw="paper.rho_view:rho_view",
            title="Where rho matters",
            caption="Added after the fact, and no part of any verdict. Left: the rho that is best "
            "on the hidden nodes, and the range of those that tie on the labels, of which WIL "
            "takes the smallest. Right: how much the choice matters. Where it matters little, many "
            "values tie, and the tie rule decides the mean. All are means over replicates.",
            rho_views=[each.name for each in uneven],
        )


def _real_networks(study: Study) -> Iterator[Figure]:
    experiments, paper = study.suites[REAL].experiments, papers_methods(study)
    if not experiments:
        return
    figure = partial(Figure, section="Data sets", targets=(REAL, PAPER))
    for name, title, caption in (
        ("data_table", "The data sets", "Their sizes after preparation."),
        ("class_sizes", "Class sizes", "Nodes in each class of the data sets."),
        ("degree_distributions", "Degree distributions", "Nodes by number of neighbours."),
    ):
        yield figure(
            name=name,
            draw=f"figures.datasets:{name}",
            title=title,
            caption=caption,
            networks=[each.name for each in experiments],
        )
    metric = heading(experiments)
    yield figure(
        name="real_accuracy",
        draw="paper.curves:real_networks",
        title=f"{metric} on the data sets",
        caption=f"{metric} as labels are hidden. {BANDS}",
        scores=scores_of(experiments, paper),
    )
    yield figure(
        name="real_accuracy_extended",
        draw="paper.curves:real_networks",
        targets=(REAL,),
        title=f"{metric} on the data sets: all methods",
        caption=f"{_ADDED} {BANDS}",
        scores=scores_of(experiments),
    )
    yield figure(
        name="real_rho",
        draw="paper.curves:rho",
        title="WIL's rho on the data sets",
        caption=f"The rho that leave-one-out chose. {BANDS}",
        scores=scores_of(experiments, [n for n in paper if study.methods[n]["method"] == "wil"]),
    )


def _theory() -> Iterator[Figure]:
    figure = partial(Figure, section="Theory", targets=(THEORY, PAPER))
    yield figure(
        name="phase_diagram",
        draw="paper.phases:phase_diagram",
        title="Phase diagram",
        caption="Which propagators recover the smaller class at high degree: by the paper's "
        "conditions, which are the limit of small alpha (left), and at the recommended alpha "
        "(right).",
    )
    yield figure(
        name="toy_example",
        draw="paper.toy:toy_example",
        title="A toy example",
        caption="Ten nodes, four of them labelled (left), and WIL's predictions (right).",
    )
