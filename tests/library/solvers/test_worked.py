"""Made-up cases, small enough to work out on paper."""

import pandas as pd
import pytest

from fairpkg import ALGORITHMS, NoPackage, Request, recommend
from tests.library.solvers.cases import ORIGINS, apart, fans, town


def anywhere(ids):
    return town(dict.fromkeys(ids, (0, 0)))


def test_greedy_is_lured_by_the_largest_set_and_grid_optimal_is_not():
    scores = fans({"lure": "bcde", "left": "abc", "right": "def"}, "abcdef")
    greedy, exact = (recommend(scores, anywhere(scores), Request(size=2), name) for name in ("greedy", "grid-optimal"))
    assert (greedy.venues, greedy.unserved, greedy.proven_optimal) == (("lure", "left"), ("f",), False)
    assert greedy.satisfies == {"lure": tuple("bcde"), "left": tuple("abc")}
    assert (set(exact.venues), exact.fairness, exact.proven_optimal) == ({"left", "right"}, 1, True)


def test_the_block_shrinks_to_the_cells_next_to_every_chosen_venue():
    # Cells are 1,000 m across. The middle one holds (500, 500), and the other eight lie around it.
    catalog = town(
        {
            "middle": (500, 500),
            "east": (1200, 500),
            "west": (-300, 500),  # near the middle, but the west column leaves the block once "east" is chosen
            "north-east": (1100, 1150),
            "south": (900, -200),  # near both, until "north-east" rules out the south row
            "corner": (1900, 1900),  # stays in the 2 × 2 block, but fails the true distance to the middle
            "north": (700, 1100),
        }
    )
    liked = {"middle": "abcdefg", "east": "hijklm", "west": "nopqr", "north-east": "stuv", "south": "wxy"}
    scores = fans(liked | {"corner": "z12", "north": "3"}, "abcdefghijklmnopqrstuvwxyz123")
    package = recommend(scores, catalog, Request(size=4, max_distance=1000), "grid-greedy")
    assert package.venues == ("middle", "east", "north-east", "north")
    assert len(package.served) == 7 + 6 + 4 + 1


def test_the_filter_dead_ends_where_the_grid_does_not():
    catalog = town({"lonely": (9000, 0), "one": (100, 100), "two": (200, 100)})
    scores, request = fans({"lonely": "abc", "one": "a", "two": "b"}, "abc"), Request(size=2, max_distance=1000)
    with pytest.raises(NoPackage, match=r"dead end.*may still exist") as raised:
        recommend(scores, catalog, request, "greedy")
    assert raised.value.cause == "dead-end"
    assert recommend(scores, catalog, request, "grid-greedy").venues == ("one", "two")


def test_a_partition_cannot_join_venues_across_its_walls():
    # The favourites are 900 m apart along one axis, more than a cell's 707 m.
    catalog = town({"west": (100, 100), "next-door": (110, 100), "east": (1000, 100)})
    scores, request = fans({"west": "ab", "next-door": "", "east": "c"}, "abc"), Request(size=2, max_distance=1000)
    assert recommend(scores, catalog, request, "partition-greedy").venues == ("west", "next-door")
    assert recommend(scores, catalog, request, "grid-greedy").venues == ("west", "east")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_venue_moves_aside_for_one_that_has_a_single_category(algorithm):
    catalog = town({"both": (0, 0, "bar", "cafe"), "next": (0, 0, "cafe", "park"), "pub": (0, 0, "bar")})
    scores = fans({"both": "abc", "next": "de", "pub": "f"}, "abcdef")
    package = recommend(scores, catalog, Request({"BAR": 1, "cafe": 1, "park": 1}), algorithm)
    assert package.slots == {"pub": "BAR", "both": "cafe", "next": "park"}


def test_a_second_favourite_weighs_more_than_a_first():
    scores = fans({"first": "abcd", "again": "ab", "fresh": "efg"}, "abcdefg")
    assert recommend(scores, anywhere(scores), Request(size=2), "greedy").venues == ("first", "fresh")
    twice = recommend(scores, anywhere(scores), Request(size=2, m=2), "greedy")  # 2 × 2 beats 3 × 1
    assert (twice.venues, twice.served) == (("first", "again"), ("a", "b"))


@pytest.mark.parametrize(("weights", "last"), [("arithmetic", "others"), ("geometric", "third")])
def test_geometric_weights_favour_the_nearly_served(weights, last):
    # Two third favourites gain 2 × 3 or 2 × 4, against 7 × 1 for seven first ones.
    scores = fans({"one": "abcdefgh", "two": "abcdefgh", "third": "ab", "others": "ijklmno"}, "abcdefghijklmno")
    package = recommend(scores, anywhere(scores), Request(size=3, m=3), "greedy", weights=weights)
    assert package.venues == ("one", "two", last)


@pytest.mark.parametrize("algorithm", ["greedy", "partition-greedy", "grid-greedy", "grid-optimal"])
@pytest.mark.parametrize("spacing", [0, 5000], ids=["picks", "runs"])
def test_ties_go_to_fewer_dislikes_then_the_higher_mean_then_the_lower_id(algorithm, spacing):
    scores = pd.DataFrame({"d": [5, 3, 4], "c": [5, 4, 3], "b": [5, 3, 3], "a": [5, 5, 2]})
    catalog = town({venue: (place * spacing, 0) for place, venue in enumerate(scores)})
    order = []
    for _ in scores:
        order += recommend(scores, catalog, Request(size=1, max_distance=500, delta=1, exclude=order), algorithm).venues
    assert order == ["c", "d", "b", "a"]


def test_grid_optimal_swaps_a_disliked_venue_for_an_equally_fair_one():
    # Greedy starts with "loud", which satisfies two. Once "rest" is in, "calm" would do as well, and nobody hates it.
    scores = pd.DataFrame({"loud": [5, 5, 1], "calm": [5, 3, 3], "rest": [1, 5, 5]}, index=list("abc"))
    assert set(recommend(scores, anywhere(scores), Request(size=2), "grid-greedy").venues) == {"loud", "rest"}
    assert set(recommend(scores, anywhere(scores), Request(size=2), "grid-optimal").venues) == {"calm", "rest"}


@pytest.mark.parametrize(
    ("algorithm", "fairness", "venue"),
    [
        ("average", "proportionality", "good"),
        ("least-misery", "proportionality", "safe"),
        ("greedy", "proportionality", "loved"),
        ("greedy", "envy-freeness", "safe"),
    ],
)
def test_each_aim_has_its_own_winner(algorithm, fairness, venue):
    scores = pd.DataFrame({"good": [4.8, 4.7, 3.0], "safe": [3.5, 3.5, 3.5], "loved": [5, 5, 1]})
    assert recommend(scores, anywhere(scores), Request(size=1, fairness=fairness), algorithm).venues == (venue,)


@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("way", [(1, 0), (0, 1), (0.6, -0.8)])
def test_the_distance_holds_to_the_millimetre_anywhere_on_earth(origin, way):
    catalog = town({"a": (-700 * way[0], -700 * way[1]), "b": (700 * way[0], 700 * way[1])}, origin)
    scores, metres = fans({"a": "x", "b": "y"}, "xy"), apart(*catalog)
    assert recommend(scores, catalog, Request(size=2, max_distance=metres)).fairness == 1
    with pytest.raises(NoPackage, match="too far apart"):
        recommend(scores, catalog, Request(size=2, max_distance=metres - 0.001), "grid-optimal")
