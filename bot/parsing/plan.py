"""The words after /plan, as what, when and where, with whatever was not understood."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cache

from bot.model import ANY_PLACE, PRESETS
from bot.parsing.categories import MAX_STOPS, Stops, without_list_numbers
from bot.parsing.plan_words import MEALS, PREPOSITIONS, WHAT, label_words
from bot.parsing.stop_names import MEAL_HOURS, STANDS_IN
from bot.parsing.vocabulary import WEEKDAYS, base_forms, meaning, pattern
from bot.parsing.when import read_time
from bot.parsing.words import plain
from fairpkg.kinds import KINDS

_MOST_WORDS = 60
_ADDRESS = re.compile(r"\d+\w{0,2},? [^\W\d]{3}.*|\D{6,} \d+\w?(?:,.*)?")
# One of these can stand for another, as in "lunch at a cafe" and "drinks at Café Ekberg".
_FOOD_AND_DRINK = {"restaurant", "cafe", "bar", "bakery"}
# Of "drinks at 9, dinner at 7": a later stop that seems this many hours on is the earlier one.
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
    occasions: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    # Cuisines. One that stands for a whole stop is in `stops` too.
    wishes: tuple[str, ...] = ()
    # Names that may be venues to pin. `where` is among them if it may be either.
    venues: tuple[str, ...] = field(default=(), compare=False)
    # Whether `where` may well be a word of another kind, so that only a place of exactly that name will do.
    where_is_guess: bool = field(default=False, compare=False)
    # The times that were typed for stops after the first.
    later_times: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()


@dataclass
class _Stop:
    """`name` is a kind, a meal, a cuisine or a preset. `at` is the position of its word in the sentence."""

    label: str
    name: str
    at: int
    count: int = 1
    meal: str = ""
    hour: int | None = None

    @property
    def kind(self) -> str:
        return "restaurant" if self.label == "cuisine" else STANDS_IN.get(self.name, self.name)


def _no_place(name: str) -> bool:
    return False


def _no_venue(name: str) -> Collection[str]:
    return ()


def parse_plan(
    text: str, is_place: Callable[[str], bool] = _no_place, kinds_of_venue: Callable[[str], Collection[str]] = _no_venue
) -> PlanRequest:
    """Splits "dinner fri 19:00 near Kamppi". Words that may belong to the place stay with it, as in "Bar Harbor".

    `is_place` tells whether a text is exactly the name of a city or venue, which settles doubtful cases.
    `kinds_of_venue` gives the kinds of the nearby venue of exactly that name, if there is one.
    """
    text, is_place = text.strip(), cache(is_place)
    if not re.search(r"[^\W\d]|\d:\d", text) or (text[1:] != text[1:].lower() and is_place(text)):
        return PlanRequest(where=text, venues=(text,) if text else ())
    if len(text.split()) > _MOST_WORDS:
        return PlanRequest(unread=(text,))
    text, weekly, other_repeat = _without_repeat(without_list_numbers(text))
    return _Reading(text, is_place, cache(kinds_of_venue)).request(weekly, other_repeat)


def _without_repeat(text: str) -> tuple[str, str, str]:
    """The text as for one outing, then the words that make it weekly, and those for any other repeat."""
    weekly: list[str] = []
    other: list[str] = []

    def take(expression: str, into: list[str], replacement: Callable[[re.Match[str]], str | None]) -> None:
        nonlocal text
        for found in reversed(list(re.finditer(expression, plain(text)))):
            if (instead := replacement(found)) is not None:
                into.append(text[found.start() : found.end()])
                text = text[: found.start()] + instead + text[found.end() :]

    def before_a_day(found: re.Match[str]) -> str | None:
        time = read_time(" ".join(found["next"].split()[:1])) or read_time(found["next"])
        return "" if time and {*WEEKDAYS, "weekend"} & set(time.words.split()) else None

    if not re.search(pattern("repeats", "every", "all", "weekly", "other", *WEEKDAYS), plain(text)):
        return text, "", ""
    every, following = pattern("repeats", "every"), r"(?= (?P<next>[\w'-]+(?: [\w'-]+){0,2}))"
    nth = rf"(?:{pattern('repeats', 'nth')}|{pattern('numbers')}|\d\d?(?:st|nd|rd|th|\.)?)"
    take(pattern("repeats", *WEEKDAYS), weekly, lambda found: meaning(found[0], "repeats"))
    take(rf"(?!{pattern('repeats', 'weekly')}){every}(?: {nth})? {pattern('repeats', 'period')}", other, lambda _: ",")
    take(rf"{pattern('repeats', 'all')} {nth} {pattern('repeats', 'period')}", other, lambda _: ",")
    take(pattern("repeats", "weekly", "other"), other, lambda found: "," if _is_other(found[0]) else None)
    take(pattern("repeats", "weekly"), weekly, lambda _: "")
    take(rf"{every} {nth}{following}", other, before_a_day)
    take(every + following, weekly, before_a_day)
    return text.strip(), " ".join(weekly), other[0] if other else ""


def _is_other(repeat: str) -> bool:
    return meaning(repeat, "repeats") == "other"


class _Reading:
    """Puts the labelled words together."""

    def __init__(self, text: str, is_place: Callable[[str], bool], kinds_of_venue: Callable[[str], Collection[str]]):
        self.text, self.is_place, self.kinds_of_venue = text, is_place, kinds_of_venue
        self.words = label_words(text, is_place)
        self.stops: list[_Stop] = []
        self.wishes: list[str] = []
        self.venues: list[str] = []
        self.later_times: list[str] = []
        self.unread: list[tuple[int, str]] = []

    def request(self, weekly: str, other_repeat: str) -> PlanRequest:
        self._set_aside_what_is_not_wanted()
        for index, word in enumerate(self.words):
            if word.label in ("stop", "cuisine", "preset"):
                self._add_stop(index)
        where, is_guess = self._where()
        when = self._when()
        stops = self._stops()
        if weekly and not other_repeat and (time := read_time(when)) and time.weekdays > 1:
            other_repeat = when
        return PlanRequest(
            stops,
            when,
            " ".join(filter(None, (where, *(word.text for word in self.words if word.label == "radius")))),
            weekly=bool(weekly and not other_repeat),
            other_repeat=other_repeat,
            occasions=self._values("occasion"),
            needs=self._values("need"),
            wishes=tuple(dict.fromkeys(self.wishes)),
            venues=tuple(self.venues),
            where_is_guess=is_guess,
            later_times=tuple(self.later_times),
            unread=tuple(text for _, text in sorted(self.unread)),
        )

    def _values(self, label: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(word.value for word in self.words if word.label == label))

    def _between(self, start: int, end: int) -> set[str]:
        return {word.label for word in self.words[start + 1 : end]}

    def _lead(self, index: int) -> int:
        """The position of the word before, past any articles, or -1."""
        return next((i for i in range(index - 1, -1, -1) if self.words[i].label != "filler"), -1)

    def _label(self, index: int) -> str:
        return self.words[index].label if 0 <= index < len(self.words) else "edge"

    def _leave_unread(self, start: int, last: int) -> None:
        self.unread.append((start, self.text[self.words[start].start : self.words[last].end].strip(" .")))
        for word in self.words[start : last + 1]:
            word.label = "unread"

    def _set_aside_what_is_not_wanted(self) -> None:
        """ "no sushi" must not become a wish for it."""
        for index, word in enumerate(self.words):
            if word.label == "not":
                after = range(index + 1, len(self.words))
                last = next((i for i in after if self._label(i) not in ("filler", "with", *PREPOSITIONS)), index)
                while self._label(last + 1) == "or" and self._label(last + 2) == self._label(last):
                    last += 2
                self._leave_unread(index, index if self._label(last) == "comma" else last)

    def _add_stop(self, index: int) -> None:
        word = self.words[index]
        new = _Stop(word.label, word.value, index, word.count, word.value if word.value in MEALS else "")
        if word.label == "cuisine":
            self.wishes.append(word.value)
        last = self.stops[-1] if self.stops else None
        between = self._between(last.at, index) if last else set()
        is_one_phrase = between <= {"filler", "need", "occasion", "at", "area", "for", "with"}
        if last is None or between & {"then", "before", "after"}:
            self.stops.append(new)
        elif new.name == ANY_PLACE and is_one_phrase:
            pass
        elif (last.name == ANY_PLACE and is_one_phrase) or self._is_same_stop(last, new, between, is_one_phrase):
            if last.label == new.label == "cuisine":
                last.label, last.name = "stop", "restaurant"  # "sushi or pizza": a restaurant, with a wish for either
            elif new.label == "cuisine" or (last.label != "cuisine" and not new.meal and new.kind != last.kind):
                last.label, last.name = new.label, new.name
            last.meal, last.count = last.meal or new.meal, max(last.count, new.count)
        elif "or" in between:
            self._leave_unread(self._lead(index), index)
        else:
            self.stops.append(new)

    @staticmethod
    def _is_same_stop(last: _Stop, new: _Stop, between: set[str], is_one_phrase: bool) -> bool:
        if last.meal and new.meal:
            return last.meal == new.meal
        if last.kind == new.kind:
            return last.name != new.name or is_one_phrase or (last.count == new.count == 1 and "comma" not in between)
        if last.label == "cuisine" and not between:
            return new.kind in _FOOD_AND_DRINK and new.name in ("bar", "cafe")  # "sushi bar"
        is_served_there = {last.kind, new.kind} <= _FOOD_AND_DRINK and is_one_phrase and bool(between & {"at", "area"})
        return is_served_there or (last.name == "pub" and bool(new.meal) and not between)

    def _where(self) -> tuple[str, bool]:
        """The plainest of the names, and whether it is only a guess. The others are pinned or left unread."""
        places: list[tuple[int, int, str]] = []
        for index, word in enumerate(self.words):
            if word.label in ("name", "position"):
                lead = self._lead(index)
                start = lead + 1 if self._label(lead) in PREPOSITIONS else index
                name = word.text if start == index else self.text[self.words[start].start : word.end]
                name = name.strip(" .") if word.label == "name" else name
                if word.label == "name" and word.value != "unread" and self._pin(index, word.text.strip(" .")):
                    continue
                if (plainness := self._plainness(index)) is None:
                    self._leave_unread(index, index)
                else:
                    places.append((plainness, index, name))
        if not places:
            return "", False
        plainness, index, where = max(places)
        for other_plainness, other, name in places:
            if other == index:
                continue
            if self._label(self._lead(other)) == "at" and self.words[other].is_capital:
                self.venues.append(name)  # It is sought once the outing is at the other place.
            elif other_plainness > 1 and self._between(other, index) <= set(PREPOSITIONS) and other < index:
                where = f"{name}, {where}"  # "near Kiasma in Helsinki"
            else:
                self._leave_unread(other, other)
        link = self._label(self._lead(index))
        if link in PREPOSITIONS and (forms := base_forms(where)) and not self.is_place(where):
            where = next(filter(self.is_place, forms), where)
        if link not in ("beside", "area") and self.words[index].label == "name":
            self.venues.append(where)
        return where, plainness == 0

    def _plainness(self, index: int) -> int | None:
        """How plainly the name is a place, from 0 for a guess to 4. None if it is surely something else."""
        word, lead, after = self.words[index], self._label(self._lead(index)), self._label(index + 1)
        if word.label == "position":
            return 4
        if word.value == "unread" or lead in ("with", "for") or (re.search(r"\w['’]s$", word.text) and after in WHAT):
            return None
        if lead == "beside" or len(self.words) == 1 or meaning(word.text, "place") == "centre":
            return 3
        is_name = word.is_capital or word.value == "quoted" or bool(_ADDRESS.fullmatch(word.text))
        if lead in PREPOSITIONS:
            is_plain = is_name or meaning(word.text, "place") == "common" or self.is_place(word.text)
            return (2 if lead == "area" else 1) + self.is_place(word.text) if is_plain else 0
        if lead == "occasion" and self.words[self._lead(index)].value == "birthday":
            return None
        # Before a stop it is likelier to describe it: "Surprise dinner", "a wild night".
        describes = after in WHAT or (after == "time" and _is_evening(self.words[index + 1].text.split()[0]))
        if describes and (not is_name or not self._lead(index) >= 0):
            return 0 if is_name else None
        if self.is_place(word.text) and (is_name or not self.kinds_of_venue(word.text)):
            return 2
        return 0 if is_name else None

    def _pin(self, index: int, name: str) -> bool:
        """Pins the venue of that name if it is meant as a stop, and not as the place to be near."""
        lead = self._label(self._lead(index))
        is_named = lead == "at" or (self.words[index].is_capital and self._label(index + 1) not in WHAT)
        if lead in ("beside", "area", "with", "for") or not is_named or len(self.words) == 1:
            return False
        kinds = self.kinds_of_venue(name)
        if not kinds:
            return False
        kind = min(kinds, key=lambda kind: (kind not in _FOOD_AND_DRINK, list(KINDS).index(kind)))
        links = {"then", "before", "after", "and", "name"}
        beside = [stop for stop in self.stops if stop.label != "venue"]
        beside = [stop for stop in beside if not self._between(*sorted((stop.at, index))) & links]
        stop = min(
            beside, key=lambda stop: (stop.kind not in kinds, stop.at > index, abs(stop.at - index)), default=None
        )
        if stop is None:
            self.stops.append(_Stop("venue", kind, index))
            self.stops.sort(key=lambda stop: stop.at)
        elif stop.kind in kinds or stop.label == "preset":
            stop.name = stop.kind
        elif {stop.kind, kind} <= _FOOD_AND_DRINK:
            stop.label, stop.name = "stop", kind
        else:
            return False  # "lunch at Kiasma" is near that museum.
        self.venues.append(name)
        return True

    def _when(self) -> str:
        """The times as one. Where each stop has its own, the first stop's counts, with a day from any."""
        times = [(index, word.text) for index, word in enumerate(self.words) if word.label == "time"]
        if len(times) == 1 and self._label(times[0][0] - 1) != "edge" and _is_evening(times[0][1]):
            return ""  # "karaoke night" need not be tonight.
        clocks = [(index, *parts) for index, text in times if len(times) > 1 and (parts := _split_clock(text))]
        owners = [self._owner(index) for index, *_ in clocks]
        if len(clocks) > 1 and len({id(owner) for owner in owners}) == len(clocks):
            first, second = clocks[0][3], clocks[1][3]
            is_backwards = second < first if min(first, second) > 12 else (second - first) % 12 >= _HOURS_BACKWARDS
            if (
                len(clocks) == len(self.stops) == 2
                and is_backwards
                and "then" not in self._between(-1, len(self.words))
            ):
                clocks.reverse()
                self.stops.reverse()
            self.later_times = [clock for _, clock, _, _ in clocks[1:]]
            rests = {index: rest for index, _, rest, _ in clocks[1:]}
            times = [(index, rests.get(index, text)) for index, text in times]
        when = ""
        for index, text in times:
            both = read_time(f"{when} {text}") if when and text else None
            if not when or not text or (both and both.options == max(_count(when), _count(text))):
                when = f"{when} {text}".strip()
            else:
                self._leave_unread(index, index)
        return when

    def _owner(self, index: int) -> _Stop | None:
        """The stop that a time belongs to: the one before it, unless the sentence gives its times first."""
        times_lead = bool(self.stops) and self._label(self._lead(self.stops[0].at)) == "time"
        earlier, later = [s for s in self.stops if s.at < index], [s for s in self.stops if s.at > index]
        return later[0] if later and (times_lead or not earlier) else earlier[-1] if earlier else None

    def _stops(self) -> Stops | None:
        is_new = any(word.label == "new" for word in self.words)
        stops = self.stops if [(stop.name, stop.count) for stop in self.stops] != [(ANY_PLACE, 1)] else []
        if not stops:
            return Stops(somewhere_new=True) if is_new else None
        only = stops[0]
        preset = only.name if only.label == "preset" else meaning(self.words[only.at].text, "presets")
        is_plain = only.label == "preset" or (only.name == self.words[only.at].value and only.count == 1)
        if len(stops) == 1 and preset and is_plain and not self.wishes:
            return Stops(preset=preset, hour=MEAL_HOURS.get(preset), somewhere_new=is_new)
        stops, is_ordered = self._in_turn(stops)
        order: list[str] = []
        for stop in stops:
            names = [stop.name if stop.label == "cuisine" else stop.kind] * stop.count
            names = PRESETS[stop.name].stops_among(KINDS) if stop.label == "preset" else names
            if not names or len(order) + len(names) > MAX_STOPS:
                self._leave_unread(stop.at - (stop.count != 1 and self._label(stop.at - 1) == "filler"), stop.at)
            else:
                order += names
        if not order:
            return None
        is_ordered = len(set(order)) > 1 and (is_ordered or bool(self.later_times))
        return Stops(
            dict(Counter(order)), tuple(order) if is_ordered else (), None, MEAL_HOURS.get(stops[0].meal), is_new
        )

    def _in_turn(self, stops: list[_Stop]) -> tuple[list[_Stop], bool]:
        """Turns "drinks after dinner" and "before the film, dinner" round. Also tells whether an order was given."""
        labels = self._between(-1, len(self.words))
        for number, stop in enumerate(stops):
            lead = self._lead(stop.at)
            label, joins = self._label(lead), self._label(self._lead(lead)) in ("and", "comma")
            if label == "after" and number and not joins:
                stops = [*stops[: number - 1], stop, stops[number - 1], *stops[number + 1 :]]
            elif label == "before" and not number and len(stops) > 1:
                stops = [stops[1], stop, *stops[2:]]
        return stops, bool(labels & {"then", "before", "after", "first"})


def _is_evening(text: str) -> bool:
    return meaning(text, "time") in ("night", "evening")


def _count(when: str) -> int:
    time = read_time(when)
    return time.options if time else 0


def _split_clock(text: str) -> tuple[str, str, int] | None:
    """Of "at 9 on tuesday", the words for the clock, the other words, and the hour."""
    words = text.split()
    for size in range(len(words), 0, -1):
        for clock, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            time = None if meaning(clock[-1], "time") in ("", "on") else read_time(" ".join(clock))
            if time and time.hour is not None and not time.has_day and (not rest or read_time(" ".join(rest))):
                return " ".join(clock), " ".join(rest), time.hour
    return None
