"""A package: its stops, a line for each member, and its map."""

from collections.abc import Mapping, Sequence

from bot.maps.links import directions_link, venue_link
from bot.message import Button, Message
from bot.model import Line, Member, Offer, Plan
from bot.render import reasons, text
from bot.render.text import escape, safe
from bot.taps import encode
from fairpkg.itinerary import WALK_METRES_PER_MINUTE

_CROWD = 12


def package(plan: Plan, offer: Offer, members: Sequence[Member]) -> Message:
    if plan.status in ("cancelled", "expired"):
        stops = " → ".join(safe(visit.venue.name) for visit in offer.visits)
        return Message(f"<s>{stops}</s>\nThis plan was {'cancelled' if plan.status == 'cancelled' else 'dropped'}.")
    names = text.display_names(members)
    lines = {member_id: offer.lines.get(member_id, reasons.NOT_IN_PACKAGE) for member_id in names}
    has_guesses = any(line.guessed or not line.served for line in lines.values())
    top = text.paragraphs(
        "" if offer.fits(plan) or plan.status != "open" else "⚠️ The plan has changed since. Send /go for new stops.",
        [f"<b>{headline(offer)}</b>", *stop_lines(offer, plan.pins)],
    )
    bottom = text.paragraphs(
        [*_verdict(offer, lines), *map(escape, offer.notes)],
        _small_print(offer, has_guesses) if plan.status == "open" else [],
    )
    room = text.MESSAGE_LIMIT - text.visible_length(top + bottom) - 10
    body = text.paragraphs(top, reasons.member_lines(lines, names, room), bottom)
    return Message(body, _keyboard(plan, offer, has_guesses, crowded=len(members) > _CROWD))


def withdrawn() -> Message:
    return Message("One of this package's stops was ruled out. Change a setting, then send /go.")


def replaced() -> Message:
    return Message("<i>There is a newer version of this plan below.</i>")


def package_map(offer: Offer) -> Message:
    venues = [visit.venue for visit in offer.visits]
    numbered = " · ".join(f"{n} {safe(venue.name, 32)}" for n, venue in enumerate(venues, 1))
    return Message(f"🗺 {numbered}", map_of=venues)


def headline(offer: Offer) -> str:
    start = offer.visits[0].arrives_at
    minutes = max(1, round(sum(visit.metres for visit in offer.visits) / WALK_METRES_PER_MINUTE))
    parts = [
        text.day_and_time(offer.local(start)) if start else "",
        text.counted(len(offer.visits), "stop"),
        f"about {minutes} min on foot" if len(offer.visits) > 1 else "",
    ]
    return " · ".join(filter(None, parts))


def stop_lines(offer: Offer, pins: Sequence[str] = ()) -> list[str]:
    lines = []
    for number, visit in enumerate(offer.visits, 1):
        venue = visit.venue
        line = f"{number}. {text.link(safe(venue.name), venue_link(venue))}"
        line += f", {escape(kind)}" if (kind := text.what_it_is(venue, visit.role)) else ""
        line += f" ({text.distance(visit.metres)})" if number > 1 else ""
        line += " 📌" if venue.id in pins else ""
        if visit.arrives_at:
            line += f" · {offer.local(visit.arrives_at):%H:%M}" + ("" if visit.hours_known else ", hours unknown")
        lines += [line, _needs(visit.needs)]
    return lines


def _needs(needs: Mapping[str, bool]) -> str:
    met = [need for need, confirmed in needs.items() if confirmed]
    unknown = [need for need, confirmed in needs.items() if not confirmed]
    parts = [f"✓ {', '.join(met)}" if met else "", f"{', '.join(unknown)} not confirmed" if unknown else ""]
    return f"    <i>{' · '.join(filter(None, parts))}</i>" if needs else ""


def _verdict(offer: Offer, lines: Mapping[int, Line]) -> list[str]:
    served = [line for line in lines.values() if line.served]
    wanted = offer.settings["m"]
    prize = "a favourite" if wanted == 1 else f"{wanted} favourites"
    guesses = sum(line.guessed for line in served)
    if lines and len(served) == len(lines):
        return [f"🤞 Everyone should get {prize}, if our guesses hold." if guesses else f"🎉 Everyone gets {prize}."]
    bases = {line.basis for line in lines.values() if not line.served}
    if bases <= {"unrated", "popular"} and not served:
        return ["These are just a start: /rate a few places, then /go again for a stop that you love."]
    advice = []
    if offer.better_walk:
        whom = "everyone" if bases == {"missed"} else "everyone whose taste we know"
        advice.append(f"With a {text.distance(offer.better_walk)} walk, {whom} gets {prize}.")
    elif "missed" in bases:
        advice.append("Rating more places or adding a stop may give everyone one.")
    if bases - {"missed"}:
        advice.append("Not sure what everyone loves yet: /rate some places, high and low, then /go again.")
    count = f"{len(served)} of {len(lines)} get{'s' if len(served) == 1 else ''} {prize}"
    return [f"{count}{', partly by our guess' if guesses else ''}.", *advice]


def _small_print(offer: Offer, has_guesses: bool) -> list[str]:
    notes = [
        "👍 or 👎 tells me how you feel about a stop." if has_guesses else "",
        "Nobody sees who vetoes.",
        "Distances are straight lines and times are estimates.",
        "" if offer.visits[0].arrives_at else "No time is set, so I didn't check opening hours: see /when.",
    ]
    return [f"<i>{' '.join(filter(None, notes))}</i>", text.credit(visit.venue for visit in offer.visits)]


def _keyboard(plan: Plan, offer: Offer, has_guesses: bool, *, crowded: bool) -> list[list[Button]]:
    directions = Button("🧭 Directions", url=directions_link([visit.venue for visit in offer.visits]))
    if plan.status != "open":
        return [[directions]]
    rows = []
    for position, visit in enumerate(offer.visits):
        actions = [("👍", "confirm"), ("👎", "reject")] if has_guesses else []
        actions += [("🚫 Veto", "veto"), ("📌 Unpin", "unpin") if visit.venue.id in plan.pins else ("📌 Pin", "pin")]
        rows.append(
            [Button(f"{label} {position + 1}", encode(action, offer.id, position)) for label, action in actions]
        )
    if offer.better_walk:
        rows.append([longer_walk_button(plan, offer.better_walk)])
    if crowded:
        rows.append([Button("🙋 Which stop is mine?", encode("mine", offer.id))])
    calendar = Button("📅 Calendar", encode("calendar", plan.id))
    return [*rows, [Button("🔄 Another", encode("another", offer.id)), directions, calendar]]


def longer_walk_button(plan: Plan, metres: float) -> Button:
    return Button(f"🚶 Plan with a {text.distance(metres)} walk", encode("further", plan.id, round(metres)))
