"""My picks: each member's own page."""

import json

import pytest

from tests.chat.picks.pages import in_the_open, name_on, open_page, page_of, places, say, stored
from tests.chat.town import add_town, venue


async def test_a_tap_loves_then_avoids_then_clears_and_nobody_else_sees(world, friends):
    await friends.send("/plan")
    bo = friends.bo
    page = await open_page(friends, bo)
    first, name = places(page)[0], name_on(places(page)[0])
    assert len(places(page)) == 6 and friends.chat.only_for(friends.ann) == []
    assert "The plan will show if a stop is a favourite or a wish of yours." in page.text
    for stars, mark in ((5, "❤️ "), (1, "🚫 "), (None, "")):
        assert name in (await friends.tap(bo, page, places(page)[0])).text
        assert stored(world) == {name: stars} and places(page)[0].text == mark + first.text
        assert (f"{mark}{name[:20]}" in page.text) == bool(stars)
    # A button that still lacks its heart is tapped again because nothing seemed to happen.
    await friends.tap(bo, page, first)
    assert "❤️" in (await friends.tap(bo, page, first)).text and stored(world) == {name: 5}
    for _ in range(2):
        await friends.tap(bo, page, places(page)[0])
    await friends.tap(bo, page, "My needs")
    await friends.tap(bo, page, "Vegan")
    await friends.tap(bo, page, "Back")
    assert "Your needs: vegan" in page.text and len(places(page)) == 6
    assert places(page)[0].data != first.data and "steak" not in repr(page).lower()
    assert name not in in_the_open(friends) and "vegan" not in in_the_open(friends).lower()
    assert (await friends.ann.forge_tap(friends.card, first.data)).alert and stored(world) == {name: None}


async def test_someone_who_knows_nothing_is_asked_their_fancy_and_skips_are_not_asked_again(world, friends):
    await friends.send("/plan")
    ann = friends.ann
    page = await open_page(friends, ann)
    seen = {name_on(button) for button in places(page)}
    await friends.tap(ann, page, "More")
    assert "New to these?" in page.text and list(stored(world).values()) == [None] * 6
    fancied = page.buttons[0].text
    ann.tap(page, page.buttons[0])
    await friends.tap(ann, page, page.buttons[0])
    assert page.buttons[0].text == f"✓ {fancied}" and "😋" in page.text
    assert "sushi" in (await say(friends, ann, "sushi", reply_to=page)).text and "sushi" not in in_the_open(friends)
    more = page.button("More places")
    ann.tap(page, more)
    await friends.tap(ann, page, more)
    assert len(stored(world)) == 6 and seen.isdisjoint(map(name_on, places(page)))
    await friends.tap(ann, page, "Done")
    assert "you're ready" in page.text and len(page.buttons) == 1 and "Ready: Ann" in friends.card.text


async def test_pages_stop_and_a_known_taste_is_ready_with_one_tap(world, friends):
    ann, bo = friends.ann, friends.bo
    await friends.send("/plan", bo)
    page = await open_page(friends, bo)
    for _ in range(5):
        if "More" in [button.text for button in page.buttons]:
            await friends.tap(bo, page, places(page)[0])
            await friends.tap(bo, page, "More")
    assert "wouldn't change the plan" in page.text
    assert all(button.text.startswith("❤️") for button in places(page)) and places(page)
    world.sql("UPDATE plans SET status = 'finished'")
    assert "over" in (await friends.tap(bo, page, places(page)[0])).text
    await friends.send("/plan", ann)
    assert "ready" in (await open_page(friends, bo)).text and "Ready: Bo" in friends.card.text


