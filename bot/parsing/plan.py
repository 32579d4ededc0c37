"""The words after /plan, as what, when and where, with whatever was not understood."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from bot.model import ANY_PLACE, PRESETS
from bot.parsing.lexicon import PREPOSITIONS, STOPS, WHAT
from bot.parsing.sentence import Sentence
from bot.parsing.stops import MAX_STOPS, MEAL_HOURS, STANDS_IN, Stops, without_list_numbers
from bot.parsing.vocabulary import WEEKDAYS, base_forms, meaning, pattern, plain
from bot.parsing.when import read_time
from fairpkg.kinds import KINDS

_MOST_WORDS = 60
_ADDRESS = re.compile(r"\d+\w{0,2},? [^\W\d]{3}.*|\D{6,} \d+\w?(?:,.*)?")
# One of these can stand for another, as in "lunch at a cafe" and "drinks at Café Ekberg".
_FOOD_AND_DRINK = {"bar", *(name for name, kind in KINDS.items() if kind.food)}
# The stop beside one of these says which, as in "a day out at the zoo".
_ANY_OUTING = (ANY_PLACE, "day-out")
_IN_TURN = {"then", "before", "after", "earlier"}
# Of "drinks at 9, dinner at 7": a second stop that seems this many hours on is the earlier one.
_HOURS_BACKWARDS = 9


@dataclass(frozen=True)
class PlanRequest:
    """`when` and `where` are as typed, or "". The time can only be read once the place's time zone is known."""

    stops: Stops | None = None
    when: str = ""
    where: str = ""
    # Then `when` names one weekday, or no day at all.
    weekly: bool = False
    # The words for any other repeat, such as "every other".
    other_repeat: str = ""
    # In metres.
    walk: int | None = None
    # The stops of the last outing.
    same_again: bool = False
    # Keys of OCCASIONS, and of NEEDS.
    occasions: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    # Cuisines. One that stands for a whole stop is in `stops` too.
    wishes: tuple[str, ...] = ()
    # "cocktail bar", "wine bar" or "pub", if the drinks were named so.
    bar_style: str = field(default="", compare=False)
    # Names of venues to pin. `where` is among them if it may be one.
    venues: tuple[str, ...] = ()
    # Whether `where` may well be a word of another kind, so that only a place of exactly that name will do.
    where_is_guess: bool = field(default=False, compare=False)
    # The times that were typed for stops after the first.
    later_times: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()


def _never(name: str) -> bool:
    return False


def _no_venue(name: str) -> Collection[str]:
    return ()


def parse_plan(
    text: str,
    is_place: Callable[[str], bool] = _never,
    kinds_of_venue: Callable[[str], Collection[str]] = _no_venue,
    is_cuisine: Callable[[str], bool] = _never,
) -> PlanRequest:
    """Splits "dinner fri 19:00 near Kamppi". Words that may belong to the place stay with it, as in "Bar Harbor".

    `is_place` tells whether a text is exactly the name of a city or venue, which settles doubtful cases.
    `kinds_of_venue` gives the kinds of the nearby venue of exactly that name, if there is one.
    `is_cuisine` tells whether a word that the lists lack is the cuisine of some venue nearby.
    """
    text, is_place = text.strip(), cache(is_place)
    if not re.search(r"[^\W\d]|\d:\d", text) or (text[1:] != text[1:].lower() and is_place(text)):
        return PlanRequest(where=text)
    if len(re.findall(r"\w+", re.sub(r"\S+://\S+", "", text))) > _MOST_WORDS:
        return PlanRequest(unread=(text,))
    text, is_weekly, other_repeat = without_repeat(without_list_numbers(text))
    return _Reading(Sentence(text, is_place, is_cuisine), cache(kinds_of_venue)).request(is_weekly, other_repeat)


