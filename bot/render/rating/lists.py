"""The group's list, and the reply to a list of names."""

from collections.abc import Mapping, Sequence
from itertools import chain
from math import ceil
from typing import TypeVar

from bot.maps import venue_link
from bot.model import Area, Button, Leftover, Leftovers, Member, Message, Want
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import Text, _, fixed, lazy, ngettext, pgettext
from bot.render.rating.polls import in_a_word, place_label
from bot.render.text import escape
from fairpkg import geo
from fairpkg.venue import Venue

T = TypeVar("T")

NAMES_CONFIRMED = 20
# What one message holds: names of up to this length, so many of each sort.
_LONGEST_NAME = 30
_MISSING, _TO_TRY, _BEEN, _TO_DROP, _ROWS_OF_CHOICES = 30, 20, 10, 6, 10

want_help = fixed("Add places you'd like to try")
list_help = fixed("The group's list: to try, and been")
unwant_help = fixed("Take a place off the list")
dropped_already = fixed("That's off the list already.")
not_your_places = fixed("Those aren't your places. Send /unwant to see yours.")
list_is_empty = fixed("No places to try yet. Send /want with their names, and I'll plan them in.")
file_not_fetched = fixed("Telegram didn't give me that file. Please send it again.")
file_unreadable = fixed(
    "I found no list of places in that file. Send a text with one name a line, or CSV, Excel, GeoJSON, KML or "
    "GPX. Unpack an archive first."
)
what_is_the_file_for = fixed(
    "Is that a list of places? Reply to it with /want for your group's list, or with /love or /avoid."
)
where_first = fixed("I don't know your town yet. Send /plan with its name, then send this again.")
in_the_group_please = fixed("The list is your group's. Send /want there.")
question_over = fixed("That question is over. Send the name again.")


@lazy
def wanted(venue: Venue) -> str:
    return _("⭐ {venue} is on the /list.").format(venue=text.tidy(text.venue_name(venue)))


def summary(
    venues: Sequence[Venue], left: Leftovers, choices: Mapping[str, Venue], area: Area, unread: int, may_be_cut: bool
) -> Message:
    """What became of a list. `unread` counts its entries with neither a name nor a position."""
    found = {
        "want": _("⭐ On the /list ({count}): {venues}."),
        "love": _("❤️ Favourites of yours ({count}): {venues}."),
        "avoid": _("🚫 Not there ({count}): {venues}."),
    }[left.verb].format(count=len(venues), venues=_names(venues))
    no_name = _("Short links or rows that I can't read: {count}. Send their names instead.").format(count=unread)
    cut = _("Telegram cuts long messages. If your list went on, send the rest, or all of it as a file.")
    rest = leftovers_page(left, choices, area, 0)
    lines = [found if venues else "", no_name if unread else "", cut if may_be_cut else ""]
    return Message(text.paragraphs(*map(escape, lines), rest.text), rest.keyboard, asks_for=rest.asks_for)


def page_count(left: Leftovers) -> int:
    unclear, missing, far = _sorts(left)
    return ceil(max(len(_in_pages(unclear)), len(missing) / _MISSING, len(far) / _MISSING))


def leftovers_page(left: Leftovers, choices: Mapping[str, Venue], area: Area | None, page: int) -> Message:
    def listed(heading: str, names: list[Leftover]) -> str:
        shown = [text.tidy(name.name, _LONGEST_NAME) for name in _page(names, page, _MISSING)]
        more = "…" if len(names) > (page + 1) * _MISSING else "."
        return f"{heading.format(count=len(names))} {', '.join(shown)}{more}" if shown else ""

    unclear, missing, far = _sorts(left)
    not_found = listed(_("Not found nearby ({count}):"), missing)
    questions, keyboard = [], []
    for number, name in enumerate(chain(*_page(_in_pages(unclear), page, 1)), 1):
        question = _("What kind of place is {venue}?") if name.kinds else _("Which is “{venue}”?")
        questions.append(f"{number}. {question.format(venue=text.tidy(name.name, _LONGEST_NAME))}")
        keyboard += _choice_rows(left, name, choices, area, f"{number}. ")
    if page + 1 < page_count(left):
        keyboard.append([Button(_("More"), encode("leftovers", left.id, page + 1))])
    body = text.paragraphs(
        listed(_("Too far away ({count}):"), far),
        [not_found, _("Reply with other spellings, or with full map links.") if not_found else ""],
        [_("Tap what you meant ({count}):").format(count=len(unclear)), *questions] if questions else [],
    )
    return Message(escape(body), keyboard, asks_for=left.verb if not_found else None)


