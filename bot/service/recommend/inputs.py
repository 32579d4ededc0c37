"""All that a plan is solved from, read from the database once."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from bot.errors import Refusal
from bot.model import ANY_PLACE, Plan, Preferences, TurnedDown
from bot.render.replies import recommend as replies
from bot.service.jobs import JobContext
from bot.service.location.nearby import Nearby
from bot.service.outing.attendance import attending
from bot.service.outing.season import past_of
from bot.service.planner_cache import rater
from bot.service.rating.wanted import to_try
from bot.service.recommend.candidates import Candidates, select_candidates
from bot.service.recommend.needs import WHEELCHAIR, Needs
from bot.service.recommend.rules import Rules
from bot.store import Store
from fairpkg import Catalog, Outing, Planner, Request, Venue, Wishes
from fairpkg.chains import chain_of
from fairpkg.planning import priority_from_history
from fairpkg.taste.model import LIKED

# What a stop counts as after a thumbs-up, and at most for a member who turned it down.
_FAVOURITE, _NO_FAVOURITE = 5, 3


@dataclass(frozen=True)
class Answers:
    """What the members have told us, by their name in the planner.

    `quotable` are the venues whose rating the group may be told of, and `confirmed` those with a thumbs-up.
    `has_spoken` are the members who have said more than no to a stop. `wanted` are their places on the group's list,
    and `listed` all of that list, newest first.
    """

    stars: dict[str, dict[str, float]]
    skipped: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    moods: dict[str, list[str]] = field(default_factory=dict)
    quotable: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    confirmed: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    has_spoken: set[str] = field(default_factory=set)
    wanted: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    listed: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class PlanInputs:
    """A plan as the planner needs it. It holds no connection, so a change can be tried with `changed`."""

    plan: Plan
    planner: Planner
    member_ids: list[int]
    preferences: Preferences
    rules: Rules
    answers: Answers
    past: list[Outing]
    # Those who lately loved no stop win a tie. They said so in private, so it earns no turn.
    priority: dict[str, float]
    # The stops of recent outings that left a member without one that they loved.
    turned_down: list[set[str]]

    @property
    def catalog(self) -> Catalog:
        return self.planner.catalog

    @cached_property
    def nearby(self) -> Nearby:
        return Nearby(self.catalog, self.plan.area)

    @cached_property
    def candidates(self) -> Candidates:
        rated = set().union(*self.answers.stars.values(), self.answers.listed)
        return select_candidates(self.plan, self.nearby, self.rules, len(self.member_ids), rated)

    @cached_property
    def costs(self) -> dict[str | None, dict[str, int]]:
        """What each candidate's flaws cost in each role that it may fill."""
        return {
            role: {venue.id: self.rules.cost(venue, role, self.plan) for venue in venues}
            for role, venues in self.candidates.by_role.items()
        }

    @cached_property
    def wishes(self) -> Wishes:
        weights = {venue.id: self.rules.preference(venue, self.plan) for venue in self.candidates.venues}
        preferred = {venue_id: weight for venue_id, weight in weights.items() if weight}
        preferred |= dict.fromkeys(self.answers.listed, 1.0)  # Even if whoever wants it is not coming.
        moods, skipped, wanted = self.answers.moods, self.answers.skipped, self.answers.wanted
        return Wishes(moods, skipped, preferred, self.priority, self.plan.somewhere_new, past=self.past, wanted=wanted)

    def objections(self, venue_ids: Collection[str]) -> Mapping[str, str]:
        """Those of some venues that are "ruled-out" by a 1, or else "disliked"."""
        known = sorted(venue_id for venue_id in venue_ids if venue_id in self.catalog)
        return self.planner.objections(self.answers.stars, known) if known else {}

    def changed(self, **settings: Any) -> "PlanInputs":
        """The same inputs, with other values for some of the plan's fields."""
        return replace(self, plan=replace(self.plan, **settings))

    def request(self, exclude: frozenset[str] = frozenset()) -> Request:
        plan, preferences, pins = self.plan, self.preferences, self.candidates.pins
        return Request(
            categories=None if ANY_PLACE in plan.categories else plan.categories,
            size=plan.stop_count,
            max_distance=plan.walk,
            fairness=preferences.fairness,
            delta=preferences.delta,
            m=min(preferences.m, plan.stop_count),
            among=[*(venue.id for venue in self.candidates.venues), *pins],
            include=pins,
            exclude=sorted(venue_id for venue_id in exclude.difference(pins) if venue_id in self.catalog),
        )

    def logged_settings(self) -> dict[str, Any]:
        """The settings that are stored with a package. They hold no position."""
        plan, m = self.plan, min(self.preferences.m, self.plan.stop_count)
        asked = {"categories": plan.categories, "walk": plan.walk, "radius": plan.area.radius}
        asked |= {"order": plan.order, "somewhere_new": plan.somewhere_new}
        return {**asdict(self.preferences), "m": m, **asked, "pins": self.candidates.pins, "zone": plan.area.zone}


