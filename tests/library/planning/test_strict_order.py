"""Needs, hours, roles and rest in one search, against brute force over every order of stops in small made-up towns."""

import random
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import permutations
from math import ceil
from zoneinfo import ZoneInfo

import pytest

from fairpkg import ALGORITHMS, Catalog, Flaws, InvalidInput, NoPackage, Outing, Planner, Request, Venue, Wishes
from tests.library.planning.towns import METRES_A_DEGREE, venue

FRIDAY = datetime(2027, 1, 8, 19, tzinfo=ZoneInfo("Europe/Helsinki"))
STAYS, WALK, SEEDS = {"restaurant": 90, "bar": 60, "karting": 60}, 400, range(96)
# In minutes after 19:00: from when, and until when.
USUALLY_OPEN = {"restaurant": (0, 240), "bar": (0, 420), "karting": (0, 180)}
HOURS = {
    "16:00-04:00": (0, 540),
    "11:00-19:20": (0, 20),
    "11:00-21:00": (0, 120),
    "11:00-22:30": (0, 210),
    "20:33-01:00": (93, 360),
    "22:00-03:00": (180, 480),
}
STOPS = [
    "restaurant bar",
    "bar restaurant restaurant karting",
    "bar bar",
    "restaurant bar bar",
    "karting restaurant bar",
    "restaurant bar bar karting",
]


