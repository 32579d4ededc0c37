"""A database that the first release wrote opens whole, its waiting work is done, and its old buttons work.

The checks are on stored effects, never on wording. Each case has a chat of its own, and one bot serves them all.
"""

import json
import sqlite3
from contextlib import closing

import pytest
import pytest_asyncio

from tests.promises import released
from tests.promises.released import A_FILE, A_MESSAGE, AN_ANSWER, Case
from tests.promises.test_names import RELEASES

RELEASED, NAMES = released.load("81b3e56"), RELEASES["81b3e56"]
CASES = RELEASED["cases"]
pytestmark = [
    pytest.mark.asyncio(loop_scope="module"),
    # The bot filters this at its start, but pytest resets the filters for each test.
    pytest.mark.filterwarnings("ignore:Please use 'Bot.getUpdates'"),
]

SETUP, STATUS, PACKAGE = "json_extract(setup, '$.{}')".format, "status", "package_id"
MEMBERS = "SELECT count(*) FROM plan_members WHERE plan_id = plans.id"
MOODS = "SELECT group_concat(moods) FROM plan_members WHERE plan_id = plans.id"
ROUNDS = "SELECT count(*) FROM rounds WHERE plan_id = plans.id"
RATINGS = "SELECT count(*) FROM ratings WHERE member_id = {ann}"
VERDICTS = "SELECT count(*) FROM verdicts WHERE member_id = {{ann}} AND verdict = '{}'".format
FEEDBACK = "SELECT total({}) FROM feedback WHERE plan_id = plans.id".format
COMPARISONS = "SELECT count({}) FROM comparisons WHERE plan_id = plans.id".format
JOBS_OF_KIND = "SELECT count(*) FROM jobs WHERE plan_id = plans.id AND kind = '{}'".format
OPEN_PLAN = "SELECT max(id) FROM plans WHERE chat_id = {chat} AND status = 'open'"

BUTTONS = {
    "absent": FEEDBACK("absent"),
    "another": PACKAGE,
    "calendar": A_FILE,
    "cancel": STATUS,
    "city": SETUP("place"),
    "confirm": VERDICTS("confirmed"),
    "erase": RATINGS,
    "fair": FEEDBACK("score"),
    "further": SETUP("walk"),
    "go": PACKAGE,
    "join": MEMBERS,
    "keep": AN_ANSWER,
    "later": JOBS_OF_KIND("follow_up"),
    "leave": MEMBERS,
    "lift": VERDICTS("vetoed"),
    "liked": FEEDBACK("satisfied"),
    "me": A_MESSAGE,
    "mine": AN_ANSWER,
    "mood": MOODS,
    "more": ROUNDS,
    "need": "SELECT max(needs) FROM members WHERE id = {ann} AND needs != '[]'",
    "pin": SETUP("pins"),
    "plan": OPEN_PLAN,
    "poll": ROUNDS,
    "rate": RATINGS,
    "reject": VERDICTS("rejected"),
    "replace": OPEN_PLAN,
    "reveal": COMPARISONS("revealed_at"),
    "score": "SELECT count(*) FROM blind_scores WHERE member_id = {ann}",
    "set": "SELECT preferences FROM chats WHERE id = {chat}",
    "spare": AN_ANSWER,
    "stop": SETUP("categories"),
    "take": PACKAGE,
    "unpin": SETUP("pins"),
    "veto": VERDICTS("vetoed"),
    "visited": RATINGS + " AND source = 'visit'",
    "walk": SETUP("walk"),
    "when": "starts_at",
    "where": A_MESSAGE,
}
JOBS = {
    "another": PACKAGE,
    "calendar": A_FILE,
    "categories": SETUP("categories"),
    "compare": COMPARISONS("*"),
    "deadline": PACKAGE,
    "feedback": "followed_up_at",
    "fetch": SETUP("place"),
    "follow_up": "followed_up_at",
    "forget": A_MESSAGE,
    "geocode": A_MESSAGE,
    "go": PACKAGE,
    "locate": SETUP("place"),
    "mood": MOODS,
    "more": ROUNDS,
    "move_to": SETUP("place"),
    "pin": SETUP("pins"),
    "poll": ROUNDS,
    "question": ROUNDS,
    "redo": PACKAGE,
    "refresh": "SELECT count(*) FROM jobs WHERE kind = 'refresh'",
    "remind": A_MESSAGE,
    "set_deadline": "deadline",
    "tally": COMPARISONS("revealed_at"),
    "unpin": SETUP("pins"),
    "when": "starts_at",
}

# What the migrations change on purpose, applied to the old rows before they are compared.
INTENDED_CHANGES = """
    -- A source has its plain name, and `origin` says that a venue was fetched.
    UPDATE venues SET source = 'OpenStreetMap' WHERE source = 'overpass';
    -- An area that one chat fetched is not offered to others as a city. Its venues stay.
    DELETE FROM cities WHERE name = 'Turku';
    UPDATE plans SET setup = json_set(setup, '$.survey.cities', json((
        SELECT json_group_array(json(value)) FROM json_each(setup, '$.survey.cities')
        WHERE json_extract(value, '$.name') != 'Turku')))
    WHERE json_array_length(setup, '$.survey.cities') > 0;
    -- A file's list of its venues moves into each venue's `records`.
    DELETE FROM meta WHERE key = 'listing:town';
"""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def upgraded(tmp_path_factory):
    due_now = {kind: f"job {kind}" for kind in ("remind", "deadline", "follow_up")}
    async with released.upgraded(RELEASED, tmp_path_factory.mktemp("released"), due_now) as world:
        yield world


