"""The word lists in `languages/`, which turn typed words into the few English ones that the parsers know.

English is always read. Where a phrase is in both lists, the chat's language wins.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path

from babel import Locale

from bot.parsing.words import FRACTION_BAR, plain
from bot.render.kinds import typed_names
from bot.render.language import ENGLISH, current_language

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_FOLDER = Path(__file__).with_name("languages")
_TOKEN = re.compile(r"( ?)(\{\w\}|\d+(?:[.,:/]\d+)*|[^\W\d_]+|\S)")
_INSIDE_WORDS = re.compile(r"(?<=[^\W\d])(?:[-'](?=[^\W\d])|\.)")
_FRACTION = re.compile("[¼-¾⅐-⅞]")
_SHORTEST_HALF_OF_COMPOUND = 3
# The parsers know these as they are, so no list has them.
_OWN_WORDS = frozenset(("am", "pm", "h", "m", "t", "st", "nd", "rd", "th", "next", "yesterday", "late", "to"))

Tokens = tuple[str, ...]


@cache
def languages() -> tuple[str, ...]:
    """The codes of the languages that have a word list."""
    return tuple(sorted(path.stem for path in _FOLDER.glob("*.toml")))


def meaning(text: str, *sections: str) -> str | None:
    """What the whole of `text` stands for in those sections of the word lists."""
    return phrases(*sections).get(key(text))


def key(text: str) -> str:
    """The form in which a phrase is looked up."""
    return " ".join(_tokens(text.strip(" .,!?¿¡")))


def phrases(*sections: str) -> Mapping[str, str]:
    """Each phrase's `key`, with what it stands for."""
    return _phrases(current_language(), sections)


def listed(language: str, section: str) -> Iterator[tuple[str, str]]:
    """One language's own (meaning, phrase) pairs."""
    return _entries(language, (section,))


def time_vocabulary() -> "_Translator":
    return _translator(current_language(), ("time",))


def pattern(section: str, *meanings: str) -> str:
    """A regular expression for the phrases with those meanings (or any), as whole words of `plain` text."""
    return _pattern(current_language(), section, meanings)


def base_forms(name: str) -> list[str]:
    """What a name may be before a preposition changed its ending: "Москва" for "Москве"."""
    endings = _entries(current_language(), ("endings",))
    return [name.removesuffix(ending) + base for base, ending in endings if name.endswith(ending)]


def translations(text: str, *sections: str) -> Iterator[str]:
    """The text in the parsers' words: as the chat's language has it, then as English alone does."""
    for language in dict.fromkeys((current_language(), ENGLISH)):
        yield _translator(language, sections).translate(text)


