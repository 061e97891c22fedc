"""The flag of each keyword that names plugins, for `iz solve` and for MiniZinc."""

from typing import NamedTuple

from izcore.description import KIND_OF_KEYWORD

_SPELLINGS = {"observers": "observe"}
_HELP = {
    "choose": "Variable chooser or brancher, such as dom_w_deg",
    "select": "Value selector, such as indomain_split",
    "explore": "Order in which the tree is walked, such as lds",
    "restart": "Restart strategy, such as luby:scale=100",
    "learn": "Learner of nogoods from conflicts, such as uip",
    "nogoods": "Record nogoods, through this filter",
    "observers": "Observer of the search",
}


class Flag(NamedTuple):
    spelling: str
    help: str


STRATEGY_FLAGS = {
    keyword: Flag(
        f"--{_SPELLINGS.get(keyword, keyword).replace('_', '-')}",
        _HELP.get(keyword, f"A plugin of the kind {kind}"),
    )
    for keyword, kind in KIND_OF_KEYWORD.items()
}
