"""What a brancher returns: alternatives, each made of conditions."""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import TYPE_CHECKING, Any

import cython
from cython import bint
from cython.cimports.izcore.engine.arrays import AtomArray
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.terms import Term
from cython.cimports.izcore.engine.types import Atom, i32


@cython.cclass
class Conditions:
    def __init__(self) -> None:
        raise TypeError("in Python, conditions are given as a list")

    def shown(self) -> list[Any]:
        if self.written is not None:
            return self.written[:]
        literals = []
        i: i32
        for i in range(self.atoms.size if self.atoms is not None else 0):
            literals.append(self.store.model.literal_of(self.atoms.at[i]))
        return literals

    def __iter__(self) -> Iterator[Any]:
        return iter(self.shown())

    def __repr__(self) -> str:
        return repr(self.shown())


class Branching:
    """Alternatives to try in turn. Each is a condition or a list of conditions, which may be empty.

    With no alternative, the node is given up. `exhaustive=True` is your word that no solution is
    lost, or when optimising no optimum. Without it, the run proves nothing.

    A generator is asked for each alternative when the search comes back to the node, and is closed
    when the search leaves the node.
    """

    if TYPE_CHECKING:  # for users' type checkers, which read no .pxd file
        alternatives: Iterable[Any]
        exhaustive: bool

    def __cinit__(self) -> None:
        self.alternatives = ()

    def __init__(self, alternatives: Iterable[Any], exhaustive: bool = False) -> None:
        if not isinstance(alternatives, (list, tuple)):
            _require_ordered(alternatives)
        if exhaustive not in (True, False):
            raise TypeError(f"exhaustive is True or False, not {exhaustive!r}")
        self.is_lazy = hasattr(alternatives, "__next__")
        self.alternatives = alternatives if self.is_lazy else tuple(alternatives)
        self.exhaustive = exhaustive

    def __repr__(self) -> str:
        shown = "..." if self.is_lazy else list(self.alternatives)
        return f"Branching({shown}, exhaustive={self.exhaustive})"


def _require_ordered(alternatives: object) -> None:
    if isinstance(alternatives, Term | str | Mapping | Set) or not hasattr(
        alternatives, "__iter__"
    ):
        raise TypeError(f"a Branching takes a list of alternatives, not {alternatives!r}")


def no_conditions(store: Store) -> Conditions:
    conditions: Conditions = Conditions.__new__(Conditions)
    conditions.store = store
    conditions.atoms = AtomArray.__new__(AtomArray)
    return conditions


def one_condition(store: Store, atom: Atom) -> Conditions:
    conditions: Conditions = no_conditions(store)
    conditions.atoms.push(atom)
    return conditions


def branching_of(alternatives: tuple[Any, ...], exhaustive: bint) -> Branching:
    branching: Branching = Branching.__new__(Branching)
    branching.alternatives = alternatives
    branching.exhaustive = exhaustive
    return branching