def which_one(left: Leftovers, choices: Mapping[str, Venue], area: Area) -> Message:
    (name,) = left.names
    questions = {
        "want": _("Which one would you like to try?"),
        "love": _("Which one do you love?"),
        "avoid": _("Which one would you rather skip?"),
    }
    kind = _("What kind of place is {venue}?").format(venue=text.safe(name.name))
    return Message(kind if name.kinds else questions[left.verb], _choice_rows(left, name, choices, area, ""))


def _choice_rows(
    left: Leftovers, name: Leftover, choices: Mapping[str, Venue], area: Area | None, mark: str
) -> list[list[Button]]:
    def choice(label: str, number: int) -> Button:
        return Button(mark + label, encode("match", left.id, left.names.index(name), number))

    venues = {number: choices[venue_id] for number, venue_id in enumerate(name.venue_ids) if venue_id in choices}
    kinds = [choice(text.capitalised(text.category_name(kind)), number) for number, kind in enumerate(name.kinds)]
    labels = _labels(list(venues.values()), area)
    return [*([choice(label, number)] for number, label in zip(venues, labels, strict=True)), *text.in_rows(kinds, 3)]


def _labels(venues: Sequence[Venue], area: Area | None) -> list[str]:
    """Places of one name are told apart by their street, or else by their distance."""
    names = [text.venue_name(venue).strip().casefold() for venue in venues]

    def label(venue: Venue) -> str:
        where = venue.address or (text.distance(_metres(area, venue)) if area else "")
        if names.count(text.venue_name(venue).strip().casefold()) == 1 or not where:
            return place_label(venue, 31)
        name = text.tidy(text.venue_name(venue), 15)
        return f"{name} · {text.tidy(where, 31 - len(name))}"

    return list(map(label, venues))


def _sorts(left: Leftovers) -> tuple[list[Leftover], list[Leftover], list[Leftover]]:
    """The unclear names, those not found, and those too far away."""
    return (
        [name for name in left.names if name.is_unclear],
        [name for name in left.names if not (name.is_unclear or name.is_far)],
        [name for name in left.names if name.is_far],
    )


def _in_pages(unclear: list[Leftover]) -> list[list[Leftover]]:
    pages: list[list[Leftover]] = []
    for name in unclear:
        if not pages or sum(len(each.venue_ids) or 1 for each in (*pages[-1], name)) > _ROWS_OF_CHOICES:
            pages.append([])
        pages[-1].append(name)
    return pages


def on_page(wanted_ids: list[str], been_ids: list[str], page: int) -> tuple[list[str], list[str]]:
    return _page(wanted_ids, page, _TO_TRY), _page(been_ids, page, _BEEN)


