"""Lists as other apps and data sets export them."""

import json
import struct
from datetime import date

import pytest

from fairpkg import InvalidInput
from tests.library.readers import samples
from tests.library.readers.samples import FILES, HEADER, PLACES, archive, gpx, kml, placemark, places, table, waypoint


def with_categories(*categories):
    return table([HEADER, *((f"Place {n}", 60.17, 24.94, name) for n, name in enumerate(categories))])


@pytest.mark.parametrize(
    ("category", "kinds", "cuisines"),
    [
        ("Italian restaurant", ["restaurant"], ["italian"]),
        ("pizza_restaurant", ["restaurant"], ["pizza"]),
        ("Restaurante peruano", ["restaurant"], ["peruano"]),
        ("Family restaurant", ["restaurant"], []),
        ("Sushi Bars", ["restaurant"], ["sushi"]),
        ("Pizzeria", ["restaurant"], ["pizza"]),
        ("Irish pub", ["bar"], []),
        ("Coffee bar", ["cafe"], []),
        ("Café/Bar", ["bar", "cafe"], []),
        ("Bar & Grill", ["bar"], []),
        ("Art museum", ["museum"], []),
        ("Indie Movie Theater", ["cinema"], []),
        ("['Dining and Drinking > Bar']", ["bar"], []),
        ("['Dining > Bar > Rooftop Lounge' 'Dining > Restaurant > Thai Restaurant']", ["bar", "restaurant"], ["thai"]),
        ("['Dining and Drinking > Cafe, Coffee, and Tea House']", ["cafe"], []),
        ("amenity-bar", ["bar"], []),
        ("Bar.", ["bar"], []),
        ("tourism=museum", ["museum"], []),
        ("catering.restaurant.pizza", ["restaurant"], ["pizza"]),
        *(
            (name, [], [])
            for name in (
                "Juice Bars & Smoothies",
                "Nail bar",
                "Car park",
                "Golf club",
                "Home & Garden",
                "Internet cafe",
                "Restaurant supply store",
                "Fast food restaurant",
                "['Dining and Drinking > Restaurant > Fast Food Restaurant']",
            )
        ),
    ],
)
def test_the_kind_and_cuisine_in_a_category(read, category, kinds, cuisines):
    (venue,) = read(with_categories(category))
    assert (sorted(venue.kinds), list(venue.cuisines)) == (kinds, cuisines)


def test_a_kind_finds_plain_and_longer_names_alike(read):
    catalog = read(with_categories("Restaurants", "Vegan restaurant", "Pub", "Tiki bar"))
    assert catalog.in_category("restaurant").tolist() == [True, True, False, False]
    assert catalog.in_category("bar").tolist() == [False, False, True, True]
    assert catalog.in_category("Vegan restaurant").tolist() == [False, True, False, False]
    assert catalog.venues[1].needs["vegan"]


def test_organic_maps_bookmarks(read):
    more = (
        '<ExtendedData><mwm:name><mwm:lang code="default">Owl</mwm:lang><mwm:lang code="de">Eule</mwm:lang></mwm:name>'
        "<mwm:featureTypes><mwm:value>amenity-bar</mwm:value><mwm:value>cuisine-tapas</mwm:value></mwm:featureTypes>"
        "</ExtendedData>"
    )
    (venue,) = read(kml(placemark("Owl", 60.17, 24.94, more)))
    assert (venue.kinds, venue.cuisines, venue.names) == (("bar",), ("tapas",), {"de": "Eule"})


def test_gpx_waypoints(read):
    more = '<sym>Bar</sym><link href="https://owl.example"/>'
    more += "<extensions><osmand:address>Main 1</osmand:address></extensions>"
    track = '<trk><name>Walk</name><trkseg><trkpt lat="60" lon="24"/></trkseg></trk>'
    (venue,) = read(gpx(waypoint("Owl", 60.17, 24.94, more), track))
    assert (venue.name, venue.kinds, venue.website, venue.address) == ("Owl", ("bar",), "https://owl.example", "Main 1")
    with pytest.raises(InvalidInput, match="without waypoints"):
        read(gpx(track))


