"""What members do with a package: confirm, reject, veto, pin, or take it to their calendar."""

from datetime import timedelta

from bot.calendar_file import calendar_file
from bot.errors import Refusal
from bot.message import Message
from bot.model import Offer, Plan
from bot.parsing.walk import LONGEST, SHORTEST
from bot.places import find_venue
from bot.render import reasons, text
from bot.service import offers, plans, setup
from bot.service.situation import Situation
from bot.service.surroundings import Surroundings, with_venues
from bot.service.turn import Turn, existing
from bot.service.work import Commit, Work
from bot.taps import UNKNOWN_BUTTON, Tap
from fairpkg import Venue
from fairpkg.itinerary import Itinerary, Stop

_CANNOT_PIN = {
    "vetoed": "was vetoed",
    "needs": "doesn't meet someone's needs",
    "closed": "is closed at that time",
}


def tap_thumb(turn: Turn, tap: Tap) -> str:
    plan, venue = _tapped_stop(turn, tap)
    member, confirms = plans.enrol(turn, plan), tap.action == "confirm"
    if turn.is_latest(f"rate:{venue.id}"):
        turn.store.tastes.set_verdict(plan.id, member.id, venue.id, "confirmed" if confirms else "rejected")
        _redo(turn, plan)
    return f"{'👍' if confirms else '👎'} {text.tidy(venue.name)}: noted. I'm updating the plan."


def tap_veto(turn: Turn, tap: Tap) -> str:
    """It does not join the plan, which would give away who vetoed."""
    plan, venue = _tapped_stop(turn, tap)
    turn.store.tastes.set_verdict(plan.id, turn.sender().id, venue.id, "vetoed")
    _redo(turn, plan)
    return f"{text.tidy(venue.name)} is out, and nobody sees that it was you. I'm redoing the plan."


def tap_another(turn: Turn, tap: Tap) -> str:
    plan, offer = _tapped_offer(turn, tap)
    if offer.venue_ids != _current(turn, plan).venue_ids:
        raise Refusal("There is a newer package already. Have a look at it first.")
    if not turn.store.jobs.has("another", plan.id):
        turn.defer("another", plan)
    return "Looking for another…"


def tap_further(turn: Turn, tap: Tap) -> str:
    plan = turn.tapped_plan(tap.id)
    setup.set_walk(turn, plan, tap.number(0, range(SHORTEST, LONGEST + 1)))
    offers.go(turn, plan, tapped=True)
    return f"Making the plan with a {text.distance(plan.walk)} walk…"


def tap_mine(turn: Turn, tap: Tap) -> str:
    plan, _ = _tapped_offer(turn, tap)
    member = existing(turn.member)
    line = _current(turn, plan).lines.get(member.id)
    if line is None:
        return "This package was made without you. Rate a few places, then tap Go."
    return text.tidy(member.first_name) + reasons.reason(line)


def tap_pin(turn: Turn, tap: Tap) -> str:
    plan, venue = _tapped_stop(turn, tap)
    if tap.action == "pin":
        return _pin(turn, plan, venue)
    _set_pins(turn, plan, [pin for pin in plan.pins if pin != venue.id])
    return f"{text.tidy(venue.name)} is unpinned."


def pin(turn: Turn, typed: str) -> None:
    plan = turn.open_plan()
    if not typed:
        raise Refusal("Which place must be in? Send /pin and its name.")
    turn.defer("pin", plan, typed=typed)


@with_venues
def find_pin(work: Work) -> Commit:
    plan, typed = work.plan, work.job.args["typed"]
    around = Surroundings(work, plan.place)
    nearby = [venue for venue, near in zip(around.catalog, around.nearby, strict=True) if near]
    venue = find_venue(typed, nearby, plan.place.position)
    if venue is None:
        raise Refusal(
            f"I know no “{text.tidy(typed)}” near {text.tidy(plan.place.name)}. Check the spelling, or /near."
        )
    name, row = text.tidy(venue.name), around.catalog.rows([venue.id])[0]
    if objection := Situation(work, plan).objection(venue):
        raise Refusal(f"{name} {_CANNOT_PIN[objection]}. Pin another place.")
    if not any(around.in_category(category)[row] for category in plan.categories):
        kind = next(iter(venue.kinds or venue.categories), None)
        stops = f"{text.stops(plan.categories)}, {text.category_name(kind)}" if kind else f"{plan.stops} places"
        raise Refusal(f"{name} fits none of your stops. Send /categories {stops}, then pin it.")

    def commit(turn: Turn) -> None:
        now = turn.stored_plan(plan.id)
        said, offer = _pin(turn, now, venue), turn.store.packages.get(now.package_id)
        turn.say(said + (" Send /go to redo the plan." if offer and venue.id not in offer.venue_ids else ""))

    return commit


