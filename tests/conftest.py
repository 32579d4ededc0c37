import os

import pytest

from bot.sources import client
from tests import network_guard
from tests.sources.file_server import FileServer

# Tests run side by side, so each keeps to one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A developer's own token or map servers must never be used. The guard cannot see into a subprocess, which
# inherits OUTING_OFFLINE instead.
for name in [name for name in os.environ if name.startswith(("TELEGRAM_", "OUTING_"))]:
    del os.environ[name]
os.environ["OUTING_OFFLINE"] = "1"
network_guard.install()


@pytest.fixture(autouse=True)
def only_loopback(request, monkeypatch):
    """Fails a test that tried to reach another machine, even if the error was caught."""
    if not request.node.get_closest_marker("long"):  # Those install packages.
        # A proxy on loopback would carry a request past the guard.
        monkeypatch.setenv("no_proxy", "*")
    yield
    tried, network_guard.refused[:] = network_guard.refused[:], []
    assert not tried, f"The test tried to reach {tried}."


@pytest.fixture(autouse=True)
def fresh_map_client(monkeypatch):
    """No server is still resting from another test, and a failed call is tried again at once."""
    monkeypatch.setattr(client, "FIRST_RETRY_AFTER", 0)
    client.forget_hosts()


@pytest.fixture
def files():
    """An empty file server on loopback. tests/sources/open_data.py fills it."""
    with FileServer() as server:
        yield server