@pytest.mark.parametrize("header", ["date_closed", "Closed", "Closing date"])
def test_a_date_of_closing(read, report, header):
    past = ["2019-05-01", "31.12.2020", "5/1/19", "2018", "März 2021", "20190501", "43586", "1556668800000"]
    still_open = ["", "0", "0000-00-00", "1900-01-01", "9999-12-31", f"{date.today().year + 1}-06-01", "Mondays"]
    still_open += ["10-12", "22.00", "24 Dec 2020 - 2 Jan 2021"]
    rows = [(f"Place {n}", 60.17, 24.94, "bar", cell) for n, cell in enumerate(still_open + past)]
    assert len(read(table([(*HEADER, header), *rows]))) == len(still_open)
    assert report.skipped == {"closed or disused": len(past)}


def test_a_date_of_closing_as_a_date(read):
    rows = [dict(zip(HEADER, place, strict=True), date_closed=None) for place in PLACES]
    rows[0]["date_closed"] = date(2019, 5, 1)
    assert places(read(samples.parquet(rows))) == PLACES[1:]
    assert places(read(samples.workbook(A=[list(rows[0]), *(list(row.values()) for row in rows)]))) == PLACES[1:]


@pytest.mark.parametrize("header", ["Title,Note,URL", "Titel,Notiz,URL,Tags,Kommentar", "name,address,city"])
def test_a_list_without_positions(read, header):
    with pytest.raises(InvalidInput, match="It has no positions") as refusal:
        read(f"{header}\nThe Owl,,https://maps.example/place/The+Owl\n")
    assert "--column" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (archive({f"bars/bars.{end}": "x" for end in ("shp", "shx", "dbf", "prj")}), "shapefile.*GeoJSON"),
        (b"\x03\x7c\x05\x01\x03\x00\x00\x00" + bytes(40), "dBase.*GeoJSON"),
        (b"SQLite format 3".ljust(68, b"\0") + b"GPKG", "GeoPackage.*GeoJSON"),
        (archive({"a.gdb/a1.gdbtable": "x", "a.gdb/gdb": "x"}), "geodatabase.*GeoJSON"),
        (archive({"Index/Document.iwa": "x", "preview.jpg": "x"}), "Numbers.*CSV"),
        (archive({"[Content_Types].xml": "x", "word/document.xml": "x"}), "Word.*CSV"),
        (json.dumps({"type": "Topology", "objects": {}}), "TopoJSON.*GeoJSON"),
    ],
    ids=lambda value: value if isinstance(value, str) and "*" in value else "",
)
def test_other_formats_are_named_at_once(read, content, advice):
    with pytest.raises(InvalidInput, match=advice):
        read(content)


def test_an_archive_with_a_readme(read):
    assert places(read(archive({"README.txt": "Bars", "bars.csv": FILES["csv"]}))) == PLACES


@pytest.mark.parametrize("position", [(60.17, 0), (0, 24.94)])
def test_a_lost_coordinate(read, report, position):
    assert places(read(table([HEADER, *PLACES, ("Lost", *position, "bar")]))) == PLACES
    assert report.reasons() == ["1 with a latitude or longitude of 0 (first: 'Lost')"]


def test_a_true_longitude_of_0(read):
    assert len(read(table([HEADER, ("A", 51.48, 0, "bar"), ("B", 51.481, -0.008, "bar")]))) == 2


@pytest.mark.parametrize("position", [(24.94, 60.17), (60.17, -24.94), (60.17, 2.494)])
def test_one_row_far_from_the_rest(read, report, position):
    assert len(read(table([HEADER, *PLACES, ("Stray", *position, "bar")]))) == 4
    assert "far from all the rest: 1 (first: 'Stray'" in report.notes[0]


def test_an_outline_in_geoparquet(read):
    ring = [24.0, 60.0, 25.0, 60.0, 25.0, 61.0, 24.0, 60.0]
    shape = struct.pack("<BII", 1, 6, 1) + struct.pack(">BIII8d", 0, 3, 1, 4, *ring)
    assert places(read(samples.parquet([{"name": "Park", "geometry": shape}]))) == [("Park", 60.5, 24.5)]
