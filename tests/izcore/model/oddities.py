"""What a careless program could do to compiled objects. Any exception will do; a crash not."""

import copy
import gc
import operator
import pickle
import random
import warnings
from contextlib import suppress

import izcore
from izcore import NoGoodSet, Op, Selection
from tests.models import queens

UNARY = [repr, hash, bool, len, list, next, abs, reversed, operator.neg, operator.invert]
UNARY += [copy.copy, copy.deepcopy, pickle.dumps, lambda thing: pickle.dumps(thing, 0)]
BINARY = [
    getattr(operator, name)
    for name in "add sub mul floordiv mod eq le and_ or_ xor getitem contains".split()
]


class Keeper:
    @izcore.hookimpl
    def iz_setup(self, search):
        self.search = search
        self.things = [search.bind(choose="input_order"), search.probe(), izcore.Branching([[]])]

    @izcore.hookimpl
    def iz_explore(self, node):
        self.node = node


def specimens(learn=None):
    """An object of every compiled class that the public interface hands out."""
    solver, q = queens(6)
    x, y = q[:2]
    solver.save_context()
    nogoods = NoGoodSet(q)
    nogoods.add([(0, Selection(Op.EQ, 0)), (1, Selection(Op.EQ, 5))])
    things = [x, x + y, x < y, (x < y) | (x > 3), x * y, solver.as_literal(x < 3), nogoods]
    keeper = Keeper()
    solutions = solver.solutions(q, observers=keeper, nogoods=nogoods, learn=learn)
    things += [next(solutions), solutions, keeper.search, keeper.search.variables, iter(x)]
    steps = queens(5)[0].steps()
    things += [*keeper.things, keeper.node, steps, next(steps)]
    return solver, [*things, solver.constraints[0], Selection(Op.EQ, 1)]


def attempts(thing, others):
    solver, q = queens(4)
    solution = solver.solve().solution or queens(1)[0].solve().solution
    for function in [*UNARY, solver.add, solver.solve, solver.minimize, solution.__getitem__]:
        yield function, thing
    for function in (solver.as_variable, solver.as_literal, NoGoodSet):
        yield function, thing
        yield function, [thing]
    for keyword in ("nogoods", "hint", "choose", "select", "observers"):
        yield lambda name: solver.solve(**{name: thing}), keyword
    for function in BINARY:
        for other in (thing, q[0], q[0] + q[1], q[0] < 1, 1, None):
            yield function, thing, other
            yield lambda f, a, b: solver.add(f(a, b) >= 0), function, other, thing
    for name in dir(thing):
        if name == "__init__" or not name.startswith("__"):
            yield getattr, thing, name
            yield setattr, thing, name, None
            yield delattr, thing, name
            for arguments in ([], *([other] * count for other in others for count in (1, 2, 4))):
                yield lambda name, given: getattr(thing, name)(*given), name, arguments


def call_all():
    warnings.simplefilter("ignore", izcore.ModelWarning)
    _, things = specimens()
    classes = {kind for thing in things for kind in type(thing).__mro__[:-1]}
    for kind in sorted(classes, key=repr):
        for arguments in ([], [None], [None, None]):
            with suppress(TypeError):
                things.append(kind.__new__(kind, *arguments))
        with suppress(TypeError):
            things.append(type("Derived", (kind,), {"__init__": lambda self: None})())
    count = 0
    for thing in things:
        for function, *arguments in attempts(thing, [None, 0, (), thing, things[0]]):
            count += 1
            with suppress(Exception):
                function(*arguments)
    print(count)


def drop_all():
    gc.freeze()
    for seed in range(300):
        rng = random.Random(seed)
        solver, things = specimens(rng.choice([None, "uip"]))
        things.append(solver)
        del solver
        rng.shuffle(things)
        while things:
            cycle = [things.pop() for _ in range(rng.randint(1, len(things)))]
            if rng.random() < 0.5:  # the collector then chooses the order
                cycle.append(cycle)
            del cycle
            gc.collect()
            for thing in things:
                repr(thing)
            thing = None
    print(seed + 1)
