"""The group's list, and naming many places at once."""

import json

from tests.chat.picks.pages import in_the_open, name_on, open_page, places, say, stored
from tests.chat.town import CENTRE, add_town, venue

TAKEOUT = b"""Title,Note,URL,Tags,Comment
,,,,
Kaisla,try the stout,https://www.google.com/maps/place/Kaisla/data=!4m2!3m1!1s0x1:0x2,,
Our ramen place,,https://www.google.com/maps/place/Momotoko/data=!4m2!3m1!1s0x3:0x4,,
"Heron, Otter & Co",,https://www.google.com/maps/place/Heron/data=!4m2!3m1!1s0x5:0x6,,
Dropped pin,,"https://www.google.com/maps/search/48.85,2.35",,
"""


def wanted(world, person=None):
    sql = "SELECT name FROM wants JOIN venues ON venues.id = venue_id WHERE member_id = coalesce(?, member_id)"
    return sorted(name for (name,) in world.sql(sql, person and person.id))


async def send_file(group, person, content, *, command="/want"):
    """Privacy mode shows the bot a file that answers its question."""
    sent = person.send_file(group.chat, "list", content, reply_to=await say(group, person, command))
    await group.world.settle()
    return group.chat.find(after=sent, only_for=person) or group.chat.find(after=sent)


async def test_a_wanted_place_is_asked_about_serves_its_member_and_moves_to_been(world, friends):
    ann, bo, cy = friends.people
    assert "/want" in (await friends.send("/list")).text
    assert "(2): Kaisla and Momotoko" in (await friends.send("/want Kaisla, momotoko", bo)).text
    await friends.send("/want kaisla", cy)
    lines = (await friends.send("/list")).text.splitlines()
    assert lines[0] == "To try (2)" and lines[1].startswith("• Kaisla") and lines[1].endswith("Bo and Cy")
    await friends.plan("bar")
    assert "Kaisla" in map(name_on, places(await open_page(friends, ann)))
    await friends.send("/go")
    assert friends.line("Cy") == "Cy: Kaisla, which you wanted to try"
    assert "Been" not in (await friends.send("/list")).text
    await friends.send("/feedback")
    await friends.tap(bo, friends.follow_up, next(b for b in friends.follow_up.buttons if b.data.startswith("fair:")))
    to_try, been = (await friends.send("/list")).text.split("\n\n")[:2]
    assert "Momotoko" in to_try and "Kaisla" not in to_try and been.startswith("Been (1)\n• Kaisla · ")
    await friends.send("/want Kaisla")
    assert "To try (2)" in (await friends.send("/list")).text


async def test_one_reply_accounts_for_every_name_and_offers_buttons_for_the_unclear(world, friends):
    add_town(
        world,
        venue("Eat, Drink & Love", "restaurant"),
        venue("Copper Kettle", "bar", 100),
        venue("一蘭 渋谷店", "restaurant", 200),
        venue("Harbour Nightowl", "bar", 300),
        *(venue("Twin" + " " * n, "cafe", 400 * n, address=f"{street} 1") for n, street in enumerate(["Elm", "Birch"])),
    )
    await friends.send("/plan Tampere")
    link = f"https://www.google.com/maps/place/Mole+Hall/@{CENTRE[0] + 0.01},{CENTRE[1]},17z"
    typed = (
        f"1. Eat, Drink & Love, coper kettle and Twin\n- 一蘭; night owl\n\nZz <b>\n{link}\nhttps://maps.app.goo.gl/x"
    )
    reply = await friends.send(f"/want {typed}", friends.bo)
    assert wanted(world) == ["Copper Kettle", "Eat, Drink & Love", "Harbour Nightowl", "一蘭 渋谷店"]
    assert "(1): Zz <b>" in reply.text and "can't read: 1" in reply.text and "Bo" not in friends.card.text
    for label in ("Birch", "Birch", "2. Bar", "2. Bar"):
        assert "is on the /list" in (await friends.tap(friends.bo, reply, label)).text
    assert len(wanted(world)) == 6 and "Mole Hall" in wanted(world)
    others = await world.group("Di")
    assert (await others.ann.forge_tap(others.chat.find(), reply.buttons[0].data)).alert
    await say(friends, friends.cy, "Twin\nBirch 1, 33100 Tampere, Finland\nhttps://maps.app.goo.gl/x", reply_to=reply)
    assert wanted(world, friends.cy) == ["Twin "]


async def test_love_and_avoid_take_lists_and_an_avoid_stays_private(world, planning):
    ann, bo, _ = planning.people
    assert "(2)" in (await say(planning, ann, "/love Kaisla\nMomotoko")).text
    reply = await say(planning, bo, "/avoid Kaisla, sushi, " + ", ".join(f"Nowhere{n}x" for n in range(40)))
    assert (await ann.forge_tap(planning.card, reply.buttons[0].data)).alert
    world.telegram.ephemeral.taps_have_chat = False
    await planning.tap(bo, reply, reply.buttons[0])
    await planning.tap(bo, reply, "More")
    assert "Nowhere39x" in planning.chat.find(after=reply, only_for=bo).text
    assert stored(world, ann) == {"Kaisla": 5, "Momotoko": 5} and list(stored(world, bo).values()) == [1, 1]
    assert "Nowhere" not in in_the_open(planning)


