import threading

import numpy as np
import pytest

from bot.maps import basemap, picture
from bot.service.location import move
from bot.sources import segments
from bot.store import Store
from bot.venues.importing import save_venues
from bot.venues.streets import save_streets
from tests.chat.location.servers import until
from tests.chat.streets import river
from tests.chat.streets.river import BY_THE_BRIDGE, BY_THE_STEPS, HERE, painted, walk

ACROSS, SAME_BANK = ["Heron", "Otter"], ["Mole", "Otter"]


async def bar_and_cafe(world, *names):
    """A group that loves the café across the river."""
    group = await world.group(*names)
    for text in (f"/plan {HERE}", "/categories bar, cafe", "/walk 600 m"):
        await group.send(text)
    love_heron(group)
    return group


def love_heron(group):
    group.world.sql(
        """INSERT OR REPLACE INTO ratings (member_id, venue_id, stars, chat_id, source, at)
           SELECT ?, id, iif(name = 'Heron', 5, 3), ?, 'poll', 0
           FROM venues WHERE name IN ('Heron', 'Mole', 'Otter')""",
        *(group.ann.id, group.chat.id),
    )


async def test_the_limit_the_advice_the_times_and_the_map_follow_the_streets_and_avoid_steps(world, tmp_path):
    with Store(world.db) as store:
        save_venues(store, river.venues(), "town")
        save_streets(store, river.town_map().read(tmp_path), "town")
    group = await bar_and_cafe(world)
    await group.send("/when tomorrow 16:00")
    await group.send("/go")
    assert walk(group) == (ACROSS, BY_THE_STEPS, True)
    assert len(painted(group, basemap.WATER)[0]) > 20_000 and len(painted(group, basemap.COLOUR)[0]) > 100
    rows, columns = painted(group, picture.ROUTE)
    assert np.ptp(rows) / np.ptp(columns) == pytest.approx(2, rel=0.2)

    with Store(world.db) as store:
        store.members.set_needs(group.ann.id, {"wheelchair"})
    await group.send("/go")
    assert walk(group) == (SAME_BANK, 300, True)
    assert river.stored_package(group).better_walk in (BY_THE_BRIDGE, BY_THE_BRIDGE + 100)

    await group.send("/walk 1400 m")
    await group.send("/go")
    assert walk(group) == (ACROSS, BY_THE_BRIDGE, True)
    first, second = river.stored_package(group).stops
    assert (second.arrives_at - first.arrives_at) / 60 - first.minutes == 17
    rows, columns = painted(group, picture.ROUTE)
    assert np.ptp(rows) / np.ptp(columns) == pytest.approx(6, rel=0.2)


async def test_nobody_waits_for_streets_and_they_are_fetched_once(idle, files):
    resumed = threading.Event()
    files.fault = lambda request: None if "segment" not in request.path or resumed.wait(60) else 503
    await idle.start(overture_url=river.publish(files))
    group = await idle.group()
    try:
        group.ann.command(group.chat, f"/plan {HERE}")
        await until(lambda: any("segment" in request.path for request in files.requests))
        love_heron(group)
        for text in ("/categories bar, cafe", "/walk 600 m", "/go"):
            group.ann.command(group.chat, text)
        await until(lambda: any(message.photo for message in group.chat.bot_messages))
        assert walk(group) == (ACROSS, 130, False)
        assert not len(painted(group, basemap.WATER)[0])
    finally:
        resumed.set()
    await idle.settle()

    files.requests.clear()
    await idle.restart(overture_url=river.publish(files))
    others = await bar_and_cafe(idle, "Dee", "Eve")
    await others.send("/go")
    assert walk(others) == (ACROSS, BY_THE_STEPS, True) and len(painted(others, basemap.WATER)[0]) > 20_000
    assert files.requests == []


async def test_streets_that_fail_leave_an_estimate_and_are_tried_again(idle, files, monkeypatch):
    monkeypatch.setattr(move, "RETRY_AFTER", (3600,))
    url = river.publish(files)
    whole = dict(files.files)
    files.files |= {path: b"PAR1 broken" for path in whole if "segment" in path}
    await idle.start(overture_url=url)
    group = await bar_and_cafe(idle)
    await group.send("/go")
    assert walk(group) == (ACROSS, 130, False)

    files.files |= whole
    await idle.stop()
    idle.sql("UPDATE jobs SET due_at = 1 WHERE kind = 'streets'")
    await idle.start(overture_url=url)
    await until(lambda: not idle.sql("SELECT 1 FROM jobs WHERE kind = 'streets'"))
    await group.send("/go")
    assert walk(group) == (ACROSS, BY_THE_STEPS, True)


async def test_too_many_bytes_of_streets_end_the_fetch(idle, files, monkeypatch):
    monkeypatch.setattr(segments, "MOST_BYTES", 100)
    await idle.start(overture_url=river.publish(files))
    group = await bar_and_cafe(idle)
    await group.send("/go")
    assert walk(group) == (ACROSS, 130, False) and idle.sql("SELECT 1 FROM jobs WHERE kind = 'streets'") == []
    assert sum("segment" in request.path for request in files.requests) > 0


async def test_one_stop_is_a_pin_that_follows_the_plan(planning):
    def maps():
        shown = [message for message in planning.chat.bot_messages if message.photo or "venue" in message.extra]
        return [message.extra["venue"]["title"] if message.extra else "picture" for message in shown]

    await planning.send("/categories bar")
    await planning.send("/go")
    (first,) = planning.stops
    assert maps() == [first]
    await planning.tap(planning.ann, planning.package, "Swap")
    assert maps() == planning.stops != [first]

    await planning.send("/categories bar, cafe")
    await planning.send("/go")
    assert maps()[-1] == "picture" and walk(planning)[2]
