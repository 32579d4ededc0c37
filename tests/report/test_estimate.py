"""Intervals, on made-up group means."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import binomtest

from bot.errors import SetupError
from bot.report.figures import estimate


def one_per_group(values, lowest=0.0):
    return estimate(pd.Series(values, dtype=float, name="score"), pd.Series(range(len(values))), lowest)


def test_groups_that_agree_leave_room_for_one_that_would_not():
    # Against three groups, an unseen one weighs more than w with chance (1 - w)^3: 2.5% at 1 - w = 0.2924.
    mean = one_per_group([0.75] * 3)
    assert (mean.low, mean.mean, mean.high) == approx((0.75 * 0.2924, 0.75, 1 - 0.25 * 0.2924), abs=1e-4)


def test_differences_that_agree_reach_towards_both_ends():
    # The square root of 0.025 is 0.1581.
    mean = one_per_group([0.5, 0.5], lowest=-1)
    assert (mean.low, mean.high) == approx((-1 + 1.5 * 0.1581, 1 - 0.5 * 0.1581), abs=1e-4)


def test_three_distinct_values():
    # With the unseen 0, the values 0, 0.5 and 1 have mean 1/2 and variance (1/6) / 4, as has Beta(2.5, 2.5).
    # Its 2.5% point is 1 / (1 + F), where tables give F(5, 5) = 7.146.
    assert one_per_group([0.5, 1.0]).low == approx(1 / 8.146, abs=1e-4)


@pytest.mark.parametrize(("yes", "groups"), [(0, 1), (1, 1), (0, 5), (5, 5), (3, 10), (39, 40)])
def test_yes_or_no_groups_get_the_clopper_pearson_interval(yes, groups):
    mean = one_per_group([1] * yes + [0] * (groups - yes))
    assert (mean.low, mean.high) == approx(tuple(binomtest(yes, groups).proportion_ci()))


def test_more_taps_from_the_same_groups_add_no_certainty():
    few, many = (estimate(pd.Series([0.25, 1.0] * taps), pd.Series(["a", "b"] * taps)) for taps in (1, 500))
    assert (many.low, many.high, many.groups, many.answers) == (few.low, few.high, 2, 1000)


def test_missing_values_are_not_counted():
    assert one_per_group([None, None]) is None
    assert one_per_group([None, 0.5]) == one_per_group([0.5])


def test_a_value_out_of_range_is_refused():
    with pytest.raises(SetupError, match="score outside 0 to 1"):
        one_per_group([0.5, 75])


@settings(derandomize=True, deadline=None)
@given(st.data(), st.sampled_from([0.0, -1.0]))
def test_an_interval_has_width_holds_its_mean_and_stays_in_range(data, lowest):
    mean = one_per_group(data.draw(st.lists(st.floats(lowest, 1), min_size=1, max_size=30)), lowest)
    assert lowest <= mean.low <= mean.mean <= mean.high <= 1
    assert mean.high - mean.low > 0.1


POPULATIONS = {
    "spread out": (0.5, lambda random, n: random.random(n)),
    "nearly all satisfied": (0.9, lambda random, n: random.random(n) < 0.9),
    "alike, with rare disasters": (0.76, lambda random, n: random.beta(40, 10, n) * (random.random(n) > 0.05)),
}


@pytest.mark.parametrize("groups", [3, 10, 30])
@pytest.mark.parametrize("population", POPULATIONS)
def test_intervals_cover_the_true_mean(population, groups):
    truth, draw = POPULATIONS[population]
    random = np.random.default_rng(0)
    means = [one_per_group(draw(random, groups)) for _ in range(200)]
    assert np.mean([mean.low <= truth <= mean.high for mean in means]) >= 0.95
