"""Layercake and Overture, played by a loopback server with made-up places."""

import gc
import random
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from bot.errors import MapServiceError, TooLarge
from bot.sources import geoparquet, layercake, overture
from bot.sources.client import USER_AGENT, Budget
from fairpkg.readers.options import Area
from tests.sources import open_data
from tests.sources.open_data import LAYERCAKE, PLACES, parquet, place, poi, publish_layercake, publish_overture, town

HERE, FAR = (38.71, -9.14), (52.5, 13.4)
AREA = Area(*HERE, 2000)


def budget():
    return Budget(10**8, 30)


class Layercake:
    row, schema, publish = map(staticmethod, (poi, LAYERCAKE, publish_layercake))
    fetch = staticmethod(lambda *arguments: layercake.fetch_places(*arguments).venues)


class Overture:
    row, schema, publish = map(staticmethod, (place, PLACES, publish_overture))
    fetch = staticmethod(lambda *arguments: overture.fetch_places(*arguments).venues)


@pytest.fixture(params=[Layercake, Overture], ids=lambda source: source.__name__)
def source(request):
    return request.param


@pytest.fixture
def names(source, files):
    """Publishes two places here and one far away, and gives a function that fetches the names here."""
    row = source.row
    url = source.publish(files, [row(1, "Anchor", HERE), row(2, "Birch", HERE)], [row(3, "Cedar", FAR)])
    return lambda allowed=None: sorted(venue.name for venue in source.fetch(url, AREA, allowed or budget()))


def data_file(source):
    return "pois.parquet" if source is Layercake else "part-"


def test_no_parsed_footer_is_held_during_a_download_or_left_for_the_collector(names, files):
    def footers():
        return sum(type(thing) is pq.FileMetaData for thing in gc.get_objects())

    held = []
    files.fault = lambda request: held.append(footers())
    gc.collect()
    gc.disable()
    try:
        before = footers()
        assert names() == ["Anchor", "Birch"]
        assert {*held, footers()} == {before}
    finally:
        gc.enable()


def test_layercake_gives_openstreetmaps_facts(files):
    facts = {
        "cuisine": ["ramen"],
        "diets": [("vegan", "only")],
        "wheelchair": "no",
        "opening_hours": "Mo-Su 11:00-22:00",
    }
    park = {"type": "way", "leisure": "park", "bbox": {"xmin": -9.15, "xmax": -9.13, "ymin": 38.7, "ymax": 38.72}}
    rows = [
        poi(1, "Noodles", HERE, "restaurant", website="https://noodles.invalid/", brand="Noodle Co", **facts),
        poi(1, "Green", HERE, None, **park),
        poi(2, "Members Only", HERE, access="private"),
        poi(3, None, HERE),
        poi(4, "Bank", HERE, "bank"),
        poi(5, "Just Outside", (HERE[0] + 0.015, HERE[1] + 0.02)),
    ]
    noodles, green = Layercake.fetch(publish_layercake(files, rows), AREA, budget())
    assert (noodles.id, noodles.cuisines, noodles.opening_hours) == ("node/1", ("ramen",), "Mo-Su 11:00-22:00")
    assert (noodles.needs["vegan"], noodles.needs["wheelchair"]) == (True, False)
    assert (noodles.website, noodles.brand) == ("https://noodles.invalid/", "Noodle Co")
    assert (green.id, green.categories) == ("way/1", ("park",))
    assert (green.latitude, green.longitude) == pytest.approx(HERE, abs=1e-5)
    assert {request.agent for request in files.requests} == {USER_AGENT}


def test_layercake_tells_a_kiosk_and_a_canteen(files):
    rows = [poi(1, "Hatch", HERE, "cafe", building="kiosk"), poi(2, "Delta", HERE, "restaurant", operator="Sodexo")]
    venues = Layercake.fetch(publish_layercake(files, rows), AREA, budget())
    assert [venue.categories for venue in venues] == [("cafe", "kiosk"), ("restaurant", "canteen")]


def test_overture_gives_addresses_and_closures(files):
    facts = {"addresses": [{"freeform": "Rua 1"}], "websites": ["https://anchor.invalid/"]}
    rows = [
        place(1, "Anchor", HERE, brand={"names": {"primary": "Anchors"}}, **facts),
        place(2, "Gone", HERE, operating_status="permanently_closed"),
        place(3, "Doubtful", HERE, confidence=0.1),
        place(4, "Teeth", HERE, "dentist"),
    ]
    places = overture.fetch_places(publish_overture(files, rows), AREA, budget())
    [anchor] = places.venues
    assert (anchor.address, anchor.website, anchor.brand) == ("Rua 1", "https://anchor.invalid/", "Anchors")
    assert [venue.name for venue in places.closed] == ["Gone"]


