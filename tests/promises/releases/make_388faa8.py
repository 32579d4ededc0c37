"""Makes `388faa8.database.json.gz`: that release's bot plays made-up groups, and is stopped with jobs waiting.

    PYTHONPATH=path/to/checkout-of-388faa8 python tests/promises/releases/make_388faa8.py

Each case has a chat of its own. This script uses the release's private names, so it runs against the release alone.
"""

import asyncio
import gzip
import json
import sqlite3
import tempfile
import time
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import time_machine

from bot.localapi import LocalTelegram
from bot.store import Store
from bot.venues.importing import save_venues
from tests.chat.town import CUISINES, venue
from tests.chat.world import World

TUESDAY_NOON = datetime(2026, 11, 10, 10, tzinfo=UTC)

# Ann takes each step, unless it starts with "Bo". "tap a:b" taps the last button of action a that has b in its data.
PLAN = ["/plan", "tap join", "Bo tap join"]
LOVED = [*PLAN, "/love Made-up restaurant 1", "Bo /love Made-up bar 2"]
VOTE = [*PLAN, "/when thu or fri", "Bo tap vote"]
PACKAGE = [*LOVED, "/when fri 19:00", "/go"]
ON = [*PACKAGE, "tap on"]
ASKED = [*LOVED, "/go", "/feedback"]
HALFWAY = [*PLAN, "tap card:where", "start"]

PLANS = {
    "open": [*LOVED, "/needs vegan", "/add Otter Cellar, bar, 61.4990, 23.7620", "/pin Made-up bar 2"],
    "vote": VOTE,
    "confirmed": ON,
    "followed up": [*ASKED, "tap loved", "tap fair"],
    "finished": [*LOVED, "/go", "tap on", "/feedback", "tap loved", "tap fair", "Bo tap absent", "/plan"],
    "cancelled": [*ON, "/cancel"],
}
# The steps that bring up each button that the first release lacked.
BUTTONS = {
    **dict.fromkeys(["card", "done", "name", "pick", "screen"], PLAN),
    **{action: [*PLAN, "tap card:what"] for action in ["new", "preset"]},
    **{action: [*PLAN, "tap card:when"] for action in ["ask", "now", "poll_times"]},
    **dict.fromkeys(["vote", "unable"], VOTE),
    **dict.fromkeys(["on", "swap"], PACKAGE),
    **dict.fromkeys(["fair_scale", "loved"], ASKED),
    "answer": [*PLAN, "/love Made-up bar"],
    "deadline": [*PLAN, "tap card:more", "tap card:deadline"],
    "fancy": [*PLAN, "tap screen:fancy"],
    "far": [*PLAN, "/near Cambridge"],
    "language": ["/language"],
    "next": [*PLAN, "tap pick"],
    "nudge": LOVED[:-1],
    "own": [*PLAN, "/add Owl Attic, 61.4990, 23.7620"],
    "reopen": ON,
    "restore": [*PLAN, "/cancel"],
    "unshare": HALFWAY,
    "which": [*LOVED, "/categories 3 restaurants, 3 bars", "/go"],
}
# A job of this kind is kept from running, from the last step on.
JOBS = {
    "add": [*PLAN, "/add Otter Cellar, bar, 61.4990, 23.7620"],
    "announce": ON,
    "close_card_page": [*PLAN, "tap card:when"],
    "fancy": [*PLAN, "/mood sushi"],
    "fetched": [*PLAN, "/near Oulu"],
    "go_when_quiet": [*PLAN, "/when fri 19:00", *LOVED[-2:]],
    "halfway": [*HALFWAY, "Bo start"],
    "named": [*PLAN, "/love Made-up bar 2"],
    "picks": [*PLAN, "tap pick", "tap next"],
    "read_request": ["/plan lunch fri"],
    "review": [*PACKAGE, "/avoid Made-up restaurant 1"],
    "swap": [*PACKAGE, "tap swap"],
}


