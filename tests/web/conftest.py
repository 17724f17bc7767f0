import pytest

from ntd_impact.web.app import create_app
from tests.support.stand_in import closed_port, stand_in


@pytest.fixture
def client(tmp_path):
    (tmp_path / "private").mkdir()
    app = create_app(tmp_path / "private", 8765, mirror=closed_port())  # so that no test can reach WHO
    app.config["SERVER_NAME"] = "127.0.0.1:8765"
    client = app.test_client()
    client.home = client.get("/").location
    return client


@pytest.fixture
def who():
    with stand_in() as server:
        yield server
