"""Making, reading and printing variables."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from izcore import IntVar, ModelWarning, as_tuple
from izplugins.izc._session import current

CSint = IntVar
TRUE = True
FALSE = False
# Beyond every value of a variable.
INT_MAX = 2**63 - 1
INT_MIN = -(2**63)

_CONVERSION = re.compile(r"%([-+ #0]*\d*(?:\.\d+)?)(?:hh|h|ll|l|z)?(.?)", re.DOTALL)


def checked(vint: object) -> IntVar:
    """Lists and NumPy arrays can answer some of the same questions, about themselves."""
    if not isinstance(vint, IntVar):
        raise TypeError(f"expected a CSint variable, not {vint!r}")
    return vint


def in_order(array: Iterable[IntVar], name: str) -> Sequence[IntVar]:
    """What callbacks receive: the caller's own sequence, if it is one."""
    is_set = isinstance(array, set | frozenset)
    listed = as_tuple(array, name, ordered=not (is_set or isinstance(array, Mapping)))
    if is_set and len(listed) > 1:
        message = f"{name} is a set, so its indexes differ from run to run: give a list"
        warnings.warn(message, ModelWarning, stacklevel=2)
    return array if isinstance(array, Sequence) else list(listed)


def cs_createCSint(min: int, max: int) -> IntVar:
    return current().solver.int_var(min, max)


def cs_createNamedCSint(min: int, max: int, name: str) -> IntVar:
    vint = current().solver.int_var(min, max, name)
    cs_setName(vint, name)
    return vint


def CSINT(n: int) -> IntVar:
    return cs_createCSint(n, n)


def cs_createCSintFromDomain(array: Iterable[int]) -> IntVar:
    return current().solver.int_var(values=array)


def cs_createCSintArray(nbVars: int, min: int, max: int) -> list[IntVar]:
    return current().solver.int_vars(nbVars, min, max)


def cs_setName(vint: IntVar, name: str) -> None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name is a string, not {name!r}")
    current().names[checked(vint)] = name


def cs_getName(vint: IntVar) -> str | None:
    return current().names.get(checked(vint))


def cs_getMin(vint: IntVar) -> int:
    return checked(vint).min


def cs_getMax(vint: IntVar) -> int:
    return checked(vint).max


def cs_getValue(vint: IntVar) -> int:
    """Raises ValueError if the variable is free."""
    return checked(vint).value


def cs_getNbElements(vint: IntVar) -> int:
    return checked(vint).size


def cs_getNbConstraints(vint: IntVar) -> int:
    return checked(vint).degree


def cs_getNextValue(vint: IntVar, val: int) -> int:
    """The least value above `val`, or INT_MAX."""
    value = checked(vint).next_value(val)
    return INT_MAX if value is None else value


def cs_getPreviousValue(vint: IntVar, val: int) -> int:
    """The greatest value below `val`, or INT_MIN."""
    value = checked(vint).previous_value(val)
    return INT_MIN if value is None else value


def cs_getDomain(vint: IntVar) -> list[int]:
    return list(checked(vint))


def cs_isFree(vint: IntVar) -> bool:
    return not checked(vint).is_fixed


def cs_isInstantiated(vint: IntVar) -> bool:
    return checked(vint).is_fixed


def cs_isIn(vint: IntVar, val: int) -> bool:
    return val in checked(vint)


def cs_printf(format: str, *arguments: Any) -> None:
    """C's printf, where %T takes a variable and %A a sequence of variables."""
    remaining = iter(arguments)
    text = _CONVERSION.sub(lambda match: _convert(match, remaining), format)
    unused = len(list(remaining))
    if unused:
        raise TypeError(f"the format {format!r} leaves {unused} of its arguments unused")
    sys.stdout.write(text)


def _convert(match: re.Match[str], remaining: Iterator[Any]) -> str:
    flags, letter = match.groups()
    if letter == "%":
        return "%"
    if not letter or letter not in "TAdiuoxXeEfFgGcs":
        raise ValueError(f"cs_printf has no conversion {match[0]!r}")
    for argument in remaining:
        if letter == "T":
            return f"%{flags}s" % _describe(argument)
        if letter == "A":
            return ", ".join(f"%{flags}s" % _describe(vint) for vint in argument)
        return f"%{flags}{letter}" % (argument,)
    raise TypeError(f"no argument is left for {match[0]!r} in {match.string!r}")


def _describe(vint: object) -> str:
    if not isinstance(vint, IntVar):
        raise TypeError(f"%T takes a variable, and %A a sequence of them, not {vint!r}")
    runs = (str(first) if first == last else f"{first}..{last}" for first, last in vint.ranges())
    domain = str(vint.value) if vint.is_fixed else f"{{{', '.join(runs)}}}"
    name = cs_getName(vint)
    return f"{name}: {domain}" if name else domain
