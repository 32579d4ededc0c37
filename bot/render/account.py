"""Messages that stand apart from any one plan: help, languages, history, and a member's needs and data."""

import json
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from bot.model import Button, Member, Message, PastOuting
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import Text, _, current_language, fixed, lazy, offered, own_name
from bot.render.rating.picks import need_rows
from bot.render.rating.polls import private_link
from bot.render.text import safe
from fairpkg.venue import NEEDS

# With fewer answers, an average would give away what one person said.
_FEWEST_TO_AVERAGE = 3

start_help = fixed("Say hello")
help_help = fixed("What I can do")
history_help = fixed("Past outings")
me_help = fixed("Your diet and access needs")
mydata_help = fixed("A copy of what I store about you")
forget_help = fixed("Erase what I store about you")
needs_help = fixed("Your diet or access needs")
needs_below = fixed("Your needs are below.")
vetoes_lifted = fixed("Your vetoes are lifted.")
nothing_erased = fixed("Nothing was erased.")
erasing = fixed("Erasing…")
erased = fixed(
    "Done: I've erased everything about you. My cards and plans no longer name you; other messages stay as sent."
)
language_help = fixed("Change my language")
# Translators: name your own language in place of English.
language_changed = fixed("I'll speak English here from now on.")


def greeting() -> Message:
    return Message(
        _("Hi! I plan outings where <b>everyone gets a stop they love</b>."),
        [[Button(_("🎉 Plan an outing"), encode("plan"))]],
    )


def help_page(commands: Mapping[str, Text], bot_name: str) -> Message:
    other_bot = _(
        "If another bot posted last, I may not get a typed command. Pick it from my menu, or add my name: /plan@{bot}"
    )
    return Message(
        text.paragraphs(
            _("<b>I plan outings where everyone gets a stop they love.</b> Send /plan, or /plan lunch now."),
            _command_lines(commands),
            _("Send /help all for the rest, and for what I store about you."),
            other_bot.format(bot=bot_name),
        )
    )


def all_commands(
    in_groups: Mapping[str, Text], in_private: Mapping[str, Text], for_research: Mapping[str, Text]
) -> Message:
    return Message(
        text.paragraphs(
            _command_lines(in_groups),
            [_("<b>In private</b>"), *_command_lines(in_private)],
            [_("<b>For researchers</b>"), *_command_lines(for_research)],
            _("I keep your name, ratings and feedback. The group sees only what you love; studies see a pseudonym."),
        )
    )


def _command_lines(commands: Mapping[str, Text]) -> list[str]:
    return [f"/{name} · {text.escape(str(help_line))}" for name, help_line in commands.items()]


def welcome(bot_name: str) -> Message:
    body = text.paragraphs(
        _("Hi! I plan outings where <b>everyone gets a stop they love</b>. Add me to a group and send /plan there."),
        _("Here, /me sets your diet and access needs, and /help lists the rest."),
    )
    return Message(body, _add_to_group(bot_name))


def for_groups(bot_name: str) -> Message:
    return Message(_("Outings are planned in a group. Add me to one, and send /plan there."), _add_to_group(bot_name))


def in_private_please(bot_name: str, page: str) -> Message:
    button = Button(_("🔒 Open in private"), url=private_link(bot_name, page))
    return Message(_("That's just between us. Tap below."), [[button]])


def profile(needs: set[str], vetoes: int) -> Message:
    chosen = text.capitalised(text.listing([text.need_name(need) for need in NEEDS if need in needs]))
    body = text.paragraphs(
        [_("<b>Your needs</b>"), chosen or _("None set.")],
        _(
            "I never choose a place that is known to break one, and I prefer places known to meet it. "
            "Your group sees the need in the plan, but not whose it is."
        ),
    )
    lift = [Button(_("Lift my vetoes ({count})").format(count=vetoes), encode("lift"))] if vetoes else []
    return Message(body, [*need_rows(needs), *text.in_rows(lift, 1)])


