"""Asking a member whether the places that the group loves meet their need."""

import json

import pytest

from tests.chat.picks.pages import in_the_open, open_page, say
from tests.chat.town import add_town, venue


@pytest.fixture
async def page(world, friends):
    """Cy's page. Cy is vegan, Ann and Bo love Momotoko, and Bo loves Trattoria. Only Greens is known to be vegan."""
    meals = [venue(name, "restaurant", 9 * n) for n, name in enumerate(["Trattoria", "Momotoko", "Steak House"])]
    add_town(world, *meals, venue("Greens", "restaurant", 40, needs={"vegan": True}), venue("Cellar", "bar", 60))
    await friends.send("/plan")
    page = await open_page(friends, friends.cy)
    await friends.tap(friends.cy, page, "My needs")
    await friends.tap(friends.cy, page, "Vegan")
    await friends.tap(friends.cy, page, "Back")
    assert "❓" not in page.text
    await friends.send("/love Momotoko, Steak House, Cellar", friends.ann)
    await friends.send("/love Momotoko, Trattoria", friends.bo)
    return page


async def test_only_the_owner_is_asked_and_a_yes_lets_the_favourite_in(world, friends, page):
    assert "Can you eat at Momotoko?" in page.text and "❓" not in (await open_page(friends, friends.bo)).text
    await friends.send("/go")
    assert friends.stops[0] == "Greens"
    yes = page.button("Yes")
    friends.cy.tap(page, yes)
    await friends.tap(friends.cy, page, yes)
    assert "Can you eat at Trattoria?" in page.text
    await friends.send("/go")
    assert friends.stops[0] == "Momotoko" and "✓ vegan" in friends.package.text
    assert "Can you eat" not in in_the_open(friends)
    await friends.tap(friends.cy, page, "Not sure")
    assert "❓" not in page.text

    await friends.send("/cancel")
    await friends.send("/plan")
    await friends.send("/join", friends.bo)
    assert "Can you eat at Trattoria?" in (await open_page(friends, friends.cy)).text
    await friends.send("/go")
    assert friends.stops[0] == "Momotoko"


async def test_a_no_bars_the_place_until_it_is_taken_back(friends, page):
    await friends.tap(friends.cy, page, "❌ No")
    assert "someone's needs" in (await friends.send("/pin Momotoko")).text
    await friends.tap(friends.cy, page, "My needs")
    await friends.tap(friends.cy, page, "❌ Momotoko")
    assert "Can you eat at Momotoko?" in page.text and "📌" in (await friends.send("/pin Momotoko")).text


async def test_a_heart_or_an_added_place_confirms_nothing(friends, page):
    await say(friends, friends.cy, "/needs wheelchair")
    await friends.send("/add Otter Cellar, bar, 61.4981, 23.7612", friends.cy)
    await friends.send("/love Greens, Otter Cellar", friends.cy)
    await friends.send("/pin Otter Cellar")
    await friends.send("/go")
    assert friends.package.text.count("wheelchair not confirmed") == 2 and "✓ wheelchair" not in friends.package.text


async def test_answers_are_in_mydata_and_go_with_forget(world, friends, page):
    await friends.tap(friends.cy, page, "Yes")
    data = json.loads((await world.in_private(friends.cy, "/mydata")).document.content)
    assert ("Momotoko", "vegan", "yes") in [(r["venue"], r["need"], r["answer"]) for r in data["needs_at_places"]]
    await world.tap(friends.cy, await world.in_private(friends.cy, "/forget"), "Yes, erase")
    assert world.sql("SELECT count(*) FROM need_questions") == [(0,)]


async def test_a_follow_ups_heart_is_used_but_not_quoted(friends, page):
    await friends.send("/go")
    await friends.tap(friends.bo, await friends.send("/feedback"), "❤️", row=0)
    await friends.plan()
    await friends.send("/pin Greens")
    await friends.send("/go")
    assert friends.line("Bo").endswith("Greens, fits your saved taste")