async def test_a_favourite_is_named_unseen_even_if_taps_lack_their_chat(world, friends):
    world.telegram.ephemeral.taps_have_chat = False
    await friends.send("/plan")
    bo = friends.bo
    await friends.tap(bo, await open_page(friends, bo), "Name a favourite")
    question = friends.chat.find("Which places do you love", only_for=bo)
    assert question.prompt["force_reply"]
    miss = await say(friends, bo, "Zzyzx", reply_to=question)
    assert "can't find “Zzyzx”" in miss.text
    page = await say(friends, bo, "kaislla", reply_to=miss)
    assert page.button("❤️ Kaisla") and stored(world) == {"Kaisla": 5}
    assert [message for message in friends.chat.only_for(bo) if "My picks" in message.text] == [page]
    assert "kaisl" not in in_the_open(friends).lower() and "Zzyzx" not in in_the_open(friends)
    await friends.tap(bo, page, "Kaisla")
    assert page.button("🚫 Kaisla")


async def test_the_page_in_private_follows_the_plan_to_another_town(world, friends):
    add_town(world, *(venue(f"Tampere {kind} {n}", kind, 40 * n) for n in range(5) for kind in ("restaurant", "bar")))
    await friends.send("/plan Helsinki")
    ann = friends.ann
    assert len(places(await world.in_private(ann, "/rate"))) == 6
    await friends.send("/near Tampere")
    page = await world.in_private(ann, "/rate")
    assert [name_on(button)[:7] for button in places(page)] == ["Tampere"] * 6
    await world.tap(ann, page, places(page)[0])
    loved = name_on(places(page)[0])
    await friends.send("/go")
    assert loved in friends.line("Ann")
    data = json.loads((await world.in_private(ann, "/mydata")).document.content)
    assert data["picks"] and [row["venue"] for row in data["ratings"]] == [loved]


async def test_three_friends_reach_the_package_in_eleven_taps(world, friends):
    await friends.tap(friends.ann, friends.chat.find(button="Plan an outing"), "Plan an outing")
    for person in friends.people:
        page = await open_page(friends, person)
        await friends.tap(person, page, places(page)[0])
        await friends.tap(person, page_of(friends, person), "Done")
    assert "Waiting" not in friends.card.text
    await friends.tap(friends.ann, friends.card, "Make the plan")
    assert len(world.telegram.calls_to("answerCallbackQuery")) == 11
    assert all(any(name in friends.line(p.first_name) for name in stored(world, p)) for p in friends.people)


async def test_the_page_stays_in_its_topic_and_copes_with_a_place_without_venues(world):
    group = await world.group(kind="forum")
    ann, topic = group.ann, group.ann.create_topic(group.chat, "Outings")
    await group.send("/plan 0.5, -30.5", topic=topic)
    page = await open_page(group, ann)
    assert page.thread_id == topic and "no places to ask about" in page.text
    await group.tap(ann, page, "Done")
    await group.send("/near Helsinki", topic=topic)
    await group.tap(ann, page, "Change my picks")
    assert len(places(page)) == 6


@pytest.mark.parametrize("kind", ["group", "forum"])
async def test_a_reply_that_lacks_its_target_answers_the_latest_question(world, kind):
    world.telegram.ephemeral.replies_have_target = False
    group = await world.group(kind=kind)
    await group.send("/plan", topic=group.ann.create_topic(group.chat, "Outings") if kind == "forum" else None)
    ann, bo = group.ann, group.bo
    for person in (ann, bo):
        await open_page(group, person)
    await group.tap(bo, page_of(group, bo), "Name a favourite")
    ann.command(group.chat, "/avoid", topic=group.card.thread_id)
    await world.settle()
    for person in (ann, bo):
        await say(group, person, "Kaisla", reply_to=group.chat.find("Which place", only_for=person))
    assert (stored(world, ann), stored(world, bo)) == ({"Kaisla": 1}, {"Kaisla": 5})
    # A question that is left unanswered gives way to the page's own.
    page = page_of(group, bo)
    for label in ("Name a favourite", "I fancy"):
        await group.tap(bo, page, label)
    assert "In the mood for sushi" in (await say(group, bo, "sushi", reply_to=page)).text
    assert "Kaisla" not in in_the_open(group)
