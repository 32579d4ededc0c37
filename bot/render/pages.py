"""Messages that stand apart from any one plan."""

from collections.abc import Sequence

from bot.message import Button, Message
from bot.model import PastOuting, Preferences
from bot.render import text
from bot.render.polls import private_link
from bot.render.text import safe, ticked
from bot.taps import encode
from fairpkg.venue import NEEDS

PLAN_BUTTON = Button("🎉 Plan an outing", encode("plan"))
SOMETHING_BROKE = "Sorry, that went wrong on my side. Please try again."
# With fewer answers, an average would give away what one person said.
_FEWEST_TO_AVERAGE = 3

# For each field of Preferences: its heading, and each value with its label.
PREFERENCE_CHOICES: dict[str, tuple[str, dict[str | float, str]]] = {
    "fairness": ("Fair means", {"proportionality": "A stop I love", "envy-freeness": "No envy"}),
    "m": ("Such stops for each of us", {1: "One each", 2: "Two each", 3: "Three each"}),
    "delta": ("A favourite is in the", {0.01: "Top 1%", 0.05: "Top 5%", 0.1: "Top 10%", 0.2: "Top 20%"}),
    "algorithm": (
        "How I choose",
        {
            "grid-greedy": "Fair and quick",
            "grid-optimal": "Fairest I can find",
            "average": "Best on average",
            "least-misery": "Nobody unhappy",
            "random": "Surprise us",
        },
    ),
}
_CHOICES_A_ROW = {"fairness": 2, "m": 3, "delta": 4, "algorithm": 2}

_HELP = """<b>I plan outings where everyone gets a stop they love.</b>

/plan starts one. Everything after that works by taps, or by these:
/join, /leave
/near Kallio, coordinates or a map link
/categories restaurant, 2 bars
/walk 800 m
/when fri 19:00
/rate five places, so I learn your taste
/go makes the plan
/feedback asks how it was

<b>More</b>
/mood sushi · /pin or /unpin a place · /deadline 30 min · /calendar
/compare packages blind, then /reveal
/settings · /history · /cancel

<b>In private</b>
/me for diet and access needs · /mydata · /forget

<i>I keep your name, ratings and feedback. The group sees only what you love; studies see a pseudonym.</i>"""


def greeting() -> Message:
    return Message(
        "Hi! I plan outings where <b>everyone gets a stop they love</b>. It takes two minutes.", [[PLAN_BUTTON]]
    )


def help_page() -> Message:
    return Message(_HELP)


def welcome(bot_name: str) -> Message:
    return Message(
        "Hi! I plan outings where <b>everyone gets a stop they love</b>. Add me to a group and send /plan there.\n\n"
        "Here, /me sets your diet and access needs, and /help lists the rest.",
        _add_to_group(bot_name),
    )


def for_groups(bot_name: str) -> Message:
    return Message("Outings are planned in a group. Add me to one, and send /plan there.", _add_to_group(bot_name))


def _add_to_group(bot_name: str) -> list[list[Button]]:
    return [[Button("Add me to a group", url=f"https://t.me/{bot_name}?startgroup=plan")]]


def in_private_please(bot_name: str, page: str) -> Message:
    return Message(
        "That's just between us. Tap below.", [[Button("🔒 Open in private", url=private_link(bot_name, page))]]
    )


def settings(preferences: Preferences) -> Message:
    lines, keyboard = [], []
    for name, (heading, choices) in PREFERENCE_CHOICES.items():
        current = getattr(preferences, name)
        lines.append(f"{heading}: <b>{choices[current].lower() if name == 'delta' else choices[current]}</b>")
        buttons = [Button(ticked(label, v == current), encode("set", 0, name, str(v))) for v, label in choices.items()]
        keyboard += text.in_rows(buttons, _CHOICES_A_ROW[name])
    explanation = (
        "<i>“A stop I love” is among your own top places (proportionality). “No envy” is a stop that you like "
        "at least as much as the others do (envy-freeness). Changes apply from the next /go.</i>"
    )
    return Message(text.paragraphs(["<b>Settings for this chat</b>", *lines], explanation), keyboard)


def profile(needs: set[str], vetoes: int) -> Message:
    body = text.paragraphs(
        ["<b>Your needs</b>", text.listing([need for need in NEEDS if need in needs]).capitalize() or "None set."],
        "I never choose a place that is known to break one, and I prefer places known to meet it. "
        "Your group sees the need in the plan, but not whose it is.",
    )
    buttons = [
        Button(ticked(need.capitalize(), need in needs), encode("need", 0, need, int(need not in needs)))
        for need in NEEDS
    ]
    lift = [Button(f"Lift my vetoes ({vetoes})", encode("lift"))] if vetoes else []
    return Message(body, [*text.in_rows(buttons, 2), *text.in_rows(lift, 1)])


def confirm_forgetting() -> Message:
    return Message(
        "Erase your name, ratings, needs and feedback from every group? "
        "This can't be undone; /mydata gives you a copy first.",
        [[Button("Yes, erase everything", encode("erase")), Button("No, keep it", encode("spare"))]],
    )


def history(outings: Sequence[PastOuting]) -> Message:
    if not outings:
        return Message("No past outings here yet. Send /plan to start one.")
    entries = []
    for outing in outings:
        day = outing.place.local(outing.at)
        heading = f"<b>{day:%a} {day.day} {day:%b %Y}</b> · {safe(outing.place.name, 24)}"
        if outing.mean_score is not None and outing.answers >= _FEWEST_TO_AVERAGE:
            heading += f" · fairness {1 + 4 * outing.mean_score:.1f} of 5"
        entries.append([heading, " → ".join(safe(name, 24) for name in outing.stops)])
    return Message(text.paragraphs("<b>Past outings</b>", *entries))
