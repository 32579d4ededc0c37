"""Texts, numbers, lists, links, rating scales, dates and yes-or-no answers, however a file spells them."""

import ast
import json
import math
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from fairpkg.errors import InvalidInput
from fairpkg.needs import with_implied
from fairpkg.readers import limits
from fairpkg.readers.options import Scale
from fairpkg.text import fold, web_link
from fairpkg.venue import NEEDS

_MISSING = re.compile(r"[?–—-]|#?[Nn]/[Aa]|NA|null|NULL|None|nan|NaN|\\N")
_YES = re.compile(r"y(es)?|t(rue)?|1(\.0)?|[x✓✔]|only|designated|completely|ja|oui|sim?|kylla|tak|да|wahr|vrai")
_NO = re.compile(r"n(o|on|ao|ein|ee|ej|ie)?|f(alse|alsch|aux|also)?|0(\.0)?|ei|нет|no accessibility")
_UNPRINTABLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\u200b\ufffe\uffff]")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_GARBLED = re.compile(r"[ÃÂÐÑÅÄ][^\x00-\x7f]|â€")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
# Yelp separates categories with commas, and has commas in these.
_NAMES_WITH_COMMAS = ("Beer, Wine & Spirits", "Books, Mags, Music & Video", "Used, Vintage & Consignment")
_LIST_ITEM = re.compile("|".join([*(rf"\s*{name}" for name in _NAMES_WITH_COMMAS), "[^,，、]+"]))

_LANGUAGE = re.compile(r"(?!old|alt|loc|int|reg|nat|ref)[a-z]{2,3}(-[A-Za-z\d]{2,8}){0,2}")
_PHONE, _PHONE_DIGITS = re.compile(r"\(?\+? ?\(?[0-9][0-9 ()./-]{4,}[0-9]"), range(6, 16)
_BETWEEN_PHONES = re.compile(r"[;,|\n]|(?<=\d)[ /]+(?=\+)| - (?=\d{4}-)")
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_BOOKING_PAGE = re.compile(
    r"[/.](bookatable|covermanager|dinnerbooking|exploretock|lafourchette|opentable|quandoo|resdiary|resmio|resy"
    r"|sevenrooms|tablecheck|tableonline|thefork|zenchef)\.[a-z.]+/."
    r"|\w/(book|bookings?|book-a-table|reservas?|reservations?|reservier\w+|prenota\w*)\b(?!-)",
    re.IGNORECASE,
)
_PRICE_WORDS = (
    "free|cheap|inexpensive|budget|low|gunstig|billig|barato|economico|bon marche|pas cher|дешево|недорого",
    "moderate|mid[ -]?range|medium|average|mittel|medio|moderado|moyen|средне",
    "expensive|pricey|high|upscale|teuer|gehoben|caro|cher|дорого",
    "very expensive|luxury|sehr teuer|muy caro|muito caro|tres cher|очень дорого",
)
A_SUM = len(_PRICE_WORDS) + 1
_WIKI = re.compile(r"Q\d+\b|[a-z]{2,3}(-[a-z]+)*:\S|https?://[\w.-]*wiki(data|pedia)\.org/.")
_CLOSED_NAME = re.compile(r"(\((permanently )?closed\)|\[closed\]| - (permanently )?closed)$", re.IGNORECASE)

_STRAY_SHARE, _STRAY_AVERAGES_SHARE = 0.01, 0.05
_ENOUGH_TO_JUDGE = 50

_EPOCH = datetime(1970, 1, 1)


def text(value: Any, longest: int = limits.TEXT_CHARACTERS) -> str:
    """One tidy line, which is empty if the value is missing or not a text or a number."""
    if value is None:  # By far the commonest value in a wide table.
        return ""
    if isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, float):
        value = "" if not math.isfinite(value) else int(value) if value.is_integer() else value
    if not isinstance(value, str | int | float):
        return ""
    line = str(value)[: longest * 4]
    if not (line.isascii() and line.isprintable()):
        line = unicodedata.normalize("NFC", _UNPRINTABLE.sub(_blank, _ungarble(line)))
    return " ".join(line.split())[:longest]


