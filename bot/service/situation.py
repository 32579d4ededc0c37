"""A plan as the planner needs it: the request, the members' answers and their wishes."""

from collections import defaultdict
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from bot.errors import Refusal
from bot.model import ANY_PLACE, Plan, breaks_a_need
from bot.service.atlas import rater
from bot.service.surroundings import Surroundings
from bot.service.work import Work
from fairpkg import Request, Venue, Wishes, geo
from fairpkg.itinerary import could_visit
from fairpkg.planning import priority_from_history

# What a thumb on a package counts as, within its plan.
_VERDICT_STARS = {"confirmed": 5, "rejected": 2}
_OUTINGS_REMEMBERED = 10
_HOURS_WORTH = 0.2
# Members times candidates. A search needs about 200 bytes for each.
_MOST_SCORES = 100_000
_NO_MEALS = {"museum", "gallery", "cinema", "theatre", "park", "club"}


class Situation:
    """`barred` gives, by id, why a venue that would otherwise be a candidate is not: vetoed, needs or closed.

    `has_spoken` are the members who have said more than a thumbs-down.
    """

    def __init__(self, work: Work, plan: Plan) -> None:
        self.plan, self.around = plan, Surroundings(work, plan.place)
        self.planner, self.catalog = self.around.planner, self.around.catalog
        self.member_ids = [member.id for member in work.store.plans.members(plan.id)]
        if not self.member_ids:
            raise Refusal("Nobody is in the plan yet. Send /join first.")
        chosen = work.store.chats.preferences(plan.address.chat_id)
        self.preferences = replace(chosen, m=min(chosen.m, plan.stops))
        self.needs = sorted(work.store.members.needs(self.member_ids))
        # By name, since whoever vetoes one branch of a chain does not want the next.
        self._vetoed = {venue.name for venue in work.store.venues.get(list(work.store.tastes.vetoed(plan)))}

        wanted = np.logical_or.reduce([self.around.in_category(name) for name in plan.categories])
        venues = [self.catalog.venues[row] for row in np.flatnonzero(wanted & self.around.nearby)]
        pinned = [self.catalog[pin] for pin in plan.pins if pin in self.catalog]
        self.barred = {venue.id: why for venue in (*venues, *pinned) if (why := self.objection(venue))}
        self.pins = [venue.id for venue in pinned if venue.id not in self.barred]
        self.candidates = [venue for venue in venues if venue.id not in self.barred]
        self._read_answers(work)
        self._limit_for_a_crowd()

    def request(self, exclude: frozenset[str] = frozenset()) -> Request:
        plan, preferences = self.plan, self.preferences
        return Request(
            categories=None if ANY_PLACE in plan.categories else plan.categories,
            size=plan.stops,
            max_distance=plan.walk,
            fairness=preferences.fairness,
            delta=preferences.delta,
            m=preferences.m,
            among=[*(venue.id for venue in self.candidates), *self.pins],
            include=self.pins,
            exclude=sorted(venue_id for venue_id in exclude.difference(self.pins) if venue_id in self.catalog),
        )

    def settings(self) -> dict[str, Any]:
        """For the log, which holds no position."""
        plan = self.plan
        asked = {"categories": plan.categories, "walk": plan.walk, "radius": plan.place.radius, "pins": self.pins}
        return {**asdict(self.preferences), **asked, "zone": plan.place.zone}

    def objection(self, venue: Venue) -> str | None:
        plan = self.plan
        if venue.name in self._vetoed:
            return "vetoed"
        if breaks_a_need(venue, self.needs):
            return "needs"
        if venue.opening_hours and (start := plan.start) and not could_visit(venue, start, plan.stops, plan.walk):
            return "closed"
        return None

    def needs_at(self, venue: Venue) -> dict[str, bool]:
        """The group's needs that matter at a venue, and whether each is confirmed. Diet is no matter at a museum."""
        serves_meals = not venue.kinds or not _NO_MEALS.issuperset(venue.kinds)
        return {need: bool(venue.needs.get(need)) for need in self.needs if serves_meals or need == "wheelchair"}

    def _limit_for_a_crowd(self) -> None:
        """Keeps the rated venues, and of the others the nearest of each kind."""
        room = _MOST_SCORES // len(self.member_ids)
        if len(self.candidates) <= room:
            return
        catalog, rows = self.catalog, self.catalog.rows(venue.id for venue in self.candidates)
        rows = rows[geo.metres(*self.plan.place.position, catalog.latitudes[rows], catalog.longitudes[rows]).argsort()]
        share = room // len(self.plan.categories)
        nearest = (rows[self.around.in_category(name)[rows]][:share] for name in self.plan.categories)
        kept = set().union(*(catalog.ids[kind] for kind in nearest), *self.answers.values())
        self.candidates = [venue for venue in self.candidates if venue.id in kept]

    def _preference(self, venue: Venue) -> float:
        """For meeting the group's needs, and a little for having hours that can be checked."""
        needs_met = sum(self.needs_at(venue).values()) / len(self.needs) if self.needs and venue.needs else 0.0
        has_hours = self.plan.starts_at is not None and venue.opening_hours is not None
        return (1 - _HOURS_WORTH) * needs_met + _HOURS_WORTH * has_hours

    def _read_answers(self, work: Work) -> None:
        store, plan = work.store, self.plan
        self.answers: dict[str, dict[str, float]] = {rater(member_id): {} for member_id in self.member_ids}
        self.quotable: dict[str, set[str]] = defaultdict(set)
        self.confirmed: dict[str, set[str]] = defaultdict(set)
        skipped = defaultdict(list)
        for rating in store.tastes.ratings(self.member_ids):
            name = rater(rating.member_id)
            if rating.venue_id not in self.catalog:
                continue
            if rating.stars is None:
                skipped[name].append(rating.venue_id)
                continue
            self.answers[name][rating.venue_id] = rating.stars
            if rating.chat_id == plan.address.chat_id or (rating.source == "private" and rating.plan_id == plan.id):
                self.quotable[name].add(rating.venue_id)
        self.has_spoken = {name for name, answers in self.answers.items() if answers}
        for member_id, venue_id, verdict in store.tastes.verdicts(plan.id):
            name, stars = rater(member_id), _VERDICT_STARS.get(verdict)
            if stars and name in self.answers and venue_id in self.catalog:
                if verdict == "confirmed":
                    self.confirmed[name].add(venue_id)
                if self.answers[name].get(venue_id) != stars:
                    self.answers[name][venue_id] = stars
                    self.quotable[name].discard(venue_id)
        moods = {rater(member_id): moods for member_id, moods in store.plans.moods(plan.id).items() if moods}
        self.has_spoken.update(moods, self.confirmed)
        outcomes = store.feedback.outcomes(plan.address.chat_id, _OUTINGS_REMEMBERED)
        self.wishes = Wishes(
            moods=moods,
            skipped=skipped,
            preferred={venue.id: weight for venue in self.candidates if (weight := self._preference(venue))},
            priority={rater(member_id): priority_from_history(past) for member_id, past in outcomes.items()},
        )
