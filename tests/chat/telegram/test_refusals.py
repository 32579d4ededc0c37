"""No refusal drops a message without a trace."""

import time

import pytest


@pytest.fixture(autouse=True)
def refusals_are_expected(world):
    yield
    world.telegram.calls.clear()


async def plan_in_topic(world):
    group = await world.group(kind="forum")
    topic = group.ann.create_topic(group.chat, "Food")
    await group.send("/plan", topic=topic)
    return group, topic


@pytest.mark.parametrize("how", ["closed", "deleted", "deleted unnoticed"])
async def test_a_plan_moves_with_its_package_when_its_topic_goes(world, how):
    group, topic = await plan_in_topic(world)
    await world.stop()
    group.ann.command(group.chat, "/go", topic=topic)
    if how == "closed":
        group.ann.close_topic(group.chat, topic)
    else:
        group.ann.delete_topic(group.chat, topic, noticed=how == "deleted")
    await world.start()
    await world.settle()
    general = [message for message in group.chat.bot_messages if message.thread_id is None]
    assert group.package in general and group.card in general
    assert sum("goes on here" in message.text for message in general) == 1
    assert sum("Directions" in button.text for message in general for button in message.buttons) == 1
    assert world.sql("SELECT thread_id FROM plans UNION SELECT thread_id FROM jobs") == [(0,)]
    assert await group.send("/feedback") is group.follow_up


async def test_a_closed_topics_plan_stands_beside_the_one_in_general(world):
    group, topic = await plan_in_topic(world)
    general = await group.send("/plan", group.bo)
    group.ann.close_topic(group.chat, topic)
    await group.send("/go", topic=topic)
    await group.send("/feedback")
    assert group.package.thread_id is None and group.follow_up.thread_id is None
    assert general.button("Make the plan") and group.card is not general
    assert world.sql("SELECT thread_id, status FROM plans") == [(0, "open")] * 2


async def test_with_general_closed_too_the_messages_wait_in_their_topic(world):
    group, topic = await plan_in_topic(world)
    for closed in (topic, None):
        group.ann.close_topic(group.chat, closed)
    assert await group.send("/go", topic=topic) is None
    group.ann.reopen_topic(group.chat, topic)
    await world.settle()
    assert group.package.thread_id == topic and world.sql("SELECT thread_id FROM plans") == [(topic,)]


@pytest.mark.parametrize("kind", ["group", "supergroup"])
async def test_a_muted_bot_says_so_where_it_can_and_catches_up(world, kind):
    group = await world.group(kind=kind)
    greeting = group.chat.bot_messages[0]
    await world.in_private(group.ann, "/start")
    await group.send("/plan")
    group.ann.restrict_bot(group.chat, "text", "photos")
    assert await group.send("/go") is None
    await world.restart()
    tap = group.bo.forge_tap(greeting, "fair_scale:0")
    await world.settle()
    assert tap.alert and "wasn't allowed to post" in tap.text and "number below" in tap.text
    assert sum("not allowed to post" in message.text for message in group.ann.private.bot_messages) == 1

    group.ann.restrict_bot(group.chat)
    # A basic group does not tell the bot of its rights.
    await (group.send("/help") if kind == "group" else world.settle())
    assert group.package and world.sql("SELECT * FROM outbox") == []


async def test_messages_that_wait_too_long_are_dropped_in_the_log(world, friends, caplog):
    friends.ann.restrict_bot(friends.chat, "text")
    await friends.send("/help")
    await world.runtime.upkeep()
    assert world.sql("SELECT held FROM outbox") == [(1,)]
    world.sql("UPDATE outbox SET queued_at = ?", time.time() - 4 * 86400)
    await world.runtime.upkeep()
    assert world.sql("SELECT * FROM outbox") == [] and "Messages dropped: 1" in caplog.text


async def test_with_no_right_to_pictures_or_files_the_group_is_told(friends):
    friends.ann.restrict_bot(friends.chat, "photos", "documents")
    for command in ("/plan", "/when tomorrow 19:00", "/go", "/walk 200 m", "/go"):
        await friends.send(command)
    assert friends.package and sum("send pictures" in message.text for message in friends.chat.bot_messages) == 1
    assert "send files" in (await friends.send("/calendar")).text


@pytest.mark.parametrize("noticed", [True, False])
async def test_a_deleted_card_and_package_come_back_at_their_next_change(friends, noticed):
    await friends.send("/plan")
    await friends.send("/go")
    for message in (friends.card, friends.package):
        friends.ann.delete(message, noticed=noticed)
    await friends.send("/walk 300 m")
    assert friends.card and friends.package


async def test_a_message_that_telegram_objects_to_goes_plainer_or_is_owned_up_to(world, friends):
    await friends.send("/plan")
    world.telegram.faults.refuse("sendMessage", "BUTTON_URL_INVALID")
    await friends.send("/go")
    plain = friends.chat.find(button="Another")
    assert "\n1. " in plain.text and all(button.data for button in plain.buttons)
    world.telegram.faults.refuse("sendMessage", "SOMETHING_NEW", times=2)
    assert "couldn't send" in (await friends.send("/feedback")).text
    world.telegram.faults.refuse("sendMessage", "SOMETHING_NEW", times=100)
    assert await friends.send("/feedback") is None and world.telegram.faults.pending[0].remaining == 96


async def test_an_admin_is_known_though_the_bot_may_not_look_members_up(world):
    world.telegram.get_chat_member_needs_admin = True
    group = await world.group(kind="supergroup")
    await group.send("/plan", group.bo)
    await group.send("/compare", group.bo)
    assert "author or an admin" in (await group.send("/reveal", group.cy)).text
    assert "Who made what" in (await group.send("/reveal", group.ann)).text


@pytest.mark.parametrize("bot_joins", ["first", "last"])
async def test_an_upgrade_brings_no_greeting(world, friends, bot_joins):
    await friends.send("/plan")
    world.sql("UPDATE chats SET greeted_at = greeted_at - 3600")
    friends.chat = friends.ann.upgrade(friends.chat, bot_joins=bot_joins)
    await world.settle()
    assert friends.chat.bot_messages == [friends.card] and world.sql("SELECT * FROM jobs WHERE kind = 'greet'") == []


async def test_a_supergroup_that_does_not_announce_the_bot_is_still_greeted(world):
    ann = world.telegram.user("Ann")
    chat = world.telegram.group("Friends", [ann], kind="supergroup")
    world.telegram.set_status(chat, chat.bot, "member", by=ann)
    await world.settle()
    world.sql("UPDATE jobs SET due_at = 1")
    await world.runtime.upkeep()
    await chat.expect("Hi!")
