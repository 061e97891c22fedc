"""Turns expressions into variables, literals and constraints that plugins post."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn

import cython
from cython import address, bint, cast
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from cython.cimports.izcore.engine.arrays import IntArray, filled
from cython.cimports.izcore.engine.store import Store
from cython.cimports.izcore.engine.types import (
    LIMIT,
    View,
    always,
    at_least,
    compare,
    constant,
    i32,
    i64,
    minus,
    never,
    variable_of,
)
from cython.cimports.izcore.model.expressions import (
    Comparison,
    Expr,
    Function,
    IntVar,
    Junction,
    Literal,
    Sum,
    as_operand,
    make_literal,
    make_variable,
)

from izcore.arguments import as_tuple, is_unordered, refuse_mask, refuse_misreading, warn
from izcore.errors import InterruptedAddError, PluginError, UsageError
from izcore.model.arithmetic import ranges_of
from izcore.model.expressions import frozen
from izcore.model.kinds import Arg, ConstraintKind
from izcore.model.mismatch import Mismatch, mismatch
from izcore.model.recurrences import reuse_argument, sum_among
from izcore.search.ops import Op

if TYPE_CHECKING:
    import izcore

_OPS = cython.declare(tuple, tuple(Op))
_INT = cython.declare(i32, Arg.INT)
_INTS = cython.declare(i32, Arg.INTS)
_ROWS = cython.declare(i32, Arg.ROWS)
_VAR = cython.declare(i32, Arg.VAR)
_VARS = cython.declare(i32, Arg.VARS)
_LITERAL = cython.declare(i32, Arg.LITERAL)
_LITERALS = cython.declare(i32, Arg.LITERALS)
_RANGES = cython.declare(i32, Arg.RANGES)
_OP = cython.declare(i32, Arg.OP)

# Two keys of `Lowering.lowered`, for what `recurrences` needs.
_SUMS = cython.declare(str, "sums")
_FUNCTIONS_OF_SUMS = cython.declare(str, "functions of sums")

_NO_CONDITION = "a constraint is not a condition: it can only be given to Solver.add"
_PLAIN_TRUTH = (
    "add was given a plain {}, as Python makes of a comparison with no variable on either side, "
    "such as xs != 1 on a list: compare each item, or write solver.as_literal(...) if it is meant"
)


class Constraint:
    """A constraint as plain data: a plugin's name, or a ConstraintKind, and its arguments."""

    if TYPE_CHECKING:  # for users' type checkers, which read no .pxd file
        kind: str | ConstraintKind
        arguments: tuple[Any, ...]

    def __init__(self, kind: "str | ConstraintKind", *arguments: Any) -> None:
        self.kind = kind
        self.arguments = arguments
        for argument in arguments:
            if type(argument) not in (tuple, int, IntVar, Literal, Op):
                self.arguments = tuple(map(frozen, arguments))
                break

    @property
    def name(self) -> str:
        return str(getattr(self.kind, "name", self.kind))

    @property
    def variables(self) -> "list[izcore.IntVar]":
        """Those that are arguments, or that literals are about. A posted one has no others."""
        found = []
        for argument in self.arguments or ():
            for part in argument if isinstance(argument, tuple) else (argument,):
                if isinstance(part, IntVar | Literal) and cast(Expr, part).view.side > 1:
                    found.append(part if isinstance(part, IntVar) else part.variable)
        return found

    def __bool__(self) -> bool:
        raise TypeError("a constraint has no truth value: give it to Solver.add")

    def __eq__(self, other: object) -> Any:
        return _compared(self, True, other)

    def __ne__(self, other: object) -> Any:
        return _compared(self, False, other)

    def __hash__(self) -> int:
        return id(self) >> 4

    def __invert__(self) -> NoReturn:
        raise TypeError(_NO_CONDITION)

    def __and__(self, other: object) -> NoReturn:
        raise TypeError(_NO_CONDITION)

    def __rand__(self, other: object) -> NoReturn:
        raise TypeError(_NO_CONDITION)

    def __or__(self, other: object) -> NoReturn:
        raise TypeError(_NO_CONDITION)

    def __ror__(self, other: object) -> NoReturn:
        raise TypeError(_NO_CONDITION)

    def __repr__(self) -> str:
        return repr(Function(self.name, self.arguments or (), max, max))


