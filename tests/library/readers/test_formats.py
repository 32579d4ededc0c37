"""Every format is known by its content, and what is none of them gets advice."""

import bz2
import gzip
import json
import lzma
from pathlib import Path

import pytest

import fairpkg
from fairpkg import InvalidInput
from tests.library.readers import samples
from tests.library.readers.samples import FILES, HEADER, PLACES, archive, collection, feature, places, point

TEXT_FORMATS = ["csv", "tsv", "geojson", "json", "overpass", "osm", "kml", "yelp"]


@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_venues(read, report, kind):
    assert places(read(FILES[kind])) == PLACES
    assert not report.skipped and not report.notes


@pytest.mark.parametrize("kind", FILES)
def test_every_format_can_be_cut_to_an_area(read, report, kind):
    assert places(read(FILES[kind], area=(60.1699, 24.9384, 300))) == PLACES[:2]
    assert report.skipped == {"outside the area": 1}


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: archive({"a": data})])
@pytest.mark.parametrize("kind", ["csv", "osm", "yelp"])
def test_packed_text(read, kind, pack):
    assert places(read(pack(FILES[kind]))) == PLACES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("kind", TEXT_FORMATS)
def test_text_saved_on_windows(read, kind, encoding):
    assert places(read(FILES[kind].decode().replace("\r", "").replace("\n", "\r\n").encode(encoding))) == PLACES


def test_an_id_made_from_name_and_position_is_the_same_in_every_format(read):
    assert len({tuple(read(FILES[kind]).ids) for kind in ("csv", "xlsx", "geojson", "kml")}) == 1


def test_geojson_areas_are_placed_at_their_centre(read, report):
    ring = [[24.0, 60.0], [24.5, 60.0], [24.5, 60.5], [24.0, 60.5], [24.0, 60.0]]
    catalog = read(
        collection(
            feature({"name": "Park"}, {"type": "Polygon", "coordinates": [ring]}, id=7),
            feature({"name": "Isle"}, {"type": "MultiPoint", "coordinates": [[179.8, -16.5], [-179.9, -16.7]]}),
            feature({"name": "Nowhere"}, None),
            feature(None, point(60.1, 24.9)),
        )
    )
    assert places(catalog) == [("Park", 60.25, 24.25), ("Isle", -16.6, 179.95)]
    assert catalog.ids[0] == "7"
    assert report.skipped == {"without a position": 1, "without a name": 1}


def test_json_larger_than_one_read_is_streamed_whole(read):
    features = [feature({"name": f"P{n}", "note": "x" * 3000}, point(60.17, 24.9 + n / 1e4)) for n in range(900)]
    assert [venue.name for venue in read(collection(*features))] == [f"P{n}" for n in range(900)]


def test_a_trailing_comma_in_json_loses_no_field(read):
    assert places(read('{"name": "A", "lat": 60.17, "lon": 24.94, "categories": ["bar"],}')) == [
        ("A", 60.17, 24.94, "bar")
    ]


def test_an_api_answer_with_nested_positions(read):
    result = {"name": "A", "geometry": {"location": {"lat": 60.17, "lng": 24.94}}, "types": ["bar"], "rating": 4.4}
    [venue] = read(json.dumps({"results": [result], "status": "OK"}))
    assert (venue.latitude, venue.longitude, venue.categories, venue.stars) == (60.17, 24.94, ("bar",), 4.4)


def test_kml_layers_descriptions_outlines_and_routes(read, report):
    outline = "<Polygon><coordinates>24,60 24.5,60\n24.5,60.5 24,60</coordinates></Polygon>"
    catalog = read(
        samples.kml(
            "<Folder><name>Bars</name>" + samples.placemark("A", 60.17, 24.94) + "</Folder>",
            samples.placemark("B", 60.18, 24.95, "<description><![CDATA[Genre: Pubs<br>Rating: 4]]></description>"),
            f"<Placemark><name>C</name>{outline}</Placemark>",
            "<Placemark><name>Walk</name><LineString><coordinates>24,60 25,61</coordinates></LineString></Placemark>",
        )
    )
    assert places(catalog) == [("A", 60.17, 24.94, "Bars"), ("B", 60.18, 24.95, "Pubs"), ("C", 60.25, 24.25)]
    assert catalog.venues[1].stars == 4
    assert report.skipped == {"marking a route, not a place": 1}


