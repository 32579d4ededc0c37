"""Places that belong to one chat."""

import pytest

from bot.model import Member
from bot.store import Store
from bot.venues.importing import evict_areas, save_area, save_venues
from tests.importing.lists import HELSINKI, add_package, add_plan, dump, given, place, rate

CHAT = -1


@pytest.fixture
def own(store):
    store.members.save(Member(7, "Ann"))
    return store.venues.add_own(CHAT, 7, place("", "Rooftop", 30, address="Hidden Lane 3", website="javascript:x"))


def test_only_its_chat_sees_it(store, own):
    venues = store.venues
    assert (
        venues.own(CHAT)
        == venues.around(*HELSINKI, 500, chat_id=CHAT)
        == venues.named("rooftop", chat_id=CHAT)
        == [own]
    )
    for chat in (None, -2):
        assert venues.around(*HELSINKI, 500, chat_id=chat) == venues.named("rooftop", chat_id=chat) == []
    assert (venues.own(-2), venues.count_around(*HELSINKI, 500), own.website) == ([], 0, None)


def test_imports_and_eviction_leave_it_alone(store, own):
    save_area(store, [place("node/1", "Rooftop", 30)], *HELSINKI, 2000)
    evict_areas(store, 0)
    save_venues(store, [place("1", "Rooftop", 30)], "bars", retire=True)
    assert store.venues.own(CHAT) == [own]
    assert store.venues.around(*HELSINKI, 500) == [place("1", "Rooftop", 30)]
    assert list(store.venues.city_sizes().values()) == [1]


def test_the_playgrounds_copy_of_the_venues_lacks_it(store, own, tmp_path):
    save_venues(store, [place("1", "Anchor", 30)], "bars")
    with Store(tmp_path / "copy.db") as copy:
        copy.upkeep.copy_catalog_from(store.path)
        everything = "".join(dump(copy))
    assert "Anchor" in everything and "Rooftop" not in everything


def test_it_follows_its_chat(store, own):
    store.chats.move(CHAT, -1001)
    assert (store.venues.own(CHAT), store.venues.own(-1001)) == ([], [own])


def test_it_is_erased_with_its_member(store, own):
    assert store.venues.erase_added_by(7) == {own.id}
    everything = "".join(dump(store))
    assert not any(secret in everything for secret in ("Rooftop", "Hidden Lane", str(own.latitude)[:8]))


def test_it_stays_if_it_was_a_stop(store, own):
    add_package(store, add_plan(store), own)
    assert store.venues.erase_added_by(7) == set() and store.venues.own(CHAT) == [own]


def test_it_stays_if_another_member_rated_it(store, own):
    rate(store, own.id, 5, member=8)
    assert store.venues.erase_added_by(7) == set() and given(store) == [(8, own.id, 5)]
