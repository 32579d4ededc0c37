"""Follow-ups and deadlines."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bot.model import Area
from bot.service.outing.timers import next_morning

HELSINKI = Area("Helsinki", 60.17, 24.94, "Europe/Helsinki")


@pytest.mark.parametrize(
    ("outing", "due"),
    [
        ("2027-01-08 19:00", "2027-01-09 10:00"),
        ("2027-01-08 06:00", "2027-01-08 10:00"),
        ("2027-01-08 06:01", "2027-01-09 10:00"),
        ("2027-01-08 23:30", "2027-01-09 10:00"),
        ("2027-03-27 19:00", "2027-03-28 10:00"),  # The clocks go forward that night.
    ],
)
def test_by_default_it_is_due_at_ten(outing, due):
    start = datetime.fromisoformat(outing).replace(tzinfo=ZoneInfo(HELSINKI.zone))
    assert f"{HELSINKI.local(next_morning(start.timestamp(), HELSINKI, None)):%F %H:%M}" == due


def follow_ups(group):
    return [message for message in group.chat.bot_messages if "How was the outing?" in message.text]


async def test_it_is_timed_from_the_outing_and_moves_with_it(world, planning):
    await world.restart(followup_after=3600)
    await planning.send("/go")
    assert world.sql("SELECT round(due_at - made_at) FROM jobs, packages") == [(3600,)]
    await planning.send("/when tomorrow 19:00")
    assert world.sql("SELECT due_at - starts_at FROM jobs, plans") == [(3600,)]
    await planning.send("/cancel")
    assert world.sql("SELECT * FROM jobs") == []


async def test_feedback_sends_it_now_in_place_of_later(world, planning):
    assert "/go" in (await planning.send("/feedback")).text
    await planning.send("/go")
    await planning.tap(planning.ann, planning.package, "Another")
    poll = await planning.send("/feedback")
    assert all(name in poll.text for name in planning.stops)
    assert world.sql("SELECT * FROM jobs") == []


async def test_not_yet_postpones_it(world, planning):
    await world.restart(followup_after=0.3)
    await planning.send("/go")
    first = await planning.chat.expect("How was the outing?")
    assert "ask again" in (await planning.tap(planning.bo, first, "Not yet")).text
    await planning.chat.expect("How was the outing?", after=first)
    assert len(follow_ups(planning)) == 2 and await world.export("feedback") == []


async def test_absence_and_silence_are_not_zeros(world, planning):
    await planning.send("/go")
    poll = await planning.send("/feedback")
    await planning.tap(planning.ann, poll, "1 😖")
    await planning.tap(planning.ann, poll, "4 🙂")
    await planning.tap(planning.bo, poll, "5 😍")
    await planning.tap(planning.bo, poll, "I didn't go")
    rows = await world.export("feedback", "--all")
    assert sorted((row["response"], row["score"], row["satisfied"]) for row in rows) == [
        ("absent", "", ""),
        ("answered", "0.75", ""),
        ("silent", "", ""),
    ]


async def test_the_stops_rows_answer_whether_one_was_loved(world, planning):
    await planning.send("/go")
    poll, ann = await planning.send("/feedback"), planning.ann
    assert len(poll.buttons) == 11 + 2 * len(planning.stops)

    async def after(label, row=None):
        await planning.tap(ann, poll, label, row=row)
        stars = world.sql("SELECT stars FROM ratings WHERE stars IS NOT NULL ORDER BY stars")
        return world.sql("SELECT satisfied FROM feedback")[0][0], [given for (given,) in stars]

    assert await after("Not again", 0) == (None, [1])
    assert await after("❤️", 1) == (1, [1, 5])
    assert await after("Not again", 1) == (0, [1, 1])
    assert await after("❤️", 0) == (1, [1, 5])
    assert await after("No stop") == (0, [1])
    assert "number below" in (await planning.tap(ann, poll, "How fair")).text


async def test_only_those_in_the_plan_answer(world, friends):
    await friends.send("/plan")
    await friends.send("/go")
    assert "in the plan" in (await friends.tap(friends.bo, await friends.send("/feedback"), "5 😍")).text
    assert world.sql("SELECT * FROM feedback") == []


async def test_hearts_for_visited_stops_feed_the_next_plan_unquoted(friends):
    await friends.send("/plan")
    await friends.send("/go")
    loved, disliked, *_ = friends.stops
    poll = await friends.send("/feedback")
    await friends.tap(friends.ann, poll, "❤️", row=0)
    await friends.tap(friends.ann, poll, "Not again", row=1)
    await friends.send("/plan")
    await friends.send(f"/pin {loved}")
    await friends.send("/go")
    assert friends.line("Ann") == f"Ann: {loved}, fits your saved taste" and disliked not in friends.stops


async def test_a_deadline_reminds_once_and_then_makes_the_package(world, planning):
    await planning.send("/rate")
    await planning.rate(planning.ann, [5, 1, 2, 3, 4])
    assert (
        "I make the plan on" in (await planning.send("/deadline 30 min")).text
        and "I make the plan on" in planning.card.text
    )
    world.sql("UPDATE jobs SET due_at = 1 WHERE kind = 'remind'")
    await world.restart()
    reminder = await planning.chat.expect("I make the plan at")
    assert "Bo and Cy" in reminder.text and "Ann" not in reminder.text and planning.package is None
    world.sql("UPDATE jobs SET due_at = 1")
    await world.restart()
    await planning.chat.expect(button="Directions")
    assert planning.chat.find("I make the plan at") is reminder


async def test_a_deadline_can_be_lifted(world, planning):
    await planning.send("/deadline 2 h")
    await planning.send("/deadline off")
    assert world.sql("SELECT * FROM jobs") == [] and "I make the plan on" not in planning.card.text


async def test_asking_ahead_of_the_outing_keeps_the_plan_and_its_follow_up(world, planning):
    await planning.send("/when tomorrow 19:00")
    await planning.send("/go")
    early = await planning.send("/feedback", planning.cy)
    assert "still ahead" in early.text
    for person in planning.people:
        await planning.tap(person, early, "5 😍")
    assert world.sql("SELECT status, (SELECT sum(score) FROM feedback) FROM plans") == [("open", 3)]
    assert world.sql("SELECT kind FROM jobs") == [("follow_up",)]
    assert "No past outings" in (await planning.send("/history")).text
    assert "already a plan" in (await planning.send("/plan", planning.cy)).text

    await world.stop()
    world.sql("UPDATE feedback SET at = at - 600")
    world.sql("UPDATE plans SET starts_at = followed_up_at - 60")
    world.sql("UPDATE jobs SET due_at = 1")
    await world.start()
    again = await planning.chat.expect("How was the outing?", after=early)
    await planning.tap(planning.bo, again, "4 🙂")
    assert "still ahead" not in again.text and world.sql("SELECT status FROM plans") == [("finished",)]


async def test_early_answers_do_not_count_for_other_stops(world, planning):
    await planning.send("/when tomorrow 19:00")
    await planning.send("/go")
    early = await planning.send("/feedback")
    heart = early.keyboard[0][0]
    await planning.tap(planning.bo, early, "2 😕")
    await planning.tap(planning.ann, planning.package, "Another")
    assert "the plan has changed" in early.text and not early.keyboard
    await planning.send("/feedback")
    assert "has changed" in (await planning.tap(planning.bo, early, heart)).text
    assert world.sql("SELECT * FROM feedback") == []


async def test_the_morning_after_the_package_no_longer_changes(world, planning):
    await planning.send("/go")
    world.sql("UPDATE packages SET made_at = made_at - 86400")
    await planning.send("/feedback")
    assert "time has passed" in (await planning.tap_old(planning.bo, "veto", 1)).text
    assert "time has passed" in (await planning.send("/go")).text
    assert "saved" in (await planning.tap(planning.bo, planning.follow_up, "4 🙂")).text


async def test_each_member_is_shown_all_their_own_answers_and_the_group_none(world, planning):
    await planning.send("/go")
    ann, bo, names = planning.ann, planning.bo, [name[:20] for name in planning.stops]
    poll = await planning.send("/feedback")
    await planning.tap(ann, poll, "❤️", row=0)
    before, start = repr(planning.chat.messages), len(world.telegram.calls)
    assert "haven't answered" in (await planning.tap(bo, poll, "My answers")).text
    await planning.tap(ann, poll, "👎", row=2)
    toast, asked = await planning.tap(ann, poll, "4 🙂"), await planning.tap(ann, poll, "My answers")
    assert asked.alert and asked.text == toast.text and toast.text.endswith("fairness 4 of 5. Thanks!")
    assert f"❤️ {names[0]}" in toast.text and f"👎 {names[2]}" in toast.text and names[1] not in toast.text
    assert "saved: no stop that you loved. How fair" in (await planning.tap(bo, poll, "No stop")).text
    await planning.tap(bo, poll, "I didn't go")
    assert "you didn't go" in (await planning.tap(bo, poll, "My answers")).text
    assert repr(planning.chat.messages) == before
    assert {call.method for call in list(world.telegram.calls)[start:]} <= {"answerCallbackQuery", "getUpdates"}
