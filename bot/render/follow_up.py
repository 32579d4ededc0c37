"""The poll after an outing."""

from bot.model import Button, Message, Package, Plan, Stop
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _
from fairpkg.prices import CHEAP, DEAR

FAIRNESS = range(1, 6)
PRICE_LEVELS = range(CHEAP, DEAR + 1)
_FACES = ("😖", "😕", "😐", "🙂", "😍")
# What fits half a row on a phone, beside the heart.
_NAME_ON_BUTTON = 13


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
