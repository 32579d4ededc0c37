"""/add: a chat's own places."""

import json

from tests.chat.picks.pages import name_on, open_page, places, say, stored
from tests.chat.world import poll_names

HOSTILE = "=Otter <b>& {0} Cellar"


def own(world):
    return world.sql("SELECT name, categories, latitude FROM venues WHERE chat_id IS NOT NULL AND NOT retired")


async def test_an_added_place_is_asked_about_and_planned(world, planning):
    ann, bo, cy = planning.people
    await planning.send("/rate")
    added = await planning.send(f"/add {HOSTILE}, bar, 60.1702, 24.9431", bo)
    assert HOSTILE in added.text and stored(world, bo) == {HOSTILE: 5}
    assert HOSTILE in poll_names(await planning.send("/rate"))
    assert HOSTILE in map(name_on, places(await open_page(planning, ann)))
    await planning.tap(cy, added, "Love it")
    await planning.send("/when tomorrow 19:00")
    await planning.send("/go")
    assert HOSTILE in planning.stops and HOSTILE in planning.line("Cy")
    calendar = (await planning.send("/calendar")).document.content.decode().replace("\r\n ", "")
    assert HOSTILE in calendar
    assert {row["venue_name"] for row in await world.export("ratings")} == {f"'{HOSTILE}"}

    others = await world.group(cy, "Di")
    await others.send("/plan")
    assert "can't find" in (await others.send("/love Otter Cellar")).text
    assert "Otter" not in repr(await open_page(others, cy))

    data = json.loads((await world.in_private(bo, "/mydata")).document.content)
    assert [place["name"] for place in data["places_added"]] == [HOSTILE]
    assert "in the plan" in (await planning.tap(bo, added, "Remove")).text


async def test_an_added_place_can_be_corrected_and_removed(world, planning):
    ann, bo, _ = planning.people
    added = await planning.send("/add Oter Cellar, cafe, 24.9431, 60.1702", bo)
    assert own(world) == [("Oter Cellar", '["cafe"]', 60.1702)]
    for correction in ("Otter Cellar", "bar", "60.1711, 24.9431"):
        await planning.tap(bo, added, "Correct it")
        changed = await say(planning, bo, correction, reply_to=planning.chat.find("What's wrong"))
    assert "Otter Cellar, bar, 60.17110, 24.94310" in changed.text
    assert own(world) == [("Otter Cellar", '["bar"]', 60.1711)] and stored(world, bo) == {"Otter Cellar": 5}
    others = await world.group("Di")
    assert (await others.ann.forge_tap(others.chat.find(), added.button("Remove").data)).alert
    await planning.send("/want otter cellar")
    await planning.tap(ann, await planning.send("/add Otter Cellar"), "Remove")
    assert own(world) == [] and planning.chat.find("Removed Otter Cellar")
    assert "Otter" not in (await planning.send("/list")).text
    assert "has been removed" in (await planning.tap(bo, added, "Correct it")).text


async def test_what_is_missing_is_asked_for_and_nothing_is_doubled(world, friends):
    ann, bo, _ = friends.people
    await friends.send("/add Early Bird, cafe, 60.1710, 24.9440")
    await friends.send("/plan")
    where = await say(friends, ann, "Otter Cellar", reply_to=await say(friends, ann, "/add"))
    assert "Where is it" in where.text
    await world.restart()
    ann.share_location(friends.chat, 60.1702, 24.9431, reply_to=where)
    await world.settle()
    kind = friends.chat.find("What kind of place is Otter Cellar?")
    assert (await friends.tap(bo, kind, "Bar")).alert
    await friends.tap(ann, kind, "Bar")
    shared = bo.share_location(friends.chat, 60.169, 24.94, venue="Heron Room")
    await friends.tap(bo, await friends.send("/add", bo, reply_to=shared), "Restaurant")
    link = "https://www.google.com/maps/place/Mole+Hall/@60.1685,24.9455,17z"
    await friends.tap(bo, await friends.send(f"/love {link}", bo), "Club")
    expected = [
        ("Early Bird", '["cafe"]', 60.171),
        ("Otter Cellar", '["bar"]', 60.1702),
        ("Heron Room", '["restaurant"]', 60.169),
        ("Mole Hall", '["club"]', 60.1685),
    ]
    assert sorted(own(world)) == sorted(expected)
    ((latitude, longitude),) = world.sql("SELECT latitude, longitude FROM venues WHERE name = 'Kaisla'")
    for again in ("otter cellar, bar, 60.1703, 24.9432", f"Kaisla, bar, {latitude + 0.0005}, {longitude}", "Kaisla"):
        assert "know that place already" in (await friends.send(f"/add {again}")).text
    assert "Latitude" in (await friends.send("/add Moon Base, bar, 160.17, 24.94")).text
    assert "too far" in (await friends.send("/add Sea Shack, bar, 59.43, 24.75")).text
    assert len(own(world)) == 5


async def test_an_added_place_brings_its_kind_and_its_area_within_reach(friends):
    await friends.plan()
    await friends.send("/add Strike Hall, bowling, 60.1702, 24.9431")
    await friends.send("/categories bowling")
    await friends.send("/go")
    assert friends.stops == ["Strike Hall"]
    await friends.send("/add Far Lanes, bowling, 60.21, 25.05")
    advice = (await friends.send("/pin Far Lanes")).text
    await friends.send(advice[advice.index("/near") :])
    await friends.send("/go")
    assert friends.stops == ["Far Lanes"]
