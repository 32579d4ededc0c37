"""The predictor's error on held-out ratings, beside the venue mean and plain item CF, and whether its chances hold.

Raters are hidden from the history. Each tells 5 or 20 of their ratings, and the rest are predicted.
"""

import argparse
from collections.abc import Iterator

import numpy as np
import pandas as pd
from simple_methods import History, calibration, load_city
from workload import show

from fairpkg import Catalog, Package, Planner, Request
from fairpkg.measures import satisfaction

KNOWN = (5, 20)
LEAST_HELD_OUT, MOST_RATERS = 3, 400


def trials(catalog: Catalog, ratings: pd.DataFrame, known: int, seed: int) -> Iterator[pd.DataFrame]:
    """For each hidden rater, their held-out ratings and every method's guesses."""
    rng, counts = np.random.default_rng(seed), ratings["user"].value_counts().sort_index()
    able = rng.permutation(counts.index[counts >= known + LEAST_HELD_OUT].to_numpy(copy=True))
    hidden = ratings["user"].isin(able[: min(MOST_RATERS, len(counts) // 4)])
    planner, history = Planner(catalog, ratings[~hidden]), History(catalog, ratings[~hidden])
    for user, own in ratings[hidden].groupby("user"):
        stars = own.set_index("venue")["rating"].sample(frac=1, random_state=rng)
        told, rest = stars.iloc[:known], stars.iloc[known:]
        answers, request = {user: told.to_dict()}, Request(size=1, among=list(stars.index))
        probe = rest.index[0]
        reason = planner.explain(answers, request, _package_of(probe))[user]
        yield pd.DataFrame(
            {
                "truth": rest,
                "venue mean": history.means[rest.index],
                "plain item CF": history.item_cf(told.to_frame().T, rest.index).iloc[0],
                "planner": planner.predict(answers).loc[user, rest.index],
                "chance": pd.Series({probe: reason.chance}),
                "favourite": pd.Series(satisfaction(stars.to_frame().T, request)[0], stars.index)[rest.index],
            },
            index=rest.index,
        )


def report(catalog: Catalog, ratings: pd.DataFrame, seeds: list[int]) -> None:
    errors, probes = {}, []
    for known in KNOWN:
        raters = [trial for seed in seeds for trial in trials(catalog, ratings, known, seed)]
        if not raters:
            print(f"\nNobody has {known + LEAST_HELD_OUT} ratings, so there is no trial with {known} known.")
            continue
        probes += [rater.iloc[:1] for rater in raters]
        for method in ("venue mean", "plain item CF", "planner"):
            misses = pd.concat([rater[method] - rater["truth"] for rater in raters])
            errors[known, method] = {
                "ratings": len(misses),
                "RMSE": np.sqrt((misses**2).mean()),
                "MAE": misses.abs().mean(),
                "pairs in order": pd.Series([_in_order(rater["truth"], rater[method]) for rater in raters]).mean(),
            }
    if errors:
        show("Held-out ratings", pd.DataFrame.from_dict(errors, "index").rename_axis(["known", "method"]))
        probed = pd.concat(probes)
        show("The chance that an unrated venue is a favourite", calibration(probed["chance"], probed["favourite"]))


def _package_of(venue: str) -> Package:
    return Package((venue,), 0.0, False, "given", {}, (), (), {})


def _in_order(truth: pd.Series, guess: pd.Series) -> float:
    """Of the pairs that a rater tells apart, the share guessed the right way round. A tie counts half."""
    above = np.subtract.outer(truth.to_numpy(), truth.to_numpy()) > 0
    gaps = np.subtract.outer(guess.to_numpy(), guess.to_numpy())[above].round(9)
    return float((np.sign(gaps).mean() + 1) / 2) if len(gaps) else np.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("city", help="a folder with venues.csv and ratings.csv")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    options = parser.parse_args()
    report(*load_city(options.city), options.seeds)


if __name__ == "__main__":
    main()
