"""Venues from Overture Maps' places, in the schema of any release since 2023.

Overture has renamed and moved categories between releases, so the names of both generations are here, and no path is.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fairpkg.kinds import cuisine_of, food_at, kind_of
from fairpkg.readers.fields import positions, values
from fairpkg.readers.fields.categories import is_canteen
from fairpkg.readers.options import CLOSED, NO_NAME, NO_OUTING, NO_POSITION, Places, Position, Report, Skip
from fairpkg.text import fold
from fairpkg.venue import Venue

if TYPE_CHECKING:
    import pyarrow

_CATEGORY_COLUMNS = ("taxonomy", "basic_category", "categories")
# The columns that are read, where a file has them. One of geometry and bbox is enough.
COLUMNS = (
    "id",
    "geometry",
    "bbox",
    "names",
    *_CATEGORY_COLUMNS,
    "confidence",
    "operating_status",
    "addresses",
    "websites",
    "phones",
    "brand",
    "sources",
)

DOUBTFUL = "unlikely to exist"
UNCONFIRMED = "that no source has confirmed lately"
PAUSED = "closed for the time being"
JUNK = "with a name that is no venue's"

_LEAST_CONFIDENCE = 0.5
# Pages that people made for a joke or for their own flat have middling confidence, and no website or phone.
# Those vouch only for a place to eat or drink: a page that calls itself a park or a cinema borrows somebody else's.
_LEAST_WITHOUT_CONTACT = 0.75
# These give all their rows one default confidence, which has changed before. Many are places that closed years ago.
_NOT_SCORING, _USUAL_DEFAULT = {"foursquare", "microsoft", "alltheplaces", "brightquery"}, 0.77
_SCORING = {"meta"}
# A business registry records the end of a company, whose shop may well go on.
_REGISTRIES = {"brightquery"}
_SURE_OF_CLOSURE = 0.7
_STALE_YEARS = 5
_JUNK_NAME = re.compile(r"\W*|https?://.*|\+?[\d ()-]{9,}|test|unknown|(my )?home|closed")

# Our categories for those of Overture that are more, or other, than a name in `KINDS`.
_OUTINGS = {
    ("restaurant",): "restaurant bistro brasserie diner steakhouse pancake_house poke acai_bowls salad_bar",
    ("restaurant", "bar"): "bar_and_grill_restaurant tapas_bar",
    ("restaurant", "canteen"): "cafeteria canteen",
    ("gastropub", "bar", "restaurant"): "gastropub",
    ("fast food",): """fast_food_restaurant hot_dog_restaurant doner_kebab doner_kebab_restaurant sandwich_shop
        bagel_shop bagel_restaurant flatbread flatbread_shop""",
    ("fast food", "kiosk"): "food_truck food_stand food_truck_stand street_vendor",
    ("food court",): "food_court",
    ("cafe",): "cafe coffee_shop tea_room hong_kong_style_cafe",
    ("juice bar",): "smoothie_juice_bar",
    ("bar",): "bar lounge hotel_bar",
    ("pub", "bar"): "pub irish_pub",
    ("biergarten", "bar"): "beer_garden",
    ("club", "nightclub"): "dance_club night_club nightclub salsa_club",
    ("theatre",): "theatre theatre_venue theaters_and_performance_venues opera_and_ballet dinner_theater cabaret",
    ("garden", "park"): "botanical_garden",
}
_BARS = """beach_bar beer_bar champagne_bar cigar_bar cocktail_bar dive_bar gay_bar piano_bar sake_bar speakeasy
    sports_bar tiki_bar vermouth_bar whiskey_bar wine_bar"""
_CATEGORIES = {name: ours for ours, names in _OUTINGS.items() for name in names.split()} | {
    name: (name.replace("_", " "), "bar") for name in _BARS.split()
}
_CUISINES = {
    "steakhouse": "steak house",
    "pancake_house": "pancake",
    "poke": "poke",
    "salad_bar": "salad",
    "tapas_bar": "tapas",
    "doner_kebab": "kebab",
    "sandwich_shop": "sandwich",
    "bagel_shop": "bagel",
    "tea_room": "tea",
}
# These are filed under an outing, but are none.
_NO_OUTINGS = {"airport_lounge", "bar_tabac", "coffee_roastery", "drive_thru_bar", "internet_cafe", "performing_arts"}
# Whatever is filed under one of these is such a place too. Under a music venue are choirs, under a park playgrounds.
_PARENTS = frozenset({"restaurant", "fast_food_restaurant", "bar", "pub", "cafe", "coffee_shop", "museum"})


def read_places(rows: "pyarrow.Table | Iterable[Mapping[str, Any]]", report: Report | None = None) -> Places:
    """The outings among Overture's places. Ids are Overture's own. What is not in `venues` is counted in `report`."""
    report = report or Report()
    lists: dict[str | None, list[Venue]] = {None: [], CLOSED: [], UNCONFIRMED: []}
    for row in _outing_rows(rows, report) if hasattr(rows, "column_names") else rows:
        try:
            found = position(row)
            if not (found and positions.in_range(found)) or found == (0, 0):
                raise Skip(NO_POSITION)
            venue = _venue(row, found)
            doubt = _doubt(row, venue) or (None if venue.id else "without an id")
        except Skip as skip:
            report.skip(skip.reason, values.text(row.get("id")))
            continue
        if doubt:
            report.skip(doubt, venue.id)
        if doubt in lists:
            lists[doubt].append(venue)
    return Places(*lists.values())


def is_place(row: Mapping[str, Any]) -> bool:
    """Whether a file's record is in Overture's schema, or was selected from it with a plain "name"."""
    has_category = row.get("basic_category") or _get(row, "taxonomy", "primary") or _get(row, "categories", "primary")
    return bool(_name(row, "names") or (has_category and "confidence" in row))


def open_venue(row: Mapping[str, Any], position: Position) -> Venue:
    """Raises `Skip` for whatever `read_places` would not put in its `venues`."""
    venue = _venue(row, position)
    if doubt := _doubt(row, venue):
        raise Skip(doubt, venue.name)
    return venue


def position(row: Mapping[str, Any]) -> Position | None:
    """From the geometry, or else from the box around it."""
    if found := positions.in_one_value(row.get("geometry")):
        return found
    corners = (
        positions.pair(_get(row, "bbox", y), _get(row, "bbox", x))
        for x, y in (("xmin", "ymin"), ("xmax", "ymax"), ("minx", "miny"), ("maxx", "maxy"))
    )
    return positions.centre(list(filter(None, corners)))


def _outing_rows(table: Any, report: Report) -> list[dict[str, Any]]:
    """Most places are no outing, and turning whole rows into Python is slow, so the categories are read first."""
    labels = table.select([name for name in _CATEGORY_COLUMNS if name in table.column_names]).to_pylist()
    wanted = [number for number, row in enumerate(labels) if _classify(row)[0]]
    if others := len(table) - len(wanted):
        report.skip(NO_OUTING, "unknown", others)
    return (
        table.select([name for name in COLUMNS if name in table.column_names]).take(wanted).to_pylist()
        if wanted
        else []
    )


def _venue(row: Mapping[str, Any], position: Position) -> Venue:
    categories, cuisines = _classify(row)
    if not categories:
        raise Skip(NO_OUTING)
    if not (name := _name(row, "names") or values.optional(row.get("name"))):
        raise Skip(NO_NAME)
    if categories[-1] in ("restaurant", "cafe", "fast food", "food court") and is_canteen(name):
        categories += ("canteen",)
    return Venue(
        values.identifier(row.get("id")),
        name,
        *position,
        categories=categories,
        cuisines=cuisines,
        needs=values.needs({}, cuisines),
        address=next(filter(None, (values.optional(_get(one, "freeform")) for one in _list(row, "addresses"))), None),
        brand=_name(row, "brand", "names"),
        names=values.other_names(_common_names(row, "names"), name),
        **values.contacts(_list(row, "websites"), _list(row, "phones")),
    )


def _classify(row: Mapping[str, Any]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """By the main category alone, since the alternates call a hotel a bar and a petrol station a cafe."""
    labels = (
        _get(row, "taxonomy", "primary"),
        *reversed(_list(row, "taxonomy", "hierarchy")),
        _get(row, "categories", "primary") or _get(row, "categories", "main"),
        row.get("basic_category"),
    )
    primary, *broader = [word for word in map(values.keyword, labels) if word] or [""]
    return classify(primary, broader)


def _doubt(row: Mapping[str, Any], venue: Venue) -> str | None:
    """Why a group should not be sent there, if there is a reason."""
    status, confidence = values.keyword(row.get("operating_status")), values.number(row.get("confidence"))
    if "temporar" in status:
        return PAUSED
    # By the schema, a confidence of 0 means that the place is known to be gone.
    if "closed" in status or confidence == 0 or values.says_closed(venue.name):
        is_sure = not confidence or (confidence >= _SURE_OF_CLOSURE and not _is_unscored(row, confidence))
        return CLOSED if is_sure and not _is_registrys_word(row) else UNCONFIRMED
    name = fold(venue.name)
    if _JUNK_NAME.fullmatch(name) or name in venue.categories or name == fold(venue.address or ""):
        return JUNK
    if confidence is not None and confidence < _LEAST_CONFIDENCE:
        return DOUBTFUL
    if (confidence is not None and _is_unscored(row, confidence)) or _is_stale(row):
        return UNCONFIRMED
    has_contact = "websites" not in row or venue.website or _list(row, "phones")
    is_vouched_for = has_contact and (not venue.kinds or "bar" in venue.kinds or food_at(venue.kinds))
    return None if is_vouched_for or confidence is None or confidence >= _LEAST_WITHOUT_CONTACT else UNCONFIRMED


def _providers(row: Mapping[str, Any], fact: str = "") -> dict[str, float | None]:
    """Those that the row, or one `fact` of it, comes from, each with the confidence that it gave."""
    sources = (source for source in _list(row, "sources") if fact in values.text(_get(source, "property")))
    found = {values.keyword(_get(source, "dataset")): values.number(_get(source, "confidence")) for source in sources}
    return {name: confidence for name, confidence in found.items() if name and not name.startswith("overture")}


def _is_unscored(row: Mapping[str, Any], confidence: float) -> bool:
    """Whether that is merely its one provider's default. Overture raises it once another confirms the place."""
    providers = _providers(row)
    if len(providers) == 1 and providers.keys() <= _NOT_SCORING:
        (default,) = providers.values()
        return default is None or abs(confidence - default) < 1e-6
    return abs(confidence - _USUAL_DEFAULT) < 1e-6 and _SCORING.isdisjoint(providers)