class _Translator:
    """Replaces phrases from left to right, the longest first. `{d}` stands for a weekday, `{x}` for a number."""

    def __init__(self, language: str, sections: Tokens) -> None:
        listed = _phrases(language, ("numbers", "amounts", *sections))
        listed = {phrase: value.replace("/", FRACTION_BAR) for phrase, value in listed.items()}
        self.numbers = {tuple(phrase.split()): value for phrase, value in _phrases(language, ("numbers",)).items()}
        self.fixed = {tuple(phrase.split()): value for phrase, value in listed.items() if "{" not in phrase}
        # By first word, or "{" for a blank. Of two that are equally long, the chat's language comes first and wins.
        self.templates: dict[str, list[tuple[Tokens, str]]] = {}
        for phrase, value in reversed(listed.items()):
            if "{" in phrase:
                first = "{" if phrase.startswith("{") else phrase.split()[0]
                self.templates.setdefault(first, []).append((tuple(phrase.split()), value))
        self.weekdays = {phrase: value for phrase, value in self.fixed.items() if value in WEEKDAYS}
        self.words = {word for phrase in listed for word in phrase.split()}
        self.longest = max(map(len, self.fixed))

    def translate(self, text: str) -> str:
        spaced = [(gap, part) for gap, token in _TOKEN.findall(_simple(text)) for part in self._parts(token)]
        tokens = tuple(token for _, token in spaced)
        pieces, start = [], 0
        while start < len(tokens):
            end, value = max(self._matches(tokens, start), key=lambda match: match[0], default=(start + 1, None))
            pieces.append("".join(spaced[start]) if value is None else f" {value} ")
            start = end
        return " ".join("".join(pieces).split())

    def knows(self, text: str) -> bool:
        """Whether each of its words is in some phrase."""
        words = (part for token in _tokens(text) if token.isalpha() for part in self._parts(token))
        return all(word in self.words or word in _OWN_WORDS for word in words)

    def _parts(self, word: str) -> Tokens:
        """An unknown word that is two known ones is split, as "freitagabend" is."""
        if word.isalpha() and word not in self.words:
            for cut in range(_SHORTEST_HALF_OF_COMPOUND, len(word) - _SHORTEST_HALF_OF_COMPOUND + 1):
                if word[:cut] in self.words and word[cut:] in self.words:
                    return word[:cut], word[cut:]
        return (word,)

    def _matches(self, tokens: Tokens, start: int) -> Iterator[tuple[int, str]]:
        yield from self._listed(self.fixed, tokens, start)
        fills_a_blank = self._fill("{n}", tokens, start) or self._fill("{d}", tokens, start)
        blank = self.templates.get("{", []) if fills_a_blank else []
        for template, value in (*self.templates.get(tokens[start], ()), *blank):
            end = start
            for part in template:
                if part.startswith("{") and (filled := self._fill(part, tokens, end)):
                    end, value = filled[0], value.replace(part, filled[1])
                elif tokens[end : end + 1] == (part,):
                    end += 1
                else:
                    break
            else:
                yield end, value

    def _listed(self, table: Mapping[Tokens, str], tokens: Tokens, start: int) -> Iterator[tuple[int, str]]:
        for end in range(min(len(tokens), start + self.longest), start, -1):
            if tokens[start:end] in table:
                yield end, table[tokens[start:end]]

    def _fill(self, blank: str, tokens: Tokens, start: int) -> tuple[int, str] | None:
        if blank == "{d}":
            return next(self._listed(self.weekdays, tokens, start), None)
        if start < len(tokens) and tokens[start][0].isdecimal():
            return start + 1, tokens[start]
        return next(self._listed(self.numbers, tokens, start), None)


_translator = cache(_Translator)


def _simple(text: str) -> str:
    text = _FRACTION.sub(lambda found: f" {unicodedata.normalize('NFKD', found[0])} ", text).replace(FRACTION_BAR, "/")
    return " ".join(_INSIDE_WORDS.sub(" ", plain(text)).replace("ß", "ss").split())


@lru_cache(maxsize=1024)
def _tokens(text: str) -> Tokens:
    return tuple(token for _, token in _TOKEN.findall(_simple(text)))


@cache
def _phrases(language: str, sections: Tokens) -> dict[str, str]:
    return {
        " ".join(_tokens(phrase)): value
        for code in dict.fromkeys((ENGLISH, language))
        for value, phrase in _entries(code, sections)
    }


@cache
def _pattern(language: str, section: str, meanings: Tokens) -> str:
    entries = (entry for code in {ENGLISH, language} for entry in _entries(code, (section,)))
    chosen = sorted({plain(phrase) for value, phrase in entries if value in meanings or not meanings})
    return rf"(?<![\w'-])(?:{'|'.join(map(re.escape, sorted(chosen, key=len, reverse=True)))})(?![\w'-])"


def _entries(language: str, sections: Tokens) -> Iterator[tuple[str, str]]:
    """(meaning, phrase) pairs. A later one overrides an earlier one."""
    if language not in languages():
        return
    if "stops" in sections:
        yield from typed_names(language)
    for section in sections:
        if section == "time":
            yield from _calendar_names(Locale.parse(language))
            for row in _word_list(language).get("ordinals", {}).values():
                yield from ((f"{number} th", phrase.strip()) for number, phrase in enumerate(row.split(","), 1))
        for value, listed in _word_list(language).get(section, {}).items():
            yield from ((value, phrase.strip()) for phrase in listed.split(","))


def _calendar_names(locale: Locale) -> Iterator[tuple[str, str]]:
    for table, values in ((locale.months, dict(enumerate(MONTHS, 1))), (locale.days, dict(enumerate(WEEKDAYS)))):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                yield from ((values[number], name) for number, name in table[context][width].items())


@cache
def _word_list(language: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((_FOLDER / f"{language}.toml").read_text(encoding="utf-8"))
