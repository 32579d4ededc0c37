"""Forgiving comparison of the names that people type, and the check of their links."""

import re
import unicodedata
from functools import lru_cache

_LONGEST_LINK = 500
_HOST = r"(?:[^\W_][\w-]*\.)+(?:[^\W\d_]{2,}|xn--[a-z\d-]+)"
_REST = r"(?::\d{1,5})?(?:[/?#][^\s<>\"\\]*)?"
_LINK = re.compile(rf"(https?)://((?:{_HOST}\.?|\d+(?:\.\d+){{3}}){_REST})", re.IGNORECASE)
_BARE_LINK = re.compile(_HOST + _REST)

LONGEST_NAME = 200

# Letters that Unicode does not split into a base and an accent, and signs that people leave out.
_PLAIN = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "&": " and "}
    | dict.fromkeys("'’‘ʻʼ`", "")
    | dict.fromkeys('-–—_.,:;!?/()"“”«»', " ")
)
_SAINT = re.compile(r"\b(?:saint|sankt)\b")


def fold(text: str) -> str:
    """Lower case, without accents, with underscores and runs of spaces as one space."""
    letters = text.casefold().replace("_", " ")
    if not letters.isascii():
        letters = "".join(c for c in unicodedata.normalize("NFKD", letters) if not unicodedata.combining(c))
    return " ".join(letters.split())


@lru_cache(maxsize=8192)
def stem(text: str) -> str:
    """Folded and without an English plural ending: a key to compare, not a word to show."""
    word = fold(text)
    if word.endswith("ies") and len(word) > 4:
        return word[:-3] + "y"
    if word.endswith(("ches", "shes", "sses")):
        return word[:-2]
    return word[:-1] if word.endswith("s") and not word.endswith("ss") and len(word) > 3 else word


def web_link(text: str | None) -> str | None:
    """The text as an http or https link that is safe to show, or None. A bare "example.org" gets "https://".

    A link with a user name is refused, since "https://bank.example@other.example" misleads. Nothing is opened.
    """
    link = (text or "").strip()
    if len(link) > _LONGEST_LINK or not link.isprintable():
        return None
    if found := _LINK.fullmatch(link):
        return f"{found[1].lower()}://{found[2]}"
    return f"https://{link}" if _BARE_LINK.fullmatch(link) else None


def name_key(name: str) -> str:
    """Without letter case, accents or punctuation."""
    folded = name.lower() if name.isascii() else fold(name)
    return _SAINT.sub("st", " ".join(folded.translate(_PLAIN).split()))
