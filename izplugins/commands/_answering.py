"""One run of `iz solve` on a flat file: read, search, and print as FlatZinc prescribes."""

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

import click

from izcore import InterruptedAddError, Result, Solution, Solver, Statistics, Status
from izplugins.flatzinc import Problem
from izplugins.flatzinc._answers import JsonAnswers, TextAnswers


class _Interrupted(BaseException):
    """A signal came while the file was being read."""


@contextmanager
def handling_signals(action: Callable[[], object]) -> Iterator[None]:
    """Call `action` at SIGINT and SIGTERM. Only the main thread can."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    before = {number: signal.signal(number, lambda *_: action()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class Answering:
    def __init__(self, flags: dict[str, Any]) -> None:
        self.flags = flags
        self.answers = JsonAnswers() if flags["json"] else TextAnswers()
        self.started = monotonic()
        self.stop = threading.Event()
        self.is_reading = False
        self.is_stopping = False
        self.printed = 0

    def run(
        self, read: Callable[..., Problem], file: str, solver: Solver, options: dict[str, Any]
    ) -> None:
        with handling_signals(lambda: self._interrupt(solver)):
            problem = self._read(read, file, solver)
            reading_time = monotonic() - self.started
            if problem is None:
                result = Result(Status.UNKNOWN, None, None, Statistics())
            else:
                result = self._search(problem, options)
            self._conclude(result)
            if self.flags["statistics"]:
                self._write(self.answers.statistics(self._statistics(solver, result, reading_time)))

    def _interrupt(self, solver: Solver) -> None:
        if self.is_stopping:
            return
        self.is_stopping = True
        if self.is_reading:
            raise _Interrupted
        self.stop.set()
        solver.cancel()

    def _read(self, read: Callable[..., Problem], file: str, solver: Solver) -> Problem | None:
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            try:
                self.is_reading = True
                problem = read(file, solver, time_limit=self._time_left())
            finally:
                self.is_reading = False
        except (_Interrupted, InterruptedAddError):
            return None
        finally:
            gc.freeze()  # the model lasts as long as the process: never look through it
            if was_collecting:
                gc.enable()
        for warning in problem.warnings:
            click.echo(f"Warning: {warning}", err=True)
        if self.flags["verbose"]:
            self._log(
                f"read {len(solver.variables)} variables, {len(solver.constraints)} constraints"
            )
        return problem

    def _search(self, problem: Problem, options: dict[str, Any]) -> Result:
        flags = self.flags
        limit = flags["num_solutions"] or None
        prints_each = problem.objective is None or bool(
            flags["all_solutions"] or flags["intermediate"] or limit
        )

        def hear(solution: Solution) -> None:
            if problem.objective is not None:
                self._log(f"objective {solution.objective}")
            if prints_each:
                self._print(problem, solution)

        wants_all = flags["all_solutions"] or flags["num_solutions"] == 0
        if flags["verbose"]:
            options = self._with_description(problem, options)
        result = problem.solve(
            free=flags["free_search"],
            all_solutions=wants_all,
            solution_limit=limit,
            on_solution=hear if prints_each or flags["verbose"] else None,
            time_limit=self._time_left(),
            stop=self.stop,
            **options,
        )
        if not prints_each and result.solution is not None:
            self._print(problem, result.solution)
        if problem.objective is None and not (wants_all or (limit or 1) > 1) and result.solution:
            result.is_complete = False  # others were not looked for
        return result

    def _with_description(self, problem: Problem, options: dict[str, Any]) -> dict[str, Any]:
        return options

    def _conclude(self, result: Result) -> None:
        if result.solution is None:
            self._write(self.answers.status(result.status.name))
        elif result.status is Status.OPTIMAL:
            self._write(self.answers.status("OPTIMAL_SOLUTION"))
        elif result.is_complete:
            self._write(self.answers.status("ALL_SOLUTIONS"))
        self._log(f"{result.status.value} after {result.stats.fails} fails")

    def _statistics(self, solver: Solver, result: Result, reading_time: float) -> dict[str, Any]:
        stats = result.stats
        objective = {} if result.objective is None else {"objective": result.objective}
        return {
            "initTime": round(reading_time, 6),
            "solveTime": round(stats.seconds, 6),
            "solutions": stats.solutions if objective else self.printed,
            **objective,
            "variables": len(solver.variables),
            "propagators": len(solver.constraints),
            "propagations": stats.propagations,
            "nodes": stats.nodes,
            "failures": stats.fails,
            "restarts": stats.restarts,
            "nogoods": stats.learned,
            "peakDepth": stats.max_depth,
        }

    def _time_left(self) -> float | None:
        if not self.flags["time_limit"]:
            return None
        seconds: float = self.flags["time_limit"] / 1000
        return max(self.started + seconds - monotonic(), 0.0)

    def _print(self, problem: Problem, solution: Solution) -> None:
        self.printed += 1
        self._write(self.answers.solution(problem, solution))

    def _write(self, text: str) -> None:
        sys.stdout.write(text)
        sys.stdout.flush()

    def _log(self, message: str) -> None:
        if self.flags["verbose"]:
            click.echo(f"% {monotonic() - self.started:.3f} s: {message}", err=True)
