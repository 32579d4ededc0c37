"""What each message says about an outing stays true as the outing moves on."""

from dataclasses import replace

import pytest
from icalendar import Calendar

from bot.model import State
from bot.service.outing.status import MOVES
from tests.chat.life.club import DAY, HOUR, labels, maps, mentioned, saying
from tests.chat.picks.pages import stored
from tests.chat.town import add_town, venue


def events(group):
    files = [message.document for message in saying(group, "to your calendar")]
    return [Calendar.from_ical(file.content).walk("VEVENT")[0] for file in files]


async def history(group):
    return (await group.send("/history")).text


def test_every_state_but_expired_has_a_way_on():
    assert set(State.__args__) - {state for move in MOVES.values() for state in move.states} == {"expired"}


async def test_next_weeks_plan_stands_beside_one_that_is_on(on):
    friday = on.its_on
    await on.send("/plan lunch next monday", on.bo)
    assert "Lunch" in on.card.text and "It's on! Friday" in friday.text and not saying(on, "Replace")
    await on.tap(on.cy, friday, "+1")
    await on.send("/go")
    assert len(on.stops) == 1 and on.stops != ["Grill"] and "4 coming" in friday.text


async def test_an_old_offer_to_replace_does_not_cancel_what_is_on(proposed):
    question = await proposed.send("/plan lunch")
    button = question.button("Replace")
    await proposed.tap(proposed.bo, proposed.package, "It's on")
    assert not question.buttons
    for _ in range(2):
        await proposed.tap(proposed.ann, question, button)
    assert proposed.its_on and len(saying(proposed, "Outing near")) == 2


async def test_replacing_a_plan_with_stops_tells_the_group_and_can_be_undone(proposed):
    await proposed.tap(proposed.ann, await proposed.send("/plan lunch"), "Replace")
    news = proposed.chat.find("The outing on Friday 19 Mar, 19:00 is cancelled")
    await proposed.tap(proposed.ann, news, "Undo")
    assert "undone" in news.text and proposed.package.button("It's on")


async def test_cancelling_marks_all_that_said_it_is_on(on):
    await on.tap(on.bo, on.its_on, "I'll book")
    await on.tap(on.bo, on.its_on, "I've booked")
    await on.wait(4 * DAY + 6 * HOUR)
    assert saying(on, "See you")
    news = await on.send("/cancel")
    assert mentioned(news) == [on.bo.id] and not (saying(on, "It's on") or saying(on, "See you") or events(on))
    await on.tap(on.ann, news, "Undo")
    assert "Bo has booked" in on.its_on.text and not saying(on, "is cancelled") and len(events(on)) == 1


async def test_reopening_keeps_the_stops_and_says_who_did_it(world, on):
    await world.restart(change_delay=10)
    await on.send("/avoid Grill", on.cy)
    await on.tap(on.bo, on.its_on, "Reopen")
    await on.wait(60)
    assert on.stops == ["Grill", "Cellar"] and saying(on, "Bo reopened") and not saying(on, "It's on")


async def test_a_new_day_marks_the_old_announcement_and_updates_the_calendar(on):
    friday, (before,) = on.its_on, events(on)
    assert "Confirmed by Cy" in friday.text
    await on.tap(on.bo, friday, "Reopen")
    await on.send("/when sat 19:00")
    await on.tap(on.ann, on.package, "It's on")
    (after,) = events(on)
    assert "has changed" in friday.text and "Saturday" in on.its_on.text and on.stops == ["Grill", "Cellar"]
    assert after["uid"] == before["uid"] and after.sequence > before.sequence and after.start.day == 20


async def test_a_stop_that_is_closed_at_the_new_time_is_named(proposed):
    await proposed.send("/when sat 9am")
    assert "Grill is closed then" in proposed.package.text and "Saturday" in proposed.package.text


@pytest.mark.parametrize("is_on", [False, True])
async def test_after_lunch_anyone_gets_a_new_card(club, is_on):
    await club.plan("lunch today 12:15")
    await club.send("/go")
    if is_on:
        await club.tap(club.ann, club.package, "It's on")
    lunch = club.card
    await club.wait(5.5 * HOUR)
    await club.send("/plan", club.bo)
    assert club.card is not lunch and "over" in lunch.text and ("Lunch" in club.card.text)
    assert ("No past outings" in await history(club)) != is_on


