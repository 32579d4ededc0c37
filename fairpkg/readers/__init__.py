"""Venues and ratings from files."""

from os import PathLike

import pandas as pd

from fairpkg.catalog import Catalog
from fairpkg.venue import Venue


def read_venues(path: str | PathLike[str]) -> Catalog:
    """The venues of a CSV file."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return Catalog(
        Venue(
            row["id"],
            row["name"],
            float(row["latitude"]),
            float(row["longitude"]),
            tuple(filter(None, row.get("categories", "").split(";"))),
        )
        for row in table.to_dict("records")
    )


def read_ratings(path: str | PathLike[str]) -> pd.DataFrame:
    """The user, venue and rating columns of a CSV file."""
    return pd.read_csv(path, dtype={"user": str, "venue": str, "rating": float}, keep_default_na=False)
