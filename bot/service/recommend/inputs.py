"""All that a plan is solved from, read from the database once."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from bot.errors import Refusal
from bot.model import ANY_PLACE, Plan, Preferences, Rating, TurnedDown
from bot.render.replies import package as replies
from bot.service.jobs import JobContext
from bot.service.location.nearby import Nearby
from bot.service.outing.attendance import attending
from bot.service.outing.season import past_of
from bot.service.planner_cache import rater
from bot.service.rating.wanted import to_try
from bot.service.recommend.candidates import Candidates
from bot.store import Store
from fairpkg import NEEDS, Catalog, Outing, Planner, Request, Wishes
from fairpkg.chains import chain_of
from fairpkg.planning import whose_turn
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
    answers: Answers
    needs: list[str] = field(default_factory=list)
    # By need and venue: the yes or no of those who have the need.
    suits: Mapping[str, Mapping[str, bool]] = field(default_factory=dict)
    # Both hold chains, since they speak for every branch.
    vetoes: set[str] = field(default_factory=set)
    swapped_out: set[str] = field(default_factory=set)
    # Those who lately loved no stop win a tie. They said so in private, so it earns no turn.
    priority: dict[str, float] = field(default_factory=dict)
    past: Sequence[Outing] = ()
    # What this chat found venues to cost.
    prices: Mapping[str, int] = field(default_factory=dict)

    @property
    def m(self) -> int:
        return min(self.preferences.m, self.plan.stop_count)

    @property
    def catalog(self) -> Catalog:
        return self.planner.catalog

    @cached_property
    def nearby(self) -> Nearby:
        return Nearby(self.catalog, self.plan.area)

    @cached_property
    def candidates(self) -> Candidates:
        known, word = (
            set().union(*self.answers.stars.values(), self.answers.listed),
            Wishes(moods=self.answers.moods, suits=self.suits, prices=self.prices),
        )
        members = len(self.member_ids)
        return Candidates(self.plan, self.nearby, self.planner, self.needs, word, self.vetoes, members, known)

    @cached_property
    def wishes(self) -> Wishes:
        answers = self.answers
        return Wishes(
            moods=answers.moods,
            skipped=answers.skipped,
            preferred=dict.fromkeys(answers.listed, 1.0),  # Even if whoever wants it is not coming.
            priority=self.priority,
            somewhere_new=self.plan.somewhere_new,
            avoided=dict.fromkeys(self.candidates.branches(self.swapped_out, self.candidates.offered), 1),
            past=self.past,
            turn=whose_turn(self.past, answers.stars),  # The card has named them.
            wanted=answers.wanted,
            passed=self.plan.passed,
            second_best=self.candidates.second_best,
            suits=self.suits,
            prices=self.prices,
        )

    def changed(self, **settings: Any) -> "PlanInputs":
        """The same inputs, with other values for some of the plan's fields."""
        return replace(self, plan=replace(self.plan, **settings))

    def request(self, exclude: Sequence[str] = (), held: Sequence[str] = ()) -> Request:
        """`held` are the stops of a package that is at hand, which may lie outside the area."""
        plan, preferences, candidates = self.plan, self.preferences, self.candidates
        categories, pins = None if ANY_PLACE in plan.categories else plan.categories, candidates.pins
        vetoed = candidates.branches(self.vetoes, [*candidates.offered, *held])
        return Request(
            categories=categories,
            size=plan.stop_count,
            max_distance=plan.walk,
            fairness=preferences.fairness,
            delta=preferences.delta,
            m=self.m,
            among=[*candidates.offered, *pins],
            include=pins,
            exclude=[*vetoed, *(venue_id for venue_id in exclude if venue_id in self.catalog and venue_id not in pins)],
            start=plan.start,
            needs=self.needs,
            cheap=plan.cheap,
            order=[name for name in plan.order if name in (categories or ())],
        )

    def logged_settings(self) -> dict[str, Any]:
        """The settings that are stored with a package. They hold no position."""
        plan, m = self.plan, self.m
        asked = {"categories": plan.categories, "walk": plan.walk, "radius": plan.area.radius}
        asked |= {"order": plan.order, "somewhere_new": plan.somewhere_new}
        return {**asdict(self.preferences), "m": m, **asked, "pins": self.candidates.pins, "zone": plan.area.zone}


def gather_inputs(job: JobContext) -> PlanInputs:
    def chains(venue_ids: Collection[str]) -> set[str]:
        return set(map(chain_of, store.venues.get(list(venue_ids)))) if venue_ids else set()

    store, plan = job.store, job.plan
    member_ids = [member.id for member in attending(store, plan)]
    if not member_ids:
        raise Refusal(replies.nobody_in_plan())
    planner = job.planners.for_plan(store, plan)
    turned_down = store.feedback.turned_down(plan)
    answers = _read_answers(store, plan, member_ids, planner.catalog, turned_down)
    needs = sorted(store.members.needs(member_ids).union(plan.needs).intersection(NEEDS))
    return PlanInputs(
        plan=plan,
        planner=job.planners.on_foot(store, planner, plan.area, step_free="wheelchair" in needs),
        member_ids=member_ids,
        preferences=store.chats.preferences(plan.address.chat_id),
        answers=answers,
        needs=needs,
        suits=_read_suits(store, member_ids) if needs else {},
        vetoes=chains(store.tastes.vetoed(plan, member_ids)),
        swapped_out=chains([venue for _, venue, verdict in store.tastes.verdicts(plan.id) if verdict == "rejected"]),
        priority={rater(past.member_id): 1.0 for past in turned_down if past.is_whole},
        past=past_of(store, plan),
        prices=store.feedback.prices(plan.address.chat_id) if plan.cheap else {},
    )


def _read_suits(store: Store, member_ids: list[int]) -> dict[str, dict[str, bool]]:
    """Where two members differ, the no holds."""
    suits: dict[str, dict[str, bool]] = defaultdict(dict)
    for question in store.tastes.need_questions(member_ids):
        if question.answer in ("yes", "no"):
            own = suits[question.need]
            own[question.venue_id] = own.get(question.venue_id, True) and question.answer == "yes"
    return suits


def _may_quote(store: Store, plan: Plan, rating: Rating) -> bool:
    """Whether it was given for this group. A follow-up's answer is private, unless it only repeats one that was."""
    if rating.source == "visit":
        before = store.feedback.rating_before(rating.plan_id or 0, rating.member_id, rating.venue_id)
        return bool(
            before and before.source != "visit" and before.stars == rating.stars and _may_quote(store, plan, before)
        )
    return rating.chat_id == plan.address.chat_id or (rating.source == "private" and rating.plan_id == plan.id)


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
        if rating.stars >= LIKED and _may_quote(store, plan, rating):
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
    for member_id, venue_id in refused:
        if (
            (own := answers.stars.get(rater(member_id))) is not None
            and venue_id in catalog
            and venue_id not in plan.pins
        ):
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
