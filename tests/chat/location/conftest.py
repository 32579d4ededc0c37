import pytest

from bot.service.location import move
from bot.sources import photon
from tests.chat.location.servers import Servers


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(move, "FIRST_RETRY_AFTER", 0.05)
    monkeypatch.setattr(photon.SERVICE, "seconds_between", 0)


@pytest.fixture
async def servers(idle, files):
    """The bot is running, with Layercake, Overture and Photon on loopback."""
    servers = Servers(files)
    await idle.start(**servers.urls)
    yield servers
    servers.resume()
