"""Take the examples from the manual's pages, and run them as a reader would.

| Block | Meaning |
|---|---|
| `sh` | Commands. They must succeed; long ones are dry runs |
| `text` after `sh` | What those commands print; `...` stands for anything |
| `latex` | Only shown |
| `pycon` | A doctest. One that does not start with an import continues the last |
| `python`, `yaml` | With a first line `# FILE`, a file to save; otherwise a program |

Commands in backticks count too, unless they hold a placeholder. Lines of progress come only when
work is slow, so they are never compared, and a page should not show them.

A page that shows pictures from `figures/PAGE/` is a worked example. Its code must write each of
them, under the same name, and its study really runs, with two replicates.
"""

import doctest
import re
import shlex
import subprocess
from dataclasses import dataclass

from tests.real_data import ROOT
from wilnet.progress.stages import COMPILING

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# With --install, these are followed in a new environment that has only the run-time requirements.
FIRST_PAGES = [ROOT / name for name in ("README.md", "docs/guide.md", "docs/api.md")]
_BLOCK = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")
_INLINE = re.compile(r"`((?:scripts/run|snakemake|wilnet run|python -m tests\.benchmarks) [^`]+)`")
_STUDY = ("scripts/run", "snakemake", "wilnet run")
_CHECKS = (
    *("scripts/test", "scripts/lint", "scripts/docs", "pre-commit"),
    *("python scripts/", "python -m tests.docs"),
)
# A slow stage, a kernel that was not in the cache, and a slow study's count of its jobs.
_PROGRESS = re.compile(
    rf"(?m)^(?:[A-Z][a-z]+ing\b.*\.\.\.|{COMPILING}\.|(\d+) of (?!\1 )\d+ steps .* done)\n"
)


@dataclass(frozen=True)
class Block:
    kind: str
    text: str
    shown: str | None = None


def blocks(page):
    text = page.read_text()
    found = []
    for kind, body in _BLOCK.findall(text):
        if kind == "text":
            assert found[-1].kind == "sh", f"{page.name} shows output without its command"
            found[-1] = Block("sh", found[-1].text, body)
        elif kind == "pycon" and not re.match(r">>> (import|from) ", body) and found:
            assert found[-1].kind == "pycon", f"{page.name} continues a session that it left"
            found[-1] = Block(kind, f"{found[-1].text}\n{body}")
        elif kind != "latex":
            found.append(Block(kind, body))
    inline = dict.fromkeys(_INLINE.findall(_BLOCK.sub("", text)))
    return found + [Block("sh", each) for each in inline if not re.search(r"\b[A-Z]{4,}\b", each)]


def pictures(page):
    """The committed pictures that the page's own code makes."""
    shown = re.findall(rf"!\[.*?\]\((figures/{page.stem}/.*?)\)", page.read_text())
    return [page.parent / each for each in shown]


def commands(block):
    lines = block.text.replace("\\\n", "").splitlines()
    return [command for line in lines if (command := re.sub(r"(^|\s+)# .*", "", line).strip())]


def rehearsed(command, study=None):
    """The command itself, or if it is long or changes the machine, a check that it would start.

    Given further arguments in `study`, a study runs with those.
    """
    if command.startswith(_STUDY) and study is not None:
        return f"{command} {study}"
    if command.startswith(_STUDY) and "--unlock" not in command:
        command = re.sub(r" --report \S+", "", command)  # test_installation makes one for real
        return f"{command} --dry-run" + " --config replicates=1" * ("--config " not in command)
    if command.startswith("python -m tests.benchmarks"):
        return f"(cd {shlex.quote(str(ROOT))} && {command} --dry-run)"
    if match := re.match(r"pip install '?\.(?:\[(.*)\])?'?$", command):
        extras = filter(None, (match[1] or "").split(","))
        return " && ".join(["true", *(f"grep -q '^{e} = ' pyproject.toml" for e in extras)])
    if command.startswith(_CHECKS):
        return "true"  # these run the tests, this one included, or .ci/run runs them
    return command


def follow(page, folder, environment, study="--config replicates=2"):
    """Run a page from top to bottom, and return the file that it wrote for each of its pictures."""
    place, done = folder, set()
    study = study if pictures(page) else None

    def call(*command):
        run = subprocess.run(
            command,
            cwd=place,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        assert run.returncode == 0, f"{page.name}: {command[-1]}\n{run.stdout}"
        assert "Warning" not in run.stdout, f"{page.name}: {command[-1]}\n{run.stdout}"
        return run.stdout

    for block in blocks(page):
        if block.kind == "sh":
            printed = ""
            for command in (rehearsed(each, study) for each in commands(block)):
                if command.startswith("cd "):
                    place /= command.removeprefix("cd ")
                elif block.shown or command not in done:
                    printed += call("sh", "-ec", command)
                done.add(command)
            if block.shown:
                assert matches(block.shown, printed), f"{page.name} should show:\n{printed}"
        elif block.kind == "pycon":
            (place / "example.txt").write_text(block.text)
            call("python", "-m", "doctest", "-o", "NORMALIZE_WHITESPACE", "example.txt")
        elif name := re.match(r"# (\S+)\n", block.text):
            (place / name[1]).parent.mkdir(exist_ok=True)
            (place / name[1]).write_text(block.text)
        else:
            assert block.kind == "python", f"{page.name} has a block that nothing runs"
            call("python", "-c", block.text)
    made = {picture: next(place.rglob(picture.name), None) for picture in pictures(page)}
    assert all(made.values()), f"{page.name} shows a picture that it does not make: {made}"
    return made


def matches(shown, printed):
    printed = _PROGRESS.sub("", printed)
    return doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
