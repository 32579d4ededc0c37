"""`fair-outing import`, from its arguments to the database."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from rich.progress import Progress

from bot.sources import overture
from bot.venues.streets import coverage
from fairpkg.streets.edges import Circle
from tests.importing.lists import dump, names, rated_names
from tests.importing.overpass_server import BAR, FAILURES, Reply
from tests.library.readers.samples import FILES, PLACES, overpass
from tests.library.streets.towns import ORIGIN, segment
from tests.sources.open_data import place, poi, publish_layercake, publish_overture

VENUES = "id,name,lat,lon,category\n1,Anchor,60.17,24.94,bar\n2,Birch,60.171,24.94,cafe\n3,Far,38.715,-9.14,bar\n"


@pytest.fixture(autouse=True)
def venues_file(run):
    Path("venues.csv").write_text(VENUES)


@pytest.fixture
def chosen_server(run, server, monkeypatch):
    monkeypatch.setenv("OUTING_OVERPASS_URL", server.url)
    return server


def test_the_report(run):
    Path("venues.csv").write_text(VENUES + "4,,60.17,24.94,bar\n")
    Path("ratings.csv").write_text("user,venue,rating\nann,1,5\nann,9,5\n")
    assert run("venues.csv", "--ratings", "ratings.csv").splitlines() == [
        "Reading venues.csv...",
        "Comparing with the database...",
        "Reading ratings.csv...",
        "Saving...",
        "Venues in “venues”: 3 added, 0 updated, 0 unchanged, 0 retired, 1 skipped.",
        "  Skipped 1 without a name (first: line 5)",
        "Ratings for “venues”: 1 added, 0 updated, 0 unchanged, 1 skipped.",
        "  Skipped 1 of an unknown venue (first: '9', line 3)",
        "Cities: Helsinki, Lisbon. A new chat starts in the first.",
    ]


@pytest.mark.parametrize("kind", FILES)
def test_every_format_is_imported_and_a_repeat_changes_nothing(run, store, kind):
    Path("download").write_bytes(FILES[kind])
    assert "3 added" in run("download")
    assert names(store) == [name for name, *_ in PLACES]
    before = dump(store)
    assert "0 added, 0 updated, 3 unchanged" in run("download", "--retire")
    assert dump(store) == before


def test_refused_ratings_keep_their_venues_out_too(run, store):
    Path("ratings.csv").write_text("user,venue,rating\nann,1,0\nann,2,2\n")
    before = dump(store)
    assert "--scale 0-2" in run("venues.csv", "--ratings", "ratings.csv")
    assert dump(store) == before
    run("venues.csv", "--ratings", "ratings.csv", "--scale", "0-2")
    assert rated_names(store) == [("Anchor", 1), ("Birch", 5)]


def test_a_broken_file_retires_nothing(run, store):
    run("venues.csv")
    before = dump(store)
    for content in ("", "id,name,lat,lon\n", VENUES.replace("Birch", '"Birch')):
        Path("venues.csv").write_text(content)
        assert run("venues.csv", "--retire").startswith("Refused: venues.csv: ")
    assert dump(store) == before


def test_a_missing_venue_is_retired_on_request(run, store):
    run("venues.csv")
    Path("venues.csv").write_text(VENUES.replace("Birch", "Birch (closed)"))
    assert "Pass --retire" in run("venues.csv")
    assert "1 retired" in run("venues.csv", "--retire")
    assert names(store) == ["Anchor"]


def test_the_options_that_settle_a_file(run, store):
    Path("venues.csv").write_bytes("Кабак;lat;lon;rating\nЧай;24,94;60,17;10\n".encode("koi8-r"))
    settled = "--encoding koi8-r --column name=Кабак --swap-coordinates --category bar --stars-scale 0-10 --source Mine"
    assert "“mine”: 1 added" in run("venues.csv", *settled.split())
    [venue] = store.venues.around(60.17, 24.94, 100)
    assert (venue.name, venue.categories, venue.stars) == ("Чай", ("bar",), 5)


@pytest.mark.parametrize(
    ("arguments", "kept"), [(["Helsinki"], ["Anchor", "Birch"]), (["60.17, 24.94", "--radius", "0,1 km"], ["Anchor"])]
)
def test_a_file_is_cut_to_an_area_without_a_request(run, store, chosen_server, arguments, kept):
    assert "outside the area" in run("venues.csv", "--area", *arguments)
    assert [old.venue.name for old in store.imports.everything().values()] == kept
    assert not chosen_server.requests


def test_an_area_is_fetched_and_refreshed(run, store, chosen_server):
    output = run("--area", "60.17, 24.94", "--radius", "2km")
    assert "2 added" in output and "OpenStreetMap contributors" in output
    assert [area[:3] for area in store.venues.areas()] == [(60.17, 24.94, 2000)]
    chosen_server.reply = Reply(overpass(BAR))
    assert "1 unchanged, 1 retired" in run("--area", "60.17, 24.94", "--radius", "2km")


def test_an_area_is_fetched_from_open_data_even_if_one_source_fails(run, store, files, monkeypatch):
    here = 38.71, -9.14
    monkeypatch.setenv("OUTING_LAYERCAKE_URL", publish_layercake(files, [poi(1, "Anchor", here)]))
    rows = [place(1, "Anchor", here, addresses=[{"freeform": "Rua 1"}]), place(2, "Birch", here)]
    monkeypatch.setenv("OUTING_OVERTURE_URL", publish_overture(files, rows))
    assert "No source lists a venue" in run("--area", "Tokyo") and not store.venues.areas()
    files.fail(500, where="/stac/")
    monkeypatch.setattr(overture, "_indexes", {})
    output = run("--area", "38.71, -9.14")
    assert "1 added" in output and "Saved without Overture" in output and "HTTP 500" in output
    files.fail(None)
    assert "Overture Maps Foundation" in run("--area", "38.71, -9.14")
    assert {v.name: v.address for v in store.venues.around(*here, 100)} == {"Anchor": "Rua 1", "Birch": None}


def test_a_fetch_fills_a_progress_bar_on_a_terminal(run, files, monkeypatch):
    update = Progress.update
    monkeypatch.setattr(Progress, "update", lambda *args, **figures: update(*args, **figures, refresh=True))
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("OUTING_LAYERCAKE_URL", publish_layercake(files, [poi(1, "Anchor", (38.71, -9.14))]))
    assert "1 added" in run("--area", "38.71, -9.14")
    assert "Fetching from OpenStreetMap" in run.stderr and "100%" in run.stderr


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failed_fetch_harms_nothing(run, store, chosen_server, failure):
    assert "2 added" in run("--area", "60.17, 24.94")
    before = dump(store)
    chosen_server.reply, words = FAILURES[failure]
    output = run("--area", "60.17, 24.94")
    assert output.startswith("Refused: ") and words in output
    assert dump(store) == before


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("", "Name a FILE"),
        ("missing.csv", "no such file"),
        ("--area Helsinki", "set OUTING_OVERPASS_URL"),
        ("venues.csv --area Xyzzyq", "Give its coordinates"),
        ("venues.csv --area Tokyo", "Check --area"),
        ("venues.csv --area Helsinki --radius 5", "800m or 5km"),
        ("venues.csv --radius 5km", "needs an --area"),
        ("venues.csv --scale 0-10", "--stars-scale"),
        ("venues.csv --stars-scale ten", "such as 0-10"),
        ("venues.csv --column name", "FIELD=HEADER"),
        ("venues.csv --column colour=x", "no field 'colour'"),
        ("--ratings venues.csv --retire", "needs a FILE"),
    ],
)
def test_a_wrong_request_gets_advice(run, store, arguments, advice):
    output = run(*arguments.split())
    assert output.startswith("Refused: ") and advice in output
    assert not store.imports.everything()


def test_a_file_without_any_known_kind_is_pointed_out_and_the_advice_works(run, store, tmp_path):
    (tmp_path / "mine.csv").write_text("name,lat,lon,category\nOwl,38.71,-9.14,Been\nFox,38.711,-9.14,To try")
    assert "No venue is of a kind that plans know" in run(str(tmp_path / "mine.csv"))
    assert "No venue is of a kind" not in run(str(tmp_path / "mine.csv"), "--category", "bar")
    assert [venue.kinds for venue in store.venues.around(38.71, -9.14, 500)] == [("bar",)] * 2


def test_a_file_of_streets_alone_is_imported(run, store, tmp_path):
    street = segment((0, 0), (0, 900), names={"primary": "Main"})
    pq.write_table(pa.Table.from_pylist([street]), tmp_path / "segments.parquet")
    assert "Streets: 1 km" in run(str(tmp_path / "segments.parquet"))
    assert coverage(store, Circle(*ORIGIN, 500)).source == "segments"
