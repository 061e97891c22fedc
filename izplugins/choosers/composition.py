"""What the default search is made of."""

from typing import Any

from izcore import Search

#: The chooser, the selector, whether it learns, and its share of the work.
Arm = tuple[object, object, bool, float]

#: A lower bound beyond this one is taken for the lack of one.
FAR_BELOW = -(1 << 24)
_HALF_OF_ARM = (1, 2, 2, 1)


def compose(
    search: Search, guide: object, half: int, is_tiny: bool
) -> tuple[list[Arm], dict[str, Any]]:
    """The arms for `Alternate`, and the other keywords, less any that the caller gave."""
    if is_tiny and guide is None:
        return [], {}
    requested = search.requested
    systematic, select = ("dom_w_deg", ["indomain_min"]) if guide is None else (guide, [])
    # Under learning, each solution enumerated would cost a nogood that can never be dropped.
    if is_tiny or search.enumerating or requested.get("learn") is False:
        return [(systematic, select, True, 1.0)], {}
    probe = ["objective_probe"] if search.objective is not None else []
    greedy = ["best_impact:limit=32"] if probe and guide is None else []
    arms: list[Arm] = [
        ([*probe, systematic], [*greedy, *select], True, 2.0),
        (
            [*probe, "atom_vsids", systematic],
            ["solution_guided", "phase_saving", *select],
            True,
            2.0,
        ),
        ([*probe, "dom_w_deg"], ["solution_guided", "indomain_split_random"], True, 0.6),
    ]
    if requested.get("learn") is None and requested.get("restart") is None:
        arms.append((systematic, select, False, 0.45))
    if min(search.variables.minima, default=0) < FAR_BELOW:
        arms = [(arm[0], ["near_zero", arm[1]], arm[2], arm[3]) for arm in arms]
    if half:
        arms = [arm for place, arm in enumerate(arms) if _HALF_OF_ARM[place] == half]
    keywords = {"learn": "uip", "restart": ["glucose", "luby:scale=300"]}
    return arms, {key: value for key, value in keywords.items() if requested.get(key) is None}