class Lowering:
    def __cinit__(self, store: Store, registry: object) -> None:
        self.store = store
        self.registry = registry
        self.kinds = {}
        self.short_tuples = {}
        self.lowered = {}
        self.recorded = []
        self.record_ends = filled(1, 0)
        self.counted_in = IntArray()

    def kind(self, name: Any) -> ConstraintKind:
        """The plugin that posts constraints of this name."""
        found = self.kinds.get(name)
        if found is None:
            found = self.registry.load("constraint", name) if isinstance(name, str) else name
            if not isinstance(found, ConstraintKind):
                raise PluginError(f"the constraint {name!r} is not an izcore.ConstraintKind")
            if isinstance(name, str):
                self.kinds[name] = found
        kind: ConstraintKind = found
        return kind

    def post(self, item: Any) -> cython.int:
        if isinstance(item, Constraint):
            return self.post_kind(cast(Constraint, item).kind, cast(Constraint, item).arguments)
        if isinstance(item, Comparison):
            return _post_comparison(self, item)
        if isinstance(item, Junction):
            junction: Junction = item
            operands = _signed_operands(junction, junction.is_negated)
            if junction.is_conjunction == junction.is_negated:
                return self.post_kind("clause", (operands,))
            for operand in operands:
                self.post(operand)
            return 0
        if type(item) is not tuple and type(item) is not list:  # spare these the slow tests
            operand = as_operand(item)
            if operand is not None:
                if type(operand) is int and _is_plain_truth(item):
                    warn(_PLAIN_TRUTH.format(bool(item)))
                return self.post_kind("clause", ((item,),))
            if isinstance(item, str) or not isinstance(item, Iterable):
                raise TypeError(f"expected a constraint, not {item!r}")
            refuse_misreading(item, "what add was given")
            refuse_mask(item, "what add was given")
        self.nesting += 1
        try:
            if self.nesting > 100:  # a list may contain itself
                raise RecursionError("lists of constraints are nested over 100 deep")
            for part in item:
                self.post(part)
        finally:
            self.nesting -= 1
        return 0

    def post_kind(self, name: Any, arguments: tuple[Any, ...]) -> cython.int:
        kind = self.kinds.get(name) or self.kind(name)
        signature: tuple[Any, ...] = kind.signature
        if arguments is None or len(arguments) != len(signature):
            raise TypeError(f"{kind!r} takes {len(signature)} arguments")
        arguments = _lower_arguments(self, signature, arguments)
        _record(self, name, signature, arguments)
        _count_degrees(self, arguments)
        kind.post(self.store, *arguments)
        if not self.store.spend(64) and self.store.running < 0:
            raise InterruptedAddError("stopped while posting constraints")
        return 0

    def constraint_at(self, index: i32) -> Constraint:
        posted: list[Any] = self.store.posted
        if not isinstance(posted[index], Constraint):
            constraint: Constraint = Constraint.__new__(Constraint)
            constraint.kind = posted[index]
            constraint.arguments = _recall(self, self.kind(constraint.kind).signature, index)
            posted[index] = constraint
        return cast(Constraint, posted[index])

    def list_variables(self, index: cython.int, found: IntArray) -> cython.int:
        for item in self.recorded[self.record_ends.at[index] : self.record_ends.at[index + 1]]:
            if isinstance(item, Expr) and cast(Expr, item).store is self.store:
                found.push(variable_of(cast(Expr, item).view.side))
        return 0

    def trim_records(self) -> cython.int:
        """Forget the arguments of constraints that were undone."""
        count: i32 = len(self.store.posted)
        self.record_ends.resize(count + 1, len(self.recorded))
        if len(self.recorded) > self.record_ends.at[count]:
            del self.recorded[self.record_ends.at[count] :]
        return 0

    def variable(self, value: Any) -> IntVar:
        if isinstance(value, IntVar):
            _require_own(self, value)
            return value
        operand = as_operand(value)
        if operand is None:
            raise _unexpected("a variable or an integer", value)
        if not isinstance(operand, Expr):
            return make_variable(self.store, constant(_bounded(operand)), None)
        known = self.lowered.get(id(operand))
        if known is not None and isinstance(known[1], IntVar):
            return cast(IntVar, known[1])
        result: IntVar
        if isinstance(operand, Sum):
            result = _sum_variable(self, operand)
        elif isinstance(operand, Function):
            result = _function_variable(self, operand)
        else:
            literal: Literal = self.literal(operand)
            view: View = constant(0)
            if self.store.find_indicator(literal.atom, address(view)):
                result = make_variable(self.store, view, None)
            else:
                result = make_variable(self.store, self.store.new_variable(0, 1), None)
                self.post_kind("clause_reif", ((literal,), result))
        self.lowered[id(operand)] = (operand, result)
        return result

    def literal(self, value: Any) -> Literal:
        if isinstance(value, Literal):
            _require_own(self, value)
            return value
        operand = as_operand(value)
        if not (
            cast(Expr, operand).is_boolean() if isinstance(operand, Expr) else operand in (0, 1)
        ):
            raise _unexpected("a condition or a 0/1 variable", value)
        if not isinstance(operand, Expr):
            return make_literal(self.store, always() if operand else never())
        if isinstance(operand, IntVar):
            return make_literal(self.store, at_least(self.variable(operand).view, 1))
        known = self.lowered.get(id(operand))
        if known is not None:
            return self.literal(known[1])
        result: Literal
        if isinstance(operand, Comparison):
            comparison: Comparison = operand
            coefficients, variables, bound = _flatten(self, comparison)
            result = _single_literal(self, coefficients, variables, comparison.op, bound)
            if result is None:
                result = _new_literal(self)
                op = _OPS[comparison.op]
                self.post_kind("linear_reif", (coefficients, variables, op, bound, result))
        else:
            junction: Junction = cast(Junction, operand)
            result = _new_literal(self)
            # A conjunction is false exactly when one of its operands is.
            operands = _signed_operands(junction, junction.is_conjunction)
            is_flipped: bint = junction.is_conjunction != junction.is_negated
            self.post_kind("clause_reif", (operands, result.negated() if is_flipped else result))
        self.lowered[id(operand)] = (operand, result)
        return result


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _require_own(lowering: Lowering, term: Expr) -> i32:
    term.require_alive()
    if term.store is not lowering.store:
        raise UsageError(f"{term!r} belongs to another solver")
    return 0


