"""The whole of `fair-outing experiments`, on a made-up town."""

import sys

import numpy as np
import pandas as pd
import pytest
import typer
from PIL import Image
from typer.testing import CliRunner

from bot.cli.study import experiments
from fairpkg import Catalog, InvalidInput, Venue
from fairpkg.experiments import prepare_city, run_figures
from fairpkg.experiments.city import PAPER_CATEGORIES, default_categories

KINDS = ("bar", "cafe", "park")


def town(kinds=KINDS, users=14):
    rng = np.random.default_rng(0)
    spots = 50 + rng.uniform(0, 0.02, (45, 2))
    catalog = Catalog(Venue(f"v{i}", f"V{i}", *spots[i], kinds and (kinds[i % len(kinds)],)) for i in range(45))
    rows = [(f"u{u}", venue.id, rng.integers(1, 6)) for u in range(users) for venue in catalog if rng.random() < 0.4]
    return catalog, pd.DataFrame(rows, columns=["user", "venue", "rating"])


def run(folder, *more):
    catalog, ratings = town()
    venues = catalog.to_frame()[["name", "latitude", "longitude", "categories"]]
    venues.assign(categories=venues["categories"].str[0]).to_csv(folder / "venues.csv")
    ratings.to_csv(folder / "ratings.csv", index=False)
    app = typer.Typer()
    app.command()(experiments)
    paths = {"--venues": "venues.csv", "--ratings": "ratings.csv", "--out": "new/out"}
    options = [f"{option}={folder / name}" for option, name in paths.items()]
    return CliRunner().invoke(app, [*options, "--groups=2", *more], catch_exceptions=False)


def test_it_writes_every_figure_and_each_method_leads_on_its_own_measure(tmp_path):
    result, out = run(tmp_path), tmp_path / "new/out"
    assert "45 venues in bar, cafe, park; 14 users" in result.stdout
    assert "100%" in result.stderr
    for number in range(2, 7):
        assert len(Image.open(out / f"figure-{number}.png").getcolors(10**6)) > 50
        assert set(pd.read_csv(out / f"figure-{number}.csv")["figure"]) == {number}
    trials = pd.read_csv(out / "trials.csv")
    assert set(trials.query("varied == 'group size'")["value"]) == {"2", "4", "8", "12"}
    leaders = {(2, "mean_rating"): "AVRGreedy", (2, "least_misery"): "LMGreedy", (6, "proportionality"): "GridOptimal"}
    for (figure, measure), method in leaders.items():
        table = trials[trials["figure"] == figure].pivot_table(measure, ["varied", "value", "group"], "method")
        assert table[method].equals(table.max(axis=1))
        assert (table[method] > table.min(axis=1)).any()


def test_without_matplotlib_it_writes_the_tables_and_says_how_to_get_plots(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = run(tmp_path, "--category=BAR", "--category=park")
    assert "30 venues in BAR, park" in result.stdout
    assert "install fair-outing[plot]" in result.stdout
    assert {path.suffix for path in (tmp_path / "new/out").iterdir()} == {".csv"}


def test_a_run_repeats_and_needs_no_categories():
    city = prepare_city(*town(kinds=(), users=8))
    one, other = (run_figures(city, groups=1).drop(columns="milliseconds") for _ in range(2))
    assert one.equals(other)
    assert set(one["figure"]) == {2, 3, 4, 6}


def test_a_group_with_no_venue_in_common_gets_no_package_and_nobody_is_satisfied():
    catalog, _ = town()
    camps = [(f"u{user}", f"v{venue}", 1 + venue % 5) for user in range(8) for venue in range(user % 2, 45, 2)]
    trials = run_figures(prepare_city(catalog, pd.DataFrame(camps, columns=["user", "venue", "rating"])), groups=1)
    whole = trials[trials["figure"] > 2]
    assert not whole[["candidates", "found", "proportionality", "envy_freeness"]].any(axis=None)
    assert whole["mean_rating"].isna().all()


@pytest.mark.parametrize("users", [0, 7])
def test_too_few_users_is_named(users):
    with pytest.raises(InvalidInput, match=f"needs 8 users .* there are {users}"):
        prepare_city(*town(users=users))


def test_the_papers_categories_are_taken_only_if_the_city_has_them_all():
    assert default_categories(town(("arcade", *map(str.lower, PAPER_CATEGORIES)))[0]) == PAPER_CATEGORIES
    assert default_categories(town(("zoo", "Nightlife"))[0]) == ("zoo", "Nightlife")
