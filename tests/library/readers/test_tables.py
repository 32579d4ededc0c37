"""A table as people save it gives what a clean one gives, or a message that names the cause."""

import pytest

from fairpkg import InvalidInput, Venue
from tests.library.readers.samples import HEADER, PLACES, places, table

CLEAN = table([HEADER, *PLACES], lineterminator="\n")
COMMAS = [(name, str(lat).replace(".", ","), str(lon).replace(".", ","), kind) for name, lat, lon, kind in PLACES]
SAVED_AS = {
    "semicolons and decimal commas": table([HEADER, *COMMAS], delimiter=";"),
    "quoted decimal commas": table([HEADER, *COMMAS]),
    "separator hint": "sep=;\n" + table([HEADER, *PLACES], delimiter=";"),
    "bars": table([HEADER, *PLACES], delimiter="|"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "title above": "Our favourite places, by name\nMarch;2024\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "empty columns": table([("", *row, "", "") for row in (HEADER, *PLACES)]),
    "padded": table([[f" {cell}\xa0" for cell in row] for row in (HEADER, *PLACES)]),
    "header twice": table([HEADER, PLACES[0], HEADER, *PLACES[1:]]),
    "longitude first": table([(lon, lat, kind, name) for name, lat, lon, kind in (HEADER, *PLACES)]),
    "each row in one cell": table([[line] for line in CLEAN.splitlines()]),
    "UTF-8 once read as Windows-1252": CLEAN.encode().decode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "full-width digits": CLEAN.replace("60.1699", "６０．１６９９"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_ways_to_save_a_table(read, report, way):
    assert places(read(SAVED_AS[way])) == PLACES
    assert not report.skipped


@pytest.mark.parametrize(
    "header",
    [
        "NAME,LAT,LNG,Type",
        "Restaurant name,Latitude (WGS84),Longitude (WGS84),Category 1",
        "placeName,Y,X,categories",
        "Nom,Latitude,Longitude,Catégorie",
        "nombre,latitud,longitud,categoría",
        "Name des Lokals,Breitengrad,Längengrad,Kategorie",
        "Название,Широта,Долгота,Категория",
        "名称,纬度,经度,类别",
        "店名,緯度,経度,ジャンル",
    ],
)
def test_headers_in_other_words(read, header):
    assert places(read(header + "\n" + table(PLACES))) == PLACES


@pytest.mark.parametrize(
    ("encoding", "name", "position"),
    [
        ("cp1252", "Crêperie à l’Œuf", "48.85,2.35"),
        ("mac-roman", "Café Crème", "48.85,2.35"),
        ("cp1250", "Żółta Łódź", "52.23,21.01"),
        ("cp1251", "Старый Дворик", "55.76,37.60"),
        ("cp1253", "Ταβέρνα", "37.98,23.72"),
        ("cp1254", "Çiğköfteci Şükrü", "41.01,28.97"),
        ("cp1255", "בית קפה", "32.08,34.78"),
        ("cp1256", "مقهى النيل", "30.04,31.24"),
        ("cp932", "居酒屋さくら", "35.68,139.76"),
        ("gbk", "老城茶馆", "39.90,116.40"),
        ("cp949", "서울식당", "37.57,126.98"),
    ],
)
def test_a_code_page_is_guessed_and_said(read, report, encoding, name, position):
    assert read(f"name,lat,lon\n{name},{position}\n".encode(encoding)).venues[0].name == name
    assert "--encoding" in report.notes[0]


def test_two_encodings_in_one_file(read):
    content = "name,lat,lon\nRincón,22.15,-100.98\n".encode() + "Limón,22.16,-100.97\n".encode("latin-1")
    assert [venue.name for venue in read(content)] == ["Rincón", "Limón"]


def test_a_stray_byte_leaves_the_rest_of_its_line_alone(read):
    assert read("name,lat,lon,note\nCafé Ääni,60.17,24.94,".encode() + b"\x81\n").venues[0].name == "Café Ääni"


def test_a_named_encoding_wins_and_is_checked(read):
    content = "name,lat,lon\nЧай,48.85,2.35\n".encode("koi8-r")
    assert read(content, encoding="koi8-r").venues[0].name == "Чай"
    with pytest.raises(InvalidInput, match="not valid utf-8"):
        read(content, encoding="utf-8")
    with pytest.raises(InvalidInput, match="Unknown encoding"):
        read(content, encoding="zip")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["lat", "lon"], ["34.6 S", "58.5° W"]),
        (["lat", "lon"], ["34°36'0\"S", "58°30′W"]),
        (["lat", "lon"], ["−34.6", "'-58.5"]),
        (["coordinates"], ["-34.6, -58.5"]),
        (["lon_lat"], ["(-58.5 -34.6)"]),
        (["WKT"], ["POINT (-58.5 -34.6)"]),
        (["geometry"], ["POLYGON ((-58 -34.5, -59 -34.5, -59 -34.7, -58 -34.5))"]),
    ],
)
def test_ways_to_write_a_position(read, header, cells):
    assert places(read(table([["name", *header], ["A", *cells]]))) == [("A", -34.6, -58.5)]


