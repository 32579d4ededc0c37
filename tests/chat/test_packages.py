"""What /go makes, what it says, and how a group changes it."""

import re
from dataclasses import replace

import pytest
from icalendar import Calendar

from bot.service.recommend import candidates
from tests.chat.town import CENTRE, add_town, venue
from tests.chat.world import poll_names, stop_links

STREETS = [venue("WestBar", "bar"), venue("WestCafe", "cafe", 50)]
STREETS += [venue("EastBar", "bar", 1000), venue("EastCafe", "cafe", 1050)]


async def rate_by_name(group, person, **stars):
    await group.rate(person, [stars.get(name) for name in poll_names(group.poll)])


@pytest.fixture
async def two_streets(world):
    """A bar and a café in the west, a bar and a café 1 km to the east. Ann loves WestBar, and Bo EastCafe."""
    add_town(world, *STREETS)
    group = await world.group("Ann", "Bo")
    await group.plan()
    await group.send("/rate")
    await rate_by_name(group, group.ann, WestBar=5, WestCafe=3, EastBar=3, EastCafe=3)
    await rate_by_name(group, group.bo, WestBar=3, WestCafe=3, EastBar=3, EastCafe=5)
    return group


async def test_an_early_go_says_who_has_not_rated(planning):
    await planning.send("/rate")
    await planning.rate(planning.ann, [5, 3, 3, 2, 3])
    await planning.send("/go")
    assert planning.line("Ann") == f"Ann: {poll_names(planning.poll)[0]}, a favourite of yours"
    assert planning.line("Bo") == "Bo hasn't rated yet"
    assert "Name a favourite" in planning.package.text and "Set a time" in planning.package.text


@pytest.mark.parametrize("stars", [[None] * 5, [3] * 5, [4] * 5, [1, 2, 1, 2, 1]])
async def test_flat_missing_or_low_answers_never_serve_everyone(planning, stars):
    await planning.send("/rate")
    for person in planning.people:
        await planning.rate(person, stars)
    await planning.send("/go")
    assert "Everyone" not in planning.package.text
    assert planning.world.sql("SELECT predicted_fairness FROM packages") == [(0,)]


async def test_every_place_said_to_be_liked_got_a_high_rating(world, planning):
    await planning.to_package()
    given = world.sql(
        "SELECT first_name, name, ratings.stars FROM ratings JOIN members ON members.id = member_id "
        "JOIN venues ON venues.id = venue_id"
    )
    quoted = []
    for _ in range(4):
        text = planning.package.text
        quoted += re.findall(r"^(\w+): (.+), a (?:favourite of yours|place that you like)", text, re.M)
        quoted += re.findall(r"^(\w+): .+ our guess, as you like ([A-Z].+)", text, re.M)
        await planning.tap(planning.ann, planning.package, "Another")
    assert quoted and set(quoted) <= {(who, name) for who, name, stars in given if stars >= 4}


async def test_a_rating_from_another_chat_is_used_but_not_quoted(world, friends):
    await friends.send("/plan")
    loved = poll_names(await friends.send("/rate"))[0]
    await friends.rate(friends.ann, [5, 2, 2, 2, 2])
    other = await world.group(friends.ann, "Di")
    await other.send("/plan")
    await other.send("/go")
    assert other.line("Ann") == f"Ann: {loved}, fits your saved taste"
    await other.tap_old(other.ann, "veto", other.stops.index(loved) + 1)
    assert loved not in other.package.text


