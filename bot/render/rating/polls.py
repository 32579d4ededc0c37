"""The group's rating poll, and replies about ratings and moods."""

from collections.abc import Sequence

from bot.maps import venue_link
from bot.model import Button, Member, Message, Round
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, fixed, lazy, ngettext
from fairpkg.kinds import kind_of
from fairpkg.venue import Venue

STARS = range(1, 6)
# The letters that a button of a whole row shows on a phone, beside a mark.
_WHOLE_ROW = 34

rate_help = fixed("Rate a few places")
mood_help = fixed("What you feel like, such as sushi")
poll_coming = fixed("Rate the places in my poll. Can't see it? Send /rate.")
next_round_below = fixed("The next round is below.")
more_coming = fixed("More places are coming.")
nothing_left_to_ask = fixed("I have nothing more to ask about with these settings. Send /go, or try other /categories.")
too_few_to_ask = fixed("These settings leave too few places to ask about. Send /go to see what would work.")
link_for_members = fixed("That link is for a plan's members. Tap “I'm in” in your group, then open it again.")
linked_plan_over = fixed("That plan is over. Send /plan in your group for a new one.")
in_no_plan = fixed("You're in no open plan. Send /plan in your group, or tap “I'm in” there.")
left_that_plan = fixed("You've left that plan. Tap “I'm in” in your group first.")
picks_below = fixed("You're in! Your picks are below. Can't see them? Tap again.")


def rating_poll(poll: Round, venues: Sequence[Venue], credits: Sequence[str]) -> Message:
    number = _("Round {number}").format(number=poll.number) if poll.number > 1 else ""
    title = text.sentences(_("<b>How much would you like to go?</b>"), number)
    scale = _("1 = rather not, 5 = love to. Skip any that you don't know.")
    keyboard = [row for venue in venues for row in _rating_rows(poll, poll.venue_ids.index(venue.id), venue)]
    if poll.member_id is None:
        more, go = encode("more", poll.id), encode("go", poll.plan_id)
        keyboard.append([Button(_("More places"), more), Button(_("Make the plan"), go)])
    return Message(text.paragraphs([title, scale, text.credit(credits)]), keyboard)


def private_link(bot_name: str, payload: str) -> str:
    return f"https://t.me/{bot_name}?start={payload}"


def place_label(venue: Venue, room: int = _WHOLE_ROW) -> str:
    """Its name and, where that fits, one word for what it is."""
    name, what = text.tidy(text.venue_name(venue), room), in_a_word(venue)
    return f"{name} · {what}" if what and len(name) + len(what) + 3 <= room else name


def in_a_word(venue: Venue) -> str:
    """A restaurant's cuisine, or else its kind. It is "" if its name says so."""
    tags = [tag for tag in venue.categories if text.can_show(tag)]
    tags.sort(key=lambda tag: (tag != "pub", kind_of(tag) is None, kind_of(tag) == "club"))
    if not tags or kind_of(tags[0]) in (None, "restaurant"):
        tags = [*venue.cuisines, *(tag for tag in tags if not kind_of(tag)), *tags]
    what = next((text.category_name(tag) for tag in tags if text.can_show(tag)), "")
    return "" if what.casefold() in text.venue_name(venue).casefold() else what


def _rating_rows(poll: Round, position: int, venue: Venue) -> list[list[Button]]:
    title = Button(f"📍 {place_label(venue)}", url=venue.website or venue_link(venue))
    return [[title], [Button(str(n), encode("rate", poll.id, position, n)) for n in STARS]]


@lazy
def too_many_rounds(most: int) -> str:
    return ngettext(
        "A plan has up to {most} round. Name a favourite with /love, or send /go.",
        "A plan has up to {most} rounds. Name a favourite with /love, or send /go.",
        most,
    ).format(most=most)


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
    return Message(question.format(name=text.mention(asker)), asks_for="mood")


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
