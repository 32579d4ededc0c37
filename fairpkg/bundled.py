"""The data that comes with the library, and the world's towns from it. data/README.md has the credits."""

import lzma
import threading
from array import array
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from sys import intern
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairpkg import geo

_loading = threading.Lock()


class Towns(NamedTuple):
    """Every place of 15,000 people or more. A town has the same row in each column."""

    names: list[str]
    countries: list[str]
    divisions: list[str]  # GeoNames' code for the state or province
    latitudes: NDArray[np.float64]
    longitudes: NDArray[np.float64]
    populations: NDArray[np.float64]


def bundled_file(name: str) -> Path:
    """A wheel has the data inside the package; a checkout has it beside."""
    package = Path(__file__).parent
    return (package if (package / "data").is_dir() else package.parent) / "data" / name


def bundled_rows(name: str) -> Iterator[list[str]]:
    """The rows of a tab-separated file."""
    path = bundled_file(name)
    with lzma.open(path) if path.suffix == ".xz" else path.open("rb") as lines:
        yield from (line.decode().rstrip("\n").split("\t") for line in lines)


def towns() -> Towns:
    """Loaded on first use, once, however many threads ask."""
    with _loading:
        return _load_towns()


def town_names() -> Iterator[list[str]]:
    """For each row of `towns`, its names in every language. They are many, so they are not kept."""
    return ([row[0], *row[6:]] for row in bundled_rows("towns.tsv.xz"))


def nearest_town(position: tuple[float, float]) -> tuple[float, str]:
    """The distance in metres to the nearest town, and its country's code."""
    known = towns()
    distances = geo.metres(*position, known.latitudes, known.longitudes)
    return float(distances.min()), known.countries[distances.argmin()]


@cache
def _load_towns() -> Towns:
    names, countries, divisions, numbers = [], [], [], array("d")
    for name, country, division, *rest in bundled_rows("towns.tsv.xz"):
        names.append(name)
        countries.append(intern(country))
        divisions.append(intern(division))
        numbers.extend(map(float, rest[:3]))
    return Towns(names, countries, divisions, *np.array(numbers).reshape(-1, 3).T.copy())
