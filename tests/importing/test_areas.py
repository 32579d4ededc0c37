"""Fetched areas: what is known about them, how they are written, and their eviction."""

from datetime import date

import pytest

from bot.sources import OPENSTREETMAP
from bot.store import Store
from bot.store.venues import EMBEDDED_SOURCE
from bot.venues.importing import committing, evict_areas, save_area, save_ratings, save_venues
from tests.importing.lists import HELSINKI, LISBON, NAMES, add_package, add_plan, names, rate, ratings, venues

OSLO, DAY = (59.91, 10.75), 86400


def mapped(city):
    return venues(city, [f"node/{round(city[1] + 180)}{n}" for n in range(6)])


def fetch(store, city, now=1, radius=2000, **options):
    return save_area(store, mapped(city), *city, radius, now=now, **options)


def test_a_change_raises_only_the_version_around_it(store):
    def versions():
        return [store.venues.version_around(*city, 60_000) for city in (HELSINKI, LISBON)]

    fetch(store, HELSINKI)
    north, south = versions()
    fetch(store, LISBON)
    assert versions()[0] == north and versions()[1] > south
    south = versions()[1]
    save_ratings(store, ratings(("ann", mapped(HELSINKI)[0].id, 4)))
    assert versions()[0] > north and versions()[1] == south


def test_a_chats_area_is_no_city_and_lends_no_place_names(store):
    fetch(store, LISBON)
    save_venues(store, venues(names=["Quay"]), "bars")
    assert [name for name, *_ in store.venues.cities()] == ["Helsinki"]
    assert (store.venues.named("Anchor"), len(store.venues.named("quay"))) == ([], 1)


def test_an_empty_area_is_remembered(store):
    save_area(store, {OPENSTREETMAP: []}, *OSLO, 2000, now=5)
    area = store.venues.area_covering(*OSLO, 2000)
    assert (area.venues, area.size, area.sources) == (0, 0, {OPENSTREETMAP: 5})
    assert store.venues.area_covering(*OSLO, 5000) is None


def test_the_date_of_the_data(store):
    save_venues(store, mapped(HELSINKI), EMBEDDED_SOURCE)
    save_venues(store, venues(OSLO), "bars")
    assert [store.venues.data_date(*city, 1000) for city in (HELSINKI, OSLO, LISBON)] == [date(2019, 4, 21), None, None]
    fetch(store, HELSINKI, now=DAY)
    assert store.venues.data_date(*HELSINKI, 1000) == date(1970, 1, 2)


@pytest.mark.parametrize("city", [HELSINKI, LISBON])
def test_others_can_write_between_a_fetchs_batches(store, monkeypatch, city):
    def import_meanwhile():
        with Store(store.path, patience=0) as other:
            save_venues(other, venues(city), "bars")

    monkeypatch.setattr(committing, "BATCH", 2)
    monkeypatch.setattr(committing, "let_others_write", import_meanwhile)
    fetch(store, HELSINKI)
    assert names(store) == names(store, city) == list(NAMES)
    assert sum(len(stored.records) for stored in store.imports.everything().values()) == 12


def test_the_least_recently_used_area_goes_first(store):
    for now, city in enumerate((HELSINKI, LISBON, OSLO)):
        fetch(store, city, now)
    store.venues.mark_used(*HELSINKI, 10)
    total, version = sum(area.size for area in store.venues.areas()), store.venues.version_around(*LISBON, 1000)
    assert evict_areas(store, total) == []
    assert [area[:2] for area in evict_areas(store, total - 1)] == [LISBON]
    assert [len(names(store, city)) for city in (HELSINKI, LISBON, OSLO)] == [6, 0, 6]
    assert store.venues.version_around(*LISBON, 1000) > version


def test_eviction_spares_open_plans_and_the_operators_areas(store):
    fetch(store, HELSINKI, by_operator=True)
    fetch(store, LISBON)
    add_plan(store, LISBON)
    assert evict_areas(store, 0) == []
    assert names(store) == names(store, LISBON) == list(NAMES)


def test_eviction_spares_what_was_rated_vetoed_pinned_or_suggested(store):
    fetch(store, LISBON)
    there = mapped(LISBON)
    rate(store, there[0].id, 5)
    save_ratings(store, ratings(("ann", there[1].id, 4)))
    plan = add_plan(store, LISBON, "finished", pins=[there[2].id])
    store.tastes.set_verdict(plan, 1, there[3].id, "vetoed")
    add_package(store, plan, there[4])
    assert len(evict_areas(store, 0)) == 1
    assert (names(store, LISBON), store.venues.areas()) == (list(NAMES[:5]), [])
    assert fetch(store, LISBON).added == 1


def test_eviction_spares_what_another_area_holds(store):
    fetch(store, LISBON, now=1)
    save_area(store, mapped(LISBON)[:2], *LISBON, 150, now=2)
    evict_areas(store, store.venues.areas()[0].size)
    assert names(store, LISBON) == list(NAMES[:2])
