"""One place becomes one venue, whichever sources have it. Every place here is made up."""

from dataclasses import replace
from itertools import permutations

import pytest

from bot.sources import OPENSTREETMAP, OVERTURE
from bot.store.venues import EMBEDDED_SOURCE
from bot.venues.importing import save_area, save_ratings, save_venues
from bot.venues.importing.matching import find_matches
from fairpkg.readers.options import Places
from tests.importing.lists import HELSINKI, add_plan, dump, given, names, place, rate, rated_names, ratings

MAPPED = place(
    "node/1", opening_hours="24/7", needs={"wheelchair": True, "vegan": True}, address="Quay 1", names={"sv": "Ankaret"}
)
LISTED = place("ov-1", "The Anchor Bar", 12, address="1 Quay Street", website="https://anchor.example")
OTHER, OTHER_LISTED = place("node/9", "Zinc", 900), place("ov-9", "Yard", 700)


def fetch(store, osm=None, overture=None, closed=(), unconfirmed=(), **options):
    overture = overture if overture is None else Places(overture, closed, unconfirmed)
    answers = {source: found for source, found in ((OPENSTREETMAP, osm), (OVERTURE, overture)) if found is not None}
    return save_area(store, answers, *HELSINKI, 2000, **options)


def anchor(store):
    [venue] = store.venues.around(*HELSINKI, 300)
    return venue


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (place("a", "Café Åland"), place("b", "cafe aland", 80), True),
        (place("a", "Mo's Fish & Chips"), place("b", "Mos Fish and Chips", 30), True),
        (place("a", "Birch"), place("b", "Ravintola Birch", 40), True),
        (place("a", "Dovecote"), place("b", "Dovecote Harbourside", 20), True),
        (place("a", "Copperpot"), place("b", "Coper Pot", 20), True),
        (place("a", "Якорь", names={"en": "Anchor"}), place("b", "Anchor", 20), True),
        (place("a", "錨"), place("b", "錨", 20), True),
        (place("a", "Anchor"), place("b", "Anchor", 200), False),
        (place("a", "Anchor"), place("b", "Ember"), False),
        (place("a", "Dovecote"), place("b", "Dovecote Harbourside", 90), False),
        (place("a", "Anchor", address="Quay 1"), place("b", "Anchor", 80, address="Quay 15"), False),
        (place("a", "Beanery", brand="Beanery"), place("b", "Beanery", 70), False),
        (place("a", "Deck 1.1"), place("b", "Deck 1.3", 5), False),
        (place("a", "Bar"), place("b", "Bar", 40), False),
        (place("a", "Sushi Bar"), place("b", "Ember Sushi", 10), False),
        (place("a", "Mill", categories=("museum",)), place("b", "Mill Bistro", 10), False),
        (place("a", "Elm Green", categories=("park",)), place("b", "Elm Green", 10), False),
        (place("a", "!!!"), place("b", "???"), False),
    ],
)
def test_matching(first, second, same):
    assert bool(find_matches([first, second])) == bool(find_matches([second, first])) == same


def test_two_sources_give_one_venue_with_the_best_of_each(store):
    summary = fetch(store, [MAPPED, OTHER], [LISTED, OTHER_LISTED])
    assert (summary.added, summary.merged) == (3, 1)
    assert anchor(store) == replace(MAPPED, address=LISTED.address, website=LISTED.website)
    assert [record.venue for record in store.imports.with_ids(["node/1"])["node/1"].records] == [MAPPED, LISTED]
    credits = [store.venues.credits([venue_id]) for venue_id in ("node/1", "node/9", "ov-9")]
    assert credits == [[OPENSTREETMAP, OVERTURE], [OPENSTREETMAP], [OVERTURE]]


@pytest.mark.parametrize("order", list(permutations(range(4))), ids=str)
def test_the_ranks_hold_in_any_order_and_a_repeat_changes_nothing(store, order):
    old = place("node/1", "Anchor Inn", opening_hours="Mo 10:00-11:00", cuisines=("fish",))
    own = place("7", "Anchor", 5, opening_hours="Fr 18:00-23:00", needs={"wheelchair": False})
    steps = [
        lambda: save_venues(store, [old], EMBEDDED_SOURCE),
        lambda: fetch(store, osm=[MAPPED], now=1),
        lambda: fetch(store, overture=[LISTED], now=1),
        lambda: save_venues(store, [own], "bars"),
    ]
    steps[order[0]]()
    first_id = anchor(store).id
    for step in order[1:]:
        steps[step]()
    facts = {"address": LISTED.address, "website": LISTED.website, "names": MAPPED.names}
    assert anchor(store) == replace(own, id=first_id, needs={"wheelchair": False, "vegan": True}, **facts)
    before = store.imports.everything(), store.venues.version()
    for step in steps:
        step()
    assert (store.imports.everything(), store.venues.version()) == before


def test_two_lists_share_a_place_until_both_retire_it(store):
    bars, cafes = [place("1"), place("2", "Birch", 500)], [place("x", "ANCHOR", 9, categories=("cafe",)), OTHER]
    save_venues(store, bars, "bars", ratings=ratings(("ann", "1", 5)))
    save_venues(store, cafes, "cafes", ratings=ratings(("ann", "x", 3)))
    assert (anchor(store).id, anchor(store).kinds) == ("1", ("cafe", "bar"))
    assert rated_names(store) == [("ANCHOR", 3), ("ANCHOR", 5)]
    save_venues(store, cafes[1:], "cafes", retire=True)
    assert anchor(store) == bars[0]
    save_venues(store, bars[1:], "bars", retire=True)
    fetch(store, [MAPPED])
    assert names(store) == ["Birch", "Zinc"]


