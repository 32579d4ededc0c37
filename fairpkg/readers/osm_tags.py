"""What OpenStreetMap's tags say about a venue."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from fairpkg.kinds import KINDS, kind_of
from fairpkg.needs import NEED_RULES
from fairpkg.readers.fields import positions, values
from fairpkg.readers.fields.categories import is_canteen
from fairpkg.readers.options import CLOSED, NO_NAME, NO_OUTING, Position, Skip
from fairpkg.sights import SIGHT_KINDS
from fairpkg.venue import Venue

# Tags that say more than a kind does, or that make an outing of no kind, with the categories that each one gives.
_FINER = {
    ("amenity", "pub"): ("pub", "bar"),
    ("amenity", "biergarten"): ("biergarten", "bar"),
    ("amenity", "nightclub"): ("club", "nightclub"),
    ("amenity", "fast_food"): ("fast food",),
    ("amenity", "food_court"): ("food court",),
    ("amenity", "arts_centre"): ("arts centre",),
    ("leisure", "garden"): ("garden", "park"),
}
_RULES = [({key: value}, names) for (key, value), names in _FINER.items()]
_RULES += [(tags, (name,)) for name, kind in KINDS.items() for tags in kind.osm_tags]
# The tags by which outings are sought, and the categories that each one gives by itself.
OUTINGS: dict[str, dict[str, tuple[str, ...]]] = {
    key: {
        rule[key]: next((names for other, names in _RULES if other == {key: rule[key]}), ())
        for rule, _ in _RULES
        if key in rule
    }
    for key in ("amenity", "tourism", "leisure", "shop")
}
_RULE_KEYS = {key for rule, _ in _RULES for key in rule}
_FURTHER_RULES = [(rule, names) for rule, names in _RULES if len(rule) > 1 or rule.keys().isdisjoint(OUTINGS)]
# Tags which show that a place is not the sight that its others make it, and what it is instead, if anything.
_NO_SIGHTS = (
    ("garden:type", "community|allotments?|residential|private|school|urban_gardening", "community garden"),
    ("garden:style", "kitchen|vegetable", "community garden"),
    ("landuse", "allotments", "community garden"),
    ("attraction", "animal|amusement_ride|roller_coaster|carousel", ""),
    ("zoo", "enclosure|aviary", ""),
    ("natural", "peak|volcano|ridge|mountain_range", ""),
)
FORMER_KEYS = tuple(f"{prefix}:{key}" for prefix in ("disused", "abandoned", "was", "closed") for key in OUTINGS)
VENUE_TAGS = (
    *((key, value) for key, kinds in OUTINGS.items() for value in kinds),
    *((former, value) for former in FORMER_KEYS for value in OUTINGS[former.partition(":")[2]]),
    *(("amenity", f"{a};{b}") for a in OUTINGS["amenity"] for b in OUTINGS["amenity"]),
)
DISTRICTS = (
    *(("place", kind) for kind in ("borough", "suburb", "quarter", "neighbourhood", "square", "town", "village")),
    *(("admin_level", level) for level in ("9", "10", "11")),
)

_CONTACT_KEYS = (
    ("website", "contact:website", "url"),
    ("reservation:phone", "phone", "contact:phone", "contact:mobile", "mobile", "phone:mobile"),
    ("website:booking", "website:reservation", "reservation:website", "reservation:url", "booking", "reservation"),
)
_SERVICE_KEYS = ("fast_food", "restaurant", "cafe", "cuisine", "access", "shop", "building")
_CANTEEN_WORDS = frozenset({"cafeteria", "canteen", "mensa", "employees", "staff", "students"})
_KIOSK_WORDS = frozenset({"kiosk", "food_truck", "street_kitchen"})
_ELEMENTS = {"n": "node", "w": "way", "r": "relation"}
_EXPORT_HEADER = re.compile(r"@\w+|osm_?(id|type)|full_id|element(_type)?|other_tags|[a-z_]+:[a-z_:]+")
_ID = re.compile(r"(?:https?://[\w.]*openstreetmap\.org/)?\(?'?(node|way|relation|n|w|r)(?:/|', )?(\d+)\)?")


def venue_from_tags(venue_id: str, tags: Mapping[str, Any], position: Position) -> Venue:
    """Raises `Skip` for what is no outing, is closed or has no name."""
    categories = _categories(tags)
    if not categories:
        raise Skip(CLOSED if any(tags.get(key) for key in FORMER_KEYS) else NO_OUTING)
    if _is_closed(tags):
        raise Skip(CLOSED)
    if tags.get("access") in ("private", "no"):
        raise Skip("not open to the public")
    if not (name := _first(tags, "name")):
        raise Skip(NO_NAME)
    cuisines = values.cuisines(tags.get("cuisine"))
    parts = _first(tags, "addr:street", "addr:place"), _first(tags, "addr:housenumber")
    street = " ".join(part.partition(";")[0] for part in parts if part)  # A tag may list several.
    return Venue(
        venue_id,
        name,
        *position,
        categories=categories + _service(tags),
        cuisines=cuisines,
        opening_hours=values.optional(tags.get("opening_hours"), 1000),
        needs=values.needs(
            {name: values.answer(tags.get(need.osm_key)) for name, need in NEED_RULES.items()}, cuisines
        ),
        address=street if _first(tags, "addr:street", "addr:place") else _first(tags, "addr:full"),
        brand=_first(tags, "brand"),
        wiki=values.wiki(_first(tags, "wikidata", "wikipedia")),
        names=values.other_names({key[5:]: tags[key] for key in tags if key.startswith("name:")}, name),
        **values.contacts(*([tags[key] for key in keys if key in tags] for keys in _CONTACT_KEYS)),
    )


def district_from_tags(element_id: str, tags: Mapping[str, Any], position: Position) -> Venue:
    """Its `names` are all that it also goes by. Raises `Skip` for what is no named part of a town."""
    if not (name := _first(tags, "name")) or not any(tags.get(key) == value for key, value in DISTRICTS):
        raise Skip(NO_NAME)
    others = (key for key in tags if re.fullmatch(r"(alt|short|loc|int)_name|name:[a-z]{2}", key))
    return Venue(element_id, name, *position, names={key: values.text(tags[key]) for key in others})


def osm_venue(element_type: str, number: int | str, tags: Mapping[str, Any], position: Position) -> Venue | None:
    """The venue that a node, way or relation at (latitude, longitude) is, or None if it is no open, named outing.

    A tag's value may be a list. `tags` may hold the maps "names" and "diets" in place of "name:de" and "diet:vegan".
    """
    venue_id = f"{_ELEMENTS.get(element_type[:1].lower(), element_type)}/{number}"
    try:
        return venue_from_tags(venue_id, _plain_tags(tags), position) if positions.in_range(position) else None
    except Skip:
        return None


def with_size(venue: Venue, outline: Sequence[Position]) -> Venue:
    """Only a park's size is kept."""
    return replace(venue, square_metres=positions.square_metres(outline)) if "park" in venue.categories else venue


