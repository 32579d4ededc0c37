from functools import partial

import pytest
import time_machine

from tests.chat.life.club import MONDAY_NOON, build_town, wait


@pytest.fixture
def clock():
    with time_machine.travel(MONDAY_NOON.timestamp()) as traveller:
        yield traveller


@pytest.fixture
async def club(clock, world):
    """Ann, Bo and Cy in the made-up town. `club.wait(seconds)` lets time pass."""
    build_town(world)
    group = await world.group()
    group.wait = partial(wait, world, clock)
    return group


@pytest.fixture
async def proposed(club):
    """They have Grill and Cellar for Friday. Ann loves Grill, and Bo and Cy love Cellar."""
    await club.send("/plan dinner and drinks fri 19:00")
    for person, name in zip(club.people, ["Grill", "Cellar", "Cellar"], strict=True):
        await club.send(f"/love {name}", person)
    await club.send("/go")
    assert club.stops == ["Grill", "Cellar"]
    return club


@pytest.fixture
async def on(proposed):
    await proposed.tap(proposed.cy, proposed.package, "It's on")
    return proposed
