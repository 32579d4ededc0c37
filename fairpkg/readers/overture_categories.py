"""Which of Overture's categories are outings, and our categories and cuisines for them.

Overture has renamed and moved categories between releases, so the names of both generations are here, and no path is.
"""

from collections.abc import Sequence

from fairpkg.kinds import cuisine_of, kind_of

# Our categories for those of Overture that are more, or other, than a name in `KINDS`.
_OUTINGS = {
    ("restaurant",): "restaurant bistro brasserie diner steakhouse pancake_house poke acai_bowls salad_bar",
    ("restaurant", "bar"): "bar_and_grill_restaurant tapas_bar",
    ("restaurant", "canteen"): "cafeteria canteen",
    ("gastropub", "bar", "restaurant"): "gastropub",
    ("fast food",): """fast_food_restaurant hot_dog_restaurant doner_kebab doner_kebab_restaurant sandwich_shop
        bagel_shop bagel_restaurant flatbread flatbread_shop""",
    ("fast food", "kiosk"): "food_truck food_stand food_truck_stand street_vendor",
    ("food court",): "food_court",
    ("cafe",): "cafe coffee_shop tea_room hong_kong_style_cafe",
    ("juice bar",): "smoothie_juice_bar",
    ("bar",): "bar lounge hotel_bar",
    ("pub", "bar"): "pub irish_pub",
    ("biergarten", "bar"): "beer_garden",
    ("club", "nightclub"): "dance_club night_club nightclub salsa_club",
    ("theatre",): "theatre theatre_venue theaters_and_performance_venues opera_and_ballet dinner_theater cabaret",
    ("garden", "park"): "botanical_garden",
}
_BARS = """beach_bar beer_bar champagne_bar cigar_bar cocktail_bar dive_bar gay_bar piano_bar sake_bar speakeasy
    sports_bar tiki_bar vermouth_bar whiskey_bar wine_bar"""
_CATEGORIES = {name: ours for ours, names in _OUTINGS.items() for name in names.split()} | {
    name: (name.replace("_", " "), "bar") for name in _BARS.split()
}
_CUISINES = {
    "steakhouse": "steak house",
    "pancake_house": "pancake",
    "poke": "poke",
    "salad_bar": "salad",
    "tapas_bar": "tapas",
    "doner_kebab": "kebab",
    "sandwich_shop": "sandwich",
    "bagel_shop": "bagel",
    "tea_room": "tea",
}
# These are filed under an outing, but are none.
_NO_OUTINGS = {"airport_lounge", "bar_tabac", "coffee_roastery", "drive_thru_bar", "internet_cafe", "performing_arts"}
# Whatever is filed under one of these is such a place too. Under a music venue are choirs, under a park playgrounds.
_PARENTS = frozenset({"restaurant", "fast_food_restaurant", "bar", "pub", "cafe", "coffee_shop", "museum"})


def classify(primary: str, broader: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The categories and cuisines of a place; no categories if it is no outing. `broader` runs narrowest first."""
    if primary in _NO_OUTINGS:
        return (), ()
    by_ending = [ending for ending in ("restaurant", "museum") if primary.endswith(f"_{ending}")]
    candidates = [primary, *by_ending, *(name for name in broader if name in _PARENTS)]
    known = (_CATEGORIES.get(name) or tuple(filter(None, [kind_of(name)])) for name in candidates)
    categories = next(filter(None, known), ())
    cuisine = _CUISINES.get(primary) or cuisine_of(primary)
    return categories, (cuisine,) if cuisine else ()