def own_data(data: Mapping[str, Sequence[Any]]) -> Message:
    if not any(data.values()):
        return Message(_("I store nothing about you. Join a plan in a group to get started."))
    content = json.dumps(data, ensure_ascii=False, indent=2)
    return Message(_("All that I store about you. /forget erases it."), file_name="my-data.json", file_text=content)


def confirm_forgetting() -> Message:
    return Message(
        text.paragraphs(
            _("Erase your name, ratings, needs, votes, feedback and places to try from every group?"),
            _(
                "You leave your open plans. Places that you added go too, unless your group has planned, rated or "
                "wanted them: those stay, with no tie to you."
            ),
            _("This can't be undone; /mydata gives you a copy first."),
        ),
        [[Button(_("Yes, erase everything"), encode("erase")), Button(_("No, keep it"), encode("spare"))]],
    )


def history(outings: Sequence[tuple[PastOuting, Member | None]]) -> Message:
    """Each outing comes with the member whose turn it was."""
    if not outings:
        return Message(_("No past outings here yet. Send /plan to start one."))
    entries = []
    for outing, turn in outings:
        heading = f"<b>{text.day(outing.area.local(outing.at))}</b> · {safe(outing.area.name, 24)}"
        if turn:
            heading += " · " + _("{name}'s turn").format(name=safe(turn.first_name, 24))
        if len(outing.scores) >= _FEWEST_TO_AVERAGE:
            heading += " · " + _("fairness {stars} of 5").format(stars=text.number(1 + 4 * fmean(outing.scores), "0.0"))
        entries.append([heading, " → ".join(safe(text.venue_name(venue), 24) for venue in outing.stops)])
    again = Button(_("Same again"), encode("again", outings[0][0].plan_id))
    return Message(text.paragraphs(_("<b>Past outings</b>"), *entries), [[again]])


def _add_to_group(bot_name: str) -> list[list[Button]]:
    return [[Button(_("Add me to a group"), url=f"https://t.me/{bot_name}?startgroup=plan")]]


def ask_needs(asker: Member, *, in_the_open: bool) -> Message:
    question = _("What do you need, {name}? Reply with “none”, or with any of these: {needs}.").format(
        name=text.mention(asker), needs=", ".join(map(text.need_name, NEEDS))
    )
    warning = _("The group sees your reply. To keep it private, send /me.") if in_the_open else ""
    return Message(text.sentences(question, warning), asks_for="needs")


@lazy
def needs_set(needs: Sequence[str], before: set[str], others: Sequence[str]) -> str:
    """`needs` are added to those `before`, and none at all clears them. `others` are words that name no need."""

    def listed(chosen: set[str]) -> str:
        return text.listing([text.need_name(need) for need in NEEDS if need in chosen])

    if not needs:
        removed = _("Removed: {needs}.").format(needs=listed(before)) if before else ""
        return text.sentences(_("Noted: no diet or access needs."), removed)
    unchecked = _("Not noted: “{words}”. I can't check allergies or other needs, so ask the place.")
    return text.sentences(
        _("Noted for all your outings: {needs}.").format(needs=listed(before.union(needs))),
        unchecked.format(words=text.tidy(", ".join(others), 80)) if others else "",
        _("To drop one, send /me."),
    )


@lazy
def no_need_noted(advice: Text) -> str:
    return text.sentences(_("Nothing is noted: I can't check allergies or other needs."), advice)


@lazy
def need_set(need: str, wanted: bool) -> str:
    said = (
        _("{need}: on. It counts in every plan from now on.")
        if wanted
        else _("{need}: off. It counts in every plan from now on.")
    )
    return said.format(need=text.capitalised(text.need_name(need)))


def language_choices() -> Message:
    buttons = [
        Button(text.ticked(text.capitalised(own_name(code)), code == current_language()), encode("language", 0, code))
        for code in offered()
    ]
    return Message(_("Which language shall I speak here?"), text.in_rows(buttons, 2))