def tags_of_export(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The tags in a row or feature that a tool made from OpenStreetMap. GDAL packs the rarer ones into one text."""
    tags = {key.strip().lower(): value for key, value in _plain_tags(fields).items()}
    if geofabrik_class := values.text(tags.get("fclass")):
        tags = {next((key for key in OUTINGS if geofabrik_class in OUTINGS[key]), "amenity"): geofabrik_class} | tags
    return dict(re.findall(r'"([^"]+)"=>"([^"]*)"', values.text(tags.get("other_tags"), 20_000))) | tags


def is_tagged(tags: Mapping[str, Any]) -> bool:
    """Whether a record says what its place is in OpenStreetMap's words."""
    kinds = (values.text(tags.get(key)) for key in (*OUTINGS, "highway"))
    return any(re.fullmatch("[a-z_;]+", kind) and values.answer(kind) is None for kind in kinds)


def has_export_headers(headers: Iterable[str]) -> bool:
    """Whether the headers are those of an export tool: its ids, tags such as "addr:street", or several kinds."""
    names = {header.strip().lower() for header in headers}
    return len(names.intersection(OUTINGS)) > 1 or any(map(_EXPORT_HEADER.fullmatch, names))


def exported_id(tags: Mapping[str, Any]) -> str | None:
    """The "node/123" in the many ways that export tools write it."""
    element = next((tags[key] for key in ("@type", "osm_type", "element_type", "element", "type") if key in tags), "")
    for key in ("@id", "full_id", "osm_id", "osmid", "id"):
        number = values.identifier(tags.get(key))
        if match := _ID.fullmatch(values.text(element).lower() + number) or _ID.fullmatch(number):
            return f"{_ELEMENTS[match[1][0]]}/{match[2]}"
    return None


def _categories(tags: Mapping[str, Any]) -> tuple[str, ...]:
    """Those of its main tags come first. Others, such as "live_music=yes", add to a place that has one."""
    given = {key: list(map(str.strip, values.text(tags[key]).lower().split(";"))) for key in _RULE_KEYS & tags.keys()}
    found = [name for key, kinds in OUTINGS.items() for value in given.get(key, ()) for name in kinds.get(value, ())]
    for rule, names in _FURTHER_RULES:
        if (found or len(rule) > 1) and all(_has(given.get(key), value) for key, value in rule.items()):
            found += names
    for key, values_there, instead in _NO_SIGHTS:
        if re.fullmatch(values_there, values.text(tags.get(key))):
            found = [instead if kind_of(name) in SIGHT_KINDS else name for name in found]
    return tuple(dict.fromkeys(filter(None, found)))


def _has(given: list[str] | None, value: str) -> bool:
    return given is not None and (any(given) if value == "*" else value in given)


def _service(tags: Mapping[str, Any]) -> tuple[str, ...]:
    """Marks the places that feed staff, students or passers-by, and are no evening out."""
    if tags.get("amenity") not in ("restaurant", "cafe", "fast_food", "food_court", "ice_cream"):
        return ()
    words = {word for key in _SERVICE_KEYS for word in values.text(tags.get(key)).lower().split(";")}
    if words & _CANTEEN_WORDS or is_canteen(*(_first(tags, key) for key in ("name", "brand", "operator"))):
        return ("canteen",)
    return ("kiosk",) if words & _KIOSK_WORDS else ()


def _plain_tags(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Tags as texts, from the lists and maps that Parquet exports have."""
    tags = {
        prefix + key: value
        for column, prefix in (("tags", ""), ("names", "name:"), ("diets", "diet:"))
        for key, value in values.mapping(fields.get(column)).items()
    } | {key: value for key, value in fields.items() if value is not None and value != ""}
    for key, value in tags.items():
        if isinstance(value, list):
            tags[key] = ";".join(map(values.text, value[:1] if key.partition(":")[0] == "name" else value))
    return tags


def _is_closed(tags: Mapping[str, Any]) -> bool:
    # A former use beside a different present one only tells the place's history.
    same_use = any(
        key in tags and tags.get(f"{was}:{key}") == tags[key] for key in OUTINGS for was in ("disused", "abandoned")
    )
    end = values.text(tags.get("end_date"))
    return (
        same_use
        or any(values.answer(tags.get(key)) for key in ("disused", "abandoned", "closed"))
        or tags.get("opening_hours") in ("closed", "off")
        or bool(re.fullmatch(r"\d{4}(-\d\d){0,2}", end) and end < date.today().isoformat()[: len(end)])
    )


def _first(tags: Mapping[str, Any], *keys: str) -> str | None:
    return next(filter(None, (values.optional(tags.get(key)) for key in keys)), None)
