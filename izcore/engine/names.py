"""What the engine and the search need to show their numbers to Python."""

from typing import Any

from cython.cimports.izcore.engine.types import Atom, i32


class Names:
    def variable_at(self, index: i32) -> Any:
        raise NotImplementedError

    def constraint_at(self, index: i32) -> Any:
        raise NotImplementedError

    def literal_of(self, atom: Atom) -> Any:
        raise NotImplementedError