def group_list(
    wanters: Mapping[str, Sequence[Want]],
    visits: Mapping[str, float],
    venues: Mapping[str, Venue],
    members: Sequence[Member],
    area: Area | None,
    credits: Sequence[str],
    page: int,
) -> Message:
    """`venues` and `members` are those on this page."""
    add = Button(pgettext("button", "Add places"), encode("list", 0, "add"))
    if area is None or not venues:
        return Message(escape(str(list_is_empty())), [[add]])
    names = text.display_names(members)

    def title(venue: Venue) -> str:
        return "• " + text.link(text.safe(text.venue_name(venue), _LONGEST_NAME), venue_link(venue))

    def wanted_line(venue: Venue) -> str:
        wants, away = wanters[venue.id], _metres(area, venue)
        parts = [
            # Translators: beside a place that has shut for good.
            _("closed down") if wants[0].is_gone else in_a_word(venue),
            text.distance(away) if away > area.radius else "",
            text.listing([text.clip(names[want.member_id], 16) for want in reversed(wants)], 3),
        ]
        return " · ".join([title(venue), *map(escape, filter(None, parts))])

    wanted_ids, been_ids = on_page(list(wanters), list(visits), page)
    to_try = [wanted_line(venues[venue_id]) for venue_id in wanted_ids]
    been = [f"{title(venues[venue_id])} · {text.day(area.local(visits[venue_id]))}" for venue_id in been_ids]
    buttons = [add, *([Button(pgettext("button", "Remove"), encode("list", 0, "remove"))] if wanters else [])]
    if any(on_page(list(wanters), list(visits), page + 1)):
        buttons.append(Button(_("More"), encode("list", page + 1, "page")))
    body = text.paragraphs(
        [_("<b>To try</b> ({count})").format(count=len(wanters)), *to_try] if to_try else [],
        [_("<b>Been</b> ({count})").format(count=len(visits)), *been] if been else [],
        text.credit(credits),
    )
    return Message(body, text.in_rows(buttons, 2))


def ask_which_to_drop(asker: Member, own: Sequence[Want], venues: Sequence[Venue]) -> Message:
    question = _("Which shall I take off the list, {name}? Reply with their names.")
    keyboard = _drop_rows(dict(zip((want.id for want in own), venues, strict=True)))
    if len(own) > 1:
        keyboard.append([Button(_("All of mine ({count})").format(count=len(own)), encode("unwant", asker.id, "all"))])
    name = text.mention(asker)
    return Message(question.format(name=name), keyboard, asks_for="unwant")


def dropped_named(said: Text, missing: Sequence[str], choices: Mapping[int, Venue]) -> Message:
    """`choices` are the places that an unclear name can mean, by the id of a want."""
    names = text.listing([text.tidy(name, _LONGEST_NAME) for name in missing], _MISSING)
    lines = [
        str(said),
        _("Not on the /list: {venues}.").format(venues=names) if missing else "",
        _("Which one shall go?") if choices else "",
    ]
    return Message(escape(text.paragraphs(lines)), _drop_rows(choices))


def _drop_rows(venues: Mapping[int, Venue]) -> list[list[Button]]:
    labelled = zip(venues, _labels(list(venues.values())[:_TO_DROP], None), strict=False)
    return [[Button(f"✕ {label}", encode("unwant", want_id))] for want_id, label in labelled]


@lazy
def dropped(gone: Sequence[Venue], kept: Sequence[Venue], others: Sequence[Member]) -> str:
    """`others` had wanted a place that is `gone`, and other members still want those `kept`."""
    names = text.listing(list(text.display_names(others).values()), _TO_DROP)
    return text.sentences(
        _("Off the list: {venues}.").format(venues=_names(gone)) if gone else "",
        _("Added by: {names}.").format(names=names) if others else "",
        _("Still on the list, for others: {venues}.").format(venues=_names(kept)) if kept else "",
    )


@lazy
def list_is_full(most: int) -> str:
    return ngettext(
        "A list holds up to {most} place, so I added none. Make room with /unwant.",
        "A list holds up to {most} places, so I added none. Make room with /unwant.",
        most,
    ).format(most=most)


@lazy
def too_many_names(most: int) -> str:
    return ngettext(
        "I take up to {most} place at once, so I saved none. Send a shorter list.",
        "I take up to {most} places at once, so I saved none. Send a shorter list.",
        most,
    ).format(most=most)


@lazy
def file_too_large(megabytes: int) -> str:
    return _("Telegram gives me no file over {size} MB. Send just the list of places.").format(size=megabytes)


def _names(venues: Sequence[Venue]) -> str:
    return text.listing([text.tidy(text.venue_name(venue), _LONGEST_NAME) for venue in venues], NAMES_CONFIRMED)


def _page(items: list[T], page: int, size: int) -> list[T]:
    return items[page * size : (page + 1) * size]


def _metres(area: Area, venue: Venue) -> float:
    return float(geo.metres(*area.position, venue.latitude, venue.longitude))
