"""OpenStreetMap's elements in each of their forms. All of them are made up."""

import pytest

from fairpkg import InvalidInput, Venue
from fairpkg.readers.osm_tags import osm_venue
from tests.library.readers.samples import collection, feature, node, osm_xml, overpass, pbf, places, point

every_form = pytest.mark.parametrize("form", [overpass, osm_xml, pbf])
BAR = node(1, name="Bar", amenity="bar")


@every_form
def test_tags(read, form):
    tags = {
        "name": "Пример",
        "amenity": "pub;restaurant",
        "cuisine": "italian,_pizza;ice_cream",
        "opening_hours": "Fr 20:00-02:00",
        "diet:vegan": "only",
        "diet:halal": "no",
        "wheelchair": "limited",
        "addr:street": "Katu",
        "addr:housenumber": "5",
    }
    assert list(read(form(node(5, **tags)))) == [
        Venue(
            "node/5",
            "Пример",
            60.17,
            24.94,
            ("pub", "bar", "restaurant"),
            ("italian", "pizza", "ice cream"),
            "Fr 20:00-02:00",
            {"vegetarian": True, "vegan": True, "halal": False},
            address="Katu 5",
        )
    ]


@every_form
@pytest.mark.parametrize(
    "tags",
    [
        {"amenity": "bank"},
        {"shop": "butcher"},
        {"disused:amenity": "cafe", "opening_hours": "24/7"},
        {"amenity": "cafe", "disused": "yes"},
        {"amenity": "cafe", "end_date": "2015"},
        {"amenity": "cafe", "access": "private"},
        {"amenity": "cafe", "name": " "},
    ],
    ids=str,
)
def test_what_is_left_out(read, form, tags):
    assert list(read(form(BAR, node(2, **{"name": "Other", **tags}))).ids) == ["node/1"]


def test_a_former_use_does_not_close_the_present_one(read):
    assert len(read(overpass(node(1, name="A", amenity="bar", **{"disused:amenity": "cafe"})))) == 1


@every_form
def test_areas_are_placed_at_their_centre(read, report, form):
    far = 12_000_000_000
    catalog = read(
        form(
            node(1, 60.0, 24.0, name="Gate", amenity="cafe"),
            node(2, 60.5, 24.5),
            node(far, 61.0, 25.0),
            {"type": "way", "id": 1, "nodes": [1, 2, 1], "tags": {"name": "Small", "leisure": "park"}},
            {"type": "way", "id": 2, "nodes": [1, 2, far, 1]},
            {"type": "way", "id": 3, "nodes": [404], "tags": {"name": "Cut off", "leisure": "park"}},
            {
                "type": "relation",
                "id": 1,
                "members": [{"type": "way", "ref": 2}, {"type": "relation", "ref": 1}],
                "tags": {"name": "Large", "leisure": "park"},
            },
        )
    )
    assert {v.id: (v.latitude, v.longitude) for v in catalog} == {
        "node/1": (60, 24),
        "way/1": (60.25, 24.25),
        "relation/1": (60.5, 24.5),
    }
    assert report.reasons() == ["1 without a position (first: way/3)"]


@pytest.mark.parametrize(
    "placing",
    [
        {"center": {"lat": 60.25, "lon": 24.25}},
        {"bounds": {"minlat": 60, "maxlat": 60.5, "minlon": 24, "maxlon": 24.5}},
        {"geometry": [{"lat": 60, "lon": 24}, None, {"lat": 60.5, "lon": 24.5}]},
    ],
)
def test_the_ways_that_overpass_places_an_area(read, placing):
    way = {"type": "way", "id": 1, "tags": {"name": "P", "leisure": "park"}, **placing}
    assert places(read(overpass(way))) == [("P", 60.25, 24.25, "park")]


@pytest.mark.parametrize(
    "content",
    [
        overpass(BAR, remark="runtime error: Query timed out"),
        overpass(remark="runtime error: Query timed out"),
        osm_xml(BAR).replace("</osm>", "<remark>runtime error: Query timed out</remark></osm>"),
    ],
)
def test_a_saved_answer_that_timed_out_is_refused(read, content):
    with pytest.raises(InvalidInput, match=r"incomplete.*timed out"):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "@type\t@id\t@lat\t@lon\tname\tamenity\nnode\t1\t60.17\t24.94\tA\tbar\nway\t1\t60.18\t24.95\tB\tbank\n",
        "id,lat,lon,name,amenity\nnode/1,60.17,24.94,A,bar\nnode/2,60.18,24.95,B,bank\n",
        "full_id,osm_id,Y,X,name,fclass\nn1,1,60.17,24.94,A,bar\nn2,2,60.18,24.95,B,bank\n",
        collection(
            feature({"element_type": "node", "osmid": 1, "name": "A", "amenity": "bar"}, point(60.17, 24.94)),
            feature({"name": "B", "amenity": None, "shop": "butcher"}, point(60.18, 24.95)),
        ),
        collection(
            feature({"name": "A", "other_tags": '"amenity"=>"bar"'}, point(60.17, 24.94), id="node/1"),
            feature({"name": "B", "other_tags": '"amenity"=>"bank"'}, point(60.18, 24.95), id="node/2"),
        ),
    ],
    ids=["Overpass CSV", "plain CSV", "Geofabrik", "OSMnx", "GDAL"],
)
def test_exports_keep_their_ids_and_are_filtered_by_kind(read, report, content):
    assert list(read(content)) == [Venue("node/1", "A", 60.17, 24.94, ("bar",))]
    assert report.skipped == {"not a place for an outing": 1}


def test_an_element_with_lists_and_maps_for_tags():
    tags = {
        "amenity": "cafe",
        "name": ["Owl", "Old Owl"],
        "cuisine": ["thai", "cake"],
        "names": [("de", ["Eule"]), ("en", ["Owl"]), ("etymology", ["A bird"])],
        "diets": {"vegan": "yes"},
        "contact:website": "www.owl.example",
        "brand": "Owls",
        "wheelchair": None,
    }
    venue = osm_venue("way", 7, tags, (60.17, 24.94))
    assert (venue.id, venue.name, venue.cuisines, venue.names) == ("way/7", "Owl", ("thai", "cake"), {"de": "Eule"})
    assert (venue.website, venue.brand, venue.needs["vegan"]) == ("https://www.owl.example", "Owls", True)
    assert osm_venue("way", 7, tags | {"amenity": "bank"}, (60.17, 24.94)) is None


@pytest.mark.parametrize(
    ("tags", "mark"),
    [
        ({"name": "Mensa Nord"}, "canteen"),
        ({"operator": "Studierendenwerk Town"}, "canteen"),
        ({"fast_food": "cafeteria"}, "canteen"),
        ({"access": "employees"}, "canteen"),
        ({"building": "kiosk"}, "kiosk"),
    ],
)
def test_canteens_and_kiosks_are_marked(tags, mark):
    venue = osm_venue("node", 1, {"amenity": "restaurant", "name": "Owl", **tags}, (60.17, 24.94))
    assert venue.categories == ("restaurant", mark)
