"""Starting, setting up and ending a plan."""

import time
from dataclasses import replace

from bot.service.routes import COMMANDS
from tests.chat.town import CENTRE, add_town, venue


async def test_the_menu_is_short_and_help_all_lists_every_command(world, friends):
    menu = [entry["command"] for entry in world.telegram.menu(friends.chat, friends.ann)]
    assert {"plan", "go", "help"} <= set(menu) and len(menu) <= 10
    short = (await friends.send("/help")).text
    assert {name for name in COMMANDS if f"/{name} " in short} == set(menu) and "another bot" in short
    page = (await friends.send("/help all")).text
    assert {name for name in COMMANDS if f"/{name} " not in page} == {"start", "help"}


async def test_the_bot_greets_once(friends):
    await friends.send("/start plan")
    assert len(friends.chat.bot_messages) == 1


async def test_joining_and_leaving(planning):
    assert "Ann, Bo and Cy" in planning.card.text
    await planning.send("/leave", planning.bo)
    assert "Waiting for: Ann and Cy" in planning.card.text
    assert "not in" in (await planning.send("/leave", planning.bo)).text
    assert "already" in (await planning.send("/join")).text


async def test_without_a_plan_commands_say_how_to_start(friends):
    for command in ("/join", "/go", "/rate", "/walk 1 km", "/when fri", "/compare", "/feedback", "/cancel"):
        assert "/plan" in (await friends.send(command)).text


async def test_group_commands_in_private_point_to_a_group(world):
    answer = await world.in_private(world.telegram.user("Ann"), "/plan")
    assert "startgroup" in answer.buttons[0].url


async def test_other_bots_commands_and_chatter_are_ignored_and_not_stored(world, friends):
    friends.ann.promote(friends.chat, world.telegram.bot)
    await world.settle()
    stored, sent = world.sql("SELECT count(*) FROM inbox"), len(friends.chat.bot_messages)
    friends.ann.say(friends.chat, "Shall we go out?")
    await world.settle()
    assert world.sql("SELECT count(*) FROM inbox") == stored
    friends.ann.say(friends.chat, "/weather")
    friends.ann.say(friends.chat, "/plan@other_bot")
    await world.settle()
    assert len(friends.chat.bot_messages) == sent


async def test_a_second_plan_offers_to_replace_the_first(planning):
    first = planning.card
    offer = await planning.send("/plan Kaisla", planning.bo)
    assert "author or an admin" in (await planning.tap(planning.bo, offer, "Replace")).text
    await planning.tap(planning.ann, offer, "Replace")
    assert "Cancelled" in first.text and not offer.keyboard
    assert "Outing near Kaisla" in planning.card.text


async def test_only_the_author_or_an_admin_cancels(friends):
    await friends.send("/plan", friends.bo)
    assert "author or an admin" in (await friends.send("/cancel", friends.cy)).text
    assert "cancelled" in (await friends.send("/cancel", friends.ann)).text
    await friends.send("/plan", friends.bo)
    assert "cancelled" in (await friends.choose("More", "Cancel", by=friends.bo)).text


async def test_a_stale_plan_expires(world, planning):
    await world.stop()
    world.sql("UPDATE plans SET touched_at = ?", time.time() - 8 * 86400)
    await world.start()
    await planning.chat.expect("expired")
    assert "No plan is open" in (await planning.send("/go")).text


async def test_the_cards_buttons_change_the_plan(planning):
    await planning.choose("What", "Other stops", "✓ bar", "✓ café", "✓ café ×2", "park", "Done", by=planning.bo)
    await planning.choose("Walk", "5 min", by=planning.bo)
    assert "Restaurant, 2 bars, park · no time yet · within a 5 min walk" in planning.card.text


async def test_bad_settings_say_what_to_type_and_change_nothing(planning):
    before = planning.card.text
    for command, hint in [
        ("/walk far", "800 m"),
        ("/when someday", "19:00"),
        ("/categories spaceport", "restaurant"),
        ("/categories 7 bars", "up to 6"),
        ("/near Xyzzyplugh", "location"),
        ("/near 95.0, 24.0", "Latitude"),
        ("/near " + "x" * 1001, "too long"),
    ]:
        assert hint in (await planning.send(command)).text
    assert planning.card.text == before


