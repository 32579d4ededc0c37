"""Swapping a stop, answers that come after the package, and "It's on"."""

from datetime import date, timedelta

import pytest
from icalendar import Calendar

from tests.chat.process import BotProcess
from tests.chat.town import CENTRE, add_town, venue

DAY = 86400


@pytest.fixture
async def out(world, friends):
    """Three friends with a package of Grill and Cellar for next week. Ann loves Grill, and Bo and Cy love Cellar."""
    meals = [venue("Grill", "restaurant", address="Quay 1"), venue("Greens", "restaurant", 30, needs={"vegan": True})]
    add_town(world, *meals, *(venue(name, "bar", 60 + 9 * n) for n, name in enumerate(["Cellar", "Tap", "Vault"])))
    await friends.send("/plan")
    await friends.send(f"/when {date.today() + timedelta(days=7)} 19:00")
    for person, name in zip(friends.people, ["Grill", "Cellar", "Cellar"], strict=True):
        await friends.send(f"/love {name}", person)
    await friends.send("/go")
    assert friends.stops == ["Grill", "Cellar"] and "Everyone gets a favourite" in friends.package.text
    return friends


def news(group):
    return [message.text for message in group.chat.bot_messages if message.text.startswith("🔄")]


async def next_outing(group, people):
    await group.send("/plan")
    for person in people:
        await group.send("/join", person)
    await group.send("/go")


async def test_a_swap_changes_one_stop_says_what_it_costs_and_stays(out):
    package, button = out.package, out.package.button("Swap 2")
    out.bo.tap(package, button)
    out.cy.tap(package, button)
    await out.world.settle()
    first, second = out.stops
    assert (first, out.package) == ("Grill", package) and "Everyone" not in package.text
    assert news(out) == [f"🔄 Stop 2 is now {second}, instead of Cellar. That costs Bo and Cy a favourite each."]
    question = await out.send("/swap")
    out.ann.say(out.chat, "2", reply_to=question)
    await out.world.settle()
    assert out.stops[0] == "Grill" and out.stops[1] not in ("Cellar", second)
    before = out.package.text
    assert "Stop 2 stays" in (await out.send("/swap 2")).text and out.package.text == before
    assert "Which stop" in (await out.send("/swap 7")).text
    await out.send("/go")
    assert out.stops[1] not in ("Cellar", second)


async def test_a_swap_keeps_the_order_of_like_stops_and_never_brings_in_a_1(out):
    await out.send("/categories 2 bars")
    await out.send("/go")
    (spare,), stops = {"Cellar", "Tap", "Vault"}.difference(out.stops), out.stops
    await out.send(f"/avoid {spare}", out.cy)
    assert "Stop 1 stays" in (await out.send("/swap 1")).text
    await out.send(f"/love {spare}", out.cy)
    await out.send("/swap 1")
    assert out.stops == [spare, stops[1]]


@pytest.mark.parametrize("command", ["/avoid Grill", "/needs vegan"])
async def test_a_private_answer_brings_an_offer_later_in_words_that_point_at_nobody(world, out, command):
    await world.restart(change_delay=600)
    before = out.package.text
    await out.send(command, out.cy)
    assert out.package.text == before and out.offer is None
    await world.pass_time(1500)
    offer = out.offer
    assert offer.text == "💡 Greens would suit you better than Grill. That costs Ann a favourite."
    assert out.stops == ["Grill", "Cellar"] and "no longer suit everyone" in out.package.text
    await out.tap(out.bo, offer, "Change the plan")
    assert out.offer is None and "no longer suit" not in out.package.text
    assert news(out) == ["🔄 Stop 1 is now Greens, instead of Grill. That costs Ann a favourite."]
    assert out.stops == ["Greens", "Cellar"] and out.line("Cy") == "Cy: Cellar, a favourite of yours"


async def test_a_swapped_favourite_that_is_pinned_back_is_a_favourite_again(out):
    await out.tap(out.cy, out.package, "Swap 2")
    await out.send("/pin Cellar")
    await out.send("/go")
    assert out.line("Cy") == "Cy: Cellar, a favourite of yours"


async def test_a_swap_is_logged_under_the_algorithm_that_chose(world, out):
    await out.tap(out.ann, await out.send("/settings"), "Best on average")
    await out.send("/go")
    await out.send("/swap 2")
    assert [row["algorithm"] for row in await world.export("packages")][-2:] == ["average", "average"]


