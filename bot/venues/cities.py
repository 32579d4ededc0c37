"""Cities by name and by position, and time zones."""

import re
import threading
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from numpy.typing import NDArray

from bot.parsing.vocabulary import meaning, pattern
from bot.render.language import locale
from fairpkg import geo
from fairpkg.bundled import Towns, bundled_rows, town_names, towns
from fairpkg.text import LONGEST_NAME, name_key

_CLOSE_BY = 100_000
_SAME_CITY = 20_000
# Another language's name, or an old one, counts as a city a tenth the size: "Roma" is Rome, but "Salem" no Jerusalem.
_ALTERNATE_WEIGHT = 0.1
# A namesake in the chat's own country counts as ten times its size.
_HOME_WEIGHT = 10
# A far city is in doubt if a namesake counts for this share of it, or if it is abroad and smaller than this.
_RIVAL_SHARE = 0.25
_WELL_KNOWN = 100_000
_MOST_RIVALS, _FEW_LETTERS = 2, 3
# A city's extent is guessed from its population.
_PEOPLE_PER_SQUARE_METRE = 0.004
_WIDEST_REACH = 14_000
_COUNTRYSIDE = 25_000
_DWARFS = 2.5

_COUNTRY_NICKNAMES = {
    "GB": ("uk", "britain", "great britain"),
    "US": ("america", "united states of america", "u s", "u s a"),
    "NL": ("netherlands", "holland", "nederland"),
    "AE": ("uae",),
    "CZ": ("czech republic",),
    "DE": ("deutschland",),
    "ES": ("espana",),
    "FI": ("suomi",),
    "IT": ("italia",),
    "BR": ("brasil",),
    "KR": ("korea",),
    "TR": ("turkiye", "turkey"),
}
# By GeoNames' code for the division. The states of the US come with the data.
_DIVISIONS = {
    "GB": "ENG England; SCT Scotland; WLS Wales; NIR Northern Ireland",
    "CA": "01 AB, Alberta; 02 BC, British Columbia; 03 MB, Manitoba; 04 NB, New Brunswick; 05 NL, Newfoundland; "
    "07 NS, Nova Scotia; 08 ON, Ont, Ontario; 09 PE, PEI, Prince Edward Island; 10 QC, Quebec; 11 SK, Saskatchewan; "
    "12 YT, Yukon; 13 NT, Northwest Territories",
    "AU": "01 ACT; 02 NSW, New South Wales; 03 NT, Northern Territory; 04 QLD, Queensland; 05 SA, South Australia; "
    "06 TAS, Tasmania; 07 VIC, Victoria; 08 WA, Western Australia",
    "BR": "01 AC; 02 AL; 03 AP; 04 AM; 05 BA, Bahia; 06 CE; 07 DF; 08 ES; 11 MS; 13 MA; 14 MT; 15 MG, Minas Gerais; "
    "16 PA; 17 PB; 18 PR; 20 PI; 21 RJ; 22 RN; 23 RS; 24 RO; 25 RR; 26 SC; 27 SP; 28 SE; 29 GO; 30 PE; 31 TO",
}
_indexing = threading.Lock()


@dataclass(frozen=True, slots=True)
class City:
    """`country` is the two-letter ISO code."""

    name: str
    country: str
    latitude: float
    longitude: float
    population: int


@dataclass(frozen=True, slots=True)
class CityMatch:
    """Unless `sure`, the city is far off and the name may well mean something else: look nearby first, then ask.

    `rivals` are the next likeliest namesakes, each in another country.
    """

    city: City
    sure: bool
    rivals: tuple[City, ...] = ()


def find_city(name: str, near: tuple[float, float] | None = None) -> City | None:
    """The likeliest city of that name. A country or state may follow the name."""
    match = match_city(name, near)
    return match.city if match else None


