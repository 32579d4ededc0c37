"""Requests, the catalog and distances. The venues are made up."""

import math

import numpy as np
import pandas as pd
import pytest

import fairpkg
from fairpkg import Catalog, InvalidInput, Request, Venue, geo

DEGREE = math.pi * geo.EARTH_RADIUS / 180
CATALOG = Catalog(
    [
        Venue("10", "Tap", 60.0, 25.0, ("Bars", "Nightlife")),
        Venue("2", "Bean", 60.001, 25.0, ("Coffee & Tea",)),
        Venue("3", "Bowl", 60.01, 25.0, ("Restaurants", "Bars"), cuisines=("ramen",)),
    ]
)


def test_every_public_name_loads():
    assert all(getattr(fairpkg, name) is not None for name in fairpkg.__all__)
    assert not hasattr(fairpkg, "solve")


def test_a_request_has_the_papers_defaults():
    request = Request()
    assert (request.k, request.delta, request.m, request.fairness) == (4, 0.05, 1, "proportionality")
    assert (Request({"bar": 2, "cafe": 1}).k, Request({}, size=2).k) == (3, 2)


def test_a_request_keeps_its_own_copy_of_ids_and_categories():
    categories = {"bar": 2}
    request = Request(categories, among=iter([3, "3", 10]))
    categories["cafe"] = 1
    assert (request.k, request.among) == (2, ("3", "10"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"delta": delta}, r"delta must be in \(0, 1\]") for delta in (0, -0.1, 1.01, math.nan, "5%")),
        *(({"m": m}, "m must be a whole number") for m in (0, 1.5, True)),
        *(({"max_distance": metres}, "positive number of metres") for metres in (0, -1, math.nan, "800")),
        ({"size": 0}, "size must be"),
        ({"size": 3, "categories": {"bar": 2}}, "size is 3, but the categories add up to 2"),
        ({"categories": {"bar": 0}}, "count of category 'bar'"),
        ({"categories": {7: 1}}, "must map names to counts"),
        ({"categories": ["bar"]}, "must map names to counts"),
        ({"fairness": "equality"}, "Unknown fairness 'equality'"),
        ({"among": "17"}, "among must be a list"),
        ({"include": 17}, "include must be a list"),
        ({"exclude": None}, "exclude must be a list"),
        ({"size": 1, "include": ["1", "2"]}, "2 venues are included, but the package holds 1"),
        ({"include": ["1"], "exclude": [1]}, "'1' is both included and excluded"),
    ],
)
def test_a_bad_request_names_its_cause(options, message):
    with pytest.raises(InvalidInput, match=message):
        Request(**options)


@pytest.mark.parametrize(
    ("name", "ids"),
    [("Bars", ["10", "3"]), (" nightLIFE ", ["10"]), ("restaurant", ["3"]), ("café", ["2"]), ("ramen", ["3"])],
)
def test_a_category_is_found_by_its_own_name_or_an_everyday_one(name, ids):
    assert list(CATALOG.ids[CATALOG.in_category(name)]) == ids


@pytest.mark.parametrize(("name", "hint"), [("Nihgtlife", "Did you mean 'Nightlife'"), ("xyz", "commonest are: Bars")])
def test_an_unknown_category_gets_a_hint(name, hint):
    with pytest.raises(InvalidInput, match=hint):
        CATALOG.in_category(name)


def test_venues_are_found_by_id_and_by_distance():
    assert (len(CATALOG), "2" in CATALOG, "9" in CATALOG, CATALOG["3"].name) == (3, True, False, "Bowl")
    assert CATALOG.within(60.0, 25.0, 112).tolist() == [True, True, False]
    assert CATALOG.to_frame().loc["2", ["name", "latitude"]].tolist() == ["Bean", 60.001]
    with pytest.raises(InvalidInput, match="Unknown venue id '9'"):
        CATALOG["9"]


def test_each_table_gets_the_rows_of_its_own_columns():
    columns = pd.Index(["3", "10"])
    CATALOG.column_rows(columns)[:] = 0
    tables = columns, columns[::-1], columns[:1], CATALOG.ids, columns
    assert [CATALOG.column_rows(table).tolist() for table in tables] == [[2, 0], [0, 2], [2], [0, 1, 2], [2, 0]]


@pytest.mark.parametrize(
    ("venue", "message"),
    [
        (Venue("2", "Twin", 0, 0), "'2' is used twice"),
        (Venue("x", "Nowhere", math.nan, 0), "'x' has no valid latitude"),
        (Venue("x", "Swapped", 151.2, -33.9), "'x' has no valid latitude"),
    ],
)
def test_a_catalog_refuses_a_bad_venue(venue, message):
    with pytest.raises(InvalidInput, match=message):
        Catalog([*CATALOG, venue])


@pytest.mark.parametrize(
    ("one", "other", "degrees"),
    [
        ((-0.5, 30), (0.5, 30), 1),
        ((0, 179.5), (0, -179.5), 1),
        ((-89.5, 10), (-89.5, -170), 1),
        ((60, 0), (60, 0.001), 0.0005),
        ((12, 34), (-12, -146), 180),
    ],
)
def test_distances_follow_the_globe(one, other, degrees):
    assert geo.metres(*one, *other) == pytest.approx(degrees * DEGREE)


def test_a_centre_may_lie_on_the_180th_meridian():
    assert np.abs(geo.centre([10, -10], [179, -179])) == pytest.approx([0, 180])
