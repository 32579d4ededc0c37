"""The database that a release wrote, and the chats as it left them. The scripts in `releases/` made both."""

import asyncio
import gzip
import itertools
import json
import logging
import sqlite3
import time
from collections import Counter
from contextlib import asynccontextmanager, closing
from logging.handlers import BufferingHandler
from pathlib import Path

import time_machine

from bot.localapi import Button, LocalTelegram, Message
from bot.localapi.messages import File
from bot.store import Store
from tests.chat.world import World

# These effects leave no trace in the database that is sure to stay the same.
A_MESSAGE, A_FILE, AN_ANSWER = "a message", "a file", "an answer"


def load(release):
    return json.loads(
        gzip.decompress(Path(__file__).with_name("releases").joinpath(f"{release}.database.json.gz").read_bytes())
    )


def write_database(released, path):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(released["sql"])
    return path


def restore_chats(released, telegram):
    """Gives the local Telegram the people, chats and messages under their old ids."""
    for case in released["cases"].values():
        people = []
        for person_id, name in case["people"]:
            telegram.ids = itertools.count(person_id)
            people.append(telegram.user(name))
        telegram.ids = itertools.count(-case["chat"])
        group = telegram.group("Friends", people)
        for chat, messages in ((group, case["messages"]), (people[0].private, case["private"])):
            chat.statuses[telegram.bot] = "member"
            for old in messages:
                keyboard = [[Button(*button) for button in row] for row in old["keyboard"]]
                photo = File("map", "map.png", b"", (1, 1)) if old["photo"] else None
                message = Message(chat, telegram.bot, old["text"], keyboard=keyboard, photo=photo, date=time.time())
                if old.get("only_for"):
                    message.only_for, message.ephemeral_id = telegram.users[old["only_for"][0]], old["only_for"][1]
                    chat.ephemeral[message.ephemeral_key] = message
                else:
                    chat.last_message_id = old["id"] - 1
                    chat.add(message)
            chat.last_message_id += 100  # People's own messages are not kept, and may have come last.
    telegram.ids = itertools.count(10**6)


def assert_nothing_lost(released, folder, intended_changes):
    """Each old row is in the migrated database, once `intended_changes` are made to it. Gives both files."""
    old, new = (write_database(released, folder / name) for name in ("old.db", "new.db"))
    with Store(new):
        pass
    with closing(sqlite3.connect(":memory:")) as before, closing(sqlite3.connect(new)) as after:
        before.executescript(released["sql"] + intended_changes)
        tables = before.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'")
        for (table,) in tables.fetchall():
            columns = ", ".join(f"[{column[1]}]" for column in before.execute(f"PRAGMA table_info({table})"))
            query = f"SELECT {columns} FROM {table}"
            assert not Counter(before.execute(query)) - Counter(after.execute(query)), table
        assert after.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert after.execute("PRAGMA foreign_key_check").fetchall() == []
    return old, new


@asynccontextmanager
async def upgraded(released, folder, due_now):
    """Today's bot on a release's database, a minute after that stopped, once it has done all that was waiting.

    `due_now` maps kinds of timed job to the case in which that job falls due.
    """
    errors = BufferingHandler(10_000)
    errors.setLevel(logging.ERROR)
    logging.getLogger().addHandler(errors)
    with time_machine.travel(released["made_at"] + 60), closing(sqlite3.connect(":memory:")) as untouched:
        async with LocalTelegram(flood=None) as telegram:
            world = World(telegram, write_database(released, folder / "bot.db"))
            world.errors, world.untouched, world.cases = errors.buffer, untouched, released["cases"]
            untouched.executescript(released["sql"])
            restore_chats(released, telegram)
            for kind, case in due_now.items():
                due = "UPDATE jobs SET due_at = ? WHERE kind = ? AND chat_id = ?"
                world.sql(due, time.time() - 1, kind, world.cases[case]["chat"])
            try:
                await world.start()
                for _ in range(600):
                    await world.settle()
                    if not world.sql("SELECT 1 FROM jobs WHERE due_at < ? UNION SELECT 1 FROM outbox", time.time()):
                        break
                    await asyncio.sleep(0.05)
                yield world
            finally:
                await world.stop()
                logging.getLogger().removeHandler(errors)


def logged_errors(world):
    """Since the last call."""
    logged, world.errors[:] = [logging.Formatter().format(record) for record in world.errors], []
    return logged


class Case:
    """One chat. An effect is an SQL expression over its first plan, whose value must change. {ann} is the author."""

    def __init__(self, world, name):
        self.world, self.stored = world, world.cases[name]
        self.ann, self.bo = (world.telegram.users[person_id] for person_id, _ in self.stored["people"][:2])
        self.chat = world.telegram.chats[self.stored["chat"]]

    def screen(self):
        return [m for m in (*self.chat.seen_by(self.ann), *self.ann.private.messages) if m.sender.is_bot]

    def new_messages(self):
        """Those that the restored chats lacked. An old ephemeral one has no position."""
        old = {self.chat: self.stored["messages"], self.ann.private: self.stored["private"]}
        return [m for m in self.screen() if (m.position if m.only_for else m.id not in {o["id"] for o in old[m.chat]})]

    def shows(self, effect):
        if effect in (A_MESSAGE, A_FILE):
            return any(effect == A_MESSAGE or message.document for message in self.new_messages())
        query = f"SELECT ({effect}) FROM (SELECT 1) LEFT JOIN plans ON chat_id = {{chat}} ORDER BY plans.id LIMIT 1"
        query = query.format(chat=self.chat.id, ann=self.ann.id)
        return self.world.sql(query) != self.world.untouched.execute(query).fetchall()
