"""What members said is never lost without a word, and /forget leaves nothing. Each seed plays a made-up evening."""

import asyncio
import itertools
import random
import re
import sqlite3
import threading

import pytest

from bot.service.recommend import go
from bot.store import Store
from tests.chat.picks.pages import open_page, say
from tests.chat.town import CENTRE, add_town, venue

RESTAURANTS, BARS = ["Anchor", "Birch", "Cellar", "Dune", "Ember"], ["Fjord", "Gull", "Heron", "Iris", "Juniper"]
CUISINES, NEEDS = ["sushi", "pizza", "thai"], ["vegetarian", "halal", "wheelchair"]
# These commands, buttons and seconds move the outing on, whatever else is done between them.
STORY = [
    *("/plan every thu 19:00", "/rate", "suits", "/options", "choose", "choose", "/go", "on", "guest", "book"),
    *("/feedback", "loved", "fair", 7 * 86400),
]
HERE = f"{CENTRE[0]:.4f}, {CENTRE[1]:.4f}"


@pytest.fixture
async def town(world):
    """Zebedee is the one who will be forgotten."""
    add_town(
        world,
        *(venue(name, "restaurant", 50 * n, cuisines=(CUISINES[n % 3],)) for n, name in enumerate(RESTAURANTS)),
        *(venue(name, "bar", 50 * n, 100) for n, name in enumerate(BARS)),
        venue("Outpost", "bar", 9000),
        *(venue(f"Twin {side}", "cafe", 0, 300 * n) for n, side in enumerate(["East", "West"])),
    )
    world.telegram.ids = itertools.count(7_654_321_000)  # Unlike any update's id.
    zebedee = world.telegram.user("Zebedee", last_name="Quixote", username="zq_1605")
    group = await world.group(zebedee, "Bo", "Cy")
    await group.send("/near Tampere")
    return group


def typed_command(rng):
    """A command, and the words in it that must be stored or answered."""
    places = rng.sample([*RESTAURANTS, *BARS, "Outpost", "Nowhere"], rng.randint(1, 2))
    command, words = rng.choice(
        [
            *((verb, places) for verb in ("/love", "/avoid", "/want", "/want", "/unwant", "/pin")),
            ("/needs", [rng.choice(NEEDS), *rng.sample([*NEEDS, "peanuts"], rng.randint(0, 1))]),
            ("/mood", rng.sample(CUISINES, rng.randint(1, 2))),
            (rng.choice(["/needs none", "/unpin", "/near Outpost", "/near Tampere", "/when wed or thu or fri"]), []),
        ]
    )
    return f"{command} {', '.join(words)}", words


async def play(group, seed, steps_between=2):
    """Yields who acted, the words that they typed, and their toast, after each step."""
    rng, world = random.Random(seed), group.world
    for beat in STORY[: len(STORY) - seed * 4 % 10]:
        person = rng.choice([group.ann, *group.people])
        if isinstance(beat, int):
            await world.pass_time(beat)
        elif beat.startswith("/"):
            await say(group, person, beat)
        yield person, [], "" if isinstance(beat, int) else await tap_any(group, person, rng, beat)
        for person in group.people if beat == STORY[0] else ():
            yield person, [], await tap_any(group, person, rng, "join")
        for person in rng.choices(group.people, k=steps_between):
            if rng.random() < 0.5:
                yield person, [], await tap_any(group, person, rng)
            else:
                command, words = typed_command(rng)
                await say(group, person, command)
                yield person, words, ""


async def tap_any(group, person, rng, action=None):
    """Taps a button with that action, or else any of the last few messages'. Nobody taps Zebedee's need."""
    messages = [message for message in group.chat.seen_by(person) if message.buttons][None if action else -4 :]
    offered = [(m, b) for m in messages for b in m.buttons if b.data and "kosher" not in b.data]
    action = action or rng.choice(sorted({b.data.partition(":")[0] for _, b in offered}))
    chosen = [(m, b) for m, b in offered if b.data.startswith(f"{action}:")]
    return (await group.tap(person, *rng.choice(chosen))).text or "" if chosen else ""


