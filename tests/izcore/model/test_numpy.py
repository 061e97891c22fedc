import operator

import pytest

from izcore import Expr, Solver
from izplugins.constraints import all_different

np = pytest.importorskip("numpy")

OPERATORS = [
    getattr(operator, name) for name in "add sub mul floordiv mod eq ne le lt ge gt".split()
]


@pytest.mark.parametrize("function", OPERATORS)
@pytest.mark.parametrize("kind", [np.int64, np.int8, np.uint64, np.array])
def test_an_integer_works_on_either_side(function, kind):
    solver = Solver()
    x = solver.int_var(-7, -7)
    left, right = function(x, kind(100)), function(kind(100), x)
    assert isinstance(left, Expr) and isinstance(right, Expr)
    assert solver.solve().solution[[left, right]] == [function(-7, 100), function(100, -7)]


@pytest.mark.parametrize("function", OPERATORS)
def test_an_array_works_on_either_side(function):
    solver = Solver()
    x = solver.int_var(3, 3)
    array = np.array([[1, 3], [-4, 8]])
    solution = solver.solve().solution
    assert solution[function(x, array)] == function(3, array).tolist()
    assert solution[function(array, x)] == function(array, 3).tolist()


def test_arrays_of_variables_model_a_magic_square():
    solver = Solver()
    square = np.array(solver.int_vars(np.int32(9), np.int8(1), np.uint8(9))).reshape(3, 3)
    lines = [*square.sum(axis=0), *square.sum(axis=1), square.trace(), np.fliplr(square).trace()]
    solver.add(all_different(square.flat), [line == np.int64(15) for line in lines])
    squares = [np.array(solution[square]) for solution in solver.solutions(square)]
    assert len(squares) == 8 and all(found[1, 1] == 5 for found in squares)
    assert solver.maximize(np.array([4, 2, 1]) @ square[0]).objective == 8 * 4 + 3 * 2 + 4


def test_numpy_values_are_accepted_as_arguments():
    solver = Solver()
    x = solver.int_var(values=np.array([2, 4, 8], dtype=np.uint8))
    flag = solver.bool_var()
    assert np.int64(4) in x
    assert solver.add(solver.as_literal(np.True_), flag | np.False_, np.True_ & (x != np.array(2)))
    assert solver.add(x > np.array([0, 4]))
    result = solver.solve(fail_limit=np.int64(9), seed=np.uint32(1), time_limit=np.float32(600))
    assert result.solution[[x, flag]] == [8, 1] and type(result.solution[x]) is int


def test_numpy_floats_are_refused():
    x = Solver().int_var(0, 5)
    for number in (np.float64(2), np.float32(2), np.array([1.0, 2.0]), np.array(2.0)):
        for function in (operator.mul, operator.le, operator.eq):
            for operands in ((x, number), (number, x)):
                with pytest.raises(TypeError):
                    function(*operands)
