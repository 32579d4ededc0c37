"""The blind comparison, and what reaches the logs."""

import re

import pytest

from bot.store import Store
from fairpkg.bundled import bundled_file
from tests.chat import checker
from tests.chat.town import add_town, venue
from tests.chat.world import stop_links

METHODS = {"random", "average", "least-misery", "spc-greedy", "fair-outing"}


def options(group):
    return [message for message in group.chat.bot_messages if message.text.startswith("Package ")]


@pytest.fixture
async def comparing(planning):
    await planning.all_rate()
    await planning.send("/compare")
    return planning


async def test_the_packages_are_valid_distinct_and_give_nothing_away(world, comparing):
    shown, city = options(comparing), checker.read_city(bundled_file("helsinki.csv"))
    assert len({frozenset(stop_links(option)) for option in shown}) == len(shown) > 1
    for position, option in enumerate(shown):
        assert checker.faults(city, stop_links(option), ["restaurant", "bar", "cafe"], 800) == []
        assert [button.data for button in option.buttons] == [f"score:1:{position}:{n}" for n in (0, 25, 50, 75, 100)]
        assert not re.search(r"Greedy|Random|guess|you gave|\bAnn\b|favourite", option.text)
    rows = await world.export("packages")
    assert sorted(row["method"] for row in rows) == sorted(METHODS)
    assert {int(row["shown_as"]) for row in rows} == set(range(1, len(shown) + 1))


async def test_the_order_is_random(world, comparing):
    for _ in range(13):
        await comparing.send("/reveal")
        await comparing.send("/compare", comparing.bo)
    assert len(world.sql("SELECT DISTINCT position FROM packages WHERE method = 'fair-outing'")) > 1


async def test_it_is_revealed_when_all_have_scored_and_the_winner_can_be_taken(world, comparing):
    group, shown = comparing, options(comparing)
    await group.tap(group.ann, shown[1], "0%")
    for person in group.people:
        assert not group.chat.find("Who made what")
        for option in shown:
            await group.tap(person, option, "100%" if option is shown[1] else "25%")
    results = group.chat.find("Who made what")
    assert "🏆 B, 100% from 3 scores" in results.text
    assert "ended" in (await group.tap(group.ann, shown[0], "100%")).text
    await group.tap(group.bo, results, "Take B")
    assert stop_links(group.package) == stop_links(shown[1]) and group.line("Cy")
    await group.tap(group.cy, await group.send("/feedback"), "4 🙂")

    rows = await world.export("feedback")
    blind = [row for row in rows if row["kind"] == "blind"]
    assert len(blind) == 15 == len({(row["member"], row["method"]) for row in blind})
    assert all(row["score"] == ("1.0" if row["shown_as"] == "2" else "0.25") for row in blind)
    assert [row["score"] for row in rows if row["kind"] == "outing"] == ["0.75"]
    cells = {cell for row in rows for cell in row.values()}
    assert not any(str(secret) in cell for p in group.people for secret in (p.id, p.first_name) for cell in cells)
    report = await world.cli("report", "--out", "report.html")
    assert report.returncode == 0 and "0.83" in report.stdout
    assert "<svg" in (world.db.parent / "report.html").read_text()


async def test_only_the_author_reveals_early(world, comparing):
    introduction = comparing.chat.find("Blind comparison")
    assert "under way" in (await comparing.send("/compare")).text
    assert "author" in (await comparing.tap(comparing.bo, introduction, "Reveal")).text
    comparing.bo.forge_tap(introduction, "take:1:0")
    comparing.bo.forge_tap(introduction, "mine:1")
    await world.settle()
    assert not comparing.chat.find("Who made what") and comparing.package is None
    await comparing.tap(comparing.ann, introduction, "Reveal")
    assert comparing.chat.find("Who made what")


async def test_one_members_score_is_never_shown_and_late_scores_are_not_blind(world, comparing):
    def saw_plan():
        with Store(world.db) as store:
            log = store.logs.feedback(with_silent=False)
        return {
            (row["comparison"], row["saw_plan"]) for row in (dict(zip(log.columns, r, strict=True)) for r in log.rows)
        }

    await comparing.tap(comparing.bo, options(comparing)[0], "75%")
    results = await comparing.send("/reveal")
    assert "%" not in results.text and "🏆" not in results.text and "/go" in results.text and not results.buttons
    await comparing.send("/compare")
    await comparing.tap(comparing.bo, options(comparing)[-1], "75%")
    assert saw_plan() == {(1, 0), (2, 1)}


