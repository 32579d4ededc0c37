"""Short answers: none, needs, moods, a stop's number and a language."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from babel import Locale

from bot.errors import Refusal
from bot.parsing.stops import StopNames
from bot.parsing.vocabulary import (
    MAX_LENGTH,
    clean,
    key,
    languages,
    meaning,
    nearest_spelling,
    pattern,
    phrases,
    plain,
    tidy,
    translations,
)
from bot.render import typed
from fairpkg.venue import NEEDS


def means_none(text: str) -> bool:
    """Whether it takes a setting away, as "any", "off" and "none" do."""
    return len(text) <= MAX_LENGTH and meaning(clean(text), "answers") == "none"


def parse_needs(text: str) -> list[str]:
    """Names from `fairpkg.venue.NEEDS`, in its order. One word that is not understood refuses the whole."""
    if means_none(text):
        return []
    listed = phrases("needs")
    for words in translations(tidy(text.replace("♿", " wheelchair "), typed.which_needs()), "needs"):
        needs = {
            word if word in NEEDS else listed.get(nearest_spelling(word, listed) or "")
            for word in re.findall(r"\w[\w-]*", words)
        }
        if needs and needs <= set(NEEDS):
            return [need for need in NEEDS if need in needs]
    raise Refusal(typed.which_needs())


def read_needs(text: str) -> tuple[list[str], list[str]]:
    """The needs in a text, and the parts of it that are none, such as an allergy. Refuses a text with no need."""
    with suppress(Refusal):
        return parse_needs(text), []
    text, found, others = tidy(text.replace("\n", ","), typed.which_needs()), set[str](), []
    cuts = [end for gap in re.finditer(f"[,;.&+/]|{pattern('list', 'and')}", plain(text)) for end in gap.span()]
    for start, end in zip([0, *cuts[1::2]], [*cuts[::2], len(text)], strict=True):
        words = text[start:end].split()
        for length in range(len(words), 0, -1):
            # Words may follow a need, unless they deny it: "halal is not needed", unlike "vegan but no nuts".
            clause = re.split(pattern("list", "but"), plain(" ".join(words[length:])))[0]
            is_denied = re.search(pattern("list", "not"), clause)
            with suppress(Refusal):
                if not is_denied and (needs := parse_needs(" ".join(words[:length]))):
                    found, words = found.union(needs), words[length:]
                    break
        others += [" ".join(words)] if words else []
    if not found:
        raise Refusal(typed.which_needs())
    return [need for need in NEEDS if need in found], others


def parse_moods(text: str, known: Collection[str] = ()) -> list[str]:
    """Kinds and cuisines, named as in `known` where they are there. A name that means nothing stays as typed."""
    if means_none(text):
        return []
    text, names = tidy(text.replace("\n", ","), typed.which_mood()), StopNames(known)
    joining = f"[&+/]|{pattern('list', 'and')}|{pattern('time', 'or')}"
    moods = []
    for part in re.split("[,;]", text):
        cuts = [] if names.is_whole(part) else [end for gap in re.finditer(joining, plain(part)) for end in gap.span()]
        for start, end in zip([0, *cuts[1::2]], [*cuts[::2], len(part)], strict=True):
            if name := part[start:end].strip(" .!"):
                moods.append(names.resolve(name) or name)
    if not moods:
        raise Refusal(typed.which_mood())
    return list(dict.fromkeys(moods))


def parse_stop_number(text: str, count: int) -> int:
    """Which of a plan's `count` stops is meant, from 1: "2", "stop 2", "the second", "last"."""
    for words in translations(tidy(text, typed.which_stop_number()), "positions"):
        number = words.strip(" .!)°").replace("last", str(count))
        if number.isdecimal() and 1 <= int(number) <= count:
            return int(number)
    raise Refusal(typed.which_stop_number())


def parse_language(text: str, offered: Sequence[str] | None = None) -> str:
    """The code of a language, from its code or its name in any of those `offered`: by default, all that are read."""
    locales = {code: Locale.parse(code) for code in offered or languages()}
    question = typed.which_language([locale.languages[code] for code, locale in locales.items()])
    names = {key(locale.languages[code]): code for code in locales for locale in locales.values()}
    words = re.findall(r"[^\W_]+", key(tidy(text, question)))
    if words and words[0] in locales and len(words) <= 2 and words[-1] not in names:
        return words[0]  # "de" or "pt-BR"
    spellings = (nearest_spelling(word, names) for word in words)
    found = {names[spelling] for spelling in spellings if spelling}
    if len(found) != 1:
        raise Refusal(question)
    return found.pop()