def test_every_field(read):
    content = (
        "id,name,lat,lon,categories,cuisine,hours,address,rating,reviews,vegan,wheelchair,halal\n"
        '7.0,A,60.17,24.94,"Bars; Pubs",Thai_Food,24/7,Katu 1,"4,5","1,200",yes,no,?\n'
    )
    needs = {"vegetarian": True, "vegan": True, "wheelchair": False}
    assert list(read(content)) == [
        Venue("7", "A", 60.17, 24.94, ("Bars", "Pubs"), ("thai food",), "24/7", needs, 4.5, 1200, "Katu 1")
    ]


def test_each_unusable_row_is_reported_with_its_reason_and_line(read, report):
    rows = [
        "name,lat,lon,status",
        "A,60.17,24.94,",
        " ,60.17,24.94,",
        "B,,,",
        "C,0,0,",
        "D,60.169.900,24.938.400,",
        "E,600,24.94,",
        "F,60.17,24.94,CLOSED_PERMANENTLY",
        "G (closed),60.17,24.94,",
        "H,60,17,24,94",
        "a,60.17,24.94,",
    ]
    assert places(read("\n".join(rows))) == [("A", 60.17, 24.94)]
    assert set(report.reasons()) == {
        "1 without a name (first: line 3)",
        "2 without a position (first: line 4)",
        "1 with an unreadable position (first: '60.169.900 24.938.400', line 6)",
        "1 with a position out of range (first: line 7)",
        "2 closed or disused (first: line 8)",
        "1 with more cells than the header (first: line 10)",
        "1 repeated (first: line 11)",
    }


def test_repeats_without_ids_are_merged(read):
    [venue] = read("name,lat,lon,category\nA,60.17,24.94,bar\nA,60.17,24.94,cafe\n")
    assert venue.categories == ("bar", "cafe")


def test_rows_with_distinct_ids_are_never_merged(read):
    assert list(read("id,name,lat,lon\n007,A,60.17,24.94\n7,A,60.17,24.94\n").ids) == ["007", "7"]


def test_different_venues_with_one_id_are_both_kept(read, report):
    catalog = read("id,name,lat,lon\n1,A,60.17,24.94\n1,B,60.18,24.95\n")
    assert len(catalog) == 2 and catalog["1"].name == "A"
    assert "share an id" in report.notes[0]


@pytest.mark.parametrize("header", ["category,shop", "amenity,note", "type,tourism"])
def test_a_persons_own_list_is_not_filtered_by_kind(read, header):
    catalog = read(f"name,lat,lon,{header}\nA,60.17,24.94,dentist,no\nB,60.18,24.95,bar,yes\n")
    assert [venue.categories for venue in catalog] == [("dentist",), ("bar",)]


def test_a_missing_category_is_said_and_can_be_given(read, report):
    content = "name,lat,lon,category\nA,60.17,24.94,\nB,60.18,24.95,cafe\n"
    assert read(content).venues[0].categories == ()
    assert "--category" in report.notes[0]
    assert [venue.categories for venue in read(content, category="bar")] == [("bar",), ("cafe",)]


@pytest.mark.parametrize("position", [(60.17, 24.94), (35.68, 139.76), (51.51, -0.12)])
def test_swapped_coordinates_stop_until_settled(read, position):
    content = f"name,lat,lon\nA,{position[1]},{position[0]}\n"
    with pytest.raises(InvalidInput, match=r"seem swapped.*--swap-coordinates"):
        read(content)
    assert places(read(content, swap_coordinates=True)) == [("A", *position)]


def test_a_remote_place_can_be_confirmed(read):
    assert places(read("name,lat,lon\nRig,24.94,60.17\n", swap_coordinates=False)) == [("Rig", 24.94, 60.17)]


