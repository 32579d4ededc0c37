"""Overture's places. Every row here is made up, in the shapes of its releases."""

import json
import struct

import pyarrow as pa
import pytest

from fairpkg import InvalidInput, Venue
from fairpkg.readers import overture
from fairpkg.readers.overture import read_places
from tests.library.readers.samples import collection, feature, parquet, point, table

OWL = Venue(
    "a1",
    "The Owl",
    60.17,
    24.94,
    ("restaurant",),
    ("italian",),
    address="Main Street 1",
    website="https://owl.example/",
    brand="Owls",
    names={"de": "Die Eule"},
)


def place(primary="italian_restaurant", *above, name="The Owl", at=(60.17, 24.94), **more):
    return {
        "id": "a1",
        "geometry": struct.pack("<BIdd", 1, 1, at[1], at[0]),
        "bbox": {"xmin": at[1], "xmax": at[1], "ymin": at[0], "ymax": at[0]},
        "names": {"primary": name, "common": {"de": "Die Eule", "en": name}},
        "taxonomy": {"primary": primary, "hierarchy": [*above, primary]},
        "confidence": 0.95,
        "operating_status": "open",
        "addresses": [{"freeform": "Main Street 1", "locality": "Town"}],
        "websites": ["javascript:alert(1)", "https://owl.example/"],
        "brand": {"names": {"primary": "Owls"}},
    } | more


def without(row, *columns):
    return {key: value for key, value in row.items() if key not in columns}


SCHEMAS = {
    "taxonomy": place(),
    "an added column": place(mood="cosy"),
    "an added name": place() | {"name": "The Owl"},
    "big-endian": place(geometry=struct.pack(">BIdd", 0, 1, 24.94, 60.17)),
    "no geometry": without(place(), "geometry"),
    "no confidence": without(place(), "confidence", "operating_status", "bbox"),
    "categories": without(place(categories={"primary": "italian_restaurant", "alternate": ["bar"]}), "taxonomy"),
    "2023": without(place(), "taxonomy")
    | {
        "categories": {"main": "italian_restaurant"},
        "names": {"common": [{"value": "Die Eule", "language": "de"}, {"value": "The Owl", "language": "local"}]},
        "brand": {"names": {"brand_names_common": [{"value": "Owls", "language": "local"}]}},
    },
}


@pytest.mark.parametrize("row", SCHEMAS.values(), ids=SCHEMAS)
def test_every_schema_in_every_form(read, row):
    properties = without(row, "geometry", "id")
    as_text = {key: json.dumps(value) if isinstance(value, dict | list) else value for key, value in properties.items()}
    assert read_places([row]).venues == read_places(pa.Table.from_pylist([row])).venues == [OWL]
    assert list(read(parquet([row]))) == [OWL]
    assert list(read(collection(feature(properties, point(60.17, 24.94), id="a1")))) == [OWL]
    assert list(read(collection(feature(as_text, point(60.17, 24.94), id="a1")))) == [OWL]
    assert list(read(table([["id", "geometry", *as_text], ["a1", "POINT (24.94 60.17)", *as_text.values()]]))) == [OWL]


def test_names_as_a_parquet_map():
    names = pa.struct({"primary": pa.string(), "common": pa.map_(pa.string(), pa.string())})
    rows = pa.Table.from_pylist([without(place(), "names")]).append_column("names", pa.array([place()["names"]], names))
    assert read_places(rows).venues == [OWL]


@pytest.mark.parametrize(
    ("path", "categories", "cuisines"),
    [
        (["irish_pub"], ("pub", "bar"), ()),
        (["wine_bar"], ("wine bar", "bar"), ()),
        (["mead_hall", "bar"], ("bar",), ()),
        (["salad_bar"], ("restaurant",), ("salad",)),
        (["fast_food_restaurant"], ("fast food",), ()),
        (["cafeteria", "restaurant"], ("restaurant", "canteen"), ()),
        (["food_truck"], ("fast food", "kiosk"), ()),
        (["history_museum"], ("museum",), ()),
        (["movie_theater"], ("cinema",), ()),
        (["dance_club"], ("club", "nightclub"), ()),
    ],
)
def test_categories(path, categories, cuisines):
    (venue,) = read_places([place(*path)]).venues
    assert (venue.categories, venue.cuisines) == (categories, cuisines)


