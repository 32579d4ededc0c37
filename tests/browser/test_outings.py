"""Three outings at phone width, from the first tap to the follow-up."""

import re

CARD, PICKS, VOTE, PACKAGE, FOLLOW_UP = (
    "Outing near",
    "My picks",
    "When suits you?",
    "on foot",
    "How was the outing?",
)


async def answer_follow_up(friends, *names):
    await friends.screenshot("follow-up", FOLLOW_UP)
    labels = await friends.phone.buttons(FOLLOW_UP)
    assert not any("…" in label for label in labels)
    for name in names:
        await friends.be(name)
        assert "Thanks" in await friends.tap(labels[0], "5 😍", within=FOLLOW_UP)
    assert "This outing is over" in await friends.phone.read(CARD)
    assert friends.world.sql("SELECT score FROM feedback") == [(1.0,)] * len(names)  # 5 of 5


async def test_three_friends_by_taps(friends):
    phone = friends.phone
    assert "Plan an outing" in await friends.next_step()
    await friends.tap("Plan an outing")
    await friends.screenshot("card")
    assert "I'm in" in await friends.next_step()
    await friends.tap("When")
    await friends.screenshot("when")
    await friends.tap("Fri 19:00")
    assert "Dinner and drinks · Fri 18 Sept, 19:00" in await phone.read(CARD)

    loved = {}
    for name, positions in {"Ann": (0, 5), "Bo": (1, 5), "Cy": (0, 2)}.items():
        await friends.be(name)
        await friends.tap("I'm in")
        loved[name] = await friends.love(*positions)
        await friends.screenshot(f"picks-{name}")
        await friends.tap("Done")
    assert "Make the plan" in await friends.next_step()
    assert "Ready: Ann, Bo and Cy" in await phone.read(CARD)
    await friends.screenshot("ready", CARD)
    await friends.wait(61)
    await friends.screenshot("package", PACKAGE)
    package, stops = await phone.read(PACKAGE), await friends.stops()
    assert phone.taps <= 20 and len(stops) == 2 and package.startswith("Friday 18 Sept, 19:00")
    for name, favourites in loved.items():
        assert re.search(f"{name}: (.+), a favourite of yours", package)[1] in set(favourites) & set(stops)
    assert "It's on!" in await friends.next_step()

    await friends.tap("It's on!")
    await friends.screenshot("its-on")
    assert "/feedback" in await friends.next_step() and await phone.page.locator("a.document").count() == 1
    await friends.wait_until(18, 17)
    assert stops[0] in await phone.read("See you at 19:00")
    await friends.wait_until(19, 10)
    await answer_follow_up(friends, *loved)
    assert friends.posts <= 8 and "/help" in await friends.next_step()

    await friends.wait_until(23, 12)
    phone.taps = 0
    await friends.be("Ann")
    await friends.tap("Plan another outing", "When", "Fri 19:00")
    for name in "Bo", "Cy":
        await friends.be(name)
        await friends.tap("I'm in")
    await friends.screenshot("known-taste")
    await friends.wait(61)
    await friends.screenshot("second-package", PACKAGE)
    package = await phone.read(PACKAGE)
    assert phone.taps <= 6 and package.startswith("Friday 25 Sept, 19:00")
    assert set(await friends.stops()).isdisjoint(stops) and "a favourite of yours" in package


