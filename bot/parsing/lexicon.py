"""What a word after /plan stands for by itself, from every section of the word lists at once."""

from functools import cache
from typing import NamedTuple

from bot.parsing.vocabulary import key, listed, meaning, nearest_spelling
from bot.render.language import ENGLISH, current_language
from fairpkg.kinds import KINDS
from fairpkg.text import stem

# Labels, in families.
STOPS = ("stop", "cuisine", "preset")
WHAT = (*STOPS, "occasion", "need", "new")
# "near" surely leads a place, "in" never a venue to pin, and "at" either.
PREPOSITIONS = ("near", "in", "at")
LINKS = ("and", "or", "then", "before", "after", "earlier", "first", "not", "for", "with")

# Each section's labels by meaning, with "*" for any other meaning. A later section wins a phrase that is in two.
_LABELS = {
    "time": {"or": "or"},
    "numbers": {"*": "number"},
    "list": {"one": "filler"} | {name: name for name in (*LINKS, "filler", "new", "again", "people")},
    "place": {"near": "at", "here": "position"},
    "plan": {"": "filler", "unread": "name", "beside": "near", "area": "in", "time": "clock"},
    "presets": {"*": "preset"},
    "cuisines": {"*": "cuisine"},
    "stops": {"*": "stop"},
    "needs": {"": "", "unclear": "", "*": "need"},
    "occasions": {"*": "occasion"},
}
# In letters. Too many names begin like a shorter word, or differ from it by one letter.
_SHORTEST_ROOT, _SHORTEST_INFLECTED_FILLER, _SHORTEST_SLIP = 3, 6, 7


class Entry(NamedTuple):
    label: str
    value: str = ""


def look_up(phrase: str) -> Entry | None:
    """Takes a phrase's `key`. A stop may have an English plural ending."""
    entries = _entries(current_language())
    singular = entries.get(stem(phrase))
    return entries.get(phrase) or (singular if singular and singular.label in WHAT else None)


def guess(word: str) -> list[Entry]:
    """For a word that is inflected, misspelt or made of several: "günstiges", "resturant", "l'apéro"."""
    language, pieces = current_language(), key(word).split()
    entries = list(filter(None, map(_inflected, pieces)))
    if len(entries) == len(pieces):
        return entries
    if len(pieces) > 1:
        return []
    if compound := _compound(pieces[0]):
        return compound
    is_long = len(word) >= _SHORTEST_SLIP and word.islower()
    spelling = nearest_spelling(pieces[0], _single_words(language)) if is_long else None
    return [_entries(language)[spelling]] if spelling else []


def _inflected(word: str) -> Entry | None:
    language = current_language()
    return look_up(word) or next(filter(None, map(_by_root(language).get, _roots(language, word))), None)


def _compound(word: str) -> list[Entry]:
    """The two halves of "Geburtstagsessen" or "Pizzaabend", in a language that writes words together."""
    joints = _inflection(current_language(), "joints")
    for cut in range(_SHORTEST_ROOT, len(word) - _SHORTEST_ROOT + 1) if joints else ():
        heads = (look_up(word[:cut].removesuffix(joint)) for joint in ("", *joints))
        if head := next((head for head in heads if head and head.label in WHAT), None):
            tail = _inflected(word[cut:]) or (Entry("filler") if meaning(word[cut:], "time") else None)
            if tail:
                return [head, tail]
    return []


def _roots(language: str, word: str) -> list[str]:
    roots = (word.removesuffix(ending) for ending in ("", *_inflection(language, "endings")))
    return [root for root in dict.fromkeys(roots) if len(root) >= _SHORTEST_ROOT]


@cache
def _inflection(language: str, line: str) -> list[str]:
    return [key(letters) for name, letters in listed(language, "inflection") if name == line]


@cache
def _by_root(language: str) -> dict[str, Entry]:
    return {
        root: entry
        for word, entry in _own_entries(language).items()
        if entry.label in WHAT or (entry.label in ("filler", "name") and len(word) >= _SHORTEST_INFLECTED_FILLER)
        for root in _roots(language, word)
    }


@cache
def _single_words(language: str) -> list[str]:
    return [word for word, entry in _entries(language).items() if entry.label in WHAT and " " not in word]


@cache
def _entries(language: str) -> dict[str, Entry]:
    """English and the chat's language, which wins. Its words for times win too: "do" is Thursday in German."""
    entries = {key(name): Entry("stop", kind) for kind in KINDS for name in (kind, *KINDS[kind].names)}
    entries |= _own_entries(ENGLISH)
    if language == ENGLISH:
        return entries
    times = {key(phrase) for _, phrase in listed(language, "time")}
    small_words = {word for word, entry in entries.items() if entry.label in (*LINKS, "filler")}
    # "the" stays an article, though it is "thé" without its accent.
    own = {word: entry for word, entry in _own_entries(language).items() if word != "the"}
    return {word: entry for word, entry in entries.items() if word not in times or word not in small_words} | own


@cache
def _own_entries(language: str) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for section, labels in _LABELS.items():
        for value, phrase in listed(language, section):
            label = labels.get(value, labels.get("*"))
            if label and not (label == "filler" and key(phrase) in entries):
                entries[key(phrase)] = Entry(label, value)
    return entries
