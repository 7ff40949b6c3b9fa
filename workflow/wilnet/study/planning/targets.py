"""What a user can ask the study for: its named targets, figures, tables and other files."""

from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from pathlib import Path, PurePosixPath

from wilnet.errors import count_of
from wilnet.study.config.loading import BENCHMARK
from wilnet.study.config.short_forms import REAL
from wilnet.study.experiment import Suite
from wilnet.study.figures.catalogue import COMPARISON
from wilnet.study.locations import workflow_root
from wilnet.study.paper.catalogue import PAPER
from wilnet.study.planning.plan import EXTRAS, PREDICTIONS, Plan
from wilnet.system.files import is_among

_SECTIONS = {"figures": "Figures", "tables": "Tables"}
# Rules write these on the way to the report.
_REPORT_TABLES = (
    "claims.tsv",
    "claims.tex",
    "claim_checks.tsv",
    "leaderboard.tsv",
    "leaderboard.tex",
    "calibration.tsv",
    "datasets.tex",
)
_EXPERIMENT_TABLES = (".tsv", ".tex", "_comparison.tex", "_leads.tsv")
_BENCHMARK_FILES = ("leaderboard.tsv", "leads.tsv", "published.tsv", "figure.png")


def target_files(plan: Plan, target: str) -> list[str]:
    """Return the files that a named target builds."""
    study = plan.study
    if target == EXTRAS:
        names = [suite.name for suite in study.default_suites if not suite.is_main]
        return [file for name in names for file in target_files(plan, name)]
    suite = study.suites.get(target)
    is_own = suite is not None and not suite.is_main
    files = [
        f"figures/{name}.{ending}"
        for name, figure in plan.figures.items()
        if target in figure.targets and (not is_own or name in plan.figures_of(target))
        for ending in plan.formats
    ]
    if suite:
        files += _suite_tables(plan, suite)
    elif target == COMPARISON:
        files += ["tables/comparison.tsv", "tables/comparison.tex"]
    elif target == PAPER:
        files += ["tables/datasets.tsv"]
    elif target == PREDICTIONS:
        files += [f"predictions/{n}.{end}" for n in study.predictions for end in ("csv", "html")]
    return [f"{plan.results}/{file}" for file in files]


def _suite_tables(plan: Plan, suite: Suite) -> list[str]:
    files = [f"tables/summary_{each.name}.tsv" for each in suite.experiments]
    if suite.name == REAL:
        files.append("tables/datasets.tsv")
    for table in (name for name, owner in plan.tables.items() if owner is suite):
        files += [f"tables/{table}{ending}" for ending in _EXPERIMENT_TABLES]
        if "breakdown" in suite.plots:
            files.append(f"tables/{table}_breakdown.tsv")
    if suite is plan.benchmark:
        files += [f"{BENCHMARK}/{name}" for name in _BENCHMARK_FILES]
    return files


def verified_tables(plan: Plan) -> dict[str, str]:
    """Return the path of each kept table that a run of this study has too, by the run's path."""
    folder = Path(plan.config.get("kept_results") or workflow_root() / "docs/results").expanduser()
    folder = folder / "tables" if (folder / "tables").is_dir() else folder
    names = ["leaderboard.tsv", "claims.tsv"]
    if "kept_results" in plan.config:
        names += [f"summary_{name}.tsv" for name in plan.experiments]
        names += [f"{name}{ending}.tsv" for name in plan.tables for ending in ("", "_breakdown")]
    kept = {f"{plan.results}/tables/{name}": str(folder / name) for name in names}
    return {
        own: path
        for own, path in kept.items()
        if Path(path).is_file() and not is_among(path, [own])
    }


def default_files(plan: Plan) -> list[str]:
    """Return the files of a run without a target."""
    on_request = [name for name, suite in plan.study.suites.items() if suite.on_request]
    names = [name for name in plan.targets if name not in on_request]
    files = [file for name in names for file in target_files(plan, name)]
    return list(dict.fromkeys([f"{plan.results}/report.html", *files]))