def match_city(name: str, near: tuple[float, float] | None = None) -> CityMatch | None:
    """The largest city of that name close to `near`, or else the largest, with how sure that is."""
    if len(name) > LONGEST_NAME or means_centre(name):
        return None
    cities = towns()
    for key, qualifiers in _readings(name):
        rows = [row for row in _rows_named(key) if all(_fits(cities, row, other) for other in qualifiers)]
        if meaning(key, "place") in ("common", "centre") and not qualifiers:
            rows = [row for row in rows if _lies_within(cities, row, near, _SAME_CITY)]
        if rows:
            return _likeliest(cities, rows, key, near, is_qualified=bool(qualifiers))
    return None


def split_city(text: str, near: tuple[float, float] | None = None) -> tuple[str, City] | None:
    """What stands before a city's name, and the city: "Kiasma, Helsinki", "Kiasma in Helsinki", "Kiasma Helsinki"."""
    for gap in re.finditer(r",\s*(?:\d{4,6} )?|\s+", text if len(text) <= LONGEST_NAME else ""):
        match = match_city(text[gap.end() :], near)
        if match and gap.start() and (match.sure or "," in gap[0]):
            return text[: gap.start()].strip(), match.city
    return None


def means_centre(text: str) -> bool:
    """Whether it is the middle of whichever city the chat is in: "city centre", "downtown"."""
    around = f"(?:(?:{pattern('place', 'near', 'article')}) )*"
    return re.fullmatch(around + pattern("place", "centre"), name_key(text)) is not None


def nearest_city(latitude: float, longitude: float) -> City | None:
    """The city that a local would name there: the big one, rather than its district or a small suburb."""
    cities = towns()
    band = np.flatnonzero(np.abs(cities.latitudes - latitude) < 0.5)
    distance = geo.metres(latitude, longitude, cities.latitudes[band], cities.longitudes[band])
    size = np.maximum(cities.populations[band], 1)
    reach = np.minimum(np.sqrt(size / _PEOPLE_PER_SQUARE_METRE / np.pi), _WIDEST_REACH)
    around = np.flatnonzero(distance <= reach + _COUNTRYSIDE).tolist()
    if not around:
        return None
    local = min(around, key=lambda i: distance[i] / reach[i])

    def takes_in(i: int) -> bool:
        big, small = band[i], band[local]
        is_greater = size[i] >= _DWARFS * size[local] or cities.names[small].startswith(f"{cities.names[big]} ")
        return is_greater and distance[i] <= reach[i] and cities.countries[big] == cities.countries[small]

    greater = (i for i in around if takes_in(i))
    return _city(cities, band[max(greater, key=lambda i: size[i], default=local)])


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """Ways to split the text into a city's name and what narrows it down, longest name first."""
    yield name_key(text), []
    head, *qualifiers = (name_key(part) for part in text.split(","))
    qualifiers = [qualifier for qualifier in qualifiers if qualifier]
    yield head, qualifiers
    near, article, centre = (pattern("place", word) for word in ("near", "article", "centre"))
    yield re.sub(f"^{near} ", "", head), qualifiers
    words = re.sub(f"^(?:{near} )?(?:{article} )?(?:{centre} (?:{article} )?)?| {centre}$", "", head).split()
    yield " ".join(words), qualifiers
    for cut in range(len(words) - 1, 0, -1):
        yield " ".join(words[:cut]), [" ".join(words[cut:]), *qualifiers]


def _fits(cities: Towns, row: int, qualifier: str) -> bool:
    """Whether it names the city's region, or the greater city around it: "Kreuzberg, Berlin"."""
    if _lies_in(cities, row, qualifier):
        return True
    others = _rows_named(qualifier)
    others = others[cities.populations[others] > cities.populations[row]]
    apart = geo.metres(
        cities.latitudes[row], cities.longitudes[row], cities.latitudes[others], cities.longitudes[others]
    )
    return bool((apart <= _SAME_CITY).any())


def _lies_within(cities: Towns, row: int, near: tuple[float, float] | None, reach: float) -> bool:
    return near is not None and bool(geo.metres(*near, cities.latitudes[row], cities.longitudes[row]) <= reach)


