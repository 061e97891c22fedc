import pytest

from tests.differential.comparison import BATCH, compare
from tests.differential.models import Model
from tests.gecode import needs_gecode

pytestmark = needs_gecode


@pytest.mark.parametrize("first", [0, 2000])
def test_we_agree_with_gecode_on_the_decompositions(first, tmp_path):
    verdicts = compare([Model(first + i) for i in range(BATCH)], tmp_path)
    assert verdicts.total() == BATCH
    assert verdicts["same solutions"] >= BATCH // 2


def test_half_reification_reified_parity_and_absent_tasks(tmp_path):
    verdicts = compare([Model(seed) for seed in (3247, 4122, 4411, 5393, 5433)], tmp_path)
    assert verdicts["same solutions"] + verdicts["both unsatisfiable"] == 5
