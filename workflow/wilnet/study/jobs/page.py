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

from wilnet.study.locations import workflow_root
from wilnet.study.provenance import provenance
from wilnet.support.files import DamagedFileError, write_text

_IMAGE_WIDTH = 1500


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    config: dict[str, Any],
    figures: list[dict[str, Any]],
    sources: list[str],
    templates: list[str],
) -> None:
    """`templates` holds their checksums, which are there to make an edit rerun this job."""
    findings_path, *images = inputs
    try:
        findings = json.loads(Path(findings_path).read_bytes())
    except ValueError as error:
        raise DamagedFileError(findings_path, error) from None
    launcher = "wilnet run demo" if config.get("preset") == "demo" else "wilnet run"
    sections: dict[str, list[dict[str, Any]]] = {}
    for figure, path in zip(figures, images, strict=True):
        shown = figure | _embed(path) | {"command": f"{launcher} --force {shlex.quote(path)}"}
        sections.setdefault(figure["section"], []).append(shown)
    environment = Environment(
        loader=FileSystemLoader(workflow_root() / "workflow/report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html").render(
        **findings,
        sections=sections,
        launcher=launcher,
        config=config,
        config_text=yaml.safe_dump(
            config, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        provenance=provenance(config, sources),
    )
    write_text(outputs[0], page)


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
