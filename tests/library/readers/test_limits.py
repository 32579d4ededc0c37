"""Files that ask too much are refused. The largest limits are lowered here, to keep the files small."""

import gzip
import io

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from fairpkg import InvalidInput
from fairpkg.readers import limits
from fairpkg.readers.formats.records import will_pass
from fairpkg.readers.formats.source import Source
from fairpkg.readers.options import Options
from tests.library.readers.samples import FILES, archive, kml, members, parquet, placemark, table

ENTITIES = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;">]>'


def test_file_size(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 50)
    with pytest.raises(InvalidInput, match="It is over the limit"):
        read(FILES["csv"])


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda data: archive({"doc.kml": data}),
        lambda data: archive(members(FILES["xlsx"]) | {"xl/sharedStrings.xml": data}),
    ],
    ids=["gzip", "kmz", "xlsx"],
)
def test_a_tiny_archive_of_a_huge_file(read, pack):
    with pytest.raises(InvalidInput, match="200 times its size"):
        read(pack(b"name,lat,lon\n" + (b" " * 9999 + b"\n") * 2500))


@pytest.mark.parametrize(
    ("limit", "content"),
    [("FILE_BYTES", gzip.compress(FILES["csv"] * 100)), ("WORKBOOK_BYTES", FILES["xlsx"])],
    ids=["gzip", "xlsx"],
)
def test_unpacked_size(read, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 5000)
    with pytest.raises(InvalidInput, match="unpacks to over the limit"):
        read(content)


@pytest.mark.parametrize("depth", [101, 100_000])
@pytest.mark.parametrize(
    "nest",
    [
        lambda depth: "[" * (depth + 1) + "]" * (depth + 1),
        lambda depth: '{"a":' * depth + "1" + "}" * depth,
        lambda depth: kml("<Folder>" * depth + "</Folder>" * depth),
    ],
    ids=["arrays", "objects", "xml"],
)
def test_nesting(read, nest, depth):
    with pytest.raises(InvalidInput, match="deeper than the limit of 100"):
        read(nest(depth))


@pytest.mark.parametrize("start", ["name,lat,lon\n", '{"name": "', "<kml><Placemark><name>", '<osm><node id="'])
def test_an_endless_record(read, start):
    with pytest.raises(InvalidInput, match="over the limit of 16,000,000 characters"):
        read(start + "x" * 20_000_000)


def test_columns(read):
    with pytest.raises(InvalidInput, match="16,384 columns"):
        read("name,lat,lon" + ",x" * 20_000)


def test_venues_past_the_limit_can_be_cut_to_an_area(read, monkeypatch):
    monkeypatch.setattr(limits, "VENUES", 2)
    with pytest.raises(InvalidInput, match=r"limit of 2 venues.*--area"):
        read(FILES["csv"])
    assert len(read(FILES["csv"], area=(60.1699, 24.9384, 300))) == 2


def test_ratings(rated, monkeypatch):
    monkeypatch.setattr(limits, "RATINGS", 1)
    with pytest.raises(InvalidInput, match="limit of 1 ratings"):
        rated("user,venue,rating\na,1,4\na,2,4\n")


def test_long_texts_and_lists_are_cut(read):
    categories = ";".join(map(str, range(500)))
    [venue] = read(table([("name", "lat", "lon", "categories"), ("x" * 5000, 60.17, 24.94, categories)]))
    assert (len(venue.name), len(venue.categories)) == (300, 50)


@pytest.mark.parametrize("root", ["kml", "osm"])
def test_xml_entities_are_refused(read, root):
    with pytest.raises(InvalidInput, match="never expanded"):
        read(f"{ENTITIES}<{root}><name>&b;</name></{root}>")