@pytest.fixture
def world(upgraded):
    yield upgraded
    assert released.logged_errors(upgraded) == []


async def test_every_row_and_value_survives_the_migrations(tmp_path):
    old, new = released.assert_nothing_lost(RELEASED, tmp_path, INTENDED_CHANGES)
    with closing(sqlite3.connect(old)) as before, closing(sqlite3.connect(new)) as after:
        ((listing,),) = before.execute("SELECT value FROM meta WHERE key = 'listing:town'")
        records = """SELECT json_extract(value, '$.id'), venues.id FROM venues, json_each(records)
                     WHERE json_extract(value, '$.source') = 'town'"""
        assert dict(after.execute(records)) == json.loads(listing)


async def test_the_cases_cover_every_released_button_and_job(world):
    assert sorted(BUTTONS) == NAMES["chat"]["buttons"]
    waiting = [kind for (kind,) in world.untouched.execute("SELECT DISTINCT kind FROM jobs ORDER BY kind")]
    assert sorted(JOBS) == waiting == NAMES["chat"]["jobs"]


@pytest.mark.parametrize("action", BUTTONS)
async def test_an_old_button_works(world, action):
    case, effect = Case(world, f"button {action}"), BUTTONS[action]
    button = case.stored["button"]
    message, person = world.telegram.chats[button["chat"]].history[button["message"]], case.ann
    if action == "join":
        person = case.bo
    assert effect == AN_ANSWER or not case.shows(effect)
    unknown, tap = person.forge_tap(message, "no_such_action:1"), person.forge_tap(message, button["data"])
    await world.settle()
    assert tap.answered and unknown.text and tap.text != unknown.text
    assert tap.text if effect == AN_ANSWER else case.shows(effect), tap.text


@pytest.mark.parametrize("kind", JOBS)
async def test_a_waiting_job_runs(world, kind):
    case = Case(world, f"job {kind}")
    assert case.shows(JOBS[kind]), case.new_messages()


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("queued ") and name != "queued redraw"])
async def test_queued_messages_go_out(world, name):
    case = Case(world, name)
    query = "SELECT message, view FROM outbox WHERE chat_id IN (?, ?) AND NOT redraw"
    queued, sent = world.untouched.execute(query, (case.chat.id, case.ann.id)).fetchall(), case.new_messages()
    assert queued and sent
    for stored, view in queued:
        if view:
            # The map may be drawn as a part of the package.
            assert view.startswith("map:") or world.sql("SELECT 1 FROM posts WHERE view = ?", view), view
        else:
            fields = json.loads(stored)
            expected = ([button["data"] for row in fields["keyboard"] for button in row], fields["file_text"].encode())
            assert expected in [([b.data for b in m.buttons], m.document.content if m.document else b"") for m in sent]


async def test_a_queued_redraw_edits_the_old_message(world):
    case = Case(world, "queued redraw")
    assert any(message.edits and "Bo" in message.text for message in case.chat.bot_messages)


async def test_an_unhandled_update_is_handled(world):
    assert world.sql(f"SELECT {SETUP('walk')} FROM plans WHERE chat_id = ?", CASES["update"]["chat"]) == [(650,)]


async def test_a_follow_up_that_fell_due_is_sent_and_a_later_one_still_waits(world):
    assert any(message.buttons for message in Case(world, "job follow_up").new_messages())
    waiting = world.sql("SELECT kind FROM jobs WHERE chat_id = ?", CASES["dropped pin"]["chat"])
    assert {"deadline", "follow_up", "remind"} <= {kind for (kind,) in waiting}


async def test_a_redrawn_package_still_names_its_dropped_pin(world):
    case = Case(world, "dropped pin")
    ((pins, notes),) = world.untouched.execute(
        f"SELECT {SETUP('pins')}, notes FROM plans JOIN packages ON packages.id = package_id WHERE chat_id = ?",
        (case.chat.id,),
    )
    (pin,) = json.loads(pins)
    assert pin in notes
    message, button = next(
        (m, b) for m in case.chat.bot_messages for b in m.buttons if (b.data or "").startswith("pin:")
    )
    edits = message.edits
    case.ann.tap(message, button)
    await world.settle()
    assert message.edits > edits and pin in message.text


async def test_an_old_private_question_takes_its_answer(world):
    case = Case(world, "private question")
    question = case.ann.private.bot_messages[-1]
    case.ann.tap(question, next(button for button in question.buttons if (button.data or "").endswith(":5")))
    await world.settle()
    assert world.sql("SELECT stars FROM ratings WHERE member_id = ?", case.ann.id) == [(5,)]


async def test_a_finished_plan_takes_more_feedback(world):
    case = Case(world, "finished")
    poll = case.chat.bot_messages[-1]
    case.bo.tap(poll, poll.buttons[0])
    await world.settle()
    scores = world.sql("SELECT score FROM feedback WHERE member_id IN (?, ?) ORDER BY score", case.ann.id, case.bo.id)
    assert scores == [(0.0,), (1.0,)]
