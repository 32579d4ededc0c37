"""Friends in a made-up town, whose clock a test can move on."""

import time
from datetime import datetime
from zoneinfo import ZoneInfo

from tests.chat.town import add_town, venue

ZONE = ZoneInfo("Europe/Helsinki")
# The clocks go forward on the second Sunday after it.
MONDAY_NOON = datetime(2027, 3, 15, 12, tzinfo=ZONE)
HOUR, DAY = 3600, 86400
MEALS = ["Grill", "Greens", "Noodles", "Oven", "Pier", "Quince", "Rye", "Saffron"]
BARS = ["Cellar", "Tap", "Vault", "Anchor", "Barrel", "Cork", "Dram", "Ember"]


def build_town(world):
    meals = [
        venue(name, "restaurant", 25 * n, address=f"Quay {n + 1}", phone=f"03 212 345{n}", opening_hours="11:00-23:00")
        for n, name in enumerate(MEALS)
    ]
    add_town(
        world, *meals, *(venue(name, "bar", 25 * n, 60, opening_hours="11:00-03:00") for n, name in enumerate(BARS))
    )


async def wait(world, clock, seconds, *, is_down=False):
    """Lets time pass, stopping at each job that falls due on the way, unless the bot `is_down`."""
    end = time.time() + seconds
    for job in world.runtime._scheduler.get_jobs():
        job.remove()  # It would count every half minute that the clock skips.
    while time.time() < end:
        ((due,),) = world.sql("SELECT min(due_at) FROM jobs WHERE due_at > ?", time.time())
        step = (end if is_down else min(due or end, end)) - time.time() + 0.01
        clock.shift(step)
        world.telegram.clock.skip(step)
        if not is_down:
            await world.runtime.upkeep()
            await world.settle()


def saying(group, words):
    return [message for message in group.chat.bot_messages if words in message.text]


def labels(message):
    return [button.text for button in message.buttons]


def maps(group):
    return [message.text for message in group.chat.bot_messages if message.photo]


def mentioned(message):
    return [int(entity["url"].partition("=")[2]) for entity in message.entities if "tg://" in entity.get("url", "")]
