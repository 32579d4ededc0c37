"""Labels each word after /plan: a stop, an occasion, a time, a name and so on.

The word lists go first, the longest phrase first. Then names take the known words that belong to them, as in
"Bar Harbor". Times are read from what is left.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from bot.errors import Refusal
from bot.parsing.stop_names import nearest_spelling
from bot.parsing.vocabulary import MONTHS, WEEKDAYS, key, listed, meaning, pattern, time_vocabulary
from bot.parsing.walk import parse_walk
from bot.parsing.when import read_time
from bot.parsing.words import clean, plain
from bot.render.language import ENGLISH, current_language
from fairpkg.kinds import KINDS
from fairpkg.text import stem

WHAT = ("stop", "cuisine", "preset", "occasion", "need", "new")
PREPOSITIONS = ("beside", "area", "at")
LINKS = ("and", "or", "then", "before", "after", "first", "not", "for", "with", "filler", "comma")
MEALS = ("breakfast", "brunch", "lunch", "dinner")

_SIGNS = ",;!?¿¡()·•…，、"
_WORD = re.compile(
    r"(?P<position>(?:https?://|geo:)\S+|-?\d+[.,]\d\d+(?:, ?| )-?\d+[.,]\d\d+\b(?![.:]\d)|\S*\d°\S*"
    r"|\b[2-9CFGHJMPQRVWX]{4,8}\+[2-9CFGHJMPQRVWX]{2,3}\b)"
    r'|(?<!\S)["“„«](?P<quoted>[^"“”„«»]+)["”“»]'
    r"|(?P<then>→|➡|[-=]?>)|(?P<and>[&+])|(?P<or>/)"
    rf"|(?P<comma>[\n{_SIGNS}]|\.{{2,}}|:(?!\S))"
    rf"|(?:[^\s{_SIGNS}&+>→➡/:.=-]|(?<=\d)[,/](?=\d)|(?<=\bw)/|:(?=\S)|\.(?!\.)|[-=](?!>))+"
)
_LONGEST_PHRASE, _LONGEST_TIME = 5, 16  # words
_NAME_REACH = 3
_SHORTEST_ROOT, _SHORTEST_SLIP = 3, 7
_FOLLOWS_AN_HOUR = {"am", "pm", "clock", "o clock", "h", "hours", "de", "da", "evening", "night", "th", *MONTHS}

Entry = tuple[str, str]


@dataclass(slots=True)
class Word:
    """One word or phrase. `label` is "name" for whatever the lists lack, and `value` is what the label stands for."""

    text: str
    start: int
    end: int
    label: str
    value: str = ""
    count: int = 1

    @property
    def is_capital(self) -> bool:
        """Scripts without letter case count as capital, since they cannot show a name otherwise."""
        return self.text[:1].isalpha() and not self.text[:1].islower()


def label_words(text: str, is_place: Callable[[str], bool]) -> list[Word]:
    """The words of `text` in turn. No two names stand side by side."""
    sentence = _Sentence(text, is_place)
    sentence.find_radius()
    sentence.find_phrases()
    sentence.find_counts()
    sentence.find_names()
    sentence.find_times()
    sentence.join_names()
    return sentence.words


class _Sentence:
    def __init__(self, text: str, is_place: Callable[[str], bool]) -> None:
        self.text, self.is_place = text, is_place
        self.words = list(self._split())

    def _split(self) -> Iterator[Word]:
        for found in _WORD.finditer(self.text):
            label = found.lastgroup
            if label == "position" and found[0][0].isdecimal() and read_time(found[0]):  # "24.12, 19.30"
                yield Word(found[0], *found.span(), "clock")
            elif label == "quoted":
                yield Word(found["quoted"], *found.span(), "name", "quoted")
            elif label or clean(found[0]):
                yield Word(found[0] if label else clean(found[0]), *found.span(), label or "")

    def _label(self, index: int) -> str:
        return self.words[index].label if 0 <= index < len(self.words) else "edge"

    def _typed(self, start: int, end: int) -> str:
        return self.text[self.words[start].start : self.words[end - 1].end]

    def _merge(self, start: int, end: int, label: str, value: str = "") -> None:
        first, last = self.words[start], self.words[end - 1]
        text = first.text if first is last else self._typed(start, end)
        self.words[start:end] = [Word(text, first.start, last.end, label, value)]

    def find_radius(self) -> None:
        """ "within 500 m" is a radius, but "within 20 min" a time."""
        for found in re.finditer(rf"{pattern('place', 'within')} ", plain(self.text)):
            start = next((i for i, word in enumerate(self.words) if word.start == found.start()), None)
            first = next((i for i, word in enumerate(self.words) if word.start >= found.end()), None)
            if start is None or first is None:
                continue
            ends = range(min(len(self.words), first + _LONGEST_PHRASE), first, -1)
            end = next((end for end in ends if _is_distance(self._typed(first, end))), None)
            if end and (re.search(r"\d ?m?$", typed := self._typed(start, end)) or not read_time(typed)):
                self._merge(start, end, "radius")

    def find_phrases(self) -> None:
        lexicon, index = _lexicon(current_language()), 0
        while index < len(self.words):
            word = self.words[index]
            if not word.label:
                for end in range(min(len(self.words), index + _LONGEST_PHRASE), index, -1):
                    run = self.words[index:end]
                    if any(other.label not in ("", "and") for other in run) or run[-1].label:
                        continue
                    phrase = " ".join(key(other.text) for other in run)
                    if entry := lexicon.get(phrase) or _plural(lexicon, phrase):
                        self._merge(index, end, *entry)
                        break
                else:
                    entries = self._entries_of_other(index)
                    self.words[index : index + 1] = [Word(word.text, word.start, word.end, *e) for e in entries]
                    index += len(entries) - 1
            index += 1

    def _entries_of_other(self, index: int) -> list[Entry]:
        """For a word that is not listed as typed: it may be inflected, made of several, or misspelt."""
        word, language = self.words[index], current_language()
        if not any(sign.isalnum() for sign in word.text):
            return [("clock" if word.text in "-–—@~" else "filler", "")]
        if re.fullmatch(r"[x×]\d|\d[x×]", word.text):
            return [("times", word.text.strip("x×"))]
        if word.text.isdecimal():
            return [("number", word.text)]
        if time_vocabulary().knows(word.text):
            return [("clock", "")]
        entries = _parts(language, key(word.text))
        if not entries and len(word.text) >= _SHORTEST_SLIP and word.text.islower():
            spelling = nearest_spelling(key(word.text), _stop_words(language))
            entries = [_lexicon(language)[spelling]] if spelling else []
        may_be_name = word.is_capital or self._label(index - 1) in PREPOSITIONS
        return [("name", "")] if not entries or (may_be_name and self.is_place(word.text)) else entries

    def find_counts(self) -> None:
        """Takes the numbers of "2 bars" and "for 4 people", which are no hours."""
        for index, word in enumerate(self.words):
            before, after = self._label(index - 1), self._label(index + 1)
            following = self.words[index + 1].text if after != "edge" else ""
            if word.label == "times" and before in ("stop", "cuisine"):
                self.words[index - 1].count, word.label = int(word.value), "filler"
            if word.label not in ("number", "times") or len(word.value) > 2:
                continue
            number = int(word.value)
            follows_at = before != "edge" and meaning(self.words[index - 1].text, "time") in ("at", "to", "on", "or")
            is_hour = (meaning(following, "amounts", "time") or key(following)) in _FOLLOWS_AN_HOUR
            if after == "people" or (before == "for" and 1 < number <= 12 and not is_hour):
                word.label = "counted"
                if before in ("for", "with"):
                    self.words[index - 1].label = "counted"
            elif number == 1 and word.text.isalpha() and after in ("name", *WHAT):
                word.label = "counted"  # An article
            elif after in WHAT and not follows_at:
                stop = self.words[index + 1]
                if not word.text.isdecimal() or word.label == "times" or _is_plural(stop):
                    word.label = "counted"
                    stop.count = 1 if _is_serving(stop) else number

    def find_names(self) -> None:
        """Relabels the known words that are a name here, or a part of one."""
        for index, word in enumerate(self.words):
            if word.label != "name" and self._is_name_after_all(index):
                word.label, word.value = "name", ""
        index = 0
        while index < len(self.words):
            if self._label(index) == "name" and not self.words[index].value:
                end = index + 1
                while self._label(end) == "name" and self.words[end].is_capital == self.words[index].is_capital:
                    end += 1
                index, end = self._known_name(index, end) or self._likely_name(index, end)
                self._merge(index, end, "name")
            index += 1

    def _is_name_after_all(self, index: int) -> bool:
        """As in "with Tom", "in Essen", "to Nice" and "at Pizza Place"."""
        word, before = self.words[index], self._label(index - 1)
        if not word.is_capital or word.text.isupper() or not index or self.words[index - 1].start == word.start:
            return False
        if word.label == "clock":
            return before == "with"
        if word.label == "filler":
            return before != "comma" and len(word.text) > 2 and self.is_place(word.text)
        if word.label not in ("stop", "cuisine", "preset") or before not in PREPOSITIONS:
            return False
        has_more = self._label(index + 1) in WHAT and self.words[index + 1].is_capital
        return before != "at" or has_more or self.is_place(word.text)

    def _known_name(self, start: int, end: int) -> tuple[int, int] | None:
        """The widest run around the unknown words that is exactly a place."""
        first, last = start, end
        while start - first < _NAME_REACH and self._may_be_in_name(first - 1) and self._label(first - 1) != "comma":
            first -= 1
        while last - end < _NAME_REACH and self._may_be_in_name(last):
            last += 1
        lefts = [i for i in range(first, start + 1) if self._label(i) not in (*PREPOSITIONS, *LINKS[:-2])]
        rights = [i for i in range(end, last + 1) if self._label(i - 1) not in (*PREPOSITIONS, *LINKS[:-2], "comma")]
        runs = sorted(((left, right) for left in lefts for right in rights), key=lambda run: run[0] - run[1])
        return next((run for run in runs[:-1] if self.is_place(self._typed(*run))), None)

    def _may_be_in_name(self, index: int) -> bool:
        if self._label(index) in ("edge", "position", "radius", "then", "counted"):
            return False
        word = self.words[index]
        return word.is_capital or not (word.value in MEALS or (word.label == "clock" and read_time(word.text)))

    def _likely_name(self, start: int, end: int) -> tuple[int, int]:
        """With the words beside it that would be odd by themselves: "Pier 39", "Sun Valley", "near hyde park"."""
        name, is_capital = self._typed(start, end), self.words[start].is_capital
        is_led = self._label(start - 1) in PREPOSITIONS
        is_capital |= len(name) <= 3 and self._label(end) == "name"  # Another language's article
        if is_capital:
            while start and self._leans_on_name(start - 1, name, leads=True):
                start -= 1
            if start > 1 and meaning(self.words[start - 1].text, "place") == "article":  # "Mar del Plata"
                start -= 2 * (self._label(start - 2) == "clock" and self._leans_on_name(start - 2, name, leads=True))
        elif self._label(start - 2) in PREPOSITIONS and _is_kind(self.words[start - 1]):
            start -= 1
        is_alone = is_capital and (start, end + 1) == (0, len(self.words))
        if end < len(self.words) and (is_led or is_alone) and _is_kind(self.words[end]):
            end += 1
        while end < len(self.words) and (is_capital or is_led) and self._leans_on_name(end, name, leads=False):
            end += 1
        return start, end

    def _leans_on_name(self, index: int, name: str, *, leads: bool) -> bool:
        word = self.words[index]
        time = meaning(word.text, "time") if word.label == "clock" else None
        if word.text[:1].isdecimal():
            if leads:
                is_house = re.fullmatch(r"\d+(?:st|nd|rd|th)?", word.text)
                return bool(is_house) and self._label(index - 1) in ("edge", "beside") and not self.is_place(name)
            following = self.words[index + 1].text if index + 1 < len(self.words) else ""
            is_hour = (meaning(following, "amounts", "time") or key(following)) in _FOLLOWS_AN_HOUR
            return word.label == "number" and (not is_hour or meaning(name, "place") == "common")
        if not word.is_capital or word.text.isupper():
            return False
        if time in WEEKDAYS or time in MONTHS:
            is_whole_day = time in WEEKDAYS and len(word.text) > len("thurs")
            if is_whole_day or self._label(index + (-1 if leads else 1)) in ("clock", "number"):
                return leads and meaning(name, "place") == "common"
            return not self.is_place(name)
        if leads and self._label(index - 1) in PREPOSITIONS:
            return word.label in ("stop", "cuisine", "filler")
        return _is_kind(word) or (word.label in ("filler", "cuisine") and index > 0 and not self.is_place(name))

    def find_times(self) -> None:
        index = 0
        while index < len(self.words):
            if end := self._end_of_time(index):
                self._merge(index, end, "time")
            index += 1
        for word in self.words:
            if word.label in ("clock", "number", "times"):
                is_idle = _is_glue(word) or (word.label == "number" and word.value == "1" and word.text != "1")
                word.label = "filler" if is_idle else "name"
                word.value = "" if is_idle or word.is_capital or word.text[:1].isdecimal() else "unread"
            elif word.label in ("counted", "people"):
                word.label = "filler"

    def _end_of_time(self, start: int) -> int | None:
        """Of the longest time that starts there."""
        last = start
        while last < min(len(self.words), start + _LONGEST_TIME) and self._may_be_in_time(last):
            last += 1
        if self._label(start) in ("and", "or", "then", "comma"):
            return None
        for end in range(last, start, -1):
            run = self.words[start:end]
            if _is_glue(run[-1]) and not (key(run[-1].text) == "am" and self._label(end - 2) == "number"):
                continue
            if all(word.label != "clock" and not word.text.isdecimal() for word in run) and len(run) == 1:
                continue  # "one"
            time = read_time(self._typed(start, end))
            if time and len(run) == 1 and run[0].text.isalpha() and time.words.endswith(" th"):
                continue  # "third"
            # An article would be one o'clock in "a friday".
            if time and not (
                time.words.startswith("1 ") and not run[0].text[0].isdecimal() and run[0].label != "clock"
            ):
                return end
        return None

    def _may_be_in_time(self, index: int) -> bool:
        word = self.words[index]
        if word.label in ("clock", "number"):
            return True
        if word.label == "comma":
            return word.text in ",;"
        if word.label not in (*LINKS, *PREPOSITIONS) or not (word.text in "&/" or time_vocabulary().knows(word.text)):
            return False
        # "We" and "so" are weekdays only before an hour.
        is_day = meaning(word.text, "time") in WEEKDAYS
        return not is_day or self._label(index + 1) in ("edge", "or", "clock", "number", "at")

    def join_names(self) -> None:
        """Makes one name of "Stow on the Wold" and of "Paris, Texas", and one place of a name and its link."""
        index = 0
        while index < len(self.words):
            end = index + 1
            while self._label(end) in ("filler", "comma") or (
                self._label(end) == "and" and self.words[end].text == "&"
            ):
                end += 1
            labels = {self._label(index), self._label(end)}
            if labels <= {"name", "position"} and self._belong_together(
                self.words[index], self.words[end], end - index
            ):
                self._merge(index, end + 1, "position" if "position" in labels else "name", self.words[index].value)
            else:
                index += 1

    def _belong_together(self, one: Word, other: Word, apart: int) -> bool:
        if "unread" in (one.value, other.value) or "quoted" in (one.value, other.value):
            return one.value == other.value == "unread"
        if apart > 1 and "," not in self.text[one.end : other.start] and self.is_place(other.text):
            return meaning(one.text, "place") in ("centre", "common")  # "centro de Madrid", but not "Ana to Madrid"
        has_case = one.text[0].isalpha() and other.text[0].isalpha() and "position" not in (one.label, other.label)
        return not has_case or one.is_capital == other.is_capital or (one.is_capital and not self.is_place(one.text))


def _is_distance(text: str) -> bool:
    """A distance that is out of range counts, so that the group is told."""
    try:
        return bool(parse_walk(text))
    except Refusal:
        return re.fullmatch(r"[\d.,]+ ?(?:k?m|mi)?", text) is not None


def _is_glue(word: Word) -> bool:
    """Whether it says nothing of a time by itself, as "at" and "please" do."""
    if word.label not in ("clock", "number"):
        return meaning(word.text, "time") not in WEEKDAYS
    return word.text in "-–—@~" or meaning(word.text, "time") in ("", "at", "in", "on", "to", "or")


def _is_kind(word: Word) -> bool:
    """Whether it is what a venue is, as "bar" is and "drinks" is not."""
    return word.label == "stop" and key(word.text) in (word.value, "pub", "garden") and word.value not in MEALS


def _is_serving(stop: Word) -> bool:
    return (
        stop.label != "stop"
        or stop.value in MEALS
        or "serving" in (meaning(t, "plan") for t in (stop.text, stem(stop.text)))
    )


def _is_plural(stop: Word) -> bool:
    """ "2 bars" counts, but "sat 4 bowling" and "fri 6 drinks" name an hour."""
    return not _is_serving(stop) and key(stop.text) != stop.value


def _plural(lexicon: dict[str, Entry], phrase: str) -> Entry | None:
    entry = lexicon.get(stem(phrase))
    return entry if entry and entry[0] in WHAT else None


def _parts(language: str, word: str) -> list[Entry]:
    """The entries for "günstiges", "l'apéro" or "Geburtstagsessen". Nothing unless every part is known."""
    if " " in word:
        parts = [_inflected(language, part) for part in word.split()]
        return [part for part in parts if part] if all(parts) else []
    if entry := _inflected(language, word):
        return [entry]
    joints = [phrase for value, phrase in listed(language, "inflection") if value == "joints"]
    for cut in range(_SHORTEST_ROOT, len(word) - _SHORTEST_ROOT + 1) if joints else ():
        last = _inflected(language, word[cut:]) or (("filler", "") if meaning(word[cut:], "time") else None)
        heads = (_lexicon(language).get(word[:cut].removesuffix(joint)) for joint in ("", *joints))
        if last and (first := next((head for head in heads if head and head[0] in WHAT), None)):
            return [first, last]
    return []


def _inflected(language: str, word: str) -> Entry | None:
    lexicon = _lexicon(language)
    found = lexicon.get(word) or _plural(lexicon, word)
    return found or next(filter(None, map(_by_root(language).get, _roots(language, word))), None)


def _roots(language: str, word: str) -> list[str]:
    roots = (word.removesuffix(ending) for ending in _endings(language))
    return [root for root in dict.fromkeys(roots) if len(root) >= _SHORTEST_ROOT]


@cache
def _endings(language: str) -> list[str]:
    return ["", *(key(phrase) for value, phrase in listed(language, "inflection") if value == "endings")]


@cache
def _by_root(language: str) -> dict[str, Entry]:
    """Short words are left out, since too many names begin like them."""
    own = {key(phrase) for section in _SECTIONS for _, phrase in listed(language, section)}
    return {
        root: entry
        for word, entry in _lexicon(language).items()
        if word in own and (entry[0] in WHAT or (entry[0] in ("filler", "name") and len(word) > 5))
        for root in _roots(language, word)
    }


@cache
def _stop_words(language: str) -> list[str]:
    return [word for word, (label, _) in _lexicon(language).items() if label in WHAT and " " not in word]


# Each section's labels: by meaning, or under None for any other. A later section wins a phrase that is in two.
_SECTIONS: dict[str, dict[str | None, str]] = {
    "numbers": {None: "number"},
    "list": {"one": "filler", **{name: name for name in (*LINKS, "new", "people")}},
    "place": {"near": "at", "here": "position"},
    "plan": {"": "filler", "unread": "name", "beside": "beside", "area": "area", "time": "clock"},
    "presets": {None: "preset"},
    "cuisines": {None: "cuisine"},
    "stops": {None: "stop"},
    "needs": {"": "", "unclear": "", None: "need"},
    "occasions": {None: "occasion"},
}


@cache
def _lexicon(language: str) -> dict[str, Entry]:
    """Each phrase's label and value. The chat's language wins over English, with its words for times too."""
    lexicon = {key(name): ("stop", kind) for kind in KINDS for name in KINDS[kind].names}
    for code in dict.fromkeys((ENGLISH, language)):
        own: dict[str, Entry] = {key(phrase): ("or", "") for value, phrase in listed(code, "time") if value == "or"}
        for section, labels in _SECTIONS.items():
            for value, phrase in listed(code, section):
                label = labels.get(value, labels.get(None))
                is_english = label in WHAT and lexicon.get(key(phrase), ("",))[0] == "filler" and not phrase.isascii()
                if label and not is_english and not (label == "filler" and key(phrase) in own):  # "the" is no "thé".
                    own[key(phrase)] = label, value
        if code != ENGLISH:
            for word in {key(phrase) for _, phrase in listed(code, "time")} & lexicon.keys():
                if lexicon[word][0] in LINKS:
                    del lexicon[word]
        lexicon |= own
    return lexicon
