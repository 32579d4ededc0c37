"""From a sentence after /plan to the card and the stops, in a made-up town."""

import pytest

from fairpkg import Venue
from tests.chat.town import CENTRE, add_town, venue
from tests.chat.world import poll_names


@pytest.fixture
async def town(world, friends):
    kinds = ("restaurant", "bar", "cafe", "park", "museum")
    add_town(
        world,
        *(venue(f"{kind.title()} {n}", kind, 40 * n, 30 * row) for row, kind in enumerate(kinds) for n in range(1, 4)),
        venue("Momotoko", "restaurant", 300),
        venue("Savoy", "restaurant", 6000),
        venue("Wild", "bar", 2000),
        venue("Quirky", "bar", 2100),
        venue("Sushi Owl", "restaurant", 350, cuisines=("sushi", "ainu")),
        venue("Green Fork", "restaurant", 400, needs={"vegan": True}),
        venue("Night Owl", "bar", 500),
        Venue("tap", "Tap and Grill", *CENTRE, ("restaurant", "pub")),
    )
    await friends.send("/near Tampere")
    return friends


async def planned(group, words):
    """The card's text, and all else that the bot said."""
    before = len(group.chat.messages)
    await group.plan(words)
    said = [message.text for message in group.chat.messages[before + 1 :] if message is not group.card]
    return group.card.text, "\n".join(said)


@pytest.mark.parametrize("word", ["quirky", "Quirky", "Mobile"])
async def test_a_leftover_word_is_named_and_moves_nothing(town, word):
    card, said = await planned(town, f"{word} dinner on sunday")
    assert "near Tampere" in card and "Dinner · Sun" in card
    assert f"“{word}”" in said or "Tap the one you mean" in said


async def test_a_city_at_the_end_moves_the_outing_and_keeps_the_time(town):
    card, said = await planned(town, "rooftop drinks fri 6pm Helsinki")
    assert "near Helsinki" in card and "Fri" in card and "18:00" in card
    assert "“rooftop”" in said


async def test_a_named_venue_is_pinned(town):
    card, _ = await planned(town, "dinner at Momotoko tuesday 7pm then drinks")
    assert "near Tampere" in card and "19:00" in card
    await town.send("/go")
    assert town.stops[0] == "Momotoko" and town.stops[1].startswith("Bar")


async def test_a_venue_beyond_the_area_takes_the_outing_there(town):
    card, _ = await planned(town, "dinner at Savoy")
    assert "near Savoy" in card and "1 place pinned" in card


async def test_wine_is_drunk_at_a_wine_bar_and_a_club_is_for_the_night(town, world):
    add_town(world, venue("Enoteca Uva", "bar", 2500), venue("Bass", "club", 100))
    assert "23:00" in (await planned(town, "dancing saturday"))[0]
    await town.send("/cancel")
    await planned(town, "wine on friday")
    await town.send("/go")
    assert town.stops == ["Enoteca Uva"]


async def test_a_day_out_with_a_further_stop_still_starts_in_the_morning(town):
    assert "11:00" in (await planned(town, "day out and coffee on wednesday"))[0]


async def test_dessert_follows_the_meal(town, world):
    add_town(world, venue("Scoops", "ice cream", 100))
    assert "Sushi → ice cream" in (await planned(town, "sushi and gelato"))[0]


async def test_two_stops_with_times_are_no_vote(town):
    card, said = await planned(town, "dinner at 7 and drinks at 9 on tuesday")
    assert "Restaurant → bar · Tue" in card and "19:00" in card and "vote" not in card + said


async def test_a_need_holds_for_this_outing_alone(town):
    card, said = await planned(town, "vegan dinner on monday")
    assert "Dinner · vegan" in card and not said
    await town.send("/go")
    assert town.stops == ["Green Fork"]
    await town.send("/cancel")
    assert "vegan" not in (await planned(town, ""))[0]


@pytest.mark.parametrize("words", ["let's grab sushi", "Ainu food friday"])
async def test_a_wish_is_met_even_for_a_cuisine_that_only_the_data_knows(town, words):
    await planned(town, words)
    await town.send("/go")
    assert town.stops == ["Sushi Owl"]


@pytest.mark.parametrize(
    ("words", "next_card"),
    [
        ("let's grab sushi", "near Tampere\nRestaurant ·"),
        ("sushi then drinks", "near Tampere\nRestaurant → bar ·"),
        ("vegan birthday dinner at Savoy", "near Tampere\nDinner · no time"),
        ("date night in Helsinki", "near Helsinki\nDinner and drinks · no time"),
        ("Helsinki", "near Helsinki"),
    ],
)
async def test_what_is_typed_for_one_outing_stays_with_it(town, world, words, next_card):
    await planned(town, words)
    await town.send("/when tomorrow 19:00")
    await town.send("/go")
    await world.tap(town.ann, town.package, "It's on")
    await world.pass_time(3 * 86400)
    assert next_card in (await planned(town, ""))[0]


async def test_a_need_that_is_denied_is_not_taken(town):
    card, said = await planned(town, "dinner, halal is not needed")
    assert "halal" not in card and "“halal is not needed”" in said


