"""Replies about the places that members name or add."""

from collections.abc import Sequence

from bot.model import Area, Button, Member, Message, PlaceDraft, Round, Verb
from bot.model.callback_data import encode, key
from bot.render import text
from bot.render.language import Text, _, fixed, lazy, ngettext, pgettext
from bot.render.rating.polls import place_label
from bot.render.text import escape
from fairpkg.venue import Venue

love_help = fixed("Name places you love")
avoid_help = fixed("Name places you'd rather skip")
add_help = fixed("Add a place that I don't know")
other_kind = fixed("It fits none of this outing's stops, so I'll keep it for another time.")
known_already = fixed("I know that place already.")
removed_already = fixed("That place has been removed. Send /add to add it again.")
change_it_in_the_group = fixed("To change it, send /add with its name in its group.")
nothing_being_added = fixed("That question isn't open for you. Send /add to add a place.")


def ask_name(asker: Member, verb: Verb) -> Message:
    """The mention opens a reply for the asker alone."""
    question = {
        "want": _("Which places would you like to try, {name}?"),
        "love": _("Which places do you love, {name}?"),
        "avoid": _("Which places would you rather skip, {name}?"),
    }[verb].format(name=text.mention(asker))
    how = _("Reply with one name or many, with map links, or with a file from your map app.")
    return Message(text.sentences(question, how), asks_for=verb)


def not_found(name: str, area: Area, verb: Verb, *, has_position: bool) -> Message:
    if name:
        miss = _("I can't find “{name}” near {place}.").format(name=text.tidy(name), place=text.tidy(area.name))
    else:
        miss = _("I know no place at that spot.") if has_position else _("That link doesn't say which place it is.")
    if name and verb != "avoid":
        advice = _("Reply with another spelling, or send /add if it's missing.")
    else:
        advice = _("Reply with its name to try again.")
    return Message(escape(text.sentences(miss, advice)), asks_for=verb)


@lazy
def answered(venue: Venue, stars: int | None) -> str:
    if stars is None:
        said = _("{venue}: taken back.")
    else:
        said = _("❤️ {venue}: a favourite of yours.") if stars > 3 else _("🚫 {venue}: not there.")
    return said.format(venue=text.tidy(text.venue_name(venue)))


@lazy
def with_remarks(*said: Text | None) -> str:
    return text.sentences(*filter(None, said))


@lazy
def outside_area(area: Area) -> str:
    return _("It's too far from {place} for this outing.").format(place=text.tidy(area.name))


def ask_new_place(asker: Member) -> Message:
    question = _(
        "Which place shall I add, {name}? Reply with a map link, a shared place, or like this:\n"
        "Otter Cellar, bar, 60.1702, 24.9431"
    )
    return Message(question.format(name=text.mention(asker)), asks_for="add")


def ask_its_name(asker: Member) -> Message:
    return Message(
        _("What is it called, {name}? Reply with its name.").format(name=text.mention(asker)), asks_for="add"
    )


def ask_its_position(asker: Member) -> Message:
    question = _("Where is it, {name}? Reply with a location, coordinates or a full map link.")
    return Message(question.format(name=text.mention(asker)), asks_for="add")


def ask_its_kind(asker: Member, draft: PlaceDraft, kinds: Sequence[str], plan_id: int) -> Message:
    buttons = [
        Button(text.capitalised(text.category_name(kind)), encode("own", plan_id, kind, draft_key(asker, draft)))
        for kind in kinds
    ]
    question = _("What kind of place is {venue}?").format(venue=text.safe(draft.name))
    return Message(question, text.in_rows(buttons, 3))


def draft_key(asker: Member, draft: PlaceDraft) -> str:
    """Ties a question's buttons to the member and the place that it was asked about."""
    return key(f"{asker.id}:{draft.name}")


def added(venue: Venue, question: Round | None, remark: Text | None) -> Message:
    """With a `question`, the others can answer on it."""
    said = _("Added for this group alone, as a favourite of yours: {venue}.").format(venue=place_label(venue, 80))
    body = escape(text.sentences(said, remark or "", _("What do the others say?") if question else ""))
    if question is None:
        return Message(body, [_own_place_row(venue)])
    choices = ((pgettext("button", "❤️ Love it"), 5), (pgettext("button", "🚫 Not there"), 1))
    answers = [Button(label, encode("answer", question.id, 0, stars)) for label, stars in choices]
    return Message(body, [answers, _own_place_row(venue)])


def added_already(venue: Venue) -> Message:
    return Message(escape(text.sentences(known_already(), answered(venue, 5))), [_own_place_row(venue)])


def ask_correction(asker: Member, venue: Venue) -> Message:
    question = _("What's wrong, {name}? Reply with the right name, kind or position. Now it is:\n{venue}")
    return Message(question.format(name=text.mention(asker), venue=escape(_in_full(venue))), asks_for="add")


def corrected(before: Venue, venue: Venue, remark: Text | None) -> Message:
    said = _("Changed {venue} to: {other}.").format(venue=text.tidy(before.name), other=_in_full(venue))
    return Message(escape(text.sentences(said, remark or "")), [_own_place_row(venue)])


@lazy
def removed(venue: Venue) -> str:
    return _("Removed {venue} from this group's places.").format(venue=text.tidy(venue.name))


@lazy
def in_the_plan(venue: Venue) -> str:
    return _("{venue} is in the plan. Swap or unpin it first.").format(venue=text.tidy(venue.name))


def _in_full(venue: Venue) -> str:
    """As /add reads it."""
    kind = text.category_name((*venue.cuisines, *venue.categories)[0])
    return f"{text.tidy(venue.name, 80)}, {kind}, {venue.latitude:.5f}, {venue.longitude:.5f}"


def _own_place_row(venue: Venue) -> list[Button]:
    choices = ((pgettext("button", "Correct it"), "change"), (pgettext("button", "Remove"), "remove"))
    return [Button(label, encode("own_place", 0, venue.id, action)) for label, action in choices]


@lazy
def too_many_places(most: int) -> str:
    return ngettext(
        "A group can add {most} place at most. Name one that I know with /love.",
        "A group can add {most} places at most. Name one that I know with /love.",
        most,
    ).format(most=most)
