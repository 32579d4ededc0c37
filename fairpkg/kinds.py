"""The kinds of stop that friends go out for, one row each, and the names that sources and files use for them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from fairpkg.text import stem

# The parts of an outing, in order.
FIRST, DAYTIME, DINNER, DRINKS, NIGHT = range(5)


@dataclass(frozen=True)
class Kind:
    """`minutes` is the usual stay, up to two hours, and `parts` the earliest and latest part of an outing that suit it.

    `hours` are the usual ones. `osm` lists OpenStreetMap's tags for it, where "a=b+c=d" takes both and "*" any value.
    A tag that makes no place by itself, such as "karaoke=yes", counts on another outing. `other_names` are Overture's
    and other files'.
    """

    minutes: int
    parts: tuple[int, int]
    hours: str
    osm: str = ""
    other_names: str = ""
    food: Literal["meal", "snack", ""] = ""

    @property
    def names(self) -> list[str]:
        return [name.replace("_", " ") for name in self.other_names.split()]

    @property
    def osm_tags(self) -> list[dict[str, str]]:
        return [dict(tag.split("=") for tag in rule.split("+")) for rule in self.osm.split()]


_DAY, _EVENING, _LATE, _ANY_TIME = (DAYTIME, DAYTIME), (DINNER, DINNER), (DRINKS, DRINKS), (DAYTIME, DRINKS)
_EXERTING = DAYTIME, DINNER  # Nobody climbs or drives after the drinks.

# The hours of restaurants, cafés, bars, clubs, museums and ice cream shops were measured. The rest are estimates.
KINDS = {
    "restaurant": Kind(
        90, _EVENING, "11:00-23:00", "amenity=restaurant",
        "restaurante ristorante ravintola restaurang ресторан dinner lunch", "meal",
    ),
    "cafe": Kind(
        45, _ANY_TIME, "Mo-Fr 08:00-20:00, Sa,Su 09:00-19:00", "amenity=cafe",
        "coffee coffee_&_tea coffee_shop cafeteria confiteria caffe kahvila кафе", "snack",
    ),
    "bar": Kind(
        60, _LATE, "Su-Th 12:00-24:00, Fr,Sa 12:00-02:00", "amenity=bar",
        "pub biergarten wine_bar cocktail_bar dive_bar sports_bar vineria kneipe бар drinks gastropub beer",
    ),
    "club": Kind(
        120, (NIGHT, NIGHT), "Su-Th 22:00-02:00, Fr,Sa 22:00-05:00", "", "nightclub dance_club disco discoteca"
    ),
    "museum": Kind(90, _DAY, "Tu-Su 10:00-18:00", "tourism=museum", "museo musee museu музей"),
    "gallery": Kind(45, _DAY, "Tu-Su 11:00-18:00", "tourism=gallery", "art_gallery galerie galeria"),
    "cinema": Kind(120, _EVENING, "12:00-24:00", "amenity=cinema", "movie movie_theater outdoor_movies kino cine"),
    "theatre": Kind(120, _EVENING, "17:00-23:30", "amenity=theatre", "theater performing_arts teatro театр"),
    "park": Kind(45, _DAY, "07:00-22:00", "leisure=park", "garden parc parque парк"),
    "brunch": Kind(
        75, (FIRST, FIRST), "09:00-15:00", "brunch=yes",
        "breakfast breakfast_&_brunch breakfast_and_brunch breakfast_spot", "meal",
    ),
    "bakery": Kind(
        30, _DAY, "Mo-Sa 07:00-18:00, Su 08:00-13:00", "shop=bakery shop=pastry",
        "patisserie patisserie_cake_shop pastry_shop backerei boulangerie panaderia padaria пекарня", "snack",
    ),
    "ice cream": Kind(
        30, _ANY_TIME, "12:00-20:00", "amenity=ice_cream shop=ice_cream",
        "ice_cream_shop ice_cream_parlor ice_cream_&_frozen_yogurt ice_cream_and_frozen_yoghurt gelato gelato_shop "
        "frozen_yogurt frozen_yoghurt_shop frozen_yogurt_shop shaved_ice_shop gelateria heladeria eisdiele", "snack",
    ),
    "dessert": Kind(30, _ANY_TIME, "10:00-20:00", "", "dessert_shop donut donut_shop", "snack"),
    "bubble tea": Kind(30, _ANY_TIME, "12:00-20:00", "amenity=cafe+cuisine=bubble_tea", "bubble_tea_shop", "snack"),
    # A brewery may well have no tap room, and a hookah lounge no drinks, so neither is planned as a bar.
    "brewery": Kind(60, _LATE, "15:00-23:00", "microbrewery=yes amenity=pub+microbrewery=yes", "microbrewery"),
    "hookah lounge": Kind(90, _LATE, "16:00-01:00", "amenity=hookah_lounge", "hookah_bar shisha_bar"),
    "music venue": Kind(
        120, _LATE, "18:00-02:00", "amenity=music_venue amenity=concert_hall live_music=yes theatre:type=concert_hall",
        "live_music live_music_venue concert_hall jazz_club jazz_&_blues jazz_and_blues jazz_and_blues_venue",
    ),
    "comedy club": Kind(90, (DINNER, DRINKS), "18:00-24:00", "theatre:genre=comedy theatre:genre=stand_up_comedy"),
    "karaoke box": Kind(90, _LATE, "18:00-02:00", "amenity=karaoke_box karaoke=yes", "karaoke karaoke_venue"),
    "casino": Kind(90, _LATE, "14:00-03:00", "amenity=casino"),
    "bowling alley": Kind(90, _ANY_TIME, "11:00-23:00", "leisure=bowling_alley sport=10pin", "bowling"),
    "escape game": Kind(75, _EXERTING, "11:00-22:00", "leisure=escape_game", "escape_room"),
    "miniature golf": Kind(
        60, _ANY_TIME, "11:00-21:00", "leisure=miniature_golf", "mini_golf miniature_golf_course"
    ),
    "billiards": Kind(
        90, _ANY_TIME, "14:00-24:00", "sport=billiards sport=snooker leisure=sports_centre+sport=billiards",
        "pool_hall pool_billiards pool_&_billiards snooker",
    ),
    "arcade": Kind(60, _ANY_TIME, "12:00-23:00", "leisure=amusement_arcade", "amusement_arcade video_arcade"),
    "climbing gym": Kind(
        120, _EXERTING, "10:00-22:00", "leisure=sports_centre+sport=climbing leisure=sports_centre+sport=bouldering",
        "climbing rock_climbing rock_climbing_gym",
    ),
    "ice rink": Kind(90, _EXERTING, "10:00-21:00", "leisure=ice_rink", "skating_rink ice_skating_rink"),
    "trampoline park": Kind(60, _EXERTING, "10:00-20:00", "leisure=trampoline_park"),
    "karting": Kind(60, _EXERTING, "12:00-22:00", "leisure=sports_centre+sport=karting", "go_kart go_kart_track"),
    "laser tag": Kind(60, _EXERTING, "12:00-22:00", "leisure=laser_tag leisure=sports_centre+sport=laser_tag"),
    "sauna": Kind(120, _EXERTING, "12:00-22:00", "leisure=sauna amenity=public_bath", "public_bath_house onsen"),
    "water park": Kind(
        120, _DAY, "09:00-20:00", "leisure=water_park leisure=sports_centre+sport=swimming", "swimming_pool"
    ),
    "zoo": Kind(120, _DAY, "10:00-18:00", "tourism=zoo", "petting_zoo"),
    "aquarium": Kind(90, _DAY, "10:00-18:00", "tourism=aquarium"),
    "theme park": Kind(120, _DAY, "10:00-18:00", "tourism=theme_park", "amusement_park"),
    "planetarium": Kind(60, _DAY, "10:00-18:00", "amenity=planetarium"),
    "landmark": Kind(
        45, _DAY, "09:00-18:00", "tourism=attraction+wikidata=* tourism=attraction+wikipedia=*",
        "tourist_attraction sight landmarks_&_historical_buildings castle palace cathedral",
    ),
    "viewpoint": Kind(20, _ANY_TIME, "07:00-23:00", "tourism=viewpoint", "lookout scenic_lookout"),
    "market": Kind(60, _DAY, "Mo-Sa 08:00-17:00", "amenity=marketplace", "farmers_market public_market flea_market"),
}  # fmt: skip
# Those that any town has. The others are things to do, which a place may offer beside its main kind.
EVERYDAY_KINDS = tuple(KINDS)[:9]

_KIND_BY_STEM = {stem(name).replace(" ", ""): key for key, kind in KINDS.items() for name in (key, *kind.names)}

# Words before "restaurant" that tell its style, not its food.
_STYLE = re.compile(
    "bar and grill|buffet|casual|chain|diy foods|family|fast food|fine dining|hotel|other|pop up|self service|"
    "special diet|takeaway|takeout|theme"
)
# Where OpenStreetMap has another word for a cuisine, so that both sources agree.
_CUISINES = {
    "afghani": "afghan",
    "argentine": "argentinian",
    "breakfast and brunch": "breakfast",
    "doner kebab": "kebab",
    "hamburger": "burger",
    "noodles": "noodle",
    "steak": "steak house",
    "taco": "tacos",
}


def kind_of(category: str) -> str | None:
    """The key of `KINDS` that a category name stands for, if any."""
    return _KIND_BY_STEM.get(stem(category).replace(" ", ""))


def food_at(kinds: Iterable[str]) -> set[str]:
    """Which of "meal" and "snack" these kinds serve."""
    return {food for kind in kinds if (food := KINDS[kind].food)}


def cuisine_of(category: str) -> str | None:
    """The cuisine in a name such as "Italian restaurant" or "pizza_restaurant"."""
    food, _, last = " ".join(category.lower().replace("_", " ").split()).rpartition(" ")
    if stem(last) != "restaurant" or not food or _STYLE.fullmatch(food.replace("-", " ").replace("&", "and")):
        return None
    return _CUISINES.get(food, food)