def said(world):
    """Each thing that members have said, as (member, what it lasts as long as, its name, what of it)."""
    in_open_plans = "FROM plan_members JOIN plans ON plans.id = plan_id, json_each({}) WHERE status = 'open'"
    queries = (
        "SELECT members.id, 0, value, 'need' FROM members, json_each(needs)",
        # "I didn't go" takes back all of a follow-up's hearts, without naming each.
        """SELECT member_id, 0, CASE ratings.source WHEN 'visit' THEN '' ELSE name END, id || ratings.stars
           FROM ratings JOIN venues ON id = venue_id WHERE ratings.stars""",
        "SELECT member_id, 0, name, 'want' FROM wants JOIN venues ON venues.id = venue_id",
        f"SELECT member_id, plan_id, value, 'mood' {in_open_plans.format('moods')}",
        f"SELECT member_id, plan_id || value, '', 'time' {in_open_plans.format('times')}",
        "SELECT member_id, 0, '', venue_id || need || answer FROM need_questions WHERE answer IN ('yes', 'no')",
        "SELECT member_id, 'option' || package_id, '', 'vote' FROM option_votes",
        "SELECT member_id, plan_id, '', guests FROM plan_members WHERE guests",
        "SELECT 0, plans.id, value, 'pin' FROM plans, json_each(setup, '$.pins') WHERE status = 'open'",
    )
    return {row for query in queries for row in world.sql(query)}


def still_asked(world):
    """The open plans, their times and their shortlists, with each member who is in, and with 0 for the group."""
    members = "(SELECT plan_id, member_id FROM plan_members UNION SELECT id, 0 FROM plans)"
    joined = f"FROM {members} JOIN plans ON plans.id = plan_id AND status = 'open'"
    return world.sql(
        f"""SELECT member_id, plan_id {joined}
            UNION SELECT member_id, plan_id || value {joined}, json_each(setup, '$.vote_times')
            UNION SELECT member_id, 'option' || value {joined}, json_each(setup, '$.options')"""
    )


@pytest.mark.parametrize("seed", range(3))
async def test_nothing_that_a_member_said_is_lost_without_a_word(world, town, seed):
    def on_screens():
        return {(m, m.text) for person in town.people for m in town.chat.seen_by(person) if m.sender is town.chat.bot}

    before, shown, ever_said = said(world), on_screens(), set()
    async for person, typed, toast in play(town, seed, steps_between=3):
        now, old_messages = said(world), {message for message, _ in shown}
        # An edit tells nobody, and what is merely still on a card is no word about it.
        words = " ".join([toast, *(text for message, text in on_screens() if message not in old_messages)]).lower()
        for member_id, question, word, what in before - now:
            if not question or (member_id, question) in still_asked(world):
                assert words.strip() and word.lower() in words, (word, what, town.chat.seen_by(person)[-4:], toast)
                assert member_id in (0, person.id) or what == "want", (what, words)
        stored = {word for member_id, _, word, _ in now if member_id in (0, person.id)}
        # A refusal of the whole command says what to send instead.
        is_refused = now == before and re.search(r"/\w|tap", words)
        assert is_refused or all(word in stored or word.lower() in words for word in typed), (typed, words)
        before, shown, ever_said = now, on_screens(), ever_said | now
    assert len(ever_said) > 5


def traces(world, *secrets):
    """The tables that hold any of these texts, by the database's own list of tables."""
    tables = [name for (name,) in world.sql("SELECT name FROM sqlite_master WHERE type = 'table'")]
    content = {table: repr(world.sql(f"SELECT * FROM {table}")).lower() for table in tables}
    return [(table, secret) for table in tables for secret in secrets if secret.lower() in content[table]]


def live_messages(group):
    """Those that the bot keeps up to date."""
    ids = {n for (n,) in group.world.sql("SELECT message_id FROM posts WHERE view NOT GLOB 'ask:*'")}
    pages = [group.chat.find("My picks", only_for=person) for person in group.people[1:]]
    return [*(message for message in group.chat.bot_messages if message.id in ids), *filter(None, pages)]


async def forget(world, person):
    await world.tap(person, await world.in_private(person, "/forget"), "Yes")
    assert person.private.find("Done")


