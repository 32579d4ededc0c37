"""Words and numbers as members see them. Functions return plain text unless they say HTML."""

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime

from babel.dates import format_datetime, format_time
from babel.lists import format_list
from babel.numbers import format_decimal, format_percent
from babel.units import format_unit

from bot.model import Button, Member
from bot.render import kinds
from bot.render.language import ENGLISH, Text, _, current_language, locale, ngettext, pgettext
from bot.sources import DATA, OPENSTREETMAP
from fairpkg.kinds import kind_of
from fairpkg.text import stem
from fairpkg.venue import Venue

MESSAGE_LIMIT = 4096
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PLACEHOLDER_TAG = re.compile(r"\w*[-_ ]?\d+")


def escape(text: str) -> str:
    return html.escape(text, quote=False)


def clip(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1].rstrip() + "…"


def tidy(name: str, limit: int = 48) -> str:
    """Someone else's text on one line, where right-to-left script cannot reorder what is around it."""
    name = clip(" ".join(_DIRECTION_CONTROLS.sub("", name).split()), limit)
    if not name.isascii() and any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in name):
        return f"\u2068{name}\u2069"
    return name


def safe(name: str, limit: int = 48) -> str:
    """HTML for someone else's text."""
    return escape(tidy(name, limit))


def link(label_html: str, url: str) -> str:
    return f'<a href="{html.escape(url)}">{label_html}</a>'


def mention(member: Member, name: str = "") -> str:
    """HTML that notifies the member, by their first name unless another is given."""
    return link(escape(name or tidy(member.first_name)), f"tg://user?id={member.id}")


def has_mention(html: str) -> bool:
    return '<a href="tg://user?id=' in html


def addressed(html: str, member_id: int, name: str) -> str:
    """The HTML with a mention of the member in front, unless it has one."""
    return html if has_mention(html) else f"{mention(Member(member_id, name))}: {html}"


def visible_length(text_html: str) -> int:
    """In UTF-16 units, the stricter of Telegram's two ways to count."""
    return len(html.unescape(re.sub(r"<[^>]*>", "", text_html)).encode("utf-16-le")) // 2


def display_names(members: Sequence[Member]) -> dict[int, str]:
    """First names, made longer only where two members would look the same."""
    forms: list[Callable[[Member], str]] = [
        lambda member: f"{member.last_name[0]}." if member.last_name else "",
        lambda member: clip(member.last_name or member.username or "", 16),
    ]
    # Translators: in place of a name that is blank.
    first = {member.id: clip(member.first_name.strip(), 32) or _("Someone") for member in members}
    names = dict(first)
    for form in forms:
        taken = Counter(name.casefold() for name in names.values())
        for member in members:
            if taken[names[member.id].casefold()] > 1:
                names[member.id] = f"{first[member.id]} {form(member)}".strip()
    seen: Counter[str] = Counter()
    for member_id, name in names.items():
        seen[name.casefold()] += 1
        names[member_id] = name if seen[name.casefold()] == 1 else f"{name} ({seen[name.casefold()]})"
    return {member_id: tidy(name, 56) for member_id, name in names.items()}


def listing(items: Sequence[str], most: int | None = None) -> str:
    """Joins as "a, b and c", ending in "and 9 more" past `most` items."""
    if most is not None and (rest := len(items) - most) > 0:
        # Translators: the end of a long list, as in "Ann, Bo and 9 more".
        items = [*items[:most], ngettext("{count} more", "{count} more", rest).format(count=rest)]
    return format_list(list(items), locale=locale())


def number(value: float, pattern: str = "0.##") -> str:
    return format_decimal(value, pattern, locale=locale())


def percent(share: float) -> str:
    return format_percent(share, locale=locale())


def distance(metres: float) -> str:
    rounded = round(metres, -1)
    amount, unit = (max(rounded, 10), "length-meter") if rounded < 1000 else (rounded / 1000, "length-kilometer")
    return format_unit(amount, unit, "short", "0.##", locale=locale())


def clock(moment: datetime) -> str:
    return format_time(moment.time(), "short", locale=locale())


def weekday(moment: datetime) -> str:
    return format_datetime(moment, "ccc", locale=locale())


def day(moment: datetime) -> str:
    # Translators: a Unicode date pattern, here for "Fri 18 Dec 2026". Put words in single quotes.
    return format_datetime(moment, pgettext("date pattern", "EEE d MMM y"), locale=locale())


def day_and_time(moment: datetime) -> str:
    # Translators: a Unicode date pattern, here for "Friday 18 Dec, 19:00". /when must be able to read it back.
    return format_datetime(moment, pgettext("date pattern", "EEEE d MMM, HH:mm"), locale=locale())


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters alone, as German nouns need."""
    return words[:1].upper() + words[1:]


def venue_name(venue: Venue) -> str:
    """Its name in the reader's language, where the data has one. Pass it on to `tidy` or `safe`."""
    return venue.names.get(current_language()) or venue.name


