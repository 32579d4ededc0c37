"""Storing streets, in a made-up town."""

import pytest

from bot.model import Area
from bot.service import walk_cache
from bot.service.walk_cache import WalkCache
from bot.sources import OVERTURE
from bot.store import Store
from bot.venues import streets
from bot.venues.importing import evict_areas, save_area
from fairpkg import Catalog, Venue
from tests.chat.streets import river
from tests.library.streets.towns import ORIGIN, Map, at

TOWN = Area("Town", *ORIGIN, "UTC")


def across(store, cache=None, area=TOWN, step_free=False):
    """The metres from the bar to the café across the river."""
    catalog = (cache or WalkCache()).on_foot(store, Catalog(river.venues()), area, step_free=step_free)
    return round(catalog.distances(["Otter", "Heron"])[0, 1], -1)


def fetch(store, folder, centre=ORIGIN, **options):
    save_area(store, [Venue(f"node/{round(centre[0] * 1e6)}", "Bar", *centre, ("bar",))], *centre, 1000, **options)
    streets.save_fetched_streets(store, river.town_map().read(folder), streets.tiles_for((*centre, 1000)))


@pytest.mark.parametrize("cut", [(), ("--area", river.HERE, "--radius", "200m")])
def test_a_file_brings_its_streets_and_a_backup_keeps_them(run, store, tmp_path, cut):
    cache = WalkCache()
    assert across(store, cache) == 130
    assert "Streets: 9 km." in run(str(river.write_extract(tmp_path)), *cut)
    assert (across(store, cache), across(store, cache, step_free=True)) == (river.BY_THE_STEPS, river.BY_THE_BRIDGE)
    evict_areas(store, 0)
    store.upkeep.copy_to(tmp_path / "copy.db")
    with Store(tmp_path / "copy.db") as copy:
        assert across(copy) == river.BY_THE_STEPS


@pytest.mark.parametrize(("has_streets", "said", "metres"), [(True, "Streets: 9 km", 500), (False, "Not all", 130)])
def test_fetching_ahead_keeps_the_streets_for_good(run, store, files, monkeypatch, has_streets, said, metres):
    monkeypatch.setenv("OUTING_OVERTURE_URL", river.publish(files, streets=has_streets))
    output = run("--area", river.HERE, "--radius", "1km")
    assert "3 added" in output and said in output
    assert across(store) == metres and store.streets.evictable_bytes() == 0


def test_streets_count_towards_the_limit_and_leave_with_their_last_area(store, tmp_path):
    fetch(store, tmp_path, now=1)
    fetch(store, tmp_path, at(0, 300), now=2)
    venues_alone = sum(area.size for area in store.venues.areas())
    assert evict_areas(store, venues_alone + store.streets.evictable_bytes()) == []
    assert len(evict_areas(store, venues_alone + store.streets.evictable_bytes() - 1)) == 1
    assert across(store) == river.BY_THE_STEPS
    evict_areas(store, 0)
    assert across(store) == 130 and store.db["street_tiles"].count == 0


def test_the_source_that_covers_most_is_used_and_a_file_wins_a_tie(store, tmp_path):
    fetch(store, tmp_path)
    streets.save_streets(store, Map().way((10, 10), (20, 20)).read(tmp_path), "scrap")
    assert streets.coverage(store, walk_cache.walked_circle(TOWN)).source == OVERTURE
    streets.save_streets(store, river.town_map().way((-50, 0), (50, 0)).read(tmp_path), "newer")
    assert across(store) == 100


def test_damaged_streets_leave_an_estimate(store, tmp_path):
    fetch(store, tmp_path)
    store.db.execute("UPDATE street_tiles SET data = substr(data, 1, 60)")
    assert across(store) == 130


def test_memory_is_bounded(store, tmp_path, monkeypatch):
    fetch(store, tmp_path)
    cache = WalkCache()
    across(store, cache)
    monkeypatch.setattr(walk_cache, "MOST_BYTES", 2 * cache._whole.popitem()[1].nbytes)
    cache = WalkCache()
    for radius in (*range(1000, 2000, 100), 1700):
        assert across(store, cache, Area("Town", *ORIGIN, "UTC", radius)) == river.BY_THE_STEPS
    assert len(cache._whole) == 2 and 0 < len(cache._shrunk) < 8

    wide = Map().blocks(range(-3000, 3001, 200), range(-3000, 3001, 200)).read(tmp_path)
    streets.save_streets(store, wide, "wide")
    monkeypatch.setattr(streets, "MOST_EDGES", 600)
    covered = streets.coverage(store, walk_cache.walked_circle(TOWN))
    assert 500 < covered.circle.radius < 1500 and len(streets.load_streets(store, covered).edges) <= 600