async def test_an_outing_that_everyone_left_gets_no_reminder_and_did_not_take_place(on):
    message = on.its_on
    for person in on.people:
        await on.tap(person, message, "Can't make it")
    assert "Nobody is coming" in message.text
    await on.wait(6 * DAY)
    assert not (saying(on, "See you") or on.follow_up) and "No past outings" in await history(on)


@pytest.mark.parametrize("is_early", [False, True])
async def test_nor_did_one_that_nobody_went_to(on, is_early):
    await (on.send("/feedback") if is_early else on.wait(5 * DAY))
    assert ("Grill" in await history(on)) != is_early
    for person in on.people:
        await on.tap(person, on.follow_up, "I didn't go")
    await on.wait(6 * DAY)
    assert bool(saying(on, "See you")) != is_early and "No past outings" in await history(on)


async def test_a_plan_that_is_on_takes_its_missing_time(club):
    await club.plan()
    await club.send("/go")
    stops = club.stops
    await club.tap(club.bo, club.package, "It's on")
    assert "/when" in club.package.text and "Set a time" in labels(club.its_on)
    assert "one time" in (await club.send("/when thu or fri")).text
    await club.send("/when fri 19:00", club.cy)
    assert "It's on! Friday" in club.its_on.text and club.stops == stops and len(events(club)) == 1
    await club.wait(4 * DAY + 6 * HOUR)
    assert saying(club, "See you at 19:00")


async def test_a_second_outing_waits_for_the_regulars(on):
    await on.wait(5 * DAY)
    first = on.package
    await on.send("/plan")
    await on.choose("I'm in", by=on.bo)
    await on.wait(HOUR)
    assert "Ready: Ann and Bo · Waiting for: Cy" in on.card.text and on.package is first
    await on.choose("Can't make it", by=on.cy)
    await on.wait(61)
    assert on.package is not first


async def test_nobody_waits_for_a_regular_who_has_left_the_chat(world, on):
    await on.wait(5 * DAY)
    on.cy.leave(on.chat)
    await on.send("/plan")
    assert "Waiting for: Bo\n" in on.card.text + "\n"


async def test_when_no_time_suits_the_bot_asks_for_others_and_the_tap_can_be_taken_back(club):
    await club.plan("thu or fri")
    vote = club.chat.find("When suits you?")
    for person in club.people:
        await club.tap(person, vote, "None of these")
    assert "/when" in vote.text and "/when" in (await club.send("/go")).text and club.package is None
    await club.wait(3 * DAY)
    assert club.package is None
    assert "back" in (await club.tap(club.bo, vote, "None of these")).text
    await club.send("/go")
    assert "Ann and Cy can't come" in club.package.text


async def test_a_member_who_cannot_come_is_named_and_can_change_that(proposed):
    vote = await proposed.send("/when thu or fri") and proposed.chat.find("When suits you?")
    for person, day in zip(proposed.people, ["Fri", "Fri", "Thu"], strict=True):
        await proposed.tap(person, vote, day)
    assert "Cy can't come then" in proposed.package.text and "Everyone" not in proposed.package.text
    assert "after all" in (await proposed.choose("I'm in", by=proposed.cy)).text
    assert "Everyone gets a favourite" in proposed.package.text and "Fri 19 Mar, 19:00 · Ann, Bo and Cy" in vote.text


async def test_one_more_day_keeps_the_votes(club):
    await club.plan("thu or fri")
    old = club.chat.find("When suits you?")
    await club.tap(club.ann, old, "Thu")
    await club.tap(club.bo, old, "None of these")
    await club.send("/when thu or fri or sat")
    assert "19:00 · Ann" in club.chat.find("When suits you?").text and "newer version" in old.text
    assert "Can't come" not in club.card.text


async def test_a_double_tap_on_a_time_is_one_vote(world, club):
    await club.plan("thu or fri")
    vote = club.chat.find("When suits you?")
    club.bo.tap(vote, "Thu"), club.bo.tap(vote, "Thu")
    await world.settle()
    assert "19:00 · Bo" in vote.text


