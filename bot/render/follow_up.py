"""The poll after an outing."""

from bot.model import Button, Message, Package, Plan
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _

FAIRNESS = range(1, 6)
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
        [Button(_("How fair was the plan? ↓"), encode("fair_scale"))],
        [Button(f"{n} {face}", encode("fair", plan.id, n)) for n, face in zip(FAIRNESS, _FACES, strict=True)],
        [Button(_("I didn't go"), encode("absent", plan.id)), Button(_("Not yet"), encode("later", plan.id))],
    ]
    return Message(body, keyboard)


def outdated() -> Message:
    return Message(_("<i>This poll is closed, since the plan has changed.</i>"))


def _labels(names: list[str]) -> list[str]:
    """The stops' names if they all fit, and else their numbers."""
    if all(len(name) <= _NAME_ON_BUTTON for name in names):
        return names
    return [_("Stop {number}").format(number=n) for n in range(1, len(names) + 1)]
