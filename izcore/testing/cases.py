"""Small models as plain data, and their solutions by brute force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import prod
from random import Random
from typing import Any, NamedTuple

from izcore import Constraint, ConstraintKind, IntVar, Op, Registry, Solver

# With more assignments than this, dropping constraints would leave too many solutions.
_MOST_UNCONSTRAINED = 1000
_SCALES = (1, -1, -1, 2, -2, 3)
_SHIFTS = (1, -1, 1, -1, 2, -2, 0)
# A new view may reach this far from zero. Beyond it, only about as far as the one that it replaces.
_NEAR = 2**20


@dataclass(frozen=True)
class Var:
    """scale * variables[index] + offset."""

    index: int
    scale: int = 1
    offset: int = 0

    def __repr__(self) -> str:
        factor = {1: "", -1: "-"}.get(self.scale, f"{self.scale} * ")
        shift = f" {'+' if self.offset > 0 else '-'} {abs(self.offset)}" if self.offset else ""
        return f"{factor}x{self.index}{shift}"


@dataclass(frozen=True)
class Lit:
    index: int
    op: Op
    value: int

    def __repr__(self) -> str:
        return f"x{self.index} {self.op.symbol} {self.value}"


class Case(NamedTuple):
    domains: list[list[int]]
    constraints: list[tuple[str | ConstraintKind, tuple[Any, ...]]]
    searched: tuple[Var | int, ...] | None = None  # None: every variable, in order

    @property
    def branched_on(self) -> tuple[Var | int, ...]:
        return tuple(map(Var, range(len(self.domains)))) if self.searched is None else self.searched

    @property
    def size(self) -> tuple[int, ...]:
        values = sum(map(len, self.domains))
        return values + len(self.constraints), len(self.branched_on), len(repr(self))


def substitute(argument: Any, values: Sequence[Any]) -> Any:
    """Works on integers, and on the solver's variables."""
    if isinstance(argument, Var):
        if (argument.scale, argument.offset) == (1, 0):
            return values[argument.index]
        return argument.scale * values[argument.index] + argument.offset
    if isinstance(argument, Lit):
        x, value = values[argument.index], argument.value
        return (x == value, x != value, x <= value, x < value, x >= value, x > value)[argument.op]
    if isinstance(argument, tuple):
        return tuple([substitute(part, values) for part in argument])
    return argument


def brute_force(case: Case, registry: Registry | None = None) -> list[tuple[int, ...]]:
    """Every solution, in order. Each constraint is checked once its variables have values."""
    registry = registry or Registry()
    due: list[list[Any]] = [[] for _ in range(len(case.domains) + 1)]
    for name, given in case.constraints:
        kind = registry.load("constraint", name) if isinstance(name, str) else name
        due[max(_mentioned(given), default=-1) + 1].append((kind.check, given))
    partial: list[tuple[int, ...]] = [()]
    for count, checks in enumerate(due):
        if count:
            partial = [(*values, value) for values in partial for value in case.domains[count - 1]]
        for check, given in checks:
            partial = [values for values in partial if check(*substitute(given, values))]
    return partial


def build(case: Case, registry: Registry | None = None) -> tuple[Solver, list[IntVar]]:
    solver = Solver(registry)
    xs = [solver.int_var(values=domain, name=f"x{i}") for i, domain in enumerate(case.domains)]
    solver.add(Constraint(name, *substitute(given, xs)) for name, given in case.constraints)
    return solver, xs


def source_of(case: Case) -> list[str]:
    """Lines of Python that build the model."""
    lines = ["from izcore import Constraint, Op, Solver", "solver = Solver()"]
    for i, domain in enumerate(case.domains):
        lines.append(f"x{i} = solver.int_var(values={domain}, name='x{i}')")
    for name, given in case.constraints:
        arguments = ", ".join(map(_written, (getattr(name, "name", name), *given)))
        lines.append(f"solver.add(Constraint({arguments}))")
    return lines


