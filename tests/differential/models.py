"""Small random MiniZinc models, over every global constraint that we post and the builtins."""

import random
import re

COMPARISONS = ["=", "!=", "<", "<=", ">", ">="]
CONNECTIVES = ["/\\", "\\/", "->", "<-", "<->", "xor"]
STRENGTHS = ["", "", " :: bounds", " :: domain"]
MOST_ASSIGNMENTS = 1500
# Later versions of MiniZinc drop an output that is wholly fixed. So each ends in a variable of
# this domain, which becomes 0..0 after flattening.
SPARE = "0..987654321"
# The standard library reifies these wrongly or not at all. Builtins are reified by name instead.
UNREIFIED = re.compile(
    r"regular|(sub)?circuit|\w+_chain|sort|maximum_arg|int_|bool_|array_|set_|table.array1d.[^1]"
)


class Model:
    """One line of MiniZinc. Its names end in its seed, so that many fit in one file."""

    def __init__(self, seed):
        self.seed = seed
        self.random = random.Random(seed)
        self.declarations, self.ints, self.bools = [], [], []
        self.room = MOST_ASSIGNMENTS
        self.output = f"out_{seed}"
        constraints = [self.constraint()]
        while self.chance(0.35) and self.room > 3:
            constraints.append(self.constraint() if self.chance(0.5) else self.condition(1))
        shown = self.ints + self.bools or [self.fresh(0, 1)]
        self.declarations.append(f"var {SPARE}: spare_{seed};")
        shown.append(f"spare_{seed}")
        self.text = " ".join(
            [
                *self.declarations,
                f"array[1..{len(shown)}] of var int: {self.output} :: add_to_output;",
                f"constraint {self.output} = {listed(shown)};",
                *(f"constraint {constraint};" for constraint in constraints),
            ]
        )

    def chance(self, probability):
        return self.random.random() < probability

    def int(self, low=-3, high=3):
        return self.random.randint(low, high)

    def pick(self, options):
        return self.random.choice(options)

    def fresh(self, low, high):
        values = range(low, high + 1)
        count = min(len(values), max(self.room, 2), self.int(3, 6))
        values = sorted(self.random.sample(values, count))
        self.room //= count
        self.ints.append(f"x{len(self.ints)}_{self.seed}")
        self.declarations.append(f"var {set_of(values)}: {self.ints[-1]};")
        return self.ints[-1]

    def var(self, low=-3, high=4):
        """Mostly from low to high: a new variable, one used before, a view or a constant."""
        shape = self.int(0, 19)
        if self.ints and (shape < 2 or (self.room < 2 and shape < 14)):
            return self.pick(self.ints)
        if (shape == 2 and self.chance(0.6)) or self.room < 2:
            return f"({self.int(low, high)})"
        if shape == 3:
            return f"({self.fresh(low - 2, high - 2)} + 2)"
        if shape == 4:
            return f"(-{self.fresh(-high, -low)})"
        return self.fresh(low, high)

    def size(self, high=3):
        """Never negative, as the library asserts of durations and demands."""
        if self.room < 2 or self.chance(0.6):
            return str(self.int(self.chance(0.7), high))
        return self.fresh(0, high)

    def bool(self):
        if self.bools and (self.room < 2 or self.chance(0.15)):
            return self.pick(self.bools)
        if self.chance(0.05):
            return self.pick(["true", "false"])
        self.room //= 2
        self.bools.append(f"b{len(self.bools)}_{self.seed}")
        self.declarations.append(f"var bool: {self.bools[-1]};")
        return self.bools[-1] if self.chance(0.8) else f"(not {self.bools[-1]})"

    def vars(self, count, low=-3, high=4):
        return [self.var(low, high) for _ in range(count)]

    def some_bools(self, count):
        return [self.bool() for _ in range(count)]

    def numbers(self, count, low=-3, high=3):
        return [self.int(low, high) for _ in range(count)]

    def set(self, low=-3, high=4):
        return set_of(value for value in range(low, high + 1) if self.chance(0.5))

    def first(self):
        return self.pick([1, 1, 0, -2, 3])

    def array(self, items, first=None):
        first = self.first() if first is None else first
        return f"array1d({first}..{first + len(items) - 1}, {listed(items)})"

    def arrays(self, *columns):
        first = self.first()
        return ", ".join(self.array(column, first) for column in columns)

    def constraint(self):
        if self.chance(0.02):
            return self.with_set_variable()
        if self.chance(0.12):
            return self.condition(2)
        call = self.pick(GLOBALS if self.chance(0.7) else BUILTINS)(self)
        if self.chance(0.75) or UNREIFIED.match(call):
            return call
        return self.pick(["{} <-> {}", "{} -> {}", "{} \\/ {}", "{} <- {}"]).format(
            self.bool(), call
        )

    def with_set_variable(self):
        name = f"s{len(self.declarations)}_{self.seed}"
        self.declarations.append(f"var set of 0..3: {name};")
        relation = self.pick(["subset", "superset", "!="])
        return (
            f"{self.var(-1, 4)} in {name} /\\ card({name} diff {self.set(0, 3)}) = {self.var(0, 3)}"
            f" /\\ ({self.bool()} <-> {name} {relation} {self.set(0, 3)})"
        )

    def condition(self, depth):
        shape = self.int(0, 9) if depth else self.int(0, 4)
        if shape == 0:
            return self.bool()
        if shape == 1:
            return f"({self.term(depth)} in {self.set()})"
        if shape <= 5:
            return f"({self.term(depth)} {self.pick(COMPARISONS)} {self.term(0)})"
        parts = [self.condition(depth - 1) for _ in range(self.int(2, 3))]
        if shape <= 7:
            return f"({parts[0]} {self.pick(CONNECTIVES)} {parts[1]})"
        if shape == 8:
            return f"{self.pick(['forall', 'exists', 'xorall', 'iffall'])}({listed(parts)})"
        return f"({self.array(parts)}[{self.var(-2, 4)}])"

    def term(self, depth):
        if not depth:
            return self.pick(self.ints) if self.ints and self.chance(0.4) else self.var()
        a, b = self.term(depth - 1), self.term(depth - 1)
        return self.pick(
            [
                lambda: f"({a} {self.pick(['+', '-', '*', 'div', 'mod'])} {b})",
                lambda: f"({self.int()} * {a} + {self.int(-9, 9)} * {b} + {self.term(0)})",
                lambda: f"{self.pick(['min', 'max'])}({listed([a, b, self.term(0)])})",
                lambda: f"(abs({a}) - {b})",
                lambda: f"{self.array([a, b, self.int()])}[{self.var()}]",
                lambda: f"({self.array(self.numbers(4))}[{a}] + {b})",
                lambda: f"array2d(0..1, 1..2, {listed([a, b, 1, 2])}){listed(self.vars(2, 0, 2))}",
                lambda: f"(if {self.condition(0)} then {a} else {b} endif)",
                lambda: f"(bool2int({self.condition(0)}) + {a} - {b})",
            ]
        )()


