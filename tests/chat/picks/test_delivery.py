"""Ephemeral messages when Telegram is old, slow or unwilling, and when the bot is busy."""

import threading

import pytest

from bot.localapi import FloodLimits
from bot.localapi.methods import sending
from bot.service.recommend import go
from bot.telegram.flood_limit import Limits
from tests.chat.picks.pages import in_the_open, name_on, open_page, page_of, places, stored


async def page_by_link(world, person, tap):
    person.open_link(tap.url)
    await world.settle()
    return person.private.find("My picks")


async def test_an_old_server_is_sent_nothing_personal(world, friends):
    await friends.send("/plan")
    ann, bo, telegram = friends.ann, friends.bo, world.telegram
    await world.in_private(ann, "/needs vegan")
    await world.in_private(ann, "/avoid Kaisla")
    # The server is swapped after it has shown a page, so that what the bot learnt is wrong.
    await open_page(friends, bo)
    telegram.ephemeral.supported, start = False, len(telegram.calls)
    page = await page_by_link(world, ann, await friends.tap(ann, friends.card, "I'm in"))
    assert "vegan" in page.text and "🚫 Kaisla" in page.text
    await world.tap(ann, page, places(page)[0])
    assert stored(world)[name_on(places(page)[0])] == 5
    assert (await friends.tap(friends.cy, friends.card, "I'm in")).url
    sent = [call.params for call in list(telegram.calls)[start:] if call.method == "sendMessage"]
    assert [params["text"] for params in sent if int(params["chat_id"]) < 0] == []
    assert "One moment" not in in_the_open(friends)


@pytest.mark.parametrize("gap", ["restart", "outage"])
async def test_a_server_that_has_the_methods_but_hides_nothing_is_found_out_harmlessly(
    world, friends, monkeypatch, gap
):
    """As Bot API 10.2 would, whose parameters have other names."""
    await friends.send("/plan")
    await open_page(friends, friends.bo)
    monkeypatch.setattr(sending, "read_receiver", lambda *_: (None, None))
    if gap == "restart":
        await world.restart()
    else:
        await world.telegram.stop()
        await world.telegram.start()
    world.telegram.calls.clear()
    assert (await friends.tap(friends.ann, friends.card, "I'm in")).url
    await world.restart()
    assert (await friends.tap(friends.cy, friends.card, "I'm in")).url
    assert [call.params["text"] for call in world.telegram.calls_to("sendMessage")] == ["One moment…"]
    assert "One moment" not in in_the_open(friends)


async def test_a_page_that_is_not_seen_opens_in_private_at_the_second_tap(world, friends):
    await friends.send("/plan")
    bo = friends.bo
    world.telegram.ephemeral.lost = True
    assert "Tap again" in (await friends.tap(bo, friends.card, "I'm in")).text
    assert len(places(await page_by_link(world, bo, await friends.tap(bo, friends.card, "I'm in")))) == 6
    world.telegram.ephemeral.lost = False
    page = await open_page(friends, bo)
    await friends.tap(bo, page, places(page)[0])
    bo.restart_app()
    await world.restart()
    assert places(await open_page(friends, bo))[0].text.startswith("❤️")


@pytest.mark.parametrize("trouble", ["refused", "flooded", "late", "no edits"])
async def test_a_page_that_fails_goes_on_in_private(world, friends, trouble):
    await friends.send("/plan")
    bo, telegram = friends.bo, world.telegram
    await world.in_private(bo, "/start")
    if trouble == "refused":
        telegram.faults.fail("sendMessage", 403, chat=friends.chat)
    elif trouble == "flooded":
        telegram.flood = FloodLimits(group_per_minute=0)
    elif trouble == "late":
        telegram.ephemeral.window = -1
    else:
        telegram.faults.fail("editEphemeralMessageText", 404)
    tap = await bo.tap(friends.card, "I'm in")
    if trouble in ("refused", "flooded"):
        bo.open_link(tap.url)
    assert len(places(await bo.private.expect("My picks"))) == 6 and not page_of(friends, bo)
    world.sql("DELETE FROM outbox")


async def test_the_page_waits_for_no_planning_job_and_no_queue(idle, monkeypatch):
    world, stuck = idle, threading.Event()
    # The bot may send each group two messages a minute, so that its queue is held up from the card on.
    await world.start(Limits(group_messages=2, group_redraws=1))
    groups = [await world.group() for _ in range(5)]
    gather = go.gather_inputs
    monkeypatch.setattr(go, "gather_inputs", lambda job: stuck.wait(60) and gather(job))
    try:
        for group in groups:
            group.ann.command(group.chat, "/plan")
            await group.chat.expect(button="I'm in")
            for command in ("/help", "/go"):
                group.ann.command(group.chat, command)
        world.telegram.faults.fail("sendMessage", 502, chat=groups[0].chat)
        taps = [person.tap(group.card, "I'm in") for group in groups for person in group.people]
        for group in groups:
            for person in group.people:
                assert len(places(await group.chat.expect("My picks", only_for=person, timeout=60))) == 6
        assert not any(tap.url for tap in [await tap for tap in taps])
        assert world.sql("SELECT count(*) FROM jobs WHERE kind = 'go'") == [(5,)]
        assert world.sql("SELECT count(DISTINCT chat_id) FROM outbox WHERE message IS NOT NULL") == [(5,)]
    finally:
        world.sql("DELETE FROM outbox")
        world.sql("DELETE FROM jobs")
        stuck.set()
