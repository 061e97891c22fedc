"""Threads, limits and Ctrl-C. Each endless task here must end; none is timed."""

import itertools
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from izcore import InterruptedAddError, Solver, Status, UsageError
from izplugins.constraints import power
from tests.models import domains, pigeons, queens
from tests.programs import run_python


def endless_propagation():
    """The first decision, flag = 0, makes a cycle that is refuted one value at a time."""
    solver = Solver()
    flag = solver.bool_var()
    x, y = solver.int_vars(2, 0, 10**12)
    solver.add(x < y, flag | (power(y, 1) < x))
    return solver, [flag, x, y]


def endless_search():
    return pigeons(25)


each_task = pytest.mark.parametrize("task", [endless_propagation, endless_search])
each_strategy = pytest.mark.parametrize("learn", [None, "uip"])


@contextmanager
def repeating(action):
    """Call it from another thread, which runs only if the search lets it."""
    done = threading.Event()

    def repeat():
        while not done.wait(0.02):
            action()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def assert_restored(solver, xs, before):
    assert domains(xs) == before and solver.is_consistent
    assert solver.add(xs[0] == 1)


@each_task
@each_strategy
@pytest.mark.parametrize("means", ["cancel", "stop", "time_limit"])
def test_a_search_can_be_ended(task, learn, means):
    solver, xs = task()
    before = domains(xs)
    stop = threading.Event()
    options = {"cancel": {}, "stop": {"stop": stop}, "time_limit": {"time_limit": 0.02}}[means]
    with repeating(solver.cancel if means == "cancel" else stop.set):
        result = solver.solve(xs, choose="input_order", learn=learn, **options)
    assert result.status is Status.UNKNOWN
    assert_restored(solver, xs, before)


@contextmanager
def ctrl_c():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.join()
        signal.signal(signal.SIGINT, previous)


@each_task
@each_strategy
def test_ctrl_c_comes_out_of_a_search(task, learn):
    solver, xs = task()
    before = domains(xs)
    with ctrl_c():
        solver.solve(xs, choose="input_order", learn=learn)
    assert_restored(solver, xs, before)


def is_interrupted(task, call_number):
    """Raise Ctrl-C on entering that Python function of the task, which is where a signal lands."""
    calls = itertools.count()

    def trace(frame, event, argument):
        if next(calls) == call_number:
            raise KeyboardInterrupt

    previous = sys.gettrace()
    try:
        sys.settrace(trace)
        task()
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(previous)
    return next(calls) > call_number


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    "task",
    [
        lambda solver, q: solver.minimize(q[0] * q[1], q),
        lambda solver, q: list(solver.solutions(q, choose=lambda variables: None, learn="uip")),
    ],
)
def test_ctrl_c_at_any_moment_leaves_the_solver_usable(task):
    solver, q = queens(4)
    before = domains(q)
    task(solver, q)  # so that no import is interrupted
    call_number = 0
    while is_interrupted(lambda: task(solver, q), call_number):
        assert domains(q) == before and len(solver.constraints) == 3
        assert len(list(solver.solutions(q, choose="first_fail"))) == 2
        call_number += 1
    assert call_number > 10


def test_an_add_can_be_ended_and_then_posts_nothing():
    solver = Solver()
    x, y = xs = solver.int_vars(2, 0, 10**12)
    before = domains(xs)
    with pytest.raises(InterruptedAddError):
        solver.add(x < y, power(y, 1) < x, time_limit=0.02)
    with repeating(solver.cancel), pytest.raises(InterruptedAddError):
        solver.add(x < y, power(y, 1) < x)
    with ctrl_c():
        solver.add(x < y, power(y, 1) < x)
    assert solver.constraints == []
    assert_restored(solver, xs, before)


def test_a_cancelled_optimisation_keeps_its_best_and_claims_no_proof():
    solver = Solver()
    x = solver.int_var(0, 10**15)
    with repeating(solver.cancel):
        result = solver.maximize(x, [x], select="min_to_max")
    assert result.status is Status.SATISFIED and result.objective == result.solution[x]


def test_cancel_between_solutions_ends_the_iterator_and_no_later_search():
    solver, q = queens(8)
    solver.cancel()
    solutions = solver.solutions(q)
    next(solutions)
    solver.cancel()
    assert list(solutions) == [] and not solutions.result.is_complete
    assert len(list(solver.solutions(q))) == 92


def test_solvers_in_different_threads_do_not_disturb_each_other():
    def search(seed):
        solver, q = queens(9)
        found = solver.solutions(q, choose="random", learn="uip", seed=seed)
        return [solution[q] for solution in found], found.stats

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(search, range(4)))
    assert together == list(map(search, range(4)))
    assert all(len(solutions) == 352 for solutions, _ in together)


def test_a_second_thread_is_refused_and_harms_nothing():
    solver, q = queens(6)
    inside, tried = threading.Event(), threading.Event()

    def waiting_chooser(variables):
        inside.set()
        tried.wait()

    with ThreadPoolExecutor(1) as pool:
        count = pool.submit(lambda: len(list(solver.solutions(q, choose=waiting_chooser))))
        inside.wait()
        try:
            for misuse in (solver.solve, solver.add, solver.bool_var, solver.save_context):
                with pytest.raises(UsageError, match="another thread"):
                    misuse()
        finally:
            tried.set()
    assert count.result() == 4


def test_an_iterator_may_move_between_threads():
    solver, q = queens(6)
    solutions = solver.solutions(q)
    next(solutions)
    with ThreadPoolExecutor(1) as pool:
        assert len(pool.submit(list, solutions).result()) == 3


def test_the_library_leaves_the_process_alone():
    printed = run_python("""
        import logging, signal, sys, threading, warnings

        def settings():
            handlers = [signal.getsignal(number) for number in signal.valid_signals()]
            root = logging.getLogger()
            return (handlers, root.handlers[:], root.level, warnings.filters[:],
                    sys.getrecursionlimit(), sys.getswitchinterval(), threading.active_count())

        before = settings()
        from tests.models import queens

        solver, q = queens(8)
        assert solver.minimize(q[0] * q[1], time_limit=600, check=True)
        assert settings() == before
        assert not {"click", "rich", "numpy", "matplotlib", "Cython"} & set(sys.modules)
    """)
    assert printed == ""
