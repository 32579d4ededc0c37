"""What a package says of the rules, and of each member."""

from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bot.model import Address, Area, Member, Party, Plan, Preferences
from bot.render.package.changes import what_changed
from bot.render.package.message import package_message
from bot.service.planner_cache import rater
from bot.service.recommend.choose import best
from bot.service.recommend.inputs import Answers, PlanInputs
from fairpkg import Catalog, Outing, Planner
from tests.chat.town import CENTRE, venue

ROLES, WALK = ["restaurant", "bar"], 300
MEMBERS = [Member(0, "Ann"), Member(1, "Bo"), Member(2, "Cy")]


def inputs_for(venues, stars=({}, {}, {}), needs=(), at="2026-12-18 19:00", roles=ROLES):
    start = datetime.fromisoformat(at).replace(tzinfo=ZoneInfo("Europe/Helsinki")).timestamp()
    area = Area("Town", *CENTRE, "Europe/Helsinki")
    plan = Plan(1, Address(-1), 0, "", area, categories=dict.fromkeys(roles, 1), order=list(roles), walk=WALK)
    given = {rater(member.id): dict(own) for member, own in zip(MEMBERS, stars, strict=True)}
    answers = Answers(given, quotable={name: set(own) for name, own in given.items()}, has_spoken=set(given))
    planner = Planner(Catalog(venues))
    return PlanInputs(
        replace(plan, starts_at=start, package_id=1), planner, [0, 1, 2], Preferences(), answers, list(needs)
    )


def shown(inputs, package):
    return package_message(inputs.plan, package, Party(MEMBERS, [], {}), (None, None), [], 0).text


@pytest.mark.parametrize(
    ("kind", "at", "loved", "other"),
    [
        ("club", "2026-12-18 21:00", {}, "20:00-04:00"),
        ("cafe", "2026-12-18 17:33", {"opening_hours": "08:00-18:00"}, "08:00-20:00"),
        ("museum", "2026-12-14 12:00", {}, "10:00-18:00"),
    ],
)
def test_a_favourite_gives_way_if_it_is_likely_shut_or_about_to_be(kind, at, loved, other):
    venues, stars = [venue("Loved", kind, **loved), venue("Other", kind, opening_hours=other)], [{"Loved": 5}] * 3
    assert best(inputs_for(venues, stars, at=at, roles=[kind])).venue_ids == ["Other"]
    alone = inputs_for(venues[:1], stars, at=at, roles=[kind])
    assert shown(alone, best(alone)).count("⚠️") == 1


def test_a_club_after_dinner_waits_until_ten():
    venues = [venue("Diner", "restaurant"), venue("Disco", "club", 50)]
    inputs = inputs_for(venues, at="2026-12-18 19:30", roles=["restaurant", "club"])
    said = shown(inputs, best(inputs))
    assert "about 22:00" in said and "⚠️" not in said


def test_an_evenings_cafe_is_one_that_can_follow_dinner():
    early = venue("Early", "cafe", 9, opening_hours="08:00-20:00", stars=5, star_count=99)
    venues = [venue("Diner", "restaurant"), early, venue("Late", "cafe", 90, opening_hours="08:00-23:00")]
    assert best(inputs_for(venues, roles=["restaurant", "cafe"]).changed(order=[])).venue_ids == ["Diner", "Late"]


def test_a_line_names_no_place_but_a_stop_and_no_diet():
    for cuisine, liked in (("sushi", 1), ("vegan", 3)):
        venues = [venue("Near", "restaurant", cuisines=(cuisine,)), *(venue(f"Bar {n}", "bar", n) for n in range(19))]
        venues += [venue(f"Far {n}", "restaurant", 2000, cuisines=(cuisine,)) for n in range(liked)]
        inputs = inputs_for(venues, [{f"Far {n}": 5 for n in range(liked)}, {}, {}])
        inputs = replace(inputs, preferences=Preferences(delta=0.2))
        assert "Ann: Near, our guess\n" in shown(inputs, best(inputs))


def test_with_two_each_one_favourite_is_one_of_two():
    inputs = inputs_for([venue("Diner", "restaurant"), venue("Pub", "bar", 50)], [{}, {"Pub": 5, "Diner": 3}, {}])
    inputs = replace(inputs, preferences=Preferences(m=2))
    assert "Bo: 1 of 2 favourites (“Two each” in /settings)" in shown(inputs, best(inputs))


def test_a_wish_that_no_stop_meets_is_mentioned():
    venues = [venue("Diner", "restaurant", cuisines=("pizza",)), venue("Pub", "bar", 50)]
    inputs = inputs_for([*venues, venue("Far", "restaurant", 2500, cuisines=("sushi",))], [{"Pub": 5}, {}, {}])
    inputs.answers.moods.update({rater(0): ["sushi"], rater(1): ["sushi", "pizza"], rater(2): ["vegan"]})
    said = shown(inputs, best(inputs))
    assert "Ann: Pub, a favourite of yours (no sushi this time)" in said and said.count("this time") == 1