def listed(items):
    return f"[{', '.join(map(str, items))}]"


def set_of(values):
    return f"{{{', '.join(map(str, values))}}}"


def shifted(xs, origin):
    """The variables stay small, because others use them and decompositions list values."""
    return [f"({x} + {origin})" for x in xs] if origin else xs


def call(name, *arguments):
    return f"{name}({', '.join(map(str, arguments))})"


def all_different(m):
    origin = m.pick([0, 0, -3, 1_000_000])
    xs = m.array(shifted(m.vars(m.int(1, 5), 0, 5), origin))
    return m.pick(
        [
            call("all_different", xs),
            call("alldifferent_except_0", xs),
            call("alldifferent_except", xs, m.set()),
        ]
    ) + m.pick(STRENGTHS)


def table(m):
    width, height = m.int(1, 4), m.int(4, 14)
    if m.chance(0.25):
        xs, cells = m.some_bools(width), [m.pick(["true", "false"]) for _ in range(width * height)]
    else:
        scale = m.pick([1, 1, 40])
        xs = [f"{scale} * {x}" for x in m.vars(width, -1, 2)]
        cells = [scale * value for value in m.numbers(width * height, -1, 2)]
    first = m.first()
    columns = f"{first}..{first + width - 1}"
    return call(
        "table", m.array(xs, first), call("array2d", f"1..{height}", columns, listed(cells))
    )


