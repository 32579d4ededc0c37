"""Walks, stops, plans and short answers as people type them."""

import pytest

from bot import parsing
from tests.parsing.examples import check, rows, shown_plan, shown_stops

NEARBY = ["restaurant", "bar", "pub", "cafe", "museum", "park", "garden", "italian", "pizza", "sushi", "nepalese"]
PLACES = {"Lisbon", "Kamppi", "Cafe Ekberg", "Sun City", "Museum in the Park", "Hyde", "Berlin", "Ruby Tuesday"}

WALKS = """
1500 = 1½ km | 1 ½ km | 1 1/2 km | one and a half kilometres | 1 km 500 m | 1.5k | 1,5km | 1-1.5 km
2414 = 1 1/2 miles | 1-1/2 miles | a mile and a half | 1½ mi
402 = quarter mile | a quarter of a mile | 1/4 mile | ¼ mi | .25 miles
800 = a 10 min walk | within a 10 min walk | ten minutes on foot | 10 mins max | 10 min 🚶 | eight hundred metres
1200 = fifteen minutes | 10 to 15 min | 10 min - 15 min | quarter of an hour | 10 or 15 minutes
2400 = half an hour | ½ h
ask Add the unit = 1.5 | 10 | 2 | five
ask couldn't read = 5 blocks | 11/2 km | 1 2 km | 500 m 1 km | more than 1 km
"""
STOPS = """
1 bar = beer garden | cocktails | drinks | a drink | wine | cocktail bar | some drinks please
1 cafe = coffee bar | a nice café | coffee shop | caffee
1 restaurant, 1 bar = food and drinks | resturant, bar | dinner & cocktails | food + beer | restaurant bar
1 restaurant = resturant | restaraunt | dinner | something to eat
1 italian = italian restaurant | Italian food | italien
1 nepalese = nepalese restaurant
1 pizza = pizza 🍕 | pizzeria | pizza place
1 sushi, 2 pub = sushi bar and 2 pubs | sushi, two pubs
3 place = 2 places, 1 stop | 3 spots
restaurant > bar = 1. restaurant 2. bar | 1) dinner, 2) drinks | dinner then drinks | first food, then a bar
museum > cafe = museum then coffee | museum -> cafe | a museum and then a coffee | museum followed by coffee
bar > restaurant > bar = drinks, then dinner, then drinks
[dinner-drinks] = dinner and drinks | Dinner & Drinks | dinner-drinks | dinner, drinks
[lunch] = lunch | just lunch
[coffee] = coffee ☕ | a coffee
[bar-crawl] = bar crawl | a pub crawl | bar-crawl
[day-out] = day out | a day out
* = somewhere new
[lunch]* = lunch somewhere new | somewhere new, lunch
ask that you want = no bar
1 bowling alley = bowling
"""
PLANS = """
[lunch]/now/ = lunch now
1 restaurant/fri 19:00/Kamppi = dinner fri 19:00 near Kamppi | dinner near Kamppi fri 19:00 | dinner fri 19:00 Kamppi
1 restaurant/fri 19:00/Kamppi = fri 19:00 dinner in Kamppi | Kamppi dinner fri 19:00 | dinner, fri 19:00, Kamppi
1 bar/tomorrow/Kreuzberg = drinks tomorrow in Kreuzberg | drinks in Kreuzberg tomorrow
museum > cafe/sat/ = museum then coffee sat | sat museum then coffee
[dinner-drinks]/thu or fri/ = dinner and drinks thu or fri
[bar-crawl]/sat at 8/Kallio within 1 km = bar crawl sat at 8 in Kallio within 1 km
1 restaurant/fri at 7/ = fri dinner at 7
1 restaurant/6/ = dinner 6
1 restaurant/at 7/Kamppi = dinner in Kamppi at 7
1 restaurant/in 2 hours/ = dinner in 2 hours
2 bar/tonight/ = 2 bars tonight
[coffee]//Lisbon = coffee Lisbon | coffee in Lisbon
[lunch]//Kallio = lunch Kallio | Kallio lunch
[lunch]//here = lunch here
[lunch]*/tomorrow/ = lunch somewhere new tomorrow
[lunch]//60.17, 24.94 = lunch 60.17, 24.94 | lunch at 60.17, 24.94
[coffee]/now/https://osm.org/go/0EEQjE = coffee now https://osm.org/go/0EEQjE
/tomorrow/Porvoo = Porvoo tomorrow | tomorrow in Porvoo
/sat/Lisbon = Lisbon sat | sat in Lisbon
/24 dec/Lisbon = Lisbon 24 dec
/fri/ = fri
/fri/Kamppi = Kamppi, fri
[lunch]//within 500 m = lunch within 500 m
/19:00/ = 19:00
//Kamppi = near Kamppi
"""
ONLY_PLACES = """Lisbon | Bar Harbor | Sun City | Sun Valley | Cafe Ekberg | Cafe Regatta | Friday Harbor
Hyde Park | Park Slope
Museum in the Park | Ruby Tuesday | Rising Sun | Pier 39 | Mannerheimintie 5 | Berlin 10115 | Cape May
60.17, 24.94 | 19.30, 12.10 | 60°10'12"N 24°56'24"E | https://maps.google.com/?q=60.17,24.94 | Paris, Texas | 5th Avenue
Kiasma within 1 km | Kiasma museum | Baker Street 221b | Stow on the Wold | Corner Bar | 10 Downing Street | Calle 8"""
NEEDS = """
vegan wheelchair = vegan, wheelchair | wheelchair and vegan | I'm vegan, step-free please | vegan ♿ | vegan weelchair
vegetarian = veggie | Vegetarian. | no meat | vegitarian
gluten-free = gluten free | coeliac | celiac | GF | gluten-free | no gluten
none = none | no | nothing | off
ask = nut allergy | not vegan | vegan, lactose free | no wheelchair | ,
"""


