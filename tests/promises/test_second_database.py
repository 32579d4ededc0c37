"""The same for a database of the second release, 388faa8: what that added, and plans in every state."""

import pytest
import pytest_asyncio

from tests.promises import released, test_database
from tests.promises.released import A_MESSAGE, AN_ANSWER, Case
from tests.promises.test_database import MEMBERS, MOODS, PACKAGE, ROUNDS, SETUP, STATUS
from tests.promises.test_names import RELEASES

RELEASED = released.load("388faa8")
pytestmark = test_database.pytestmark

RATINGS = "SELECT total(stars) FROM ratings WHERE member_id = {ann}"
VOTES = "SELECT group_concat(times) FROM plan_members WHERE plan_id = plans.id"
OWN_VENUES = "SELECT count(*) FROM venues WHERE chat_id = {chat}"
# A new message or an edit.
A_CHANGE = "a change on the screen"

BUTTONS = {
    **dict.fromkeys(["answer", "loved", "pick"], RATINGS),
    **dict.fromkeys(["ask", "name", "nudge", "which"], A_MESSAGE),
    **dict.fromkeys(["card", "done", "on", "reopen", "screen"], A_CHANGE),
    **dict.fromkeys(["unable", "vote"], VOTES),
    "deadline": "deadline",
    "fair_scale": AN_ANSWER,
    "fancy": MOODS,
    "far": SETUP("place"),
    "language": "SELECT language FROM chats WHERE id = {chat}",
    "new": SETUP("somewhere_new"),
    "next": ROUNDS,
    "now": "starts_at",
    "own": OWN_VENUES,
    "poll_times": SETUP("vote_times"),
    "preset": SETUP("categories"),
    "restore": STATUS,
    "swap": PACKAGE,
    "unshare": "SELECT count(start_latitude) FROM plan_members WHERE plan_id = plans.id",
}
JOBS = {
    **dict.fromkeys(["announce", "read_request"], A_MESSAGE),
    **dict.fromkeys(["go_when_quiet", "review", "swap"], PACKAGE),
    "add": OWN_VENUES,
    "close_card_page": A_CHANGE,
    "fancy": MOODS,
    "fetched": SETUP("survey"),
    "halfway": SETUP("place"),
    "named": RATINGS,
    "picks": ROUNDS,
}
# What the migrations change on purpose, applied to the old rows before they are compared.
INTENDED_CHANGES = ""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def upgraded(tmp_path_factory):
    due_now = {"go_when_quiet": "job go_when_quiet", "remind_of_outing": "plan confirmed"}
    async with released.upgraded(RELEASED, tmp_path_factory.mktemp("released"), due_now) as world:
        yield world


@pytest.fixture
def world(upgraded):
    yield upgraded
    assert released.logged_errors(upgraded) == []


def shows(case, effect):
    if effect == A_CHANGE:
        return bool(case.new_messages()) or any(message.edits for message in case.screen())
    return case.shows(effect)


async def tap_old(case, data, person=None):
    """Taps the last button whose data starts so, as the release drew it."""
    old = [(case.chat, m) for m in case.stored["messages"]] + [(case.ann.private, m) for m in case.stored["private"]]
    chat, shown, data = next(
        (chat, m, button[1])
        for chat, m in reversed(old)
        for row in m["keyboard"]
        for button in row
        if (button[1] or "").startswith(data) and (not m["only_for"] or m["only_for"][0] == case.ann.id)
    )
    message = chat.ephemeral[tuple(shown["only_for"])] if shown["only_for"] else chat.history[shown["id"]]
    tap = (person or case.ann).forge_tap(message, data)
    await case.world.settle()
    assert tap.answered
    return tap


async def test_every_row_and_value_survives_the_migrations(tmp_path):
    released.assert_nothing_lost(RELEASED, tmp_path, INTENDED_CHANGES)


async def test_the_cases_cover_every_new_button_and_every_state(world):
    first, second = (set(RELEASES[release]["chat"]["buttons"]) for release in ("81b3e56", "388faa8"))
    assert set(BUTTONS) == second - first
    waiting = {kind for (kind,) in world.untouched.execute("SELECT kind FROM jobs")}
    assert waiting >= {*JOBS, "follow_up", "recount", "remind_of_outing"}
    states = world.untouched.execute(f"SELECT status, {SETUP('fixed_at')} IS NOT NULL FROM plans")
    assert set(states) >= {("open", 0), ("open", 1), ("finished", 1), ("cancelled", 1)}


@pytest.mark.parametrize("action", BUTTONS)
async def test_an_old_button_works(world, action):
    case, effect = Case(world, f"button {action}"), BUTTONS[action]
    for message in case.screen():
        message.edits = 0
    assert effect == AN_ANSWER or not shows(case, effect)
    tap = await tap_old(case, case.stored["button"])
    assert tap.text if effect == AN_ANSWER else shows(case, effect), tap.text


@pytest.mark.parametrize("kind", JOBS)
async def test_a_waiting_job_runs(world, kind):
    case = Case(world, f"job {kind}")
    assert shows(case, JOBS[kind]), case.new_messages()


async def say(case, command):
    case.ann.command(case.chat, command)
    await case.world.settle()
    return case.chat.bot_messages[-1].text


async def test_an_open_plan_keeps_its_members_and_its_pin(world):
    case = Case(world, "plan open")
    await say(case, "/go")
    assert case.shows(PACKAGE) and not case.shows(MEMBERS)
    assert any("Made-up bar 2" in message.text for message in case.new_messages())


async def test_a_vote_goes_on(world):
    case = Case(world, "plan vote")
    await tap_old(case, "vote:")
    votes = "SELECT count(DISTINCT value), count(*) FROM plan_members, json_each(times) WHERE member_id IN (?, ?)"
    assert world.sql(votes, case.ann.id, case.bo.id) == [(2, 2)]


async def test_a_confirmed_plan_keeps_its_stops_and_gets_its_reminder(world):
    case = Case(world, "plan confirmed")
    assert any("Made-up restaurant 1" in message.text for message in case.new_messages())
    await say(case, "/calendar")
    assert b"Made-up restaurant 1" in case.chat.bot_messages[-1].document.content and not case.shows(PACKAGE)


async def test_a_follow_up_takes_more_answers(world):
    case = Case(world, "plan followed up")
    await tap_old(case, "fair:", case.bo)
    scores = world.sql("SELECT score FROM feedback WHERE member_id IN (?, ?) ORDER BY score", case.ann.id, case.bo.id)
    assert scores == [(0.0,), (1.0,)]


async def test_history_has_a_finished_plan_and_no_cancelled_one(world):
    assert "Made-up bar 2" in await say(Case(world, "plan finished"), "/history")
    assert "Made-up bar 2" not in await say(Case(world, "plan cancelled"), "/history")