def test_branches_stay_apart_and_each_finds_its_own_twin(store):
    osm = [place(f"node/{n}", "Beanery", 40 * n) for n in range(3)]
    overture = [place(f"ov-{n}", "Beanery", 40 * n + 15, website=f"https://{n}.example") for n in (2, 1, 0)]
    fetch(store, osm, overture)
    assert [venue.website for venue in store.venues.around(*HELSINKI, 500)] == [
        f"https://{n}.example" for n in range(3)
    ]


def test_a_source_that_has_a_place_twice_gives_one_venue(store):
    fetch(store, [MAPPED, place("way/2", north=15)], [LISTED, place("ov-2", north=45, address="1 Quay St")])
    assert anchor(store).id in ("node/1", "way/2")


def test_ratings_may_name_any_sources_id(store):
    fetch(store, [MAPPED], [LISTED])
    save_ratings(store, ratings(("ann", "ov-1", 4), ("bo", "node/1", 2)))
    save_venues(store, [place("7")], "bars", ratings=ratings(("cy", "7", 5), ("di", "ov-1", 1)))
    assert sorted(row[1:] for row in store.venues.ratings_around(*HELSINKI, 300)) == [
        ("node/1", n) for n in (1, 2, 4, 5)
    ]


def test_a_place_keeps_its_id_and_address_when_the_map_redraws_it(store):
    fetch(store, [MAPPED])
    fetch(store, [replace(MAPPED, address=None)])
    assert anchor(store) == MAPPED
    fetch(store, [place("way/5", north=60)])
    assert anchor(store) == place("node/1", north=60)


def test_a_source_that_failed_retires_nothing(store):
    fetch(store, [MAPPED, OTHER], [LISTED, OTHER_LISTED], now=1)
    assert fetch(store, osm=[MAPPED], now=2).retired == 1
    assert (names(store), anchor(store).website) == (["Anchor", "Yard"], LISTED.website)
    assert store.venues.areas()[0].sources == {OPENSTREETMAP: 2, OVERTURE: 1}


def test_a_closure_retires_a_place_unless_the_operator_lists_it(store):
    fetch(store, [MAPPED], [OTHER_LISTED], closed=[LISTED])
    assert names(store) == ["Yard"]
    fetch(store, [MAPPED], [OTHER_LISTED])
    assert names(store) == ["Yard"]
    fetch(store, [MAPPED], [OTHER_LISTED, LISTED])
    assert names(store) == ["Anchor", "Yard"]
    save_venues(store, [place("7")], "bars")
    fetch(store, [MAPPED], [OTHER_LISTED], closed=[LISTED])
    assert names(store) == ["Anchor", "Yard"]


def test_an_unconfirmed_place_only_lends_its_facts(store):
    fetch(store, [MAPPED], [], unconfirmed=[LISTED, OTHER_LISTED])
    assert (list(store.imports.everything()), anchor(store).website) == (["node/1"], LISTED.website)
    fetch(store, [OTHER], [], unconfirmed=[LISTED])
    assert names(store) == ["Zinc"]


@pytest.mark.parametrize("link", ["javascript:alert(1)", "ftp://anchor.example", "tg://resolve?domain=x"])
def test_only_web_links_are_stored(store, link):
    fetch(store, [replace(MAPPED, website=link)])
    assert anchor(store).website is None


def test_when_two_stored_venues_turn_out_to_be_one_nothing_said_about_them_is_lost(store):
    fetch(store, [replace(MAPPED, name="Misnamed")], [LISTED])
    save_ratings(store, ratings(("ann", "node/1", 4)))
    for member, venue_id, stars in [
        (1, "node/1", 5),
        (2, "ov-1", 1),
        (2, "node/1", 2),
        (3, "node/1", 3),
        (3, "ov-1", None),
    ]:
        rate(store, venue_id, stars, member)
    past = add_plan(store, status="finished")
    store.tastes.set_verdict(past, 1, "node/1", "vetoed")
    store.tastes.set_verdict(past, 1, "ov-1", "confirmed")
    add_plan(store, pins=["ov-1"])

    fetch(store, [MAPPED], [LISTED])
    assert (anchor(store).id, rated_names(store)) == ("ov-1", [("Anchor", 4)])
    assert store.tastes.verdicts(past) == [(1, "ov-1", "vetoed")]
    assert store.venues.name("node/1") == "Misnamed"
    rate(store, "node/1", 4, member=4)  # From an old message.
    assert given(store) == [(1, "ov-1", 5), (2, "ov-1", 2), (3, "ov-1", 3), (4, "ov-1", 4)]
    fetch(store, [MAPPED], [LISTED], now=1)
    before = dump(store)
    fetch(store, [MAPPED], [LISTED], now=1)
    assert (dump(store), anchor(store).id) == (before, "ov-1")


def test_two_venues_in_an_open_plan_are_merged_after_it(store):
    fetch(store, [replace(MAPPED, name="Misnamed")], [LISTED])
    plan = add_plan(store, pins=["ov-1", "node/1"])
    fetch(store, [MAPPED], [LISTED])
    assert len(names(store)) == 2
    store.db["plans"].update(plan, {"status": "finished"})
    fetch(store, [MAPPED], [LISTED])
    assert names(store) == ["Anchor"]
