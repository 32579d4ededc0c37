"""A chat's /settings."""

from typing import NamedTuple

import fairpkg
from bot.model import Button, Message, Preferences
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, lazy

# These only show what the grid adds, in the paper's experiments.
_NOT_OFFERED = ("greedy", "partition-greedy")


class Choice(NamedTuple):
    heading: str
    labels: dict[str | float, str]
    per_row: int


def choices() -> dict[str, Choice]:
    """The options for each field of `Preferences`. A solver with no label here is offered under its own name."""
    solvers: dict[str | float, str] = {
        # Translators: the short texts of this file are buttons, two or three in a row.
        "grid-greedy": _("Fair and quick"),
        "grid-optimal": _("Fairest I can find"),
        "average": _("Best on average"),
        "least-misery": _("Nobody unhappy"),
        "random": _("Surprise us"),
    }
    solvers |= {name: name for name in fairpkg.ALGORITHMS if name not in (*solvers, *_NOT_OFFERED)}
    tops: dict[str | float, str] = {
        share: _("Top {share}").format(share=text.percent(share)) for share in (0.01, 0.05, 0.1, 0.2)
    }
    return {
        "fairness": Choice(_("Fair means"), {"proportionality": _("A stop I love"), "envy-freeness": _("No envy")}, 2),
        "m": Choice(_("Such stops for each of us"), {1: _("One each"), 2: _("Two each"), 3: _("Three each")}, 3),
        "delta": Choice(_("What counts as a favourite"), tops, 2),
        "algorithm": Choice(_("How I choose"), solvers, 2),
    }


def settings(preferences: Preferences) -> Message:
    meanings = {
        "fairness": _(
            "“A stop I love” is one of your favourites. "
            "“No envy” is one that you like at least as much as the others do."
        ),
        "delta": _("That share of the places nearby, by your own taste."),
        "algorithm": _(
            "The first two seek a favourite for each of you. The others don't, and are there to compare with."
        ),
    }
    parts, keyboard = [], []
    for name, (heading, labels, per_row) in choices().items():
        current = getattr(preferences, name)
        parts.append([f"{heading}: <b>{labels[current]}</b>", f"<i>{meanings[name]}</i>" if name in meanings else ""])
        buttons = [
            Button(text.ticked(label, v == current), encode("set", 0, name, str(v))) for v, label in labels.items()
        ]
        keyboard += text.in_rows(buttons, per_row)
    lead = _("Most groups never need these. Anyone here can change them, and they apply from the next /go.")
    return Message(text.paragraphs([_("<b>For researchers: how I choose the stops</b>"), lead], *parts), keyboard)


@lazy
def chosen(name: str, value: str | float) -> str:
    choice = choices()[name]
    return f"{choice.heading}: {choice.labels[value]}."
