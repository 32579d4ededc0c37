import pytest

from fairpkg import Catalog, InvalidInput, NoPackage, Planner, Request, Wishes
from tests.library.planning.towns import venue

INNS = Planner(
    Catalog(
        [
            venue("grill", cuisine="steak house"),
            venue("gilded", cuisine="pizza", price=4),
            venue("bistro"),
            venue("slice", cuisine="pizza"),
        ]
    )
)
PARKS = Planner(
    Catalog(
        [
            venue("Bear Mountain", kind="park"),
            venue("lawn", kind="park"),
            venue("common", 5000, "park", square_metres=90_000),
            venue("by the lawn"),
            venue("by the common", 5000),
        ]
    )
)


def cheap(given, prices=None, **more):
    (stop,) = INNS.plan({"a": given}, Request(size=1, cheap=True, **more), wishes=Wishes(prices=prices or {})).stops
    return stop.venue, *stop.price


def test_cheap_takes_no_dear_favourite_and_says_when_it_guesses():
    assert cheap({"grill": 5, "gilded": 5}) == ("slice", 1, True)
    assert cheap({"bistro": 5}) == ("bistro", None, True)
    assert INNS.barred(Request(size=1, cheap=True)) == {"grill": "dear", "gilded": "dear"}
    assert INNS.plan({"a": {"grill": 5}}, Request(size=1)).venues == ("grill",)
    with pytest.raises(NoPackage):
        cheap({}, among=["grill", "gilded"])


def test_a_pin_outranks_the_budget_and_members_outrank_the_data():
    assert cheap({}, include=["gilded"]) == ("gilded", 4, False)
    assert cheap({"slice": 5}, {"slice": 3, "gilded": 1, "closed down": 1}) == ("gilded", 1, False)


@pytest.mark.parametrize("prices", [{"slice": 0}, {"slice": "$"}, ["slice"]])
def test_a_price_must_be_a_level(prices):
    with pytest.raises(InvalidInput):
        cheap({}, prices)


def test_a_real_sight_wins_but_for_a_favourite_and_a_mountain_only_if_loved():
    def park(given):
        package = PARKS.plan({"a": given}, Request({"park": 1, "restaurant": 1}, 500))
        return next(stop for stop, role in package.slots.items() if role == "park")

    assert [park({}), park({"by the lawn": 5}), park({"Bear Mountain": 5})] == ["common", "lawn", "Bear Mountain"]
    assert PARKS.questions({"a": {}}, Request({"park": 1}), 3) == ["common", "lawn", "Bear Mountain"]


def test_a_second_best_place_is_a_stop_only_if_liked_or_there_is_no_other():
    def stop(given, **more):
        return INNS.plan({"a": given}, Request(size=1, **more), wishes=wishes).venues[0]

    wishes = Wishes(second_best={"grill": 3, "gilded": 2, "slice": 1})
    assert [stop({}), stop({"slice": 4}), stop({}, among=["grill"])] == ["bistro", "slice", "grill"]
    assert INNS.questions({"a": {}}, Request(size=1), 4, wishes=wishes) == ["bistro", "slice", "gilded", "grill"]
    assert INNS.worth_asking({"a": {}}, Request(size=1, among=["grill", "slice"]), "a", wishes=wishes)


def test_chains_get_their_share_of_the_pages_however_full_their_listings():
    listed = {"website": "https://example.org", "opening_hours": "24/7", "address": "Quay 1"}
    chains = [venue(f"branch{n}", n, brand=f"Brand {n}", **listed) for n in range(10)]
    planner, shown = Planner(Catalog([*chains, *(venue(f"own{n}", n) for n in range(50))])), []
    for _ in range(3):
        shown += planner.questions({"a": {}}, Request(size=1), 6, wishes=Wishes(skipped={"a": shown}), member="a")
    assert sum(name.startswith("branch") for name in shown) == 3