def named_targets(plan: Plan) -> dict[str, list[str]]:
    """Return the files of each named target."""
    named = {"all": default_files(plan) + [f"{plan.results}/tables/{n}" for n in _REPORT_TABLES]}
    named |= {name: target_files(plan, name) for name in plan.targets}
    return named | ({"verify": []} if plan.can_verify else {})


def result_files(plan: Plan) -> list[str]:
    """Return every file that is meant to be read, each once."""
    files = [file for each in named_targets(plan).values() for file in each]
    for name, figure in plan.figures.items():
        files += [f"{plan.results}/figures/{name}.{ending}" for ending in plan.formats]
        files += [f"{plan.results}/tables/rho_{each}.tsv" for each in figure.rho_views]
    return list(dict.fromkeys(files))


def listing(plan: Plan) -> str:
    """Return the page that `wilnet targets` prints."""
    named = [(name, _contents(plan, files)) for name, files in named_targets(plan).items()]
    if plan.can_verify:
        named[-1] = ("verify", "whether this run agrees with the kept results")
    sections: dict[str, list[tuple[str, str]]] = {"Named targets": named}
    sections |= {title: [] for title in (*_SECTIONS.values(), "Other files")}
    endings: dict[PurePosixPath, list[str]] = {}
    for path in map(PurePosixPath, result_files(plan)):
        endings.setdefault(path.with_suffix(""), []).append(path.suffix)
    for stem, (first, *others) in endings.items():
        section = _SECTIONS.get(_folder(plan, str(stem)), "Other files")
        notes = [f"(also {', '.join(others)})"] if others else []
        if section == "Figures" and stem.name in plan.figures:
            notes.insert(0, plan.figures[stem.name].title)
        sections[section].append((f"{stem}{first}", " ".join(notes)))
    return "\n\n".join(_section(title, rows) for title, rows in sections.items() if rows)


def nearest(plan: Plan, asked: str) -> str | None:
    """Return the target that was most likely meant, if any is close."""
    if asked.startswith(f"{plan.results}/scores/"):
        choices = [
            f"{plan.results}/scores/{n}/{m}/0.tsv"
            for n, e in plan.experiments.items()
            for m in e.methods
        ]
        return next(iter(get_close_matches(asked, choices, n=1)), None)
    choices = [*named_targets(plan), *result_files(plan)]

    def likeness(choice: str) -> tuple[float, float]:
        # Paths share their folders, so the last part says most.
        one, other = (PurePosixPath(each).stem.lower() for each in (asked, choice))
        return SequenceMatcher(a=one, b=other).ratio(), SequenceMatcher(a=asked, b=choice).ratio()

    best = max(choices, key=likeness)
    if likeness(best)[0] >= 0.8:
        return best
    # With no name that is much alike, who asks for a figure is best served by a figure.
    if folder := PurePosixPath(asked).parent.name:
        beside = [each for each in choices if PurePosixPath(each).parent.name == folder]
        return max(beside, key=likeness, default=None)
    return best if likeness(best)[0] >= 0.6 else None


def counted(plan: Plan, files: Iterable[str]) -> list[str]:
    """Count files by kind, as in '3 figures'. The formats of one figure count once."""
    stems = {str(PurePosixPath(file).with_suffix("")) for file in files}
    folders = [_folder(plan, stem) for stem in stems]
    counts = {noun: folders.count(f"{noun}s") for noun in ("figure", "table", "prediction")}
    return [count_of(number, noun) for noun, number in counts.items() if number]


def _contents(plan: Plan, files: list[str]) -> str:
    parts = ["the report"] * (f"{plan.results}/report.html" in files) + counted(plan, files)
    if files and not parts:
        return count_of(len(files), "file")
    return ", ".join(parts) or "nothing, with this config"


def _folder(plan: Plan, file: str) -> str:
    return file.removeprefix(f"{plan.results}/").partition("/")[0]


def _section(title: str, rows: list[tuple[str, str]]) -> str:
    width = max(len(name) for name, _ in rows)
    return "\n".join([f"{title}:", *(f"  {name:{width}}  {note}".rstrip() for name, note in rows)])
