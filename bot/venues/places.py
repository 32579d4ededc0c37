"""A typed or pasted place, as a name, a position or both."""

import re
from dataclasses import dataclass

from bot.errors import Refusal
from bot.parsing.stops import StopNames
from bot.render import typed
from bot.venues.cities import find_city, split_city
from fairpkg import geo
from fairpkg.geo import Position, plain_angles, read_angle
from fairpkg.kinds import kind_of
from fairpkg.readers.fields.links import LINK, PLUS_CODE, link_name, link_position, plus_code_position
from fairpkg.text import LONGEST_NAME

# A place may lie well outside today's area, and still tell us a member's taste or suit another day.
ACROSS_TOWN = 15_000  # metres
_EDGES = " ,;:·-–\n"
# After a name, only a pair with decimals or degrees is a position: "Pier 39, 2" is none.
_START_OF_POSITION = re.compile(r"(?<![^\s,;])(?=\(?(?:lat\w*[:= ]+|[NS] ?)?[-+−]?\d{1,3}(?:[.,]\d\d|°))")
_PAIR_IN_THE_MIDDLE = re.compile(r"(?<![\w.])-?\d{1,3}\.\d{2,}[, ]+-?\d{1,3}\.\d{2,}")

LONGEST_TEXT = 4096
_LONGEST_PAIR = 100

_SIGNS = str.maketrans({"，": ","} | dict.fromkeys("()[]\u200e\u200f\u202a\u202c📍", " "))
_LABEL = re.compile(r"\b(?:lat(?:itude)?|lon(?:g|gitude)?|lng)\b ?[:=]?")
_POSTCODE_OR_HOUSE_NUMBER = re.compile(r"\d+(?: | ?/ ?)\d+|\d+,\d{3,}")


@dataclass(frozen=True)
class TypedPlace:
    """`name` is "" and `position` None where the text has none."""

    name: str
    position: Position | None = None


@dataclass(frozen=True)
class NewPlace:
    """A place that a member adds. `kind` is a key of `fairpkg.kinds.KINDS`. Any of the parts may be missing."""

    name: str
    kind: str | None
    position: Position | None
    cuisine: str | None = None


def read_place(text: str, near: Position | None = None) -> TypedPlace:
    """Reads coordinates, plus codes and map links, with any name beside them. Other text is all name.

    `near` completes a short plus code that names no town.
    """
    text = text[:LONGEST_TEXT].strip()
    beside, link_title, position = _take_position(text, near)
    # A phone shares the name, and on the next lines the address.
    return TypedPlace(beside.split("\n")[0].strip(_EDGES) or link_title, position)


def parse_new_place(text: str, near: Position | None = None, *, may_be_a_kind: bool = False) -> NewPlace:
    """Reads "Otter Cellar, bar, 60.1702, 24.9431". The kind has a comma before it, so "Corner Bar" is a name.

    A lone word is the name too, unless the text `may_be_a_kind` alone.
    """
    beside, link_title, position = _take_position(text[:LONGEST_TEXT].strip(), near)
    names = StopNames((), slips=False)
    parts = [part.strip(_EDGES) for part in re.split(r"[,;\n](?!\d)| [-–] ", beside) if part.strip(_EDGES)]
    kind = cuisine = None
    for index in reversed(range(len(parts))):
        if (
            (found := names.resolve(parts[index]))
            and found != "place"
            and (len(parts) > 1 or link_title or may_be_a_kind)
        ):
            kind, cuisine = (kind_of(found), None) if kind_of(found) else ("restaurant", found)
            del parts[index]
            break
    name = ", ".join(parts[:1] if "\n" in beside else parts) or link_title.split(",")[0]
    if len(name) > LONGEST_NAME:
        raise Refusal(typed.too_long(typed.which_new_place()))
    if not (name or position or kind):
        raise Refusal(typed.which_new_place())
    return NewPlace(name, kind, position, cuisine)


