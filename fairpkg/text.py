"""Forgiving comparison of the names that people type."""

import unicodedata
from functools import lru_cache


def fold(text: str) -> str:
    """Lower case, without accents, with underscores and runs of spaces as one space."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("_", " "))
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


@lru_cache(maxsize=8192)
def stem(text: str) -> str:
    """Folded and without an English plural ending: a key to compare, not a word to show."""
    word = fold(text)
    if word.endswith("ies") and len(word) > 4:
        return word[:-3] + "y"
    if word.endswith(("ches", "shes", "sses")):
        return word[:-2]
    return word[:-1] if word.endswith("s") and not word.endswith("ss") and len(word) > 3 else word
