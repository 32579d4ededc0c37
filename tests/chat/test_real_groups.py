"""What real groups do to bots."""

from dataclasses import replace

from bot.localapi import FloodLimits
from bot.telegram.flood_limit import UNPACED
from tests.chat.world import TASTES

ODD_NAMES = ("<b>A & co", "_b*[x](y) 🎉", "مريم")


async def test_odd_names_stay_text(world):
    group = await world.group(*ODD_NAMES)
    await group.plan()
    await group.to_package()
    for message in (group.card, group.package, await group.send("/join", group.ann)):
        assert ODD_NAMES[0] in message.text
    assert ODD_NAMES[1] in group.package.text and "\u2068مريم\u2069" in group.package.text
    assert "<i>&" in (await group.send("/near <i>&")).text


async def test_two_members_with_one_first_name(world):
    user = world.telegram.user
    group = await world.group(user("Sam", last_name="Aho"), user("Sam", last_name="Berg"), user("Sam"))
    await group.plan()
    assert "Sam A., Sam B. and Sam" in group.card.text


async def test_200_members_tapping_at_once(world):
    group = await world.group(*(f"Member with a long name {n:03}" for n in range(200)))
    await group.send("/plan")
    poll = await group.send("/rate")
    for n, person in enumerate(group.people):
        for position, stars in enumerate(TASTES[n % 3]):
            person.tap(poll, str(stars), row=2 * position + 1)
    await world.settle()
    await group.send("/go")
    assert world.sql("SELECT count(*) FROM ratings") == [(1000,)]
    assert "Ready" in group.card.text and "Waiting" not in group.card.text and "170 more" in group.card.text
    assert len(group.stops) == 2
    assert (await group.tap(group.people[-1], group.package, "mine")).text.startswith("Member with a long name 199")
    await group.send("/compare")
    await group.send("/feedback")
    assert group.follow_up


async def test_two_people_pressing_go_together_get_one_package(world, planning):
    await planning.all_rate()
    planning.ann.command(planning.chat, "/go")
    planning.bo.command(planning.chat, "/go")
    await world.settle()
    await planning.tap(planning.cy, planning.poll, "Make the plan")
    assert sum("Directions" in button.text for m in planning.chat.bot_messages for button in m.buttons) == 1
    assert world.sql("SELECT count(*) FROM packages") == world.sql("SELECT count(*) FROM jobs") == [(1,)]


async def test_two_people_tapping_the_greeting_share_one_plan(world, friends):
    greeting = friends.chat.find("Hi!")
    friends.ann.tap(greeting, "Plan")
    await friends.tap(friends.bo, greeting, "Plan")
    assert len(friends.chat.bot_messages) == 2 and "Ann and Bo" in friends.card.text


async def test_an_edited_command_and_a_moving_location_do_nothing(world, planning):
    command = planning.ann.command(planning.chat, "/walk 300 m")
    live = planning.bo.share_location(planning.chat, 60.168, 24.941, reply_to=planning.card, live=True)
    await world.settle()
    before = planning.card.text
    planning.ann.edit(command, "/walk@fair_outing_demo_bot 900 m")
    planning.bo.move(live, 60.171, 24.95)
    await planning.send("/help")
    assert planning.card.text == before and "300 m" in before and "60.1680" in before


async def test_an_upgrade_to_a_supergroup_in_mid_plan(world, planning):
    await planning.send("/rate")
    await planning.rate(planning.ann, [5, 2, 2, 3, 3])
    planning.chat = planning.ann.upgrade(planning.chat)
    await world.settle()
    assert "Ready: Ann · Waiting for: Bo and Cy" in planning.card.text
    await planning.rate(planning.bo, [5, 3, 3, 3, 1])
    await planning.send("/go")
    assert "a favourite of yours" in planning.line("Ann") and "a favourite of yours" in planning.line("Bo")


async def test_a_follow_up_finds_a_supergroup_whose_upgrade_was_missed(world, planning):
    await planning.send("/go")
    await world.stop()
    supergroup = planning.ann.upgrade(planning.chat)
    world.telegram.updates.clear()
    world.sql("UPDATE jobs SET due_at = 1")
    await world.start()
    poll = await supergroup.expect("How was the outing?")
    assert "saved" in (await planning.tap(planning.bo, poll, "4 🙂")).text


async def test_each_topic_has_its_own_plan_and_keeps_its_messages(world):
    await world.restart(followup_after=0)
    group = await world.group(kind="forum")
    food, drinks = (group.ann.create_topic(group.chat, name) for name in ("Food", "Drinks"))
    await group.send("/plan Kaisla", topic=drinks)
    mark = group.chat.messages[-1]
    await group.plan(topic=food)
    await group.to_package(topic=food)
    await group.chat.expect("How was the outing?")
    await group.choose("Where", "Name a place", by=group.bo)
    assert {message.thread_id for message in group.chat.bot_messages if message.id > mark.id} == {food}
    assert mark.thread_id == drinks and "Waiting for: Ann\n" in mark.text
    assert "No plan is open" in (await group.send("/go")).text