class Town:
    """A random town and group, and the rules restated plainly. A *route* is a tuple of (venue, role)."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.roles = STOPS[seed % len(STOPS)].split()
        self.venues = [self._venue(rng, n) for n in range(rng.randint(7, 10))]
        ids = [place.id for place in self.venues]
        single = [place.id for place in self.venues if place.name != "Chain"]
        self.answers = {name: {v: rng.choice([1, 2, 3, 5, 5, 5]) for v in rng.sample(single, 2)} for name in "abc"}
        self.request = Request(
            Counter(self.roles),
            WALK,
            start=FRIDAY,
            needs=rng.sample(["vegan", "wheelchair"], rng.randint(0, 2)),
            order=self.roles if rng.random() < 0.5 else (),
            include=[rng.choice([v.id for v in self.venues if "bar" in v.categories])] * (seed % 7 == 0),
        )
        self.wishes = Wishes(avoided={rng.choice(ids): 1}, past=[Outing(rng.sample(single, 2))])
        self.planner = Planner(Catalog(self.venues))
        self.valid = {route: rank for route in self._routes() if (rank := self.rank(route))}

    @staticmethod
    def _venue(rng, n):
        kinds = tuple(rng.sample(list(STAYS), rng.choice([1, 2, 2]))) if n > 2 else (list(STAYS)[n],)
        needs = {need: rng.random() < 0.85 for need in ("vegan", "wheelchair") if rng.random() < 0.6}
        hours = rng.choice([None, None, None, "16:00-04:00", *HOURS])
        name = "Chain" if n in (1, 3) else f"Place {n}"
        return Venue(f"v{n}", name, 0.0, rng.uniform(0, 600) / METRES_A_DEGREE, kinds, (), hours, needs)

    def _routes(self):
        for roles in {tuple(self.roles)} if self.request.order else set(permutations(self.roles)):
            for stops in permutations(self.venues, len(roles)):
                if all(role in stop.categories for stop, role in zip(stops, roles, strict=True)):
                    yield tuple(zip(stops, roles, strict=True))

    def rank(self, route):
        """Lower is better: the flaws, then tenths of a member served. None if it is no valid package."""
        stops, pins = [stop for stop, _ in route], self.request.include
        east, free = [stop.longitude * METRES_A_DEGREE for stop in stops], [s.id for s in stops if s.id not in pins]
        met = [
            s.needs.get(need)
            for s, role in route
            for need in self.request.needs
            if role == "restaurant" or need != "vegan"
        ]
        doubts = Counter(doubt for _, doubt in self.times(route))
        if max(east) - min(east) > WALK or False in met or doubts["closed"] or len(free) + len(pins) > len(stops):
            return None
        said = [own.get(stop) for own in self.answers.values() for stop in free]
        flaws = Flaws(
            ruled_out=sum(any(own.get(stop) == 1 for own in self.answers.values()) for stop in free),
            avoided=sum(stop in self.wishes.avoided for stop in free),
            usually_closed=doubts["usually-closed"],
            unconfirmed=met.count(None),
            closing_soon=doubts["closes-soon"],
            second_branches=len(stops) - len({stop.name for stop in stops}),
            resting=4 * sum(stop in self.wishes.past[0].venues for stop in free),
        )
        served = sum(any(own.get(stop.id) == 5 for stop in stops) for own in self.answers.values())
        return flaws, 8 * said.count(2) + 16 * said.count(1) - 10 * served

    def times(self, route):
        clock, last = 0, route[0][0]
        for stop, role in route:
            clock += ceil(abs(stop.longitude - last.longitude) * METRES_A_DEGREE / 80)
            opens, closes = HOURS.get(stop.opening_hours, USUALLY_OPEN[role])
            if opens <= clock < closes:
                stay = min(STAYS[role], closes - clock)
                yield clock, "closes-soon" if stay < 0.75 * STAYS[role] else None
            else:
                stay = STAYS[role]
                yield clock, "closed" if stop.opening_hours else "usually-closed"
            clock, last = clock + stay, stop

    def route(self, package):
        return tuple((self.planner.catalog[stop], package.slots[stop]) for stop in package.venues)

    def search(self, **options):
        return self.planner.search(self.answers, self.request, wishes=self.wishes, time_limit=None, **options)


@cache
def towns():
    return [town for seed in SEEDS if (town := Town(seed)).valid]


def stops_of(route):
    return {stop.id for stop, _ in route}


def test_a_plan_is_the_best_of_all_routes_with_their_times_and_doubts():
    for town in towns():
        package = town.planner.plan(town.answers, town.request, wishes=town.wishes, time_limit=None)
        route = town.route(package)
        assert town.valid[route] == min(town.valid.values())
        assert package.flaws == town.valid[route][0]
        told = [((stop.arrival - FRIDAY) / timedelta(minutes=1), stop.doubt) for stop in package.stops]
        assert told == list(town.times(route))
        assert 4 * sum(stop.is_back for stop in package.stops) == package.flaws.resting


def test_the_towns_meet_every_case():
    best = [min(town.valid.values())[0] for town in towns()]
    assert len(SEEDS) > len(best) > len(SEEDS) / 2 and Flaws() in best
    assert [name for name in Flaws._fields if not any(getattr(own, name) for own in best)] == ["barred", "ill_timed"]
    assert (
        sum(
            sum(own) > min(sum(flaws) for flaws, _ in town.valid.values())
            for own, town in zip(best, towns(), strict=True)
        )
        > 5
    )


def test_a_town_with_no_valid_route_has_no_package():
    for seed in SEEDS[:60]:
        if not (town := Town(seed)).valid:
            with pytest.raises(NoPackage):
                town.search().plan()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_the_rules(algorithm):
    own = 0
    for town in towns()[:18]:
        try:
            packages = [town.search(algorithm=algorithm).plan(), town.search().by_scores(algorithm)]
        except NoPackage as error:
            assert error.cause == "dead-end"
            continue
        assert {town.valid[town.route(package)][0] for package in packages} == {min(town.valid.values())[0]}
        own += packages[0].algorithm == algorithm
    assert own


def test_a_swap_is_the_best_route_with_the_other_stops_in_their_places():
    for number, town in enumerate(towns()):
        package = town.search().plan()
        old, place = town.route(package), number % len(package.venues)
        if package.venues[place] in town.request.include or old[place][0].name == "Chain":
            continue
        others = [new for new in town.valid if [a[0] == b[0] for a, b in zip(new, old, strict=True)].count(False) == 1]
        others = [new for new in others if new[place] != old[place] and [r for _, r in new] == [r for _, r in old]]
        if not others:
            with pytest.raises(NoPackage):
                town.search().swap(package, package.venues[place])
            continue
        swapped = town.search().swap(package, package.venues[place])
        assert town.route(swapped) in others and swapped.algorithm == package.algorithm
        assert town.valid[town.route(swapped)] == min(map(town.valid.get, others))


def test_another_is_the_best_route_not_yet_shown():
    for town in towns()[:40]:
        search, shown = town.search(), []
        while len(shown) < 3 and (left := [rank for route, rank in town.valid.items() if stops_of(route) not in shown]):
            package = search.another(shown)
            assert town.valid[town.route(package)] == min(left) and set(package.venues) not in shown
            shown.append(set(package.venues))
        if not left:
            with pytest.raises(NoPackage):
                search.another(shown)


@pytest.mark.parametrize("rules_only", [False, True])
def test_a_review_changes_as_few_stops_as_it_takes(rules_only):
    for number, town in enumerate(towns()):
        old = random.Random(number).choice(sorted(town.valid, key=repr))
        stale = replace(town.search().plan(), venues=tuple(s.id for s, _ in old), slots={s.id: role for s, role in old})

        def cost(route, town=town, old=old):
            flaws, loss = town.valid[route]
            return flaws, 0 if rules_only else loss, len(stops_of(route) - stops_of(old))

        assert town.search().judge(stale).flaws == town.valid[old][0]
        assert cost(town.route(town.search().review(stale, rules_only=rules_only))) == min(map(cost, town.valid))


def test_three_stops_that_close_soon_are_better_than_one_unconfirmed_for_a_wheelchair():
    closing = zip(("19:10", "19:20", "19:30"), "abc", strict=True)
    rushed = [venue(name, 0, "bar", opening_hours=f"12:00-{end}", needs={"wheelchair": True}) for end, name in closing]
    calm = [venue(name, 5000, "bar", opening_hours="12:00-04:00", needs={"wheelchair": True}) for name in "xy"]
    planner = Planner(Catalog([*rushed, *calm, venue("z", 5000, "bar")]))
    package = planner.plan({"ann": {"x": 5}}, Request({"bar": 3}, 800, start=FRIDAY, needs=["Wheelchair"]))
    assert (package.venues, package.flaws) == (("a", "b", "c"), Flaws(closing_soon=3))


def test_a_day_out_in_the_evening_eats_where_it_is_still_open():
    early = venue("early", 10, opening_hours="11:00-21:00", stars=5, star_count=99)
    planner = Planner(Catalog([venue("park", 0, "park"), early, venue("late", 20, opening_hours="11:00-23:30")]))
    request = Request({"park": 1, "restaurant": 1}, 800, start=FRIDAY.replace(hour=20), order=["park", "restaurant"])
    assert planner.plan({"ann": {"early": 5}}, request).venues == ("park", "late")


def test_a_members_word_on_a_need_outranks_the_data_and_a_heart_is_none():
    branches = [venue(name, brand="Wok") for name in ("north", "south")]
    planner = Planner(Catalog([*branches, venue("greens", needs={"vegan": True, "wheelchair": True})]))

    def dinner(need, **word):
        request = Request({"restaurant": 1}, needs=[need], exclude=["north"])
        (stop,) = planner.plan({"ann": {"south": 5}}, request, wishes=Wishes(suits={need: word})).stops
        return stop.venue, stop.needs[need]

    assert dinner("vegan") == dinner("wheelchair", north=True) == ("greens", True)
    assert dinner("vegan", north=True) == dinner("wheelchair", south=True) == ("south", True)
    assert dinner("vegan", greens=False) == ("south", False)


def test_a_pin_that_is_closed_or_against_a_need_is_named():
    planner = Planner(Catalog([venue("lunch", opening_hours="11:00-15:00"), venue("Steak House"), venue("other")]))
    request = Request({"restaurant": 1}, start=FRIDAY, needs=["vegan"])
    assert planner.barred(request) == {"lunch": "closed", "Steak House": "needs"}
    for pin, why in (("lunch", "closed then"), ("Steak House", "needs")):
        with pytest.raises(NoPackage, match=f"{pin} .* {why}"):
            planner.plan({"ann": {}}, replace(request, include=[pin]))


@pytest.mark.parametrize(
    "bad", [{"start": "19:00"}, {"start": FRIDAY.date()}, {"needs": "vegan"}, {"needs": ["paleo"]}, {"order": ["zoo"]}]
)
def test_a_bad_start_need_or_order_is_refused(bad):
    with pytest.raises(InvalidInput, match=next(iter(bad))):
        Request({"bar": 1}, **bad)
