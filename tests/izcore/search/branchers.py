"""Branchers that lose no solution, one for each kind of decision."""

from izcore import Branching, hookimpl

SETTINGS = {
    "plain": {},
    "restarts": {"restart": "luby:scale=1", "nogoods": True},
    "learning": {"learn": "uip"},
    "both": {"learn": "uip", "restart": "luby:scale=1"},
}


def free_of(variables):
    return [x for x in variables if not x.is_fixed]


class _Random:
    """It branches on `xs` whether or not the search was given them, at most of the nodes."""

    def __init__(self, xs):
        self.xs = xs

    @hookimpl
    def iz_setup(self):
        self.open = 0

    @hookimpl
    def iz_enter_alternative(self):
        self.open += 1

    @hookimpl
    def iz_leave_alternative(self):
        self.open -= 1

    @hookimpl
    def iz_teardown(self):
        assert self.open == 0

    @hookimpl
    def iz_branch(self, search):
        free = free_of(self.xs)
        if len(free) < 2 or self.open > 3 or search.random.random() < 0.3:
            return None
        return self.decide(*search.random.sample(free, 2))


class Bounds(_Random):
    def decide(self, x, y):
        return x > x.min


class Precedences(_Random):
    def decide(self, x, y):
        return x + 1 <= y


class Nonlinear(_Random):
    def decide(self, x, y):
        return (abs(x - y) >= 2) | (x * y == 2)


class Values(_Random):
    def decide(self, x, y):
        return Branching((x == value for value in list(x)), exhaustive=True)


class Lists(_Random):
    def decide(self, x, y):
        low, high = x == x.min, y == y.max
        return Branching([[low, high], low & ~high, [~low, x >= y], [~low, x < y]], True)


class Overlapping(_Random):
    def decide(self, x, y):
        return Branching([x == x.max, x <= y, []], exhaustive=True)


BRANCHERS = {kind.__name__: kind for kind in _Random.__subclasses__()}
