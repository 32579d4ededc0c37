"""Meeting halfway, from starting points that nobody sees."""

import json

import pytest

from tests.chat.town import add_town, venue


def starts(world):
    return world.sql("SELECT start_latitude, start_longitude FROM plan_members WHERE start_latitude IS NOT NULL")


def district(name, east, size):
    return [venue(f"{name} {kind} {n}", kind, east + 20 * n) for kind in ("restaurant", "bar") for n in range(size)]


async def share(group, person, east, north=0):
    await group.choose("Where")
    person.open_link((await group.choose("Meet halfway", by=person)).url)
    await group.choose("Back")
    spot = venue("", "", east, north)
    person.share_location(person.private, spot.latitude, spot.longitude)
    await group.world.settle()
    return person.private.find()


@pytest.fixture
async def town(world, friends):
    """Three districts along a line, and a lone pair of places at its very middle."""
    lone = district("Lone", 0, 1)
    add_town(world, *district("West", -5000, 6), *lone, *district("Middle", 1500, 6), *district("East", 5000, 6))
    await friends.plan("near West bar 0")
    return friends


async def test_the_longest_trip_is_shortest_among_areas_with_enough_places(world, town):
    before = len(town.chat.bot_messages)
    assert "someone else" in (await share(town, town.ann, 5130, 170)).text
    assert "near West" in town.card.text and "one more starting point" in town.card.text
    await share(town, town.bo, 5400)
    assert "near East" in town.card.text
    # The mean of the three lies nearer to East.
    await share(town, town.cy, -2400)
    assert "near Middle" in town.card.text and len(town.chat.bot_messages) == before

    exact = venue("", "", 5130, 170)
    stored = json.loads((await world.in_private(town.ann, "/mydata")).document.content)["starting_points"]
    assert 0.0003 < abs(stored[0]["latitude"] - exact.latitude) < 0.003
    assert not any("61." in message.text for message in town.chat.bot_messages)

    await town.tap(town.cy, await town.send("/when thu or fri"), "None of these")
    assert "near East" in town.card.text
    await town.send("/go")
    assert all(name.startswith("East") for name in town.stops)


async def test_starting_points_are_erased_by_every_way_out(world, town):
    for person in town.people:
        answer = await share(town, person, 1000)
    await town.tap(town.cy, answer, "Erase")
    await town.send("/leave", town.bo)
    assert len(starts(world)) == 1
    await town.send("/join", town.bo)
    await share(town, town.bo, 1000)
    await town.tap(town.bo, await world.in_private(town.bo, "/forget"), "Yes")
    assert len(starts(world)) == 1
    await town.send("/cancel")
    assert starts(world) == []


async def test_strangers_addresses_and_locations_in_the_group_are_not_taken(world, town):
    assert "members" in (await share_as_stranger(world, town)).text
    await share(town, town.ann, 1000)
    town.bo.share_location(town.chat, 61.51, 23.8, reply_to=town.card)
    await town.choose("Where")
    assert town.chat.find("tell me in private") and "near West" in town.card.text
    town.bo.open_link((await town.choose("Meet halfway", by=town.bo)).url)
    await world.settle()
    assert "don't look up addresses" in (await world.in_private(town.bo, "Hämeenkatu 1")).text
    assert len(starts(world)) == 1
    await world.in_private(town.bo, "https://www.google.com/maps/@61.4981,23.79,15z")
    assert "near Middle" in town.card.text


async def share_as_stranger(world, town):
    stranger = world.telegram.user("Eve")
    await town.choose("Where")
    stranger.open_link((await town.choose("Meet halfway")).url)
    await town.choose("Back")
    return stranger.private.find()


async def test_meet_halfway_joins_whoever_taps_it(world, town):
    await town.send("/leave", town.cy)
    assert "someone else" in (await share(town, town.cy, 1000)).text and "Cy" in town.card.text


@pytest.mark.parametrize("has_opened_the_link", [True, False])
async def test_a_location_in_the_group_is_asked_about_before_any_private_one(world, town, has_opened_the_link):
    link = (await town.choose("Where", "Meet halfway", by=town.bo)).url
    if has_opened_the_link:
        town.bo.open_link(link)
        await town.choose("Back")
    town.bo.share_location(town.chat, 61.51, 23.8, reply_to=town.card)
    await world.settle()
    assert town.chat.find("Is that where you start from?") and "near West" in town.card.text