def optional(value: Any, longest: int = limits.TEXT_CHARACTERS) -> str | None:
    """Like `text`, but None for an empty value or a placeholder such as "n/a"."""
    line = text(value, longest)
    return line if line and not _MISSING.fullmatch(line) else None


def keyword(value: Any) -> str:
    """A word of a format, such as "node", in lower case and without a full stop."""
    return _narrow(text(value)).lower().rstrip(".")


def identifier(value: Any) -> str:
    """An id, without the ".0" that spreadsheets and data frames add to whole numbers."""
    line = _narrow(text(value))
    return line[:-2] if line.endswith(".0") and line[:-2].isdecimal() else line


def number(value: Any) -> float | None:
    """A finite number, written with a decimal point or a decimal comma."""
    line = _narrow(text(value)).lstrip("'").replace("−", "-").replace(",", ".").replace("٫", ".")
    if _NUMBER.fullmatch(line) and math.isfinite(result := float(line)):
        return result
    return None


def count(value: Any) -> int | None:
    """A whole number of 0 or more, whose thousands may be set apart."""
    line = text(value).strip("()")
    if re.fullmatch(r"\d{1,3}([,.' ]\d{3})+", line):
        line = re.sub(r"\D", "", line)
    result = number(line)
    return int(result) if result is not None and 0 <= result < 1e9 else None


def rating(value: Any) -> float | None:
    """A number, which may be written as "4/5", "4 stars" or "★★★★☆"."""
    line = text(value)
    if (plain := number(line)) is not None:
        return plain
    if re.fullmatch("[★⭐\ufe0f]+☆*", line):
        return float(line.count("★") + line.count("⭐"))
    worded = re.fullmatch(r"([\d.,]+) ?(/ ?\d+|out of \d+|stars?|[★⭐*])", line, re.IGNORECASE)
    return number(worded[1]) if worded else None


def price(value: Any) -> int | None:
    """A level from signs such as "$$", a word or a whole number up to 4. Any other amount gives `A_SUM`."""
    word = fold(_narrow(text(value))).removeprefix("price level ")
    if any(map(str.isdigit, word)):
        return max(1, int(amount or 0)) if (amount := number(word)) in range(A_SUM) else A_SUM
    lowest = re.split(r" ?[-–/] ?", word)[0].replace(" ", "")  # of a range, as in "$$ - $$$"
    if lowest and all(unicodedata.category(sign) == "Sc" or sign == "💰" for sign in lowest):
        return min(len(lowest), len(_PRICE_WORDS))
    return next((level for level, words in enumerate(_PRICE_WORDS, 1) if re.fullmatch(words, word)), None)


def wiki(value: Any) -> str | None:
    """A Wikidata id, an article as OpenStreetMap names it ("de:Aachener Dom"), or a link to either."""
    return line if _WIKI.match(line := text(value)) else None


def answer(value: Any) -> bool | None:
    """Yes, no, or None for anything less clear, such as "limited"."""
    word = fold(text(value))
    return True if _YES.fullmatch(word) else False if _NO.fullmatch(word) else None


def names(value: Any) -> tuple[str, ...]:
    """The distinct items of a list, or of a text with separators."""
    if isinstance(value, str) and value.startswith("['"):
        value = re.sub(r"""(?<=['"])\s+(?=['"])""", ", ", value)  # NumPy prints a list without commas
    value = structure(value)
    if isinstance(value, str):
        value = value[1:-1] if value[:1] + value[-1:] in ("[]", "{}") else value  # as databases print a list
        value = re.split(r"[;|\n]", value) if re.search(r"[;|\n]", value) else _LIST_ITEM.findall(value)
    items = value if isinstance(value, list | tuple) else [value]
    found = (optional(item.get("title", item.get("name")) if isinstance(item, dict) else item) for item in items)
    return tuple(dict.fromkeys(filter(None, found)))[: limits.LIST_ITEMS]


