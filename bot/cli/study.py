"""Commands for researchers: the logs, their report, and the paper's experiments."""

import csv
import io
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.cli.importing import parse_scale
from bot.settings import load_settings
from fairpkg.errors import InvalidInput

if TYPE_CHECKING:
    from bot.store import Store
    from bot.store.logs import Log

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")

export = typer.Typer(help="Write a log as CSV to standard output.", no_args_is_help=True)


@export.command()
def feedback(
    with_silent: Annotated[bool, typer.Option("--all", help="Add rows for members who did not answer.")] = False,
) -> None:
    """Follow-up answers and blind scores: one row a member, package and method."""
    with _store() as store:
        _write_csv(store.logs.feedback(with_silent=with_silent))


@export.command()
def ratings() -> None:
    """The ratings given in chats."""
    with _store() as store:
        _write_csv(store.logs.ratings())


@export.command()
def packages() -> None:
    """Every package shown, and every method that found none."""
    with _store() as store:
        _write_csv(store.logs.packages())


def report(
    out: Annotated[Path | None, typer.Option(help="Also write one self-contained HTML page here.")] = None,
) -> None:
    """Show how fair the plans felt, and how the methods did in blind comparisons."""
    import pandas as pd

    from bot.report import as_html, as_text, build_report

    with _store() as store:
        logs = store.logs.feedback(with_silent=True), store.logs.plans()
    findings = build_report(*(pd.DataFrame(log.rows, columns=log.columns) for log in logs))
    typer.echo(as_text(findings))
    if out:
        page = out / "report.html" if out.is_dir() else out
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(as_html(findings), encoding="utf-8")
        typer.echo(f"Wrote {page}")


def _store() -> "Store":
    """Without a database the logs are empty, and reading them creates none."""
    from bot.store import Store

    path = load_settings().db
    if path.exists():
        return Store(path)
    typer.echo(f"There is no database at {path} yet. Set OUTING_DB if yours is elsewhere.", err=True)
    return Store(":memory:")


def _write_csv(log: "Log") -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    writer = csv.writer(sys.stdout)
    writer.writerow(log.columns)
    writer.writerows([_inert(cell) for cell in row] for row in log.rows)


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(cell, str) and (cell.lstrip().startswith(_FORMULA_SIGNS) or cell.startswith(("\t", "\r", "\n"))):
        return f"'{cell}"
    return cell


def experiments(
    venues: Annotated[Path, typer.Option(help="A file of venues, with positions and categories.")],
    ratings: Annotated[Path, typer.Option(help="A table of user, venue and rating, or Yelp reviews.")],
    out: Annotated[Path, typer.Option(help="The folder for the tables and plots.")],
    groups: Annotated[int, typer.Option(min=2, help="Groups behind each point of a plot.")] = 50,
    seed: Annotated[int, typer.Option(min=0, help="Decides who starts each group.")] = 0,
    category: Annotated[
        list[str] | None, typer.Option(help="Repeat for each category. Default: the paper's, or else the commonest.")
    ] = None,
    scale: Annotated[str | None, typer.Option(help="The ratings' scale, such as 0-2.", metavar="LOW-HIGH")] = None,
) -> None:
    """Rerun Figures 2 to 6 of the paper on a city's ratings."""
    from rich.console import Console
    from rich.progress import Progress

    from fairpkg.experiments import prepare_city, run_figures, write_tables
    from fairpkg.readers import read_ratings, read_venues

    with Progress(console=Console(stderr=True)) as progress:
        bar = progress.add_task("Reading", total=None)
        try:
            catalog = read_venues(venues)
            given = read_ratings(ratings, scale=parse_scale(scale), venues=catalog)
        except InvalidInput as error:
            if re.search(r"--(?!scale)\w", str(error)):
                raise InvalidInput(f"{error} That option is for import only, so mend the file itself.") from None
            raise
        progress.update(bar, description="Predicting ratings")
        city = prepare_city(catalog, given, category)
        out.mkdir(parents=True, exist_ok=True)
        trials = run_figures(
            city,
            groups=groups,
            seed=seed,
            progress=lambda name, done, total: progress.update(bar, description=name, completed=done, total=total),
        )
    typer.echo(city.describe())
    summary = write_tables(trials, out)
    if find_spec("matplotlib"):
        from fairpkg.experiments.plots import write_plots

        write_plots(summary, out)
        typer.echo(f"Wrote the tables and plots to {out}")
    else:
        typer.echo(f"Wrote the tables to {out}. For plots, install fair-outing[plot] and run this again.")
