"""A warm process: it runs the jobs that the pool passes to it, one at a time."""

import gc
import marshal
import os
import select
import socket
import sys
import tempfile
import threading

from wilnet.study.runtime import dispatch


def serve(descriptor: int) -> None:
    gc.set_threshold(50_000)  # the libraries load faster, and jobs make few cycles
    pool = socket.socket(fileno=descriptor)
    threading.Thread(target=_exit_when_closed, args=(sys.stdin.fileno(),), daemon=True).start()
    try:
        while True:
            _, (job,), _, _ = socket.recv_fds(pool, 1, 1)
            with socket.socket(fileno=job) as connection:
                status = _run(connection)
            pool.sendall(bytes([status]))
    except (KeyboardInterrupt, OSError, EOFError, ValueError):
        os._exit(2)  # interrupted, or the job was killed as it was being handed over


def _run(job: socket.socket) -> int:
    """Run with the job's own output, folder and environment, as its own process would."""
    _, (log,), _, _ = socket.recv_fds(job, 1, 1)
    with job.makefile("rb") as stream:
        arguments, folder, environment = marshal.load(stream)
    os.dup2(log, 1)
    os.dup2(log, 2)
    os.close(log)
    os.chdir(folder)
    os.environ.update(environment)
    tempfile.tempdir = None

    finished, finish = socket.socketpair()
    watcher = threading.Thread(target=_exit_when_closed, args=(job.fileno(), finished.fileno()))
    with finished:
        with finish:
            watcher.start()
            status = dispatch.main(arguments)
            sys.stdout.flush()
            sys.stderr.flush()
        watcher.join()
    return status


def _exit_when_closed(watched: int, *until: int) -> None:
    """A killed job, or a killed run, must not go on writing."""
    if watched in select.select([watched, *until], [], [])[0]:
        os._exit(2)
