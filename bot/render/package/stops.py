"""A package's headline, and a line for each stop. All of it is HTML."""

from collections.abc import Sequence
from datetime import datetime

from bot.maps import venue_link
from bot.model import Package, Stop
from bot.render import text
from bot.render.language import _, pgettext
from bot.render.text import escape, safe
from fairpkg.hours import after
from fairpkg.itinerary import WALK_METRES_PER_MINUTE
from fairpkg.text import web_link

_QUARTER = 15


def headline(package: Package) -> str:
    start = package.stops[0].arrives_at
    parts = [text.capitalised(text.day_and_time(package.local(start))) if start else _("Your plan")]
    if len(package.stops) > 1:
        minutes = max(1, round(sum(stop.metres for stop in package.stops) / WALK_METRES_PER_MINUTE))
        said = _("{minutes} min on foot") if package.settings.get("on_foot") else _("about {minutes} min on foot")
        parts.append(said.format(minutes=minutes))
    return " · ".join(parts)


def stop_lines(package: Package, pins: Sequence[str] = (), *, is_brief: bool = False) -> list[str]:
    lines = []
    for number, stop in enumerate(package.stops, 1):
        venue = stop.venue
        name, kind = text.venue_name(venue), text.what_it_is(venue, stop.role)
        title = f"{number}. {text.link(safe(name), venue_link(venue))}"
        # Not "Apollo Street Bar, bar".
        title += f", {escape(kind)}" if kind and not name.casefold().endswith(f" {kind.casefold()}") else ""
        title += " 📌" if venue.id in pins else ""
        site = None if is_brief else web_link(venue.website)
        parts = [
            title,
            safe(venue.address or ""),
            *(
                ["⚠️ " + _("may be closed")] * bool(stop.doubt)
                if is_brief
                else _times(package, stop, is_first=number == 1)
            ),
            _price(stop),
            *(_need(need, confirmed) for need, confirmed in stop.needs.items()),
            _("a recent stop, back as nothing else fits") if stop.is_back else "",
            text.link(pgettext("a link to a venue's own site", "website"), site) if site else "",
        ]
        lines.append(" · ".join(filter(None, parts)))
    return lines


def rounded(moment: datetime) -> datetime:
    """To the nearest quarter of an hour, as people say a time that is only an estimate."""
    return after(moment, _QUARTER * round(moment.minute / _QUARTER) - moment.minute)


def _times(package: Package, stop: Stop, *, is_first: bool) -> list[str]:
    if stop.arrives_at is None:
        return []
    # Translators: when the group should reach a stop, such as "about 20:30".
    parts = [] if is_first else [_("about {time}").format(time=text.clock(rounded(package.local(stop.arrives_at))))]
    if stop.closes_at:
        parts.append(_("open till {time}").format(time=text.clock(package.local(stop.closes_at))))
    return parts if stop.hours_known or stop.venue.kinds == ("park",) else [*parts, _("hours unknown")]


def _price(stop: Stop) -> str:
    if stop.price is None or stop.venue.kinds == ("park",):
        return ""
    if not stop.price:
        return _("price unknown")
    # Translators: {price} is "cheap" or "pricey".
    return (
        _("{price}, I guess").format(price=text.price(stop.price)) if stop.is_price_guessed else text.price(stop.price)
    )


def _need(need: str, confirmed: bool) -> str:
    """Each on its own, since "vegan, wheelchair not confirmed" would read as vegan."""
    name = text.need_name(need)
    # Translators: a need, such as "vegan". Nobody should take this to mean that the need is met.
    return f"✓ {name}" if confirmed else _("{need} not confirmed").format(need=name)
