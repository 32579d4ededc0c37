"""The four measures, on made-up scores."""

import math

import numpy as np
import pandas as pd
import pytest

from fairpkg import InvalidInput, Request, envy_freeness, least_misery, mean_rating, measure, proportionality
from fairpkg.measures import satisfaction

SCORES = pd.DataFrame({1: [5, 4, 1], 2: [4, 4, np.nan], 3: [1, 2, 3], 4: [np.nan] * 3}, index=["ann", "bo", "cy"])


def test_all_four_by_hand():
    # Ann and Bo have a first choice. Ann gives venue 1 its top score, and shares that of venue 2 with Bo.
    expected = {"proportionality": 2 / 3, "envy_freeness": 2 / 3, "mean_rating": 18 / 5, "least_misery": 1}
    assert measure(SCORES, iter(["1", 2])) == expected


def test_m_delta_and_among_come_from_the_request():
    assert proportionality(SCORES, [1, 2], Request(m=2)) == 1 / 3  # Bo's tie
    assert proportionality(SCORES, [1, 2], Request(m=2, delta=0.5)) == 2 / 3
    assert proportionality(SCORES, [1], Request(among=[1, 2])) == 1
    assert envy_freeness(SCORES, [1]) == 1 / 3
    assert envy_freeness(SCORES, [1], Request(delta=0.34)) == 2 / 3


def test_an_unknown_score_never_satisfies():
    assert proportionality(SCORES, [4], Request(delta=1)) == envy_freeness(SCORES, [4], Request(delta=1)) == 0
    assert envy_freeness(SCORES, [2], Request(delta=1)) == 2 / 3
    assert math.isnan(mean_rating(SCORES, [4]))
    assert math.isnan(least_misery(SCORES, [4]))


@pytest.mark.parametrize(("delta", "count"), [(0.07, 7), (0.071, 8), (1e-12, 1), (1, 100)])
def test_the_top_share_is_rounded_up_exactly(delta, count):
    assert satisfaction([np.arange(100)], Request(delta=delta)).sum() == count


@pytest.mark.parametrize(("package", "message"), [([1, 9], "Unknown venue id '9'"), ("12", "list of venue ids")])
def test_bad_packages_are_named(package, message):
    with pytest.raises(InvalidInput, match=message):
        measure(SCORES, package)
