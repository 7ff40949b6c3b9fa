"""Warm Python processes for a local run.

Most jobs compute for less time than it takes to import SciPy. So `scripts/job.py` hands its
arguments and its log to a waiting worker, over a socket in a private folder. Without workers
(on a cluster, under conda, or for a user's own method) it runs the job itself.
"""

import atexit
import marshal
import os
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from wilnet.study.locations import PACKAGE
from wilnet.study.runtime import dispatch

ADDRESS_VARIABLE = "WILNET_WORKERS"
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS",
                    "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS")  # fmt: skip
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from wilnet.study.runtime.workers import serve; serve(int(sys.argv[2]))"
)


def start(count: int) -> None:
    """Keep `count` single-threaded workers for as long as this process lives."""
    if os.name != "posix" or os.environ.get(ADDRESS_VARIABLE) == "off":
        return
    folder = tempfile.mkdtemp(prefix="wilnet-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    listener, address = socket.socket(socket.AF_UNIX), str(Path(folder, "jobs"))
    try:
        listener.bind(address)
    except OSError:  # the path is too long, or its file system has no sockets
        listener.close()
        return
    listener.listen(count)
    os.environ[ADDRESS_VARIABLE] = address
    for _ in range(count):
        threading.Thread(target=_keep_one, args=(listener,), daemon=True).start()


def _keep_one(listener: socket.socket) -> None:
    environment = os.environ | dict.fromkeys(THREAD_VARIABLES, "1")
    command = [sys.executable, "-P", "-c", _START, str(PACKAGE.parent), str(listener.fileno())]
    while True:
        # The pipe is never written to. It closes when this process ends, however it ends.
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment
        ) as worker:
            status = worker.wait()
        if status == 1:  # it cannot start; refuse connections, so that jobs run themselves
            Path(environment[ADDRESS_VARIABLE]).unlink(missing_ok=True)
            return


def serve(listener_descriptor: int) -> None:
    listener = socket.socket(fileno=listener_descriptor)
    threading.Thread(target=_exit_on_close, args=(0, threading.Event()), daemon=True).start()
    try:
        while True:
            with listener.accept()[0] as connection:
                _serve_one(connection)
    except (KeyboardInterrupt, OSError, EOFError, ValueError):
        os._exit(2)  # interrupted, or the job was killed as it was being handed over


def _serve_one(connection: socket.socket) -> None:
    _, (log,), _, _ = socket.recv_fds(connection, 1, 1)
    with connection.makefile("rb") as stream:
        arguments = marshal.load(stream)
    os.dup2(log, 1)
    os.dup2(log, 2)
    os.close(log)
    finished = threading.Event()
    watcher = threading.Thread(target=_exit_on_close, args=(connection.fileno(), finished))
    watcher.start()
    status = dispatch.main(arguments)
    sys.stdout.flush()
    sys.stderr.flush()
    finished.set()
    connection.sendall(bytes([status]))
    watcher.join()


def _exit_on_close(descriptor: int, finished: threading.Event) -> None:
    """A killed job, or a killed run, must not go on writing."""
    select.select([descriptor], [], [])
    if not finished.is_set():
        os._exit(2)
