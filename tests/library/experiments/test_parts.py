"""The experiments' predictions, groups and intervals, on made-up numbers."""

import numpy as np
import pandas as pd
import pytest

from fairpkg.experiments import city, summarise
from fairpkg.experiments.figures import KINDS, MEASURES, GroupMaker, pearson


def table(*rows):
    return pd.DataFrame(rows, columns=["user", "venue", "rating"])


@pytest.mark.parametrize("batch", [1, 256])
def test_a_score_is_the_mean_of_own_ratings_weighted_by_cosine(batch, monkeypatch):
    monkeypatch.setattr(city, "_VENUES_AT_ONCE", batch)
    # As (ann, bo, cy): x = (3, 4, 0), y = (4, 0, 3), z = (0, 3, 4). Each two have a cosine of 12/25.
    # w = (0, 0, 2) shares no user with x, so ann has one neighbour of it, and so no score.
    ratings = table(
        ("ann", "x", 1), ("ann", "x", 3), ("ann", "y", 4), ("bo", "x", 4), ("bo", "z", 3),
        ("cy", "y", 3), ("cy", "z", 4), ("cy", "w", 2), ("cy", "elsewhere", 5),
    )  # fmt: skip
    scores = city.complete(ratings, pd.Index(["x", "y", "z", "w", "unrated"]), most_users=3)
    assert scores.loc["ann"].tolist() == pytest.approx([3, 4, 3.5, np.nan, np.nan], nan_ok=True)
    assert scores.loc["cy", "x"] == 3.5


def test_scores_match_the_formula_for_the_most_active_users():
    stars = np.random.default_rng(0).integers(-6, 6, (12, 9)).clip(0)
    stars[5, :8] = 1, 2, 3, 4, 5, 4, 3, 2
    stars[5, 8] = 0
    ratings = table(*((user, str(venue), stars[user, venue]) for user, venue in np.argwhere(stars)))
    scores = city.complete(ratings, pd.Index(map(str, range(9))), most_users=1)
    cosines = stars[:, 8] @ stars[:, :8] / np.linalg.norm(stars[:, :8], axis=0)
    assert scores.loc[5, "8"] == pytest.approx(np.average(stars[5, :8], weights=cosines), abs=1e-4)
    assert len(scores) == 1


def test_pearson_uses_the_venues_that_both_have():
    scores = np.random.default_rng(1).uniform(1, 5, (6, 40)).astype(np.float32)
    scores[scores < 2] = np.nan
    scores[0] = 4
    np.testing.assert_allclose(pearson(scores), pd.DataFrame(scores.T).corr(), atol=1e-5)


# Users 0 and 1 nearly agree, as do 2 and 3, who are their opposites. User 4 shares only the favourite of 0 and 1.
TASTES = np.array([[5, 4, 2, 1], [5, 4, 1, 1], [1, 2, 4, 5], [1, 1, 4, 5], [5, 1, 4.9, 2]])


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("correlated", [[0, 1, 4]]), ("anti-correlated", [[0, 2, 4]]), ("disjoint", [[0, 2], [0, 3]])],
)
def test_a_group_grows_by_its_kind(kind, expected):
    groups = GroupMaker(TASTES).groups(kind, len(expected[0]), 5, seed=0)
    assert next(group for group in groups if group[0] == 0) in expected


@pytest.mark.parametrize("kind", KINDS)
def test_groups_repeat_and_hold_nobody_twice_even_when_all_agree(kind):
    maker = GroupMaker(np.full((6, 4), 3.0))
    groups = maker.groups(kind, 6, 9, seed=3)
    assert [sorted(group) for group in groups] == [list(range(6))] * 9
    assert groups == maker.groups(kind, 6, 9, seed=3) != maker.groups(kind, 6, 9, seed=4)


def test_intervals_are_students_and_gaps_are_paired():
    amounts = {"first": [1, 2, 3, np.nan], "second": [2, 3, 4, 7]}
    trials = pd.DataFrame(
        {"figure": 2, "varied": "K", "value": "4", "group": group, "method": method}
        | dict.fromkeys(MEASURES, amounts[method][group])
        for group in range(4)
        for method in amounts
    )
    first, second = summarise(trials).query("measure == 'mean_rating'").itertuples()
    assert (first.groups, first.mean, first.mean_margin) == pytest.approx((3, 2, 4.303 / 3**0.5), abs=1e-3)
    assert (second.groups, second.mean, second.gap, second.gap_margin) == (4, 4, 1, 0)
