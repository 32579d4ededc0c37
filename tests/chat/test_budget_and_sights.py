from tests.chat.town import CENTRE, add_town, venue

NEAR = f"near {CENTRE[0]}, {CENTRE[1]}"


async def test_a_cheap_dinner_says_what_it_guesses_and_learns_what_a_place_cost(world, friends):
    add_town(
        world,
        venue("Grill", "restaurant", cuisines=("steak house",)),
        venue("Slice", "restaurant", 50, cuisines=("pizza",)),
        venue("Bistro", "restaurant", 90),
    )
    await friends.plan(f"cheap dinner {NEAR}")
    await friends.send("/love Grill")
    await friends.send("/go")
    assert friends.stops == ["Slice"]
    assert "cheap, I guess" in friends.package.text and "Check the menu" in friends.package.text

    poll = await friends.send("/feedback")
    for person in friends.people:
        await friends.tap(person, poll, "What did it cost?")
    (question,) = [message for message in friends.chat.bot_messages if message.text.startswith("What did it cost?")]
    for person, label in ((friends.ann, "1: cheap"), (friends.bo, "1: mid-price"), (friends.bo, "1: pricey")):
        assert "Saved: Slice" in (await friends.tap(person, question, label)).text

    await friends.send("/cancel")
    await friends.plan(f"cheap dinner {NEAR}")
    await friends.send("/go")
    assert friends.stops == ["Bistro"] and "price unknown" in friends.package.text
    await friends.send("/pin Slice")
    await friends.send("/go")
    assert friends.stops == ["Slice"] and "pricey" in friends.package.text and "guess" not in friends.package.text


async def test_where_all_is_dear_it_says_so_and_a_pin_helps(world, friends):
    add_town(world, venue("Gilded", "restaurant", price=4))
    await friends.plan(f"cheap dinner {NEAR}")
    assert "too pricey" in (await friends.send("/go")).text
    await friends.send("/pin Gilded")
    await friends.send("/go")
    assert friends.stops == ["Gilded"]


async def test_a_day_out_has_a_third_stop_only_for_a_real_sight(world, friends):
    places = [
        ("Town Museum", "museum"),
        ("Prints", "gallery"),
        ("Inn", "restaurant"),
        ("Lawn", "park"),
        ("Cup", "cafe"),
    ]
    add_town(world, *(venue(*place, 20 * n) for n, place in enumerate(places)))
    await friends.plan(f"day out {NEAR}")
    await friends.send("/go")
    assert friends.stops == ["Town Museum", "Inn"]

    await friends.send("/cancel")
    add_town(
        world,
        *(venue(*place, 20 * n) for n, place in enumerate(places)),
        venue("Common", "park", 300, square_metres=90_000),
    )
    await friends.plan(f"day out {NEAR}")
    await friends.send("/go")
    assert friends.stops == ["Town Museum", "Inn", "Common"]