def unpin(turn: Turn, typed: str) -> None:
    turn.defer("unpin", turn.open_plan(), typed=typed)


def drop_pins(work: Work) -> Commit:
    """Without a name, all of them."""
    pinned, typed = work.store.venues.get(work.plan.pins), work.job.args["typed"]
    if not pinned:
        raise Refusal("Nothing is pinned. Send /pin and a place's name to pin it.")
    if typed:
        venue = find_venue(typed, pinned)
        if venue is None:
            names = text.listing([text.tidy(venue.name) for venue in pinned])
            raise Refusal(f"Pinned now: {names}. Send /unpin with one of those, or alone for all.")
        pinned = [venue]

    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        _set_pins(turn, plan, [pin for pin in plan.pins if pin not in {venue.id for venue in pinned}])
        turn.say(f"Unpinned {text.listing([text.tidy(venue.name) for venue in pinned])}.")

    return commit


def calendar(turn: Turn, plan: Plan) -> None:
    turn.defer_anew("calendar", plan)


def tap_calendar(turn: Turn, plan: Plan) -> str:
    if _current(turn, plan).visits[0].arrives_at is None:
        raise Refusal("A calendar entry needs a time. Choose one on the card or with /when, then tap Go.")
    calendar(turn, plan)
    return "Here comes the calendar file."


def send_calendar(work: Work) -> Commit:
    plan, offer = work.plan, work.store.packages.get(work.plan.package_id)
    if offer is None:
        raise Refusal("There's no package yet. Send /go first.")
    stops = tuple(
        Stop(
            visit.venue,
            visit.metres,
            plan.place.local(visit.arrives_at) if visit.arrives_at else None,
            timedelta(minutes=visit.minutes),
            True if visit.hours_known else None,
        )
        for visit in offer.visits
    )
    last = offer.visits[-1]
    end = plan.place.local(last.arrives_at + 60 * last.minutes) if last.arrives_at else None
    title = "Outing: " + " → ".join(stop.venue.name for stop in stops)
    content = calendar_file(
        Itinerary(stops, 0, 0, end), f"{plan.id}-{plan.token[:6]}@fair-outing", title, sequence=offer.id
    )
    message = Message(
        "📅 Open this to add the outing to your calendar.", file_name="outing.ics", file_text=content.decode()
    )
    return lambda turn: turn.say(message)


def _redo(turn: Turn, plan: Plan) -> None:
    turn.defer_anew("redo", plan)


def _pin(turn: Turn, plan: Plan, venue: Venue) -> str:
    if venue.id not in plan.pins:
        if len(plan.pins) >= plan.stops:
            raise Refusal("Every stop is pinned already. Send /unpin first, or add a stop with /categories.")
        _set_pins(turn, plan, [*plan.pins, venue.id])
    return f"📌 {text.tidy(venue.name)} will be in the plan."


def _set_pins(turn: Turn, plan: Plan, pins: list[str]) -> None:
    plan.pins = pins
    turn.save(plan)
    turn.redraw(plan, "package")


def _current(turn: Turn, plan: Plan) -> Offer:
    offer = turn.store.packages.get(plan.package_id)
    if offer is None:
        raise Refusal("There's no package now. Send /go for a new one.")
    return offer


def _tapped_offer(turn: Turn, tap: Tap) -> tuple[Plan, Offer]:
    """Possibly an earlier package of the plan, since a tap can cross with a redraw. Never a blind one."""
    offer = turn.store.packages.get(tap.id)
    if offer is None or offer.comparison_id is not None:
        raise Refusal(UNKNOWN_BUTTON)
    return turn.tapped_plan(offer.plan_id), offer


def _tapped_stop(turn: Turn, tap: Tap) -> tuple[Plan, Venue]:
    plan, offer = _tapped_offer(turn, tap)
    return plan, offer.visits[tap.number(0, range(len(offer.visits)))].venue