def test_a_vegan_restaurant_meets_needs():
    assert read_places([place("vegan_restaurant")]).venues[0].needs == {"vegetarian": True, "vegan": True}


def test_what_is_left_out_is_counted(read, report):
    sources = [{"dataset": "Other", "update_time": "2013-01-01"}, {"dataset": "Overture", "update_time": "2026-04-07"}]
    rows = [
        place(sources=sources[1:]),
        place("dentist"),
        place("internet_cafe", "cafe"),
        place("playground", "park"),
        place("choir", "music_venue"),
        place(taxonomy=None),
        place(name="Shut", operating_status="permanently_closed"),
        place(name="Gone", confidence=0.0),
        place(operating_status="temporarily_closed"),
        place(confidence=0.3),
        place(name="Unscored", confidence=0.77),
        place(name="Old", sources=sources),
        place(name="Restaurant"),
        place(name="Main Street 1"),
    ]
    assert list(read(parquet(rows))) == [OWL]
    assert report.skipped == {
        "not a place for an outing": 5,
        "closed or disused": 2,
        overture.PAUSED: 1,
        overture.DOUBTFUL: 1,
        overture.UNCONFIRMED: 2,
        overture.JUNK: 2,
    }
    found = read_places(pa.Table.from_pylist(rows))
    assert [[venue.name for venue in part] for part in found] == [["The Owl"], ["Shut", "Gone"], ["Unscored", "Old"]]


def test_an_area_counts_the_row_groups_that_it_passes_over(read, report):
    rows = [place(at=(60.17, 30.0), id="east"), place(), place(at=(10.0, 24.94), id="south")]
    assert list(read(parquet(rows, row_group_size=1), area=(60.17, 24.95, 1000))) == [OWL]
    assert report.skipped == {"outside the area": 2}


def test_tables_without_outings():
    assert read_places(pa.table({"id": ["a"]})) == read_places(pa.table({})) == ([], [], [])


def test_a_cut_off_file(read):
    with pytest.raises(InvalidInput, match="cut-off Parquet"):
        read(parquet([place()])[:-20])


def test_a_middling_confidence_needs_a_website_or_a_phone():
    rows = [
        place(name="Site", confidence=0.6),
        place(name="Phone", confidence=0.6, websites=None, phones=["+358 9 000"]),
        place(name="Sure", confidence=0.8, websites=None),
        without(place(name="No such column", confidence=0.6), "websites"),
        place(name="Jim's Sofa", confidence=0.6, websites=None),
    ]
    assert [venue.name for venue in read_places(rows).unconfirmed] == ["Jim's Sofa"]


def test_a_park_of_middling_confidence_is_not_vouched_for_by_a_website():
    rows = [place("park", name=name, confidence=sure) for name, sure in (("Our Street", 0.65), ("Elm Park", 0.9))]
    assert [venue.name for venue in read_places(rows).venues] == ["Elm Park"]


def by(dataset, confidence=None, fact=""):
    return {"dataset": dataset, "confidence": confidence, "property": fact}


@pytest.mark.parametrize(
    ("status", "confidence", "sources", "expected"),
    [
        ("permanently_closed", 0.9, [by("meta", 0.9)], "closed"),
        ("permanently_closed", 0, [], "closed"),
        ("permanently_closed", 0.3, [by("meta", 0.3)], "unconfirmed"),
        ("permanently_closed", 0.8, [by("Foursquare", 0.8)], "unconfirmed"),
        ("permanently_closed", 0.95, [by("BrightQuery", 0.5), by("Overture")], "unconfirmed"),
        (
            "permanently_closed",
            0.95,
            [by("meta"), by("BrightQuery", fact="/properties/operating_status")],
            "unconfirmed",
        ),
        ("open", 0.85, [by("Microsoft", 0.85), by("Overture")], "unconfirmed"),
        ("open", 0.95, [by("Microsoft", 0.85), by("Overture")], "venues"),
        ("open", 0.77, [by("meta", 0.77)], "venues"),
    ],
)
def test_only_a_scored_row_is_planned_and_only_a_sure_closure_counts(status, confidence, sources, expected):
    places = read_places([place(operating_status=status, confidence=confidence, sources=sources)])
    assert [name for name, found in places._asdict().items() if found] == [expected]
