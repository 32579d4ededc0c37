"""Replies about ratings and moods."""

from collections.abc import Sequence

from bot.model import Member, Message
from bot.render import text
from bot.render.language import _, lazy, ngettext
from fairpkg.venue import Venue


@lazy
def rate_help() -> str:
    return _("Rate a few places")


@lazy
def mood_help() -> str:
    return _("What you feel like, such as sushi")


@lazy
def poll_coming() -> str:
    return _("Rate the places in my poll. Can't see it? Send /rate.")


@lazy
def next_round_below() -> str:
    return _("The next round is below.")


@lazy
def too_many_rounds(most: int) -> str:
    return ngettext(
        "A plan has up to {most} round. Name a favourite with /love, or send /go.",
        "A plan has up to {most} rounds. Name a favourite with /love, or send /go.",
        most,
    ).format(most=most)


@lazy
def more_coming() -> str:
    return _("More places are coming.")


@lazy
def nothing_left_to_ask() -> str:
    return _("I have nothing more to ask about with these settings. Send /go, or try other /categories.")


@lazy
def too_few_to_ask() -> str:
    return _("These settings leave too few places to ask about. Send /go to see what would work.")


@lazy
def link_for_members() -> str:
    return _("That link is for a plan's members. Tap “I'm in” in your group, then open it again.")


@lazy
def linked_plan_over() -> str:
    return _("That plan is over. Send /plan in your group for a new one.")


@lazy
def in_no_plan() -> str:
    return _("You're in no open plan. Send /plan in your group, or tap “I'm in” there.")


@lazy
def left_that_plan() -> str:
    return _("You've left that plan. Tap “I'm in” in your group first.")


@lazy
def picks_below() -> str:
    return _("You're in! Your picks are below. Can't see them? Tap again.")


@lazy
def ready(*, has_to_vote: bool) -> str:
    return _("Vote for a time too.") if has_to_vote else _("Thanks, you're ready!")


@lazy
def kept_later_rating(venue: Venue) -> str:
    return _("{venue}: I kept your later answer.").format(venue=text.tidy(text.venue_name(venue)))


@lazy
def rated(venue: Venue, stars: int | None, *, had_stars: bool) -> str:
    said = _("{venue}: {stars} of 5.") if stars else _("{venue}: taken back.") if had_stars else _("{venue}: skipped.")
    return said.format(venue=text.tidy(text.venue_name(venue)), stars=stars)


def ask_mood(asker: Member) -> Message:
    question = _("What do you fancy, {name}? Reply with something like “sushi, pizza”.")
    return Message(question.format(name=text.mention(asker.id, text.tidy(asker.first_name))), asks_for="mood")


@lazy
def which_mood(ideas: Sequence[str]) -> str:
    if not ideas:
        return _("I don't know what kind of places these are. Name a favourite with /love instead.")
    return _("Send /mood with something nearby, such as: {ideas}.").format(
        ideas=", ".join(map(text.category_name, ideas))
    )


@lazy
def moods_set(moods: Sequence[str], dropped: Sequence[str] = (), *, can_undo: bool = False) -> str:
    def listed(names: Sequence[str]) -> str:
        return text.listing(list(map(text.category_name, names)), 6)

    return text.sentences(
        _("😋 In the mood for {moods}.").format(moods=listed(moods)) if moods else _("😋 In the mood for anything."),
        _("No longer: {moods}.").format(moods=listed(dropped)) if dropped else "",
        _("Tap again to undo.") if can_undo else "",
    )
