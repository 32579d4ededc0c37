"""The card, its settings, and moving a plan along."""

import time
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bot.model import PRESETS, Address, Area, Plan
from bot.telegram.flood_limit import UNPACED
from tests.chat.picks.pages import open_page, places
from tests.chat.town import add_town, venue

HELSINKI = ZoneInfo("Europe/Helsinki")


def labels(message):
    return [button.text for button in message.buttons]


async def test_every_page_has_at_most_eight_buttons_and_goes_back(world, planning):
    await planning.send("/when sat")
    await planning.send("/deadline 2 h")
    await planning.all_rate()
    (late := world.telegram.user("Di")).join(planning.chat)
    await planning.send("/join", late)
    card, summary = planning.card, labels(planning.card)
    assert summary == ["I'm in", "Can't make it", "What", "When", "Where", "Walk", "Make the plan", "More"]
    for path in (["What"], ["What", "Other stops"], ["When"], ["Where"], ["Walk"], ["More"], ["More", "deadline"]):
        await planning.choose(*path)
        assert 2 < len(card.buttons) <= 8 and labels(card) != summary
        await planning.tap(planning.bo, card, card.buttons[-1])
        assert labels(card) == summary
    await planning.choose("What")
    await world.pass_time(46)
    assert labels(card) == summary


async def test_presets_set_the_stops_and_the_hours_on_offer(friends):
    await friends.plan()
    card = friends.card
    assert "Dinner and drinks · no time yet · within a 10 min walk" in card.text
    await friends.send("/when sat")
    assert "still 19:00" in (await friends.choose("What", "Lunch")).text
    assert [label[-5:] for label in labels(card)[1:4]] == ["12:00"] * 3
    await friends.tap(friends.bo, card, card.buttons[1])
    assert "Lunch" in card.text and "12:00" in card.text and "walk" not in card.text and "Walk" not in labels(card)
    await friends.choose("What", "Somewhere new")
    assert "Lunch · somewhere new" in card.text
    assert "Bar crawl: 3 bars." in (await friends.send("/categories pub crawl")).text
    assert "museum → café" in (await friends.send("/categories museum then coffee")).text
    assert friends.world.sql("SELECT json_extract(setup, '$.order') FROM plans") == [('["museum","cafe"]',)]


async def test_a_preset_is_offered_only_where_its_places_are(world, friends):
    add_town(world, venue("Cafe", "cafe"), venue("Bistro", "restaurant", 50))
    await friends.send("/plan bar crawl")
    assert friends.chat.find("I know no place there for")
    await friends.choose("What")
    assert labels(friends.card) == ["Lunch", "Coffee", "Other stops", "Somewhere new", "‹ Back"]
    assert "too few places" in (await friends.send("/categories day out")).text


async def test_the_words_after_plan_make_one_card(world, friends):
    before = len(friends.chat.bot_messages)
    card = await friends.send("/plan dinner fri 19:00 near Kaisla")
    assert card.text.startswith("Outing near Kaisla\nDinner · Fri ") and "19:00" in card.text
    assert len(friends.chat.bot_messages) == before + 1
    await friends.tap(friends.ann, await friends.send("/plan lunch now"), "Replace")
    assert "\nLunch · " in friends.card.text
    ((start,),) = world.sql("SELECT starts_at FROM plans WHERE status = 'open'")
    assert start % 300 == 0 and -60 < start - time.time() <= 300


async def test_bare_commands_and_doubts_take_the_reply(world, planning):
    far = datetime.fromtimestamp(time.time() + 363 * 86400, HELSINKI)
    for command, reply, echo in [
        ("/walk", "5 min", "5 min (400 m)"),
        ("/walk 10", "15 min", "15 min"),
        ("/categories", "coffee", "Coffee"),
        ("/deadline", "30 min", "I make the plan on"),
        (
            "/when in 20",
            f"{far:%Y-%m-%d} 18:00",
            f"{far.year if far.year != datetime.now(HELSINKI).year else ''}, 18:00",
        ),
        ("/when", "sat", "15:00"),
    ]:
        said = planning.bo.say(planning.chat, reply, reply_to=await planning.send(command, planning.bo))
        await world.settle()
        assert echo in planning.chat.find(after=said).text


async def test_the_card_names_who_is_missing_and_nudges_once(planning):
    assert "Waiting for: Ann, Bo and Cy" in planning.card.text
    await planning.send("/rate")
    await planning.rate(planning.ann, [5, 2, 3, 1, 4])
    assert "Ready: Ann · Waiting for: Bo and Cy" in planning.card.text
    await planning.choose("More")
    nudge = planning.card.button("Nudge")
    await planning.choose("Nudge")
    await planning.choose("Can't make it", "More", by=planning.cy)
    assert "already" in (await planning.ann.forge_tap(planning.card, nudge.data)).text
    await planning.world.settle()
    (called,) = (message for message in planning.chat.bot_messages if "waiting for you" in message.text)
    assert [entity["url"] for entity in called.entities] == [f"tg://user?id={p.id}" for p in planning.people[1:]]
    assert "Nudge" not in labels(planning.card) and "Cy" not in planning.card.text


async def test_the_plan_is_made_once_after_a_quiet_minute_even_across_a_restart(world, planning):
    await planning.send("/rate")
    await planning.rate(planning.ann, [5, 2, 3, 1, 4])
    await planning.rate(planning.bo, [2, 5, 1, 3, 3])
    await world.pass_time(61)
    assert planning.package is None
    await planning.choose("More", "Set a deadline", "1 hour")
    await planning.send("/leave", planning.cy)
    assert "Everyone's ready" in planning.card.text
    await world.pass_time(40)
    await planning.send("/help")
    await world.pass_time(40)
    assert planning.package is None
    await world.restart()
    await world.pass_time(21)
    package = planning.package
    await planning.send("/join", planning.bo)
    await world.pass_time(3600)
    assert package and planning.package is package and "Everyone's ready" not in planning.card.text


