"""Problems that the benchmark makes for itself, from fixed seeds."""

import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# They use no global constraint, so that any MiniZinc solver runs them with its own library.
_COSTAS = """
array[1..{n}] of var 1..{n}: x;
constraint forall(i, j in 1..{n} where i < j)(x[i] != x[j]);
constraint forall(d in 1..{n} - 1, i, j in 1..{n} - d where i < j)(
  x[i + d] - x[i] != x[j + d] - x[j]);
solve :: int_search(x, input_order, indomain_min) satisfy;
"""
_KNAPSACK = """
array[1..{n}] of var 0..1: take;
array[1..3, 1..{n}] of int: weight = array2d(1..3, 1..{n}, {weights});
array[1..{n}] of int: worth = {worths};
constraint forall(k in 1..3)(sum(i in 1..{n})(weight[k, i] * take[i]) <= {capacity});
solve :: int_search(take, input_order, indomain_max)
  maximize sum(i in 1..{n})(worth[i] * take[i]);
"""
_COLOURING = """
array[1..{n}] of var 1..{n}: colour;
array[int] of int: first = {firsts};
array[int] of int: second = {seconds};
constraint forall(e in index_set(first))(colour[first[e]] != colour[second[e]]);
constraint forall(i in 1..{n})(colour[i] <= i);
solve :: int_search(colour, first_fail, indomain_min) minimize max(colour);
"""
_ASSIGNMENT = """
array[1..{n}] of var 1..{n}: place;
array[1..{n}, 1..{n}] of int: distance = array2d(1..{n}, 1..{n}, {distances});
constraint forall(i, j in 1..{n} where i < j)(place[i] != place[j]);
solve :: int_search(place, input_order, indomain_min)
  minimize sum(i, j in 1..{n} where i < j)(((i * j) mod 4) * distance[place[i], place[j]]);
"""


@contextmanager
def folder() -> Iterator[Path]:
    rng = random.Random(1)

    def numbers(count: int) -> list[int]:
        return [rng.randint(1, 99) for _ in range(count)]

    edges = [(a, b) for a in range(1, 51) for b in range(1, a) if rng.random() < 0.5]
    firsts, seconds = map(list, zip(*edges, strict=True))
    texts = {
        "costas": _COSTAS.format(n=14),
        "knapsack": _KNAPSACK.format(n=32, weights=numbers(96), worths=numbers(32), capacity=800),
        "colouring": _COLOURING.format(n=50, firsts=firsts, seconds=seconds),
        "assignment": _ASSIGNMENT.format(n=9, distances=numbers(81)),
    }
    with tempfile.TemporaryDirectory() as name:
        for model, text in texts.items():
            Path(name, f"{model}.mzn").write_text(text)
        yield Path(name)


def write_large_flatzinc(path: Path, size: int) -> None:
    """A usual mix of constraints. A last one makes it fail at once, so that no search is timed."""
    rng = random.Random(2)
    count = size // 370
    with path.open("w") as file:
        for i in range(count):
            file.write(f"var 0..1000: X_INTRODUCED_{i}_;\n")
            file.write(f"var bool: B_INTRODUCED_{i}_ ::var_is_introduced;\n")
        file.write("var 1..2: p;\nvar 1..2: q;\nvar 1..2: r;\n")
        for i in range(count):
            x, y, z = (f"X_INTRODUCED_{k}_" for k in rng.sample(range(count), 3))
            b, c = (f"B_INTRODUCED_{k}_" for k in (i, rng.randrange(count)))
            file.write(f"constraint int_lin_le([2,3,-1],[{x},{y},{z}],4500);\n")
            file.write(f"constraint int_lin_le_reif([1,-1],[{x},{y}],-5,{b});\n")
            file.write(f"constraint bool_clause([{b},{c}],[]);\n")
        file.writelines(f"constraint int_ne({a},{b});\n" for a, b in ("pq", "qr", "pr"))
        file.write("solve :: int_search([p,q,r],input_order,indomain_min,complete) satisfy;\n")
