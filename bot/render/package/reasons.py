"""Each member's line in a package."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from bot.model import Explanation, Package
from bot.render import preferences, text
from bot.render.language import _, ngettext
from bot.render.text import escape
from fairpkg.taste.model import LOVED

Wording = Callable[[Sequence[str], Explanation, int | None], str]


def explanation_for(member_id: int, package: Package) -> Explanation:
    """With the stops' names in the reader's language."""
    found = package.explanations.get(member_id, Explanation("late"))
    names = {stop.venue.name: text.venue_name(stop.venue) for stop in package.stops}
    others = [names.get(name, name) for name in found.others]
    return replace(found, stop=names.get(found.stop or "", found.stop), others=others)


def line(names: Sequence[str], explanation: Explanation, most: int | None = None) -> str:
    """Plain text for one member, or for several with the same explanation, of whom `most` are named."""
    said = (_with_stop(explanation) if explanation.stop else _without_stop(explanation, len(names))).format(
        names=text.listing(names, most),
        venue=text.tidy(explanation.stop or ""),
        kind=text.category_in_general(explanation.tag or ""),
        mood=text.category_in_general(explanation.tag or ""),
    )
    others = text.listing([text.tidy(name) for name in explanation.others])
    unmet = explanation.unmet and text.category_in_general(explanation.unmet)
    return text.sentences(
        said,
        others and _("(also {venues})").format(venues=others),
        # Translators: a cuisine, or a kind such as "pubs". "(wish not met: {mood})" will do.
        _("(no {mood} this time)").format(mood=unmet) if unmet else "",
    )


def member_lines(explanations: Mapping[int, Explanation], names: Mapping[int, str], room: int) -> list[str]:
    """HTML within `room` characters: a line each, or for a crowd, a line for all who share a reason or a stop."""
    attempt = [escape(line([names[member_id]], explanation)) for member_id, explanation in explanations.items()]
    shorter: list[tuple[Wording, int | None]] = [(line, None), (_brief, None), (_brief, 25), (_brief, 8), (_brief, 1)]
    for wording, most in shorter:
        if text.visible_length("\n".join(attempt)) <= room:
            break
        groups = defaultdict(list)
        for member_id, explanation in explanations.items():
            groups[wording([""], explanation, None)].append(member_id)
        attempt = [escape(wording([names[i] for i in ids], explanations[ids[0]], most)) for ids in groups.values()]
    return attempt


def _without_stop(explanation: Explanation, people: int) -> str:
    match explanation.basis:
        case "unrated":
            return ngettext("{names} hasn't rated yet", "{names} haven't rated yet", people)
        case "late":
            return ngettext("{names} joined after this was made", "{names} joined after this was made", people)
    if explanation.found:
        said = _("{names}: {found} of {sought} favourites (“{setting}” in /settings)")
        setting = preferences.choices()["m"].labels[explanation.sought]
        return said.format(names="{names}", found=explanation.found, sought=explanation.sought, setting=setting)
    return _("{names}: no favourite in this plan")


def _with_stop(explanation: Explanation) -> str:
    match explanation.basis:
        case "rated" if (explanation.rating or 0) < LOVED:
            return _("{names}: {venue}, a place that you like")
        case "rated" | "confirmed":
            return _("{names}: {venue}, a favourite of yours")
        case "wanted":
            return _("{names}: {venue}, which you wanted to try")
        case "chain":
            return _("{names}: {venue}, you like another of its branches")
        case "tag" if text.can_show(explanation.tag or ""):
            # Translators: a cuisine, or a kind such as "pubs": in the plural, unless that depends on the number.
            return _("{names}: {venue}, our guess, as you like {kind}")
        case "similar" | "tag":
            return _("{names}: {venue}, our guess")
        case "mood":
            # Translators: a cuisine or a kind, as in the sentence above. "Your wish: {mood}" will do.
            return _("{names}: {venue}, you fancied {mood}")
        case "popular":
            return _("{names}: {venue}, popular, but we don't know your taste yet")
    if explanation.guessed:
        return _("{names}: {venue}, our guess: it fits your saved taste")
    return _("{names}: {venue}, fits your saved taste")


def _brief(names: Sequence[str], explanation: Explanation, most: int | None) -> str:
    if not explanation.served:
        return _without_stop(explanation, len(names)).format(names=text.listing(names, most))
    said = _("{names}: {venue}, our guess") if explanation.guessed else _("{names}: {venue}, your own pick")
    return said.format(names=text.listing(names, most), venue=text.tidy(explanation.stop or ""))
