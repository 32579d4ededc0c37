import pytest

from bot.errors import Refusal
from bot.parsing import parse_categories

KNOWN = ["Bed and Breakfast", "Beer, Wine & Spirits", "3 Star Hotels", "Route 66", "Arts & Entertainment"]


@pytest.mark.parametrize(
    ("text", "stops"),
    {
        "restaurant, 2 bars": {"restaurant": 1, "bars": 2},
        "bar x2": {"bar": 2},
        "2x bar; cafe × 3": {"bar": 2, "cafe": 3},
        "bar (2)\nmuseum: 1": {"bar": 2, "museum": 1},
        "Two bars and a cafe": {"bars": 2, "cafe": 1},
        "dinner, and then a couple of pubs.": {"dinner": 1, "pubs": 2},
        "2 bars 1 cafe": {"bars": 2, "cafe": 1},
        "bar & cafe": {"bar": 1, "cafe": 1},
        "Bar, bars, BAR": {"Bar": 3},
        "restaurant bar cafe": {"restaurant": 1, "bar": 1, "cafe": 1},
        "sushi bar": {"sushi bar": 1},
        "2bars, some food please": {"bars": 2, "food": 1},
        "Coffee & Tea, American (New)": {"Coffee & Tea": 1, "American (New)": 1},
        "Cajun/Creole, 2 tag-33": {"Cajun/Creole": 1, "tag-33": 2},
        "2 бар": {"бар": 2},
        "6 bars": {"bars": 6},
    }.items(),
)
@pytest.mark.parametrize("known", [(), KNOWN])
def test_lists(text, stops, known):
    assert list(parse_categories(text, known).items()) == list(stops.items())


@pytest.mark.parametrize("name", KNOWN)
def test_known_names_stay_whole(name):
    assert parse_categories(name, KNOWN) == {name: 1}
    assert parse_categories(f"cafe and 2 {name.lower()}, bar", KNOWN) == {"cafe": 1, name.lower(): 2, "bar": 1}


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "Which stops"),
        (", ,", "Which stops"),
        ("3", "needs a name"),
        ("0 bars", "start at 1"),
        ("-1 bars", "start at 1"),
        ("4 bars, 3 cafes", "up to 6"),
        ("bar, " * 100, "too long"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(Refusal, match=reason):
        parse_categories(text)
