"""Local worker processes that need no set-up, and never outlive their caller.

`multiprocessing` would either fork a caller that may have threads, or run its main script again.
"""

import json
import os
import pickle
import queue
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from izcore import IzError

_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    f"from {__name__} import serve; serve(int(sys.argv[2]), int(sys.argv[3]))"
)


class WorkerLostError(IzError):
    """A worker process ended before it answered."""


class WorkerProcess:
    """A fresh interpreter with the caller's import path, in a session of its own."""

    def __init__(self, output: Any = None) -> None:
        ours, theirs = socket.socketpair()
        watched, lifeline = os.pipe()
        self._lifeline = open(lifeline, "wb")
        self._connection = Connection(ours.detach())
        handles = theirs.fileno(), watched
        path = json.dumps([entry for entry in sys.path if isinstance(entry, str)])
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOT, path, *map(str, handles)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=handles,
                start_new_session=True,  # so that Ctrl-C reaches only the caller
            )
        finally:
            theirs.close()
            os.close(watched)

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, function: Callable[..., object], *arguments: object) -> None:
        with suppress(OSError):  # `receive` says what became of it
            self._connection.send((function, arguments))

    def has_answered(self, timeout: float) -> bool:
        return self._connection.poll(timeout)

    def receive(self) -> Any:
        try:
            return self._connection.recv()
        except (EOFError, OSError):
            self.kill()  # for what it started
            code = self._process.wait()
            cause = f"exit status {code}" if code >= 0 else signal.strsignal(-code)
            raise WorkerLostError(f"the process ended: {cause}") from None

    def kill(self) -> None:
        """End it, and whatever it started. Any thread may call this."""
        if self._process.returncode is None:
            _kill_session(self.pid)

    def close(self) -> None:
        self.kill()
        self._process.wait()
        self._connection.close()
        self._lifeline.close()


class ProcessPool(Executor):
    """Unlike the standard pool, it replaces a lost worker, and shuts down by killing."""

    def __init__(self, size: int) -> None:
        self._jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._workers: set[WorkerProcess] = set()
        self._is_closed = False
        self._threads = [threading.Thread(target=self._tend, daemon=True) for _ in range(size)]
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._jobs.put((future, function, arguments))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._is_closed = True
            for worker in self._workers:
                worker.kill()
        for _ in self._threads:
            self._jobs.put(None)
        for thread in self._threads:
            if wait and thread is not threading.current_thread():
                thread.join()

    def _tend(self) -> None:
        worker = None
        with suppress(OSError, WorkerLostError):  # the first job reports it
            worker = self._start()
        for future, function, arguments in iter(self._jobs.get, None):
            if not future.set_running_or_notify_cancel():
                continue
            try:
                worker = worker or self._start()
                worker.send(function, *arguments)
                future.set_result(worker.receive())
            except Exception as error:
                self._retire(worker)
                worker = None
                future.set_exception(error)
        self._retire(worker)

    def _start(self) -> WorkerProcess:
        with self._lock:
            if self._is_closed:
                raise WorkerLostError("the pool is shut down")
            worker = WorkerProcess()
            self._workers.add(worker)
            return worker

    def _retire(self, worker: WorkerProcess | None) -> None:
        if worker is not None:
            with self._lock:
                self._workers.discard(worker)
            worker.close()


def serve(channel: int, lifeline: int) -> None:
    """The worker's main loop."""
    for handle in (channel, lifeline):
        os.set_inheritable(handle, False)
    threading.Thread(target=_die_with_caller, args=(lifeline,), daemon=True).start()
    connection = Connection(channel)
    while True:
        try:
            job = connection.recv_bytes()
        except (EOFError, OSError):
            return
        function, arguments = pickle.loads(job)
        answer = function(*arguments)
        sys.stdout.flush()  # it will be killed, not asked to exit
        with suppress(OSError):
            connection.send(answer)


def _die_with_caller(lifeline: int) -> None:
    os.read(lifeline, 1)  # nothing is ever written: this returns when the caller is gone
    _kill_session(os.getpid())


def _kill_session(leader: int) -> None:
    """MiniZinc puts its solver in another process group, which only /proc can show."""
    with suppress(OSError):
        for pid in map(int, filter(str.isdecimal, os.listdir("/proc"))):
            with suppress(OSError):
                if os.getsid(pid) == leader != os.getpgid(pid):
                    os.kill(pid, signal.SIGKILL)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
