"""The report: one HTML page that needs no other file."""

import base64
import io
import json
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from PIL import Image

from wilnet.study.experiment import Entry
from wilnet.study.locations import REPORT, workflow_root
from wilnet.study.paper.intervals import scales
from wilnet.study.paper.verdicts import TOO_FEW
from wilnet.study.planning.definitions import definition
from wilnet.study.provenance import provenance
from wilnet.system.files import DamagedFileError, write_text

_IMAGE_WIDTH = 1500
_MAIN_FIGURE = "heterogeneous_95_extended"


def run(
    *,
    findings: str,
    comparison: str,
    config: Entry,
    figures: list[Entry],
    suites: list[Entry],
    methods: list[Entry],
    credits: list[tuple[str, str | None]],
    replicates: list[int],
    has_simulations: bool,
    has_kept_scores: bool,
    sources: Sequence[str],
    own_code: dict[str, list[str]],
    report: str,
) -> None:
    """Write the page. Each of `figures` and `suites` names its `file`."""
    found, differences = _read(findings), _read(comparison)
    launcher = "wilnet run demo" if config.get("preset") == "demo" else "wilnet run"
    unplaced = {
        figure["name"]: figure
        | _embed(figure["file"])
        | {"command": f"{launcher} --force {shlex.quote(figure['file'])}"}
        for figure in figures
    }
    extended = [name for name in unplaced if name.endswith("_extended")]
    main = [unplaced.pop(name) for name in sorted(extended, key=_MAIN_FIGURE.__ne__)[:1]]
    for claim in found["claims"]:
        checks = [check for check in found["checks"] if check["claim"] == claim["claim"]]
        claim["scales"] = scales(checks) if claim["verdict"] != TOO_FEW else []
        claim["asides"] = [check for check in checks if not check["claimed"]]
        claim["figures"] = [unplaced.pop(name) for name in claim["figures"] if name in unplaced]
    experiments = []
    for suite in suites:
        if own := [unplaced.pop(name) for name in suite["figures"] if name in unplaced]:
            experiments.append(suite | _read(suite["file"]) | {"figures": own})
    sections: dict[str, list[dict[str, Any]]] = {}
    for figure in unplaced.values():
        sections.setdefault(figure["section"], []).append(figure)
    environment = Environment(
        loader=FileSystemLoader([workflow_root() / "workflow/report", REPORT]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html").render(
        **found,
        is_judged=any(claim["verdict"] != TOO_FEW for claim in found["claims"]),
        replicates=replicates,
        has_simulations=has_simulations,
        has_kept_scores=has_kept_scores,
        main=main,
        comparison=differences,
        methods=[(entry["title"], definition(entry)) for entry in methods],
        sections=sections,
        experiments=experiments,
        credits=credits,
        launcher=launcher,
        config=config,
        config_text=yaml.safe_dump(
            config, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        provenance=provenance(config, list(sources), own_code),
    )
    write_text(report, page)


def _read(path: str) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise DamagedFileError(path, error) from None


def _embed(path: str) -> dict[str, Any]:
    """Smaller, and with a palette: at print resolution the page would be too heavy to send."""
    packed = io.BytesIO()
    try:
        with Image.open(path) as original:
            image = original.convert("RGB")
    except (OSError, SyntaxError) as error:
        raise DamagedFileError(path, error) from None
    is_narrow = image.width < 1.2 * _IMAGE_WIDTH
    image.thumbnail((_IMAGE_WIDTH, 10 * _IMAGE_WIDTH), Image.Resampling.LANCZOS)
    image = image.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    image.putpalette([255 if level >= 250 else level for level in image.getpalette() or ()])
    image.save(packed, "PNG")
    return {
        "image": base64.b64encode(packed.getvalue()).decode(),
        "size": image.size,
        "is_narrow": is_narrow,
    }
