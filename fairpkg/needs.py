"""Diets and access needs, one row each, and what a venue's data says about them."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fairpkg.kinds import food_at, kind_of
from fairpkg.text import fold, stem

if TYPE_CHECKING:
    from fairpkg.venue import Venue


@dataclass(frozen=True)
class Need:
    """A diet counts where people eat, and holds for a whole chain. Any other need counts at every door.

    `osm_key` and `headers` name it in OpenStreetMap and in a table. A venue that meets it also meets the need that
    it `implies`. The rest is for venues whose data is silent: cuisines that are `clashes`, or `clashing_words` in
    the name, rule a venue out, unless its name has `hopeful_words`. So do `hopeful_cuisines`, beside a clashing one.
    """

    osm_key: str
    headers: str = ""
    is_diet: bool = True
    implies: str = ""
    clashes: str = ""
    clashing_words: str = ""
    hopeful_words: str = ""
    hopeful_cuisines: str = ""


# Regular expressions, over folded words in the singular.
_PORK = "pork|sausage|rib|ham"
_MEAT_WORDS = "steak|steakhouse|steakhau|bbq|barbecue|churrascaria|parrilla|meat|rib"
_MEAT = (
    f"{_MEAT_WORDS}|steak house|grill|churrasco|asador|(fried )?chicken|(chicken )?wing|hot dog|sausage|pork"
    "|seafood|fish|fish and chip|oyster|schnitzel|smokehouse|meatball|kebab"
)
_MEATLESS_WORDS = r"veg(an|etari|gi|e\b)\w*|veg|vege|plant|meatless|meat free|(no|not|without|fake|mock) meat"
_MEATLESS_DISHES = (
    "vegetarian|falafel|pizza|pasta|italian|salad|indian|nepalese|thai|chinese|vietnamese|asian|noodle|curry|mexican"
    "|lebanese|middle eastern|mediterranean|greek|ethiopian|tapa"
)

NEED_RULES = {
    "vegetarian": Need(
        "diet:vegetarian",
        "vegetarisch vegetarien vegetariano kasvis вегетарианское",
        clashes=_MEAT,
        clashing_words=_MEAT_WORDS,
        hopeful_words=_MEATLESS_WORDS,
        hopeful_cuisines=_MEATLESS_DISHES,
    ),
    "vegan": Need(
        "diet:vegan",
        "vegano vegane vegaani веганское",
        implies="vegetarian",
        clashes=f"{_MEAT}|fondue|raclette|cheese",
        clashing_words=_MEAT_WORDS,
        hopeful_words=_MEATLESS_WORDS,
        hopeful_cuisines=_MEATLESS_DISHES,
    ),
    "halal": Need("diet:halal", clashes=_PORK, hopeful_words="halal", hopeful_cuisines=_MEATLESS_DISHES),
    "kosher": Need("diet:kosher", "koscher casher", clashes=f"{_PORK}|seafood|oyster", hopeful_words="kosher"),
    "gluten-free": Need("diet:gluten_free", "glutenfrei sans_gluten sin_gluten senza_glutine gluteeniton"),
    "wheelchair": Need(
        "wheelchair",
        "wheelchair_accessible wheelchair_access accessibility accessible step_free rollstuhl barrierefrei accesible "
        "esteeton",
        is_diet=False,
    ),
}

_MEALS = {"fast food", "food court"}


def with_implied(known: dict[str, bool]) -> dict[str, bool]:
    """Adds what follows, in the table's order: vegan food is vegetarian, and where none is vegetarian none is vegan."""
    known = dict(known)
    for name, need in NEED_RULES.items():
        if need.implies and known.get(name):
            known[need.implies] = True
        elif known.get(need.implies) is False:
            known[name] = False
    return {name: known[name] for name in NEED_RULES if name in known}


def meets(venue: "Venue", name: str) -> bool | None:
    """True if the data confirms it, False if it denies it or the venue plainly clashes, and None if it is silent."""
    need, tags = NEED_RULES[name], {stem(tag) for tag in (*venue.cuisines, *venue.categories)}
    known = with_implied({other: True for other in NEED_RULES if stem(other) in tags} | dict(venue.needs))
    if name in known:
        return venue.needs.get(name, known[name])
    words = " ".join(map(stem, re.findall(r"\w+", fold(venue.name))))

    def is_named(pattern: str) -> bool:
        return bool(pattern and re.search(rf"\b(?:{pattern})\b", words))

    def is_tagged(pattern: str) -> bool:
        return any(re.fullmatch(pattern, tag) for tag in tags if tag)

    if is_named(need.hopeful_words):
        return None
    if is_named(need.clashing_words) and not known.get(need.implies):
        return False
    return False if is_tagged(need.clashes) and not is_tagged(need.hopeful_cuisines) else None


def must_be_confirmed(venue: "Venue", name: str, role: str | None) -> bool:
    """Whether the need is in question at this stop: a diet at the meal, and any other need everywhere."""
    if not NEED_RULES[name].is_diet:
        return True
    if kinds := _kinds(venue, role):
        return "meal" in food_at(kinds)
    return bool(venue.cuisines) or not _MEALS.isdisjoint(map(stem, venue.categories))


def counts_at(venue: "Venue", name: str, role: str | None) -> bool:
    """Whether a known no bars this stop. That holds at a café too, where no news is taken as good news."""
    return must_be_confirmed(venue, name, role) or "snack" in food_at(_kinds(venue, role))


def _kinds(venue: "Venue", role: str | None) -> tuple[str, ...]:
    return (kind,) if role and (kind := kind_of(role)) else venue.kinds
