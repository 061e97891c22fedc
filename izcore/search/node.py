"""What an explorer is asked about."""

from typing import TYPE_CHECKING

import cython


@cython.cclass
class Node:
    """An alternative that is about to be tried: the `node` argument of `iz_explore`.

    `depth` counts the choice points above its own, and `rank` the earlier alternatives of its
    own. `discrepancies` is the sum of the ranks from the root down to it, its own included.
    `is_resumable` is False in and below a `Branching` whose alternatives come from a generator.
    """

    if TYPE_CHECKING:  # for users' type checkers, which read no .pxd file
        depth: int
        rank: int
        discrepancies: int
        is_resumable: bool

    def __init__(self) -> None:
        raise TypeError("a Node is made by a search")

    @property
    def bound(self) -> int | None:
        """The best objective value that its choice point allowed, or None with no objective."""
        return self.sense * self.cost if self.sense else None

    def __repr__(self) -> str:
        return f"<Node: depth {self.depth}, rank {self.rank}, {self.discrepancies} discrepancies>"
