"""The entry point of the rules: `job.py JOB --option VALUE ...`, or `job.py JOB --help`.

It passes the job to a warm worker if the run has any, and else runs it here. The code of a job is
`run` in wilnet/study/jobs/JOB.py.
"""

# The bare C module: `socket` alone would take longer to import than many jobs take to run.
import _socket
import marshal
import os
import sys


def delegate(arguments: list[str]) -> int | None:
    """Return the job's exit status, or None if no worker may take it."""
    address = os.environ.get("WILNET_WORKERS", "off")
    if address == "off" or os.environ.get("OMP_NUM_THREADS") != "1":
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


def find_wilnet() -> None:
    """Make the wilnet that these rules belong to importable, though it may not be installed."""
    import site
    from pathlib import Path

    if sys.flags.no_site:
        site.main()
    # The folder that holds the package: workflow/ in a checkout, site-packages once installed.
    root = Path(__file__).resolve().parents[2]
    if root.name == "_workflow":
        sys.path.append(str(root.parent.parent))  # a conda environment's own libraries come first
    else:
        sys.path.insert(0, str(root / "workflow"))


def run_here(arguments: list[str]) -> int:
    """Return the exit status of the job, run in this process."""
    sys.path.pop(0)  # this folder, whose file would hide a user's module of the same name
    find_wilnet()
    from wilnet.study.runtime.dispatch import main

    return main(arguments)


if __name__ == "__main__":
    if not sys.argv[1:] or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        delegated = delegate(sys.argv[1:])
        sys.exit(run_here(sys.argv[1:]) if delegated is None else delegated)
    except KeyboardInterrupt:
        sys.exit(130)
