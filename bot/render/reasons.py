"""Each member's line in a package."""

from collections import defaultdict
from collections.abc import Mapping

from bot.model import Line
from bot.render import text
from bot.render.text import escape

NOT_IN_PACKAGE = Line("late")
_FOR_STOP = {
    "confirmed": "you confirmed it",
    "saved": "fits your saved taste",
    "popular": "popular, but we don't know your taste yet",
}
_WITHOUT_STOP = {
    "unrated": " hasn't rated yet",
    "late": " joined after this was made",
    "flat": ": no clear favourite yet",
}


def reason(line: Line) -> str:
    """What follows the member's name, in plain text."""
    if line.stop is None:
        return _WITHOUT_STOP.get(line.basis, ": no favourite in this plan")
    also = f" (also {text.listing([text.tidy(name) for name in line.others])})" if line.others else ""
    return f": {text.tidy(line.stop)}, {_why(line)}{also}"


def member_lines(lines: Mapping[int, Line], names: Mapping[int, str], room: int) -> list[str]:
    """HTML within `room` characters: a line each, or for a crowd, a line for all who share a reason or a stop."""
    chosen = {member_id: lines.get(member_id, NOT_IN_PACKAGE) for member_id in names}
    attempt = [escape(names[member_id] + reason(line)) for member_id, line in chosen.items()]
    for describe, most in ((reason, None), (_brief, None), (_brief, 25), (_brief, 8), (_brief, 1)):
        if text.visible_length("\n".join(attempt)) <= room:
            break
        groups = defaultdict(list)
        for member_id, line in chosen.items():
            groups[describe(line)].append(names[member_id])
        attempt = [escape(text.listing(group, most) + _agreed(said, len(group))) for said, group in groups.items()]
    return attempt


def _why(line: Line) -> str:
    if line.basis == "rated":
        return f"you gave it {line.rating:g}"
    if line.basis == "similar":
        return f"our guess: it's like {text.tidy(line.like or '')}, which you gave {line.rating:g}"
    if line.basis == "tag":
        return f"our guess from the {text.category_name(line.tag or '').lower()} places you liked"
    if line.basis == "mood":
        return f"our guess, as you're in the mood for {text.tidy(line.tag or '')}"
    return ("our guess: it " if line.basis == "saved" and line.guessed else "") + _FOR_STOP[line.basis]


def _brief(line: Line) -> str:
    if not line.served:
        return reason(Line(line.basis if line.basis in _WITHOUT_STOP else "missed"))
    return f": {text.tidy(line.stop or '')}, {'our guess' if line.guessed else 'a favourite'}"


def _agreed(said: str, people: int) -> str:
    return " haven't rated yet" if people > 1 and said == _WITHOUT_STOP["unrated"] else said