async def test_someone_left_out_is_told_the_walk_that_mends_it(two_streets):
    group = two_streets
    await group.send("/go")
    assert group.package.text.count("no favourite in this plan") == 1
    assert "With a 1.4 km walk, everyone gets a favourite" in group.package.text
    await group.tap(group.bo, group.package, "1.4 km walk")
    assert sorted(group.stops) == ["EastCafe", "WestBar"] and "Everyone gets a favourite" in group.package.text


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        (["/categories 2 bars"], "within a 800 m walk"),
        (["/categories 3 bars, cafe"], "only 2 bars"),
        (["/categories bar, cafe", "/pin WestBar", "/pin EastCafe"], "pinned"),
        (["/categories bar, cafe", "/pin WestBar", "/categories cafe"], "pinned"),
    ],
)
async def test_with_no_package_the_cause_is_named_and_the_advice_works(two_streets, commands, cause):
    group = two_streets
    for command in commands:
        await group.send(command)
    answer = await group.send("/go")
    assert cause in answer.text and group.package is None
    await group.send(re.search(r"This works: (.+), then /go", answer.text)[1])
    await group.send("/go")
    assert group.stops


async def test_a_vetoed_stop_never_comes_back_and_nobody_is_named(world, planning):
    package = await planning.to_package()
    vetoed, messages = stop_links(package)[0], len(planning.chat.messages)
    outsider = world.telegram.user("Zed")
    outsider.join(planning.chat)
    await planning.tap_old(outsider, "veto", 1)
    assert vetoed not in stop_links(package) and "Zed" not in package.text + planning.card.text
    assert len(planning.chat.messages) == messages + 2 and "Zed" not in planning.chat.find("instead of").text
    assert planning.chat.find("🗺 1").text.count(planning.stops[0]) >= 1
    for _ in range(3):
        await planning.tap(planning.bo, planning.package, "Another")
        assert vetoed not in stop_links(planning.package)
    await planning.send("/go")
    assert vetoed not in stop_links(planning.package)


async def test_a_veto_that_leaves_no_package_withdraws_it(world, friends):
    add_town(world, venue("Only Bar", "bar"), venue("Only Cafe", "cafe", 30))
    await friends.send("/plan")
    await friends.send("/go")
    package = friends.package
    await friends.tap_old(friends.ann, "veto", 1)
    assert "ruled out" in package.text and friends.chat.find("vetoed")
    assert world.sql("SELECT count(*) FROM jobs") == [(0,)]
    await friends.tap(friends.ann, await world.in_private(friends.ann, "/me"), "Lift")
    await friends.send("/go")
    assert len(friends.stops) == 2


async def test_another_is_always_new_until_there_is_none(two_streets):
    group = two_streets
    await group.send("/go")
    first = set(group.stops)
    await group.tap(group.ann, group.package, "Another")
    assert first.isdisjoint(group.stops)
    await group.tap(group.ann, group.package, "Another")
    assert group.chat.find("no other plan")


async def test_thumbs_confirm_or_replace_a_guess(world, friends):
    await friends.send("/plan")
    await friends.send("/mood sushi")
    await friends.send("/categories restaurant")
    await friends.send("/go")
    guess = stop_links(friends.package)
    assert "you fancied sushi" in friends.line("Ann")
    await friends.tap_old(friends.ann, "reject", 1)
    assert stop_links(friends.package) != guess
    second = friends.stops[0]
    await friends.tap_old(friends.ann, "confirm", 1)
    assert friends.line("Ann") == f"Ann: {second}, a favourite of yours"
    assert await world.export("ratings") == []


async def test_a_pinned_place_is_in_until_unpinned(planning):
    assert "📌 Kaisla" in (await planning.send("/pin kaisla")).text
    await planning.to_package()
    await planning.tap(planning.bo, planning.package, "Another")
    assert "Kaisla" in planning.stops
    await planning.tap_old(planning.bo, "unpin", planning.stops.index("Kaisla") + 1)
    assert "pinned" not in planning.card.text
    assert "/categories" in (await planning.send("/pin Kiasma")).text
    assert "know no" in (await planning.send("/pin Xyzzy")).text


