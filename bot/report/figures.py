"""The report's numbers, from the feedback log. An interval's unit is the group, not the answer."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from bot.errors import SetupError

CONFIDENCE = 0.95
MIN_GROUPS = 10  # below this a figure is shown, but nothing is concluded from it

OWN_METHOD = "fair-outing"
METHOD_NAMES = {
    "random": "Random",
    "average": "AVRGreedy",
    "least-misery": "LMGreedy",
    "spc-greedy": "SPCGreedy",
    OWN_METHOD: "Fair Outing",
}
PAPER_MEANS = {"random": 0.61, "average": 0.77, "least-misery": 0.79, "spc-greedy": 0.83}
BASES = ("rated", "guessed", "none")

_NUMBERS = ("score", "satisfied", "predicted_served", "shown_as", "saw_plan")
_SCORER = ["group", "plan", "comparison", "member"]


@dataclass(frozen=True)
class Estimate:
    mean: float
    low: float
    high: float
    groups: int
    answers: int

    @property
    def has_enough_groups(self) -> bool:
        return self.groups >= MIN_GROUPS


def estimate(values: pd.Series, groups: pd.Series, lowest: float = 0.0) -> Estimate | None:
    """The mean of the groups' means, for values from `lowest` to 1. None if every value is missing."""
    given = values.notna()
    if not given.any():
        return None
    if not values[given].between(lowest, 1).all():
        raise SetupError(f"The log has a {values.name} outside {lowest:g} to 1. Look for it in the feedback export.")
    means = values[given].groupby(groups[given]).mean().to_numpy(dtype=float)
    tail = (1 - CONFIDENCE) / 2
    # Each end allows for one unseen group at that extreme, so that a few groups who agree prove little.
    return Estimate(
        mean=float(means.mean()),
        low=_reweighted_quantile(np.append(means, lowest), tail),
        high=_reweighted_quantile(np.append(means, 1.0), 1 - tail),
        groups=len(means),
        answers=int(given.sum()),
    )


def _reweighted_quantile(values: np.ndarray, level: float) -> float:
    """A quantile of the mean of `values` under flat Dirichlet weights (the Bayesian bootstrap).

    A beta distribution with the same range, mean and variance stands in for sampling. It is exact
    when there are only two distinct values.
    """
    least, most = values.min(), values.max()
    if least == most:
        return float(least)
    scaled = (values - least) / (most - least)
    mean = scaled.mean()
    variance = scaled.var() / (len(scaled) + 1)
    strength = mean * (1 - mean) / variance - 1
    quantile = least + (most - least) * betaincinv(mean * strength, (1 - mean) * strength, level)
    return float(min(quantile, most))


@dataclass(frozen=True)
class Difference:
    """`first` minus `second`, over members who scored both in one comparison."""

    first: str
    second: str
    estimate: Estimate
    same_package: int  # pairs in which both methods had made the one package

    @property
    def verdict(self) -> str | None:
        """How `first` fared, or None while there are too few groups to say."""
        if not self.estimate.has_enough_groups:
            return None
        if self.estimate.low > 0:
            return "higher"
        return "lower" if self.estimate.high < 0 else "unclear"


@dataclass(frozen=True)
class Outcome:
    satisfied: Estimate | None
    felt_fair: Estimate | None


@dataclass(frozen=True)
class Prediction:
    """The share predicted to be served and the share satisfied, over the same answers."""

    predicted: float
    reported: Estimate


@dataclass(frozen=True)
class Responses:
    answered: int
    absent: int
    silent: int

    @property
    def asked(self) -> int:
        return self.answered + self.absent + self.silent

    @property
    def rate(self) -> float | None:
        """Saying "I didn't go" is a reply."""
        return (self.answered + self.absent) / self.asked if self.asked else None


@dataclass(frozen=True)
class Funnel:
    started: int
    with_package: int
    followed_up: int
    with_feedback: int


@dataclass(frozen=True)
class Report:
    groups: int  # those with at least one answer
    members: int  # likewise
    comparisons: int
    blind: dict[str, Estimate | None]  # by method
    not_blind: int  # scores left out of `blind` and `differences`, since the group had seen the plan
    without_package: dict[str, int]  # by method: plans in which it found none for a comparison
    differences: tuple[Difference, ...]
    outings: Outcome
    outings_by_method: dict[str, Outcome]
    predictions: dict[str, Prediction | None]  # by basis, and "all"
    blind_responses: Responses
    outing_responses: Responses
    funnel: Funnel


