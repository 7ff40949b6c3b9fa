"""Draw one of the study's figures, in each of its formats."""

import pkgutil

from wilnet.output.style import save
from wilnet.study.experiment import Entry
from wilnet.study.figures.material import Material
from wilnet.study.figures.restyling import restyle, styled


def run(
    *,
    draw: str,
    scores: list[str],
    timings: list[str],
    networks: list[str],
    tables: list[str],
    title: str,
    experiments: Entry,
    methods: Entry,
    axis_titles: Entry,
    focus: str,
    style: Entry,
    figures: list[str],
) -> None:
    """Call the function that `draw` names, as `module:function`, and save what it returns."""
    material = Material(
        title=title,
        experiments=experiments,
        methods=methods,
        axis_titles=axis_titles,
        focus=focus or None,
        score_files=scores,
        timing_files=timings,
        network_files=networks,
        table_files=tables,
    )
    with styled(style):
        figure = pkgutil.resolve_name(draw)(material)
        restyle(figure, style)
        for path in figures:
            save(figure, path)