async def test_a_wish_that_nothing_meets_leaves_a_restaurant(town):
    card, said = await planned(town, "tapas then drinks")
    assert "Restaurant → bar" in card and "tapas" in said.lower()


async def test_another_repeat_is_said_to_be_just_once(town):
    card, said = await planned(town, "dinner every other thursday")
    assert "Thu" in card and "every week" not in card and "just once" in said


async def test_no_bar_with_kids_until_that_is_taken_off(town):
    card, said = await planned(town, "dinner and drinks with the kids on friday")
    assert "Dinner · with kids" in card and "rules out: bar" in said
    await town.send("/love Tap and Grill")
    await town.send("/go")
    assert len(town.stops) == 1 and town.stops != ["Tap and Grill"]
    assert "rules out: bar" in (await town.send("/categories bar")).text
    assert "rules out: bar" in (await town.send("/categories bar crawl")).text
    await town.choose("What", "With kids")
    assert "Stops: bar" in (await town.send("/categories bar")).text


async def test_an_occasions_stops_follow_its_time_of_day(town):
    card, _ = await planned(town, "a rainy sunday")
    assert "Museum → café · indoors · Sun" in card and "14:00" in card
    await town.send("/when sun 20:00")
    assert "Restaurant → bar · indoors" in town.card.text


async def test_a_date_is_offered_no_pub_where_there_are_other_bars(town, world):
    add_town(world, *(Venue(f"p{n}", f"Old Pub {n}", *CENTRE, ("bar", "pub"), stars=5) for n in range(9)))
    await planned(town, "romantic drinks")
    assert "Pub" not in " ".join(poll_names(await town.send("/rate")))


async def test_a_karaoke_bar_is_offered_only_on_request(town, world):
    add_town(world, *(Venue(f"k{n}", f"Sing {n}", *CENTRE, ("bar", "karaoke"), stars=5) for n in range(9)))
    await planned(town, "drinks")
    assert "Sing" not in " ".join(poll_names(await town.send("/rate")))
    await town.send("/mood karaoke")
    await town.send("/go")
    assert town.stops[0].startswith("Sing")


@pytest.mark.parametrize(
    ("words", "name", "kind", "details"),
    [
        ("drinks", "Oasis Shisha Lounge", "bar", {}),
        ("drinks", "Ruderverein e.V.", "bar", {}),
        ("cocktails", "Crown Pub", "bar", {}),
        ("beers", "Enoteca Uva", "bar", {}),
        ("dinner", "Gilt", "restaurant", {"cuisines": ("fine dining",)}),
        ("coffee", "Scoops", "cafe", {"cuisines": ("ice cream",)}),
        ("sushi", "Roll Counter", "fast food", {"cuisines": ("sushi",)}),
        ("birthday dinner", "Golden Buffet", "restaurant", {}),
        ("anniversary dinner", "Late Bite", "restaurant", {"opening_hours": "11:00-05:00"}),
        ("anniversary dinner", "Everywhere", "restaurant", {"brand": "Everywhere"}),
    ],
)
async def test_a_place_of_the_wrong_style_needs_a_fan(town, world, words, name, kind, details):
    add_town(world, Venue("odd", name, *CENTRE, (kind,), stars=5, star_count=900, **details))
    await planned(town, words)
    await town.send("/go")
    assert town.stops != [name]
    await town.send(f"/love {name}")
    await town.send("/go")
    assert town.stops == [name]


async def test_no_park_indoors(town):
    await planned(town, "indoor day out on saturday")
    await town.send("/go")
    assert town.stops and not any(stop.startswith("Park") for stop in town.stops)


async def test_an_occasion_can_be_named_later(town):
    await planned(town, "")
    await town.send("/categories cheap lunch")
    assert "Lunch · on a budget" in town.card.text


async def test_same_again(town, world):
    assert "no earlier outing" in (await planned(town, "same again"))[1]
    await town.send("/when tomorrow 19:00")
    await town.send("/go")
    stops = town.stops
    await world.tap(town.ann, town.package, "It's on")
    await world.pass_time(3 * 86400)
    await planned(town, "same as last time on friday")
    await town.send("/go")
    assert town.stops == stops and "Fri" in town.card.text


async def test_what_follows_a_venue_and_a_comma_is_still_read(friends):
    await friends.send("/plan dinner at Ragu, vegan, Friday, then drinks")
    assert all(words in friends.card.text for words in ("Restaurant → bar", "vegan", "Fri", "1 place pinned"))


async def test_a_pin_that_the_occasion_rules_out_is_not_advised_as_a_stop(friends):
    await friends.send("/plan lunch with kids")
    assert "“With kids” rules out: bar" in (await friends.send("/pin Kaisla")).text


async def test_a_wish_that_cannot_be_met_gives_way_to_another_restaurant(town, world):
    world.sql("UPDATE venues SET opening_hours = '11:00-14:00' WHERE name = 'Sushi Owl'")
    await world.restart()
    await planned(town, "let's grab sushi tomorrow 19:00")
    await town.send("/go")
    assert town.chat.find("no plan with sushi") and len(town.stops) == 1 and town.stops != ["Sushi Owl"]