def test_only_the_needed_row_groups_and_columns_are_read(source, files):
    def heavy(rows):
        return [row | {"geometry": random.Random(str(row)).randbytes(2000)} for row in rows]

    here = heavy(town(source.row, HERE, 100))
    around = town(source.row, (38, -10), 1, first=200) + town(source.row, (39, -8), 100, first=300)
    around = [row | {"website": (text := row["geometry"].hex()), "websites": [text]} for row in heavy(around)]
    url = source.publish(files, heavy(town(source.row, FAR, 100, first=100)), here, around)
    assert len(source.fetch(url, AREA, budget())) == 100
    assert files.sent < len(parquet(source.schema, [here])) / 4


def test_a_second_area_needs_neither_the_index_nor_the_footer_again(names, files):
    names()
    first, files.requests[:] = len(files.requests), []
    assert names() == ["Anchor", "Birch"] and len(files.requests) <= min(3, first - 2)


def test_an_area_with_no_rows_is_empty(source, files):
    assert source.fetch(source.publish(files, [source.row(1, "Cedar", FAR)]), AREA, budget()) == []


def test_an_area_across_the_180th_meridian(source, files):
    url = source.publish(files, [source.row(1, "East", (-16.8, 179.995))], [source.row(2, "West", (-16.8, -179.995))])
    assert len(source.fetch(url, Area(-16.8, 179.999, 2000), budget())) == 2


def test_a_file_without_statistics(files):
    url = publish_layercake(files, [poi(1, "Anchor", HERE)], [poi(2, "Cedar", FAR)], write_statistics=False)
    assert [venue.name for venue in Layercake.fetch(url, AREA, budget())] == ["Anchor"]


def test_columns_may_be_added_or_missing(source, files):
    kept = [field for field in source.schema if field.name in "type id name names amenity basic_category bbox".split()]  # noqa: SIM905
    schema = pa.schema([("novelty", pa.list_(pa.int8())), *reversed(kept)])
    url = source.publish(files, [source.row(1, "Anchor", HERE, novelty=[1])], schema=schema)
    assert [venue.name for venue in source.fetch(url, AREA, budget())] == ["Anchor"]


@pytest.mark.parametrize(
    "lost", [("name", "names"), ("id",), ("amenity", "leisure", "tourism", "shop", "basic_category", "taxonomy")]
)
def test_a_new_layout_is_not_taken_for_an_empty_area(source, files, lost):
    schema = pa.schema([field for field in source.schema if field.name not in lost])
    with pytest.raises(MapServiceError, match="new layout"):
        source.fetch(source.publish(files, [source.row(1, "Anchor", HERE)], schema=schema), AREA, budget())


@pytest.mark.parametrize("fault", [500, 503, "cut"])
@pytest.mark.parametrize("after", [0, 3])
def test_a_passing_fault_is_tried_again(names, files, fault, after):
    files.fail(fault, 2, after=after)
    assert names() == ["Anchor", "Birch"]


def test_a_short_429_is_sat_out(names, files, monkeypatch):
    for module in (layercake, overture):
        monkeypatch.setattr(module.SERVICE, "shortest_rest", 0.01)
    files.fail(429, 1, after=2)
    assert names() == ["Anchor", "Birch"]


def test_after_a_long_429_the_server_is_left_alone(names, files):
    files.fail((429, {"Retry-After": "120"}))
    for _ in range(2):
        with pytest.raises(MapServiceError) as caught:
            names()
        assert caught.value.retry_after == pytest.approx(120, abs=20)
    assert len(files.requests) == 1


@pytest.mark.parametrize(
    ("fault", "words"), [(404, "HTTP 404"), (502, "HTTP 502"), ("cut", "connection"), (200, "broken")]
)
def test_a_lasting_fault_is_an_error(names, source, files, fault, words):
    files.fail(fault, where=data_file(source))
    with pytest.raises(MapServiceError, match=words):
        names()
    assert len(files.requests) <= 8


@pytest.mark.parametrize("damage", [lambda old: b"", lambda old: old[:-100], lambda old: bytes(600) + old[600:]])
def test_a_broken_file_is_an_error(names, source, files, damage):
    files.files |= {path: damage(old) for path, old in files.files.items() if data_file(source) in path}
    with pytest.raises(MapServiceError):
        names()


def test_a_silent_server_is_given_up(names, files):
    files.fault = lambda request: files.closing.wait() and None
    with pytest.raises(MapServiceError, match="too long"):
        names(Budget(10**8, 0.1))


@pytest.mark.parametrize("after", [1, 2, 3])
@pytest.mark.parametrize("newer", [["Elmore", "Fircot"], ["Elm"]], ids=["as many", "fewer"])
def test_a_file_that_changes_between_ranges_is_read_afresh(names, source, files, after, newer):
    content = parquet(source.schema, [[source.row(n, name, HERE) for n, name in enumerate(newer)]])

    def replace(request):
        if sum(data_file(source) in asked.path for asked in files.requests) > after:
            files.files[request.path] = content

    files.fault = replace
    assert names() == newer