def without_repeat(text: str) -> tuple[str, bool, str]:
    """The text as for one outing, whether it says weekly, and its words for any other repeat."""

    def take(expression: str, instead: Callable[[re.Match[str]], str | None]) -> list[str]:
        nonlocal text
        taken = []
        for found in reversed(list(re.finditer(expression, plain(text)))):
            if (replacement := instead(found)) is not None:
                taken.append(text[found.start() : found.end()])
                text = text[: found.start()] + replacement + text[found.end() :]
        return taken

    def if_a_day_follows(found: re.Match[str]) -> str | None:
        time = read_time(found["next"].split()[0]) or read_time(found["next"])
        return "" if time and {*WEEKDAYS, "weekend"} & set(time.words.split()) else None

    if not re.search(pattern("repeats", "every", "all", "weekly", "other", *WEEKDAYS), plain(text)):
        return text, False, ""
    every, each_week, period = (pattern("repeats", name) for name in ("every", "weekly", "period"))
    nth = rf"(?:{pattern('repeats', 'nth')}|{pattern('numbers')}|\d\d?(?:st|nd|rd|th|\.)?)"
    following = r"(?= (?P<next>[\w'-]+(?: [\w'-]+){0,2}))"
    weekly = take(pattern("repeats", *WEEKDAYS), lambda found: meaning(found[0], "repeats"))
    other = take(rf"(?!{each_week})(?:{every}(?: {nth})?|{pattern('repeats', 'all')} {nth}) {period}", lambda _: ",")
    # Both are sought at once, since "twice a week" and "once a week" end alike.
    either = pattern("repeats", "weekly", "other")
    other += take(either, lambda found: "," if meaning(found[0], "repeats") == "other" else None)
    other += take(f"{every} {nth}{following}", if_a_day_follows)
    weekly += take(each_week, lambda _: "") + take(every + following, if_a_day_follows)
    return text.strip(), bool(weekly), other[0] if other else ""


@dataclass
class _Stop:
    """`name` is a kind, a meal, a cuisine or a preset, as `label` says. `at` is the index of its word."""

    label: str
    name: str
    at: int
    count: int = 1
    meal: str = ""

    @property
    def kind(self) -> str:
        return "restaurant" if self.label == "cuisine" else STANDS_IN.get(self.name, self.name)

    @property
    def categories(self) -> list[str]:
        if self.label == "preset":
            return PRESETS[self.name].stops_among(KINDS)
        return [self.name if self.label == "cuisine" else self.kind] * self.count


class _Plainness(IntEnum):
    """How plainly a name is the place."""

    GUESS = 0
    PLACE_OR_VENUE = 1
    PLACE = 2
    POSITION = 3


class _Clock(NamedTuple):
    """Of the time "at 9 on tuesday": the words "at 9", the `rest`, and the hour as typed."""

    at: int
    words: str
    rest: str
    hour: int


