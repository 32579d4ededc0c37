"""The poll after an outing, and the replies to its answers."""

from collections.abc import Sequence
from datetime import datetime

from bot.model import Button, Message, Package, Plan, Stop
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, fixed, lazy
from fairpkg.prices import CHEAP, DEAR
from fairpkg.venue import Venue

FAIRNESS = range(1, 6)
PRICE_LEVELS = range(CHEAP, DEAR + 1)
_FACES = ("😖", "😕", "😐", "🙂", "😍")
# What fits half a row on a phone, beside the heart.
_NAME_ON_BUTTON = 13
_MARKS = {1: "👎", 2: "👎", 3: "😐", 4: "❤️", 5: "❤️"}
# Letters for the names of all stops, in a toast of 200.
_ROOM_FOR_NAMES = 75

feedback_help = fixed("Ask how the outing was")
nothing_to_ask_about = fixed("There's no outing to ask about yet. Send /go to make the plan first.")
fairness_scale = fixed("Tap a number below: 1 is not fair at all, 5 is fair to everyone.")
costs_asked = fixed("The question is in the chat. Tap a price for each stop.")
absence_saved = fixed("Noted: you didn't go. Next time!")
poll_outdated = fixed("The plan has changed since this poll. Send /feedback after the outing.")
for_members_only = fixed("This poll is for those who were in the plan. Join the next one with /plan!")
poll_closed = fixed("That poll is closed. You can still tell me about a place with /love or /avoid.")


def follow_up(plan: Plan, package: Package, *, is_closed: bool) -> Message:
    is_early = (plan.followed_up_at or 0) < (plan.starts_at or 0)
    names = [text.tidy(text.venue_name(stop.venue)) for stop in package.stops]
    day = text.capitalised(text.day(plan.start or package.local(package.made_at)))
    outing = [day, *(f"{n}. {text.escape(name)}" for n, name in enumerate(names, 1))]
    if is_closed:
        return Message(text.paragraphs(outing, _("<i>This poll is closed.</i>")))
    body = text.paragraphs(
        [_("<b>How was the outing?</b>"), *outing],
        _("It's still ahead, so I'll ask again afterwards.") if is_early else "",
        _("Tap what you loved. The group won't see your answers, and I log them without your name."),
    )
    stops = [
        [
            Button(f"❤️ {label}", encode("loved", package.id, position, 1)),
            Button(_("👎 Not again"), encode("loved", package.id, position, 0)),
        ]
        for position, label in enumerate(_labels(names))
    ]
    keyboard = [
        *stops,
        [
            Button(_("No stop that I loved"), encode("liked", plan.id, 0)),
            Button(_("My answers"), encode("answered", plan.id)),
        ],
        [Button(_("💰 What did it cost?"), encode("costs", plan.id))] if _paid_stops(package) else [],
        [Button(_("How fair was the plan? ↓"), encode("fair_scale"))],
        [Button(f"{n} {face}", encode("fair", plan.id, n)) for n, face in zip(FAIRNESS, _FACES, strict=True)],
        [Button(_("I didn't go"), encode("absent", plan.id)), Button(_("Not yet"), encode("later", plan.id))],
    ]
    return Message(body, [row for row in keyboard if row])


def costs(package: Package) -> Message:
    numbered = _paid_stops(package)
    body = text.paragraphs(
        [_("<b>What did it cost?</b>"), *(f"{n}. {text.safe(text.venue_name(stop.venue))}" for n, stop in numbered)],
        _("Say how it was for this city. It counts when you next ask for a cheap outing."),
    )
    keyboard = [
        [Button(f"{n}: {text.price(level)}", encode("cost", package.id, n - 1, level)) for level in PRICE_LEVELS]
        for n, _stop in numbered
    ]
    return Message(body, keyboard)


def outdated() -> Message:
    return Message(_("<i>This poll is closed, since the plan has changed.</i>"))


def _paid_stops(package: Package) -> list[tuple[int, Stop]]:
    return [(number, stop) for number, stop in enumerate(package.stops, 1) if stop.venue.kinds != ("park",)]


def _labels(names: list[str]) -> list[str]:
    """The stops' names if they all fit, and else their numbers."""
    if all(len(name) <= _NAME_ON_BUTTON for name in names):
        return names
    return [_("Stop {number}").format(number=n) for n in range(1, len(names) + 1)]


@lazy
def answers(judged: Sequence[tuple[Venue, int]], loved_a_stop: bool | None, score: float | None) -> str:
    """A member's stars for the stops and their `score` for fairness, and then what is left to answer."""
    room = _ROOM_FOR_NAMES // max(len(judged), 3)
    said = [f"{_MARKS[stars]} {text.tidy(text.venue_name(venue), room)}" for venue, stars in judged]
    if loved_a_stop is not None and not any(stars > 3 for _venue, stars in judged):
        said.append(_("a stop that you loved") if loved_a_stop else _("no stop that you loved"))
    if score is not None:
        said.append(_("fairness {stars} of 5").format(stars=round(1 + 4 * score)))
    if not said:
        return _("You haven't answered yet. Tap what you loved, and how fair the plan was.")
    left = _("How fair was the plan, from 1 to 5?") if score is None else _("Did you love a stop?")
    is_done = score is not None and loved_a_stop is not None
    saved = _("Your answers are saved: {answers}.").format(answers=" · ".join(said))
    return text.sentences(saved, _("Thanks!") if is_done else left)


@lazy
def cost_saved(venue: Venue, level: int) -> str:
    return _("Saved: {venue}, {price}.").format(venue=text.tidy(text.venue_name(venue)), price=text.price(level))


@lazy
def postponed(until: datetime) -> str:
    return _("I'll ask again on {time}.").format(time=text.day_and_time(until))


@lazy
def stop_rated(venue: Venue, stars: int) -> str:
    return _("{venue}: {stars} of 5. It will count in your next plan.").format(
        venue=text.tidy(text.venue_name(venue)), stars=stars
    )
