"""The real bot behind the local Bot API server, and groups of made-up people who use it."""

import asyncio
import csv
import io
import os
import re
import sqlite3
import subprocess
import sys
from contextlib import AsyncExitStack, closing
from pathlib import Path

from typer.testing import CliRunner

from bot.cli import app
from bot.runtime.app import running
from bot.service.location.nearby import starting_area
from bot.settings import Settings
from bot.sources import SOURCES
from bot.store import Store
from bot.telegram.flood_limit import UNPACED

ROOT = Path(__file__).parents[2]
# Three different tastes, for the five places of a poll.
TASTES = ([5, 2, 3, 1, 4], [2, 5, 1, 3, 3], [3, 1, 5, 2, 2])


class World:
    def __init__(self, telegram, db):
        self.telegram, self.db = telegram, db
        self.program = [sys.executable, "-m", "bot"]
        self.runtime = None
        self.expects_errors = False
        self._running = AsyncExitStack()

    async def start(self, limits=UNPACED, **settings):
        """A source's address is given as `photon_url=...`."""
        settings.setdefault("change_delay", 0)
        settings["source_urls"] = {s.name: url for s in SOURCES if (url := settings.pop(f"{s.name.lower()}_url", None))}
        chosen = Settings(token=self.telegram.token, api_url=self.telegram.url, db=self.db, **settings)
        self.runtime = await self._running.enter_async_context(running(chosen, limits))
        await self.runtime.prepared()

    async def stop(self):
        await self._running.aclose()

    async def restart(self, limits=UNPACED, **settings):
        await self.stop()
        await self.start(limits, **settings)

    async def settle(self):
        """Waits until the bot has done all that it was asked."""
        async with asyncio.timeout(60):
            await self.telegram.confirmed(60)
            while self.runtime.busy:
                await asyncio.sleep(0.003)

    async def pass_time(self, seconds):
        """Brings every timed job this much nearer, and runs those that fall due."""
        self.sql("UPDATE jobs SET due_at = due_at - ? WHERE due_at > 0", seconds)
        self.runtime._jobs.wake_due()
        await self.settle()

    async def group(self, *names, kind="group"):
        people = [self.telegram.user(name) if isinstance(name, str) else name for name in names or ("Ann", "Bo", "Cy")]
        group = Group(self, self.telegram.group("Friends", people, kind=kind), people)
        people[0].add_bot(group.chat)
        await self.settle()
        return group

    async def in_private(self, person, text):
        """The bot's last answer."""
        asked = person.say(person.private, text)
        await self.settle()
        return person.private.find(after=asked)

    async def tap(self, person, message, label, row=None):
        tap = person.tap(message, label, row=row)
        await self.settle()
        assert tap.answered
        return tap

    def refused_calls(self):
        """Calls that Telegram found malformed."""
        harmless = ("not modified", "not found", "too old", "upgraded", "can't be deleted")
        refused = [call for call in self.telegram.calls if call.status == 400]
        return [call for call in refused if not any(words in call.error for words in harmless)]

    def predictions(self):
        """What the running bot's taste model makes of a stranger."""
        with Store(self.db) as store:
            return self.runtime.planners.planner(store, starting_area(store, 0)).predict({"stranger": {}})

    def sql(self, query, *values):
        with closing(sqlite3.connect(self.db, timeout=10)) as db, db:
            return db.execute(query, values).fetchall()

    def environment(self, **extra):
        known = {"TELEGRAM_BOT_TOKEN": self.telegram.token, "TELEGRAM_API_URL": self.telegram.url}
        return {**os.environ, "PYTHONPATH": str(ROOT), "OUTING_DB": str(self.db), **known, **extra}

    async def cli(self, *words, **variables):
        command = [*self.program, *map(str, words)]
        options = {"env": self.environment(**variables), "cwd": self.db.parent, "timeout": 120}
        return await asyncio.to_thread(subprocess.run, command, capture_output=True, text=True, **options)

    async def export(self, *words):
        """The real command, in this process: a new one would take longer to start than most tests take."""
        done = CliRunner().invoke(app, ["export", *words], env={"OUTING_DB": str(self.db)}, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return list(csv.DictReader(io.StringIO(done.stdout)))


class Group:
    def __init__(self, world, chat, people):
        self.world, self.chat, self.people = world, chat, people
        self.ann, self.bo, self.cy = (*people, None, None)[:3]
        self.tap = world.tap

    card = property(lambda self: self.chat.find("Outing near"))
    poll = property(lambda self: self.chat.find("How much would you like to go?"))
    its_on = property(lambda self: self.chat.find(button="I'm coming"))
    offer = property(lambda self: self.chat.find(button="Change the plan"))
    shortlist = property(lambda self: self.chat.find("Which would you go to?"))
    follow_up = property(lambda self: self.chat.find("How was the outing?"))

    @property
    def package(self):
        """The last message with directions, but for the one that says who is coming."""
        labelled = (
            (message, " ".join(button.text for button in message.buttons)) for message in self.chat.bot_messages
        )
        return [None, *(message for message, labels in labelled if "Directions" in labels and "+1" not in labels)][-1]

    @property
    def stops(self):
        return stop_names(self.package)

    async def send(self, text, by=None, **options):
        """The bot's last answer to a command, or None."""
        asked = (by or self.ann).command(self.chat, text, **options)
        await self.world.settle()
        return self.chat.find(after=asked)

    async def plan(self, place="", **options):
        await self.send(f"/plan {place}", **options)
        for person in self.people[1:]:
            person.tap(self.card, "I'm in")
        await self.world.settle()

    async def choose(self, *labels, by=None):
        """Taps through the card's pages, and returns the last tap."""
        for label in labels:
            tap = await self.tap(by or self.ann, self.card, label)
        return tap

    async def rate(self, person, stars, poll=None):
        """None leaves a place out."""
        for position, given in enumerate(stars):
            if given is not None:
                person.tap(poll or self.poll, str(given), row=2 * position + 1)
        await self.world.settle()

    async def all_rate(self, **options):
        await self.send("/rate", **options)
        for person, stars in zip(self.people, TASTES, strict=False):
            await self.rate(person, stars)

    async def to_package(self, **options):
        await self.all_rate(**options)
        await self.send("/go", **options)
        return self.package

    async def tap_old(self, person, action, number):
        """Taps a stop's button as the package of an earlier release had it: confirm, reject, veto, pin or unpin."""
        ((package_id,),) = self.world.sql("SELECT max(package_id) FROM plans WHERE chat_id = ?", self.chat.id)
        tap = person.forge_tap(self.package, f"{action}:{package_id}:{number - 1}")
        await self.world.settle()
        assert tap.answered
        return tap

    def line(self, name):
        """A member's line in the package."""
        return next(line for line in self.package.text.splitlines() if line.startswith(name))


def poll_names(poll):
    return [row[0].text.removeprefix("📍 ").split(" · ")[0] for row in poll.keyboard if row[0].text.startswith("📍")]


def stop_links(message):
    """(name, address) of each numbered stop."""
    units = message.text.encode("utf-16-le")

    def part(start, end):
        return units[2 * start : 2 * end].decode("utf-16-le")

    links = [entity for entity in message.entities if entity["type"] == "text_link"]
    numbered = [link for link in links if re.search(r"\n\d\. $", part(0, link["offset"]))]
    return [(part(link["offset"], link["offset"] + link["length"]), link["url"]) for link in numbered]


def stop_names(message):
    return [name for name, _ in stop_links(message)]