def _likeliest(
    cities: Towns, rows: list[int], key: str, near: tuple[float, float] | None, *, is_qualified: bool
) -> CityMatch:
    home = nearest_city(*near) if near else None

    def is_at_home(row: int) -> bool:
        return home is not None and cities.countries[row] == home.country

    def weight(row: int) -> float:
        by_name = 1 if name_key(cities.names[row]) == key else _ALTERNATE_WEIGHT
        return float(cities.populations[row]) * by_name * (_HOME_WEIGHT if is_at_home(row) else 1)

    best, *others = sorted(
        rows, key=lambda row: (_lies_within(cities, row, near, _CLOSE_BY), weight(row)), reverse=True
    )
    if is_qualified or _lies_within(cities, best, near, _CLOSE_BY):
        return CityMatch(_city(cities, best), sure=True)
    rivals: dict[str, City] = {}
    for row in others:
        if weight(row) >= _RIVAL_SHARE * weight(best) and cities.countries[row] != cities.countries[best]:
            rivals.setdefault(cities.countries[row], _city(cities, row))
    is_known = cities.populations[best] >= _WELL_KNOWN or (is_at_home(best) and not others)
    if home and not is_at_home(best) and _is_chance_likeness(key, cities.names[best]):
        is_known = False
    return CityMatch(_city(cities, best), bool(is_known and not rivals), tuple(rivals.values())[:_MOST_RIVALS])


def _is_chance_likeness(key: str, name: str) -> bool:
    """Almost any two or three letters are some city's name in some language: "Sol" is Seoul, and "CU" Tsu."""
    own = name_key(name)
    initials = "".join(word[0] for word in own.split())
    return key.isascii() and len(key) <= _FEW_LETTERS and key != initials and not own.startswith(key)


def _city(cities: Towns, row: int) -> City:
    latitude, longitude = float(cities.latitudes[row]), float(cities.longitudes[row])
    return City(cities.names[row], cities.countries[row], latitude, longitude, int(cities.populations[row]))


def _rows_named(key: str) -> NDArray[np.int32]:
    """The cities that go by a `name_key`, in any language."""
    with _indexing:
        hashes, rows = _name_index()
    return rows[hashes.searchsorted(hash(key)) : hashes.searchsorted(hash(key), side="right")]


@cache
def _name_index() -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    """The sorted hashes of every name, and the row of each. It is the slow part, so it waits until a name is typed."""
    hashes, rows = array("q"), array("i")
    for row, names in enumerate(town_names()):
        keys = set(map(name_key, names)) - {""}
        hashes.extend(map(hash, keys))
        rows.extend([row] * len(keys))
    order = np.argsort(hashes, kind="stable")
    return np.array(hashes)[order], np.array(rows)[order]


def _lies_in(cities: Towns, row: int, key: str) -> bool:
    """Whether a `name_key` names that city's country, in English or the chat's language, or its state."""
    country = cities.countries[row]
    if key == name_key(locale().territories.get(country, country)):
        return True
    return any(key in _region_names().get(region, ()) for region in (country, f"{country}.{cities.divisions[row]}"))


@cache
def _region_names() -> dict[str, set[str]]:
    rows = bundled_rows("regions.tsv")
    names = {code: {*map(name_key, spellings), *_COUNTRY_NICKNAMES.get(code, ())} for code, *spellings in rows}
    for country, divisions in _DIVISIONS.items():
        for code, spelt in (division.split(" ", 1) for division in divisions.split("; ")):
            names[f"{country}.{code}"] = set(map(name_key, spelt.split(",")))
    return names


def zone_at(latitude: float, longitude: float) -> ZoneInfo:
    """Where no zone is known, the nautical one for that longitude."""
    from tzfpy import get_tz

    try:
        return ZoneInfo(get_tz(longitude, latitude))
    except (ZoneInfoNotFoundError, ValueError):
        return ZoneInfo(f"Etc/GMT{-round(longitude / 15):+d}")  # These names have the sign reversed.
