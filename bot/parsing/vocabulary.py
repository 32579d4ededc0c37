"""Tidies typed text, and by the word lists in `languages/` turns it into the few English words that the parsers know.

English is always read. Where a phrase is in both lists, the chat's language wins.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path

from babel import Locale

from bot.errors import Refusal
from bot.render import typed
from bot.render.kinds import typed_names
from bot.render.language import ENGLISH, Text, current_language
from fairpkg.text import fold

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MAX_LENGTH = 200
FRACTION_BAR = "⁄"  # In place of "/", so that "half" is never read as the date 1/2.

_AMOUNT = r"(?:\d+ (?:and )?)?\d/[1-9]|\d*[.,]?\d+"
_TERM = re.compile(rf"(?:and )?({_AMOUNT})[ -]*(?!and\b)([a-z]*) ?")
_INVISIBLE = ("Cc", "Cf", "Cs")
_EMOJI = re.compile("[\u20e3\u2300-\u23ff\u2600-\u27bf\u2b00-\u2bff\ufe0e\ufe0f\U0001f000-\U0001faff]")
_FOLDER = Path(__file__).with_name("languages")
_TOKEN = re.compile(r"( ?)(\{\w\}|\d+(?:[.,:/]\d+)*|[^\W\d_]+|\S)")
_INSIDE_WORDS = re.compile(r"(?<=[^\W\d])(?:[-'](?=[^\W\d])|\.)")
_FRACTION = re.compile("[¼-¾⅐-⅞]")
_SHORTEST_HALF_OF_COMPOUND = 3
# The parsers know these as they are, so no list has them.
_OWN_WORDS = frozenset(("am", "pm", "h", "m", "t", "st", "nd", "rd", "th", "next", "yesterday", "late", "to"))

Tokens = tuple[str, ...]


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
