"""The entry point of every rule: pass the job to a warm worker, or else run it here.

The code of rule NAME is `run` in wilnet/study/jobs/NAME.py.
"""

# The bare C module: `socket` alone would take longer to import than many jobs take to run.
import _socket
import marshal
import os
import sys


def delegate(arguments: list[str]) -> int | None:
    """The job's exit status, or None if no worker may take it."""
    address = os.environ.get("WILNET_WORKERS", "off")
    is_users = arguments[0].startswith('{"isolated":true')
    if address == "off" or is_users or os.environ.get("OMP_NUM_THREADS") != "1":
        return None
    connection = _socket.socket(_socket.AF_UNIX)
    try:
        connection.connect(address)
    except OSError:
        return None
    log = sys.stderr.fileno().to_bytes(4, sys.byteorder)
    connection.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, log)])
    connection.sendall(marshal.dumps((arguments, os.getcwd(), dict(os.environ))))
    status = connection.recv(1)
    if not status:
        print("Error: the worker died, perhaps for lack of memory. Run again.", file=sys.stderr)
    return status[0] if status else 1


def run_here(arguments: list[str]) -> int:
    import site
    from pathlib import Path

    if sys.flags.no_site:
        site.main()
    # The folder that holds the package: workflow/ in a checkout, site-packages once installed.
    root = Path(__file__).resolve().parents[2]
    sys.path[0] = str(root.parent.parent if root.name == "_workflow" else root / "workflow")
    if root.name == "_workflow":
        sys.path.append(sys.path.pop(0))  # a conda environment's own libraries come first
    from wilnet.study.runtime.dispatch import main

    return main(arguments)


if __name__ == "__main__":
    delegated = delegate(sys.argv[1:])
    sys.exit(run_here(sys.argv[1:]) if delegated is None else delegated)
