"""Every hook, with its contract. A plugin marks its implementations with `@izcore.hookimpl`.

An implementation may leave out any argument. Two are common to most hooks:

- `variables`: the variables that the search was given, an `izcore.Variables`.
- `search`: the running `izcore.Search`, with the solver, the objective, the statistics
  and the seeded random source.

Implementations run in the order in which the plugins were named, after those marked
`tryfirst` and before those marked `trylast`. A hook may read domains but not change them.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from izcore import (
        Constraint,
        IntVar,
        NoGood,
        NoGoodSet,
        Search,
        Selection,
        Solution,
        Variables,
    )

hookspec = pluggy.HookspecMarker("izcore")
hookimpl = pluggy.HookimplMarker("izcore")


@hookspec
def iz_setup(variables: Variables, search: Search) -> None:
    """Called once, before all other hooks: reset your state, and `search.bind` other plugins."""


@hookspec
def iz_teardown(variables: Variables, search: Search) -> None:
    """Called once for each `iz_setup`, after all other hooks, however the search ended."""


@hookspec(firstresult=True)
def iz_choose_variable(variables: Variables, search: Search) -> int | None:
    """Return the index of a variable that is not fixed, to branch on next.

    Return None to let the next chooser decide. After the last, the kernel takes the first
    variable that is not fixed.
    """


@hookspec(firstresult=True)
def iz_value_prefer(
    variables: Variables, index: int, variable: IntVar, search: Search
) -> Selection | None:
    """Return a selection to try first, and then its opposite, in place of the selector's.

    None, or a selection that would remove no value or all, leaves it to the next plugin
    and at last to the selector.
    """


@hookspec(firstresult=True)
def iz_value_init(variables: Variables, index: int, variable: IntVar, search: Search) -> object:
    """Begin a choice point on `variable`, which is `variables[index]`, and return its state.

    The state is any object. Of several selectors, the first is used.
    """


@hookspec(firstresult=True)
def iz_value_next(state: object, search: Search) -> Selection | None:
    """Return the next selection to try on the variable, or None when there are no more.

    Each selection must remove a value. What an earlier one covered is not searched again.
    If together they leave values untried, the search proves nothing: its status is never
    OPTIMAL or UNSATISFIABLE. Under learning, a learned nogood takes the place of the
    selections after the first that succeeds or fails in propagation.
    """


@hookspec
def iz_value_end(state: object, search: Search) -> None:
    """Called exactly once per `iz_value_init`: on success, failure, limit and exception alike."""


@hookspec(firstresult=True)
def iz_restart_limit(restart: int, search: Search) -> int | None:
    """Return how many fails run number `restart`, from 0, may have before the search restarts.

    A negative number is no limit. None leaves it to the next plugin.
    """


@hookspec
def iz_nogood_prefilter(nogoods: NoGoodSet, nogood: NoGood, variables: Variables) -> bool | None:
    """Return False to keep this nogood out of the set. `variables` is `nogoods.variables`."""


@hookspec
def iz_nogood_destroy(nogoods: NoGoodSet) -> None:
    """Called once, when the set is released. It can still be read during this call."""


@hookspec
def iz_search_start(max_fails: int, variables: Variables, search: Search) -> None:
    """A run begins: the first, or one after a restart. `max_fails` is -1 for no limit."""


@hookspec
def iz_search_end(
    result: bool, fails: int, max_fails: int, variables: Variables, search: Search
) -> None:
    """A run ends. `result` says whether it found a solution, and `fails` counts this run's."""


@hookspec
def iz_enter(depth: int, index: int, variables: Variables, search: Search) -> None:
    """A choice point on `variables[index]` begins. The first has depth 0.

    Choice points on variables that the search was not given are not notified.
    """


@hookspec
def iz_leave(depth: int, index: int, variables: Variables, search: Search) -> None:
    """The choice point ends. Always paired with `iz_enter`, the innermost first."""


@hookspec
def iz_before_selection(
    depth: int, index: int, selection: Selection, variables: Variables, search: Search
) -> None:
    """A selection is about to be applied."""


@hookspec
def iz_after_selection(
    result: bool, depth: int, index: int, selection: Selection, variables: Variables, search: Search
) -> None:
    """The selection was applied and propagated. `result` is False if that failed."""


@hookspec
def iz_found(depth: int, variables: Variables, search: Search) -> bool | None:
    """The domains hold a solution, below `depth` choice points. Return False to reject it."""


@hookspec
def iz_solution(solution: Solution, variables: Variables, search: Search) -> None:
    """No plugin rejected the solution. When optimising, each is better than the last."""


@hookspec
def iz_conflict(
    constraint: Constraint | None, involved: list[int], variables: Variables, search: Search
) -> None:
    """A propagation failed in `constraint`; None for a nogood, a bound or the selection itself.

    `involved` has the indexes of the variables that it failed on.
    """


@hookspec
def iz_learned(nogood: NoGood, involved: list[int], variables: Variables, search: Search) -> None:
    """The learner derived a nogood. Its indexes are those of `search.nogoods.variables`.

    `involved` has the indexes in `variables` of all that the analysis met.
    """
