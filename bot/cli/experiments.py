"""The `experiments` command."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.importing import parse_scale
from fairpkg.errors import InvalidInput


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
