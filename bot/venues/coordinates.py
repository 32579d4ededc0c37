"""Coordinates, as people type or paste them."""

import re

from bot.errors import Refusal
from bot.render import typed
from fairpkg.geo import Position, plain_angles, read_angle
from fairpkg.readers.fields.links import LINK, PLUS_CODE, link_position, plus_code_position

LONGEST_TEXT = 4096
_LONGEST_PAIR = 100

_SIGNS = str.maketrans({"，": ","} | dict.fromkeys("()[]\u200e\u200f\u202a\u202c📍", " "))
_LABEL = re.compile(r"\b(?:lat(?:itude)?|lon(?:g|gitude)?|lng)\b ?[:=]?")
_POSTCODE_OR_HOUSE_NUMBER = re.compile(r"\d+(?: | ?/ ?)\d+|\d+,\d{3,}")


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
