"""Starting while Telegram is unwell, and before the solver is compiled."""

import threading

import pytest

import fairpkg
from bot.runtime.app import running
from bot.settings import Settings
from bot.telegram import http
from bot.telegram.flood_limit import UNPACED


async def test_it_waits_out_a_502_a_429_and_a_dropped_connection(idle, monkeypatch):
    monkeypatch.setattr(http, "FIRST_PAUSE", 0.001)
    telegram = idle.telegram
    for method in ("getMe", "deleteWebhook", "setMyCommands"):
        telegram.faults.fail(method, 502, times=4)
        telegram.faults.drop(method)
    telegram.faults.fail("getMe", 429, retry_after=1)
    await idle.start()
    refused, taken = telegram.calls_to("getMe")[-2:]
    assert refused.status == 429 and taken.time - refused.time > 0.99
    group = await idle.group()
    assert not telegram.faults.pending and telegram.menu(group.chat, group.ann) and group.chat.find("Hi!")


@pytest.mark.filterwarnings("ignore:Please use 'Bot.getUpdates'")
async def test_it_plans_before_the_warm_up_has_ended(idle, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(fairpkg, "warm_up", compiled.wait)
    settings = Settings(token=idle.telegram.token, api_url=idle.telegram.url, db=idle.db)
    async with running(settings, UNPACED) as idle.runtime:
        try:
            group = await idle.group()
            await group.send("/plan")
            await group.send("/go")
        finally:
            compiled.set()
    assert group.package