async def test_six_friends_with_no_day_yet(friends):
    phone = friends.phone
    await friends.tap("Plan an outing", "When", "Let's vote")
    await friends.screenshot("vote")
    assert "no time yet" in await phone.read(CARD)
    await friends.tap("Thu", "Fri", within=VOTE)
    await friends.tap("I'm in")
    await friends.love(0, 1)

    await friends.be("Bo")
    await friends.tap("I'm in", "My needs", "Vegan")
    await friends.screenshot("needs")
    await friends.tap("Back", within=PICKS)
    await friends.screenshot("vegan-picks")
    assert "steak" not in str(await friends.places()).lower()
    await friends.tap("I fancy")
    await friends.screenshot("fancy")
    assert "Vote" in await friends.tap("Pizza", "Done", within=PICKS)
    await friends.tap("Fri", within=VOTE)

    await friends.be("Cy")
    await friends.tap("Fri", "Sat", within=VOTE)
    await friends.say("/needs wheelchair")
    await friends.screenshot("wheelchair")

    await friends.be("Di")
    await friends.tap("Fri", within=VOTE)
    await friends.say("/add Otter Cellar, bar, 60.1702, 24.9431")
    await friends.be("Cy")
    await friends.tap("Love it")
    await friends.screenshot("own-place")
    await friends.tap("I'm in")
    assert "Does Otter Cellar work for you (wheelchair)?" in await phone.read(PICKS)
    await friends.screenshot("need-question")
    await friends.tap("Yes", within=PICKS)

    await friends.be("Eve")  # She joins, and never answers.
    await friends.tap("I'm in")
    assert not re.search("vegan|wheelchair", await phone.page.inner_text("#log"), re.I)
    await friends.be("Ann")
    await friends.screenshot("waiting", CARD)
    assert re.search(r"Fri 18 Sept, 19:00 leads the vote.*Waiting for: Eve\n", await phone.read(CARD), re.S)
    await friends.tap("More", "Nudge", "More", "Set a deadline", "In 1 hour", within=CARD)
    await friends.screenshot("nudge", "waiting for you")
    await friends.wait(3601)
    await friends.screenshot("package", PACKAGE)
    package = await phone.read(PACKAGE)
    assert package.startswith("Friday 18 Sept, 19:00") and "Eve hasn't rated yet" in package
    assert "Di: Otter Cellar, a favourite of yours" in package

    await friends.be("Flo")  # She comes late.
    await friends.tap("I'm in")
    assert await friends.love(0) == ["Otter Cellar"]
    await friends.screenshot("late-joiner", PACKAGE)
    assert "Flo: Otter Cellar" in await phone.read(PACKAGE) and "Waiting for: Eve\n" in await phone.read(CARD)

    await friends.be("Bo")
    meal, bar = await friends.stops()
    await friends.tap("Swap 1")
    await friends.screenshot("swap")
    new_meal, same_bar = await friends.stops()
    assert same_bar == bar and f"Stop 1 is now {new_meal}, instead of {meal}." in await phone.read("🔄")
    for text in package, await phone.read(PACKAGE):
        assert re.search(r"^1\. .*✓ vegan", text, re.M) and text.count("✓ wheelchair") == 2

    await friends.tap("It's on!")
    await friends.screenshot("its-on", CARD)
    assert "Waiting for" not in await phone.read(CARD) and await phone.buttons("This vote is closed") == []
    await friends.wait_until(19, 10)
    await answer_follow_up(friends, "Ann", "Cy")


async def test_lunch_now(friends):
    phone = friends.phone
    await friends.say("/plan lunch now")
    await friends.screenshot("card")
    card = await phone.read(CARD)
    assert re.search(r"Lunch · Wed 16 Sept, (11:55|12:00)\n", card) and "Walk" not in await phone.buttons(CARD)
    await friends.tap("I'm in")
    loved = await friends.love(0)
    await friends.screenshot("picks")
    await friends.be("Bo")
    await friends.tap("More", "Rate together", within=CARD)
    await friends.screenshot("poll", "How much would you like to go?")
    await friends.be("Cy")
    await friends.tap("I'm in")
    await friends.tap(next(label for label in await friends.places() if label.startswith(loved[0])), within=PICKS)
    await friends.tap("Make the plan", within=CARD)
    await friends.screenshot("package", "Directions")
    assert await friends.stops() == loved and loved[0] in await phone.read()  # The newest message is its pin.
    assert "on foot" not in await phone.read("Directions")

    await friends.tap("It's on!")
    await friends.screenshot("its-on")
    assert await phone.page.locator("a.document").count() == 0
    await friends.wait_until(17, 10)
    await answer_follow_up(friends, "Ann", "Cy")
    assert friends.posts <= 8
