"""Run one job: `TASK_JSON [--replicate=N] [--data-dir=DIR] --input FILE... --output FILE...`."""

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
    first_input, first_output = arguments.index("--input"), arguments.index("--output")
    inputs, outputs = arguments[first_input + 1 : first_output], arguments[first_output + 1 :]
    keywords = task["arguments"]
    for option in arguments[1:first_input]:
        name, _, value = option.removeprefix("--").partition("=")
        keywords[name.replace("-", "_")] = int(value) if name == "replicate" else value
    try:
        with warnings.catch_warnings():  # a worker shows each job's warnings afresh
            module = importlib.import_module(f"wilnet.study.jobs.{task['job']}")
            module.run(inputs, outputs, **keywords)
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
