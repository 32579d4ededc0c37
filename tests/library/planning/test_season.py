import numpy as np
import pytest

from fairpkg import Catalog, InvalidInput, Outing, Planner, Request, Wishes
from fairpkg.planning import resting, turn_order, waits, whose_turn
from tests.library.planning.towns import street, venue

TOWN = street(venue("north", brand="Wok"), venue("south", brand="Wok"))
PLANNER, DINNER = Planner(TOWN), Request(categories={"restaurant": 1})


def went(*stops, came="", served=""):
    """Each member is a letter."""
    return Outing(stops, list(came), list(served))


def dinner(answers, request=DINNER, **wishes):
    return PLANNER.plan(answers, request, wishes=Wishes(**wishes)).venues[0]


def test_the_stops_of_four_outings_rest_with_their_branches():
    past = [went("sushi0"), went("north", "bar0"), went("closed down"), went(), went("pizza0")]
    assert resting(past, TOWN) == {"north", "south", "bar0", "pizza0"}
    assert resting(past, TOWN, ["south", "sushi0", "bar0", "closed down"], again=["bar0"]) == {"south"}
    assert [dinner({"a": {"south": 5}}, past=past + later) == "south" for later in ([], [went()])] == [False, True]


def test_a_resting_stop_returns_if_pinned_or_asked_for_again():
    answers, past = {"a": {"sushi0": 5}}, [went("sushi0")]
    assert dinner(answers, past=past) != "sushi0"
    assert dinner(answers, past=past, again=["sushi0"]) == "sushi0"
    assert dinner(answers, Request(size=1, include=["sushi0"]), past=past) == "sushi0"


def test_if_all_rest_the_longest_rested_returns_and_never_one_that_is_ruled_out():
    request, past = Request(size=1, among=["sushi0", "pizza0", "tacos0"]), [went("pizza0"), went("sushi0")]
    assert dinner({"a": {"sushi0": 5, "tacos0": 1}}, request, past=past) == "pizza0"


def test_missing_an_outing_neither_earns_nor_costs_a_turn():
    past = [went(came="abc", served="a"), went(came="ab", served="a"), went(came="a")]
    assert waits(past, "abcd") == {"a": 1, "b": 2, "c": 1, "d": 0}
    assert turn_order(past, "dcba") == ["b", "c", "a"]
    assert [whose_turn(past, members) for members in ("abc", "cd", "ac", "b", "")] == ["b", "c", None, None, None]


def test_whoever_is_behind_or_has_waited_longest_wins_between_equals():
    answers = {"a": {"sushi0": 5}, "z": {"pizza0": 5}}
    for served, stop in [("a", "pizza0"), ("z", "sushi0"), ("za", "pizza0"), ("az", "sushi0"), ("zzza", "sushi0")]:
        assert dinner(answers, past=[went(came="az", served=name) for name in served]) == stop


def test_a_turn_outweighs_any_majority_after_three_outings_or_a_promise():
    answers = {"z": {"pizza0": 5}} | {name: {"sushi0": 5} for name in "abcdefgh"}
    missed = went(came="abcdefghz", served="abcdefgh")
    assert [dinner(answers, past=[missed] * count) for count in (2, 3)] == ["sushi0", "pizza0"]
    assert [dinner(answers, turn=name) for name in ("z", "someone who left")] == ["pizza0", "sushi0"]


def test_a_promise_is_kept_with_a_5_if_there_is_one_and_else_with_a_mood():
    answers, moods = {"a": {"sushi0": 5}, "b": {"sushi0": 5}, "z": {"pizza0": 5}}, {"z": ["tacos"]}
    assert dinner(answers, turn="z", moods=moods) == "pizza0"
    assert dinner(answers, turn="z", moods=moods, past=[went("pizza0")]).startswith("tacos")


def test_a_newcomer_is_neither_ahead_nor_behind():
    answers, past = {"a": {"sushi0": 5}, "b": {"sushi0": 5}, "z": {"pizza0": 5}}, [went(came="ab", served="ab")] * 30
    assert dinner(answers, past=past) == "sushi0"


