"""The hooks by number, as `plugin.pxd` counts them, known without importing pluggy."""

from typing import NamedTuple

_SPECS = {
    "iz_setup": "variables search",
    "iz_teardown": "variables search",
    "iz_choose_variable": "variables search",
    "iz_value_prefer": "variables index variable search",
    "iz_value_init": "variables index variable search",
    "iz_value_next": "state search",
    "iz_value_end": "state search",
    "iz_restart_limit": "restart search",
    "iz_nogood_prefilter": "nogoods nogood variables",
    "iz_nogood_destroy": "nogoods",
    "iz_search_start": "max_fails variables search",
    "iz_search_end": "result fails max_fails variables search",
    "iz_enter": "depth index variables search",
    "iz_leave": "depth index variables search",
    "iz_before_selection": "depth index selection variables search",
    "iz_after_selection": "result depth index selection variables search",
    "iz_found": "depth variables search",
    "iz_solution": "solution variables search",
    "iz_conflict": "constraint involved variables search",
    "iz_learned": "nogood involved variables search",
}
NAMES = tuple(_SPECS)
ARGUMENTS = tuple(tuple(names.split()) for names in _SPECS.values())


class Implementation(NamedTuple):
    hook: int
    attribute: str | None  # None for a compiled method
    arguments: tuple[str, ...]
    rank: int  # 0 for tryfirst, 1, and 2 for trylast
    is_wrapper: bool
