"""Puts a presolved document in a solver, and hears the solutions of a search."""

from collections.abc import Callable, Iterator
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import cython
from cython import bint, cast
from cython.cimports.izcore.compiled import Plugin, i32, i64
from cython.cimports.izplugins.flatzinc._document import Document, Item, Shifted, Variable
from cython.cimports.izplugins.flatzinc._presolve import presolve, root_of

from izcore import Constraint, IntVar, Op, Search, Solver

_OPS = cython.declare(tuple, tuple(Op))
_COMPARISONS = cython.declare(tuple, (eq, ne, le, lt, ge, gt))


@cython.cfunc
@cython.exceptval(check=False)
def _is_synonym(variable: Variable) -> bint:
    return variable.parent != variable.number and variable.scale == 1 and variable.offset == 0


@cython.final
@cython.cclass
class Poster:
    """An iterator of the document's constraints, which makes their variables as it goes."""

    document: Document
    solver: Any
    as_variable: Any
    as_literal: Any
    sorts: dict[str, Any]
    position: cython.Py_ssize_t
    kept: list[Any]

    def __cinit__(self, document: Document, solver: Solver, kept: list[Any]) -> None:
        self.document = document
        self.solver = solver
        self.as_variable = solver.as_variable
        self.as_literal = solver.as_literal
        self.sorts = {}
        self.kept = kept

    def post(self) -> None:
        """Afterwards, `variable` gives what the solver has for any of the kept terms."""
        presolve(self.document, self.kept)
        self.solver.add(self, time_limit=self.document.time_left)

    def own_variables(self) -> list[IntVar]:
        """Those that the modeller declared, as far as the file tells."""
        found = []
        variable: Variable
        for variable in self.document.variables:
            if not variable.is_introduced and variable.posted is not None:
                found.append(variable.posted)
        return found

    def __iter__(self) -> Iterator[Constraint]:
        return self

    def __next__(self) -> Any:
        document: Document = self.document
        if self.position == 0:
            self.make_roots()
        while self.position < len(document.items):
            item: Item = document.items[self.position]
            document.items[self.position] = None  # the solver's copy takes its memory
            self.position += 1
            if item is not None:
                document.line = item.line
                return self.constraint(item)
        for term in self.kept:
            self.variable(term)
        raise StopIteration

    @cython.cfunc
    @cython.exceptval(-1)
    def make_roots(self) -> i32:
        document: Document = self.document
        int_var = self.solver.int_var
        for term in self.kept:
            if isinstance(term, Variable):
                cast(Variable, term).is_introduced = False
        variable: Variable
        for variable in document.variables:
            document.tick()
            if variable.is_introduced:  # such names say nothing, and take much memory
                variable.name = cast(str, None)
            if document.is_infeasible:  # the rest is still posted, for its errors
                variable.low = variable.high = variable.offset = 0
                variable.subject = -1
            if variable.parent == variable.number and variable.subject < 0:
                variable.posted = int_var(variable.low, variable.high, variable.name)
        if document.is_infeasible:
            document.add("clause", ((),))
        return 0

    @cython.cfunc
    def constraint(self, item: Item) -> Any:
        given: tuple[Any, ...] = item.arguments
        if item.kind == "times" and self.are_bits(given):  # a conjunction: it needs no integers
            either_not = self.negation(given[0]), self.negation(given[1])
            return Constraint("clause_reif", either_not, self.negation(given[2]))
        sorts: tuple[Any, ...] = self.sorts.get(item.kind) or self.load_sorts(item.kind)
        arguments: list[Any] = [item.kind]
        i: cython.Py_ssize_t
        for i in range(len(given)):
            sort: str = sorts[i]
            argument = given[i]
            if sort == "VARS":
                argument = tuple([self.variable(term) for term in cast(tuple, argument)])
            elif sort == "LITERALS":
                argument = tuple([self.literal(term) for term in cast(tuple, argument)])
            elif sort == "VAR":
                argument = self.variable(argument)
            elif sort == "LITERAL":
                argument = self.literal(argument)
            elif sort == "OP":
                argument = _OPS[argument]
            arguments.append(argument)
        return Constraint(*arguments)

    @cython.cfunc
    def load_sorts(self, kind: str) -> tuple[Any, ...]:
        signature = self.document.registry.load("constraint", kind).signature
        sorts = self.sorts[kind] = tuple([sort.name for sort in signature])
        return sorts

    @cython.cfunc
    @cython.exceptval(-1)
    def are_bits(self, terms: tuple[Any, ...]) -> bint:
        for term in terms:
            if not isinstance(term, Variable):
                return False
            variable: Variable = term
            root: Variable = root_of(self.document, variable)
            one: i64 = variable.scale * root.low + variable.offset
            other: i64 = variable.scale * root.high + variable.offset
            if min(one, other) < 0 or max(one, other) > 1:
                return False
        return True

    @cython.ccall
    def variable(self, term: Any) -> Any:
        """An IntVar, or an integer for a constant."""
        if isinstance(term, Shifted):
            shifted: Shifted = term
            return self.variable(shifted.variable) * shifted.sign + shifted.offset
        if not isinstance(term, Variable):
            return term
        variable: Variable = term
        if variable.posted is None:
            root: Variable = root_of(self.document, variable)
            if root is variable:
                variable.posted = self.as_variable(self.literal(variable))
            else:
                view = self.variable(root) * variable.scale + variable.offset
                variable.posted = view if isinstance(view, IntVar) else self.as_variable(view)
        return variable.posted

    @cython.cfunc
    def literal(self, term: Any) -> Any:
        if isinstance(term, Shifted):
            return self.negation(cast(Shifted, term).variable)
        if not isinstance(term, Variable):
            return term
        variable: Variable = term
        if variable.literal is None:
            root: Variable = root_of(self.document, variable)
            if _is_synonym(variable):
                variable.literal = self.literal(root)
            elif root.subject < 0:
                variable.literal = self.as_literal(self.variable(variable) >= 1)
            elif root is variable:
                subject = self.variable(self.document.variables[root.subject])
                variable.literal = self.as_literal(_COMPARISONS[root.op](subject, root.value))
            else:
                variable.literal = self.negation(root)
        return variable.literal

    @cython.cfunc
    def negation(self, variable: Variable) -> Any:
        root: Variable = root_of(self.document, variable)
        if _is_synonym(variable):
            variable = root
        if variable.negation is None:
            variable.negation = ~self.literal(variable)
        return variable.negation


@cython.final
@cython.cclass
class Listener(Plugin):
    """Calls a function with the search at each solution. As it is compiled, the loop need not
    look at the clock at every node, as it does beside a Python hook."""

    callback: Any

    def __init__(self, callback: Callable[[Search], None]) -> None:
        self.callback = callback

    @cython.cfunc
    @cython.exceptval(-1)
    def solution(self) -> i32:
        self.callback(self.search)
        return 0
