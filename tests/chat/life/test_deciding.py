"""From a shortlist to a booked table."""

import re

from tests.chat.life.club import DAY, HOUR, labels, maps, mentioned, saying


def options(group):
    """The stops of each option, in the order of their letters."""
    blocks = re.findall(r"^[ABC]\b.*\n((?:\d\. .*\n)+)", group.shortlist.text, re.MULTILINE)
    return [re.findall(r"^\d\. (\w+)", block, re.MULTILINE) for block in blocks]


async def vote(group, person, *letters):
    for letter in letters:
        tap = await group.tap(person, group.shortlist, group.shortlist.keyboard[0]["ABC".index(letter)])
    return tap


async def test_three_options_in_one_message_with_one_map(proposed):
    await proposed.send("/options")
    shown, message = options(proposed), proposed.shortlist
    assert shown[0] == ["Grill", "Cellar"] and len({*map(frozenset, shown)}) == 3
    assert "A stop for Ann, Bo and Cy" in message.text and maps(proposed) == ["🗺 A · B · C"]
    assert "B and C" in (await vote(proposed, proposed.ann, "B", "C")).text
    await vote(proposed, proposed.bo, "C")
    await proposed.wait(HOUR)
    assert labels(message) == ["A", "B · 1", "C · 2", "✅ Take C"] and proposed.stops == shown[0]
    await vote(proposed, proposed.cy, "A")
    await proposed.wait(61)
    assert proposed.stops == shown[2] and "closed" in message.text and len(maps(proposed)) == 1


async def test_a_shortlist_before_any_plan_is_settled_by_the_deadline(club):
    await club.plan("fri 19:00")
    await club.send("/options")
    shown = options(club)
    await vote(club, club.bo, "B")
    await club.wait(4 * DAY)
    assert club.stops == shown[1]


async def test_a_tie_goes_to_whoever_has_the_turn(club):
    await club.plan("dinner today 19:00")
    await club.send("/love Grill")
    await club.send("/love Grill", club.bo)
    await club.send("/love Oven", club.cy)
    await club.send("/go")
    await club.tap(club.ann, club.package, "It's on")
    await club.wait(DAY)
    await club.plan()
    await club.send("/options")
    await vote(club, club.ann, "A")
    await vote(club, club.cy, "C")
    assert "It's Cy's turn" in club.card.text and "✅ Take C" in labels(club.shortlist)


async def test_another_plan_keeps_what_was_shown_and_can_be_undone(proposed):
    await proposed.tap(proposed.bo, proposed.package, "Another")
    second = proposed.stops
    assert options(proposed) == [["Grill", "Cellar"], second]
    await proposed.tap(proposed.ann, proposed.shortlist, "Undo")
    assert proposed.stops == ["Grill", "Cellar"] and "Everyone gets a favourite" in proposed.package.text
    await vote(proposed, proposed.cy, "B")
    for _ in range(3):
        await proposed.tap(proposed.bo, proposed.package, "Another")
    assert options(proposed)[1] == second and proposed.stops in options(proposed) and len(options(proposed)) == 3


async def test_a_swap_can_be_undone_once(world, proposed):
    before = proposed.package.text
    await proposed.tap(proposed.cy, proposed.package, "Swap 2")
    news = proposed.chat.find("Stop 2 is now")
    proposed.ann.tap(news, "Undo"), proposed.bo.tap(news, "Undo")
    await world.settle()
    assert proposed.package.text == before and len(saying(proposed, "🔄")) == 2


async def test_a_swap_and_another_plan_at_once_make_one_change(world, proposed):
    taps = [proposed.ann.tap(proposed.package, "Swap 1"), proposed.bo.tap(proposed.package, "Another")]
    await world.settle()
    assert proposed.stops[1] == "Cellar" and proposed.shortlist is None and "just changed" in taps[1].text


async def test_a_double_tap_is_one_vote_and_a_later_one_takes_it_back(world, proposed):
    await proposed.send("/options")
    button = proposed.shortlist.keyboard[0][1]
    proposed.bo.tap(proposed.shortlist, button), proposed.bo.tap(proposed.shortlist, button)
    await world.settle()
    assert "👍 Bo" in proposed.shortlist.text
    await vote(proposed, proposed.bo, "B")
    assert "👍" not in proposed.shortlist.text


