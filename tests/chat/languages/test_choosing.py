"""Who reads what in which language. Made-up German ends in Ü, and made-up Russian in Ж."""

import json

import pytest

from bot.render import text
from bot.render.language import speaking
from bot.service import languages
from bot.store import Store
from fairpkg import Venue
from tests.chat.languages.conftest import MARKS
from tests.promises import released

pytestmark = pytest.mark.usefixtures("marked_languages")


def spoken(*texts):
    return {code for code, mark in MARKS.items() if mark in "".join(texts)} or {"en"}


def menu_of(group, person, chat=None):
    return spoken(*(command["description"] for command in group.world.telegram.menu(chat or group.chat, person)))


async def group_of(world, *codes):
    return await world.group(*(world.telegram.user(f"P{n}", language_code=code) for n, code in enumerate(codes)))


@pytest.mark.parametrize(("first", "language"), [("de-AT", "de"), ("fi", "en"), (None, "en")])
async def test_the_first_member_sets_the_language(world, first, language):
    group = await group_of(world, first, "ru")
    await group.send("/plan", by=group.bo)
    await group.send("/walk nonsense", by=group.bo)
    assert [spoken(message.text) for message in group.chat.bot_messages] == [{language}] * 3


async def test_the_group_reads_the_chats_language_and_each_member_their_own(world):
    group = await group_of(world, "de", "ru", "fi", "en")
    card = await group.send("/plan")
    for person, language in zip(group.people, ("de", "ru", "de", "en"), strict=True):
        refused = person.forge_tap(card, "nonsense:1")
        await world.settle()
        assert spoken(refused.text) == {language}
    await group.send("/when Samstag um 19 Uhr", by=group.bo)
    assert "Sa." in card.text and "19:00" in card.text
    await group.send("/go", by=group.bo)
    assert any(message.photo for message in group.chat.bot_messages)
    package = group.chat.find(button="Directions")
    assert spoken(package.text) == spoken(*(message.text for message in group.chat.bot_messages)) == {"de"}
    assert spoken((await world.in_private(group.bo, "/help")).text) == {"ru"}
    assert [menu_of(group, person) for person in group.people] == [{"de"}, {"ru"}, {"en"}, {"en"}]


async def test_what_one_member_sees_in_the_group(world):
    group = await group_of(world, "de", "ru")
    bo = group.bo
    assert spoken((await world.in_private(bo, "/me")).text) == {"ru"}
    await group.send("/plan")
    await group.tap(bo, group.chat.bot_messages[-1], "I'm in")
    assert spoken(group.chat.only_for(bo)[-1].text) == {"ru"}
    for typed, stored in (("веган", '["vegan"]'), ("Rollstuhl", '["vegan","wheelchair"]')):
        await group.send(f"/needs {typed}", by=bo)
        assert spoken(group.chat.only_for(bo)[-1].text) == {"ru"}
        assert world.sql("SELECT needs FROM members WHERE id = ?", bo.id) == [(stored,)]
    assert spoken(*(message.text for message in group.chat.bot_messages)) == {"de"}


async def test_a_change_redraws_the_plan_and_lasts(world):
    group = await group_of(world, "en", "de")
    card = await group.send("/plan")
    assert "/language" in (await group.send("/language French")).text
    assert spoken((await group.send("/language german")).text, card.text) == {"de"} == spoken(card.text)
    await group.tap(group.bo, await group.send("/language"), "Русский")
    assert spoken(card.text) == spoken(group.chat.bot_messages[-1].text) == menu_of(group, group.bo) == {"ru"}

    group.chat = group.ann.upgrade(group.chat)
    await world.settle()
    assert menu_of(group, group.ann) == {"ru"}
    world.sql("UPDATE chats SET menu_version = 7 WHERE menu_version")  # As another release would have left it.
    world.telegram.commands.clear()
    await world.restart()
    assert spoken((await group.send("/help")).text) == menu_of(group, group.bo) == {"ru"}
    assert spoken((await group.send("/language en")).text) == menu_of(group, group.bo) == {"en"}


async def test_a_members_choice_is_their_data(world):
    group = await group_of(world, "en", "de")
    bo = group.bo
    assert spoken((await world.in_private(bo, "/language ru")).text) == menu_of(group, bo, bo.private) == {"ru"}
    assert spoken((await group.send("/help", by=bo)).text) == {"en"}
    (profile,) = json.loads((await world.in_private(bo, "/mydata")).document.content)["profile"]
    assert (profile["app_language"], profile["chosen_language"]) == ("de", "ru")
    bo.forge_tap(await world.in_private(bo, "/forget"), "erase:0")
    await world.settle()
    assert spoken(bo.private.bot_messages[-1].text) == {"ru"}
    assert world.sql("SELECT id FROM chats WHERE id = ?1 UNION SELECT id FROM members WHERE id = ?1", bo.id) == []
    assert spoken((await world.in_private(bo, "/help")).text) == menu_of(group, bo, bo.private) == {"de"}


def test_a_group_from_the_release_stays_in_english(tmp_path):
    old = released.load("81b3e56")
    with Store(released.write_database(old, tmp_path / "old.db")) as store:
        for case in old["cases"].values():
            store.chats.start_in_language(case["chat"], "de")
        assert {languages.of_chat(store, case["chat"]) for case in old["cases"].values()} == {"en"}


def test_names_and_units():
    venue = Venue("1", "Ateneum", 60, 25, ("restaurant",), ("italian", "okinawan"), names={"ru": "Атенеум"})
    assert (text.venue_name(venue), text.what_it_is(venue)) == ("Ateneum", "Italian & okinawan restaurant")
    with speaking("ru"):
        assert (text.venue_name(venue), text.what_it_is(venue)) == ("Атенеум", "ItalianЖ restaurantЖ")
        assert (text.distance(1500), text.listing(["a", "b"])) == ("1,5 км", "a и b")