def cuisines(value: Any) -> tuple[str, ...]:
    """Lower-case words without underscores."""
    words = (text(part.replace("_", " ")).lower() for name in names(value) for part in name.split(","))
    return tuple(dict.fromkeys(filter(None, words)))


def needs(answers: Mapping[str, bool | None], labels: Iterable[str]) -> dict[str, bool]:
    """What a venue is known to offer, from direct answers and from labels such as the category "Vegan"."""
    named = {fold(label).removesuffix(" restaurant").replace(" ", "-") for label in labels}
    known = dict.fromkeys(named.intersection(NEEDS), True)
    known |= {need: met for need, met in answers.items() if met is not None}
    return with_implied(known)


def contacts(websites: Any, phones: Any, booking: Any = None) -> dict[str, Any]:
    """A venue's `website`, `phone` and `booking_link`. Each argument is a text or a list, the likeliest first."""
    links = _links(websites)
    # A page that is named as the one for bookings, or else a website that plainly is one.
    booking_links = _links(booking) or [link for link in links if _BOOKING_PAGE.search(link)]
    numbers = (_phone(part) for item in _items(phones) for part in _BETWEEN_PHONES.split(item))
    return {
        "website": next(iter(links), None),
        "phone": next(filter(None, numbers), None),
        "booking_link": next(iter(booking_links), None),
    }


def _items(value: Any) -> list[str]:
    value = structure(value)
    items = value[: limits.LIST_ITEMS] if isinstance(value, list) else [value]
    return [item[:5000] if isinstance(item, str) else text(item) for item in items if item is not None]


def _links(value: Any) -> list[str]:
    parts = (part for item in _items(value) for part in re.split(r"\s*[;,|\n]\s*(?=https?:|www\.)", item))
    return list(filter(None, map(web_link, parts)))


def _phone(written: str) -> str | None:
    """The number without its label or remark. One that a spreadsheet has rounded, as in 3.58E+11, is none."""
    found = _PHONE.search(_narrow(text(written)).translate(_DASHES))
    if not found or re.search(r"\d[eE]\+?\d", written):
        return None
    # A slash sets off the area code, unless it stands between two whole numbers.
    for number in (found[0], found[0].partition("/")[0].strip()):
        digits = re.sub(r"\D", "", number)
        if len(digits) in _PHONE_DIGITS and len(set(digits)) > 1:
            return identifier(number.strip())
    return None


def other_names(by_language: Mapping[str, Any], name: str) -> dict[str, str]:
    """The names by language code that differ from `name`."""
    found = ((language, optional(other)) for language, other in by_language.items() if _LANGUAGE.fullmatch(language))
    return dict(sorted((language, other) for language, other in found if other and other != name)[: limits.NAMES])


def says_closed(name: str) -> bool:
    """Whether a venue's name ends in a remark such as "(closed)"."""
    return _CLOSED_NAME.search(name) is not None


def mapping(value: Any) -> dict[str, Any]:
    """A mapping from itself, its text, or the list of pairs that Parquet gives; otherwise an empty one."""
    value = structure(value)
    pairs = value.items() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return {p[0]: p[1] for p in pairs if isinstance(p, tuple | list) and len(p) == 2 and isinstance(p[0], str)}


def structure(value: Any) -> Any:
    """The list or mapping that a cell spells in JSON or as Python prints it; any other value unchanged."""
    if not (isinstance(value, str) and value.lstrip().startswith(("[", "{", "(")) and len(value) < 20_000):
        return value
    for parse in (json.loads, _python_literal):
        try:
            return parse(value.replace("\xa0", " ").strip())
        except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
            continue
    return value


def _python_literal(source: str) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return ast.literal_eval(source)


def _narrow(line: str) -> str:
    return line if line.isascii() else line.translate(_FULL_WIDTH)


