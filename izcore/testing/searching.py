"""Searches one model with a plugin, in several ways, and compares with brute force."""

import inspect
from collections.abc import Generator
from typing import Any

import izcore
from izcore import Registry, Result, Selection, Status
from izcore.registry import KIND_OF_KEYWORD
from izcore.testing.cases import Case, brute_force, build, substitute
from izcore.testing.faults import NO_PROGRESS, Fault, blaming, compare_solutions

KEYWORD_OF_KIND = {kind: keyword for keyword, kind in KIND_OF_KEYWORD.items()}
_RESTARTING = {"restart": "luby:scale=1", "nogoods": True}
# Whether to minimise, and the strategies around the plugin.
_SEARCHES: tuple[tuple[bool, dict[str, object]], ...] = (
    (False, {}),
    (False, _RESTARTING),
    (False, {"learn": "uip", "select": "lower_and_upper"}),
    (True, {}),
    (True, {"learn": "uip", **_RESTARTING}),
)


class SearchExaminer:
    """Call it with a model. It raises a Fault, or returns."""

    def __init__(self, plugin: object, kind: str, registry: Registry) -> None:
        self.plugin = plugin
        self.kind = kind
        self.registry = registry
        is_named = isinstance(plugin, str)
        self.code = registry.load(kind, str(plugin).partition(":")[0]) if is_named else plugin
        self.shared_at_first = _shared_state(self.code)

    def __call__(self, case: Case) -> None:
        expected = brute_force(case, self.registry)
        solver, xs = build(case, self.registry)
        searched = substitute(case.branched_on, xs)
        wanted = [substitute(case.branched_on, values) for values in expected]
        least = min(map(sum, expected), default=None)
        trees: dict[int, object] = {}
        for seed in 2 * list(range(len(_SEARCHES))):  # each again, with the others in between
            minimizes, others = _SEARCHES[seed]
            options: dict[str, Any] = {"choose": "input_order", **others, "seed": seed}
            if self.kind == "restart":  # limits need not grow, and then runs must not repeat
                options["nogoods"] = True
            options[KEYWORD_OF_KIND[self.kind]] = self.plugin
            with blaming(case, _call(case, minimizes, options)):
                recorder = _Recorder(2500 * (len(xs) + 2))
                observers = [options.get("observers"), recorder]
                if self.kind == "selector" and not trees:
                    observers.append(_SelectionCounter(recorder))
                options["observers"] = observers
                if minimizes:
                    result = solver.minimize(sum(xs), searched, **options)
                    _compare_optimum(result, least)
                else:
                    solutions = solver.solutions(searched, **options)
                    found = [tuple(solution[searched]) for solution in solutions]
                    result = solutions.result
                    if self.kind == "selector" and not result.is_complete:
                        raise Fault("skips values", "its selections leave part of a domain untried")
                    compare_solutions(found, wanted, "loses solutions")
                tree = (recorder.steps, result.stats)
                if trees.setdefault(seed, tree) != tree:
                    raise self._two_trees()

    def _two_trees(self) -> Fault:
        now = _shared_state(self.code)
        changed = [name for name in now if now[name] != self.shared_at_first.get(name)]
        if changed:
            return Fault(
                "leaks state between searches",
                f"the same search, twice, gave two trees, and {', '.join(changed)} changed; "
                "keep state on the instance, and reset it in iz_setup",
            )
        return Fault(
            "gives different trees from one seed",
            "take random numbers from search.random, and keep no state between searches",
        )


class _Recorder:
    """Keeps the tree, and ends a search that has outgrown any tree of its model."""

    def __init__(self, most_steps: int) -> None:
        self.steps: list[object] = []
        self.most_steps = most_steps
        self.spent = 0

    def spend(self) -> None:
        self.spent += 1
        if self.spent > self.most_steps:
            raise Fault(NO_PROGRESS, f"the search had not ended after {self.most_steps} steps")

    @izcore.hookimpl
    def iz_search_start(self, max_fails: int) -> None:
        self.spend()
        self.steps.append(max_fails)

    @izcore.hookimpl
    def iz_before_selection(self, index: int, selection: Selection) -> None:
        self.spend()
        self.steps.append((index, selection))


class _SelectionCounter:
    """The kernel drops a repeated selection unnotified, and is slow to lose patience."""

    def __init__(self, recorder: _Recorder) -> None:
        self.recorder = recorder

    @izcore.hookimpl(wrapper=True)
    def iz_value_next(self) -> Generator[None, object, object]:
        self.recorder.spend()
        return (yield)


def _compare_optimum(result: Result, least: int | None) -> None:
    proof = Status.UNSATISFIABLE if least is None else Status.OPTIMAL
    if result.objective != least:
        raise Fault("loses solutions", f"the least objective is {least}, not {result.objective}")
    if result.status is not proof:
        raise Fault("leaves the search unfinished", f"its status is {result.status}, not {proof}")


def _call(case: Case, minimizes: bool, options: dict[str, object]) -> str:
    keywords = ", ".join(f"{key}={_written(value)}" for key, value in options.items())
    arguments = f"{list(case.branched_on)}, {keywords}"
    if minimizes:
        return f"solver.minimize(sum(solver.variables), {arguments})"
    return f"list(solver.solutions({arguments}))"


def _written(value: object) -> str:
    if isinstance(value, str | int):
        return repr(value)
    return getattr(value, "__name__", None) or f"{type(value).__name__}()"


def _shared_state(code: Any) -> dict[str, str]:
    """What two searches could share through a plugin: its own, its class's and its module's."""
    owners = [inspect.getmodule(code), *getattr(code, "__mro__", (code, *type(code).__mro__))]
    values = {
        name: value
        for owner in owners
        for name, value in getattr(owner, "__dict__", {}).items()
        if not name.startswith(("__", "@"))
    }
    if inspect.isfunction(code):
        values |= inspect.getclosurevars(code).nonlocals
        values["a default argument"] = code.__defaults__
    return {
        name: repr(value)
        for name, value in values.items()
        if not callable(value) and not inspect.ismodule(value)
    }
