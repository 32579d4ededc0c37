"""/love, /avoid and /needs."""

from tests.chat.picks.pages import in_the_open, say, stored
from tests.chat.town import CENTRE, add_town, venue


def needs_of(world, person):
    return world.sql("SELECT needs FROM members WHERE id = ?", person.id)[0][0]


async def test_a_place_is_named_with_slips_in_any_language_or_by_link(world, friends):
    add_town(
        world,
        venue("Hopeakettu", "restaurant", names={"de": "Silberfuchs"}),
        venue("Copper Kettle", "bar", 100),
        venue("Far Museum", "museum", 200),
        venue("Twin <b>", "bar", 300, address="North Street 1"),
        venue("Twin <b> ", "bar", 0, 900, address="South Street 2"),
    )
    await friends.send("/plan Tampere")
    ann, bo, cy = friends.people
    assert "❤️ Copper Kettle" in (await say(friends, bo, "/love coper kettle")).text and "Bo" in friends.card.text
    await say(friends, cy, "/love Silberfuchs")
    question = await say(friends, ann, "/love")
    await say(friends, ann, f"https://maps.google.com/?q={CENTRE[0]},{CENTRE[1]}", reply_to=question)
    assert stored(world, ann) == stored(world, cy) == {"Hopeakettu": 5}
    assert "none of this outing's stops" in (await say(friends, cy, "/love far museum")).text
    matches = await say(friends, ann, "/love twin")
    assert [button.text.split(" · ")[1] for button in matches.buttons] == ["North Street 1", "South Street 2"]
    await friends.tap(ann, matches, "South")
    assert len(stored(world, ann)) == 2
    assert "/add" in (await say(friends, ann, "/love Nowhere")).text
    assert "anonymously" in (await friends.send("/love Hopeakettu", anonymous=True)).text
    await friends.send("/go")
    assert "Hopeakettu" in friends.line("Cy")


async def test_the_group_sees_an_avoid_or_a_need_only_if_it_was_typed_in_the_open(world, friends):
    ann, bo, cy = friends.people
    assert "halal" in (await say(friends, cy, "/needs halal")).text
    assert "🚫 Kaisla" in (await say(friends, cy, "/avoid Kaisla")).text
    await friends.send("/plan")
    again = await say(friends, bo, "/needs carrots")
    assert "For example" in again.text
    assert "vegan and wheelchair" in (await say(friends, bo, "vegan, wheelchair", reply_to=again)).text
    await say(friends, bo, "kaisla", reply_to=await say(friends, bo, "/avoid"))
    matches = await say(friends, bo, "/avoid sushi")
    assert (await ann.forge_tap(friends.card, matches.buttons[0].data)).alert
    await friends.tap(bo, matches, matches.buttons[0])
    await say(friends, cy, "kosher", reply_to=await say(friends, cy, "/needs"))
    assert needs_of(world, bo) == '["vegan","wheelchair"]' and needs_of(world, cy) == '["halal","kosher"]'
    assert list(stored(world, bo).values()) == [1, 1]
    for secret in ("halal", "vegan", "kosher", "carrots", "kaisla", "sushi", "no plan", "skip"):
        assert secret not in in_the_open(friends).lower()
    assert "no diet" in (await friends.send("/needs none", bo, openly=True)).text and needs_of(world, bo) == "[]"
    assert "🚫 Kaisla" in (await friends.send("/avoid Kaisla", openly=True)).text


async def test_they_work_in_private_and_a_reply_that_cannot_be_ephemeral_goes_there(world, friends):
    ann = friends.ann
    assert "no open plan" in (await world.in_private(ann, "/love Kaisla")).text
    await friends.send("/plan")
    ann.say(ann.private, "Kaisla", reply_to=await world.in_private(ann, "/love"))
    await world.settle()
    assert ann.private.find("❤️ Kaisla") and "Ready: Ann" in friends.card.text
    world.telegram.faults.fail("sendMessage", 403, chat=friends.chat)
    await say(friends, ann, "/needs vegan")
    assert ann.private.find("vegan") and "vegan" not in in_the_open(friends)


async def test_needs_add_up_and_what_is_not_noted_is_said(world, friends):
    bo = friends.bo
    await say(friends, bo, "/needs halal")
    assert "halal and wheelchair" in (await say(friends, bo, "/needs wheelchair")).text
    said = (await friends.send("/needs vegan and allergic to peanuts", bo, openly=True)).text
    assert "vegan" in said and "Not noted: “allergic to peanuts”" in said and "halal" not in said
    assert "“but hate fish”" in (await say(friends, bo, "/needs no gluten, vegetarian but hate fish")).text
    for typed in ("nut allergy", "not kosher", "kosher is not needed", "kosher isn't needed"):
        assert "Nothing is noted" in (await say(friends, bo, f"/needs {typed}")).text
    assert needs_of(world, bo) == '["gluten-free","halal","vegan","vegetarian","wheelchair"]'
    assert "Removed: vegetarian, vegan, halal" in (await say(friends, bo, "/needs none")).text
