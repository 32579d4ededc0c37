"""Venues and ratings from the files that people have, recognised by content."""

import logging
from collections.abc import Container, Mapping
from os import PathLike

import pandas as pd

from fairpkg.catalog import Catalog
from fairpkg.readers.options import Area, Options, Progress, Report, Scale
from fairpkg.readers.ratings import load_ratings
from fairpkg.readers.venues import load_venues

__all__ = ["Report", "read_ratings", "read_venues"]

_log = logging.getLogger(__name__)


def read_venues(
    path: str | PathLike[str],
    *,
    area: tuple[float, float, float] | None = None,
    category: str | None = None,
    swap_coordinates: bool | None = None,
    stars_scale: Scale | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    report: Report | None = None,
    progress: Progress | None = None,
) -> Catalog:
    """The venues in a table, a map file, or the data of OpenStreetMap, Overture or Yelp. Raises `InvalidInput`.

    `area` keeps those within (latitude, longitude, metres), and `category` goes to those that have none, or to
    all if none is of a kind that plans use.
    `columns` names a field's header, as in {"name": "Local"}. What was skipped or assumed goes into `report`,
    or without one into the log. `progress` is called with the bytes read and the file's size.
    """
    circle = Area(*area) if area else None
    options = Options(circle, category, swap_coordinates, stars_scale, columns, encoding, sheet, progress)
    found = report or Report()
    catalog = Catalog(load_venues(path, options, found))
    if report is None:
        _log_report(path, found)
    return catalog


def read_ratings(
    path: str | PathLike[str],
    *,
    scale: Scale | None = None,
    venues: Container[str] | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    report: Report | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The columns user, venue and rating (1 to 5), from a table or Yelp's reviews. Raises `InvalidInput`.

    `scale` is the file's lowest and highest rating. `venues`, such as a catalog, keeps only their ratings.
    The other arguments are those of `read_venues`.
    """
    options = Options(scale=scale, columns=columns, encoding=encoding, sheet=sheet, progress=progress)
    found = report or Report()
    ratings = load_ratings(path, options, found, venues)
    if report is None:
        _log_report(path, found)
    return ratings


def _log_report(path: str | PathLike[str], report: Report) -> None:
    if report.skipped:
        _log.warning("%s: Skipped %s.", path, "; ".join(report.reasons()))
    for note in report.notes:
        _log.warning("%s: %s", path, note)
