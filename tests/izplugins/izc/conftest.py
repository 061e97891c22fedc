import pytest

from izplugins import izc


@pytest.fixture(autouse=True)
def session():
    izc.cs_init()
    yield
    izc.cs_end()