def build_report(feedback: pd.DataFrame, plans: pd.DataFrame) -> Report:
    """Summarise the log: `feedback` has a row per member, package and method, and `plans` a row per plan."""
    feedback = feedback.reset_index(drop=True)
    feedback = feedback.assign(**{name: pd.to_numeric(feedback[name]).astype(float) for name in _NUMBERS})
    answered = feedback[feedback["response"] == "answered"]
    compared, outings = _of_kind(answered, "blind"), _of_kind(answered, "outing")
    saw_plan = compared["saw_plan"] == 1
    blind = compared[~saw_plan]
    return Report(
        groups=answered["group"].nunique(),
        members=answered["member"].nunique(),
        comparisons=int(plans["comparisons"].sum()),
        blind={
            method: _mean(blind[blind["method"] == method], "score")
            for method in _in_order([*METHOD_NAMES, *blind["method"]])
        },
        not_blind=len(compared[saw_plan].drop_duplicates([*_SCORER, "shown_as"])),
        without_package=_without_package(plans),
        differences=_differences(blind),
        outings=_outcome(outings),
        outings_by_method={
            method: _outcome(outings[outings["method"] == method]) for method in _in_order(outings["method"])
        },
        predictions={
            **{basis: _prediction(outings[outings["basis"] == basis]) for basis in BASES},
            "all": _prediction(outings),
        },
        # A package that several methods made has a row for each, but was asked about once.
        blind_responses=_responses(_of_kind(feedback, "blind").drop_duplicates([*_SCORER, "shown_as"])),
        outing_responses=_responses(_of_kind(feedback, "outing")),
        funnel=Funnel(
            started=len(plans),
            with_package=int(plans["has_package"].sum()),
            followed_up=int(plans["followed_up"].sum()),
            with_feedback=int(plans["has_feedback"].sum()),
        ),
    )


def _of_kind(rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    return rows[rows["kind"] == kind]


def _in_order(methods: Iterable[str]) -> list[str]:
    """Each once: the paper's methods in its order, any others, and last the bot's own."""
    present = {method for method in set(methods) if pd.notna(method)}
    order = [*PAPER_MEANS, *sorted(present - set(METHOD_NAMES)), OWN_METHOD]
    return [method for method in order if method in present]


def _mean(rows: pd.DataFrame, column: str) -> Estimate | None:
    return estimate(rows[column], rows["group"])


def _outcome(outings: pd.DataFrame) -> Outcome:
    return Outcome(satisfied=_mean(outings, "satisfied"), felt_fair=_mean(outings, "score"))


def _differences(blind: pd.DataFrame) -> tuple[Difference, ...]:
    scored = blind.dropna(subset="score")[[*_SCORER, "method", "score", "shown_as"]]
    by_method = {method: scored[scored["method"] == method] for method in _in_order(scored["method"])}
    differences = []
    for first, second in combinations(reversed(by_method), 2):
        pairs = by_method[first].merge(by_method[second], on=_SCORER, suffixes=("_first", "_second"))
        gap = estimate(pairs["score_first"] - pairs["score_second"], pairs["group"], lowest=-1.0)
        if gap is not None:
            same_package = int((pairs["shown_as_first"] == pairs["shown_as_second"]).sum())
            differences.append(Difference(first, second, gap, same_package))
    return tuple(differences)


def _prediction(outings: pd.DataFrame) -> Prediction | None:
    both = outings.dropna(subset=["predicted_served", "satisfied"])
    predicted, reported = _mean(both, "predicted_served"), _mean(both, "satisfied")
    return Prediction(predicted.mean, reported) if predicted and reported else None


def _responses(asked: pd.DataFrame) -> Responses:
    counts = Counter(asked["response"])
    return Responses(answered=counts["answered"], absent=counts["absent"], silent=counts["silent"])


def _without_package(plans: pd.DataFrame) -> dict[str, int]:
    listed = plans["methods_without_package"].dropna()
    counts = Counter(method for methods in listed for method in set(methods.split(";")) if method)
    return {method: counts[method] for method in _in_order(counts)}
