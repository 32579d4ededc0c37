"""The names of kinds of place and of common cuisines. The data has them in English."""

from collections.abc import Iterator
from functools import cache

from bot.model import ANY_PLACE
from bot.render.language import current_language, ngettext, pgettext, speaking
from fairpkg.bundled import bundled_rows
from fairpkg.kinds import EVERYDAY_KINDS, KINDS
from fairpkg.text import stem

_SAME_CUISINE = {"bbq": "barbecue", "coffee shop": "coffee", "nepali": "nepalese", "steak": "steak house"}


def known_name(tag: str, count: int = 1) -> str | None:
    """None for a name that only some file has. Kinds follow the count, and cuisines do not."""
    return _kinds(current_language(), count).get(stem(tag)) or cuisine_name(tag)


def cuisine_name(tag: str) -> str | None:
    return _cuisines(current_language()).get(_SAME_CUISINE.get(stem(tag), stem(tag)))


def typed_names(language: str) -> Iterator[tuple[str, str]]:
    """(kind, phrase) for each thing to do: people's own words for it, and then the names that the chat shows."""
    rows = (row[1:] for row in bundled_rows("kind_words.tsv") if row[0] == language)
    yield from ((kind, phrase) for kind, *phrases in rows for phrase in phrases)
    for count in (1, 2, 5):  # one of each plural form
        yield from ((kind, _kinds(language, count)[stem(kind)]) for kind in KINDS if kind not in EVERYDAY_KINDS)


@cache
def _kinds(language: str, count: int) -> dict[str, str]:
    with speaking(language):
        names = {
            # Translators: this and the kinds below stand alone, in lists, and after a number: "2 bars".
            ANY_PLACE: ngettext("place", "places", count),
            "restaurant": ngettext("restaurant", "restaurants", count),
            "cafe": ngettext("café", "cafés", count),
            "bar": ngettext("bar", "bars", count),
            "pub": ngettext("pub", "pubs", count),
            "biergarten": ngettext("beer garden", "beer gardens", count),
            "wine bar": ngettext("wine bar", "wine bars", count),
            "cocktail bar": ngettext("cocktail bar", "cocktail bars", count),
            "club": ngettext("club", "clubs", count),
            "nightclub": ngettext("nightclub", "nightclubs", count),
            "museum": ngettext("museum", "museums", count),
            "gallery": ngettext("gallery", "galleries", count),
            "cinema": ngettext("cinema", "cinemas", count),
            "theatre": ngettext("theatre", "theatres", count),
            "park": ngettext("park", "parks", count),
            "garden": ngettext("garden", "gardens", count),
            "canteen": ngettext("canteen", "canteens", count),
            "bakery": ngettext("bakery", "bakeries", count),
            "kiosk": ngettext("kiosk", "kiosks", count),
            "brunch": ngettext("brunch", "brunch places", count),
            "ice cream": ngettext("ice cream", "ice cream shops", count),
            "dessert": ngettext("dessert", "dessert places", count),
            "bubble tea": ngettext("bubble tea", "bubble tea shops", count),
            "brewery": ngettext("brewery", "breweries", count),
            "hookah lounge": ngettext("hookah lounge", "hookah lounges", count),
            "music venue": ngettext("live music", "live music venues", count),
            "comedy club": ngettext("comedy club", "comedy clubs", count),
            "karaoke box": ngettext("karaoke", "karaoke bars", count),
            "casino": ngettext("casino", "casinos", count),
            "bowling alley": ngettext("bowling", "bowling alleys", count),
            "escape game": ngettext("escape room", "escape rooms", count),
            "miniature golf": ngettext("minigolf", "minigolf courses", count),
            "billiards": ngettext("billiards", "billiard halls", count),
            "arcade": ngettext("arcade", "arcades", count),
            "climbing gym": ngettext("climbing gym", "climbing gyms", count),
            "ice rink": ngettext("ice rink", "ice rinks", count),
            "trampoline park": ngettext("trampoline park", "trampoline parks", count),
            "karting": ngettext("karting", "kart tracks", count),
            "laser tag": ngettext("laser tag", "laser tag arenas", count),
            "sauna": ngettext("sauna", "saunas", count),
            "water park": ngettext("swimming pool", "swimming pools", count),
            "zoo": ngettext("zoo", "zoos", count),
            "aquarium": ngettext("aquarium", "aquariums", count),
            "theme park": ngettext("theme park", "theme parks", count),
            "planetarium": ngettext("planetarium", "planetariums", count),
            "landmark": ngettext("landmark", "landmarks", count),
            "viewpoint": ngettext("viewpoint", "viewpoints", count),
            "market": ngettext("market", "markets", count),
        }
    return {stem(tag): name for tag, name in names.items()}


