"""The `import` command."""

import re
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bot.errors import MapServiceError
from bot.settings import Settings, load_settings
from bot.sources import DATA, OVERTURE, SOURCES
from fairpkg.errors import InvalidInput

if TYPE_CHECKING:
    import pandas as pd

    from bot.store import Store
    from bot.venues.importing import Summary
    from fairpkg.readers.options import Area, Report

CUT_RADIUS, FETCH_RADIUS, SMALLEST_RADIUS = 15_000, 5_000, 100
# For each source. An operator may fetch a whole city, which is more than a chat may.
_FETCH_BYTES = 1_000_000_000

# Starts a step with this description, and returns the function that is told how much of it is done.
Step = Callable[[str], Callable[[int, int], None]]


def _settling(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(
        *names, help=text, metavar=metavar, rich_help_panel="If a file is ambiguous", show_default=False
    )


def import_(
    file: Annotated[Path | None, typer.Argument(help="Venues: a table, a map file, Overture or Yelp.")] = None,
    ratings: Annotated[Path | None, typer.Option(help="A table of user, venue and rating, or Yelp reviews.")] = None,
    area: Annotated[str | None, typer.Option(help="A city or 'lat, lon'. Cuts FILE to it, or else fetches it.")] = None,
    radius: Annotated[str | None, typer.Option(help="Such as 800m or 5km. Default: 15km to cut, 5km to fetch.")] = None,
    retire: Annotated[bool, typer.Option("--retire", help="Stop suggesting venues that FILE no longer has.")] = False,
    category: Annotated[
        str | None, _settling("The category of venues that have none that is known, such as bar.")
    ] = None,
    scale: Annotated[str | None, _settling("The ratings' scale, such as 0-2.", metavar="LOW-HIGH")] = None,
    stars_scale: Annotated[str | None, _settling("The scale of FILE's average stars.", metavar="LOW-HIGH")] = None,
    swap_coordinates: Annotated[bool | None, _settling("Whether latitude and longitude changed places.")] = None,
    column: Annotated[list[str] | None, _settling("A field's column, in either file.", metavar="FIELD=HEADER")] = None,
    encoding: Annotated[str | None, _settling("Such as windows-1251.")] = None,
    sheet: Annotated[str | None, _settling("The sheet to read, of FILE if there is one.")] = None,
    source: Annotated[str | None, _settling("The stored list to update, or the name of a new one.")] = None,
) -> None:
    """Add or update venues and ratings. Safe to repeat, and while the bot runs."""
    from bot.store import Store
    from bot.store.venues import is_osm_id
    from bot.venues.importing import save_ratings, save_venues
    from fairpkg.readers import Report, read_ratings, read_venues
    from fairpkg.readers.options import NoVenues

    settings = load_settings()
    _check_request(file, ratings, area, radius, retire, settings.fetches_venues)
    circle = _circle(area, radius, CUT_RADIUS if file else FETCH_RADIUS) if area else None
    venue_columns, rating_columns = _columns(column or [])
    if not ratings and (scale or rating_columns):
        raise InvalidInput(
            "--scale and the columns user, venue, rating and date are for --ratings."
            " For FILE's average stars, use --stars-scale or --column stars=HEADER."
        )
    rating_scale, name = parse_scale(scale), _list_name(source) if source else None
    venue_report, rating_report = Report(), Report()

    with _progress() as step:

        def read_rated(venues: Container[str]) -> "pd.DataFrame":
            assert ratings
            table = read_ratings(
                ratings,
                scale=rating_scale,
                venues=venues,
                columns=rating_columns,
                encoding=encoding,
                sheet=None if file else sheet,
                report=rating_report,
                progress=step(f"Reading {ratings.name}"),
            )
            step("Saving")
            return table

        if file:
            try:
                catalog = read_venues(
                    file,
                    area=circle,
                    category=category,
                    swap_coordinates=swap_coordinates,
                    stars_scale=parse_scale(stars_scale),
                    columns=venue_columns,
                    encoding=encoding,
                    sheet=sheet,
                    report=venue_report,
                    progress=step(f"Reading {file.name}"),
                )
            except NoVenues:
                if ratings or not (lines := _import_map(settings, file, name or _list_name(file.stem), circle, step)):
                    raise
                typer.echo("\n".join(["The file has no venues.", *lines]))
                return
        with Store(settings.db) as store:
            if file:
                step("Comparing with the database" if ratings else "Saving")
                summary = save_venues(
                    store,
                    catalog,
                    name or _list_name(file.name.partition(".")[0]),
                    retire=retire,
                    within=circle,
                    exact_source=name is not None,
                    ratings=read_rated if ratings else None,
                )
                if any(is_osm_id(venue.id) for venue in catalog):
                    lines = _import_map(settings, file, summary.source, circle, step)
                    venue_report.notes += lines or [
                        "The file has no streets. Where none are stored, walks are estimated."
                    ]
                if catalog.category_counts() and not any(venue.kinds for venue in catalog):
                    commonest = ", ".join(list(catalog.category_counts())[:3])
                    venue_report.note(
                        f"No venue is of a kind that plans know, such as a bar (commonest: {commonest})."
                        " Name the right column with --column categories=HEADER, or give them all one with --category."
                    )
            elif circle:
                summary = _fetch(settings, store, circle, step, venue_report)
            else:
                summary = save_ratings(store, read_rated, name)
            cities = _cities_line(store)
    lines = _venue_lines(summary, venue_report) if file or area else []
    lines += _rating_lines(summary, rating_report) if ratings else []
    typer.echo("\n".join([*lines, cities]))


def _check_request(
    file: Path | None, ratings: Path | None, area: str | None, radius: str | None, retire: bool, can_fetch: bool
) -> None:
    if not (file or ratings or area):
        raise InvalidInput("Name a FILE of venues, --ratings or an --area. See: fair-outing import --help")
    if radius and not area:
        raise InvalidInput("--radius needs an --area to be measured from.")
    if file:
        return
    if area and ratings:
        raise InvalidInput("Import the --area first, and then the --ratings.")
    if ratings and retire:
        raise InvalidInput("--retire needs a FILE of venues to compare with.")
    if area and not can_fetch:
        variables = " or ".join(source.variable for source in SOURCES if source.data)
        raise InvalidInput(
            f"No source of venues is on. Unset OUTING_OFFLINE, or set {variables}. Or name a FILE to cut."
        )


def _fetch(settings: Settings, store: "Store", circle: "Area", step: Step, report: "Report") -> "Summary":
    """Saves what the sources have, if any has venues. The `report` gets the credits, and the sources that failed."""
    from bot.venues.fetching import fetch_area

    sources = settings.venue_servers
    progress = step(f"Fetching from {' and '.join(sources)}")
    fetched = fetch_area(sources, circle, most_bytes=_FETCH_BYTES, progress=progress)
    failures = " ".join(map(str, fetched.failures.values()))
    if not fetched.has_venues:
        raise MapServiceError(failures or "No source lists a venue there. Check --area, or try a wider --radius.")
    for source in fetched.answers:
        report.note(DATA[source].licence)
    if failures:
        report.note(f"Saved without {' and '.join(fetched.failures)}. {failures}")
    step("Saving")
    summary = fetched.save(store, circle, by_operator=True)
    if url := settings.source_urls.get(OVERTURE):
        report.note(_fetch_streets(store, url, circle, step("Fetching streets from Overture")))
    return summary


def _fetch_streets(store: "Store", url: str, circle: "Area", progress: Callable[[int, int], None]) -> str:
    """Gives a line for the operator. Venues are of use without streets, so a failure is only that line."""
    from bot.sources.segments import fetch_streets, in_blocks
    from bot.venues.streets import save_fetched_streets, tiles_for

    blocks, metres = in_blocks(tiles_for(circle)), 0.0
    for done, block in enumerate(blocks):
        progress(done, len(blocks))
        try:
            streets = fetch_streets(url, block)
        except MapServiceError as error:
            return f"Not all streets came, so the bot will fetch them when a chat plans there. {error}"
        metres += save_fetched_streets(store, streets, block)
    return f"Streets: {metres / 1000:,.0f} km. © OpenStreetMap contributors and Overture Maps Foundation, ODbL."


def _import_map(settings: Settings, file: Path, source: str, circle: "Area | None", step: Step) -> list[str]:
    """Saves a file's streets and districts. Gives a line about each that it has."""
    from bot.store import Store
    from bot.venues.importing import save_districts
    from bot.venues.streets import TILE_REACH, save_streets, tiles_for
    from fairpkg.readers.venues import load_districts
    from fairpkg.streets import NoStreets
    from fairpkg.streets.reading import read_streets

    step("Reading streets and districts")
    lines, streets = [], None
    try:
        streets = read_streets(file, area=circle and circle._replace(radius=circle.radius + TILE_REACH))
    except NoStreets:
        pass
    except InvalidInput as error:
        lines.append(f"The streets were left out, so walks are estimated. {error}")
    if (districts := load_districts(file, circle)) or streets:
        with Store(settings.db) as store:
            if streets:
                lines.append(
                    f"Streets: {save_streets(store, streets, source, circle and tiles_for(circle)) / 1000:,.0f} km."
                )
            save_districts(store, districts)
    return lines + ([f"Districts and squares that chats can name: {len(districts):,}."] if districts else [])


def _circle(place: str, radius: str | None, default: float) -> "Area":
    from bot.venues import find_city, parse_coordinates
    from fairpkg.readers.options import Area

    if not (centre := parse_coordinates(place)):
        if not (city := find_city(place)):
            raise InvalidInput(f"No city called {place!r} is known. Give its coordinates, as in --area '60.17, 24.94'.")
        centre = city.latitude, city.longitude
    length = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?(k?)m?", (radius or str(default)).strip().lower())
    metres = float(length[1].replace(",", ".")) * (1000 if length[2] else 1) if length else 0
    if metres < SMALLEST_RADIUS:
        raise InvalidInput(f"--radius must be {SMALLEST_RADIUS} m or more, written like 800m or 5km, not {radius!r}.")
    return Area(*centre, metres)


def parse_scale(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    if not (ends := re.fullmatch(r"(-?\d+(?:\.\d+)?) ?(?:[-–:,]|\.\.|to) ?(-?\d+(?:\.\d+)?)", text.strip())):
        raise InvalidInput(f"Write a scale as its lowest and highest rating, such as 0-10, not {text!r}.")
    return float(ends[1]), float(ends[2])


def _columns(pairs: list[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The choices for the venue file, and those for the ratings file."""
    from fairpkg.readers.fields.headers import RATING_FIELDS

    for_venues: dict[str, str] = {}
    for_ratings: dict[str, str] = {}
    for pair in pairs:
        field, _, header = (part.strip() for part in pair.partition("="))
        if not header:
            raise InvalidInput(f"Write --column as FIELD=HEADER, such as name=Local, not {pair!r}.")
        (for_ratings if field.lower() in RATING_FIELDS else for_venues)[field.lower()] = header
    return for_venues, for_ratings


def _list_name(text: str) -> str:
    from bot.venues.importing.changes import BUILT_IN_SOURCES

    name = "-".join(re.findall(r"\w+", text.lower()))[:40] or "venues"
    return f"{name}-file" if name in BUILT_IN_SOURCES else name


@contextmanager
def _progress() -> Iterator[Step]:
    """Shows a bar on a terminal, and a line for each step elsewhere."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:

        def step(description: str) -> Callable[[int, int], None]:
            for finished in bars.task_ids:
                bars.remove_task(finished)
            if not console.is_terminal:
                typer.echo(f"{description}...")
            task = bars.add_task(description, total=None)
            return lambda done, total: bars.update(task, completed=done, total=total)

        yield step


def _venue_lines(summary: "Summary", report: "Report") -> list[str]:
    counts = f"{summary.added:,} added, {summary.updated:,} updated, {summary.unchanged:,} unchanged"
    lines = [
        f"Venues in “{summary.source}”: {counts}, {summary.retired:,} retired, {report.skipped.total():,} skipped."
    ]
    if summary.missing:
        report.note(
            f"Stored venues that the file no longer has: {summary.missing:,}. Pass --retire to stop suggesting them."
        )
    return lines + _details(report)


def _rating_lines(summary: "Summary", report: "Report") -> list[str]:
    counts = ", ".join(f"{summary.ratings[outcome]:,} {outcome}" for outcome in ("added", "updated", "unchanged"))
    if elsewhere := summary.ratings["of other lists"]:
        report.note(f"Skipped {elsewhere:,} of venues in other lists. Import those with --source.")
    skipped = report.skipped.total() + elsewhere
    return [f"Ratings for “{summary.source}”: {counts}, {skipped:,} skipped.", *_details(report)]


def _details(report: "Report") -> list[str]:
    return [*(f"  Skipped {reason}" for reason in report.reasons()), *(f"  {note}" for note in report.notes)]


def _cities_line(store: "Store") -> str:
    names = [name for name, *_ in store.venues.cities()]
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return f"Cities: {', '.join(names[:6])}{more}. A new chat starts in the first."
