"""Replies about where a plan is, and about fetching its places."""

from collections.abc import Sequence
from typing import NamedTuple

from bot.model import DEFAULT_RADIUS, Area, Button, Member, Message, Plan
from bot.model.callback_data import encode
from bot.render import text, typed
from bot.render.language import Text, _, fixed, lazy, ngettext
from fairpkg import Venue

_FURTHER = 10_000  # metres

near_help = fixed("Where: a city, district, venue or map link")
reply_with_place = fixed("Reply to my question with the place.")
city_not_on_card = fixed("That city is no longer on the card. Use /near with its name.")
no_places_at_all = fixed("I know no places yet. Ask whoever runs me to add some.")
after_fetching = fixed("I'm still fetching the places. I'll do that as soon as they're here.")
after_placing = fixed("Your group hasn't said where yet. I'll do that as soon as it has.")


class Lacking(NamedTuple):
    """A stop that an area has none of. `may_be_further` says that a wider area would be fetched."""

    name: str
    nearest: Venue | None = None
    metres: float = 0.0
    may_be_further: bool = False


def place_name(area: Area) -> str:
    """Plain text. After a far jump it has the country."""
    name = text.tidy(area.name)
    return typed.city_and_country(name, area.country) if area.country else name


def places_status(plan: Plan) -> str:
    """Why the plan has no places, or that they are old. "" if there is nothing to say."""
    nearby = plan.nearby
    if nearby.state == "ready" and nearby.venues:
        return _("My list of places here is from {year}.").format(year=nearby.year) if nearby.year else ""
    return {
        "unplaced": _("Tell me where: reply with a location, or send /near and a place."),
        "fetching": _("I'm fetching the places there. You can join and change settings meanwhile."),
        "retrying": _("I couldn't get the places there yet. I'll keep trying."),
        "too-large": _too_large(plan.area),
        "ready": _no_places(),
    }[nearby.state]


def ask_where(asker: Member | None) -> Message:
    """The mention opens a reply for the asker alone."""
    if asker:
        question = _("📍 Where shall we meet, {name}?").format(name=text.mention(asker))
    else:
        question = _("📍 Where shall we meet?")
    how = _("Reply to this with a location, a map link, or the name of a city, district or venue.")
    return Message(text.sentences(question, how), asks_for="near")


@lazy
def may_be_no_place(typed_words: str) -> str:
    said = _("I left out “{words}”. If that is the place, send /near with its full name.")
    return said.format(words=text.tidy(typed_words))


def ask_again(reason: Text, starts_in: Area | None) -> Message:
    """Says why a place was not taken. A reply to it is another try."""
    meanwhile = _("Until you send /near, the plan starts near {place}.")
    said = text.sentences(reason, meanwhile.format(place=place_name(starts_in)) if starts_in else "")
    return Message(text.escape(said), asks_for="near")


def which_city(cities: Sequence[Area], plan_id: int) -> Message:
    question = _("I know no such place nearby. Tap the one you mean, or send /near with a fuller name.")
    rows = [[Button(place_name(c), encode("far", plan_id, f"{c.latitude:.5f}", f"{c.longitude:.5f}"))] for c in cities]
    return Message(text.escape(question), rows)


@lazy
def city_chosen(city: Area) -> str:
    return _("Near {place}.").format(place=place_name(city))


@lazy
def not_found(name: str) -> str:
    return text.sentences(_("I couldn't find “{name}”.").format(name=text.tidy(name)), _what_to_type())


@lazy
def lookup_failed() -> str:
    return text.sentences(_("I can't look up addresses right now."), _what_to_type())


@lazy
def which_town() -> str:
    return text.sentences(_("I don't know where you are yet."), _what_to_type())


@lazy
def kind_not_place(name: str) -> str:
    return _("That's a kind of stop, not a place. Send /categories {kind} for it.").format(kind=text.tidy(name))


@lazy
def too_many_areas(minutes: int) -> str:
    return ngettext(
        "That's a lot of new places for one hour. Try again in {minutes} minute, or pick one that you've had.",
        "That's a lot of new places for one hour. Try again in {minutes} minutes, or pick one that you've had.",
        minutes,
    ).format(minutes=minutes)


@lazy
def no_venues(plan: Plan) -> str:
    return places_status(plan)


@lazy
def next_plan_starts(area: Area, *, is_empty: bool) -> str:
    said = _("📍 Your next plan starts near {place}.").format(place=place_name(area))
    return text.sentences(said, _no_places() if is_empty else _("Send /plan when you're ready."))


@lazy
def moved(plan: Plan, dropped: Sequence[Lacking] = ()) -> str:
    place, count = place_name(plan.area), plan.nearby.venues
    if not count:
        return text.sentences(_("📍 Near {place}.").format(place=place), places_status(plan))
    said = ngettext(
        "📍 Near {place}: {count} place within {radius}.", "📍 Near {place}: {count} places within {radius}.", count
    ).format(place=place, count=count, radius=text.distance(plan.area.radius))
    if not dropped:
        return said
    reset = _("I know no place there for “{kind}”, so your stops are now: {stops}.").format(
        kind=text.listing([text.category_name(stop.name) for stop in dropped]), stops=text.stops(plan.categories)
    )
    return text.sentences(said, reset, *(where_else(stop, plan.area) for stop in dropped[:2]))


def where_else(stop: Lacking, area: Area) -> str:
    """How to get that stop after all, or ""."""
    kind = text.category_name(stop.name)
    if stop.nearest:
        said = _("The nearest place for {kind} is {distance} away. Send /near {place}, then /categories {kind}.")
        return said.format(kind=kind, distance=text.distance(stop.metres), place=text.tidy(stop.nearest.name))
    if stop.may_be_further and area.radius < _FURTHER:
        return _("To look further, send /near here 10 km, then /categories {kind}.").format(kind=kind)
    return ""


def _too_large(area: Area) -> str:
    if area.radius > DEFAULT_RADIUS:
        return _("That area has too many places for me. Send /near here for a smaller one.")
    return _("That area has too many places for me. Try /near with another place.")


def _no_places() -> str:
    return _("I know no places there. Try /near with another place.")


def _what_to_type() -> str:
    return _("Try the name of a city or a venue, or reply to me with a location.")