def right_way_round(position: Position, near: Position) -> Position:
    """With latitude and longitude exchanged, if only that puts it in town."""
    swapped = position[1], position[0]
    is_swapped = abs(swapped[0]) <= 90 and geo.metres(*near, *swapped) <= ACROSS_TOWN < geo.metres(*near, *position)
    return swapped if is_swapped else position


def _take_position(text: str, near: Position | None) -> tuple[str, str, Position | None]:
    """The text beside the position, the name inside a link, and the position."""
    if found := LINK.findall(text):
        links = [link.rstrip(".,;!?" if "(" in link else ".,;!?)") for link in found]
        beside = ", ".join(filter(None, (part.strip(_EDGES + "(") for part in LINK.split(text))))
        title = next(filter(None, map(link_name, links)), "")
        # A geo: link is exact, and an app's short one is rounded.
        positions = map(link_position, sorted(links, key=lambda link: not link.lower().startswith("geo:")))
        if position := next(filter(None, positions), None):
            return beside, title, on_the_globe(position)
        if not title and not beside:
            raise Refusal(typed.link_without_position())
        beside, _, position = _take_position(beside, near)
        return beside, title, position
    if code := PLUS_CODE.search(text):
        town = text[code.end() :].strip(_EDGES)
        position = plus_code_position(code[1], code[2], None if town else near)
        if position is None and (city := find_city(town, near) or (split_city(town, near) or (None, None))[1]):
            position = plus_code_position(code[1], code[2], (city.latitude, city.longitude))
        if position is None:
            raise Refusal(typed.plus_code_needs_town())
        return text[: code.start()].strip(_EDGES), "", on_the_globe(position)
    for start in (0, *(found.start() for found in _START_OF_POSITION.finditer(text))):
        if position := parse_coordinates(text[start:]):
            return text[:start].strip(_EDGES), "", position
    if pair := _PAIR_IN_THE_MIDDLE.search(text):
        return text[: pair.start()] + text[pair.end() :], "", parse_coordinates(pair[0])
    return text, "", None


def parse_coordinates(text: str) -> Position | None:
    """(latitude, longitude) from a pair of angles, a full plus code or a map link. None for other text."""
    text = text[:LONGEST_TEXT]
    if link := LINK.search(text):
        position = link_position(link[0].rstrip(".,;!?)"))
        if position is None:
            raise Refusal(typed.link_without_position())
    elif code := PLUS_CODE.search(text):
        position = plus_code_position(code[1], code[2], None)
    else:
        position = _typed(text)
    return position and on_the_globe(position)


def on_the_globe(position: Position) -> Position:
    if abs(position[0]) > 90 or abs(position[1]) > 180:
        raise Refusal(typed.position_off_the_globe())
    return position


def _typed(text: str) -> Position | None:
    text = " ".join(plain_angles(text).translate(_SIGNS).split())
    if len(text) > _LONGEST_PAIR or _POSTCODE_OR_HOUSE_NUMBER.fullmatch(text):
        return None
    longitude_first = text.startswith(("lon", "lng"))
    text = " ".join(_LABEL.sub(" ", text).split()).rstrip(".")
    # Try each gap, the plainest first: a comma may also be a decimal one.
    for gap in (r" ?[;/] ?| ?, | ,", " ", ",", r"(?<=[nsew])(?=[-\d])|(?<=[\d'\"°])(?=[nsew])"):
        for split in re.finditer(gap, text):
            first, second = _angle(text[: split.start()]), _angle(text[split.end() :])
            if not first or not second or {first[1], second[1]} not in ({None}, {"latitude", "longitude"}):
                continue
            swapped = longitude_first or first[1] == "longitude"
            return (second[0], first[0]) if swapped else (first[0], second[0])
    return None


def _angle(text: str) -> tuple[float, str | None] | None:
    try:
        return read_angle(text)
    except ValueError:
        raise Refusal(typed.minutes_past_sixty()) from None
