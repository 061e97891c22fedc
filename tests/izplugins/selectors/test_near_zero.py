from izcore import Solver, Status

WIDE = 10**9


def test_the_default_search_finds_a_signed_pythagorean_triple():
    solver = Solver()
    x, y, z = solver.int_vars(3, -WIDE, WIDE)
    solver.add(x * x + y * y == z * z, x != 0, y != 0)
    a, b, c = solver.solve(fail_limit=2000).solution[x, y, z]
    assert a * b != 0 and a * a + b * b == c * c


def test_values_far_below_zero_are_still_searched():
    solver = Solver()
    x = solver.int_var(-WIDE, WIDE)
    select = ["near_zero", "indomain_split"]
    assert solver.solve(select=select).solution[x] == -16
    result = solver.minimize(x, select=select)
    assert (result.status, result.objective) == (Status.OPTIMAL, -WIDE)
