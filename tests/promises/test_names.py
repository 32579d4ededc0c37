"""A program written against a release keeps working: each of its public names is still there. Additions are fine."""

import json
from itertools import takewhile
from pathlib import Path

import pytest

from bot.localapi import LocalTelegram, Person
from bot.settings import load_settings
from tests.promises import surface

RELEASES = {
    file.name.partition(".")[0]: json.loads(file.read_text(encoding="utf-8"))
    for file in sorted(Path(__file__).with_name("releases").glob("*.names.json"))
}
SAMPLES = {"OUTING_FOLLOWUP_AFTER": "5", "OUTING_LOG_LEVEL": "DEBUG", "OUTING_WEBHOOK_LISTEN": "127.0.0.1:9"}
SAMPLES |= {"OUTING_AREAS_MB": "7", "OUTING_OFFLINE": "0"}


def each_released(part):
    cases = [(release, name) for release, names in RELEASES.items() for name in names[part]]
    return pytest.mark.parametrize(("release", "name"), cases)


def accepts(today, released):
    """Whether every call that fitted the released parameters means the same today."""

    def in_order(parameters):
        return list(takewhile(lambda parameter: parameter not in ("*", "**"), parameters))

    def same(new, old):
        return old in (new, new.partition("=")[0])

    before, now = in_order(released), in_order(today)
    return (
        len(now) >= len(before)
        and all(map(same, now, before))
        and all(any(same(new, old) for new in today) for old in released if old != "*")
        and all(new in released or "=" in new or new.startswith("*") for new in today)
    )


@pytest.mark.parametrize(
    ("today", "expected"),
    [
        ("a b=1 * c=2", True),
        ("a=0 b=1 new=0 c=2", True),
        ("a new=0 b=1 * c=2", False),
        ("a * b=1 c=2", False),
        ("a b=2 * c=2", False),
        ("a b * c=2", False),
        ("a b=1", False),
        ("a b=1 * c=2 new", False),
    ],
)
def test_what_counts_as_a_break(today, expected):
    assert accepts(today.split(), ["a", "b=1", "*", "c=2"]) is expected


@each_released("python")
def test_python_names_keep_their_members_and_arguments(release, name):
    today = surface.describe(name)
    for member, released in RELEASES[release]["python"][name].items():
        assert member in today
        assert released is None or accepts(today[member] or [], released), f"{member} took {released}"


@each_released("command line")
def test_commands_keep_their_arguments_and_flags(release, name):
    today, released = surface.command_line()[name], RELEASES[release]["command line"][name]
    before = dict(enumerate(released["arguments"])) | released["flags"]
    now = dict(enumerate(today["arguments"])) | today["flags"]
    assert before.keys() <= now.keys()
    assert [key for key, default in before.items() if default not in ("required", now[key])] == []
    assert [key for key, default in now.items() if default == "required" != before.get(key)] == []


@pytest.mark.parametrize("name", sorted({name for names in RELEASES.values() for name in names["variables"]}))
def test_variables_are_read(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    unset = load_settings()
    monkeypatch.setenv(name, SAMPLES.get(name, "http://127.0.0.1:9" if name.endswith("_URL") else "sample"))
    assert load_settings() != unset


@pytest.mark.parametrize("release", RELEASES)
async def test_the_playground_keeps_its_routes(release):
    today = await surface.playground_routes(RELEASES[release]["playground"])
    for path, methods in RELEASES[release]["playground"].items():
        assert methods and set(methods) <= set(today[path]), path


@each_released("chat")
def test_the_chat_keeps_its_names(release, name):
    assert set(RELEASES[release]["chat"][name]) - set(surface.chat_names()[name]) == set()


@pytest.mark.parametrize("keyword", ["world", "state"])
def test_a_person_takes_the_server_under_each_released_name(keyword):
    telegram = LocalTelegram()
    person = Person(**{keyword: telegram}, first_name="Ann", username="ann")
    assert telegram.users[person.id] is person and person.username == "ann"