@cache
def _cuisines(language: str) -> dict[str, str]:
    with speaking(language):
        names = {
            # Translators: a cuisine stands alone, on a button or in a list. Use one form that needs no noun to agree
            # with, cased as in the middle of a sentence, and add it to [cuisines] in your word list.
            "african": pgettext("cuisine", "African"),
            "american": pgettext("cuisine", "American"),
            "argentinian": pgettext("cuisine", "Argentinian"),
            "asian": pgettext("cuisine", "Asian"),
            "barbecue": pgettext("cuisine", "barbecue"),
            "brazilian": pgettext("cuisine", "Brazilian"),
            "breakfast": pgettext("cuisine", "breakfast"),
            "brunch": pgettext("cuisine", "brunch"),
            "burger": pgettext("cuisine", "burger"),
            "cake": pgettext("cuisine", "cake"),
            "chicken": pgettext("cuisine", "chicken"),
            "chinese": pgettext("cuisine", "Chinese"),
            "coffee": pgettext("cuisine", "coffee"),
            "fast food": pgettext("cuisine", "fast food"),
            "fine dining": pgettext("cuisine", "fine dining"),
            "finnish": pgettext("cuisine", "Finnish"),
            "fish": pgettext("cuisine", "fish"),
            "french": pgettext("cuisine", "French"),
            "georgian": pgettext("cuisine", "Georgian"),
            "german": pgettext("cuisine", "German"),
            "greek": pgettext("cuisine", "Greek"),
            "ice cream": pgettext("cuisine", "ice cream"),
            "indian": pgettext("cuisine", "Indian"),
            "international": pgettext("cuisine", "international"),
            "italian": pgettext("cuisine", "Italian"),
            "japanese": pgettext("cuisine", "Japanese"),
            "kebab": pgettext("cuisine", "kebab"),
            "korean": pgettext("cuisine", "Korean"),
            "lebanese": pgettext("cuisine", "Lebanese"),
            "mediterranean": pgettext("cuisine", "Mediterranean"),
            "mexican": pgettext("cuisine", "Mexican"),
            "middle eastern": pgettext("cuisine", "Middle Eastern"),
            "nepalese": pgettext("cuisine", "Nepalese"),
            "noodle": pgettext("cuisine", "noodle"),
            "nordic": pgettext("cuisine", "Nordic"),
            "peruvian": pgettext("cuisine", "Peruvian"),
            "pizza": pgettext("cuisine", "pizza"),
            "portuguese": pgettext("cuisine", "Portuguese"),
            "ramen": pgettext("cuisine", "ramen"),
            "regional": pgettext("cuisine", "regional"),
            "russian": pgettext("cuisine", "Russian"),
            "salad": pgettext("cuisine", "salad"),
            "sandwich": pgettext("cuisine", "sandwich"),
            "seafood": pgettext("cuisine", "seafood"),
            "spanish": pgettext("cuisine", "Spanish"),
            "steak house": pgettext("cuisine", "steak"),
            "sushi": pgettext("cuisine", "sushi"),
            "tapas": pgettext("cuisine", "tapas"),
            "tea": pgettext("cuisine", "tea"),
            "thai": pgettext("cuisine", "Thai"),
            "turkish": pgettext("cuisine", "Turkish"),
            "vegan": pgettext("cuisine", "vegan"),
            "vegetarian": pgettext("cuisine", "vegetarian"),
            "vietnamese": pgettext("cuisine", "Vietnamese"),
        }
    return {stem(tag): name for tag, name in names.items()}