async def test_one_message_has_the_headcount_and_the_number_to_call(world, on):
    message = on.its_on
    on.ann.tap(message, "+1"), on.ann.tap(message, "+1")
    (di := world.telegram.user("Di")).join(on.chat)
    await on.tap(di, message, "I'm coming")
    await on.tap(on.cy, message, "Can't make it")
    assert "4 coming: Ann +1, Bo and Di\n\n1. Grill · Quay 1 · +358 3 2123450\n2. Cellar" in message.text
    assert "Di" not in on.package.text and len(message.buttons) == 6
    assert "on your own" in (await on.tap(on.ann, message, "I'm coming")).text and "3 coming" in message.text


async def test_whoever_books_is_reminded_and_told_of_changes(world, on):
    await world.restart(change_delay=10)
    book = on.its_on.button("I'll book")
    await on.tap(on.bo, on.its_on, book)
    assert "Bo is booking" in (await on.tap(on.cy, on.its_on, book)).text
    await on.wait(DAY)
    reminder = on.chat.find("remember to book for 3 people")
    assert mentioned(reminder) == [on.bo.id] and "+358" in reminder.text
    await on.tap(on.bo, reminder, "I've booked")
    await on.tap(on.ann, on.its_on, "+1")
    await on.tap(on.cy, on.its_on, "+1")
    await on.wait(11)
    (news,) = saying(on, "headcount")
    assert "now 5, instead of 3" in news.text and mentioned(news) == [on.bo.id]

    await on.tap(on.ann, on.its_on, "Reopen")
    await on.send("/when sat 19:00")
    await on.tap(on.ann, on.package, "It's on")
    await on.wait(11)
    assert saying(on, "so the booking must too") and "Bo is booking" in on.its_on.text


async def test_the_group_is_asked_who_books_instead(on):
    await on.tap(on.bo, on.its_on, "I'll book")
    await on.tap(on.bo, on.its_on, "Can't make it")
    await on.tap(on.cy, on.chat.find("Who books instead?"), "I'll book")
    assert "Cy is booking" in on.its_on.text


async def test_a_shortlist_follows_later_answers_and_keeps_its_votes(club):
    await club.plan("dinner fri 19:00")
    await club.send("/options")
    (first,), (second,), (third,) = options(club)
    await vote(club, club.ann, "A")
    await club.send(f"/love {first}", club.cy)
    await club.send(f"/avoid {second}", club.bo)
    _, a, b, c, *_ = club.shortlist.text.split("\n\n")
    assert "A stop for Cy" in a and "👍 Ann" in a and "no longer suits" in b and "no longer" not in a + c
    await club.send("/options")
    assert options(club)[:2] == [[first], [third]] and [second] not in options(club)
    assert "👍 Ann" in club.shortlist.text and "no longer" not in club.shortlist.text


async def test_a_shortlist_follows_the_vote_on_the_time(club):
    await club.plan("dinner fri 19:00 or sat 23:30")
    await club.send("/options")
    assert "may be closed" not in club.shortlist.text
    await club.tap(club.bo, club.chat.find("When suits you?"), "Sat")
    assert "may be closed" in club.shortlist.text


async def test_a_booking_is_not_lost_with_whoever_made_it(world, on):
    await on.tap(on.bo, on.its_on, "I'll book")
    await on.tap(on.bo, on.its_on, "I've booked")
    await on.tap(on.bo, await world.in_private(on.bo, "/forget"), "Yes")
    assert "check the booking" in on.its_on.text and "Bo" not in on.its_on.text


async def test_a_plan_that_an_earlier_release_confirmed_gets_its_message_with_the_next_answer(world, proposed):
    world.sql("UPDATE plans SET setup = json_set(setup, '$.fixed_at', 1)")
    await proposed.send("/leave", proposed.cy)
    assert "2 coming: Ann and Bo" in proposed.its_on.text