@cython.cfunc
def _bounded(value: Any) -> Any:
    number = value if type(value) is int else as_operand(value)
    if type(number) is not int:
        raise TypeError(f"expected an integer, not {value!r}")
    overflows: cython.int = 0
    if not -LIMIT <= PyLong_AsLongLongAndOverflow(number, address(overflows)) <= LIMIT or overflows:
        raise OverflowError(f"{number} does not fit in ±2**62")
    return number


def _compared(constraint: Constraint, is_equality: bool, other: object) -> Any:
    if not isinstance(other, Expr | Constraint):  # which would ask the constraint in turn
        return mismatch(constraint, is_equality, other, _NO_CONDITION)
    truth = (constraint is other) == is_equality
    return Mismatch(truth, constraint, is_equality, other, _NO_CONDITION)


def _unexpected(wanted: str, value: object) -> TypeError:
    cause = f": {_NO_CONDITION}" if isinstance(value, Constraint) else ""
    return TypeError(f"expected {wanted}, not {value!r}{cause}")


def _is_plain_truth(number: object) -> bool:
    return type(number) is bool or getattr(getattr(number, "dtype", None), "kind", None) == "b"


@cython.cfunc
def _sequence(argument: Any, signature: tuple[Any, ...]) -> Any:
    if type(argument) is tuple or type(argument) is list:
        return argument
    # Several sequences are paired by position. Of one alone, only the constraint knows.
    is_paired = sum(map(signature.count, (Arg.INTS, Arg.ROWS, Arg.VARS, Arg.LITERALS))) > 1
    items = as_tuple(argument, "an argument of a constraint", ordered=is_paired)
    if is_unordered(argument):
        warn("a constraint was given a set, whose items come in no particular order: give a list")
    return items


@cython.cfunc
def _integers(argument: Any) -> tuple[Any, ...]:
    """A tuple that is already right is shared, not copied."""
    if type(argument) is tuple:
        for item in cast(tuple, argument):
            if _bounded(item) is not item:
                break
        else:
            return cast(tuple, argument)
    return tuple([_bounded(item) for item in argument])


@cython.cfunc
def _row(row: Any) -> tuple[Any, ...]:
    return _integers(row if type(row) is tuple or type(row) is list else as_tuple(row, "a row"))


@cython.cfunc
def _operator(code: Any) -> Any:
    number = code if type(code) is int else None if _is_plain_truth(code) else as_operand(code)
    if type(number) is not int or not 0 <= number < len(_OPS):
        raise ValueError(f"expected an izcore.Op, such as Op.LE, not {code!r}")
    return _OPS[number]


