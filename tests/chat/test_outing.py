"""Whole outings, from the greeting to the export."""

import os
from pathlib import Path

import pytest

from bot.localapi import FloodLimits
from bot.telegram.flood_limit import Limits
from fairpkg.bundled import bundled_file
from tests.chat import checker
from tests.chat.town import write_rated_city
from tests.chat.world import TASTES, poll_names, stop_links, stop_names

HELSINKI = checker.read_city(bundled_file("helsinki.csv"))
REAL_CITY = os.environ.get("TEST_CITY")


async def answer_follow_up(group):
    for person, fairness, liked in zip(group.people, "531", (("❤️", 0), ("❤️", 1), ("No stop",)), strict=True):
        await group.tap(person, group.follow_up, fairness, row=-2)
        await group.tap(person, group.follow_up, *liked)


async def assert_answers_exported(world):
    rows = await world.export("feedback")
    assert sorted((row["score"], row["satisfied"]) for row in rows) == [("0.0", "0"), ("0.5", "1"), ("1.0", "1")]
    assert len({row["member"] for row in rows}) == 3
    assert {row["algorithm"] for row in rows} <= {"grid-greedy", "grid-optimal"}
    assert all(0 <= float(row["predicted_fairness"]) <= 1 for row in rows)


async def test_by_taps_alone_under_telegrams_limits(idle):
    idle.telegram.flood = FloodLimits()
    await idle.start(Limits(), followup_after=1)
    group = await idle.group()
    chat, ann = group.chat, group.ann
    taps = [await ann.tap(chat.find("Hi!"), "Plan an outing")]
    card = await chat.expect("Outing near Helsinki")
    taps += [await group.bo.tap(card, "I'm in")]
    for page, choice in (("Walk", "15 min"), ("More", "Rate together")):
        await ann.tap(await chat.expect("Outing near", button="Where"), page)
        taps.append(await ann.tap(await chat.expect("Outing near", button=choice), choice))
    poll = await chat.expect("How much")
    for person, stars in zip(group.people, TASTES, strict=True):
        taps += [await person.tap(poll, str(n), row=2 * place + 1) for place, n in enumerate(stars)]
    taps.append(await group.cy.tap(poll, "Make the plan"))
    await chat.expect("How was the outing?")
    await chat.expect("Ready: Ann, Bo and Cy")

    assert all(tap.text for tap in taps)
    assert checker.faults(HELSINKI, stop_links(group.package), ["restaurant", "bar"], 1200) == []
    assert len(chat.bot_messages) == 6
    assert [message.photo.content[:4] for message in chat.bot_messages if message.photo] == [b"\x89PNG"]
    assert not [call for call in idle.telegram.calls if call.status == 429]


async def test_by_commands_in_helsinki(world, friends):
    await friends.send("/plan")
    await friends.send("/join", friends.bo)
    assert "60.1700, 24.9400" in (await friends.send("/near 60.17, 24.94")).text
    assert "restaurant, 2 bars" in (await friends.send("/categories restaurant, 2 bars")).text
    assert "400 m" in (await friends.send("/walk 5 min")).text
    assert "Friday" in (await friends.send("/when fri 19:00")).text
    package = await friends.to_package()

    assert checker.faults(HELSINKI, stop_links(package), ["restaurant", "bar", "bar"], 400) == []
    assert "19:00" in package.text.splitlines()[0] and "restaurant" in package.text.splitlines()[1]
    assert all(friends.line(name) for name in ("Ann", "Bo", "Cy"))
    await friends.send("/feedback")
    await answer_follow_up(friends)
    await assert_answers_exported(world)
    ratings, polled = await world.export("ratings"), set(poll_names(friends.poll))
    from_poll = [row for row in ratings if row["venue_name"] in polled]
    assert sorted(int(row["rating"]) for row in from_poll) == sorted(n for stars in TASTES for n in stars)
    # A heart in the follow-up rates a stop that the poll did not have.
    assert {row["venue_name"] for row in ratings} == polled | set(stop_names(package)[:2])


@pytest.mark.parametrize("city", ["made up", "real"])
async def test_in_a_city_imported_while_the_bot_runs(world, tmp_path, city):
    if city == "real" and not REAL_CITY:
        pytest.skip("set TEST_CITY to a folder with venues.csv and ratings.csv")
    folder = Path(REAL_CITY).resolve() if city == "real" else write_rated_city(tmp_path)
    imported = await world.cli("import", folder / "venues.csv", "--ratings", folder / "ratings.csv")
    assert imported.returncode == 0, imported.stderr
    group = await world.group()
    await group.plan()
    await group.choose("Where")
    assert "Helsinki" not in group.card.text and group.card.button("Helsinki")
    await group.send("/categories RESTAURANTS, 2 Bars")
    package = await group.to_package()

    venues = checker.read_city(folder / "venues.csv")
    assert checker.faults(venues, stop_links(package), ["restaurants", "bars", "bars"], 800) == []
    await group.send("/feedback")
    await answer_follow_up(group)
    await assert_answers_exported(world)


def test_the_checker_finds_faults():
    def stop(venue):
        return venue["name"], "?mlat={}&mlon={}".format(*venue["position"])

    bars = [stop(venue) for venue in HELSINKI if venue["categories"] == {"bar"}][:2]
    assert checker.faults(HELSINKI, bars, ["bar", "bar"], 5000) == []
    assert "apart" in checker.faults(HELSINKI, bars, ["bar", "bar"], 5)[0]
    assert "cannot fill" in checker.faults(HELSINKI, bars, ["bar", "museum"], 5000)[0]
    assert "twice" in checker.faults(HELSINKI, bars[:1] * 2, ["bar", "bar"], 5000)[0]
    assert "not in the city" in checker.faults(HELSINKI, [("Nowhere", bars[0][1])], ["bar"], 5000)[0]