async def test_files_of_map_apps(world, friends):
    ann, bo, cy = friends.people
    reply = await send_file(friends, ann, TAKEOUT)
    assert wanted(world) == ["Kaisla", "Momotoko"]
    assert "Not found nearby (1): Heron, Otter & Co" in reply.text and "Too far away (1): Dropped pin" in reply.text

    def feature(position, **properties):
        return {"type": "Feature", "geometry": {"type": "Point", "coordinates": position}, "properties": properties}

    features = [
        feature([0, 0], google_maps_url="http://maps.google.com/?cid=1", location={"name": "Kaisla"}),
        feature([24.9431, 60.1702], name="Otter Cellar", category="Wine bar"),
    ]
    geojson = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    unseen = bo.send_file(friends.chat, "Saved Places.json", geojson)
    assert "❤️ Momotoko" in (await friends.send("/love Momotoko", bo, reply_to=unseen)).text
    await friends.send("/want", bo, reply_to=unseen)
    assert not unseen.reached_bot and wanted(world, bo) == ["Kaisla", "Otter Cellar"]
    kml = b"<kml><Placemark><name>Otter cellar</name><Point><coordinates>24.9432,60.1702</coordinates></Point>"
    cy.send_file(friends.chat, "a.kml", kml + b"</Placemark></kml>", caption=f"/love@{world.telegram.bot.username}")
    await send_file(friends, cy, "Kaisla\r\nCafe\r\nMomotoko".encode("utf-16"), command="/avoid")
    assert stored(world, cy) == {"Otter Cellar": 5, "Kaisla": 1, "Momotoko": 1}


async def test_limits_and_bad_files_are_refused_whole(world, friends):
    ann = friends.ann
    too_many = b"Kaisla\n" + b"\n".join(b"Place %d" % n for n in range(1000))
    for content, why in ((too_many, "1000 places"), (b"%PDF-1.4", "no list"), (b"a" * (20 * 2**20 + 1), "20 MB")):
        assert why in (await send_file(friends, ann, content)).text
    world.telegram.faults.fail("getFile", 500)
    assert "send it again" in (await send_file(friends, ann, TAKEOUT)).text
    assert wanted(world) == []
    sent = ann.send_file(ann.private, "Saved.csv", TAKEOUT)
    await world.settle()
    assert "/want" in ann.private.find(after=sent).text


async def test_a_long_list_is_paged(world, friends):
    names = [f"Place {n}" for n in range(100, 600)]
    add_town(world, *(venue(name, "bar", n) for n, name in enumerate(names[:450])))
    await friends.send("/plan Tampere")
    reply = await send_file(friends, friends.ann, "\n".join(names).encode())
    assert "(450)" in reply.text and wanted(world) == names[:450]
    first = await friends.send("/list")
    await friends.tap(friends.bo, first, "More")
    assert "Place 119" in first.text and "Place 120" in friends.chat.find(after=first).text


async def test_places_are_taken_off_by_name_or_button(world, friends):
    ann, bo, cy = friends.people
    await friends.send("/want Kaisla, Momotoko, Kiasma, Ateneum")
    await friends.send("/want Kaisla", bo)
    said = (await friends.send("/unwant kaisla, Nowhere", bo)).text
    assert "for others: Kaisla" in said and "Not on the /list: Nowhere" in said and wanted(world, bo) == []
    assert "Added by: Ann" in (await friends.send("/unwant Momotoko", cy)).text
    await friends.tap(ann, await friends.send("/list"), "Remove")
    question = friends.chat.find("Which shall I take off")
    await friends.tap(ann, question, "Kaisla")
    assert (await friends.tap(bo, question, "All of mine")).alert and len(wanted(world)) == 2
    await friends.tap(ann, question, "All of mine")
    assert wanted(world) == []


async def test_a_list_is_its_chats_and_its_members_data(world, friends):
    ann, bo, _ = friends.people
    await friends.send("/want Kaisla")
    await friends.send("/want Momotoko, sushi", bo)
    assert "Kaisla" not in (await (await world.group(ann, "Di")).send("/list")).text
    friends.chat = ann.upgrade(friends.chat)
    assert "To try (2)" in (await friends.send("/list")).text
    data = json.loads((await world.in_private(bo, "/mydata")).document.content)
    assert [place["venue"] for place in data["places_to_try"]] == ["Momotoko"] and data["unclear_names"]
    await world.tap(bo, await world.in_private(bo, "/forget"), "Yes")
    assert wanted(world) == ["Kaisla"] and world.sql("SELECT * FROM unclear_names") == []


async def test_somewhere_new_starts_from_the_list_even_without_its_member(friends):
    await friends.send("/want Momotoko", friends.cy)
    await friends.send("/plan dinner somewhere new")
    await friends.send("/go")
    assert friends.stops == ["Momotoko"]


async def test_a_name_that_waits_for_a_place_is_answered_if_the_plan_is_cancelled(world, friends):
    await friends.send("/plan")
    world.sql("UPDATE plans SET setup = json_set(setup, '$.survey.state', 'unplaced', '$.survey.venues', 0)")
    await friends.send("/want Kaisla")
    assert wanted(world) == []
    await friends.send("/cancel")
    assert wanted(world) == ["Kaisla"]