def test_a_file_of_the_same_size_is_told_by_its_tag(files):
    publish = partial(publish_layercake, files, compression_level=1)
    url, old = publish([poi(1, "Anchor", HERE)]), dict(files.files)
    assert Layercake.fetch(url, AREA, budget())
    publish([poi(1, "Anchor", (-HERE[0], HERE[1]))])
    assert list(map(len, old.values())) == list(map(len, files.files.values()))
    assert Layercake.fetch(url, Area(-HERE[0], HERE[1], 2000), budget())


def test_a_file_that_never_stays_the_same_is_given_up(files):
    url = publish_layercake(files, [poi(1, "Anchor", HERE)])
    files.fault = lambda request: publish_layercake(files, [poi(len(files.requests), "Anchor", HERE)]) and None
    with pytest.raises(MapServiceError, match="changed while"):
        Layercake.fetch(url, AREA, budget())


def test_a_server_that_ignores_ranges_gives_a_small_file_once(names, source, files):
    files.ignores_ranges = True
    assert names() == ["Anchor", "Birch"]
    assert sum(data_file(source) in request.path for request in files.requests) == 1


def test_a_server_that_ignores_ranges_is_not_asked_for_a_large_file(names, files, monkeypatch):
    monkeypatch.setattr(geoparquet, "SMALL_FILE", 1000)
    files.ignores_ranges, allowed = True, budget()
    with pytest.raises(MapServiceError, match="ignores ranges"):
        names(allowed)
    assert allowed.spent < 4000


def test_the_byte_limit_holds_before_the_download(source, files):
    url = source.publish(files, town(source.row, HERE, 3000))
    with pytest.raises(TooLarge, match=r"0\.045 MB"):
        source.fetch(url, AREA, Budget(45_000, 30))
    assert files.sent <= 45_000


def test_a_release_that_has_gone_gives_way_to_the_next(files):
    url = publish_overture(files, [place(1, "Old", HERE)])
    assert [venue.name for venue in overture.fetch_places(url, AREA, budget()).venues] == ["Old"]
    files.files.clear()
    publish_overture(files, [place(1, "New", HERE)], release="2027-01-20.0")
    assert [venue.name for venue in overture.fetch_places(url, AREA, budget()).venues] == ["New"]


def test_a_latest_release_without_an_index_gives_way_to_the_one_before(files):
    publish_overture(files, [place(1, "Old", HERE)])
    url = publish_overture(files, [place(1, "New", HERE)], release="2027-01-20.0")
    files.fail(404, where="2027-01-20.0")
    assert [venue.name for venue in overture.fetch_places(url, AREA, budget()).venues] == ["Old"]


def test_the_other_cloud_stands_in(files):
    url = publish_overture(files, [place(1, "Anchor", HERE)])
    files.fail(500, where="/aws/")
    assert len(overture.fetch_places(url, AREA, budget()).venues) == 1


@pytest.mark.parametrize("catalogue", [b"", b"[]", b"{}", b"<html>", b'{"latest": "../x", "links": [1]}'])
def test_a_broken_catalogue_is_an_error(files, catalogue):
    url = publish_overture(files, [place(1, "Anchor", HERE)])
    files.files["/stac/catalog.json"] = catalogue
    with pytest.raises(MapServiceError, match="OUTING_OVERTURE_URL"):
        overture.fetch_places(url, AREA, budget())


def test_only_the_files_of_that_kind_and_area_are_opened(files):
    near, also_near, far = (parquet(PLACES, [[place(n, "A", at)]]) for n, at in enumerate([HERE, HERE, FAR]))
    url = publish_overture(files, files={"water": [near], "place": [near, far, also_near]})
    assert len(overture.read_area(url, "place", AREA, ["id"], budget())) == 2
    opened = {request.path.split("type=")[1][:16] for request in files.requests if request.range}
    assert opened == {"place/part-00000", "place/part-00002"}
    assert open_data.RELEASE in files.requests[1].path


def test_overtures_index_serves_for_sixty_days_while_its_catalogue_is_gone(files):
    url = publish_overture(files, [place(1, "Anchor", HERE)])
    assert Overture.fetch(url, AREA, budget())
    files.fault = lambda request: 404 if "catalog.json" in request.path else None
    read_at, index = overture._indexes[url]
    overture._indexes[url] = read_at - 7 * 3600, index
    assert Overture.fetch(url, AREA, budget()) and any("catalog.json" in r.path for r in files.requests[3:])
    overture._indexes[url] = read_at - 61 * 86400, index
    with pytest.raises(MapServiceError, match="404"):
        Overture.fetch(url, AREA, budget())