class _Reading:
    """Puts the labelled words together."""

    def __init__(self, sentence: Sentence, kinds_of_venue: Callable[[str], Collection[str]]) -> None:
        self.sentence, self.is_place, self.kinds_of_venue = sentence, sentence.is_place, kinds_of_venue
        self.stops: list[_Stop] = []
        self.wishes: list[str] = []
        self.venues: list[str] = []
        self.later_times: list[str] = []
        self.unread: dict[int, str] = {}

    def request(self, is_weekly: bool, other_repeat: str) -> PlanRequest:
        self._set_aside_what_is_not_wanted()
        for index, _ in self.sentence.labelled(*STOPS):
            self._add_stop(index)
        where, is_guess = self._where()
        when = self._when()
        stops = self._stops()
        if is_weekly and (time := read_time(when)) and time.weekdays > 1:
            other_repeat = other_repeat or when
        return PlanRequest(
            stops,
            when,
            " ".join([where, *(word.text for _, word in self.sentence.labelled("radius"))]).strip(),
            weekly=is_weekly and not other_repeat,
            other_repeat=other_repeat,
            walk=next(map(int, self._values("walk")), None),
            same_again=bool(self.sentence.labelled("again")),
            occasions=self._values("occasion"),
            needs=self._values("need"),
            wishes=tuple(dict.fromkeys(self.wishes)),
            bar_style=self._bar_style(),
            venues=tuple(self.venues),
            where_is_guess=is_guess,
            later_times=tuple(self.later_times),
            unread=tuple(text for _, text in sorted(self.unread.items())),
        )

    def _values(self, label: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(word.value for _, word in self.sentence.labelled(label)))

    def _lead_label(self, index: int) -> str:
        return self.sentence[self.sentence.lead(index)].label

    def _leave_unread(self, first: int, last: int) -> None:
        self.unread[first] = self.sentence.typed(first, last + 1).strip(" .")
        for word in self.sentence.words[first : last + 1]:
            word.label = "unread"

    def _set_aside_what_is_not_wanted(self) -> None:
        """So that "no sushi" is no wish for it, and "Freitag nicht" no time."""
        sentence = self.sentence
        for index, _ in sentence.labelled("not"):
            last = index + 1
            while sentence[last].label in ("filler", "with", *PREPOSITIONS):
                last += 1
            while sentence[last + 1].label == "or" and sentence[last + 2].label == sentence[last].label:
                last += 2
            if sentence[last].label in ("comma", "edge"):
                last -= 1
                index = index if self._lead_label(index) in ("comma", "edge") else sentence.lead(index)
            elif sentence[last].label == "name" and self._lead_label(index) == "need":  # "halal is not needed"
                index = sentence.lead(index)
            self._leave_unread(index, last)

    # What

    def _add_stop(self, index: int) -> None:
        word = self.sentence[index]
        new = _Stop(word.label, word.value, index, word.count, word.value if word.value in MEAL_HOURS else "")
        if word.label == "cuisine":
            self.wishes.append(word.value)
        between = self.sentence.labels_between(self.stops[-1].at, index) if self.stops else _IN_TURN
        if not between & _IN_TURN and _is_same_stop(self.stops[-1], new, between):
            _narrow(self.stops[-1], new)
        elif "or" in between and not between & _IN_TURN:
            self._leave_unread(self.sentence.lead(index), index)
        else:
            self.stops.append(new)

    def _stops(self) -> Stops | None:
        is_new = bool(self.sentence.labelled("new"))
        if preset := self._preset():
            return Stops(preset=preset, hour=MEAL_HOURS.get(preset), somewhere_new=is_new)
        stops, order = self._in_turn(), list[str]()
        for stop in stops:
            if 0 < len(stop.categories) <= MAX_STOPS - len(order):
                order += stop.categories
            else:
                self._leave_unread(stop.at - (self.sentence[stop.at - 1].text[:1].isdecimal()), stop.at)
        if order in ([], [ANY_PLACE]):
            return Stops(somewhere_new=True) if is_new else None
        ends_in_dessert = [stop.kind for stop in stops] in (["restaurant", "ice cream"], ["restaurant", "dessert"])
        is_in_turn = self.later_times or ends_in_dessert or self.sentence.labelled(*_IN_TURN, "first")
        is_ordered = len(set(order)) > 1 and is_in_turn
        hour = next((PRESETS[s.name].hour for s in stops if s.name == "day-out"), MEAL_HOURS.get(stops[0].meal))
        return Stops(dict(Counter(order)), tuple(order) if is_ordered else (), None, hour, is_new)

    def _bar_style(self) -> str:
        drinks = [word.text for _, word in self.sentence.labelled("stop") if word.value in ("bar", "pub")]
        for style in ("cocktail bar", "wine bar", "pub") if drinks else ():
            if all(re.search(pattern("list", style), plain(drink)) for drink in drinks):
                return style
        return ""

    def _preset(self) -> str | None:
        """Some words, such as "lunch", are a preset only when they stand alone."""
        if len(self.stops) != 1:
            return None
        stop, word = self.stops[0], self.sentence[self.stops[0].at]
        if stop.label == "preset":
            return stop.name
        return meaning(word.text, "presets") if (stop.name, stop.count, self.wishes) == (word.value, 1, []) else None

    def _in_turn(self) -> list[_Stop]:
        """Turns "drinks after dinner" and "before the film, dinner" round, but not "dinner and after drinks"."""
        stops = list(self.stops)
        for number, stop in enumerate(self.stops):
            lead = self.sentence.lead(stop.at)
            is_after = self.sentence[lead].label == "after" and self._lead_label(lead) not in ("and", "comma")
            if number and (is_after or "earlier" in self.sentence.labels_between(self.stops[number - 1].at, stop.at)):
                stops.insert(number - 1, stops.pop(number))
            elif self.sentence[lead].label == "before" and not number:
                stops.insert(1, stops.pop(0))
        return stops

    # Where

    def _where(self) -> tuple[str, bool]:
        """The plainest of the names, and whether it is only a guess. The others are pinned or left unread."""
        sentence, places = self.sentence, {}
        for index, _ in sentence.labelled("name", "position"):
            if self._pin(index):
                continue
            if (plainness := self._plainness(index)) is None:
                self._leave_unread(index, index)
            else:
                places[index] = plainness
        if not places:
            return "", False
        best = max(places, key=lambda index: (places[index], index))
        where = self._place_name(best)
        for index in places.keys() - {best}:
            if self._lead_label(index) == "at" and sentence[index].is_capital:
                self.venues.append(self._place_name(index))  # It is sought once the outing is at the other place.
            elif index < best and sentence.labels_between(index, best) in ({"in"}, {"at"}):
                where = f"{self._place_name(index)}, {where}"  # "near Kiasma in Helsinki"
            else:
                self._leave_unread(index, index)
        if self._lead_label(best) == "at" and sentence[best].label == "name" and places[best]:
            self.venues.append(where)
        return where, places[best] == _Plainness.GUESS

    def _place_name(self, index: int) -> str:
        """With its article, and without the ending that a preposition gave it."""
        word, lead = self.sentence[index], self.sentence.lead(index)
        if self.sentence[lead].label not in PREPOSITIONS:
            return word.text.strip(" .")
        name = (word.text if lead + 1 == index else self.sentence.typed(lead + 1, index + 1)).strip(" .")
        forms = base_forms(name)
        return next(filter(self.is_place, [name, *forms]), name) if forms else name

    def _plainness(self, index: int) -> _Plainness | None:
        """None if the name is surely no place."""
        sentence = self.sentence
        word, lead, after = sentence[index], sentence[sentence.lead(index)], sentence[index + 1]
        if word.label == "position":
            return _Plainness.POSITION
        is_a_persons = re.search(r"\w['’]s$", word.text) and after.label in WHAT
        if word.value == "unread" or lead.label in ("with", "for") or lead.value == "birthday" or is_a_persons:
            return None
        role = meaning(word.text, "place")
        if lead.label == "near" or role == "centre" or len(sentence.words) == 1 or after.label == "radius":
            return _Plainness.PLACE
        is_proper = word.is_capital or word.value == "quoted" or bool(_ADDRESS.fullmatch(word.text))
        if lead.label in PREPOSITIONS:
            if not (is_proper or role == "common" or self.is_place(word.text)):
                return _Plainness.GUESS
            return _Plainness.PLACE if lead.label == "in" or self.is_place(word.text) else _Plainness.PLACE_OR_VENUE
        # Before a stop, a word likelier describes it: "a wild night". A sentence's first has its capital anyway.
        describes = after.label in WHAT or (after.label == "time" and _is_evening(after.text.split()[0]))
        is_subject = after.label == "filler" and sentence[index + 2].label != "edge"  # "Sofia is vegan"
        may_be_place = not is_subject and (not describes or (is_proper and lead.label != "edge"))
        if may_be_place and self.is_place(word.text) and (is_proper or not self.kinds_of_venue(word.text)):
            return _Plainness.PLACE
        return _Plainness.GUESS if is_proper else None

    def _pin(self, index: int) -> bool:
        """Pins the venue of that name if it is meant as a stop, and not as the place to be near."""
        sentence, word, lead = self.sentence, self.sentence[index], self._lead_label(index)
        stands_alone = word.is_capital and sentence[index + 1].label not in (*WHAT, "radius")
        is_named = lead == "at" or (stands_alone and lead not in ("near", "in", "with", "for"))
        if word.label != "name" or word.value == "unread" or not is_named or len(sentence.words) == 1:
            return False
        if not (kinds := self.kinds_of_venue(word.text.strip(" ."))):
            return False
        if lead == "or" and self.venues:
            self._leave_unread(sentence.lead(index), index)
            return True
        kind = min(kinds, key=list(KINDS).index)
        apart = {*_IN_TURN, "and", "name"}
        beside = [s for s in self.stops if s.label != "venue" and not sentence.labels_between(s.at, index) & apart]
        stop = min(beside, key=lambda s: (s.kind not in kinds, s.at > index, abs(s.at - index)), default=None)
        if stop is None:
            self.stops = sorted([*self.stops, _Stop("venue", kind, index)], key=lambda stop: stop.at)
        elif stop.label == "preset":
            if not set(stop.categories) & set(kinds):
                return False
        elif stop.kind in kinds:
            stop.label, stop.name = "stop", stop.kind if stop.label == "cuisine" else stop.name
        elif {stop.kind, kind} <= _FOOD_AND_DRINK:
            stop.label, stop.name = "stop", kind
        else:
            return False  # "lunch at Kiasma" is near that museum.
        self.venues.append(word.text.strip(" ."))
        return True

    # When

    def _when(self) -> str:
        """The times as one. Where each stop has its own, the first stop's counts, with a day from any."""
        times = {index: word.text for index, word in self.sentence.labelled("time")}
        if len(times) == 1 and 0 not in times and _is_evening(*times.values()):
            return ""  # "karaoke night" need not be tonight.
        for clock in self._stops_own_times(times)[1:]:
            self.later_times.append(clock.words)
            times[clock.at] = clock.rest
        when = ""
        for index, text in times.items():
            if not when or not text or _are_one_time(when, text):
                when = f"{when} {text}".strip()
            else:
                self._leave_unread(index, index)
        return when

    def _stops_own_times(self, times: dict[int, str]) -> list[_Clock]:
        """The clock times, earliest first, if a stop stands between each two. It puts two stops in that order too."""
        clocks = [clock for at, text in times.items() if len(times) > 1 and (clock := _clock_in(at, text))]
        pairs = pairwise(clocks)
        if len(clocks) < 2 or not all(any(one.at < stop.at < other.at for stop in self.stops) for one, other in pairs):
            return []
        first, second = clocks[0].hour, clocks[1].hour
        is_backwards = second < first if min(first, second) > 12 else (second - first) % 12 >= _HOURS_BACKWARDS
        if is_backwards and len(clocks) == len(self.stops) == 2 and not self.sentence.labelled(*_IN_TURN):
            clocks.reverse()
            self.stops.reverse()
        return clocks


