"""Replies about a member's needs and data, and a chat's language."""

from collections.abc import Sequence

from bot.model import Button, Member, Message
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import Text, _, current_language, lazy, offered, own_name
from fairpkg.venue import NEEDS


@lazy
def start_help() -> str:
    return _("Say hello")


@lazy
def help_help() -> str:
    return _("What I can do")


@lazy
def history_help() -> str:
    return _("Past outings")


@lazy
def me_help() -> str:
    return _("Your diet and access needs")


@lazy
def mydata_help() -> str:
    return _("A copy of what I store about you")


@lazy
def forget_help() -> str:
    return _("Erase what I store about you")


@lazy
def needs_help() -> str:
    return _("Your diet or access needs")


def ask_needs(asker: Member, *, in_the_open: bool) -> Message:
    question = _("What do you need, {name}? Reply with “none”, or with any of these: {needs}.").format(
        name=text.mention(asker.id, text.tidy(asker.first_name)), needs=", ".join(map(text.need_name, NEEDS))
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
def needs_below() -> str:
    return _("Your needs are below.")


@lazy
def need_set(need: str, wanted: bool) -> str:
    said = (
        _("{need}: on. It counts in every plan from now on.")
        if wanted
        else _("{need}: off. It counts in every plan from now on.")
    )
    return said.format(need=text.capitalised(text.need_name(need)))


@lazy
def vetoes_lifted() -> str:
    return _("Your vetoes are lifted.")


@lazy
def nothing_erased() -> str:
    return _("Nothing was erased.")


@lazy
def erasing() -> str:
    return _("Erasing…")


@lazy
def erased() -> str:
    return _(
        "Done: I've erased everything about you. My cards and plans no longer name you; other messages stay as sent."
    )


@lazy
def language_help() -> str:
    return _("Change my language")


def language_choices() -> Message:
    buttons = [
        Button(text.ticked(text.capitalised(own_name(code)), code == current_language()), encode("language", 0, code))
        for code in offered()
    ]
    return Message(_("Which language shall I speak here?"), text.in_rows(buttons, 2))


@lazy
def language_changed() -> str:
    # Translators: name your own language in place of English.
    return _("I'll speak English here from now on.")
