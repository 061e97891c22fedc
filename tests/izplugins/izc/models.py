import itertools

from izplugins import izc


def queens(n):
    q = izc.cs_createCSintArray(n, 0, n - 1)
    for slope in -1, 0, 1:
        izc.cs_AllNeq([izc.cs_Add(v, izc.CSINT(slope * i)) for i, v in enumerate(q)])
    return q


def pigeons(holes):
    xs = izc.cs_createCSintArray(holes + 1, 1, holes)
    for a, b in itertools.combinations(xs, 2):
        izc.cs_Neq(a, b)
    return xs


def values(allvars):
    return tuple(map(izc.cs_getValue, allvars))


def all_solutions(allvars, findFreeVar=izc.cs_findFreeVar):
    found = []
    had_one = izc.cs_findAll(allvars, findFreeVar, lambda array: found.append(values(array)))
    assert had_one == bool(found)
    return found


def first_free_index(allvars):
    return next((i for i, vint in enumerate(allvars) if izc.cs_isFree(vint)), -1)


def ascending(allvars):
    return [izc.cs_getValueSelector(izc.CS_VALUE_SELECTOR_MIN_TO_MAX)] * len(allvars)
