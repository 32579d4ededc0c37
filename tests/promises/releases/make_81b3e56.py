"""Makes `81b3e56.database.json.gz`: the release's bot plays made-up groups, and is stopped with work in its queues.

    PYTHONPATH=path/to/checkout-of-81b3e56 python tests/promises/releases/make_81b3e56.py

Each button, job and queued message has a chat of its own, so that no test disturbs another.
This script uses the release's private names, so it runs against the release alone.
"""

import asyncio
import gzip
import json
import re
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

from bot.importing import save_area, save_venues

from bot.localapi import LocalTelegram
from bot.service import routes
from bot.store import Store
from fairpkg import Venue
from tests.chat.town import CENTRE, CUISINES, venue
from tests.chat.world import World

PLAN = ["/plan Tampere", "join"]
POLL = [*PLAN, "/rate"]
RATED = [*POLL, "rate"]
PACKAGE = [*RATED, "/go"]
TIMED = [*RATED, "/when tomorrow 19:00", "/go"]
PINNED = [*PACKAGE, "tap pin"]
ASKED = [*PACKAGE, "/feedback"]
COMPARING = [*RATED, "/compare"]

# The steps that bring up each button. Ann sends the commands; "private" ones go to the bot's own chat.
BUTTONS = {
    "plan": [],
    **dict.fromkeys(["cancel", "leave", "where", "city", "stop", "walk", "when", "poll"], PLAN),
    "join": ["/plan Tampere"],
    **{key: [*PLAN, "/plan"] for key in ["keep", "replace"]},
    **dict.fromkeys(["rate", "mood", "more"], POLL),
    "go": RATED,
    **{key: [*PLAN, "/mood sushi", "/go"] for key in ["confirm", "reject"]},
    **dict.fromkeys(["veto", "pin", "another"], PACKAGE),
    "unpin": PINNED,
    "further": [*RATED, "/walk 50 m", "/go"],
    "mine": PACKAGE,
    "calendar": TIMED,
    **dict.fromkeys(["fair", "liked", "absent", "later", "visited"], ASKED),
    **dict.fromkeys(["score", "reveal"], COMPARING),
    "take": [*COMPARING, "tap score", "/reveal"],
    "set": ["/settings"],
    "me": [*PLAN, "private /rate"],
    "need": ["private /me"],
    "lift": [*PACKAGE, "tap veto", "private /me"],
    **{key: [*RATED, "private /forget"] for key in ["erase", "spare"]},
}
OTHERS = {
    "dropped pin": [*TIMED, "tap pin", "tap veto", "/deadline 5 hours"],
    "private question": [*PLAN, "private /rate"],
    "finished": [*ASKED, "tap visited", "tap fair", "tap liked"],
}
# The last step is taken while nothing can be sent.
QUEUED = {
    "plain": [*PLAN, "/walk 700 m"],
    "buttons": [*PLAN, "/plan"],
    "file": [*TIMED, "/calendar"],
    "card": ["/plan Tampere"],
    "poll": POLL,
    "question": [*PLAN, "private /rate"],
    "package": PACKAGE,
    "follow_up": ASKED,
    "comparison": COMPARING,
    "settings": ["/settings"],
    "me": ["private /me"],
    "redraw": ["/plan Tampere", "join"],
}
# The last step is taken while no job can run.
JOBS = {
    "locate": [*PLAN, "/near Helsinki"],
    "move_to": [*PLAN, "tap city"],
    "categories": [*PLAN, "/categories 3 bars"],
    "when": [*PLAN, "/when tomorrow 19:00"],
    "set_deadline": [*PLAN, "/deadline 5 hours"],
    "poll": POLL,
    "more": [*POLL, "tap more"],
    "question": [*PLAN, "private /rate"],
    "mood": [*PLAN, "/mood sushi"],
    "go": PACKAGE,
    "redo": [*PACKAGE, "tap veto"],
    "another": [*PACKAGE, "tap another"],
    "pin": [*PLAN, "/pin Made-up bar 1"],
    "unpin": [*PINNED, "/unpin"],
    "calendar": [*TIMED, "/calendar"],
    "feedback": ASKED,
    "compare": COMPARING,
    "tally": [*COMPARING, "score all", "Bo leaves"],
    "forget": [*RATED, "private /forget", "tap erase"],
}
# These wait for their time, or for a map server.
SLOW_JOBS = {
    "remind": [*PLAN, "/deadline 5 hours"],
    "deadline": [*RATED, "/deadline 5 hours"],
    "follow_up": PACKAGE,
    "geocode": [*PLAN, "/near Made-up Street 12"],
    "fetch": [*PLAN, "/near Oulu"],
    "refresh": [*PLAN, "/near Turku"],
}
TURKU = (60.4515, 22.2687)


