import pytest

from izplugins.experiments import write_examples
from tests.packages import iz


@pytest.fixture(scope="module")
def golomb(tmp_path_factory):
    return next(p for p in write_examples(tmp_path_factory.mktemp("fzn")) if p.stem == "golomb_8")


@pytest.mark.parametrize(
    "flags", [["-p", 2], ["-p", 2, "-f"], ["--portfolio", "chb learn=uip", "--portfolio", "lns"]]
)
def test_each_better_solution_is_printed(golomb, flags):
    lines = iz("solve", golomb, "-i", *flags).stdout.splitlines()
    lengths = [int(line[5:-1]) for line in lines if line.startswith("x7 = ")]
    assert lengths == sorted(set(lengths), reverse=True)
    assert (lengths[-1], lines[-1]) == (34, "==========")


def test_all_solutions_on_a_cluster(tmp_path, cluster):
    path = tmp_path / "order.fzn"
    path.write_text(
        "var 1..40: x :: output_var; var 1..40: y :: output_var; constraint int_lt(x, y);\n"
        "solve :: int_search([y, x], input_order, indomain_max, complete) satisfy;"
    )
    expected = sorted(f"x = {x};\ny = {y};\n" for y in range(1, 41) for x in range(1, y))
    for flags in (["-p", 2], ["--scheduler", cluster.staff().address]):
        *solutions, end = iz("solve", path, "-a", *flags).stdout.split("----------\n")
        assert (sorted(solutions), end) == (expected, "==========\n")
