"""Run one job: `TASK_JSON [--replicate N] --input FILE... --output FILE...`."""

import importlib
import json
import sys
import traceback
import warnings
from collections.abc import Sequence

from wilnet.errors import WilnetError
from wilnet.support.files import DamagedFileError


def main(arguments: Sequence[str]) -> int:
    task = json.loads(arguments[0])
    groups: dict[str, list[str]] = {}
    for word in arguments[1:]:
        if word in ("--replicate", "--input", "--output"):
            current = groups[word] = []
        else:
            current.append(word)
    keywords = task["arguments"]
    if "--replicate" in groups:
        keywords["replicate"] = int(groups["--replicate"][0])
    try:
        with warnings.catch_warnings():  # a worker shows each job's warnings afresh
            module = importlib.import_module(f"wilnet.study.jobs.{task['job']}")
            module.run(groups.get("--input", []), groups["--output"], **keywords)
    except DamagedFileError as error:
        error.path.unlink(missing_ok=True)
        print(f"Error: {error} It has been removed: run again to rebuild it.", file=sys.stderr)
        return 1
    except WilnetError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except Exception:
        traceback.print_exc()
        return 1
    return 0
