"""Tidying of typed text, and the slips and amounts in it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from bot.errors import Refusal
from bot.render import typed
from bot.render.language import Text
from fairpkg.text import fold

MAX_LENGTH = 200
FRACTION_BAR = "⁄"  # In place of "/", so that "half" is never read as the date 1/2.

_AMOUNT = r"(?:\d+ (?:and )?)?\d/[1-9]|\d*[.,]?\d+"
_TERM = re.compile(rf"(?:and )?({_AMOUNT})[ -]*(?!and\b)([a-z]*) ?")
_INVISIBLE = ("Cc", "Cf", "Cs")
_EMOJI = re.compile("[\u20e3\u2300-\u23ff\u2600-\u27bf\u2b00-\u2bff\ufe0e\ufe0f\U0001f000-\U0001faff]")


def tidy(text: str, question: Text) -> str:
    """As `clean`, but refuses long text, and asks `question` about empty text."""
    if len(text) > MAX_LENGTH:
        raise Refusal(typed.too_long(question))
    if tidied := clean(text):
        return tidied
    raise Refusal(question)


def clean(text: str) -> str:
    """Single-spaced, without emoji or invisible signs, with digits of any script as 0 to 9."""
    spaced = " ".join(_EMOJI.sub(" ", unicodedata.normalize("NFC", text)).split())
    signs = (str(unicodedata.decimal(sign, sign)) for sign in spaced if unicodedata.category(sign) not in _INVISIBLE)
    return " ".join("".join(signs).split())


def plain(text: str) -> str:
    """Lower case and without accents, sign for sign, so that a match in it is also a span of `text`."""
    return "".join(map(_plain_sign, text))


@lru_cache(maxsize=4096)
def _plain_sign(sign: str) -> str:
    folded = fold(sign) if sign.isalpha() else sign.replace("’", "'")
    return folded if len(folded) == 1 else sign.lower()[0]


def slips_allowed(word: str) -> int:
    """How many wrong, missing or swapped letters still leave a word recognisable."""
    return 0 if len(word) < 5 else 1 if len(word) < 9 else 2


def nearest_spelling(word: str, spellings: Iterable[str]) -> str | None:
    """The spelling that `word` is a slip for. People get the first letter right."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extractOne

    alike = [spelling for spelling in spellings if spelling[:1] == word[:1]]
    found = extractOne(word, alike, scorer=OSA.distance, score_cutoff=slips_allowed(word))
    return found[0] if found else None


def read_quantity(text: str, sizes: Mapping[str, float]) -> float | None:
    """The sum of terms such as "1 1/2 km" or "1 h 30 min", given each unit's size. None for other text."""
    text = text.replace(FRACTION_BAR, "/")
    total, position, last_size = 0.0, 0, float("inf")
    while found := _TERM.match(text, position):
        size = sizes.get(found[2], float("inf"))
        if position and not found[2] and "/" in found[1]:
            size = last_size  # "1 mi and 1/2"
        elif size >= last_size:
            return None
        total, position, last_size = total + _amount(found[1]) * size, found.end(), size
    return total if text and position == len(text) else None


def _amount(text: str) -> float:
    if fraction := re.fullmatch(r"(?:(\d+) (?:and )?)?(\d+)/(\d)", text):
        return int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    return float(text.replace(",", "."))
