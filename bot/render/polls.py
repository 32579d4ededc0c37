"""Asking members what they like: the group's rating poll, private questions and the follow-up."""

from collections.abc import Sequence

from bot.maps.links import venue_link
from bot.message import Button, Message
from bot.model import Offer, Plan, Round
from bot.render import text
from bot.render.text import escape, safe
from bot.taps import encode
from fairpkg.venue import Venue

STARS = range(1, 6)
_FACES = ("😖", "😕", "😐", "🙂", "😍")
_SCALE = "1 = rather not, 5 = love to, 🤷 = skip or take back."


def rating_poll(plan: Plan, poll: Round, venues: Sequence[Venue], bot_name: str) -> Message:
    title = "<b>How much would you like to go?</b>" + (f" Round {poll.number}" if poll.number > 1 else "")
    body = text.paragraphs(
        [title, f"No need to have been there. {_SCALE}"],
        [f"• {_described(venue)}" for venue in venues],
        "In the mood for something? Tap it under the places." if poll.moods else "",
        ["<i>Only you see your answers, but the plan may name your favourite.</i>", text.credit(venues)],
    )
    moods = [Button(f"😋 {text.tidy(tag, 20)}", encode("mood", poll.id, n)) for n, tag in enumerate(poll.moods)]
    in_private = Button("🔒 Diet, access and more ratings, in private", url=private_link(bot_name, f"p{plan.token}"))
    keyboard = [
        *(row for position, venue in enumerate(venues) for row in _rating_rows(poll, position, venue)),
        *text.in_rows(moods, 3),
        [in_private],
        [Button("More places", encode("more", poll.id)), Button("🎯 Go", encode("go", plan.id))],
    ]
    return Message(body, keyboard)


def private_question(question: Round, venue: Venue) -> Message:
    body = text.paragraphs(
        [f"<b>How much would you like to go?</b> Place {question.number}", _SCALE],
        _described(venue),
        ["<i>Stop whenever you like. Your group's plan may name your favourite.</i>", text.credit([venue])],
    )
    return Message(body, [*_rating_rows(question, 0, venue), [Button("Diet and access needs", encode("me"))]])


def private_link(bot_name: str, payload: str) -> str:
    return f"https://t.me/{bot_name}?start={payload}"


def follow_up(plan: Plan, offer: Offer) -> Message:
    body = text.paragraphs(
        ["<b>How was the outing?</b>", " → ".join(safe(visit.venue.name) for visit in offer.visits)],
        [
            "How fair did it feel? 1 = not at all, 5 = completely.",
            "Did it have a stop that you really liked?",
            "Give the stops stars too, if you like: they improve your next plan.",
        ],
        "<i>The group doesn't see who said what. Answers are logged under a pseudonym, to check my fairness.</i>",
    )
    keyboard = [
        [Button(f"{n} {face}", encode("fair", plan.id, n)) for n, face in zip(STARS, _FACES, strict=True)],
        [Button("Yes, I liked a stop", encode("liked", plan.id, 1)), Button("No, none", encode("liked", plan.id, 0))],
        [Button("I didn't go", encode("absent", plan.id)), Button("Not yet", encode("later", plan.id))],
    ]
    for position, visit in enumerate(offer.visits):
        stars = [Button(f"★{n}", encode("visited", offer.id, position, n)) for n in STARS]
        keyboard += [[_name_button(visit.venue)], stars]
    return Message(body, keyboard)


def _described(venue: Venue) -> str:
    facts = [
        escape(text.what_it_is(venue)),
        f"{venue.stars:.1f}★" if venue.stars else "",
        safe(venue.address or "", 40),
    ]
    return " · ".join(filter(None, [f"<b>{safe(venue.name)}</b>", *facts]))


def _name_button(venue: Venue) -> Button:
    return Button(f"📍 {text.tidy(venue.name)}", url=venue_link(venue))


def _rating_rows(poll: Round, position: int, venue: Venue) -> list[list[Button]]:
    stars = [Button(str(n), encode("rate", poll.id, position, n)) for n in STARS]
    return [[_name_button(venue)], [*stars, Button("🤷", encode("rate", poll.id, position, 0))]]
