"""The package as a calendar file."""

from datetime import timedelta

from bot.calendar_file import calendar_file
from bot.errors import Refusal
from bot.message import Message
from bot.model import Plan
from bot.service.reactions import current_offer
from bot.service.turn import Turn
from bot.service.work import Commit, Work
from fairpkg.itinerary import Itinerary, Stop


def request(turn: Turn, plan: Plan) -> None:
    turn.defer_anew("calendar", plan)


def tap_calendar(turn: Turn, plan: Plan) -> str:
    if current_offer(turn, plan).visits[0].arrives_at is None:
        raise Refusal("A calendar entry needs a time. Choose one on the card or with /when, then tap Go.")
    request(turn, plan)
    return "Here comes the calendar file."


def send_calendar(work: Work) -> Commit:
    plan, offer = work.plan, work.store.packages.get(work.plan.package_id)
    if offer is None:
        raise Refusal("There's no package yet. Send /go first.")
    if not offer.fits(plan):
        raise Refusal("The plan has changed since this package. Send /go, then /calendar.")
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