async def test_places_by_name_link_and_location(world, planning):
    assert "Near Kaisla" in (await planning.send("/near kaisla")).text
    assert "within 500 m" in (await planning.send("/near here within 500 m")).text
    assert "60.1690" in (await planning.send("/near https://www.google.com/maps/@60.169,24.94,15z")).text
    planning.bo.share_location(planning.chat, 60.1675, 24.945, reply_to=planning.card)
    await world.settle()
    assert "60.1675" in planning.card.text
    await planning.choose("Where", "Name a place", by=planning.cy)
    planning.cy.say(planning.chat, "Helsinki", reply_to=planning.chat.find("Where shall we meet"))
    await world.settle()
    assert planning.card.text.startswith("Outing near Helsinki")


async def test_the_place_is_remembered_for_that_chat_alone(world, planning):
    await planning.send("/near Kaisla")
    await planning.send("/cancel")
    assert "Kaisla" in (await planning.send("/plan")).text
    assert "near Helsinki" in (await (await world.group()).send("/plan")).text


async def test_an_unknown_place_still_starts_the_plan(friends):
    await friends.send("/plan Xyzzyplugh")
    assert friends.chat.find("couldn't find") and "near Helsinki" in friends.card.text


async def test_a_place_with_no_venues_says_so_and_picks_them_up(world, friends):
    await friends.send("/plan Tampere")
    assert "I know no places there" in friends.card.text
    assert "I know no places there" in (await friends.send("/go")).text
    add_town(world, venue("Only Bar", "bar"))
    await friends.send("/go")
    assert friends.stops == ["Only Bar"]


async def test_a_plan_keeps_to_its_own_city(world, friends):
    add_town(world, *(venue(f"Town {kind}", kind, 50 * n) for n, kind in enumerate(("restaurant", "bar", "cafe"))))
    await friends.send("/plan")
    await friends.send("/go")
    assert sorted(friends.stops) == ["Town bar", "Town restaurant"]
    await friends.choose("Where", "Helsinki")
    await friends.send("/go")
    assert len(friends.stops) == 2 and not any(name.startswith("Town") for name in friends.stops)


async def test_venues_with_no_categories_make_a_plan(world, friends):
    add_town(world, *(replace(venue(f"Spot {n}", "", 40 * n), categories=()) for n in range(5)))
    await friends.send(f"/plan {CENTRE[0]}, {CENTRE[1]}")
    await friends.send("/categories 4 places")
    await friends.send("/go")
    assert len(friends.stops) == 4


async def test_the_time_is_local_to_the_place(world, planning):
    await planning.send("/near Tokyo")
    answer = await planning.send("/when tomorrow 19.30")
    assert "19:30" in answer.text and "Asia/Tokyo" in answer.text
    assert world.sql("SELECT time(starts_at, 'unixepoch') FROM plans") == [("10:30:00",)]
    await planning.send("/near Helsinki")
    assert "19:30" in planning.card.text


async def test_ordinary_replies_do_not_move_the_plan(world, planning):
    planning.bo.say(planning.chat, "19.30, 20.00", reply_to=planning.card)
    await planning.send("/go")
    planning.bo.share_location(planning.chat, 60.2, 24.9, reply_to=planning.package)
    await world.settle()
    assert planning.card.text.startswith("Outing near Helsinki")


async def test_a_town_of_bars_starts_with_three_of_them(world, friends):
    bars = [
        replace(venue(f"Bar {n}", "", 10 * n), categories=("bars", "irish" if n % 2 else "karaoke")) for n in range(30)
    ]
    add_town(world, *bars)
    assert "\n3 bars · " in (await friends.send("/plan")).text


async def test_the_usual_stops_stay_where_bars_are_restaurants_too(world, friends):
    pubs = [replace(venue(f"Pub {n}", "", 10 * n), categories=("restaurant", "bar")) for n in range(3)]
    add_town(world, *pubs, venue("Cafe", "cafe"), venue("Kino", "cinema"))
    assert "Dinner and drinks" in (await friends.send("/plan")).text