async def test_needs_bar_and_prefer_places_and_name_nobody(world, friends):
    add_town(
        world,
        venue("Steaks", "restaurant", needs={"vegan": False}),
        venue("Aaa Unknown", "restaurant", 20),
        venue("Greens", "restaurant", 40, needs={"vegan": True}),
        venue("Silent Cafe", "cafe", 60),
    )
    await friends.plan()
    await friends.send("/rate")
    await rate_by_name(friends, friends.ann, Steaks=5, **{"Silent Cafe": 3})
    await friends.send("/go")
    assert "Steaks" in friends.stops
    friends.bo.open_link((await friends.send("/me", friends.bo)).buttons[0].url)
    await world.settle()
    page = friends.bo.private.find("Your needs")
    await world.tap(friends.bo, page, "Vegan")
    await world.tap(friends.ann, friends.offer, "Change the plan")

    assert page.button("✓ Vegan") and sorted(friends.stops) == ["Greens", "Silent Cafe"]
    lines = [line for line in friends.package.text.splitlines() if "vegan" in line]
    assert [line[3:] for line in lines] == ["Greens, restaurant · ✓ vegan"]
    assert "someone's needs" in (await friends.send("/pin Steaks")).text


async def test_stops_are_open_on_arrival_and_dinner_comes_before_the_bar(world, friends):
    add_town(
        world,
        venue("Lunch Only", "restaurant", opening_hours="Mo-Su 11:00-15:00"),
        venue("Dinner", "restaurant", 100, opening_hours="Mo-Su 17:00-23:00"),
        venue("Early Bar", "bar", 20, opening_hours="Mo-Su 12:00-22:00"),
        venue("Night Bar", "bar", 200, opening_hours="Fr 23:00-04:00"),
        venue("Mystery Bar", "bar", 300),
    )
    await friends.send("/plan")
    await friends.send("/categories 2 bars, restaurant")
    await friends.send("/rate")
    await rate_by_name(friends, friends.ann, **{"Lunch Only": 5, "Early Bar": 5, "Dinner": 3})
    await friends.send("/when fri 22:00")
    await friends.send("/go")
    assert friends.stops == ["Dinner", "Night Bar", "Mystery Bar"]
    assert re.findall(r"about (\d\d:\d\d)", friends.package.text) == ["23:00", "00:00"]
    assert "Dinner closes soon after you arrive" in friends.package.text
    assert friends.package.text.count("hours unknown") == 1
    await friends.send("/when sat 05:00")
    assert "closed then" in (await friends.send("/go")).text


async def test_a_calendar_file_on_request(planning):
    await planning.send("/go")
    assert "needs a time" in (await planning.send("/calendar")).text
    await planning.send("/when in 2 hours")
    await planning.send("/go")
    (event,) = Calendar.from_ical((await planning.send("/calendar")).document.content).walk("VEVENT")
    assert all(name in event["description"] for name in planning.stops) and event.end > event.start


async def test_a_late_joiner_is_in_the_next_go(world, friends):
    await world.restart(change_delay=600)
    await friends.send("/plan")
    await friends.send("/go")
    await friends.send("/join", friends.bo)
    assert friends.line("Bo") == "Bo joined after this was made"
    await friends.send("/go")
    assert friends.line("Bo") == "Bo hasn't rated yet"


async def test_every_setting_makes_a_package_and_is_logged(world, planning):
    await planning.all_rate()
    page = await planning.send("/settings")
    for label in ("No envy", "Two each", "Top 20%", "Fairest", "Best on average", "Nobody unhappy", "Surprise us"):
        await planning.tap(planning.bo, page, label)
        assert label in page.button(f"✓ {label}").text
        await planning.send("/go")
        assert len(planning.stops) == 3
    rows = await world.export("packages")
    assert [row["algorithm"] for row in rows[-4:]] == ["grid-optimal", "average", "least-misery", "random"]
    assert '"fairness":"envy-freeness","m":2,"delta":0.2' in rows[-1]["settings"]