def _blank(match: re.Match[str]) -> str:
    return " " if match[0].isspace() else ""


def _ungarble(line: str) -> str:
    """Undoes UTF-8 that was once or twice taken for Windows-1252, as in "CafÃ©"."""
    while _GARBLED.search(line):
        try:
            line = b"".join(c.encode("latin-1" if c < "\u0100" else "cp1252") for c in line).decode()
        except UnicodeError:
            break
    return line


def to_stars(value: float, scale: Scale) -> float | None:
    """None for a value that is off the scale."""
    low, high = scale
    if not low <= value <= high:
        return None
    return value if scale == (1, 5) else round(1 + 4 * (value - low) / (high - low), 6)


def require_stars(ratings: Collection[float]) -> None:
    """Stops unless the ratings are plainly from 1 to 5, give or take a slip."""
    low, high = min(ratings, default=1), max(ratings, default=5)
    strays = sum(not 1 <= rating <= 5 for rating in ratings)
    if strays > len(ratings) * _STRAY_SHARE or _stop_short(ratings):
        raise InvalidInput(
            f"Its ratings run from {low:g} to {high:g}, not 1 to 5. Name their scale, such as --scale {low:g}-{high:g}"
            f" (in Python, scale=({low:g}, {high:g})). With --scale 1-5, ratings off that scale are skipped."
        )


def are_average_stars(averages: Collection[float]) -> bool:
    """Whether venues' averages are plainly from 1 to 5. Many lists write 0 for a venue that nobody has rated."""
    rated = [average for average in averages if average]
    strays = sum(not 1 <= average <= 5 for average in rated)
    return strays <= len(rated) * _STRAY_AVERAGES_SHARE and not _stop_short(rated)


def _stop_short(ratings: Collection[float]) -> bool:
    return len(ratings) >= _ENOUGH_TO_JUDGE and max(ratings) <= 3


def is_before(first: Any, second: Any) -> bool | None:
    """False unless both are dates. None if it depends on whether the day or the month is written first."""
    verdicts = set()
    for day_first in (False, True):
        a, b = _seconds(first, day_first), _seconds(second, day_first)
        verdicts.add(a is not None and b is not None and a < b)
    return verdicts.pop() if len(verdicts) == 1 else None


def has_passed(value: Any) -> bool:
    """Whether it is a date, a year or a timestamp before now. Placeholders such as 0 and 1900-01-01 are none."""
    line = value.isoformat() if isinstance(value, date) else text(value, 60)
    if (serial := number(line)) is not None and not re.fullmatch(r"(19|20)\d\d(\d{4})?", line):
        if not 10_000 < serial < 1e13:
            return False
        # Spreadsheets count days from 1900, and other programs seconds or milliseconds from 1970.
        seconds = (serial - 25_569) * 86_400 if serial < 1e5 else serial / 1000 if serial > 1e11 else serial
        return _EPOCH + timedelta(seconds=seconds) <= datetime.now()
    if not re.search(r"(19|20)\d\d|^\d\d?([./-])\w+\2\d\d$", line):
        return False
    if moment := _parse(line, day_first=False):
        return _EPOCH < moment.replace(tzinfo=None) <= datetime.now()
    worded = re.fullmatch(r"[\d. ]{0,4}[^\d–-]+ (\d{4})", line)  # a month's name in another language
    return worded is not None and 1970 < int(worded[1]) < date.today().year


def _seconds(value: Any, day_first: bool) -> float | None:
    if not isinstance(value, datetime):
        if not (line := text(value, 60)):
            return None
        if (unix_time := number(line)) is not None:
            return unix_time
        value = _parse(line, day_first)
    return (value.replace(tzinfo=None) - _EPOCH).total_seconds() if value else None


def _parse(line: str, day_first: bool) -> datetime | None:
    from dateutil.parser import parse

    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(line, default=_EPOCH, dayfirst=(day_first or line[2:3] == ".") and not line[:4].isdecimal())
    except (ValueError, ArithmeticError):
        return None