def smaller(case: Case) -> Iterator[Case]:
    """The models with one variable, value or constraint less."""
    for i in reversed(range(len(case.domains))):
        yield _without_variable(case, i)
    for i in range(len(case.searched or ())):
        yield case._replace(searched=case.branched_on[:i] + case.branched_on[i + 1 :])
    for i, domain in enumerate(case.domains):
        for value in reversed(domain) if len(domain) > 1 else ():
            rest = [other for other in domain if other != value]
            yield case._replace(domains=[*case.domains[:i], rest, *case.domains[i + 1 :]])
    if prod(map(len, case.domains)) <= _MOST_UNCONSTRAINED:
        for i in range(len(case.constraints)):
            yield case._replace(constraints=case.constraints[:i] + case.constraints[i + 1 :])


def with_shared_variables(case: Case, random: Random) -> Case:
    """A like model, with literals and shifted, scaled and negated views of fewer variables."""
    sharing = _Sharing(case.domains, random)
    constraints = [(name, sharing.rewrite(given)) for name, given in case.constraints]
    used = {index for _, given in constraints for index in _mentioned(given)}
    like = Case(sharing.domains, constraints)
    for index in reversed(range(len(case.domains))):
        if index not in used:
            like = _without_variable(like, index)
    return like


class _Sharing:
    """Moves some of the views and literals that it meets to variables that it met before."""

    def __init__(self, domains: list[list[int]], random: Random) -> None:
        self.domains = list(domains)
        self.random = random
        self.rate = random.choice([0.3, 0.5, 0.7, 0.9])
        self.earlier: list[Var] = []

    def rewrite(self, argument: Any) -> Any:
        if isinstance(argument, tuple):
            return tuple([self.rewrite(part) for part in argument])
        if not isinstance(argument, Var | Lit):
            return argument
        if self.earlier and self.random.random() < self.rate:
            other = self.random.choice(self.earlier)
            if self.random.random() < 0.5:
                self._fill(other.index)
            if isinstance(argument, Lit):
                return Lit(other.index, argument.op, self.random.choice(self.domains[other.index]))
            if view := self._view_in_place_of(argument, other):
                return view
        self.earlier.append(argument if isinstance(argument, Var) else Var(argument.index))
        return argument

    def _fill(self, index: int) -> None:
        """Bounds close in step by step on a run of values, where a hole ends it with a failure."""
        low, high = self.domains[index][0], self.domains[index][-1]
        if high - low < 6 and abs(low) < _NEAR:
            self.domains[index] = list(range(low, max(high, low + 2) + 1))

    def _view_in_place_of(self, old: Var, other: Var) -> Var | None:
        """A view of the other's variable that has a value in common with the old one."""
        choice = self.random.choice
        values = self._values(old)
        view = Var(other.index, other.scale, other.offset + choice(_SHIFTS))
        if self.random.random() < 0.3 or set(values).isdisjoint(self._values(view)):
            scale, met = choice(_SCALES), choice(self.domains[other.index])
            view = Var(other.index, scale, choice(values) - scale * met)
        reached = [view.offset, *self._values(view), *self._values(Var(view.index, view.scale))]
        return view if max(map(abs, reached)) <= max(_NEAR, *map(abs, values)) + 4 else None

    def _values(self, view: Var) -> list[int]:
        return [view.scale * value + view.offset for value in self.domains[view.index]]


def _without_variable(case: Case, index: int) -> Case:
    def renumbered(part: Any) -> Any:
        if isinstance(part, Var | Lit):
            return replace(part, index=part.index - (part.index > index))
        return tuple(map(renumbered, part)) if isinstance(part, tuple) else part

    kept = tuple(x for x in case.branched_on if index not in _mentioned(x))
    return Case(
        case.domains[:index] + case.domains[index + 1 :],
        [
            (name, renumbered(given))
            for name, given in case.constraints
            if index not in _mentioned(given)
        ],
        None if case.searched is None else renumbered(kept),
    )


def _mentioned(argument: object) -> Iterator[int]:
    if isinstance(argument, Var | Lit):
        yield argument.index
    elif isinstance(argument, tuple):
        for part in argument:
            yield from _mentioned(part)


def _written(argument: object) -> str:
    if isinstance(argument, tuple):
        return f"[{', '.join(map(_written, argument))}]"
    return f"Op.{argument.name}" if isinstance(argument, Op) else repr(argument)
