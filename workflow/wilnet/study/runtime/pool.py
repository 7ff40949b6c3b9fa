"""Warm Python processes for a local run.

Most jobs compute for less time than it takes to import SciPy. So `job.py` offers its
job to this pool, over a socket in a private folder. A worker starts only when a job finds none
free, so there are never more than Snakemake has let run at once, and it stops when it is idle or
has grown.
"""

import atexit
import os
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from wilnet.study.locations import PACKAGE

ADDRESS_VARIABLE = "WILNET_WORKERS"
IDLE_SECONDS = 10.0  # a new worker takes several seconds to load its libraries and kernels
MOST_RESIDENT_MB = 500  # the least that any rule asks for
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS",
                     "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS")  # fmt: skip
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from wilnet.study.runtime.worker import serve; serve(int(sys.argv[2]))"
)


def start() -> None:
    """Take jobs for as long as this process lives."""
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
    listener.listen()
    os.environ[ADDRESS_VARIABLE] = address
    threading.Thread(target=Pool().serve, args=(listener,), daemon=True).start()


class Worker:
    """The pool's handle on one single-threaded process."""

    def __init__(self) -> None:
        self._channel, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(PACKAGE.parent), str(theirs.fileno())],
                stdin=subprocess.PIPE,  # never written to: it closes when the run ends
                pass_fds=[theirs.fileno()],
                env=os.environ | dict.fromkeys(THREAD_VARIABLES, "1"),
            )
        self.idle_since = time.monotonic()

    def run(self, job: socket.socket) -> bytes:
        """The exit status as one byte, or none if the job or the worker was killed."""
        with suppress(OSError):
            socket.send_fds(self._channel, [b"."], [job.fileno()])
            return self._channel.recv(1)
        return b""

    @property
    def is_swollen(self) -> bool:
        memory = psutil.Process(self.process.pid).memory_info()
        # The libraries' code is large, but all workers share it. Only Linux says how much it is.
        return bool(memory.rss - getattr(memory, "shared", 0) > MOST_RESIDENT_MB * 2**20)

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()
        self._channel.close()


class Pool:
    def __init__(self) -> None:
        self.idle: list[Worker] = []  # the longest idle first
        self._lock = threading.Lock()

    def serve(self, listener: socket.socket) -> None:
        while True:
            if select.select([listener], [], [], 1)[0]:
                threading.Thread(target=self.run, args=(listener.accept()[0],), daemon=True).start()
            self.retire_idle()

    def run(self, job: socket.socket) -> None:
        with job, suppress(OSError):
            worker = self._take()
            status = worker.run(job)
            # Before the job ends, or Snakemake's next job would find this worker busy.
            if status and not worker.is_swollen:
                worker.idle_since = time.monotonic()
                with self._lock:
                    self.idle.append(worker)
            else:
                worker.stop()
            job.sendall(status)

    def retire_idle(self) -> None:
        with self._lock:
            while self.idle and time.monotonic() - self.idle[0].idle_since > IDLE_SECONDS:
                self.idle.pop(0).stop()

    def _take(self) -> Worker:
        with self._lock:
            while self.idle:
                if (worker := self.idle.pop()).process.poll() is None:
                    return worker
                worker.stop()
        return Worker()