def test_a_resting_stop_that_had_to_come_back_is_marked():
    venues = [venue("Diner", "restaurant"), venue("Pub", "bar", 50), venue("Tap", "bar", 60)]
    inputs = replace(inputs_for(venues, [{"Pub": 5}, {}, {}]), past=[Outing(["Diner", "Pub"])])
    _, diner, bar = shown(inputs, best(inputs)).splitlines()[:3]
    assert "nothing else fits" in diner and "Tap" in bar and "nothing else fits" not in bar


def test_a_stop_that_got_a_1_is_admitted_to_but_tied_to_nobody():
    inputs = inputs_for([venue("Diner", "restaurant"), venue("Pub", "bar", 50)], [{"Diner": 5}, {"Diner": 1}, {}])
    (line,) = [line for line in shown(inputs, best(inputs)).splitlines() if "ruled out" in line]
    assert "Bo" not in line and "Diner" not in line


def test_a_place_known_to_be_open_is_preferred_but_not_to_a_favourite():
    venues = [venue("A", "bar"), venue("Known", "bar", opening_hours="16:00-02:00"), venue("Z", "bar")]
    assert best(inputs_for(venues, roles=["bar"])).venue_ids == ["Known"]
    assert best(inputs_for(venues, [{"Z": 5}, {}, {}], roles=["bar"])).venue_ids == ["Z"]


def test_a_holiday_gets_a_warning_and_each_need_its_own_words():
    venues = [venue("Diner", "restaurant", website="javascript:alert(1)"), venue("Pub", "bar", 250, address="Quay <1>")]
    venues[1] = replace(
        venues[1], opening_hours="16:00-02:00", needs={"wheelchair": True}, website="https://pub.example"
    )
    inputs = inputs_for(venues, needs=["vegan", "wheelchair"], at="2026-12-25 19:00")
    said = shown(inputs, best(inputs))
    _, diner, pub = said.splitlines()[:3]
    assert diner.endswith("restaurant · hours unknown · vegan not confirmed · wheelchair not confirmed")
    assert pub.endswith(
        'Quay &lt;1&gt; · about 20:30 · open till 02:00 · ✓ wheelchair · <a href="https://pub.example">website</a>'
    )
    assert "public holiday (Christmas Day)" in said and "javascript" not in said


@pytest.mark.parametrize("stars", [2, 4])
def test_everyone_gets_a_favourite_only_by_their_own_word_and_with_no_dislike(stars):
    venues = [venue("Diner", "restaurant"), venue("Pub", "bar", 50)]
    last = {"Diner": 5, "Pub": 2} if stars == 2 else {"Diner": 4}
    inputs = inputs_for(venues, [{"Diner": 5}, {"Pub": 5}, last])
    package = best(inputs)
    assert package.served == len(package.explanations) and "Everyone" not in shown(inputs, package)


def test_a_package_has_eight_buttons_at_most():
    for count in range(1, 7):
        inputs = inputs_for([venue(f"Bar {n}", "bar", n) for n in range(6)]).changed(
            categories={"bar": count}, order=[]
        )
        package = replace(best(inputs), better_walk=900)
        for members in (MEMBERS, [Member(n, f"P{n}") for n in range(20)]):
            labels = [
                b.label
                for row in package_message(inputs.plan, package, Party(members, [], {}), (None, None), [], 0).keyboard
                for b in row
            ]
            assert len(labels) <= 8 and (f"Swap {count}" in labels or {"Swap a stop", "Swap the place"} & set(labels))


def test_a_change_tells_two_branches_apart_by_their_address():
    old = best(inputs_for([venue("Steak House", "restaurant", address="Quay 1")], roles=["restaurant"]))
    new = best(inputs_for([venue("Steak house", "restaurant", address="Hill 2")], roles=["restaurant"]))
    assert "Steak house (Hill 2), instead of Steak House (Quay 1)" in what_changed(old, new, MEMBERS).text


def test_a_late_meal_is_not_where_they_are_about_to_close():
    early, late = (venue(f"Till {hour}", "restaurant", opening_hours=f"11:00-{hour}:00") for hour in (21, 23))
    venues = [venue("Green", "park"), early, replace(late, longitude=late.longitude + 0.004)]
    inputs = inputs_for(venues, at="2026-12-18 20:00", roles=["park", "restaurant"])
    assert best(inputs.changed(order=["park", "restaurant"])).venue_ids == ["Green", "Till 23"]
