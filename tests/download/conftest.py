import pytest

from tests.support.stand_in import stand_in


@pytest.fixture
def who():
    with stand_in() as server:
        yield server


@pytest.fixture
def elsewhere():
    """A second host."""
    with stand_in() as server:
        yield server