@pytest.mark.parametrize(("text", "meant"), rows(WALKS))
def test_walks(text, meant):
    check(parsing.parse_walk, text, meant)


@pytest.mark.parametrize(("text", "meant"), rows(STOPS))
def test_stops(text, meant):
    check(lambda text: shown_stops(parsing.parse_stops(text, NEARBY)), text, meant)


def test_a_meal_that_comes_first_has_its_hour():
    texts = ("lunch", "brunch then museum", "dinner", "museum then dinner")
    assert [parsing.parse_stops(text).hour for text in texts] == [12, 11, 19, None]


def test_the_released_reader_counts_the_same_stops():
    assert parsing.parse_categories("beer garden, coffee bar") == {"beer garden": 1, "coffee bar": 1}


@pytest.mark.parametrize(("text", "meant"), rows(PLANS))
def test_plans(text, meant):
    check(lambda text: shown_plan(parsing.parse_plan(text, PLACES.__contains__)), text, meant)


@pytest.mark.parametrize("text", ["", *ONLY_PLACES.replace("\n", " | ").split(" | ")])
def test_a_place_keeps_all_its_words(text):
    assert parsing.parse_plan(text, PLACES.__contains__) == parsing.PlanRequest(where=text)


@pytest.mark.parametrize(("text", "meant"), rows(NEEDS))
def test_needs(text, meant):
    check(lambda text: " ".join(parsing.parse_needs(text)) or "none", text, meant)


def test_moods():
    assert parsing.parse_moods("Sushi, pizzeria or italian food & haggis", NEARBY) == [
        *("sushi", "pizza", "italian", "haggis")
    ]
    assert parsing.parse_moods("Fish & Chips", ["fish & chips"]) == ["fish & chips"]
    assert parsing.parse_moods("anything", NEARBY) == []


def test_words_for_none():
    assert all(map(parsing.means_none, ["any", "Any time", "OFF", "none.", "never"]))
    assert not any(map(parsing.means_none, ["", "now", "any friday"]))


@pytest.mark.parametrize(
    ("text", "meant"), rows("2 = 2 | stop 2 | #2 | 2. | 2nd | the second\n3 = last\nask = 0 | 4 | 1 2")
)
def test_a_stop_by_number(text, meant):
    check(lambda text: parsing.parse_stop_number(text, 3), text, meant)


@pytest.mark.parametrize(
    ("text", "area"),
    {
        "here within 5 km": ("", 5000),
        "within 500m": ("", 500),
        "Kiasma, within a 10 min walk": ("Kiasma", 800),
        "Near me": ("", None),
        "The Garden Within": ("The Garden Within", None),
    }.items(),
)
def test_areas(text, area):
    assert parsing.parse_area(text) == area