async def test_a_joiners_need_brings_an_offer_that_keeps_it(world, friends):
    add_town(world, venue("A Steak", "restaurant", needs={"vegan": False}, stars=5), venue("Other", "restaurant", 20))
    await world.tap(friends.bo, await world.in_private(friends.bo, "/me"), "Vegan")
    await friends.send("/plan")
    await friends.send("/go")
    assert friends.stops == ["A Steak"]
    await friends.send("/join", friends.bo)
    await world.tap(friends.ann, friends.offer, "Change the plan")
    assert friends.stops == ["Other"] and "vegan not confirmed" in friends.package.text
    await world.tap(friends.bo, await world.in_private(friends.bo, "/forget"), "Yes, erase")
    assert "vegan" not in friends.package.text


async def test_a_thumbs_down_does_not_show_who_gave_it(planning):
    await planning.send("/go")
    await planning.tap_old(planning.cy, "reject", 1)
    assert planning.line("Cy") == "Cy hasn't rated yet"


async def test_a_thumbs_up_keeps_the_stops(friends):
    await friends.send("/plan")
    await friends.tap(friends.ann, await friends.send("/settings"), "Surprise us")
    await friends.send("/go")
    stops = stop_links(friends.package)
    await friends.tap(friends.ann, friends.chat.find(button="Fair and quick"), "Fair and quick")
    await friends.tap_old(friends.ann, "confirm", 2)
    assert stop_links(friends.package) == stops and "a favourite of yours" in friends.line("Ann")


async def test_a_package_says_when_it_is_outdated_and_is_struck_when_replaced(planning):
    await planning.send("/when sat")
    await planning.send("/go")
    first = planning.package
    assert "changed since" not in first.text
    await planning.choose("Walk", "15 min")
    assert "changed since" in first.text and "changed since" in (await planning.send("/calendar")).text
    await planning.send("/go")
    assert "newer version" in first.text and not first.keyboard and "changed since" not in planning.package.text


async def test_two_pins_cannot_share_one_stop(two_streets):
    await two_streets.send("/pin WestBar")
    assert "/unpin" in (await two_streets.send("/pin EastBar")).text


async def test_a_time_that_has_passed_makes_no_package(world, planning):
    world.sql("UPDATE plans SET starts_at = 1e9")
    assert "has passed" in (await planning.send("/go")).text


async def test_a_chain_comes_once_and_is_vetoed_whole(world, friends):
    branches = [replace(venue("Chain", "cafe", 10 * n, stars=5, star_count=99), id=f"chain{n}") for n in range(3)]
    add_town(world, *branches, *(venue(f"Own {n}", "cafe", 50 + n, stars=3, star_count=99) for n in range(4)))
    await friends.send("/plan")
    await friends.send("/categories 2 cafes")
    assert poll_names(await friends.send("/rate")).count("Chain") == 1
    await friends.send("/go")
    assert friends.stops.count("Chain") == 1
    await friends.tap_old(friends.ann, "veto", friends.stops.index("Chain") + 1)
    assert "Chain" not in friends.stops


async def test_a_crowd_chooses_among_the_nearest_places_and_the_rated_ones(world, friends, monkeypatch):
    add_town(world, *(venue(f"Bar {n}", "bar", 100 * n) for n in range(5)))
    await friends.send(f"/plan {CENTRE[0]}, {CENTRE[1]}")
    await friends.send("/rate")
    await rate_by_name(friends, friends.ann, **{"Bar 4": 5})
    monkeypatch.setattr(candidates, "_MOST_SCORES", 2)
    await friends.send("/categories 3 bars")
    await friends.send("/go")
    assert sorted(friends.stops) == ["Bar 0", "Bar 1", "Bar 4"]


async def test_the_walk_holds_by_the_distance_that_members_are_shown(world, friends):
    add_town(world, venue("Bar", "bar"), venue("Far", "cafe", 802 / 1.3, stars=5), venue("Near", "cafe", 9, stars=2))
    await friends.send("/plan")
    await friends.send("/go")
    assert sorted(friends.stops) == ["Bar", "Near"]
    await friends.send("/walk 805 m")
    await friends.send("/go")
    assert sorted(friends.stops) == ["Bar", "Far"]
