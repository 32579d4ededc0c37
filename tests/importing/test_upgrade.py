"""A database that the release wrote: embedded and fetched venues, and two lists that share a bar in Oslo."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.sources import OPENSTREETMAP
from bot.store import Store
from bot.venues.embedded import add_embedded_city
from bot.venues.importing import evict_areas, save_area, save_venues
from tests.importing.lists import HELSINKI, LISBON, dump, given, names, place, rated_names

OSLO, ROME = (59.91, 10.75), (41.9, 12.5)


@pytest.fixture
def store(tmp_path):
    with closing(sqlite3.connect(tmp_path / "outing.db")) as released:
        released.executescript(Path(__file__).with_name("released.sql").read_text(encoding="utf-8"))
    with Store(tmp_path / "outing.db") as store:
        yield store


def test_a_chats_fetch_leaves_the_cities_and_the_cards(store):
    assert [name for name, *_ in store.venues.cities()] == ["Oslo", "Rome", "Helsinki"]
    [plan] = store.db["plans"].rows
    assert [city["name"] for city in json.loads(plan["setup"])["survey"]["cities"]] == ["Oslo", "Rome", "Helsinki"]
    area = store.venues.area_covering(*LISBON, 2000)
    assert (area.sources, area.venues, len(names(store, LISBON))) == ({OPENSTREETMAP: 3}, 4, 4)
    assert store.venues.credits(["node/10", "1"]) == [OPENSTREETMAP]
    evict_areas(store, 0)
    assert (names(store, LISBON), names(store, ROME)) == ([], ["Ember"])


def test_the_embedded_city_gains_websites_and_brands_but_undoes_no_fetch(store):
    add_embedded_city(store)
    [venue] = store.venues.named("Vapiano")
    assert venue.website.startswith("http") and venue.brand == "Vapiano"
    assert names(store, HELSINKI) == ["Newcomer", "Renamed", "Vapiano"]
    before = dump(store)
    add_embedded_city(store)
    assert dump(store) == before


def test_lists_are_still_recognised_and_their_duplicates_merge(store):
    quay = place("1", "Quay", city=OSLO, needs={"wheelchair": False}, opening_hours="Fr 18:00-23:00")
    summary = save_venues(store, [quay, place("2", "Wharf", 333, OSLO)], "renamed")
    assert (summary.source, summary.added, summary.merged) == ("bars", 0, 1)
    save_area(store, [place("node/30", "Quay", 5, OSLO, needs={"wheelchair": True}, opening_hours="24/7")], *OSLO, 2000)
    assert names(store, OSLO) == ["Quay", "Vine", "Wharf", "Zinc"]
    assert store.venues.named("Quay") == [quay]
    assert (rated_names(store), given(store)) == ([("Quay", 3), ("Quay", 5)], [(1, "1", 4)])
