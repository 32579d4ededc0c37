"""An outing as an iCalendar file."""

import unicodedata
from datetime import UTC, datetime, timedelta

from bot.errors import Refusal
from bot.maps import directions_link
from bot.model import Message, Package, Plan
from bot.render import text
from bot.render.language import _
from bot.render.package.stops import rounded
from bot.render.replies.package import calendar_needs_time
from fairpkg.itinerary import Itinerary, Stop


def calendar_message(plan: Plan, package: Package) -> Message:
    stops = tuple(
        Stop(
            stop.venue,
            stop.metres,
            plan.area.local(stop.arrives_at) if stop.arrives_at else None,
            timedelta(minutes=stop.minutes),
            True if stop.hours_known else None,
        )
        for stop in package.stops
    )
    last = package.stops[-1]
    end = plan.area.local(last.arrives_at + 60 * last.minutes) if last.arrives_at else None
    title = _("Outing: {stops}").format(stops=" → ".join(text.venue_name(stop.venue) for stop in stops))
    uid = f"{plan.id}-{plan.token[:6]}@fair-outing"
    content = calendar_file(Itinerary(stops, 0, 0, end), uid, title, sequence=package.id, made_at=package.made_at)
    caption = _("📅 Open this to add the outing to your calendar, or to update it there.")
    return Message(caption, file_name="outing.ics", file_text=content.decode())


def calendar_file(itinerary: Itinerary, uid: str, title: str, *, sequence: int = 0, made_at: float = 0) -> bytes:
    """One event for the whole outing. A file with the same `uid` and a higher `sequence` replaces it."""
    from icalendar import Calendar, Event

    if not itinerary.stops or itinerary.stops[0].arrival is None or itinerary.end is None:
        raise Refusal(calendar_needs_time())
    first = itinerary.stops[0].venue
    directions = directions_link(stop.venue for stop in itinerary.stops)
    lines = [_line(number, stop) for number, stop in enumerate(itinerary.stops, 1)]
    lines += ["", _("Times are local, and estimates."), _("Walking directions: {link}").format(link=directions)]

    event = Event()
    event.add("uid", _one_line(uid))
    event.add("sequence", sequence)
    event.add("dtstamp", datetime.fromtimestamp(made_at, UTC) if made_at else datetime.now(UTC))
    # UTC needs no zone definition, and is unambiguous when the clocks go back.
    event.add("dtstart", itinerary.stops[0].arrival.astimezone(UTC))
    event.add("dtend", itinerary.end.astimezone(UTC))
    event.add("summary", _one_line(title))
    event.add("location", _one_line(", ".join(filter(None, (text.venue_name(first), first.address)))))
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
    hours = {True: "", False: _("(closed then)"), None: _("(hours unknown)")}[stop.open]
    time = stop.arrival and text.clock(stop.arrival if number == 1 else rounded(stop.arrival))
    return _one_line(f"{number}. {time or ''} {text.venue_name(stop.venue)}{address} {hours}")


def _one_line(text: str) -> str:
    """The format has no way to write control characters."""
    return " ".join("".join(" " if unicodedata.category(sign) in ("Cc", "Cs") else sign for sign in text).split())
