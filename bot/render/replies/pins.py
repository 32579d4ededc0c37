"""Replies about pinned venues."""

from collections.abc import Sequence

from bot.model import ANY_PLACE, Area, Plan
from bot.render import text
from bot.render.language import _, fixed, lazy
from fairpkg import geo
from fairpkg.venue import Venue

pin_help = fixed("A place that must be in")
unpin_help = fixed("Free a pinned place")
which_place = fixed("Which place must be in? Send /pin and its name.")
one_at_a_time = fixed("That's too many to pin. Send /pin with one of them, or put them on the list with /want.")
all_pinned = fixed("Every stop is pinned already. Send /unpin first, or add a stop with /categories.")
nothing_pinned = fixed("Nothing is pinned. Send /pin and a place's name to pin it.")


@lazy
def no_such_place(typed: str, area: Area) -> str:
    return _("I know no “{name}” near {place}. Check the spelling, or send /add if it's missing.").format(
        name=text.tidy(typed), place=text.tidy(area.name)
    )


@lazy
def too_far(venue: Venue, area: Area) -> str:
    return _(
        "{venue} is {distance} from {place}, too far for this outing. To move it there, send /near {position}"
    ).format(
        venue=text.tidy(text.venue_name(venue)),
        distance=text.distance(float(geo.metres(*area.position, venue.latitude, venue.longitude))),
        place=text.tidy(area.name),
        position=f"{venue.latitude:.4f}, {venue.longitude:.4f}",
    )


@lazy
def left_behind(venues: Sequence[Venue]) -> str:
    return _("Too far from there, so no longer pinned: {venues}.").format(venues=_names(venues))


@lazy
def cannot_pin(venue: Venue, objection: str) -> str:
    said = {
        "vetoed": _("{venue} was vetoed. Pin another place."),
        "needs": _("{venue} doesn't meet someone's needs. Pin another place."),
        "closed": _("{venue} is closed at that time. Pin another place."),
    }
    return said[objection].format(venue=text.tidy(text.venue_name(venue)))


@lazy
def fits_no_stop(venue: Venue, plan: Plan) -> str:
    kind = next(iter(venue.kinds or venue.categories), None)
    stops = text.stops({**plan.categories, kind: 1} if kind else {ANY_PLACE: plan.stop_count})
    return _("{venue} fits none of your stops. Send /categories {stops}, then pin it.").format(
        venue=text.tidy(text.venue_name(venue)), stops=stops
    )


@lazy
def no_stop_left(venue: Venue) -> str:
    return _("Your pins leave no stop for {venue}. Send /unpin, or add a stop with /categories.").format(
        venue=text.tidy(text.venue_name(venue))
    )


@lazy
def pinned(venue: Venue, *, needs_redo: bool = False) -> str:
    said = _("📌 {venue} will be in the plan.").format(venue=text.tidy(text.venue_name(venue)))
    return text.sentences(said, _("Send /go to redo the plan.") if needs_redo else "")


@lazy
def not_pinned(pins: Sequence[Venue]) -> str:
    return _("Pinned now: {venues}. Send /unpin with one of those, or alone for all.").format(venues=_names(pins))


@lazy
def unpinned(venues: Sequence[Venue]) -> str:
    return _("Unpinned {venues}.").format(venues=_names(venues))


@lazy
def unpinned_by_tap(venue: Venue) -> str:
    return _("{venue} is unpinned.").format(venue=text.tidy(text.venue_name(venue)))


def _names(venues: Sequence[Venue]) -> str:
    return text.listing([text.tidy(text.venue_name(venue)) for venue in venues])
