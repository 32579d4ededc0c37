import pytest

from bot.localapi import LocalTelegram
from tests.localapi.client import connect, fetch


@pytest.fixture
async def telegram():
    async with LocalTelegram(flood=None, webhook_pause=0.01) as server:
        yield server


@pytest.fixture
async def bot(telegram):
    async with connect(telegram) as client:
        yield client


@pytest.fixture
def ann(telegram):
    return telegram.user("Ann")


@pytest.fixture
def bo(telegram):
    return telegram.user("Bo")


@pytest.fixture
async def group(request, telegram, bot, ann, bo):
    """Ann's group, with Bo and the bot in it and no update waiting. An indirect parameter gives its kind."""
    chat = telegram.group("Friends", [ann, bo], kind=getattr(request, "param", "group"))
    ann.add_bot(chat)
    await fetch(bot)
    return chat
