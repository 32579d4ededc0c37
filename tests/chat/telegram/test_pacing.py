"""Friends at their own pace, and the bot at its real one, on a simulated clock."""

import asyncio
import random
import time
from collections import Counter

import pytest

from bot.localapi import FloodLimits
from bot.telegram.flood_limit import Limits
from bot.telegram.server import COUNTS_EPHEMERALS
from tests.chat.clock import simulate_time
from tests.chat.picks.pages import name_on, page_of, places, stored

PROMPT = 2.0


@pytest.fixture
async def simulated(monkeypatch):
    simulate_time(monkeypatch)


@pytest.fixture
async def paced(simulated, idle):
    idle.telegram.flood = FloodLimits()
    await idle.start(Limits())
    return idle


async def waited(group, is_seen):
    start = time.monotonic()
    await group.chat.until(is_seen, 120)
    return time.monotonic() - start


async def gather(world, size):
    group = await world.group(*(f"Friend {n}" for n in range(size)))
    group.ann.command(group.chat, "/plan dinner and drinks tomorrow 19:00")
    await group.chat.expect(button="When")
    return group


async def play(group, *, within=20, active=None, vote=False):
    """Each taps "I'm in" and two places. Then one opens a menu, and asks for the plan. Gives the longest waits."""
    rng, card, pages, hearts, taps = random.Random(len(group.people)), group.card, [], [], []

    async def pick(person, delay):
        await asyncio.sleep(delay)
        person.tap(card, "I'm in")
        pages.append(await waited(group, lambda: page_of(group, person) and places(page_of(group, person))))
        page = page_of(group, person)
        for n, button in enumerate(places(page)[:2]):
            await asyncio.sleep(2)
            taps.append(person.tap(page, button))
            hearts.append(asyncio.create_task(waited(group, lambda n=n: "❤" in places(page)[n].text)))

    await asyncio.gather(*(pick(person, rng.uniform(0, within)) for person in group.people[:active]))
    await asyncio.sleep(2)
    if vote:
        group.ann.command(group.chat, "/options")
        pages.append(await waited(group, lambda: group.shortlist))
        shortlist = group.shortlist
        for count, person in enumerate(group.people, 1):
            await asyncio.sleep(1)
            person.tap(shortlist, shortlist.buttons[0])
            hearts.append(asyncio.create_task(waited(group, lambda count=count: shows_votes(shortlist, count))))
        await asyncio.sleep(2)
    group.ann.tap(card, "When")
    menu = await waited(group, lambda: "When shall we go?" in card.text)
    group.ann.command(group.chat, "/go")
    plan = await waited(group, lambda: group.package)
    hearts = await asyncio.gather(*hearts)
    assert all("a favourite of yours" in tap.text for tap in taps)
    assert any("shows in about" in tap.text for tap in taps) == (max(hearts) > PROMPT)
    return {"awaited": max(*pages, menu, plan), "heart": max(hearts)}


def shows_votes(shortlist, count):
    """A shortlist that has closed needs none."""
    return not shortlist.buttons or int(shortlist.buttons[0].text.partition("·")[2] or 0) >= count


def sent(group):
    calls = group.world.telegram.calls_to(chat=group.chat)
    return Counter(call.method if call.ok else call.status for call in calls)


@pytest.mark.parametrize("server", ["no limits", "pages are free"])
async def test_nobody_waits_where_pages_do_not_count(paced, server):
    paced.telegram.ephemeral.flood_limited = False
    if server == "no limits":
        paced.telegram.flood = None
    groups = [await gather(paced, size) for size in (3, 8)]
    for group, waits in zip(groups, await asyncio.gather(*(play(group, vote=True) for group in groups)), strict=True):
        assert max(waits.values()) <= PROMPT and not sent(group)[429]


async def test_one_group_pays_for_learning_that_pages_count_even_over_a_restart(paced):
    first = await gather(paced, 8)
    await asyncio.gather(*(person.tap(first.card, "I'm in") for person in first.people))
    for n in range(3):
        await asyncio.sleep(2)
        for person in first.people:
            person.tap(page_of(first, person), places(page_of(first, person))[n])
    await asyncio.sleep(70)
    assert sent(first)[429] and len(paced.sql("SELECT 1 FROM ratings")) == 24
    assert all(repr(page_of(first, person).keyboard).count("❤") == 3 for person in first.people)

    await paced.restart(Limits())
    groups = [await gather(paced, size) for size in (3, 6, 8, 12, 8, 40)]
    games = [*map(play, groups[:4]), play(groups[4], within=5), play(groups[5], active=3)]
    waits = await asyncio.gather(*games)
    assert [wait["awaited"] <= PROMPT for wait in waits] == [True] * 6
    assert waits[0]["heart"] <= PROMPT and all(wait["heart"] <= 65 for wait in waits[:3])
    assert not any(sent(group)[429] for group in groups)