@cython.cfunc
def _lower_arguments(
    lowering: Lowering, signature: tuple[Any, ...], arguments: tuple[Any, ...]
) -> tuple[Any, ...]:
    lowered: list[Any] = []
    i: cython.Py_ssize_t
    for i in range(len(arguments)):
        sort: i32 = signature[i]
        argument = arguments[i]
        if sort == _VARS:
            argument = tuple([lowering.variable(item) for item in _sequence(argument, signature)])
        elif sort == _INTS:
            argument = _integers(_sequence(argument, signature))
            if len(argument) <= 4:  # the same few coefficients come again and again
                if len(lowering.short_tuples) > 4096:
                    lowering.short_tuples.clear()
                argument = lowering.short_tuples.setdefault(argument, argument)
        elif sort == _LITERALS:
            argument = tuple([lowering.literal(item) for item in _sequence(argument, signature)])
        elif sort == _VAR:
            argument = lowering.variable(argument)
        elif sort == _INT:
            if type(argument) is Op:
                raise TypeError(
                    f"expected an integer, not {argument!r}: are two arguments swapped?"
                )
            argument = _bounded(argument)
        elif sort == _LITERAL:
            argument = lowering.literal(argument)
        elif sort == _OP:
            argument = argument if type(argument) is Op else _operator(argument)
        elif sort == _ROWS:
            argument = tuple([_row(row) for row in as_tuple(argument, "rows", ordered=False)])
        elif sort == _RANGES:
            if isinstance(argument, Expr):
                refuse_misreading(argument, "values")
            argument = tuple(
                [
                    (max(first, -LIMIT), min(last, LIMIT))
                    for first, last in ranges_of(argument)
                    if last >= -LIMIT and first <= LIMIT
                ]
            )
        lowered.append(argument)
    return tuple(lowered)


@cython.cfunc
@cython.exceptval(-1)
def _record(
    lowering: Lowering, name: Any, signature: tuple[Any, ...], arguments: tuple[Any, ...]
) -> i32:
    """With no object of its own: on a large model, the collector would visit each many times."""
    lowering.trim_records()
    recorded: list[Any] = lowering.recorded
    i: cython.Py_ssize_t
    for i in range(len(arguments)):
        sort: i32 = signature[i]
        if sort in (_VARS, _LITERALS):
            recorded.append(len(cast(tuple, arguments[i])))
            recorded.extend(arguments[i])
        else:
            recorded.append(arguments[i])
    lowering.record_ends.push(len(recorded))
    return lowering.store.record(name)


@cython.cfunc
def _recall(lowering: Lowering, signature: tuple[Any, ...], index: i32) -> tuple[Any, ...]:
    place: cython.Py_ssize_t = lowering.record_ends.at[index]
    arguments = []
    sort: i32
    for sort in signature:
        argument = lowering.recorded[place]
        place += 1
        if sort in (_VARS, _LITERALS):
            argument = tuple(lowering.recorded[place : place + argument])
            place += len(argument)
        arguments.append(argument)
    return tuple(arguments)


@cython.cfunc
@cython.exceptval(-1)
def _count_degrees(lowering: Lowering, arguments: tuple[Any, ...]) -> i32:
    lowering.post_count += 1
    lowering.counted_in.resize(lowering.store.count, 0)
    lowering.first_counted = 0
    for argument in arguments:
        if type(argument) is not tuple:
            _count_degree(lowering, argument)
        elif argument and isinstance(cast(tuple, argument)[0], Expr):
            for part in cast(tuple, argument):
                _count_degree(lowering, part)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _count_degree(lowering: Lowering, part: object) -> i32:
    if not isinstance(part, Expr) or cast(Expr, part).store is not lowering.store:
        return 0
    variable: i32 = variable_of(cast(Expr, part).view.side)
    if (
        not 0 < variable < lowering.store.count
        or lowering.counted_in.at[variable] == lowering.post_count
    ):
        return 0
    lowering.counted_in.at[variable] = lowering.post_count
    if lowering.first_counted == 0:  # it counts only once there is a second
        lowering.first_counted = variable
        return 0
    if lowering.first_counted > 0:
        lowering.store.raise_degree(lowering.first_counted)
        lowering.first_counted = -1
    return lowering.store.raise_degree(variable)


@cython.cfunc
def _signed_operands(junction: Junction, negate: bint) -> list[Any]:
    operands: list[Any] = junction.operands[: junction.length]
    if not negate:
        return operands
    return [~operand if isinstance(operand, Expr) else 1 - operand for operand in operands]


