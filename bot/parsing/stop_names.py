"""From a typed name for a stop to the name that the venues' data has for it."""

from collections.abc import Collection, Iterable

from bot.parsing.time_phrase import USUAL_HOURS
from bot.parsing.vocabulary import key, phrases
from fairpkg.kinds import kind_of
from fairpkg.text import stem

MEAL_HOURS = {meal: USUAL_HOURS[meal] for meal in ("breakfast", "brunch", "lunch", "dinner")}

STANDS_IN = dict.fromkeys(MEAL_HOURS, "restaurant") | {"breakfast": "cafe", "pub": "bar"}
_SERVES_FOOD = {"restaurant", "bar", "cafe", "place", *MEAL_HOURS}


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


class StopNames:
    """The names in the word lists, and in `known`: the categories and cuisines of the venues nearby."""

    def __init__(self, known: Collection[str], *, slips: bool = True) -> None:
        self._known = {stem(name): name for name in known}
        self._words = phrases("cuisines", "stops")
        self._cuisines = set(phrases("cuisines").values())
        self._slips = slips

    def word(self, name: str) -> str | None:
        """What the word lists make of it, in the singular or the plural."""
        return self._words.get(key(name)) or self._words.get(key(stem(name)))

    def is_whole(self, name: str) -> bool:
        return stem(name) in self._known or self.word(name) is not None or kind_of(name) is not None

    def are_several(self, name: str) -> bool:
        """Whether it is different kinds with only spaces between them."""
        words = name.split()
        kinds = {kind_of(self.word(word) or word) for word in words}
        return len(words) > 1 and not self.is_whole(name) and None not in kinds and len(kinds) == len(words)

    def resolve(self, name: str) -> str | None:
        """A known name, an everyday kind or a cuisine. None if the name means nothing."""
        found = self._exactly(name) or self._cuisine_in(name)
        if found is None and self._slips and (spelling := nearest_spelling(stem(name), [*self._words, *self._known])):
            return self._exactly(spelling) or self._known[spelling]
        return found

    def _exactly(self, name: str) -> str | None:
        word = self.word(name)
        if stem(name) in self._known and word not in ("place", "lunch", "dinner"):
            # A kind goes by its plain name, which finds all of the data's names for it.
            return word if word == stem(name) and word not in STANDS_IN else self._known[stem(name)]
        if word in self._cuisines or (word in ("pub", "brunch", "breakfast") and word in self._known):
            alike = (known for other, known in self._known.items() if self.word(other) == word)
            return self._known.get(stem(word or "")) or next(alike, word)
        return STANDS_IN.get(word, word) if word else kind_of(name)

    def _cuisine_in(self, name: str) -> str | None:
        """Of "italian restaurant" or "restaurante italiano", the cuisine."""
        words = name.replace("-", " ").split()
        for kind, rest in ((words[-1], words[:-1]), (words[0], words[1:])) if len(words) > 1 else ():
            cuisine = " ".join(rest)
            if self.word(kind) in _SERVES_FOOD and (
                self.word(cuisine) in self._cuisines or stem(cuisine) in self._known
            ):
                return self._exactly(cuisine)
        return None