def add_town(db):
    kinds = ("restaurant", "bar", "cafe")
    facts = {"opening_hours": "24/7", "needs": {"vegan": True}, "website": "https://example.org"}
    town = [
        venue(f"Made-up {kinds[n % 3]} {n // 3}", kinds[n % 3], 70 * (n % 6), 70 * (n // 6), **facts, cuisines=(food,))
        for n, food in enumerate(CUISINES * 9)
    ]
    with Store(db) as store:
        # A venue in Helsinki keeps the embedded city out, and so the file small.
        save_venues(store, [*town, venue("Made-up kiosk", "kiosk", 62_630, -147_700)], "town")


def screen(group, person):
    return [m for m in (*group.chat.seen_by(person), *person.private.messages) if m.sender.is_bot]


def find_button(group, person, wanted):
    action, _, word = wanted.partition(":")
    for message in reversed(screen(group, person)):
        for button in reversed(message.buttons):
            if (button.data or "").startswith(f"{action}:") and word in button.data and "✓" not in button.text:
                return message, button
    raise LookupError(f"No {wanted} button in {screen(group, person)}")


async def take(group, step):
    person, step = (group.bo, step[3:]) if step.startswith("Bo ") else (group.ann, step)
    if step.startswith("tap "):
        person.tap(*find_button(group, person, step[4:]))
    elif step == "start":
        person.open_link(group.card.button("Meet halfway").url)
        await group.world.settle()
        person.share_location(person.private, 61.51, 23.75 if person is group.bo else 23.78)
    else:
        person.command(group.chat, step)
    await group.world.settle()


async def play(world):
    # The address answers 404, so a fetch fails.
    await world.start(overpass_url=world.telegram.url)
    jobs, held, groups = world.runtime._transactions.store.jobs, set(), {}
    next_for = jobs.next_for
    jobs.next_for = lambda chat, now: job if (job := next_for(chat, now)) and (chat, job.kind) not in held else None
    for prefix, cases in (("plan", PLANS), ("button", BUTTONS), ("job", JOBS)):
        for name, steps in cases.items():
            group = groups[f"{prefix} {name}"] = await world.group("Ann", "Bo")
            for step in steps[:-1]:
                await take(group, step)
            held.add((group.ann.id if name == "picks" else group.chat.id, name if prefix == "job" else None))
            await take(group, steps[-1])
    await world.stop()
    return groups


def posted(messages):
    return [
        {
            "id": message.id,
            "text": message.text,
            "photo": bool(message.photo),
            "keyboard": [[[button.text, button.data, button.url] for button in row] for row in message.keyboard],
            "only_for": message.only_for and message.ephemeral_key,
        }
        for message in messages
    ]


def described(name, group):
    case = {
        "chat": group.chat.id,
        "people": [[person.id, person.first_name] for person in group.people],
        "messages": posted([*group.chat.bot_messages, *(m for m in group.chat.ephemeral.values() if m.sender.is_bot)]),
        "private": posted(group.ann.private.bot_messages),
    }
    if name.startswith("button "):
        case["button"] = find_button(group, group.ann, name.removeprefix("button "))[1].data
    return case


async def main():
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "bot.db")
        add_town(db)
        async with LocalTelegram(flood=None, first_id=1000) as telegram:
            groups = await play(World(telegram, db))
        with closing(sqlite3.connect(db)) as connection:
            # Fingerprints of handled updates and packed streets do not compress. A few are enough.
            connection.execute("DELETE FROM inbox WHERE payload IS NULL AND id > 20")
            connection.execute("DELETE FROM street_tiles WHERE length(data) > 5000")
            sql = "\n".join(connection.iterdump())
    cases = {name: described(name, group) for name, group in groups.items()}
    content = json.dumps({"made_at": int(time.time()), "sql": sql, "cases": cases}, ensure_ascii=False)
    Path(__file__).with_name("388faa8.database.json.gz").write_bytes(gzip.compress(content.encode(), mtime=0))


if __name__ == "__main__":
    with time_machine.travel(TUESDAY_NOON):
        asyncio.run(main())