def regular(m):
    states, symbols, first = m.int(1, 4), m.int(2, 3), m.pick([1, 1, 0, -1])
    alphabet = f"{first}..{first + symbols - 1}"
    moves = listed(m.int(m.chance(0.7), states) for _ in range(states * symbols))
    return call(
        "regular",
        m.array(m.vars(m.int(1, 5), first, first + symbols)),
        states,
        symbols if first == 1 else alphabet,
        call("array2d", f"1..{states}", alphabet, moves),
        m.int(1, states),
        set_of(m.numbers(2, 1, states)),
    )


def circuit(m):
    size, first = m.int(2, 4), m.first()
    nodes = m.array(m.vars(size, first - m.chance(0.2), first + size - 1), first)
    return call(m.pick(["circuit", "subcircuit"]), nodes) + m.pick(STRENGTHS)


def inverse(m):
    size, f, g = m.int(1, 3), m.first(), m.first()
    xs = m.vars(size, g, g + size)
    ys = xs if f == g and m.chance(0.3) else m.vars(size, f, f + size - 1)
    return call("inverse", m.array(xs, f), m.array(ys, g)) + m.pick(STRENGTHS)


def cardinality(m):
    size, values = m.int(1, 4), m.int(1, 3)
    cover = m.numbers(values, -1, 2) if m.chance(0.2) else m.random.sample(range(-1, 3), values)
    xs = m.array(m.vars(size, -1, 2))
    bounds = [m.vars(values, 0, 3)]
    if m.chance(0.4):
        bounds = [m.numbers(values, -1, 1), m.numbers(values, 1, 3)]
    name = m.pick(["global_cardinality", "global_cardinality", "global_cardinality_closed"])
    return call(name, xs, m.arrays(cover, *bounds)) + m.pick(STRENGTHS)


def counting(m):
    xs, total = m.array(m.vars(m.int(1, 4), 0, 3)), m.var(0, 4)
    shape = m.int(0, 3)
    if shape == 0:
        return call("nvalue", total, xs)
    if shape == 1:
        return call("among", total, xs, m.set(0, 3))
    name = m.pick(["eq", "eq", "eq", "neq", "leq", "geq", "lt", "gt"])
    return call(f"count_{name}", xs, m.var(0, 3), total)


def lex(m):
    size = m.int(1, 3)
    make = m.some_bools if m.chance(0.3) else lambda count: m.vars(count, 0, 2)
    name = m.pick(["lex_less", "lex_lesseq", "lex_greater", "lex_greatereq"])
    return call(name, m.array(make(size)), m.array(make(m.pick([size, size, m.int(1, 4)]))))


def precedence(m):
    xs = m.array(m.vars(m.int(1, 5), 0, 3))
    return m.pick(
        [
            call("value_precede", m.int(0, 3), m.int(0, 3), xs),
            call("value_precede_chain", m.array(m.random.sample(range(4), m.int(1, 4))), xs),
            call("seq_precede_chain", xs),
        ]
    )


def starts(m, count, origin=0):
    xs = shifted(m.vars(count, -1, 5), origin)
    if m.chance(0.7):
        return xs
    return [f"(if {m.bool()} then {x} else <> endif)" if m.chance(0.6) else x for x in xs]


def cumulative(m):
    size = m.int(1, 4)
    durations, demands = [m.size() for _ in range(size)], [m.size() for _ in range(size)]
    capacity = m.var(-1, 5) if m.chance(0.4) else m.int(3, 5)
    return call(
        "cumulative", m.arrays(starts(m, size, m.pick([0, -50])), durations, demands), capacity
    )


def disjunctive(m):
    size = m.int(1, 4)
    durations = [m.size() if m.chance(0.9) else m.var(-1, 2) for _ in range(size)]
    name = m.pick(["disjunctive", "disjunctive_strict"])
    return call(name, m.arrays(starts(m, size, m.pick([0, 0, 1_000_000])), durations))


def diffn(m):
    size = m.int(2, 3)
    sizes = [[m.size(2) if m.chance(0.9) else m.var(-1, 2) for _ in range(size)] for _ in "xy"]
    name = m.pick(["diffn", "diffn_nonstrict"])
    return call(name, m.arrays(m.vars(size, -1, 2), m.vars(size, 0, 2), *sizes))


