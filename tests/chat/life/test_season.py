"""A group over several weeks: resting stops, turns, and a card every week."""

from tests.chat.life.club import DAY, HOUR, labels, saying
from tests.chat.picks.pages import name_on, page_of, places


async def go_out(club, words="dinner today 19:00"):
    """Returns the card's and the plan's text as they were before it was on."""
    await club.plan(words)
    await club.send("/go")
    seen = club.card.text, club.package.text
    await club.tap(club.ann, club.package, "It's on")
    await club.wait(7 * DAY)
    return seen


def cards(club):
    return saying(club, "Outing near")


async def test_friends_with_different_favourites_take_turns_and_stops_rest(club):
    await club.plan()
    for person, names in zip(club.people, ["Grill, Greens", "Noodles, Oven", "Pier, Quince"], strict=True):
        await club.send(f"/love {names}", person)
    await club.send("/cancel")
    stops, served, promised = [], [], []
    for week in range(6):
        card, plan = await go_out(club)
        stops += club.stops
        (line,) = (line for line in plan.splitlines() if "a favourite of yours" in line)
        served.append(line[:2])
        promised.append(plan.partition("Next time it's ")[2][:2])
        assert ("your turn" in line and f"It's {line.split()[0]}'s turn" in card) == (week > 0)
    assert all(len(set(stops[n : n + 5])) == 5 for n in range(2)) and served[:3] == served[3:] and len(set(served)) == 3
    assert promised[:-1] == served[1:]
    page = (await club.send("/history")).text
    assert all(stop in page for stop in stops) and page.count("'s turn") == 5


async def test_a_member_who_never_answers_does_not_keep_the_turn(club):
    await club.plan()
    for person, names in zip(club.people, ["Grill, Greens, Rye", "Noodles, Oven, Pier"], strict=False):
        await club.send(f"/love {names}", person)
    await club.send("/cancel")
    turns = [(await go_out(club))[0].partition("It's ")[2][:2] for _ in range(5)]
    assert 0 < turns.count("Cy") <= 2 and {"An", "Bo"} & set(turns)


async def test_a_turn_does_not_give_away_a_follow_up_answer(on):
    await on.wait(5 * DAY)
    await on.tap(on.bo, on.follow_up, "No stop that I loved")
    await on.plan()
    assert "turn" not in on.card.text


async def test_same_again_brings_the_stops_back_and_nothing_else_does(on):
    await on.wait(5 * DAY)
    over = on.card
    await on.tap(on.bo, over, "Same again")
    await on.send("/go")
    assert on.stops == ["Grill", "Cellar"] and not over.buttons
    await on.send("/unpin")
    await on.send("/go")
    assert {"Grill", "Cellar"}.isdisjoint(on.stops)
    await on.choose("More", "Same again", by=on.bo)
    assert on.stops == ["Grill", "Cellar"]


async def test_a_weekly_card_keeps_its_hour_through_a_restart_and_a_change_of_clocks(world, club):
    await club.plan("dinner every thu 19:00")
    for day in ("18 Mar", "25 Mar", "1 Apr", "8 Apr"):
        assert f"Dinner · Thu {day}, 19:00 · every week" in club.card.text
        await club.choose("I'm in", by=club.bo)
        await world.restart()
        await club.wait(7 * DAY + (8 * HOUR if day == "18 Mar" else 0))
    assert len(cards(club)) == 5


async def test_when_starts_a_series_and_moves_it(club):
    await club.plan("dinner")
    assert "every week" not in (await club.send("/when every other thu")).text + club.card.text
    assert "19:00, every week" in (await club.send("/when every thu")).text
    await club.send("/when every fri 20:00")
    await club.wait(9 * DAY)
    assert len(cards(club)) == 2 and "Fri 26 Mar, 20:00 · every week" in club.card.text


async def test_no_stale_card_comes_after_downtime(world, club):
    await club.plan("dinner every thu 19:00")
    await world.stop()
    await club.wait(25 * DAY, is_down=True)
    await world.start()
    await club.wait(HOUR)
    assert len(cards(club)) == 1
    await club.wait(4 * DAY)
    assert len(cards(club)) == 2 and "Thu 15 Apr, 19:00" in club.card.text


async def test_it_stops_after_two_cards_that_nobody_joined(club):
    await club.plan("dinner every thu 19:00")
    await club.wait(40 * DAY)
    (news,) = saying(club, "I've stopped")
    assert len(cards(club)) == 3
    await club.send(news.text[news.text.index("/plan") :].rstrip("."))
    assert "Thu 29 Apr, 19:00 · every week" in club.card.text


async def test_a_week_can_be_skipped_or_moved_and_the_series_stopped(club):
    await club.plan("dinner every thu 19:00")
    await club.choose("More", "Skip this week")
    assert "The next card comes on Monday 22 Mar" in club.card.text
    await club.wait(8 * DAY)
    await club.send("/when fri 20:00")
    await club.choose("I'm in", by=club.bo)
    assert "Fri 26 Mar, 20:00 · in other weeks Thu 19:00" in club.card.text
    await club.wait(7 * DAY)
    assert "Thu 1 Apr, 19:00" in club.card.text
    assert "author" in (await club.choose("More", "Stop repeating", by=club.cy)).text
    await club.choose("Stop repeating")
    assert "every week" not in club.card.text and "Make the plan" in labels(club.card)
    await club.wait(30 * DAY)
    assert len(cards(club)) == 3 and not saying(club, "I've stopped")


async def test_between_cards_cancel_offers_to_stop_the_series(club):
    await club.plan("dinner every thu 19:00")
    await club.send("/cancel")
    await club.tap(club.ann, await club.send("/cancel"), "Stop repeating")
    await club.wait(14 * DAY)
    assert len(cards(club)) == 1 and not saying(club, "next card")


async def test_another_outing_can_be_planned_beside_the_weekly_one(club):
    await club.plan("dinner every thu 19:00")
    weekly = club.card
    await club.tap(club.bo, await club.send("/plan lunch tomorrow", club.bo), "Plan both")
    await club.send("/go")
    assert "Tuesday" in club.package.text and "I make the plan on Wednesday" in weekly.text


async def test_a_member_whose_turn_it_is_gets_asked_for_a_place(club):
    await club.plan()
    await club.send("/love Grill")
    await club.send("/love Grill, Oven", club.bo)
    await club.send("/cancel")
    await go_out(club)
    await club.plan()
    assert "It's Cy's turn" in club.card.text and "your turn" not in page_of(club, club.bo).text
    page = page_of(club, club.cy)
    assert "It's your turn! Name a favourite" in page.text
    named = next(button for button in places(page) if name_on(button) != "Oven")
    await club.send("/go")
    assert "It's your turn, Cy: name a place with /love" in club.package.text
    await club.tap(club.cy, page, named)
    await club.send("/go")
    assert "your turn" not in page.text and club.line("Cy").startswith(f"Cy (your turn): {name_on(named)},")


async def test_a_vegan_who_joins_first_is_asked_about_the_regulars_favourites(on):
    await on.wait(5 * DAY)
    await on.send("/love Oven", on.bo)
    await on.send("/plan dinner")
    await on.send("/needs vegan")
    await on.choose("I'm in")
    assert "Can you eat at Oven?" in page_of(on, on.ann).text and "Waiting for: Bo" in on.card.text
