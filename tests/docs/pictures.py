"""Make the manual's pictures again: `python -m tests.docs.pictures [NAME ...]`.

Each worked example is run in full, and its pictures are copied to docs/figures/. The diagram of
the rules needs Graphviz.
"""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

from tests.docs import rule_graph
from tests.docs.pages import PAGES, follow, pictures


def main():
    examples = {page.stem: page for page in PAGES if pictures(page)}
    names = ["rules", *examples]
    parser = argparse.ArgumentParser(prog="python -m tests.docs.pictures", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(names)}, or all")
    chosen = parser.parse_args().names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"there is no {', '.join(sorted(unknown))}. Choose from {', '.join(names)}.")
    if "rules" in chosen and not shutil.which("dot"):
        parser.error("the diagram of the rules needs Graphviz's `dot`. Install Graphviz.")
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for name in chosen:
        with tempfile.TemporaryDirectory(prefix="wilnet-") as folder:
            if name == "rules":
                rule_graph.draw(Path(folder))
                print(f"Wrote {rule_graph.DIAGRAM}")
                continue
            made = follow(examples[name], Path(folder), os.environ | {"PATH": path}, study="")
            for picture, file in made.items():
                picture.parent.mkdir(exist_ok=True)
                print(f"Wrote {shutil.copyfile(file, picture)}")


if __name__ == "__main__":
    main()
