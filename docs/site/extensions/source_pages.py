"""Give each text file and folder that a page links to a page of its own.

In the repository such a link shows the file. MyST would only offer a download, and no folder.
"""

import csv
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from pygments.lexers import find_lexer_class_for_filename
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

# The site has these files in a more readable form.
SHOWN_AS = {"workflow/schemas/config.schema.yaml": "docs/site/config"}
PICTURES = (".png", ".svg")
_linked: set[str] = set()


def page_of(path: str) -> str:
    # Some hosts do not serve names that start with a dot.
    return SHOWN_AS.get(path) or f"source/{path}".replace("/.", "/dot-")


def redirect_links(app: Sphinx, document: nodes.document) -> None:
    root, name = Path(app.srcdir).resolve(), app.env.docname
    kinds = addnodes.download_reference, addnodes.pending_xref
    for link in [node for kind in kinds for node in document.findall(kind)]:
        target = ((root / name).parent / link["reftarget"]).resolve()
        if link.get("reftype") != "myst" or link.get("refdomain") == "doc":
            continue
        if link["reftarget"] and target.exists() and target.is_relative_to(root):
            path = target.relative_to(root).as_posix()
            _linked.add(path)
            address = app.builder.get_relative_uri(name, page_of(path))
            text = [child for inline in link.children for child in inline.children]
            link.replace_self(nodes.reference("", "", *text, refuri=address, internal=True))


def collect_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    root = Path(app.srcdir)
    folders = [root / path for path in _linked if (root / path).is_dir()]
    inside = {each.relative_to(root).as_posix() for folder in folders for each in _files(folder)}
    for path in sorted((_linked | inside) - SHOWN_AS.keys()):
        body = f'<h1 class="path">{escape(path)}</h1>{_shown(app, path)}'
        yield page_of(path), {"title": escape(path), "body": body}, "page.html"


def _files(folder: Path) -> list[Path]:
    return sorted(each for each in folder.iterdir() if each.is_file())


def _shown(app: Sphinx, path: str) -> str:
    file = Path(app.srcdir, path)
    if file.is_dir():
        folders = (each.name for each in file.iterdir() if each.is_dir() and each.name[0] != "_")
        items = [f"<li>{escape(name)}/</li>" for name in sorted(folders)]
        for name in (each.name for each in _files(file)):
            address = relative_uri(page_of(path), page_of(f"{path}/{name}"))
            items.append(f'<li><a href="{escape(address)}.html">{escape(name)}</a></li>')
        return f"<ul>{''.join(items)}</ul>"
    copy = Path(app.outdir, page_of(path))
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes(file.read_bytes())
    download = f'<p><a href="{escape(copy.name)}" download>Download this file</a></p>'
    if file.suffix in PICTURES:
        return f'{download}<img src="{escape(copy.name)}" alt="">'
    try:
        text = file.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        return download
    if file.suffix == ".tsv":
        rows = csv.reader(text.splitlines(), delimiter="\t")
        cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        return f'{download}<div class="table-wrapper"><table class="docutils">{table}</table></div>'
    lexer = find_lexer_class_for_filename(file.name)
    language = lexer.aliases[0] if lexer else "text"
    return download + app.builder.highlighter.highlight_block(text, language, force=True)


def setup(app: Sphinx) -> None:
    # Before Sphinx collects the files to download.
    app.connect("doctree-read", redirect_links, priority=100)
    app.connect("html-collect-pages", collect_pages)
