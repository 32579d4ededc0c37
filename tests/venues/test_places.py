"""Links and codes here are made up, except three examples from their formats' own descriptions."""

import pytest
from hypothesis import given

from bot.errors import Refusal
from bot.venues import NewPlace, TypedPlace, parse_new_place, read_place
from tests.parsing.fuzzing import jumbles, read, seeded

HERE = (60.17, 24.94)
SPOT = (60.1702, 24.9431)


@pytest.mark.parametrize(
    ("text", "name", "position"),
    [
        ("Kiasma, Helsinki", "Kiasma, Helsinki", None),
        ("Pier 39, 2", "Pier 39, 2", None),
        ("Calle 72, 10", "Calle 72, 10", None),
        ("Kiasma https://maps.app.goo.gl/abc", "Kiasma", None),
        ("Kiasma\nMannerheiminaukio 2\nhttps://maps.app.goo.gl/abc", "Kiasma", None),
        ("geo:0.0,0.0?q=Main+Street", "Main Street", None),
        ("geo:0,0?q=60.17,24.94(Otter+Cellar)", "Otter Cellar", HERE),
        ("https://www.google.com/maps/dir/60.29,25.03/Kiasma/@60.23,24.98,11z", "Kiasma", None),
        ("https://www.google.com/maps/place/Caf%C3%A9+Engel/@60.17,24.94,17z", "Café Engel", HERE),
        ("https://maps.apple.com/?daddr=Kiasma&sll=61,25", "Kiasma", None),
        ("Kiasma 60.17, 24.94", "Kiasma", HERE),
    ],
)
def test_names_and_positions(text, name, position):
    assert read_place(text, HERE) == TypedPlace(name, position)


@pytest.mark.parametrize(
    ("text", "near", "position"),
    [
        *(
            (text, None, (47.36559, 8.52500))
            for text in ("8FVC9G8F+6X", "8fvc9g8f+6x", "https://plus.codes/8FVC9G8F+6X")
        ),
        ("9G8F+6X Zurich, Switzerland", HERE, (47.36559, 8.52500)),
        ("9G8F+6X", (47.4, 8.6), (47.36559, 8.52500)),
        ("9G8F+6X", (47.95, 8.6), (48.36559, 8.52500)),
        ("https://osm.org/go/0EEQjE--", None, (51.5110, 0.0550)),
        ("https://omaps.app/B4srhdHVVt/Some_Name", None, (64.5234, 12.1234)),
    ],
)
def test_codes(text, near, position):
    assert read_place(text, near).position == pytest.approx(position, abs=1e-3 if "osm" in text else 1e-4)


@pytest.mark.parametrize(
    ("text", "reason"), [("https://maps.app.goo.gl/abc", "don't open links"), ("9G8F+6X Nowhereton", "needs a town")]
)
def test_refusals(text, reason):
    with pytest.raises(Refusal, match=reason):
        read_place(text, HERE)


@pytest.mark.parametrize(
    ("text", "place"),
    {
        "Otter Cellar, bar, 60.1702, 24.9431": ("Otter Cellar", "bar", SPOT),
        "Otter Cellar, pub, 60,1702 24,9431": ("Otter Cellar", "bar", SPOT),
        "Otter Cellar, 60.1702, 24.9431, bar": ("Otter Cellar", "bar", SPOT),
        "bar, Otter Cellar 60.1702,24.9431": ("Otter Cellar", "bar", SPOT),
        "Otter Cellar, bar, https://maps.google.com/?q=60.1702,24.9431": ("Otter Cellar", "bar", SPOT),
        "https://www.google.com/maps/place/Otter+Cellar/@60.1702,24.9431,17z bar": ("Otter Cellar", "bar", SPOT),
        "Otter Cellar, cafe https://maps.app.goo.gl/abc": ("Otter Cellar", "cafe", None),
        "Salt, Fat & <b>Heat, pizzeria": ("Salt, Fat & <b>Heat", "restaurant", None, "pizza"),
        "Bar 21, 60.1702, 24.9431": ("Bar 21", None, SPOT),
        "Corner Bar": ("Corner Bar", None, None),
        "60.1702, 24.9431": ("", None, SPOT),
    }.items(),
)
def test_a_place_to_add(text, place):
    assert parse_new_place(text, HERE) == NewPlace(*place)


@seeded
@given(jumbles("bar geo: https://osm.org/go/ omaps.app/ maps.x/dir/ ?q= 9G8F+ XXXXXXXX+XX 6X 60.17 Oslo"))
def test_any_text_gives_a_place_on_earth_or_a_refusal(text):
    for parser in (read_place, parse_new_place):
        latitude, longitude = getattr(read(parser, text, HERE), "position", None) or HERE
        assert abs(latitude) <= 90 and abs(longitude) <= 180


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("https://maps.apple.com/?q=Salt%20%26%20Pepper&ll=60.1702,24.9431", "Salt & Pepper"),
        ("https://www.google.com/maps/place/AC%2FDC+%231%3F/@60.1702,24.9431,17z", "AC/DC #1?"),
        ("geo:0,0?q=60.1702,24.9431(Eat+%40+Joe%27s+%28old%29)", "Eat @ Joe's (old)"),
        ("https://maps.apple.com/?q=Ab%2BCd%20100%25&ll=60.1702,24.9431", "Ab+Cd 100%"),
        (
            "https://consent.google.com/m?continue=https%3A%2F%2Fwww.google.com%2Fmaps%2Fplace%2FSalt%2B%2526%2BPepper"
            "%2F%4060.1702%2C24.9431%2C17z&gl=FI",
            "Salt & Pepper",
        ),
        ("Owl https://owl.example 60.1702, 24.9431", "Owl"),
        ("Owl 60.1702, 24.9431 https://owl.example", "Owl"),
        ("Owl\nhttps://comaps.at/o4B4pYZsRs/Owl\ngeo:60.1702,24.9431", "Owl"),
        ("https://owl.example https://maps.apple.com/?q=Owl&ll=60.1702,24.9431", "Owl"),
    ],
)
def test_a_name_keeps_its_signs_and_any_link_or_pair_gives_the_position(text, name):
    place = read_place(text)
    assert (place.name, place.position) == (name, (60.1702, 24.9431))