@cython.cfunc
def _gather(
    lowering: Lowering, part: Any, sign: i32, coefficients: list[Any], variables: list[Any]
) -> Any:
    """Append the terms of sign * part, and return its constant."""
    if isinstance(part, Sum):
        total: Sum = part
        scaled: list[Any] = total.scaled_coefficients()
        i: cython.Py_ssize_t
        for i in range(total.length):
            variable: IntVar = lowering.variable(total.terms[i])
            factor: i64 = sign
            # Keeping x in place of 2*x leaves one object less for the collector to visit.
            if (
                type(variable.label) is IntVar
                and variable.view.side > 1
                and not variable.view.offset
            ):
                factor *= -variable.view.scale if variable.view.side & 1 else variable.view.scale
                variable = variable.label
            variables.append(variable)
            coefficient = scaled[i]
            coefficients.append(coefficient if factor == 1 else coefficient * factor)
        return total.offset if sign > 0 else -total.offset
    if not isinstance(part, Expr):
        return part if sign > 0 else -part
    variables.append(lowering.variable(part))
    coefficients.append(sign)
    return 0


@cython.cfunc
def _flatten(lowering: Lowering, comparison: Comparison) -> tuple[Any, Any, Any]:
    coefficients: list[Any] = []
    variables: list[Any] = []
    offset = _gather(lowering, comparison.left, 1, coefficients, variables)
    offset += _gather(lowering, comparison.right, -1, coefficients, variables)
    if _FUNCTIONS_OF_SUMS in lowering.lowered:
        offset += reuse_argument(lowering.lowered[_FUNCTIONS_OF_SUMS], coefficients, variables)
    return coefficients, variables, -offset


@cython.cfunc
def _single_literal(
    lowering: Lowering, coefficients: list[Any], variables: list[Any], op: i32, bound: Any
) -> Literal:
    if len(variables) != 1 or coefficients[0] not in (1, -1):
        return None
    view: View = cast(IntVar, variables[0]).view
    value: i64 = min(max(bound, -LIMIT - 1), LIMIT + 1)
    return make_literal(
        lowering.store, compare(view if coefficients[0] > 0 else minus(view), op, value)
    )


@cython.cfunc
def _new_literal(lowering: Lowering) -> Literal:
    return make_literal(lowering.store, at_least(lowering.store.new_variable(0, 1), 1))


@cython.cfunc
@cython.exceptval(-1)
def _post_comparison(lowering: Lowering, comparison: Comparison) -> i32:
    coefficients, variables, bound = _flatten(lowering, comparison)
    literal: Literal = _single_literal(lowering, coefficients, variables, comparison.op, bound)
    if literal is not None:
        return lowering.post_kind("clause", ((literal,),))
    return lowering.post_kind("linear", (coefficients, variables, _OPS[comparison.op], bound))


@cython.cfunc
def _new_variable(lowering: Lowering, low: Any, high: Any, meaning: Expr) -> IntVar:
    if low < -LIMIT or high > LIMIT:
        raise OverflowError(f"{meaning!r} may reach {low if low < -LIMIT else high}, beyond ±2**62")
    return make_variable(lowering.store, lowering.store.new_variable(low, max(low, high)), None)


@cython.cfunc
def _sum_variable(lowering: Lowering, total: Sum) -> IntVar:
    coefficients: list[Any] = []
    variables: list[Any] = []
    offset = _gather(lowering, total, 1, coefficients, variables)
    written = coefficients, variables, offset
    if _FUNCTIONS_OF_SUMS in lowering.lowered:
        coefficients, variables = coefficients[:], variables[:]
        offset += reuse_argument(lowering.lowered[_FUNCTIONS_OF_SUMS], coefficients, variables)
    low = high = offset
    for coefficient, variable in zip(coefficients, variables, strict=True):
        low += coefficient * (variable.min if coefficient > 0 else variable.max)
        high += coefficient * (variable.max if coefficient > 0 else variable.min)
    result: IntVar = _new_variable(lowering, low, high, total)
    lowering.post_kind("linear", ([*coefficients, -1], [*variables, result], Op.EQ, -offset))
    lowering.lowered.setdefault(_SUMS, {})[result] = written
    return result


@cython.cfunc
def _function_variable(lowering: Lowering, function: Function) -> IntVar:
    kind = lowering.kind(function.kind)
    if function.arguments is None or len(function.arguments) + 1 != len(kind.signature):
        raise TypeError(f"{kind!r} takes {len(kind.signature) - 1} arguments before its result")
    arguments = _lower_arguments(lowering, kind.signature, function.arguments)
    low, high = function.bounds(*arguments)
    result: IntVar = _new_variable(lowering, low, high, function)
    lowering.post_kind(function.kind, (*arguments, result))
    if _SUMS in lowering.lowered:
        found = sum_among(lowering.lowered[_SUMS], arguments)
        if found is not None:
            lowering.lowered.setdefault(_FUNCTIONS_OF_SUMS, {})[result] = found
    return result