def test_a_workbook_gives_each_sheet_with_venues_or_the_chosen_one(read):
    book = samples.workbook(
        Notes=[["Our list"]], North=[["Title"], [], HEADER, *PLACES[:2]], South=[HEADER, [], PLACES[2]]
    )
    assert places(read(book)) == PLACES
    assert places(read(book, sheet="south")) == PLACES[2:]
    with pytest.raises(InvalidInput, match="--sheet: it has 'Notes', 'North', 'South'"):
        read(book, sheet="East")


def test_a_line_break_in_an_excel_cell(read):
    assert read(samples.workbook(A=[HEADER, ("Two_x000D_\nlines", 60.17, 24.94)])).venues[0].name == "Two lines"


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        (b"", "empty"),
        (b"name,lat,lon\n", "no venues"),
        (collection(), "no venues"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "Save it as .xlsx"),
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b"<svg></svg>", "neither KML, GPX nor OpenStreetMap"),
        (bytes(range(256)) * 4, "format is unknown"),
        (archive({"a.csv": "", "b.csv": ""}), "archive of 2 files"),
        (archive({"content.xml": ""}), "OpenDocument"),
        (gzip.compress(gzip.compress(FILES["csv"])), "packed twice"),
        (samples.kml("<NetworkLink/>"), "network link"),
        (b"/* Bars */\n" + FILES["json"], "JSON is broken or cut short at line 1"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_other_files_get_advice(read, content, advice):
    with pytest.raises(InvalidInput, match=rf"list\.txt: .*{advice}"):
        read(content)


@pytest.mark.parametrize("kind", [kind for kind in FILES if kind not in ("csv", "tsv")])
def test_a_download_cut_short_is_refused_whole(read, kind):
    with pytest.raises(InvalidInput, match=r"damaged|cut short"):
        read(FILES[kind][:-25])


def test_a_wrong_path(tmp_path):
    with pytest.raises(InvalidInput, match="no such file"):
        fairpkg.read_venues(tmp_path / "missing.csv")
    with pytest.raises(InvalidInput, match="folder"):
        fairpkg.read_venues(tmp_path)


def test_without_a_report_skipped_rows_are_logged(saved, caplog):
    fairpkg.read_venues(saved(FILES["csv"] + b",60.17,24.94,bar\n"))
    assert "Skipped 1 without a name (first: line 5)" in caplog.text


def test_progress_ends_at_the_size_of_the_file(read):
    calls = []
    read(FILES["csv"], progress=lambda *call: calls.append(call))
    assert calls[-1] == (len(FILES["csv"]),) * 2


def test_the_embedded_city_reads_cleanly(report):
    catalog = fairpkg.read_venues(Path(__file__).parents[3] / "data" / "helsinki.csv", report=report)
    assert not report.skipped and not report.notes
    assert catalog.within(60.17, 24.944, 1500).all()
    kinds = {"restaurant", "cafe", "bar", "club", "museum", "gallery", "cinema", "theatre", "park"}
    assert {kind for venue in catalog for kind in venue.kinds} > kinds
    assert all(venue.stars is None for venue in catalog)


@pytest.mark.parametrize("kind", ["geojson", "json", "overpass", "yelp"])
@pytest.mark.parametrize("wrapping", [b"```json\n%s\n```", b"// Our bars\r\n%s"])
def test_json_in_a_code_fence_or_under_a_comment(read, kind, wrapping):
    assert places(read(wrapping % FILES[kind])) == places(read(FILES[kind]))
