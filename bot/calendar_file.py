"""An outing as an iCalendar file."""

import unicodedata
from datetime import UTC, datetime

from bot.errors import Refusal
from bot.maps.links import directions_link
from fairpkg.itinerary import Itinerary, Stop


def calendar_file(itinerary: Itinerary, uid: str, title: str, *, sequence: int = 0) -> bytes:
    """One event for the whole outing. A file with the same `uid` and a higher `sequence` replaces it."""
    from icalendar import Calendar, Event

    if not itinerary.stops or itinerary.stops[0].arrival is None or itinerary.end is None:
        raise Refusal("A calendar entry needs a time. Set one, such as /when fri 19:00, then /go again.")
    first = itinerary.stops[0].venue
    directions = directions_link(stop.venue for stop in itinerary.stops)
    lines = [_line(number, stop) for number, stop in enumerate(itinerary.stops, 1)]
    lines += ["", "Times are local, and estimates.", f"Walking directions: {directions}"]

    event = Event()
    event.add("uid", _one_line(uid))
    event.add("sequence", sequence)
    event.add("dtstamp", datetime.now(UTC))
    # UTC needs no zone definition, and is unambiguous when the clocks go back.
    event.add("dtstart", itinerary.stops[0].arrival.astimezone(UTC))
    event.add("dtend", itinerary.end.astimezone(UTC))
    event.add("summary", _one_line(title))
    event.add("location", _one_line(", ".join(filter(None, (first.name, first.address)))))
    event.add("geo", (first.latitude, first.longitude))
    event.add("description", "\n".join(lines))
    event.add("url", directions)

    calendar = Calendar()
    calendar.add("prodid", "-//Fair Outing//EN")
    calendar.add("version", "2.0")
    calendar.add_component(event)
    return calendar.to_ical()


def _line(number: int, stop: Stop) -> str:
    address = f", {stop.venue.address}" if stop.venue.address else ""
    hours = {True: "", False: " (closed then)", None: " (hours unknown)"}[stop.open]
    return _one_line(f"{number}. {stop.arrival:%H:%M} {stop.venue.name}{address}{hours}")


def _one_line(text: str) -> str:
    """The format has no way to write control characters."""
    return " ".join("".join(" " if unicodedata.category(sign) in ("Cc", "Cs") else sign for sign in text).split())
