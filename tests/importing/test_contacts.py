"""Phone numbers and booking links, from a file to what a member reads. All numbers are made up."""

import json

import pytest

from bot.render.text import phone_number
from bot.store import Store
from bot.venues.importing import save_area, save_venues
from fairpkg import Venue, read_venues
from fairpkg.readers.osm_tags import osm_venue
from fairpkg.readers.overture import read_places

HELSINKI, AACHEN, BOULDER = (60.17, 24.94), (50.776, 6.084), (40.018, -105.278)


def read_one(tmp_path, content):
    (tmp_path / "list").write_text(content, encoding="utf-8")
    (venue,) = read_venues(tmp_path / "list")
    return venue


@pytest.mark.parametrize(
    ("written", "position", "shown"),
    [
        ("09 1234567", HELSINKI, "+358 9 1234567"),
        (35891234567.0, HELSINKI, "+358 9 1234567"),
        ("'+358 (0)9 123 4567", HELSINKI, "+358 9 1234567"),
        ("tel:+35891234567;+358401234567", HELSINKI, "+358 9 1234567"),
        ("09 123 4567 / 040 123 4567", HELSINKI, "+358 9 1234567"),
        ("Tel. 0241 / 123456 (abends)", AACHEN, "+49 241 123456"),
        (["(303) 555–0142", "303 555 0143"], BOULDER, "+1 303-555-0142"),
        ("555-0142", BOULDER, "555-0142"),
        *((junk, HELSINKI, "") for junk in ("n/a", "3.58912E+10", "0000000", "12", "<b>call</b>", None, True)),
    ],
)
def test_a_listed_number_is_shown_in_the_international_form(tmp_path, written, position, shown):
    row = {"name": "Owl", "lat": position[0], "lon": position[1], "Teléfono": written}
    assert phone_number(read_one(tmp_path, json.dumps([row]))) == shown


@pytest.mark.parametrize(
    "content",
    [
        "name,lat,lon,Phone number\nOwl,60.17,24.94,09 1234567",
        "<kml><Placemark><name>Owl</name><phoneNumber>09 1234567</phoneNumber><Point><coordinates>24.94,60.17"
        "</coordinates></Point></Placemark></kml>",
        '<gpx><wpt lat="60.17" lon="24.94"><name>Owl</name><extensions><gpxx:PhoneNumber>09 1234567'
        "</gpxx:PhoneNumber></extensions></wpt></gpx>",
        '<osm><node id="1" lat="60.17" lon="24.94"><tag k="amenity" v="bar"/><tag k="name" v="Owl"/>'
        '<tag k="contact:phone" v="09 1234567"/></node></osm>',
    ],
)
def test_each_format_gives_its_number(tmp_path, content):
    assert read_one(tmp_path, content).phone == "09 1234567"


@pytest.mark.parametrize(
    ("tags", "link"),
    [
        ({"website:booking": "owl.example/table", "website": "owl.example"}, "https://owl.example/table"),
        ({"website": "https://owl.example;https://www.opentable.com/r/owl"}, "https://www.opentable.com/r/owl"),
        ({"website": "https://owl.example/reservations/"}, "https://owl.example/reservations/"),
        ({"website": "https://books.example/book-club", "reservation": "recommended"}, None),
        ({"reservation:url": "javascript:alert(1)"}, None),
    ],
)
def test_a_booking_link_is_one_that_is_named_so_or_plainly_is(tags, link):
    assert osm_venue("node", 1, {"amenity": "bar", "name": "Owl", **tags}, HELSINKI).booking_link == link


def test_one_source_lends_another_its_number_and_the_store_keeps_it():
    row = {"id": "a", "names": {"primary": "Owl"}, "basic_category": "bar", "phones": ["+35891234567"]}
    overture = read_places([row | {"geometry": "POINT (24.94 60.17)"}]).venues
    mapped = Venue("node/1", "Owl", *HELSINKI, ("bar",), booking_link="owl.example/table")
    with Store(":memory:") as store:
        save_area(store, {"OpenStreetMap": [mapped], "Overture": overture}, *HELSINKI, 500)
        save_venues(store, [Venue("1", "Owl", *HELSINKI, ("bar",))], "favourites")
        (venue,) = store.venues.around(*HELSINKI, 500)
    assert (venue.phone, venue.booking_link) == ("+35891234567", "https://owl.example/table")