def _is_same_stop(last: _Stop, new: _Stop, between: set[str]) -> bool:
    """As in "thai food", "sushi or pizza", "beers at the pub", "sushi bar", "pub lunch" and "lunch at a cafe"."""
    is_one_phrase = between <= {"filler", "need", "occasion", "at", "in", "for", "with"}
    if last.name in _ANY_OUTING or new.name == ANY_PLACE:
        return is_one_phrase
    if last.meal and new.meal:
        return last.meal == new.meal
    if last.kind == new.kind:
        return last.name != new.name or is_one_phrase or (last.count == new.count == 1 and "comma" not in between)
    if not between:
        return (last.label == "cuisine" and new.name in ("bar", "cafe")) or (last.name == "pub" and bool(new.meal))
    return is_one_phrase and bool(between & {"at", "in"}) and {last.kind, new.kind} <= _FOOD_AND_DRINK


def _narrow(stop: _Stop, other: _Stop) -> None:
    """Adds what another word says of the same stop."""
    if stop.label == other.label == "cuisine":
        stop.label, stop.name = "stop", "restaurant"  # With a wish for either
    elif other.label == "cuisine" or stop.name in _ANY_OUTING:
        stop.label, stop.name = other.label, other.name
    elif stop.label != "cuisine" and not other.meal and other.kind not in (stop.kind, ANY_PLACE):
        stop.name = other.name
    stop.meal, stop.count = stop.meal or other.meal, max(stop.count, other.count)


def _is_evening(text: str) -> bool:
    return meaning(text, "time") in ("night", "evening")


def _are_one_time(one: str, other: str) -> bool:
    """Whether they complete each other, as a day and an hour do. Two days would make a vote."""
    both, *each = map(read_time, (f"{one} {other}", one, other))
    return bool(both and both.options == max(time.options if time else 0 for time in each))


def _clock_in(at: int, text: str) -> _Clock | None:
    words = text.split()
    for size in range(len(words), 0, -1):
        for clock, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            time = None if meaning(clock[-1], "time") in ("", "on") else read_time(" ".join(clock))
            if time and time.hour is not None and not time.has_day and (not rest or read_time(" ".join(rest))):
                return _Clock(at, " ".join(clock).strip(","), " ".join(rest), time.hour)
    return None