@pytest.mark.parametrize("is_promised", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_nobody_with_a_fresh_favourite_waits_longer_than_the_guarantee(seed, is_promised):
    """A majority shares its favourites and gives the others' a 2, members miss outings, and places close."""
    rng, members, past = np.random.default_rng(seed), list("abcdxyz"), []
    favourites = {name: [f"{'a' if name < 'x' else name}{n}" for n in range(8)] for name in members}
    venues = {name: venue(name) for own in favourites.values() for name in own}
    longest = 0
    for number in range(24):
        if number % 8 == 7:
            del venues[past[-1].venues[0]]
        came = [name for name in members if rng.random() < 0.85]
        answers = {
            name: {place: 5 if place in favourites[name] else 2 if name < "x" else 3 for place in venues}
            for name in came
        }
        wishes = Wishes(past=past, turn=whose_turn(past, came) if is_promised else None)
        package = Planner(Catalog(venues.values())).plan(answers, DINNER, wishes=wishes)
        assert not resting(past, Catalog(venues.values()), package.venues)
        wait = waits(past, came)
        for name in package.unserved:
            if wait[name] >= 3 or name == wishes.turn:
                assert max(wait[other] for other in package.served) >= wait[name]
        past.append(Outing(package.venues, came, package.served))
        longest = max(longest, *waits(past, members).values())
    assert 3 <= longest <= len(members) + 2


def test_pages_leave_out_what_rests_and_go_on_for_a_member_whose_favourites_run_out():
    answers, request = {"a": {"sushi0": 5}, "b": {"sushi0": 5, "pizza0": 5}}, DINNER
    wishes = Wishes(skipped={"a": ["ramen0"]}, past=[went("pizza0", "north")])
    assert {"pizza0", "north", "south"}.isdisjoint(PLANNER.questions(answers, request, 30, wishes=wishes, member="a"))
    assert not PLANNER.worth_asking(answers, request, "a", wishes=Wishes(skipped=wishes.skipped))
    assert PLANNER.worth_asking(answers, request, "a", wishes=wishes)


def test_a_turn_passes_on_from_one_who_has_no_fresh_favourite():
    answers = {"a": {"sushi0": 5}, "b": {"sushi0": 5}, "c": {"pizza0": 5}, "d": {"north": 5}}
    past = [went(came="abcd", served="abc"), *[went("south", came="abcd", served="ab")] * 3]
    assert dinner(answers, past=past, turn="d") == "pizza0"
    fresh = PLANNER.fresh_favourites(answers, DINNER, wishes=Wishes(past=past, wanted={"c": ["bar0", "tacos0"]}))
    assert fresh == {"a": ["sushi0"], "b": ["sushi0"], "c": ["pizza0", "tacos0"], "d": []}


def test_a_wanted_place_serves_whoever_wants_it_until_they_turn_it_down():
    answers, wishes = {"a": {}, "b": {"tacos3": 3}}, Wishes(wanted={"a": ["tacos3", "closed down"], "b": ["tacos3"]})
    package = PLANNER.plan(answers, DINNER, wishes=wishes)
    reason = PLANNER.explain(answers, DINNER, package, wishes=wishes)["a"]
    assert (package.served, reason.basis, reason.venue, reason.guessed) == (("a",), "wanted", "tacos3", False)


def test_somewhere_new_starts_from_the_wanted_and_leaves_out_where_the_group_has_been():
    past, wanted = [went("north")] + [went()] * 9, {"a": ["south", "tacos3"], "b": ["south"]}
    answers = {"a": {}, "b": {"tacos3": 3}}
    assert dinner(answers, past=past, wanted=wanted) == "south"
    assert dinner(answers, past=past, wanted=wanted, somewhere_new=True) == "tacos3"


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: Outing("sushi0"),
        lambda: Outing(["sushi0"], ["a"], ["b"]),
        lambda: dinner({"a": {}}, past=[["sushi0"]]),
        lambda: dinner({"a": {}}, past=went("sushi0")),
        lambda: dinner({"a": {}}, wanted=["sushi0"]),
        lambda: dinner({"a": {}}, wanted={"a": "sushi0"}),
        lambda: dinner({"a": {}}, again=True),
    ],
)
def test_bad_input_is_refused(attempt):
    with pytest.raises(InvalidInput):
        attempt()
