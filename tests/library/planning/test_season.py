import pytest

from fairpkg import InvalidInput, Outing, Planner, Request, Wishes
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
    assert turn_order(past, "dcba") == ["b", "a", "c"]
    assert [whose_turn(past, members) for members in ("abc", "cd", "ac", "b", "")] == ["b", "c", None, None, None]


def test_a_turn_outweighs_a_majority_and_passes_on_from_one_who_has_no_fresh_favourite():
    answers = {"a": {"sushi0": 5}, "b": {"sushi0": 5}, "c": {"pizza0": 5}, "d": {"north": 5}}
    past = [went(came="abcd", served="abc"), went("south", came="abcd", served="ab")]
    assert dinner(answers) == "sushi0"
    assert dinner(answers, past=past) == "pizza0"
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
