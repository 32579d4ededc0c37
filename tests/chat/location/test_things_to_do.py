"""Bowling, karaoke and the like: from each source's words to a plan, in made-up towns."""

import pytest

from bot.parsing import parse_stops
from bot.render.language import speaking
from fairpkg import Catalog, Venue, hours, read_venues
from fairpkg.kinds import KINDS
from fairpkg.readers.osm_tags import OUTINGS, osm_venue
from fairpkg.readers.overture import classify
from tests.chat.town import add_town, venue


@pytest.mark.parametrize("name", KINDS)
def test_each_row_is_read_from_its_tags_and_names(name, tmp_path):
    kind = KINDS[name]
    assert hours.is_readable(kind.hours)
    for tags in kind.osm_tags:
        host = {"amenity": "bar"} if tags.keys().isdisjoint(OUTINGS) else {}
        assert name in osm_venue("node", 1, {"name": "Owl", **host, **tags}, (60, 24)).kinds
    rows = "".join(f"Owl {n},60.17,24.94,{other.title()}\n" for n, other in enumerate((name, *kind.names)))
    (tmp_path / "list.csv").write_text(f"name,lat,lon,category\n{rows}", encoding="utf-8")
    assert all(name in listed.kinds for listed in read_venues(tmp_path / "list.csv"))


@pytest.mark.parametrize(
    ("tags", "kinds"),
    [
        ({"amenity": "pub", "live_music": "yes", "karaoke": "no"}, ("bar", "music venue")),
        ({"leisure": "sports_centre", "sport": "fitness;climbing"}, ("climbing gym",)),
        ({"leisure": "sports_centre", "sport": "tennis"}, None),
        ({"natural": "cliff", "sport": "climbing"}, None),
        ({"tourism": "hotel", "breakfast": "yes"}, None),
        ({"leisure": "sauna", "access": "private"}, None),
    ],
)
def test_a_further_tag_makes_no_outing_by_itself(tags, kinds):
    found = osm_venue("node", 1, {"name": "Owl", **tags}, (60, 24))
    assert (found and found.kinds) == kinds


@pytest.mark.parametrize(
    ("category", "kind"), [("karaoke_venue", "karaoke box"), ("pool_billiards", "billiards"), ("sauna", "sauna")]
)
def test_overtures_categories(category, kind):
    assert classify(category, ["arts_and_entertainment"])[0] == (kind,)


def test_a_cuisine_or_a_two_word_category_offers_the_thing_too(tmp_path):
    assert Catalog([Venue("1", "Owl", 60, 24, ("cafe",), ("ice cream",))]).in_category("ice cream").all()
    (tmp_path / "a.csv").write_text("name,lat,lon,type\nOwl,60.17,24.94,Karaoke bar\nPin,60.17,24.94,Bowling supplies")
    assert [set(v.kinds) for v in read_venues(tmp_path / "a.csv")] == [{"bar", "karaoke box"}, set()]


@pytest.mark.parametrize(
    ("language", "typed"),
    [
        ("en", "bowling, ktv, live music, quest room, crazy golf, sauna"),
        ("de", "Kegelbahn, Karaoke, Livemusik, Escape Room, Minigolf, Therme"),
        ("es", "bolos, karaoke, concierto, sala de escape, golfito, baño turco"),
        ("fr", "bowling, karaoké, musique live, escape game, mini-golf, hammam"),
        ("pt", "boliche, karaokê, música ao vivo, sala de fuga, minigolfe, termas"),
        ("ru", "боулинг, караоке, живая музыка, квест, мини-гольф, баня"),
    ],
)
def test_peoples_own_words(language, typed):
    with speaking(language):
        wanted = ["bowling alley", "karaoke box", "music venue", "escape game", "miniature golf", "sauna"]
        assert list(parse_stops(typed).counts) == wanted


async def test_the_nearest_is_named_and_the_advice_works(world, friends):
    bars = [venue(f"Bar {n}", "bar", 30 * n) for n in range(8)]
    far = [venue("Strike Hall", "bowling alley", 5000), venue("Pin Palace", "bowling alley", -9000)]
    add_town(world, *bars, *far, venue("Far Bar", "bar", 5100))
    await friends.plan("bowling then drinks near Tampere")
    said = friends.chat.find("nearest").text
    assert "stops are now: bar" in said and "km away" in said and "/near Strike Hall, then /categories bowling" in said
    assert "/near Strike Hall" in (await friends.send("/categories bowling")).text
    for command in ("/near Strike Hall", "/categories bowling then drinks", "/when fri 18:00", "/go"):
        await friends.send(command)
    assert friends.stops == ["Strike Hall", "Far Bar"] and "about 19:3" in friends.package.text
