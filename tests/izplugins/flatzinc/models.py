"""Random small FlatZinc models, with the builtins' meanings written apart from the solver."""

import itertools
import json
import operator
from dataclasses import dataclass
from fractions import Fraction
from math import trunc

# Sorts of argument: i a constant, v an integer, b a Boolean, t a fixed Boolean, s a set,
# and a capital for an array of them.
BUILTINS = []


def builtin(name, sorts, holds):
    BUILTINS.append((name, sorts, holds))


def relation(name, sorts, holds, reified_name=None):
    builtin(name, sorts, holds)
    builtin(reified_name or f"{name}_reif", f"{sorts}b", lambda *a: holds(*a[:-1]) == a[-1])
    builtin(f"{name}_imp", f"{sorts}b", lambda *a: holds(*a[:-1]) or not a[-1])


def weighted(compare):
    return lambda weights, xs, total: compare(sum(map(operator.mul, weights, xs)), total)


def power(x, y, z):
    return (x != 0 or y >= 0) and z == trunc(Fraction(x) ** y)


def element(index, items, value):
    return 1 <= index <= len(items) and items[index - 1] == value


for word in ("eq", "ne", "le", "lt", "ge", "gt"):
    relation(f"int_{word}", "vv", getattr(operator, word))
    relation(f"bool_{word}", "bb", getattr(operator, word))
    relation(f"int_lin_{word}", "IVi", weighted(getattr(operator, word)))
    relation(f"bool_lin_{word}", "IBv", weighted(getattr(operator, word)))
relation("bool_not", "bb", operator.ne)
relation("bool_xor", "bb", operator.ne, "bool_xor")
relation("bool_and", "bb", operator.and_, "bool_and")
relation("bool_or", "bb", operator.or_, "bool_or")
relation("array_bool_and", "B", all, "array_bool_and")
relation("array_bool_or", "B", any, "array_bool_or")
relation("bool_clause", "BB", lambda positive, negative: any(positive) or not all(negative))
relation("set_in", "vs", lambda x, members: x in members)
builtin("bool2int", "bv", operator.eq)
builtin("array_bool_xor", "B", lambda truths: sum(truths) % 2 == 1)
builtin("int_abs", "vv", lambda x, y: abs(x) == y)
builtin("int_plus", "vvv", lambda x, y, z: x + y == z)
builtin("int_times", "vvv", lambda x, y, z: x * y == z)
builtin("int_div", "vvv", lambda x, y, z: y != 0 and trunc(Fraction(x, y)) == z)
builtin("int_mod", "vvv", lambda x, y, z: y != 0 and x - y * trunc(Fraction(x, y)) == z)
builtin("int_pow", "vvv", power)
builtin("int_pow_fixed", "viv", power)
builtin("int_max", "vvv", lambda x, y, z: max(x, y) == z)
builtin("int_min", "vvv", lambda x, y, z: min(x, y) == z)
builtin("array_int_maximum", "vV", lambda m, xs: m == max(xs, default=None))
builtin("array_int_minimum", "vV", lambda m, xs: m == min(xs, default=None))
builtin("array_int_element", "vIv", element)
builtin("array_bool_element", "vTb", element)
builtin("array_var_int_element", "vVv", element)
builtin("array_var_bool_element", "vBb", element)

# Those that presolving removes or looks through.
PRESOLVED = [
    entry
    for entry in BUILTINS
    if entry[0].startswith(("int_eq", "int_le_", "int_ne_", "int_lin_eq", "int_lin_le_"))
    or entry[0] in ("bool2int", "bool_eq", "bool_not", "bool_clause", "int_times", "int_plus")
]


@dataclass
class Model:
    domains: dict  # by name: a list of integers, or of both Booleans
    constraints: list  # (name, arguments, meaning)
    outputs: list
    goal: str = "satisfy"
    objective: str | None = None

    def solutions(self):
        for values in itertools.product(*self.domains.values()):
            known = dict(zip(self.domains, values, strict=True))
            if all(holds(*_value(arguments, known)) for _, arguments, holds in self.constraints):
                yield known

    def text(self):
        lines = []
        for name, domain in self.domains.items():
            sort = "bool" if name[0] == "b" else _text(set(domain))
            lines.append(f"var {sort}: {name}{' :: output_var' * (name in self.outputs)};")
        for name, arguments, _ in self.constraints:
            lines.append(f"constraint {name}({_text(arguments)[1:-1]});")
        return "\n".join([*lines, f"solve {self.goal} {self.objective or ''};\n"])

    def json(self):
        variables = {
            name: {"type": "bool"}
            if name[0] == "b"
            else {"type": "int", "domain": [[value, value] for value in domain]}
            for name, domain in self.domains.items()
        }
        whole = {
            "variables": variables,
            "arrays": {},
            "constraints": [{"id": name, "args": args} for name, args, _ in self.constraints],
            "output": self.outputs,
            "solve": {"method": self.goal}
            | ({"objective": self.objective} if self.objective else {}),
            "version": "1.0",
        }
        return json.dumps(whole, indent=1, default=lambda s: {"set": [[v, v] for v in s]})


def random_model(random, choices):
    """A model with one constraint for each of the builtins in `choices`."""
    domains = {f"b{i}": [False, True] for i in range(random.randint(1, 4))}
    for i in range(random.randint(1, 3)):
        low = random.choice([-3, -1, 0, 0, 0, 1])
        values = range(low, low + random.choice([1, 2, 2, 3, 4, 5, 6]))
        domains[f"x{i}"] = [value for value in values if value == low or random.random() < 0.9]

    def argument(sort, size):
        if sort.isupper():
            return [argument(sort.lower(), size) for _ in range(size)]
        if sort == "s":
            return set(random.sample(range(-3, 5), random.randint(0, 4)))
        names = [name for name in domains if name[0] == {"v": "x", "b": "b"}.get(sort)]
        if names and random.random() < (0.7 if sort == "v" else 0.9):
            return random.choice(names)
        return random.random() < 0.5 if sort in "bt" else random.choice([-2, -1, -1, 0, 1, 1, 2, 3])

    constraints = []
    for name, sorts, holds in choices:
        size = random.choice([0, 1, 1, 2, 2, 2, 3])
        sizes = [random.randint(0, 2) if name.startswith("bool_clause") else size for _ in sorts]
        constraints.append((name, list(map(argument, sorts, sizes)), holds))
    share = random.choice([0.3, 1])
    return Model(domains, constraints, [name for name in domains if random.random() < share])


def every_answer(problem, **options):
    """The outputs of each solution, in the order found."""
    found = []
    result = problem.solve(
        all_solutions=True, on_solution=lambda s: found.append(problem.values(s)), **options
    )
    assert result.is_complete
    return found


def _value(argument, known):
    if isinstance(argument, list):
        return [_value(part, known) for part in argument]
    return known[argument] if isinstance(argument, str) else argument


def _text(argument):
    if isinstance(argument, list):
        return f"[{', '.join(map(_text, argument))}]"
    if isinstance(argument, set):
        if argument and len(argument) == max(argument) - min(argument) + 1:
            return f"{min(argument)}..{max(argument)}"
        return f"{{{', '.join(map(str, sorted(argument)))}}}"
    return str(argument).lower()