def test_xml_never_reads_another_file(read, tmp_path):
    (other := tmp_path / "other.dtd").write_text('<!ENTITY x "from elsewhere">')
    body = "<kml>" + placemark("A", 60.17, 24.94).replace(">A<", ">A&x;<") + "</kml>"
    with pytest.raises(InvalidInput, match="never expanded"):
        read(f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{other.as_uri()}">]>{body}')
    assert read(f'<!DOCTYPE kml SYSTEM "{other.as_uri()}">{body}').venues[0].name == "A"


@pytest.mark.parametrize("part", ["xl/sharedStrings.xml", "xl/worksheets/sheet1.xml", "xl/workbook.xml"])
def test_xml_entities_in_a_workbook_are_refused(read, part):
    parts = members(FILES["xlsx"])
    if "xl/sharedStrings.xml" not in parts:
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
        entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", entry.encode())
        parts["xl/sharedStrings.xml"] = b"<sst/>"
    assert len(read(archive(parts | {part: b"<!-- harmless -->" + parts[part]}))) == 3
    with pytest.raises(InvalidInput, match="not a readable Excel workbook"):
        read(archive(parts | {part: ENTITIES.encode() + parts[part]}))


@pytest.mark.parametrize(
    "record",
    [
        lambda text: f'{{"name": "{text}", "lat": 60.17, "lon": 24.94}}',
        lambda text: f'[{{"name": "{text}", "lat": 60.17, "lon": 24.94}}]',
        lambda text: f'{{"name": "A", "lat": 60.17, "lon": 24.94, "a": "{text[::2]}", "b": ["{text[::2]}"]}}',
        lambda text: f'name,lat,lon,a,b\nA,60.17,24.94,"{text[::2]}\n","{text[::2]}"',
        lambda text: parquet([{"name": text, "lat": 60.17, "lon": 24.94}]),
    ],
    ids=["line", "array", "members", "cells", "parquet"],
)
def test_a_whole_record_just_over_the_limit(read, record):
    with pytest.raises(InvalidInput, match="over the limit of 16,000,000 characters"):
        read(record("x" * 17_000_000))


def test_a_packed_file_is_refused_before_its_rows_are_read(read, report):
    with pytest.raises(InvalidInput, match="200 times its size"):
        read(gzip.compress(b"name,lat,lon\n" + b"Owl,60.17,24.94\n" * 1_500_000))
    assert not report.skipped


def test_a_small_parquet_file_of_one_huge_value_repeated(read):
    names = pa.DictionaryArray.from_arrays([0] * 300, ["x" * 100_000])
    file = io.BytesIO()
    pq.write_table(pa.table({"name": names, "lat": [60.17] * 300, "lon": [24.94] * 300}), file)
    with pytest.raises(InvalidInput, match="200 times its size"):
        read(file.getvalue())


@pytest.mark.parametrize("name", FILES)
def test_too_many_venues_are_foreseen_in_every_format(saved, report, name):
    source = Source(saved(FILES[name]), Options(), report)
    assert (will_pass(2, 1, 0, source), will_pass(3, 1, 0, source), will_pass(0, 1, 2, source)) == (True, False, False)


def test_too_many_records_are_refused_before_the_rest_is_read(read, rated, report, monkeypatch):
    for name, value in {"FORECAST_FROM": 2, "VENUES": 10, "RATINGS": 10}.items():
        monkeypatch.setattr(limits, name, value)
    rows = [(f"Owl {n}" if n != 5 else "", 60.17, 24.94, 4) for n in range(12)]
    with pytest.raises(InvalidInput, match="limit of 10 venues"):
        read(table([("name", "lat", "lon", "x"), *rows]))
    with pytest.raises(InvalidInput, match="limit of 10 ratings"):
        rated(table([("user", "venue", "x", "rating"), *rows]))
    assert not report.skipped


def test_unusable_rows_are_allowed_for_in_the_forecast(read, report, monkeypatch):
    monkeypatch.setattr(limits, "FORECAST_FROM", 8)
    monkeypatch.setattr(limits, "VENUES", 80)
    rows = [("name", "lat", "lon"), *((f"Owl {n}" if n % 5 else "", 60.17, 24.94) for n in range(150))]
    with pytest.raises(InvalidInput, match="limit of 80 venues"):
        read(table(rows))
    assert report.skipped.total() == 3
    assert len(read(table(rows[:101]))) == 80


def test_line_breaks_in_cells_and_empty_rows_are_not_counted_as_venues(read, monkeypatch):
    monkeypatch.setattr(limits, "FORECAST_FROM", 1)
    monkeypatch.setattr(limits, "VENUES", 3)
    rows = [(name, 60.17, 24.94, "Main Street\nTown") for name in "ABC"]
    assert len(read(table([("name", "lat", "lon", "address"), *rows, ("",) * 4], delimiter=";"))) == 3