async def test_outsiders_are_asked_to_join(world, proposed):
    (di := world.telegram.user("Di")).join(proposed.chat)
    for label in ("Swap 1", "Another", "It's on", "Three options"):
        assert "I'm in" in (await proposed.tap(di, proposed.package, label)).text
    assert proposed.stops == ["Grill", "Cellar"] and proposed.its_on is None
    await proposed.choose("I'm in", by=di)
    await proposed.tap(di, proposed.package, "It's on")
    assert "Confirmed by Di" in proposed.its_on.text


async def test_a_follow_up_has_its_date_and_closes_when_the_next_comes(world, on):
    await on.wait(5 * DAY)
    first, not_again = on.follow_up, on.follow_up.keyboard[0][1]
    assert "Fri 19 Mar 2027\n1. Grill" in first.text
    await on.plan("sun 19:00")
    await on.send("/go")
    await on.wait(2 * DAY)
    assert "closed" in first.text and "Grill" in first.text and "Sun 21 Mar" in on.follow_up.text
    assert "closed" in (await on.tap(on.ann, first, not_again)).text and stored(world, on.ann)["Grill"] == 5


async def test_i_didnt_go_takes_back_only_the_follow_ups_answers(world, on):
    await on.wait(5 * DAY)
    await on.tap(on.ann, on.follow_up, "Not again", row=0)
    await on.tap(on.ann, on.follow_up, "❤️", row=0)
    await on.tap(on.ann, on.follow_up, "❤️", row=1)
    await on.tap(on.ann, on.follow_up, "I didn't go")
    assert stored(world, on.ann) == {"Grill": 5, "Cellar": None}


async def test_other_stops_take_the_old_map_away_even_when_it_is_too_old_to_delete(proposed):
    await proposed.send("/pin Tap")
    await proposed.send("/go")
    assert maps(proposed) == ["🗺 1 Grill · 2 Tap"]
    await proposed.wait(3 * DAY)
    await proposed.send("/pin Oven")
    await proposed.send("/go")
    assert maps(proposed) == ["This is out of date.", "🗺 1 Oven · 2 Tap"]


@pytest.mark.parametrize(("when", "made"), [("fri 19:00", 3 * DAY + 7 * HOUR), ("today 19:00", HOUR), ("now", 300)])
async def test_a_plan_with_a_time_makes_itself_with_whoever_is_in(club, when, made):
    await club.plan(f"dinner {when}")
    await club.send("/love Oven")
    assert "I make the plan on" in club.card.text
    await club.wait(made - 70)
    assert club.package is None and mentioned(club.chat.find("I make the plan at")) == [club.bo.id, club.cy.id]
    await club.wait(80)
    assert club.stops == ["Oven"] and "I make the plan" not in club.card.text


async def test_during_a_vote_the_deadline_follows_the_time_that_leads(club):
    await club.plan("today or thu or sat")
    vote = club.chat.find("When suits you?")
    assert "I make the plan on Thursday 18 Mar" in club.card.text
    await club.tap(club.ann, vote, "Thu")
    assert "I make the plan on Wednesday 17 Mar" in club.card.text
    await club.tap(club.bo, vote, "Mon")
    assert "I make the plan on Monday 15 Mar, 13:00" in club.card.text


async def test_a_vote_that_nobody_answers_is_not_won_by_a_time_that_has_come(club):
    await club.plan("dinner thu or fri")
    await club.wait(3 * DAY + 8 * HOUR)
    assert club.package.text.startswith("Friday")


async def test_commands_reach_the_plan_that_is_on_beside_the_next_one(on):
    first = on.package
    await on.send("/plan dinner next sat")
    await on.send("/avoid Grill")
    assert "no longer suits" in first.text
    assert "out of the outing on Friday" in (await on.send("/leave", on.bo)).text
    assert "Bo" not in on.its_on.text


async def test_a_pin_takes_the_branch_that_is_open(world, club):
    shut = venue("Chain", "restaurant", opening_hours="11:00-15:00")
    late = venue("Chain", "restaurant", 900, opening_hours="11:00-23:00")
    add_town(world, shut, replace(late, id="late"))
    await club.plan("dinner fri 19:00")
    assert "will be in the plan" in (await club.send("/pin Chain")).text