async def test_the_waits_hold_with_a_vote_on_the_shortlist(simulated, idle):
    idle.telegram.flood = FloodLimits()
    idle.sql("INSERT INTO meta VALUES (?, ?)", COUNTS_EPHEMERALS.key, time.time() + 3600)
    await idle.start(Limits())
    groups = [await gather(idle, size) for size in (3, 6, 8)]
    waits = await asyncio.gather(*(play(group, vote=True) for group in groups))
    assert max(waits[0]["heart"], *(wait["awaited"] for wait in waits)) <= PROMPT, waits
    assert not any(sent(group)[429] for group in groups)


async def test_a_page_and_a_mark_cost_one_call_each(paced):
    paced.telegram.flood = None
    group = await gather(paced, 6)
    await group.ann.tap(group.card, "I'm in")  # The server's first page shows that it can be trusted.
    await asyncio.sleep(60)
    paced.telegram.calls.clear()
    for person in group.people[1:]:
        await person.tap(group.card, "I'm in")
        page = page_of(group, person)
        for button in places(page)[:3]:
            await person.tap(page, button)
    await asyncio.sleep(60)
    assert sent(group) <= Counter(sendMessage=5, editEphemeralMessageText=5, editMessageText=2)
    assert "Friend 5" in group.card.text
    assert all(repr(page_of(group, person).keyboard).count("❤") == 3 for person in group.people[1:])


async def test_a_headcount_that_changes_on_its_way_is_drawn_again(paced):
    group = await gather(paced, 3)
    await asyncio.sleep(60)
    paced.telegram.faults.stall("editMessageText", 3)
    group.bo.tap(group.card, "I'm in")
    await group.chat.expect("Friend 1")
    group.cy.tap(group.card, "I'm in")
    await group.chat.expect("Friend 2")


async def test_a_double_tap_leaves_a_heart(paced):
    group = await gather(paced, 3)
    await group.bo.tap(group.card, "I'm in")
    page = await group.chat.expect("My picks", only_for=group.bo)
    for _ in range(2):
        group.bo.tap(page, places(page)[0])
        await asyncio.sleep(0.3)
    await paced.settle()
    assert stored(paced) == {name_on(places(page)[0]): 5} and places(page)[0].text.startswith("❤️")


async def test_a_vote_that_is_held_up_stands_when_it_is_tapped_again(paced):
    group = await gather(paced, 3)
    group.ann.command(group.chat, "/options")
    shortlist = await group.chat.until(lambda: group.shortlist)
    await paced.settle()
    paced.telegram.faults.fail("editMessageText", 429, retry_after=40)
    for _ in range(2):
        await group.ann.tap(shortlist, shortlist.buttons[0])
        await asyncio.sleep(10)
    await paced.settle()
    assert shortlist.buttons[0].text == "A · 1"
    assert "took your vote back" in (await group.ann.tap(shortlist, shortlist.buttons[0])).text


async def test_a_menu_that_was_held_up_stays_open_for_its_whole_time(paced):
    group = await gather(paced, 3)
    await paced.settle()
    paced.telegram.faults.fail("editMessageText", 429, retry_after=55)
    group.ann.tap(group.card, "When")
    assert await waited(group, lambda: "When shall we go?" in group.card.text) == pytest.approx(55, abs=1)
    assert await waited(group, lambda: "When shall we go?" not in group.card.text) == pytest.approx(45, abs=1)


async def test_pages_pass_the_marks_and_headcounts_of_all_other_groups(simulated, idle):
    idle.telegram.flood = FloodLimits(overall_per_second=2)
    await idle.start(Limits(overall_per_second=2))
    groups, waits = [await gather(idle, 3) for _ in range(4)], []

    async def pick(group):
        for person in group.people:
            person.tap(group.card, "I'm in")
            waits.append(await waited(group, lambda person=person: page_of(group, person)))
            await person.tap(page_of(group, person), places(page_of(group, person))[0])

    await asyncio.gather(*map(pick, groups))
    await idle.settle()
    assert max(waits) < 4.5 and not any(sent(group)[429] for group in groups)
    assert all("❤️" in page_of(group, person).text for group in groups for person in group.people)
