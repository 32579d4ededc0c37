"""Ratings from tables and from Yelp's reviews."""

import sys
from collections.abc import Container, Iterator
from itertools import chain, islice
from os import PathLike
from typing import Any

import pandas as pd

from fairpkg.errors import InvalidInput
from fairpkg.readers import limits, yelp
from fairpkg.readers.fields import values
from fairpkg.readers.fields.headers import RATING_FIELDS, Headers
from fairpkg.readers.fields.values import is_before, require_stars, to_stars
from fairpkg.readers.formats.records import records, will_pass
from fairpkg.readers.formats.source import Record, Source, opened
from fairpkg.readers.options import Options, Report

UNKNOWN_VENUE = "of an unknown venue"
_TOTALS = frozenset({"total", "totals", "grand total", "summe", "gesamt", "totale", "итого"})


def load_ratings(
    path: str | PathLike[str], options: Options, report: Report, venues: Container[str] | None = None
) -> pd.DataFrame:
    headers = Headers(RATING_FIELDS, ("user", "venue", "rating"), options.columns)
    with opened(path, options, report) as source:
        latest = _latest_ratings(yelp.only("review", records(source, headers)), headers, source, venues)
        if not options.scale:
            require_stars([rating for rating, _ in latest.values()])
        rows = []
        for (user, venue), (rating, _) in latest.items():
            if (stars := to_stars(rating, options.scale or (1, 5))) is None:
                report.skip("off the scale", f"{rating:g} by {user}")
            else:
                rows.append((user, venue, stars))
        if not rows and report.skipped:
            raise InvalidInput(f"It has no usable ratings: {'; '.join(report.reasons())}.")
        if not rows:
            report.note("The file has no ratings.")
    return pd.DataFrame(rows, columns=["user", "venue", "rating"]).astype({"user": str, "venue": str, "rating": float})


def _latest_ratings(
    found: Iterator[Record], headers: Headers, source: Source, venues: Container[str] | None
) -> dict[tuple[str, str], tuple[float, Any]]:
    """Each user's last word on each venue, with its date: by that if it is clear, else by order."""
    report = source.report
    if first := list(islice(found, limits.HEADER_ROWS)):
        headers.require(dict.fromkeys(header for record in first for header in record.fields))
    latest: dict[tuple[str, str], tuple[float, Any]] = {}
    for number, record in enumerate(chain(first, found)):
        cells = headers.pick(record.fields)
        user, venue = values.identifier(cells.get("user")), values.identifier(cells.get("venue"))
        if not (user and venue):
            report.skip("without a user or a venue", record.where)
        elif values.keyword(user) in _TOTALS:
            report.skip("adding up the others", record.where)
        elif venues is not None and venue not in venues:
            report.skip(UNKNOWN_VENUE, f"{venue!r}, {record.where}")
        elif (rating := values.rating(cells.get("rating"))) is None:
            report.skip("without a number as the rating", record.where)
        else:
            pair, date = (sys.intern(user), sys.intern(venue)), cells.get("date")
            if earlier := latest.get(pair):
                report.skip("replaced by the same user's later rating", record.where)
            elif len(latest) >= limits.RATINGS or (
                len(latest) == limits.FORECAST_FROM
                and will_pass(limits.RATINGS, len(latest), number - len(latest), source)
            ):
                raise InvalidInput(f"It has over the limit of {limits.RATINGS:,} ratings. Cut it with --area.")
            is_older = is_before(date, earlier[1]) if earlier else False
            if is_older is None:
                report.note("Some dates could be day first or month first, so there the later row won. Use 2024-12-31.")
            if not is_older:
                latest[pair] = rating, date
    return latest
