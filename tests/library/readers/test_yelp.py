"""One made-up business, as each of Yelp's releases and their conversions to CSV write it."""

import pytest

from fairpkg import Venue
from tests.library.readers.samples import json_lines, table

EXPECTED = Venue(
    "b1",
    "Café Uno",
    33.45,
    -112.07,
    ("Bars", "Beer, Wine & Spirits"),
    opening_hours="Mo 09:00-17:30, Fr 17:00-02:00",
    needs={"halal": True, "wheelchair": False},
    stars=4.5,
    star_count=7,
    address="1 Main St",
)
BASE = {
    "business_id": "b1",
    "name": "Café Uno",
    "latitude": 33.45,
    "longitude": -112.07,
    "stars": 4.5,
    "review_count": 7,
}
OLD = BASE | {
    "type": "business",
    "open": True,
    "full_address": "1 Main St",
    "categories": ["Bars", "Beer, Wine & Spirits"],
    "hours": {"Monday": {"open": "09:00", "close": "17:30"}, "Friday": {"open": "17:00", "close": "02:00"}},
    "attributes": {"Wheelchair Accessible": False, "Dietary Restrictions": {"halal": True}},
}
MIDDLE = OLD | {
    "hours": ["Monday 9:0-17:30", "Friday 17:0-2:0"],
    "attributes": ["WheelchairAccessible: False", "DietaryRestrictions: {'halal': True}"],
}
NEW = BASE | {
    "is_open": 1,
    "address": "1 Main St",
    "categories": "Bars, Beer, Wine & Spirits",
    "hours": {"Monday": "9:0-17:30", "Friday": "17:0-2:0"},
    "attributes": {"WheelchairAccessible": "False", "DietaryRestrictions": "{'halal': True}"},
}
FLAT = {key: value for key, value in NEW.items() if key not in ("hours", "attributes")} | {
    "hours.Monday": "9:0-17:30",
    "hours.Friday": "17:0-2:0",
    "hours.Sunday": "",
    "attributes.WheelchairAccessible": "False",
    "attributes.DietaryRestrictions": "{'halal': True}",
}
CONVERSIONS = {
    "as Python bytes": {key: value.encode() if isinstance(value, str) else value for key, value in FLAT.items()},
    "in double quotes": FLAT | {"name": '"Café Uno"', "address": '"1 Main St"'},
    "flat": FLAT,
    "old": OLD,
    "new": NEW,
}


@pytest.mark.parametrize("business", [OLD, MIDDLE, NEW])
def test_json_lines(read, business):
    assert list(read(json_lines([business]))) == [EXPECTED]


@pytest.mark.parametrize("way", CONVERSIONS)
def test_csv(read, way):
    assert list(read(table([CONVERSIONS[way].keys(), CONVERSIONS[way].values()]))) == [EXPECTED]


def test_closed_businesses_are_left_out_and_other_trades_kept(read, report):
    businesses = [
        OLD | {"open": False},
        NEW | {"business_id": "b2", "is_open": 0},
        NEW | {"business_id": "b3", "categories": "Dentists", "hours": None, "attributes": None},
    ]
    assert list(read(json_lines(businesses)).ids) == ["b3"]
    assert report.skipped == {"closed or disused": 2}


def test_midnight_to_midnight_is_open_all_day(read):
    assert read(json_lines([NEW | {"hours": {"Monday": "0:0-0:0"}}])).venues[0].opening_hours == "Mo 00:00-24:00"


def test_users_reviews_and_businesses_in_one_file(read, rated, report):
    users = [{"type": "user", "user_id": f"u{n}", "name": "Ann", "average_stars": 3} for n in range(600)]
    review = {"type": "review", "user_id": "u1", "business_id": "b1", "stars": 2, "text": "Loud.\nVery."}
    content = json_lines([*users, review, OLD])
    assert list(read(content)) == [EXPECTED]
    assert rated(content) == [["u1", "b1", 2]]
    assert not report.skipped