async def test_one_ready_member_is_no_group(world, friends):
    await friends.send("/plan")
    await friends.send("/rate")
    await friends.rate(friends.ann, [5, 2, 3, 1, 4])
    await world.pass_time(61)
    assert "Ready: Ann" in friends.card.text and friends.package is None


async def test_cancelling_is_undone_with_its_deadline(world, planning):
    await planning.choose("More", "Set a deadline", "15 min")
    await planning.choose("More", "Cancel the plan")
    assert "author" in (await planning.choose("Undo", by=planning.bo)).text
    await planning.choose("Undo")
    assert "Ann, Bo and Cy" in planning.card.text
    await world.pass_time(901)
    assert planning.package
    undo = await planning.send("/cancel")
    world.sql("UPDATE plans SET starts_at = 1")
    assert "time has passed" in (await planning.tap(planning.ann, undo, "Undo")).text


async def test_a_fixed_plan_refuses_every_setting(world, planning):
    await planning.send("/when thu or fri")
    old = [*planning.card.buttons[2:6], *planning.chat.find("When suits you?").buttons]
    for page in ("What", "When", "Where", "Walk"):
        await planning.choose(page)
        old += [button for button in planning.card.buttons[:-1] if button.data]
        await planning.choose("Back")
    await planning.send("/go")
    await planning.tap(planning.ann, planning.package, "It's on")
    before = world.sql("SELECT setup, starts_at, deadline FROM plans")
    for command in ("/when sat", "/walk 1 km", "/categories lunch", "/near Kaisla", "/deadline 1 h"):
        assert "Reopen" in (await planning.send(command, planning.cy)).text
    for button in old:
        assert "Reopen" in (await planning.bo.forge_tap(planning.card, button.data)).text, button
    assert world.sql("SELECT setup, starts_at, deadline FROM plans") == before
    await planning.send("/leave", planning.cy)
    assert "It's on" in planning.card.text and labels(planning.card) == ["I'm in", "Can't make it", "Reopen", "More"]


async def test_a_first_outing_takes_few_taps_and_messages(world, friends):
    await friends.tap(friends.ann, friends.chat.find("Hi!"), "Plan an outing")
    await friends.choose("When")
    await friends.tap(friends.ann, friends.card, friends.card.buttons[2])
    for position, person in enumerate(friends.people):
        page = await open_page(friends, person)
        for label in (places(page)[position], "Done"):
            await friends.tap(person, page, label)
    await world.pass_time(61)
    assert len(friends.stops) == 2 and "19:00" in friends.package.text
    assert len(world.telegram.calls_to("answerCallbackQuery")) == 12
    await friends.tap(friends.bo, friends.package, "It's on")
    assert len(friends.chat.bot_messages) == 6
    await friends.choose("More", "Cancel the plan")
    await friends.choose("Undo")
    assert "It's on" in friends.card.text and friends.package.button("Reopen")
    assert sorted(world.sql("SELECT kind FROM jobs")) == [("follow_up",), ("remind_of_outing",)]


async def test_a_second_outing_takes_six_taps(world, friends):
    await friends.plan("bar crawl near Kaisla")
    await friends.send("/walk 5 min")
    await friends.to_package()
    await friends.send("/feedback")
    await friends.tap(friends.ann, friends.follow_up, "5 😍")
    before, first = len(friends.chat.bot_messages), friends.package
    await friends.choose("Plan another outing")
    await friends.choose("When")
    await friends.tap(friends.ann, friends.card, friends.card.buttons[2])
    await friends.choose("I'm in", by=friends.bo)
    await friends.choose("I'm in", by=friends.cy)
    assert friends.card.text.startswith("Outing near Kaisla\nBar crawl · ")
    assert "5 min walk\n" in friends.card.text and "Ready: Ann, Bo and Cy" in friends.card.text
    await friends.choose("Make the plan")
    assert friends.package is not first and len(friends.stops) == 3
    assert len(friends.chat.bot_messages) - before <= 4


@pytest.mark.parametrize("preset", PRESETS)
def test_the_times_on_offer_suit_the_preset_all_week(preset):
    plan = Plan(1, Address(-1), None, "", Area("Helsinki", 60.17, 24.94, "Europe/Helsinki"))
    plan.set_preset(preset)
    for now in range(1_806_000_000, 1_806_000_000 + 8 * 86400, 5 * 3600):  # The clocks go forward in this week.
        times = plan.suitable_times(now, 3)
        assert len({moment.weekday() for moment in times}) == 3
        assert {moment.hour for moment in times} == {PRESETS[preset].hour}
        assert now < times[0].timestamp() <= now + 86400
        assert set(PRESETS[preset].weekdays[:2]) <= {moment.weekday() for moment in times}


async def test_pages_turn_at_once_and_other_redraws_keep_their_pause(world, planning):
    await world.restart(replace(UNPACED, seconds_between_redraws=600))
    for page in ("Walk", "Back", "What", "Coffee"):
        await planning.choose(page)
    assert "Coffee" in planning.card.text
    await planning.bo.forge_tap(planning.card, "preset:1:lunch")
    planning.ann.command(planning.chat, "/help")
    await planning.chat.expect("/help all")
    assert "Coffee" in planning.card.text and world.sql("SELECT view FROM outbox WHERE redraw") == [("card:1",)]