def add_towns(db):
    kinds = ("restaurant", "bar", "cafe")
    town = [
        venue(
            f"Made-up {kinds[n % 3]} {n // 3}",
            kinds[n % 3],
            east=70 * (n % 6),
            north=70 * (n // 6),
            opening_hours="24/7",
            cuisines=(CUISINES[n % 4],),
            needs={"vegan": True},
        )
        for n in range(30)
    ]

    def moved(name, latitude, longitude):
        north, east = latitude - CENTRE[0], longitude - CENTRE[1]
        return [
            Venue(f"{name} {v.id}", f"{v.name}, {name}", v.latitude + north, v.longitude + east, v.categories)
            for v in town
        ]

    with Store(db) as store:
        # Venues in Helsinki keep the embedded city out, and so the file small.
        save_venues(store, [*town, *moved("Helsinki", 60.1699, 24.9414)], "town")
        save_area(store, moved("Turku", *TURKU), *TURKU, 5000)
        store.db.execute("UPDATE fetched_areas SET fetched_at = 1")
        store.db.conn.commit()


def find_button(group, action):
    """The newest message with such a button, and the button: the first, or one that changes something."""
    for message in [*reversed(group.ann.private.bot_messages), *reversed(group.chat.bot_messages)]:
        buttons = [b for b in message.buttons if (b.data or "").startswith(f"{action}:")]
        buttons = [button for button in buttons if "✓" not in button.text] or buttons
        if action == "city":
            buttons = [button for button in buttons if "Helsinki" in button.text]
        if buttons:
            return message, buttons[-1 if action in ("score", "fair", "when") else 0]
    raise LookupError(f"No {action} button in {group.chat.bot_messages}")


async def take(group, step):
    verb, _, rest = step.partition(" ")
    if verb == "private":
        group.ann.say(group.ann.private, rest)
    elif verb == "tap":
        group.ann.tap(*find_button(group, rest))
    elif step == "join":
        for person in group.people[1:]:
            person.tap(group.card, "Join")
    elif step == "rate":
        for person, stars in zip(group.people, ([5, 3, 3, 3, 4], [3, 5, 3, 4, 3]), strict=False):
            await group.rate(person, stars)
    elif step == "score all":
        for message in group.chat.bot_messages:
            for button in [b for b in message.buttons if (b.data or "").startswith("score:")][-1:]:
                group.ann.tap(message, button)
    elif step == "Bo leaves":
        group.bo.command(group.chat, "/leave")
    else:
        group.ann.command(group.chat, step)
    await group.world.settle()


async def play(world):
    groups = {}

    async def prepare(name, steps):
        crowd = [f"Guest {n}" for n in range(14)] if name == "button mine" else []
        groups[name] = await world.group("Ann", "Bo", *crowd)
        for step in steps:
            await take(groups[name], step)

    def pause(part):
        part.lanes.wake = lambda _: None

    # Jobs that would call a map server stay in the queue, so the address is never called.
    await world.start(overpass_url=world.telegram.url, nominatim_url=world.telegram.url)
    jobs = world.runtime._desk.store.jobs
    next_for = jobs.next_for
    jobs.next_for = lambda *key: job if (job := next_for(*key)) and job.kind not in routes.POOLS else None

    for action, steps in BUTTONS.items():
        await prepare(f"button {action}", steps)
        find_button(groups[f"button {action}"], action)
    for prefix, cases in (("", OTHERS), ("job ", SLOW_JOBS), ("", {"update": PLAN})):
        for name, steps in cases.items():
            await prepare(prefix + name, steps)
    stages = (("queued ", QUEUED, world.runtime._courier), ("job ", JOBS, world.runtime._jobs))
    for prefix, cases, _ in stages:
        for name, steps in cases.items():
            await prepare(prefix + name, steps[:-1])
    for prefix, cases, part in stages:
        pause(part)
        for name, steps in cases.items():
            await take(groups[prefix + name], steps[-1])
    pause(world.runtime._intake)
    await take(groups["update"], "/walk 650 m")
    await world.stop()
    return groups


def posted(chat):
    return [
        {
            "id": message.id,
            "text": message.text,
            "photo": bool(message.photo),
            "keyboard": [[[button.text, button.data, button.url] for button in row] for row in message.keyboard],
        }
        for message in chat.bot_messages
    ]


def described(name, group):
    case = {
        "chat": group.chat.id,
        "people": [[person.id, person.first_name] for person in group.people],
        "messages": posted(group.chat),
        "private": posted(group.ann.private),
    }
    if name.startswith("button "):
        message, button = find_button(group, name.removeprefix("button "))
        case["button"] = {"chat": message.chat.id, "message": message.id, "data": button.data}
    return case


async def main():
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "bot.db")
        add_towns(db)
        async with LocalTelegram(flood=None, first_id=1000) as telegram:
            groups = await play(World(telegram, db))
        with closing(sqlite3.connect(db)) as connection:
            # Handled updates leave only a fingerprint, which does not compress. A few are enough.
            connection.execute("DELETE FROM inbox WHERE payload IS NULL AND id > 20")
            sql = "\n".join(connection.iterdump())
    # Plain digits, so that `released.load` finds every stored time.
    sql = re.sub(r"\d\.\d+e\+09", lambda number: repr(float(number[0])), sql)
    cases = {name: described(name, group) for name, group in groups.items()}
    content = json.dumps({"made_at": int(time.time()), "sql": sql, "cases": cases}, ensure_ascii=False)
    Path(__file__).with_name("81b3e56.database.json.gz").write_bytes(gzip.compress(content.encode(), mtime=0))


if __name__ == "__main__":
    asyncio.run(main())
