"""Does one run in a process of its own, so that whatever happens there costs one row."""

import os
import platform
import socket
import tempfile
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

import izcore
from izcore import InputError
from izplugins.experiments import _solving
from izplugins.experiments._instances import Instance, content_of, hash_of
from izplugins.experiments._runs import Run
from izplugins.experiments._settings import Settings, with_digest
from izplugins.parallel._boards import Board
from izplugins.parallel._processes import WorkerLostError, WorkerProcess

STOP = "stop"

_SECONDS_TO_START = 120.0
_SECONDS_OVERDUE = 5.0  # and a tenth of the limit
_SECONDS_TO_KILL = 5.0
_LEAST_SECONDS_TO_CHECK = 30.0


class Job(NamedTuple):
    instance: Instance
    strategy: str
    settings: Settings
    seed: int
    time_limit: float
    memory_limit: int | None
    origin: Path  # where the paths of unpackaged plugins start
    contents: dict[Path, bytes] | None = None  # for a machine that may not have the files

    def with_contents(self) -> "Job":
        files = (*self.instance.files, *self.instance.includes)
        return self._replace(contents={file: content_of(file) for file in files})

    def as_run(self, **outcome: Any) -> Run:
        return Run(
            instance=self.instance.name,
            instance_hash=self.instance.hash_with(self.seed),
            strategy=self.strategy,
            settings=self.settings,
            seed=self.seed,
            time_limit=self.time_limit,
            memory_limit=self.memory_limit,
            **outcome,
        )


class _StoppedError(Exception):
    pass


def run_isolated(job: Job, board: Board) -> Run | None:
    """None if the board said to stop."""
    versions = {"izcore": izcore.__version__, "python": platform.python_version()}
    with tempfile.TemporaryDirectory(prefix="izcore-run-") as folder:
        with open(Path(folder, "output"), "a+b") as output:
            worker = WorkerProcess(output, folder=folder)
            try:
                outcome = _supervise(job, worker, board, Path(folder))
            except _StoppedError:
                return None
            finally:
                worker.close()
            if outcome["status"] == "crashed":
                output.seek(max(output.seek(0, os.SEEK_END) - 300, 0))
                last_words = " ".join(output.read().decode(errors="replace").split())
                outcome["message"] += last_words and f"; its last output: {last_words}"
    outcome["versions"] = {**versions, **outcome.get("versions", {})}
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    return job.as_run(**outcome, host=socket.gethostname(), finished=finished)


def _supervise(job: Job, worker: WorkerProcess, board: Board, folder: Path) -> dict[str, Any]:
    def call(seconds: float, function: Callable[..., Any], *arguments: object) -> Any:
        deadline = monotonic() + seconds
        worker.send(_solving.within, seconds + _SECONDS_TO_KILL, function, *arguments)
        while not worker.has_answered(min(10 * board.interval, 0.5)):
            if board.get(STOP):
                raise _StoppedError
            if monotonic() > deadline:
                raise TimeoutError(f"it was killed after {seconds:.3g} s")
        return worker.receive()

    began = monotonic()
    if with_digest(job.settings, job.origin) != job.settings:
        raise InputError("its code changed while the comparison ran", job.strategy)
    files = _files(job, folder)
    request = _solving.Request(files, job.settings, job.seed, job.time_limit, folder, job.origin)
    try:
        call(_SECONDS_TO_START, _solving.prepare, job.memory_limit)
        began = monotonic()
        outcome, claim = call(1.1 * job.time_limit + _SECONDS_OVERDUE, _solving.solve, request)
    except (TimeoutError, WorkerLostError) as error:
        status = "hung" if isinstance(error, TimeoutError) else "crashed"
        return {"status": status, "seconds": round(monotonic() - began, 4), "message": str(error)}
    if claim is not None:
        seconds = max(job.time_limit, _LEAST_SECONDS_TO_CHECK)
        try:
            outcome |= call(
                2 * seconds, _solving.check, request._replace(time_limit=seconds), claim
            )
        except (TimeoutError, WorkerLostError) as error:
            outcome |= {"check": "undecided", "message": f"while checking, {error}"}
    return dict(outcome)


def _files(job: Job, folder: Path) -> tuple[Path, ...]:
    instance = job.instance
    if job.contents is None:
        if hash_of([*instance.files, *instance.includes]) != instance.hash:
            raise InputError("it changed while the comparison ran", str(instance.files[0]))
        return instance.files
    copies = {file: Path(folder, "instance", *file.parts[1:]) for file in job.contents}
    for file, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(job.contents[file])
    return tuple(copies[file] for file in instance.files)