async def test_it_does_not_wait_for_someone_who_left(comparing):
    for person in (comparing.ann, comparing.bo):
        for option in options(comparing):
            await comparing.tap(person, option, "50%")
    await comparing.send("/leave", comparing.cy)
    assert comparing.chat.find("Who made what")


async def test_one_possible_package_is_shown_once_and_credited_to_all(world, friends):
    add_town(world, venue("=SUM(A1)", "bar"), venue("@cafe", "cafe", 30))
    await friends.send("/plan")
    await friends.send("/rate")
    await friends.rate(friends.ann, [5, 4])
    await friends.send("/compare")
    (option,) = options(friends)
    await friends.tap(friends.ann, option, "75%")
    rows = await world.export("feedback")
    assert {(row["method"], row["score"]) for row in rows} == {(method, "0.75") for method in METHODS}
    cells = [cell for row in rows + await world.export("ratings") for cell in row.values()]
    assert "'=SUM(A1)" in cells and not any(cell.startswith(("=", "@", "+", "-")) for cell in cells)


async def test_a_method_that_finds_nothing_is_logged(world, friends):
    # Beside each stop of the only valid trio lies a better-rated lure, too far from the other two.
    trio = [("bar", 0, 52), ("cafe", 45, -26), ("restaurant", -45, -26)]
    lures = [(trio[n - 1][0], 1.6 * east, 1.6 * north) for n, (_, east, north) in enumerate(trio)]
    add_town(
        world,
        *(venue(f"Plain {place[0]}", *place, stars=2.5, star_count=200) for place in trio),
        *(venue(f"Lure {place[0]}", *place, stars=5, star_count=200) for place in lures),
    )
    await friends.send("/plan restaurant, bar, cafe")
    await friends.send("/walk 130 m")
    await friends.send("/compare")
    await friends.send("/reveal")
    rows = await world.export("packages")
    empty = {row["method"] for row in rows if row["found"] == "0"}
    assert "average" in empty and "fair-outing" not in empty and len(rows) == 5
    assert "found no package" in friends.chat.find("Who made what").text


@pytest.mark.parametrize("how", ["leaves the chat", "is forgotten"])
async def test_the_reveal_comes_in_the_plans_topic_when_the_last_scorer_goes(world, how):
    group = await world.group("Ann", "Bo", kind="forum")
    topic = group.ann.create_topic(group.chat, "Food")
    await group.plan(topic=topic)
    await group.send("/compare", topic=topic)
    for option in options(group):
        await group.tap(group.ann, option, "50%")
    if how == "leaves the chat":
        group.bo.leave(group.chat)
        await world.settle()
    else:
        await world.tap(group.bo, await world.in_private(group.bo, "/forget"), "Yes, erase")
    assert [message.thread_id for message in group.chat.bot_messages if "Who made what" in message.text] == [topic]


@pytest.mark.parametrize("since", ["/needs vegan", "/avoid Steak House"])
async def test_a_winner_that_has_come_to_break_a_rule_is_not_taken(world, friends, since):
    add_town(world, venue("Steak House", "restaurant"), venue("Greens", "restaurant", 30, needs={"vegan": True}))
    await friends.plan()
    await friends.send("/love Steak House")
    await friends.send("/compare")
    (steaks,) = [option for option in options(friends) if "Steak House" in option.text]
    for person in (friends.ann, friends.bo):
        await friends.tap(person, steaks, "100%")
    results = await friends.send("/reveal")
    await friends.send(since, friends.cy)
    await friends.tap(friends.bo, results, "Take")
    assert friends.package is None and friends.chat.find("changed since this comparison")


async def test_it_stands_under_one_heading_and_says_whom_it_waits_for(comparing):
    ordinary, _, for_research = (await comparing.send("/help all")).text.partition("For researchers")
    assert all(name in for_research and name not in ordinary for name in ("/settings", "/compare", "/reveal"))
    for option in options(comparing):
        await comparing.tap(comparing.ann, option, "75%")
    assert "Waiting for: Bo and Cy" in comparing.chat.find("Blind comparison").text