async def test_a_follow_up_outlives_its_topic(world):
    group = await world.group(kind="forum")
    topic = group.ann.create_topic(group.chat, "Food")
    await group.send("/plan", topic=topic)
    await group.send("/go", topic=topic)
    group.ann.delete_topic(group.chat, topic)
    world.sql("UPDATE jobs SET due_at = 1")
    await world.restart()
    assert (await group.chat.expect("How was the outing?")).thread_id is None


async def test_anonymous_admins_and_channels_are_nobody(world):
    group = await world.group(kind="supergroup")
    await group.send("/plan", anonymous=True)
    assert "Nobody is in yet" in group.card.text
    assert "Tap the buttons" in (await group.send("/join", anonymous=True)).text
    assert "Tap the buttons" in (await group.send("/join", group.bo, channel="News")).text
    assert world.sql("SELECT * FROM members") == []
    assert "author or an admin" in (await group.send("/cancel", group.bo, channel="News")).text
    assert "cancelled" in (await group.send("/cancel", anonymous=True)).text


async def test_a_deleted_card_comes_back(planning):
    planning.ann.delete(planning.card)
    await planning.send("/walk 900 m")
    assert "900 m" in planning.card.text


async def test_someone_who_leaves_the_chat_leaves_the_plan_and_hands_it_on(world, friends):
    await friends.send("/plan", friends.bo)
    await friends.send("/join", friends.cy)
    friends.bo.leave(friends.chat)
    await world.settle()
    assert "Waiting for: Cy\n" in friends.card.text
    assert "cancelled" in (await friends.send("/cancel", friends.cy)).text


async def test_a_kicked_bot_falls_silent_and_can_come_back(world, planning):
    await planning.send("/go")
    planning.ann.kick_bot(planning.chat)
    await world.settle()
    assert world.sql("SELECT count(*) FROM jobs UNION ALL SELECT count(*) FROM outbox") == [(0,), (0,)]
    mark = planning.chat.messages[-1]
    planning.ann.add_bot(planning.chat)
    await planning.chat.expect("Hi!", after=mark)
    assert "Outing near" in (await planning.send("/plan")).text


async def test_a_blocked_bot_drops_the_message(world, planning):
    await world.stop()
    planning.bo.say(planning.bo.private, "/mydata")
    planning.bo.block_bot()
    await world.start()
    await planning.send("/help")
    assert planning.bo.private.bot_messages == [] and world.sql("SELECT * FROM outbox") == []


async def test_a_tap_answered_too_late_still_counts(world, planning):
    poll = await planning.send("/rate")
    await world.stop()
    tap = planning.bo.tap(poll, "4", row=1)
    world.telegram.clock.skip(60)
    await world.start()
    await world.settle()
    assert not tap.answered and world.sql("SELECT stars FROM ratings") == [(4,)]


async def test_the_buttons_of_a_finished_plan_change_nothing(world, planning):
    await planning.to_package()
    old = [(m, b) for m in (planning.card, planning.poll, planning.package) for b in m.buttons if b.data]
    await planning.tap(planning.ann, await planning.send("/feedback"), "5 😍")
    before = [world.sql(f"SELECT * FROM {table}") for table in ("plans", "ratings", "verdicts", "jobs")]
    taps = [planning.bo.tap(message, button) for message, button in old]
    await world.settle()
    assert {tap.text for tap in taps} == {"That plan is over. Send /plan for a new one."}
    assert [world.sql(f"SELECT * FROM {table}") for table in ("plans", "ratings", "verdicts", "jobs")] == before


async def test_a_busy_group_keeps_to_its_budget_and_delays_no_other(world, planning):
    other = await world.group("Di")
    world.telegram.flood = FloodLimits(chat_burst=None, overall_per_second=None)
    await world.restart(replace(UNPACED, group_messages=20, group_redraws=15))
    world.telegram.calls.clear()
    for metres in range(100, 1100, 10):
        await planning.people[metres % 3].forge_tap(planning.card, f"walk:1:{metres}")
        if metres < 500:
            planning.people[metres % 3].command(planning.chat, "/settings")
    other.ann.command(other.chat, "/plan")
    await other.chat.expect("Outing near")
    assert len(world.telegram.calls_to(chat=planning.chat)) == 20
    assert not [call for call in world.telegram.calls if call.status == 429]


async def test_a_group_that_telegram_throttles_delays_no_other(world, planning):
    other = await world.group("Di")
    world.telegram.faults.fail("sendMessage", 429, chat=planning.chat, retry_after=600)
    planning.ann.command(planning.chat, "/help")
    await world.telegram.until(lambda: not world.telegram.faults.pending)
    other.ann.command(other.chat, "/plan")
    await other.chat.expect("Outing near")
    assert "Noted" in (await planning.bo.forge_tap(planning.card, "leave:1")).text