def _is_registrys_word(row: Mapping[str, Any]) -> bool:
    providers = _providers(row, "operating_status") or _providers(row)
    return bool(providers) and providers.keys() <= _REGISTRIES


def _is_stale(row: Mapping[str, Any]) -> bool:
    """Whether every provider's record was years old when Overture, which lists itself as a source, made the release."""
    years: dict[bool, list[int]] = {True: [], False: []}
    for source in _list(row, "sources"):
        if (year := str(_get(source, "update_time"))[:4]).isdecimal():
            years[_get(source, "dataset") == "Overture"].append(int(year))
    return all(years.values()) and max(years[True]) - max(years[False]) > _STALE_YEARS


def _name(row: Mapping[str, Any], *path: str) -> str | None:
    if primary := values.optional(_get(row, *path, "primary")):
        return primary
    common = _common_names(row, *path)
    return values.optional(common.get("local") or next(iter(common.values()), None))


def _common_names(row: Mapping[str, Any], *path: str) -> dict[str, Any]:
    """By language. The releases of 2023 have a list of {value, language}, with the main name under "local"."""
    common = _get(row, *path, "common") or _get(row, *path, "brand_names_common")
    if isinstance(common, list) and common and _get(common[0], "language"):
        return {values.text(_get(one, "language")): _get(one, "value") for one in common}
    return values.mapping(common)


def _list(row: Mapping[str, Any], *path: str) -> list[Any]:
    found = _get(row, *path)
    return found if isinstance(found, list) else [] if found is None else [found]


def _get(value: Any, *path: str) -> Any:
    """A nested value, or None. Export tools write a struct as JSON text, or as columns such as "names.primary"."""
    if not path:
        return values.structure(value)
    if value is None:
        return None
    fields = value if isinstance(value, dict) else values.mapping(value)
    for depth in range(1, len(path) + 1):
        if (inner := fields.get(".".join(path[:depth]))) is not None:
            return _get(inner, *path[depth:])
    return None


def classify(primary: str, broader: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The categories and cuisines of a place; no categories if it is no outing. `broader` runs narrowest first."""
    if primary in _NO_OUTINGS:
        return (), ()
    by_ending = [ending for ending in ("restaurant", "museum") if primary.endswith(f"_{ending}")]
    candidates = [primary, *by_ending, *(name for name in broader if name in _PARENTS)]
    known = (_CATEGORIES.get(name) or tuple(filter(None, [kind_of(name)])) for name in candidates)
    categories = next(filter(None, known), ())
    cuisine = _CUISINES.get(primary) or cuisine_of(primary)
    return categories, (cuisine,) if cuisine else ()