@pytest.mark.parametrize("seed", range(3))
async def test_forget_leaves_nothing_and_the_others_go_on(world, town, seed):
    zebedee, bo, _ = town.people
    for command in ("/needs kosher", "/want Xyzzy, Anchor, Twin", f"/add Quill Room, museum, {HERE}"):
        await say(town, zebedee, command)
    async for _ in play(town, seed):
        pass
    secrets = ("Zebedee", "Quixote", "zq_1605", str(zebedee.id), "kosher", "Xyzzy", "Quill")
    assert {secret for _, secret in traces(world, *secrets)} >= set(secrets[:4])
    others_said, stops = {row for row in said(world) if row[0] != zebedee.id}, town.package and town.stops
    await forget(world, zebedee)
    if any(word == "Quill Room" for _, _, word, _ in others_said):
        secrets = secrets[:-1]
    assert traces(world, *secrets) == []
    shown = [(message, secret) for message in live_messages(town) for secret in secrets if secret in repr(message)]
    assert live_messages(town) and shown == []
    assert said(world) == others_said and (town.package and town.stops) == stops
    zebedee.promote(town.chat, bo)
    for _ in world.sql("SELECT 1 FROM plans WHERE status = 'open'"):
        await town.send("/cancel", bo)
    for command in ("/needs none", "/plan dinner Tampere", "/go"):
        answer = await town.send(command, bo)
    assert town.package.position > town.card.position and "Bo" in town.package.text, answer


async def test_a_stop_outlasts_the_member_who_added_it(world, town):
    zebedee, bo, _ = town.people
    await town.plan("bar tomorrow 19:00")
    await town.send("/add Otter Cellar, bar, 61.4987, 23.7654")
    await town.send("/go")
    await town.tap(bo, town.package, "It's on")
    assert "unless your group has planned" in (await world.in_private(zebedee, "/forget")).text
    await forget(world, zebedee)
    assert town.stops == ["Otter Cellar"] and "Otter Cellar" in town.its_on.text and "Zebedee" not in town.its_on.text
    assert "61.4987" in town.its_on.button("Directions").url
    assert "61.4987" in (await town.send("/calendar", bo)).document.content.decode()
    assert world.sql("SELECT added_by FROM venues WHERE chat_id") == [(None,)]


async def test_a_need_is_forgotten_while_the_plan_is_being_made(world, town, monkeypatch):
    has_read, may_go_on, gather = threading.Event(), threading.Event(), go.gather_inputs

    def gather_and_wait(job):
        inputs = gather(job)
        has_read.set()
        may_go_on.wait(10)
        return inputs

    await town.plan("vegan dinner")
    await say(town, town.ann, "/needs kosher")
    question = await world.in_private(town.ann, "/forget")
    monkeypatch.setattr(go, "gather_inputs", gather_and_wait)
    town.bo.command(town.chat, "/go")
    await asyncio.to_thread(has_read.wait, 10)
    await town.ann.tap(question, "Yes")
    may_go_on.set()
    await world.settle()
    assert traces(world, "kosher") == [] and "kosher" not in town.package.text
    await forget(world, town.cy)
    assert "vegan" in town.package.text, "A need of the outing itself stays."


async def test_what_a_member_confirmed_about_a_need_is_forgotten(world, town):
    zebedee, bo, cy = town.people
    await town.plan("dinner")
    for person, command in ((zebedee, "/needs kosher"), (bo, "/needs kosher"), (cy, "/love Anchor")):
        await say(town, person, command)
    await town.tap(zebedee, await open_page(town, zebedee), "✅ Yes")
    await town.send("/go")
    assert town.stops == ["Anchor"] and traces(world, '"kosher":true')
    await forget(world, zebedee)
    assert traces(world, '"kosher":true') == [] and "kosher not confirmed" in town.package.text


async def test_a_pin_that_cannot_be_kept_is_explained(town):
    await town.plan()
    assert "/add" in (await town.send("/pin Nowhere")).text
    await town.send("/add Sea Shack, bar, 60.17, 24.94")
    for name in ("Outpost", "Sea Shack"):
        advice = (await town.send(f"/pin {name}")).text
        assert "too far" in advice
    await town.send("/pin Anchor and Gull")
    moved = await town.send(advice[advice.index("/near") :])
    assert "no longer pinned: Anchor and Gull" in moved.text
    assert "📌 Sea Shack" in (await town.send("/pin Sea Shack")).text


async def test_mydata_reads_every_table_that_refers_to_a_member(idle):
    sql = (
        """SELECT name FROM sqlite_master, pragma_foreign_key_list(name) WHERE type = 'table' AND "table" = 'members'"""
    )
    read = set()
    with Store(idle.db) as store:
        store.db.conn.set_authorizer(lambda _, table, *__: read.add(table) or sqlite3.SQLITE_OK)
        store.members.own_data(1)
    # A job is under way for moments, and only notes who asked.
    assert {table for (table,) in idle.sql(sql)} - read == {"jobs"}