@pytest.mark.parametrize(("given", "scale"), [((8, 10), (0, 10)), ((1.6, 2, 0.4), (0, 2))])
def test_average_stars_on_another_scale(read, report, given, scale):
    content = table([("name", "lat", "lon", "rating"), *((f"P{stars}", 60.17, 24.94, stars) for stars in given)])
    assert {venue.stars for venue in read(content)} == {None}
    assert "--stars-scale" in report.notes[-1]
    assert [venue.stars for venue in read(content, stars_scale=scale)][:2] == [4.2, 5]


def test_no_stars_means_unrated(read):
    assert [v.stars for v in read("name,lat,lon,stars\nA,60.17,24.94,0\nB,60.18,24.95,4\n")] == [None, 4]


def test_unquoted_decimal_commas_are_pointed_out(read, report):
    read("name,lat,lon,category,address\nA,60,17,24,94\n", swap_coordinates=False)
    assert "decimal commas" in report.notes[0]


def test_an_unknown_header_can_be_named(read):
    content = "Kneipe,lat,lon\nA,60.17,24.94\n"
    with pytest.raises(InvalidInput, match=r"no name column.*'Kneipe'.*--column name=HEADER"):
        read(content)
    assert read(content, columns={"name": "kneipe"}).venues[0].name == "A"
    with pytest.raises(InvalidInput, match="No column is called 'Lokal'"):
        read(content, columns={"name": "Lokal"})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('name,lat,lon\nA,60.17,24.94\n"B,60.18,24.95\nC,60.19,24.96\n', "line 3 is never closed"),
        ("name,x,y\nA,385000,6672000\n", "WGS 84"),
        ("name;lat;lon\nA;60.169.900;24.938.400\n", "no thousands separator"),
        ("name,lat,lon\nA,60,17,24,94\n", "decimal comma"),
    ],
)
def test_a_refusal_names_the_cause(read, content, cause):
    with pytest.raises(InvalidInput, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("written", "link"),
    [
        ("HTTP://owl.example/a?b=c", "http://owl.example/a?b=c"),
        ("pöllö.example/menu", "https://pöllö.example/menu"),
        ("https://a.example; https://b.example", "https://a.example"),
        ("javascript:alert(1)", None),
        ("tg://resolve?domain=owl", None),
        ("ftp://owl.example", None),
        ("https://bank.example@owl.example", None),
        ('https://owl.example/"><b>', None),
        ("https://owl.example/\u202e", None),
        ("ann@owl.example", None),
        ("n/a", None),
    ],
)
def test_websites_brands_and_names(read, written, link):
    rows = [[*HEADER, "Web site", "Chain", "name:de", "name_fi"], [*PLACES[2], written, "Owls", "Die Eule", "The Owl"]]
    (venue,) = read(table(rows))
    assert (venue.website, venue.brand, venue.names) == (link, "Owls", {"de": "Die Eule"})


@pytest.mark.parametrize("counts", ["5_Stars,1_Stars", "stars_5,stars_1", "5 star,1 star", "rating5,rating1"])
def test_counts_of_each_grade_are_not_the_stars(read, counts):
    (venue,) = read(f"name,lat,lon,{counts},Rating\nOwl,60.17,24.94,100,2,4.6")
    assert venue.stars == 4.6


@pytest.mark.parametrize("category", ["2", '"13003"', "null", "[4, 7]"])
def test_a_category_that_is_a_mere_number_gives_way_to_one_in_words(read, category):
    (venue,) = read(f'{{"name": "Owl", "lat": 60.17, "lon": 24.94, "type": "Bar", "category": {category}}}')
    assert venue.kinds == ("bar",)


@pytest.mark.parametrize(
    "content",
    [
        'name,latitude,longitude\nOwl,"60.17, 24.94",',
        'Title,Visited,URL\nOwl,,"https://www.google.com/maps/search/60.17,24.94"\nFox,,https://maps.app.goo.gl/abc',
        "name;Google Maps URL;type\nOwl;https://www.google.com/maps/place/Owl/@60.2,24.9,17z/data=!3d60.17!4d24.94;bar",
    ],
)
def test_a_position_in_one_cell_or_in_a_link(read, content):
    assert [(venue.name, venue.latitude, venue.longitude) for venue in read(content)] == [("Owl", 60.17, 24.94)]