async def test_its_on_fixes_the_plan_until_it_is_reopened(world, out):
    package = out.package
    old_swap = package.button("Swap 1")
    await out.tap(out.bo, package, "It's on")
    sent = out.chat.find("to your calendar")
    (event,) = Calendar.from_ical(sent.document.content).walk("VEVENT")
    assert (
        "Grill · Quay 1" in out.its_on.text
        and event.start.timestamp() == world.sql("SELECT starts_at FROM plans")[0][0]
    )
    assert "fixed" in (await out.tap(out.cy, package, old_swap)).text
    for command in ("/go", "/swap 1", "/pin Tap", "/walk 300 m"):
        assert "fixed" in (await out.send(command)).text
    await out.send("/avoid Grill", out.cy)
    await out.send("/avoid Vault", out.cy)
    assert out.stops[0] == "Grill" and sum(m.text.startswith("⚠️") for m in out.chat.bot_messages) == 1
    await out.tap(out.ann, package, "Reopen")
    assert out.chat.find("Ann reopened") and out.stops == ["Grill", "Cellar"] and "Greens" in out.offer.text
    await world.pass_time(8 * DAY)
    assert out.chat.find("See you") is None


async def test_a_swap_and_a_reminder_survive_kill_9(world, out):
    await world.stop()
    async with BotProcess(world) as bot:
        assert (await out.bo.tap(out.package, "Swap 1")).text
        await bot.stop()
    await world.start()
    await world.settle()
    assert out.stops == ["Greens", "Cellar"] and len(set(news(out))) == 1
    await world.stop()
    async with BotProcess(world) as bot:
        assert (await out.cy.tap(out.package, "It's on")).text
        await bot.stop()
    ((notice,),) = world.sql("SELECT starts_at - due_at FROM plans, jobs WHERE kind = 'remind_of_outing'")
    assert notice == 2 * 3600
    world.sql("UPDATE jobs SET due_at = 1 WHERE kind = 'remind_of_outing'")
    await world.start()
    reminder = await out.chat.expect("See you at 19:00, at Greens")
    await world.settle()
    await world.restart()
    await out.send("/help")
    assert out.chat.find("See you") is reminder


async def test_a_plan_that_a_member_turned_down_does_not_come_back_as_their_favourite(world, out):
    await out.send("/when any")
    await out.send("/go")
    await out.send("/feedback")
    await out.tap(out.bo, out.follow_up, "No stop")
    await next_outing(out, out.people)
    assert out.stops != ["Grill", "Cellar"] and out.line("Bo") == "Bo: no favourite in this plan"
    await out.send("/pin Cellar")
    await out.send("/love Cellar", out.bo)
    await out.send("/pin Cellar")
    await out.send("/go")
    assert out.line("Bo") == "Bo: Cellar, a favourite of yours"


async def test_somewhere_new_leaves_out_what_was_rated(out):
    await out.choose("What", "Somewhere new")
    assert "changed since" in out.package.text
    await out.send("/go")
    assert {"Grill", "Cellar"}.isdisjoint(out.stops)
    await out.send("/avoid Greens")
    assert "switch off “Somewhere new”" in (await out.send("/go")).text


async def test_a_standing_veto_that_joins_after_the_package_brings_an_offer(out):
    await out.tap_old(out.cy, "veto", 1)
    await out.send("/cancel")
    await next_outing(out, [out.bo])
    assert out.stops == ["Grill", "Cellar"]
    await out.send("/join", out.cy)
    assert out.offer.text.startswith("💡 Greens would")


async def test_after_a_move_the_old_stops_cannot_be_pinned_swapped_or_fixed(out):
    buttons = [out.package.button(label) for label in ("Swap 1", "Another", "It's on")]
    await out.send(f"/near {CENTRE[0] + 0.018}, {CENTRE[1]}")
    assert "changed since" in out.package.text and out.package.button("Make the plan")
    for button in buttons:
        assert "Send /go" in (await out.tap(out.bo, out.package, button)).text
    await out.send("/near 60.17, 24.94")
    assert "too far for this outing" in (await out.tap_old(out.bo, "pin", 1)).text


async def test_a_veto_after_a_move_to_nowhere_says_what_to_do(out):
    await out.send("/near 66.0, 27.0")
    await out.tap_old(out.bo, "veto", 1)
    assert "I know no places near" in (said := out.chat.bot_messages[-1].text) and "/near" in said


async def test_a_deleted_package_is_posted_again_at_its_next_change(out):
    out.ann.delete(out.package)
    await out.send("/swap 1")
    assert out.stops == ["Greens", "Cellar"]
