import pytest

from tests import public_interface


@pytest.fixture(scope="module")
def present():
    return set(public_interface.facts())


@pytest.fixture
def promised():
    return set(public_interface.RECORD.read_text("utf-8").splitlines())


def test_nothing_promised_has_gone_or_changed(present, promised):
    assert sorted(promised - present) == []


def test_nothing_becomes_public_by_accident(present, promised):
    assert sorted(present - promised) == [], "if meant, run: python -m tests.public_interface"
