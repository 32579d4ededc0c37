"""The group's rating poll."""

from collections.abc import Sequence

from bot.maps.links import venue_link
from bot.model import Button, Message, Round
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _
from fairpkg.kinds import kind_of
from fairpkg.venue import Venue

STARS = range(1, 6)
# The letters that a button of a whole row shows on a phone, beside a mark.
_WHOLE_ROW = 34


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