def category_name(category: str, count: int = 1) -> str:
    """A kind or a cuisine, cased for the middle of a sentence. A file's own names stay as they are."""
    return kinds.known_name(category, count) or tidy(category, 32)


def category_in_general(category: str) -> str:
    """As in "you like bars". Where the plural depends on the number, as in Russian, it is the dictionary form."""
    return category_name(category, 2 if locale().plural_form(2) == "other" else 1)


def need_name(need: str) -> str:
    names = {
        # Translators: a need stands alone or in a list. Use a form that does not depend on anyone's gender.
        "vegetarian": _("vegetarian"),
        "vegan": _("vegan"),
        "halal": _("halal"),
        "kosher": _("kosher"),
        "gluten-free": _("gluten-free"),
        "wheelchair": _("wheelchair"),
    }
    return names[need]


def stops(categories: Mapping[str, int]) -> str:
    names = ((count, category_name(name, count)) for name, count in categories.items())
    return ", ".join(name if count == 1 else f"{count} {name}" for count, name in names)


def is_placeholder(tag: str) -> bool:
    """Whether it is a numbered stand-in, such as "tag-12", that tells a reader nothing."""
    return _PLACEHOLDER_TAG.fullmatch(tag) is not None


def can_show(tag: str) -> bool:
    """False for a placeholder, and for one of the data's English words that the chat's language has no name for."""
    is_foreign = current_language() != ENGLISH and tag.isascii() and tag.islower() and not kinds.known_name(tag)
    return not (is_foreign or is_placeholder(tag))


def what_it_is(venue: Venue, role: str | None = None) -> str:
    """Its kinds and cuisines in a few words, or "" if the data says nothing. `role` is the stop that it fills."""
    tags = [tag for tag in (*venue.categories, *venue.cuisines) if can_show(tag)]
    if "pub" in tags:
        tags = [tag for tag in tags if tag != "bar"]
    wanted = role and (kind_of(role) or stem(role))
    tags.sort(key=lambda tag: ((kind_of(tag) or stem(tag)) != wanted, kind_of(tag) is None))
    # One word for each kind is enough.
    chosen: dict[str, str] = {}
    for tag in tags:
        chosen.setdefault(kind_of(tag) or stem(tag), tag)
    names = {tag: kinds.known_name(tag) or category_name(tag).lower() for tag in list(chosen.values())[:3]}
    served = [tag for tag in names if tag in venue.cuisines and not kind_of(tag)]
    if served and (restaurant := chosen.get("restaurant")) in names:
        words = [names.pop(tag) for tag in served]
        cuisines = " & ".join(words) if current_language() == ENGLISH else listing(words)
        # Translators: one or two cuisines, in the form that you gave them. "Restaurant ({cuisines})" will do.
        names[restaurant or ""] = _("{cuisines} restaurant").format(cuisines=cuisines)
    return ", ".join(names.values())


def price(level: int) -> str:
    # Translators: what a place costs. Three of them share a row of buttons.
    return [pgettext("price", "cheap"), pgettext("price", "mid-price"), pgettext("price", "pricey")][min(level, 3) - 1]


def phone_number(venue: Venue) -> str:
    """In the international form, which Telegram lets a reader tap; as written if it fits no country's plan; or ""."""
    import phonenumbers

    from fairpkg.hours.public_holidays import country_at

    country = country_at(venue.latitude, venue.longitude)
    with suppress(phonenumbers.NumberParseException):
        if phonenumbers.is_valid_number(number := phonenumbers.parse(venue.phone or "", country)):
            return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.INTERNATIONAL)
    return tidy(venue.phone or "", 32)


def credit(sources: Sequence[str]) -> str:
    """HTML for the credit that the data of these sources needs, or ""."""
    return " · ".join(link(escape(credit_notice([source])), DATA[source].page) for source in sources)


def credit_notice(sources: Sequence[str]) -> str:
    translated = {OPENSTREETMAP: _("© OpenStreetMap contributors")}
    return " · ".join(translated.get(source, DATA[source].credit) for source in sources)


def ticked(label: str, chosen: bool) -> str:
    return f"✓ {label}" if chosen else label


def in_rows(buttons: Sequence[Button], width: int) -> list[list[Button]]:
    return [list(buttons[start : start + width]) for start in range(0, len(buttons), width)]


def sentences(*whole: str | Text) -> str:
    """Whole sentences, one after another. Empty ones are left out."""
    return " ".join(filter(None, map(str, whole)))


def paragraphs(*blocks: str | Sequence[str]) -> str:
    """Blocks of lines with a blank line between them. Empty lines and blocks are left out."""
    texts = (block if isinstance(block, str) else "\n".join(filter(None, block)) for block in blocks)
    return "\n\n".join(filter(None, texts))