def gather_inputs(job: JobContext) -> PlanInputs:
    store, plan = job.store, job.plan
    member_ids = [member.id for member in attending(store, plan)]
    if not member_ids:
        raise Refusal(replies.nobody_in_plan())
    planner = job.planners.for_plan(store, plan)
    turned_down = store.feedback.turned_down(plan)
    answers = _read_answers(store, plan, member_ids, planner.catalog, turned_down)
    rules = _read_rules(store, plan, member_ids, planner.catalog, answers)
    return PlanInputs(
        plan=plan,
        planner=job.planners.on_foot(store, planner, plan.area, step_free=WHEELCHAIR in rules.needs),
        member_ids=member_ids,
        preferences=store.chats.preferences(plan.address.chat_id),
        rules=rules,
        answers=answers,
        past=past_of(store, plan),
        priority={rater(past.member_id): priority_from_history([False]) for past in turned_down if past.is_whole},
        turned_down=[past.stops for past in turned_down if past.is_whole and past.member_id in member_ids],
    )


def _read_rules(store: Store, plan: Plan, member_ids: list[int], catalog: Catalog, answers: Answers) -> Rules:
    def chains(venue_ids: Collection[str]) -> set[str]:
        return set(map(chain_of, store.venues.get(list(venue_ids))))

    liked = {
        member_id: [catalog[venue_id] for venue_id, stars in answers.stars[rater(member_id)].items() if stars >= LIKED]
        for member_id in member_ids
    }
    vouched: dict[str, list[Venue]] = defaultdict(list)
    for member_id in member_ids:
        for need in store.members.needs([member_id]):
            vouched[need] += liked[member_id]
    rejected = {venue_id for _, venue_id, verdict in store.tastes.verdicts(plan.id) if verdict == "rejected"}
    return Rules(
        needs=Needs(dict(sorted(vouched.items()))),
        vetoed=chains(store.tastes.vetoed(plan, member_ids)),
        swapped_out=chains(rejected),
        liked={venue.id for venues in liked.values() for venue in venues},
    )


def _read_answers(
    store: Store, plan: Plan, member_ids: list[int], catalog: Catalog, turned_down: list[TurnedDown]
) -> Answers:
    answers = Answers({rater(member_id): {} for member_id in member_ids})
    for rating in store.tastes.ratings(member_ids):
        name = rater(rating.member_id)
        if rating.venue_id not in catalog:
            continue
        if rating.stars is None:
            answers.skipped[name].append(rating.venue_id)
            continue
        answers.stars[name][rating.venue_id] = rating.stars
        answers.has_spoken.add(name)
        if rating.chat_id == plan.address.chat_id or (rating.source == "private" and rating.plan_id == plan.id):
            answers.quotable[name].add(rating.venue_id)
    for member_id, venue_id in store.tastes.left_out_in_polls(plan.id):
        if member_id in member_ids and venue_id in catalog:
            answers.skipped[rater(member_id)].append(venue_id)
    for want in to_try(store, plan.address.chat_id):
        if want.venue_id not in catalog:
            continue
        answers.listed.append(want.venue_id)
        if (own := answers.stars.get(rater(want.member_id))) is not None:
            answers.wanted[rater(want.member_id)].append(want.venue_id)
            if (
                own.get(want.venue_id, LIKED) < LIKED
                and store.tastes.answered_at(want.member_id, want.venue_id) < want.at
            ):
                del own[want.venue_id]  # They have changed their mind.
    verdicts = store.tastes.verdicts(plan.id)
    refused = [(past.member_id, venue_id) for past in turned_down for venue_id in past.stops - past.rated_since]
    refused += [(member_id, venue_id) for member_id, venue_id, verdict in verdicts if verdict == "rejected"]
    for member_id, venue_id in refused:
        if (own := answers.stars.get(rater(member_id))) is not None and venue_id in catalog:
            own[venue_id] = min(own.get(venue_id, _NO_FAVOURITE), _NO_FAVOURITE)
    for member_id, venue_id, verdict in verdicts:
        if verdict == "confirmed" and (name := rater(member_id)) in answers.stars and venue_id in catalog:
            answers.confirmed[name].add(venue_id)
            if answers.stars[name].get(venue_id) != _FAVOURITE:
                answers.stars[name][venue_id] = _FAVOURITE
                answers.quotable[name].discard(venue_id)
    answers.moods.update((rater(member_id), moods) for member_id, moods in store.plans.moods(plan.id).items() if moods)
    answers.has_spoken.update(answers.moods, answers.confirmed, answers.wanted)
    return answers
