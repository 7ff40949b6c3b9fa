"""The report: one HTML page that needs no other file."""

import base64
import io
import json
import shlex
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from PIL import Image

from wilnet.study.locations import REPORT, workflow_root
from wilnet.study.paper.intervals import scales
from wilnet.study.paper.verdicts import TOO_FEW
from wilnet.study.planning.definitions import definition
from wilnet.study.provenance import provenance
from wilnet.support.files import DamagedFileError, write_text

_IMAGE_WIDTH = 1500
_MAIN_FIGURE = "heterogeneous_95_extended"


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    config: dict[str, Any],
    figures: list[dict[str, Any]],
    methods: dict[str, str],
    sources: list[str],
    templates: list[str],
    benchmark: dict[str, str],
) -> None:
    """The checksums in `templates` and `benchmark` are there to make a change rerun this job."""
    findings, comparison = _read(inputs[0]), _read(inputs[1])
    launcher = "wilnet run demo" if config.get("preset") == "demo" else "wilnet run"
    unplaced = {
        figure["name"]: figure
        | _embed(path)
        | {"command": f"{launcher} --force {shlex.quote(path)}"}
        for figure, path in zip(figures, inputs[2:], strict=True)
    }
    extended = [name for name in unplaced if name.endswith("_extended")]
    main = [unplaced.pop(name) for name in sorted(extended, key=_MAIN_FIGURE.__ne__)[:1]]
    for claim in findings["claims"]:
        checks = [check for check in findings["checks"] if check["claim"] == claim["claim"]]
        claim["scales"] = scales(checks) if claim["verdict"] != TOO_FEW else []
        claim["asides"] = [check for check in checks if not check["claimed"]]
        claim["figures"] = [unplaced.pop(name) for name in claim["figures"] if name in unplaced]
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
        **findings,
        is_judged=any(claim["verdict"] != TOO_FEW for claim in findings["claims"]),
        has_fewer=any(row[-1] < config["replicates"] for row in comparison["data"]),
        main=main,
        comparison=comparison,
        methods=[(title, definition(config["methods"][name])) for name, title in methods.items()],
        sections=sections,
        benchmark=_benchmark(*benchmark) if benchmark else None,
        launcher=launcher,
        config=config,
        config_text=yaml.safe_dump(
            config, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        provenance=provenance(config, sources),
    )
    write_text(outputs[0], page)


def _read(path: str) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except ValueError as error:
        raise DamagedFileError(path, error) from None


def _benchmark(findings: str, image: str) -> dict[str, Any]:
    caption = "Each point is a mean over splits that all methods share, with its 95% interval."
    texts = {"title": "Leads, task by task", "caption": caption, "command": "wilnet run benchmark"}
    return {**_read(findings), "figure": _embed(image) | texts}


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
