"""Labels each word after /plan: a stop, an occasion, a time, a name and so on.

The lexicon goes first, the longest phrase first. Then names take the known words that belong to them, as in
"Bar Harbor". Times are read from what is left.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from bot.errors import Refusal
from bot.parsing import lexicon
from bot.parsing.lexicon import LINKS, PREPOSITIONS, STOPS, WHAT, Entry
from bot.parsing.stops import MEAL_HOURS
from bot.parsing.vocabulary import MONTHS, WEEKDAYS, clean, key, meaning, pattern, plain, time_vocabulary
from bot.parsing.walk import parse_walk
from bot.parsing.when import read_time
from fairpkg.text import stem

_LINK = r"(?:https?://|geo:)\S+"
_COORDINATES = r"-?\d+[.,]\d\d+(?:, ?| )-?\d+[.,]\d\d+\b(?![.:]\d)|\S*\d°\S*"
_PLUS_CODE = r"\b[2-9CFGHJMPQRVWX]{4,8}\+[2-9CFGHJMPQRVWX]{2,3}\b"
_PUNCTUATION, _TIME_SIGNS = ",;!?¿¡()·•…，、", ("-", "–", "—", "@", "~")
# A named group is a label. In a plain word, a sign stays only where it is inside: "19:30", "24/12", "St.".
_WORD = re.compile(
    rf"(?P<position>{_LINK}|{_COORDINATES}|{_PLUS_CODE})"
    r'|(?<!\S)["“„«](?P<quoted>[^"“”„«»]+)["”“»]'
    r"|(?P<then>→|➡|[-=]?>)|(?P<and>[&+])|(?P<or>/)"
    rf"|(?P<comma>[\n{_PUNCTUATION}]|\.{{2,}}|:(?!\S))"
    rf"|(?:[^\s{_PUNCTUATION}&+>→➡/:.=-]|(?<=\d)[,/](?=\d)|(?<=\bw)/|:(?=\S)|\.(?!\.)|[-=](?!>))+"
)
# In words: a listed phrase, a walk, a time, and how far a name may go on past its unknown words.
_LONGEST_PHRASE, _LONGEST_WALK, _LONGEST_TIME, _NAME_REACH = 5, 8, 16, 3
_LONGEST_WORD, _MOST_PEOPLE = 30, 12
# A number up to this is more likely a count of stops than an hour.
_FEW = 3
_AFTER_A_TIMES_NUMBER = {"am", "pm", "clock", "o clock", "h", "hours", "de", "da", "evening", "night", "th", *MONTHS}


@dataclass(slots=True)
class Word:
    """One word or phrase, and where it stands in the text. `value` is what the lexicon says that it stands for.

    Whatever the lexicon lacks is a "name". Its value is "quoted" if it was, and "unread" if it is surely no place.
    """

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

    @property
    def is_kind(self) -> bool:
        """Whether it says what a venue is, as "bar" does and "drinks" does not."""
        return self.label == "stop" and self.value not in MEAL_HOURS and key(self.text) in (self.value, "garden")

    @property
    def is_serving(self) -> bool:
        """Whether two of it are still one stop, as two beers are."""
        is_listed = "serving" in (meaning(self.text, "plan"), meaning(stem(self.text), "plan"))
        return self.label != "stop" or self.value in MEAL_HOURS or is_listed

    @property
    def is_idle_in_a_time(self) -> bool:
        """Whether it says nothing of a time by itself, as "at" and "please" do."""
        if self.label not in ("clock", "number"):
            return meaning(self.text, "time") not in WEEKDAYS
        return self.text in _TIME_SIGNS or meaning(self.text, "time") in ("", "at", "in", "on", "to", "or")

    @property
    def is_bare_number(self) -> bool:
        return re.fullmatch(r"\d\d?(?:-\d\d?)?", self.text) is not None

    @property
    def is_unit_of_time(self) -> bool:
        return self.text == "min" or meaning(self.text, "amounts") in ("min", "hours")

    @property
    def leads_a_time(self) -> bool:
        return meaning(self.text, "time") in ("at", "to", "on")

    @property
    def makes_a_time_of_a_number(self) -> bool:
        return (meaning(self.text, "amounts", "time") or key(self.text)) in _AFTER_A_TIMES_NUMBER


class Sentence:
    """The labelled words of a text. The two tests tell what the lexicon cannot know."""

    def __init__(self, text: str, is_place: Callable[[str], bool], is_cuisine: Callable[[str], bool]) -> None:
        self.text, self.is_place, self._is_cuisine = text, is_place, is_cuisine
        self.words = list(self._split())
        self._find_radius()
        self._find_walk()
        self._find_phrases()
        self._find_amounts()
        self._find_counts()
        self._find_names()
        self._find_times()
        self._join_names()

    def __getitem__(self, index: int) -> Word:
        """Beyond either end there is an "edge"."""
        return self.words[index] if 0 <= index < len(self.words) else Word("", -1, -1, "edge")

    def labelled(self, *labels: str) -> list[tuple[int, Word]]:
        return [(index, word) for index, word in enumerate(self.words) if word.label in labels]

    def labels_between(self, one: int, other: int) -> set[str]:
        return {word.label for word in self.words[min(one, other) + 1 : max(one, other)]}

    def lead(self, index: int) -> int:
        """The index of the word before, past any fillers."""
        return next((before for before in range(index - 1, -1, -1) if self[before].label != "filler"), -1)

    def typed(self, start: int, end: int) -> str:
        return self.text[self[start].start : self[end - 1].end]

    def _merge(self, start: int, end: int, label: str, value: str = "") -> None:
        text = self[start].text if end == start + 1 else self.typed(start, end)
        self.words[start:end] = [Word(text, self[start].start, self[end - 1].end, label, value)]

    def _indices(self) -> Iterator[int]:
        """Each index in turn, while words are being merged."""
        index = 0
        while index < len(self.words):
            yield index
            index += 1

    def _split(self) -> Iterator[Word]:
        for found in _WORD.finditer(self.text):
            label = found.lastgroup
            if label == "position" and found[0][0].isdecimal() and read_time(found[0]):  # "24.12, 19.30"
                yield Word(found[0], *found.span(), "clock")
            elif label == "quoted":
                yield Word(found["quoted"], *found.span(), "name", "quoted")
            elif text := found[0] if label else clean(found[0]):
                yield Word(text, *found.span(), label or "")

    def _find_radius(self) -> None:
        """Takes "within 500 m", and leaves "within 20 min" to be a time."""
        for found in re.finditer(rf"{pattern('place', 'within')} ", plain(self.text)):
            own = [index for index, word in enumerate(self.words) if found.start() <= word.start < found.end()]
            ends = range(min(len(self.words), own[-1] + 1 + _LONGEST_PHRASE), own[-1] + 1, -1) if own else ()
            end = next((end for end in ends if _is_distance(self.typed(own[-1] + 1, end))), None)
            if end and (re.search(r"\d ?m?$", typed := self.typed(own[0], end)) or not read_time(typed)):
                self._merge(own[0], end, "radius")

    def _find_walk(self) -> None:
        """Takes "max 10 min walk", whose number is no hour."""
        for found in re.finditer(pattern("plan", "walking"), plain(self.text)):
            end = sum(word.start < found.end() for word in self.words)
            for start in range(max(0, end - _LONGEST_WALK), end):
                with suppress(Refusal):
                    if not any(word.label for word in self.words[start:end]):
                        self._merge(start, end, "walk", str(parse_walk(self.typed(start, end))))
                        break

    def _find_phrases(self) -> None:
        for index in self._indices():
            if (word := self[index]).label:
                continue
            end = index + 1
            while end < index + _LONGEST_PHRASE and self[end].label in ("", "and"):
                end += 1
            keys = [key(other.text) for other in self.words[index:end]]
            for size in range(len(keys), 0, -1):
                if entry := lexicon.look_up(" ".join(keys[:size])):
                    self._merge(index, index + size, *entry)
                    break
            else:
                entries = self._unlisted(index)
                self.words[index : index + 1] = [Word(word.text, word.start, word.end, *entry) for entry in entries]

    def _unlisted(self, index: int) -> list[Entry]:
        """A "clock" is whatever may be a part of a time."""
        word = self[index]
        if len(word.text) > _LONGEST_WORD:
            return [Entry("name")]
        if not any(sign.isalnum() for sign in word.text):
            return [Entry("clock" if word.text in _TIME_SIGNS else "filler")]
        if re.fullmatch(r"[x×]\d|\d[x×]", word.text):
            return [Entry("times", word.text.strip("x×"))]
        if word.text.isdecimal():
            return [Entry("number", word.text)]
        if time_vocabulary().knows(word.text):
            return [Entry("clock")]
        may_be_name = word.is_capital or self[index - 1].label in PREPOSITIONS
        entries = [Entry("cuisine", key(word.text))] if self._is_cuisine(word.text) else lexicon.guess(word.text)
        return entries if entries and not (may_be_name and self.is_place(word.text)) else [Entry("name")]

    def _find_amounts(self) -> None:
        """Takes the numbers of "20 euros", "3 courses", "for 2 hours" and "30th birthday", which are no times."""
        for index in self._indices():
            before, word, after = self[index - 1], self[index], self[index + 1]
            if word.label not in ("number", "clock") or not word.text[0].isdecimal():
                continue
            is_unit = meaning(after.text, "plan") == "unit" or meaning(after.text, "walk") in ("km", "mi", "m")
            is_length = before.label == "for" and after.is_unit_of_time
            may_be_time = before.label in ("clock", *PREPOSITIONS) or before.leads_a_time
            is_counted = word.label == "number" and after.label == "name" and not after.is_capital
            if is_unit or is_length or (is_counted and not may_be_time):
                self._merge(index, index + 2, "name", "unread")
            elif after.value == "birthday" and not may_be_time and re.fullmatch(r"\d+(?:st|nd|rd|th|\.)?", word.text):
                word.label = "filler"
            elif word.is_bare_number and (after.label == "people" or (after.value == "kids" and not may_be_time)):
                word.label = "count"
                if before.label == "or" and self[index - 2].is_bare_number:
                    self[index - 2].label = "count"

    def _find_counts(self) -> None:
        """Takes the numbers of "2 bars" and "for 4 people", which are no hours."""
        for index, word in self.labelled("number", "times"):
            before, after, number = self[index - 1], self[index + 1], int(word.value[:3])
            is_for_some = before.label == "for" and 1 < number <= _MOST_PEOPLE and not after.makes_a_time_of_a_number
            if word.label == "times" and before.label in STOPS:
                before.count = number
            elif after.label == "people" or is_for_some:
                before.label = "filler" if before.label in ("for", "with") else before.label
            elif self._ends_a_spoken_time(index):
                continue
            elif number == 1 and word.text.isalpha() and after.label in ("name", *WHAT):
                pass  # An article
            elif after.label in WHAT and before.label != "or" and not before.leads_a_time:
                if word.text.isdecimal() and self._is_hour_of_stop(index):
                    continue
                after.count = 1 if after.is_serving else number
            else:
                continue
            word.label = "count"

    def _is_hour_of_stop(self, index: int) -> bool:
        """As in "sat 4 bowling" and "fri 6 drinks", but not in "2 bars", "1 bar" or "fri 2 beers at 8"."""
        before, after = self[index - 1], self[index + 1]
        may_be_hour = after.is_serving or key(after.text) in after.value
        if int(self[index].value[:3]) > _FEW:
            return may_be_hour
        has_other_number = any(word.text[:1].isdecimal() for word in self.words if word is not self[index])
        return may_be_hour and before.label == "clock" and (after.value == "lunch" or not has_other_number)

    def _ends_a_spoken_time(self, index: int) -> bool:
        """As the number does in "halb acht Pizza" and "quarter to eight dinner"."""
        starts = (start for start in (index - 1, index - 2) if self[start].label in ("clock", "number"))
        times = (read_time(self.typed(start, index + 1)) for start in starts)
        return any(time and re.search(r"\d (?:plus|minus) \d+$", time.words) for time in times)

    # Names

    def _find_names(self) -> None:
        for index, word in enumerate(self.words):
            if self._is_name_after_all(index):
                word.label, word.value = "name", ""
        index = 0
        while index < len(self.words):
            if self[index].label == "name" and not self[index].value:
                end = index + 1
                while self[end].label == "name" and self[end].is_capital == self[index].is_capital:
                    end += 1
                index, end = self._known_name(index, end) or self._likely_name(index, end)
                self._merge(index, end, "name")
            index += 1

    def _is_name_after_all(self, index: int) -> bool:
        """For a known word, as in "near the park", "with Tom", "to Nice", "in Essen" and "at Pizza Place"."""
        word, before, lead = self[index], self[index - 1], self[self.lead(index)]
        if word.label in STOPS and lead.label in PREPOSITIONS:
            is_square = word.value == "market" and self[self.lead(index) - 1].label in STOPS  # "Essen am Markt"
            if lead.label == "near" or is_square:
                return True
        if word.label == "number" and before.label == "at" and self[index + 1].label in STOPS:
            return self[index + 1].is_capital and self.is_place(self.typed(index, index + 2))  # "at 21 Club"
        if not word.is_capital or word.text.isupper() or before.label == "edge" or before.start == word.start:
            return False
        if word.label == "clock":
            return before.label == "with"
        if word.label == "filler":
            return before.label != "comma" and len(word.text) > 2 and self.is_place(word.text)
        if word.label not in STOPS or before.label not in PREPOSITIONS:
            return False
        after = self[index + 1]
        has_more = after.is_capital if after.label in WHAT else word.is_kind and after.label == "number"
        return before.label == "in" or has_more or self.is_place(word.text)

    def _known_name(self, start: int, end: int) -> tuple[int, int] | None:
        """The widest run that is exactly a place, and more than the unknown words from `start` to `end`."""
        first, last = start, end
        while start - first < _NAME_REACH and self._may_be_in_name(first - 1) and self[first - 1].label != "comma":
            first -= 1
        while last - end < _NAME_REACH and self._may_be_in_name(last):
            last += 1
        never_outermost = (*PREPOSITIONS, *LINKS, "comma")
        runs = [
            (left, right)
            for left in range(first, start + 1)
            for right in range(last, end - 1, -1)
            if self[left].label not in never_outermost and self[right - 1].label not in never_outermost
        ]
        runs.sort(key=lambda run: run[0] - run[1])
        return next((run for run in runs[:-1] if self.is_place(self.typed(*run))), None)

    def _may_be_in_name(self, index: int) -> bool:
        word = self[index]
        if word.label in ("edge", "position", "radius", "walk", "then", "count"):
            return False
        return word.is_capital or not (word.value in MEAL_HOURS or (word.label == "clock" and read_time(word.text)))

    def _likely_name(self, start: int, end: int) -> tuple[int, int]:
        """With the words beside it that would be odd by themselves: "Pier 39", "Sun Valley", "near hyde park"."""
        name, is_led = self.typed(start, end), self[start - 1].label in PREPOSITIONS
        is_foreign_article = len(name) <= 3 and self[end].label == "name"
        is_capital = self[start].is_capital or is_foreign_article
        if is_capital:
            while self._leans_on_name(start - 1, name, leads=True):
                start -= 1
            has_article = meaning(self[start - 1].text, "place") == "article" and self[start - 2].label == "clock"
            if has_article and self._leans_on_name(start - 2, name, leads=True):  # "Mar del Plata"
                start -= 2
        elif self[start - 2].label in PREPOSITIONS and self[start - 1].is_kind:
            start -= 1
        is_whole_text = is_capital and (start, end + 1) == (0, len(self.words))
        if self[end].is_kind and (is_led or is_whole_text):
            end += 1
        while (is_capital or is_led) and self._leans_on_name(end, name, leads=False):
            end += 1
        return start, end

    def _leans_on_name(self, index: int, name: str, *, leads: bool) -> bool:
        """Whether the word belongs to the name that it `leads`, or follows."""
        word, outer = self[index], self[index - 1 if leads else index + 1]
        is_common = meaning(name, "place") == "common"
        if word.text[:1].isdecimal() and leads:
            is_house = re.fullmatch(r"\d+(?:st|nd|rd|th)?", word.text) and outer.label in ("edge", "near")
            return bool(is_house) and not self.is_place(name)
        if word.text[:1].isdecimal():
            if word.is_bare_number and not lexicon.look_up(key(name)) and self.is_place(name):
                return False
            return word.label == "number" and (is_common or not outer.makes_a_time_of_a_number)
        if not word.is_capital or word.text.isupper():
            return False
        if word.label == "clock" and (time := meaning(word.text, "time")) in (*WEEKDAYS, *MONTHS):
            is_whole_day = time in WEEKDAYS and len(word.text) > len("thurs")
            is_surely_a_time = is_whole_day or outer.label in ("clock", "number")
            return (leads and is_common) if is_surely_a_time else not self.is_place(name)
        if leads and outer.label in PREPOSITIONS:
            return word.label in ("stop", "cuisine", "filler")
        return word.is_kind or (word.label in ("filler", "cuisine") and index > 0 and not self.is_place(name))

    def _join_names(self) -> None:
        """Makes one name of "Stow on the Wold" and of "Paris, Texas", and one position of a name and its link."""
        for index in self._indices():
            while self[index].label in ("name", "position"):
                following = index + 1
                while self[following].label in ("filler", "comma") or self[following].text == "&":
                    following += 1
                one, other = self[index], self[following]
                if other.label not in ("name", "position") or not self._belong_together(one, other):
                    break
                self._merge(index, following + 1, other.label if one.label == "name" else one.label, one.value)

    def _belong_together(self, one: Word, other: Word) -> bool:
        if {one.value, other.value} & {"unread", "quoted"}:
            return one.value == other.value == "unread"
        between = self.text[one.end : other.start].strip()
        if between and "," not in between and self.is_place(other.text):
            return meaning(one.text, "place") in ("centre", "common")  # "centro de Madrid", but not "Ana to Madrid"
        has_case = all(word.label == "name" and word.text[0].isalpha() for word in (one, other))
        return not has_case or one.is_capital == other.is_capital or (one.is_capital and not self.is_place(one.text))

    # Times

    def _find_times(self) -> None:
        for index in self._indices():
            if end := self._end_of_time(index):
                self._merge(index, end, "time")
        for _, word in self.labelled("count", "people"):
            word.label = "filler"
        for index, word in self.labelled("clock", "number", "times"):
            if word.is_idle_in_a_time or (word.value == "1" and word.text.isalpha()):
                word.label = "filler"
            else:
                may_be_name = word.is_capital or (word.text[0].isdecimal() and not self[index + 1].is_unit_of_time)
                word.label, word.value = "name", "" if may_be_name else "unread"

    def _end_of_time(self, start: int) -> int | None:
        """Of the longest time that starts there."""
        first, last = self[start], start
        if first.is_bare_number and not self._may_start_a_time(start):
            return None
        while first.label not in ("and", "or", "comma") and last < start + _LONGEST_TIME and self._may_be_in_time(last):
            last += 1
        for end in range(last, start, -1):
            is_am = key(self[end - 1].text) == "am" and self[end - 2].label == "number"
            is_length = self[end - 1].label == "number" and self[end].is_unit_of_time
            may_end = is_am or not (self[end - 1].is_idle_in_a_time or is_length)
            time = read_time(self.typed(start, end)) if may_end else None
            if time is None:
                continue
            # These are spelt like a time: the "a" of "a friday", and a lone "two" or "third".
            is_article = first.label != "clock" and re.match(r"1 (?!th\b)", time.words)
            is_lone = end == start + 1 and (first.label == "number" or time.words.endswith(" th"))
            if first.text[0].isdecimal() or not (is_article or is_lone):
                return end
        return None

    def _may_start_a_time(self, index: int) -> bool:
        """A bare number does in "dinner 6" and "6 pm", but not in "we are 6" or "aged 5 or 6"."""
        before, after = self[index - 1], self[index + 1]
        if after.makes_a_time_of_a_number or after.label == "number":
            return True
        if before.label == "name":
            return before.is_capital or self.is_place(before.text)
        return before.label in ("edge", "comma", "after", "occasion", *STOPS)

    def _may_be_in_time(self, index: int) -> bool:
        word = self[index]
        if word.label in ("clock", "number") or word.text in (",", ";", "&", "/"):
            return True
        if word.label not in (*LINKS, *PREPOSITIONS, "filler") or not time_vocabulary().knows(word.text):
            return False
        # "We" and "so" are weekdays only before an hour.
        is_day = meaning(word.text, "time") in WEEKDAYS
        return not is_day or self[index + 1].label in ("edge", "or", "clock", "number", "at")


def _is_distance(text: str) -> bool:
    """One that is out of range counts, so that the group is told."""
    try:
        return bool(parse_walk(text))
    except Refusal:
        return re.fullmatch(r"[\d.,]+ ?(?:k?m|mi)?", text) is not None