def bin_packing(m):
    bins, items, first = m.int(2, 3), m.int(1, 4), m.first()
    packed = m.arrays(m.vars(items, first, first + bins - m.chance(0.7)), m.numbers(items, 0, 3))
    shape = m.int(0, 3)
    if shape == 0:
        return call("bin_packing", m.int(3, 5), packed)
    if shape == 1:
        return call("bin_packing_capa", m.array(m.numbers(bins, 2, 6), first), packed)
    return call("bin_packing_load", m.array(m.vars(bins, 0, 5), first), packed)


def built_on_others(m):
    """Globals that the standard library breaks into ours."""
    size = m.int(2, 3)
    return m.pick(
        [
            lambda: call("sort", listed(m.vars(size, 0, 3)), listed(m.vars(size, 0, 3))),
            lambda: call("symmetric_all_different", listed(m.vars(size, 1, size))),
            lambda: call("maximum_arg", m.array(m.vars(size)), m.var()),
            lambda: call("member", m.array(m.vars(size)), m.var()),
            lambda: call("increasing", m.array(m.vars(size))),
            lambda: call("all_equal", m.array(m.vars(size, 0, 2))),
            lambda: call(
                "lex2", call("array2d", "1..2", f"1..{size}", listed(m.vars(2 * size, 0, 2)))
            ),
        ]
    )()


def maybe_reified(m, name, *arguments):
    return call(f"{name}_reif", *arguments, m.bool()) if m.chance(0.5) else call(name, *arguments)


def comparison(m):
    return maybe_reified(m, f"int_{m.pick(['eq', 'ne', 'le', 'lt'])}", m.var(), m.var())


def linear(m):
    size = m.int(1, 5)
    name = f"int_lin_{m.pick(['eq', 'ne', 'le'])}"
    posted = maybe_reified(m, name, listed(m.numbers(size)), listed(m.vars(size)), m.int(-5, 5))
    return posted + m.pick(STRENGTHS)


def arithmetic(m):
    name = m.pick(["plus", "times", "div", "mod", "min", "max", "abs"])
    return call(f"int_{name}", *m.vars(1 if name == "abs" else 2, -4, 5), m.var())


def power(m):
    return f"pow({m.var(-3, 3)}, {m.int(0, 4)}) {m.pick(COMPARISONS)} {m.var(-8, 9)}"


def logic(m):
    shape = m.int(0, 5)
    if shape == 0:
        return maybe_reified(m, f"bool_{m.pick(['eq', 'le', 'lt'])}", m.bool(), m.bool())
    if shape == 1:
        return call(f"bool_{m.pick(['and', 'or', 'xor'])}", *m.some_bools(3))
    bools = listed(m.some_bools(size := m.int(1, 5)))
    if shape == 2:
        return maybe_reified(m, "bool_clause", bools, listed(m.some_bools(m.int(1, 2))))
    if shape == 3:
        return call(f"array_bool_{m.pick(['and', 'or'])}", bools, m.bool())
    if shape == 4:
        return call("array_bool_xor", bools)
    total = f"sum(i in 1..{size})({listed(m.numbers(size))}[i] * {bools}[i])"
    return f"{total} {m.pick(COMPARISONS)} {m.var()}"


def indexing(m):
    size, index = m.int(2, 4), m.var(0, 5)
    return m.pick(
        [
            lambda: call("array_int_element", index, listed(m.numbers(size)), m.var()),
            lambda: call("array_var_int_element", index, listed(m.vars(size)), m.var()),
            lambda: call("array_var_bool_element", index, listed(m.some_bools(size)), m.bool()),
            lambda: call("array_bool_element", index, "[true, false, false, true]", m.bool()),
            lambda: call(
                f"array_int_{m.pick(['maximum', 'minimum'])}", index, listed(m.vars(size))
            ),
            lambda: maybe_reified(m, "set_in", index, m.set()),
        ]
    )()


GLOBALS = [
    all_different, table, regular, circuit, inverse, cardinality, counting, lex, precedence,
    cumulative, disjunctive, diffn, bin_packing, built_on_others,
]  # fmt: skip
BUILTINS = [comparison, linear, arithmetic, power, logic, indexing]
