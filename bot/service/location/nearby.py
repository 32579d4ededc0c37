"""What there is in an area, and which stops to suggest there."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial, wraps
from itertools import islice
from typing import Concatenate, ParamSpec

import numpy as np
from numpy.typing import NDArray

from bot.errors import Refusal
from bot.model import ANY_PLACE, DEFAULT_PRESET, PRESETS, Area, NearbySummary, Plan
from bot.parsing.stops import stand_in
from bot.render import text
from bot.render.replies import location as replies
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext
from bot.store import Store
from bot.venues import zone_at
from fairpkg import Catalog, InvalidInput, Venue, geo
from fairpkg.kinds import EVERYDAY_KINDS, KINDS, kind_of
from fairpkg.sights import SIGHT_KINDS, is_real_sight

P = ParamSpec("P")

_USUAL_STOPS = ("restaurant", "bar", "cafe")
# A kind is repeated once for each so many venues of it.
_PLENTY = 10
_CATEGORY_BUTTONS, _CITY_BUTTONS = 6, 5
# A city this many times larger, within this many metres, makes a place its outskirts.
_DWARFS, _OUTSKIRTS = 30, 130_000
# Seconds for which a new card is answer enough to a job that must wait.
_CARD_SAYS_IT = 1.0


def area_at(name: str, latitude: float, longitude: float) -> Area:
    return Area(name, latitude, longitude, zone_at(latitude, longitude).key)


def starting_area(store: Store, chat_id: int) -> Area:
    if remembered := store.chats.area(chat_id):
        return remembered
    if cities := store.venues.cities():
        return area_at(*cities[0])
    raise Refusal(replies.no_places_at_all())


@dataclass(frozen=True)
class Nearby:
    """The part of a region's catalog that lies inside an area."""

    catalog: Catalog
    area: Area

    @cached_property
    def inside(self) -> NDArray[np.bool_]:
        return self.catalog.within(*self.area.position, self.area.radius)

    @cached_property
    def venues(self) -> list[Venue]:
        """The venues inside the area."""
        return [self.catalog.venues[row] for row in np.flatnonzero(self.inside)]

    def in_category(self, name: str) -> NDArray[np.bool_]:
        """Which of the catalog's venues could be such a stop, however far away."""
        if name == ANY_PLACE:
            return np.ones_like(self.inside)
        try:
            return self.catalog.in_category(name)
        except InvalidInput:
            return np.zeros_like(self.inside)

    def count(self, name: str) -> int:
        return int((self.in_category(name) & self.inside).sum())

    def has_all(self, names: Iterable[str]) -> bool:
        return all(map(self.count, names))

    def default_stops(self) -> dict[str, int]:
        """The usual stops, topped up with common kinds that are not mostly the same venues, or else with repeats."""
        if self.offered == [ANY_PLACE]:
            return {ANY_PLACE: min(len(_USUAL_STOPS), len(self.venues))}
        stops: dict[str, int] = {}
        taken = np.zeros_like(self.inside)
        for name in sorted(self.offered, key=lambda name: 0 if name in _USUAL_STOPS else 1 / self.count(name)):
            venues = self.in_category(name) & self.inside
            is_distinct = 2 * (venues & taken).sum() < venues.sum()
            has_its_own = (taken | venues).sum() > len(stops)
            if len(stops) < len(_USUAL_STOPS) and (is_distinct or (name in _USUAL_STOPS and has_its_own)):
                stops[name], taken = 1, taken | venues
        for name in stops:
            stops[name] = min(1 + len(_USUAL_STOPS) - sum(stops.values()), 1 + self.count(name) // _PLENTY)
        return stops

    @cached_property
    def offered(self) -> list[str]:
        """The usual stops, then by their number the other everyday kinds, the file's own names and things to do."""
        counts = Counter({kind: count for kind in KINDS if (count := self.count(kind))})
        everyday = [kind for kind, _ in counts.most_common() if kind in EVERYDAY_KINDS]
        names = (
            (name for venue in self.venues for name in venue.categories) if len(everyday) < _CATEGORY_BUTTONS else ()
        )
        own = Counter(name for name in names if not kind_of(name) and not text.is_placeholder(name))
        ranked = [*(kind for kind in _USUAL_STOPS if kind in counts), *everyday, *dict((own + counts).most_common())]
        most = _CATEGORY_BUTTONS if own else None  # Presets need to know of every kind.
        return list(dict.fromkeys(ranked))[:most] or ([ANY_PLACE] if self.inside.any() else [])

    @property
    def sights(self) -> list[str]:
        """The kinds of which the area has a sight that is worth the walk."""
        rows = {kind: np.flatnonzero(self.in_category(kind) & self.inside) for kind in sorted(SIGHT_KINDS)}
        return [kind for kind in rows if any(is_real_sight(self.catalog.venues[row]) for row in rows[kind])]

    def lacking(self, name: str, job: JobContext) -> replies.Lacking:
        """A stop that the area has none of, with the nearest one beyond it."""
        rows, catalog = np.flatnonzero(self.in_category(name)), self.catalog
        if not len(rows):
            return replies.Lacking(name, may_be_further=job.settings.fetches_venues and bool(kind_of(name)))
        metres = geo.metres(*self.area.position, catalog.latitudes[rows], catalog.longitudes[rows])
        return replies.Lacking(name, catalog.venues[rows[metres.argmin()]], float(metres.min()))


def load_nearby(job: JobContext, area: Area) -> Nearby:
    return Nearby(job.planners.planner(job.store, area).catalog, area)


def load_with_own(job: JobContext, area: Area) -> Nearby:
    """With the places that the plan's chat has added."""
    if job.queued.plan_id is None:
        return load_nearby(job, area)
    return Nearby(job.planners.for_plan(job.store, replace(job.plan, area=area)).catalog, area)


def stock(job: JobContext, area: Area) -> Callable[[Context, Plan], list[replies.Lacking]]:
    """Gives the step that tells a plan what is in its area, and lets the jobs that waited for that run.

    That step gives the stops that the group chose and that it had to drop. The caller saves the plan.
    """
    nearby = load_with_own(job, area)
    summary, usual_stops = _summarise(job, nearby), nearby.default_stops()

    def put_venues(context: Context, plan: Plan) -> list[replies.Lacking]:
        plan.nearby = summary
        context.store.jobs.release(plan.id)
        if not summary.venues:
            return []
        is_settled = plan.categories_chosen or plan.package_id is not None
        if is_settled and plan.preset and plan.stops_of(plan.preset):
            plan.set_preset(plan.preset)
            return []
        lacking = [name for name in plan.categories if not nearby.count(name)]
        dropped = [nearby.lacking(name, job) for name in lacking if plan.categories_chosen]
        instead = {name: stand_in(name) if name in lacking else name for name in plan.categories}
        stops = plan.order or Counter(plan.categories).elements()
        kept = [other for name in stops if (other := instead[name]) and nearby.count(other)]
        if is_settled and not plan.preset and kept:
            if lacking:
                meal_hour = plan.meal_hour if len(kept) == plan.stop_count else None
                plan.set_stops(Counter(kept), kept if plan.order and len(set(kept)) > 1 else (), meal_hour)
            return dropped
        plan.categories_chosen = False
        if PRESETS[DEFAULT_PRESET].stops_among(list(filter(plan.suits, usual_stops))):
            plan.set_preset(DEFAULT_PRESET)
        else:
            plan.set_stops(usual_stops)
        plan.take_occasions_stops()
        return dropped

    return put_venues


def _summarise(job: JobContext, nearby: Nearby) -> NearbySummary:
    cities, area = _cities_to_offer(job.store), nearby.area
    data_date = job.store.venues.data_date(*area.position, area.radius)
    return NearbySummary(
        venues=int(nearby.inside.sum()),
        categories=tuple(nearby.offered),
        sights=tuple(nearby.sights),
        cities=tuple(area_at(*city) for city in cities) if len(cities) > 1 else (),
        year=data_date.year if data_date and (area.local(job.now).date() - data_date).days > 365 else None,
    )


def _cities_to_offer(store: Store) -> list[tuple[str, float, float]]:
    """The default city first, without the hamlets that come with a large city's file."""
    sizes, cities = store.venues.city_sizes(), store.venues.cities()

    def stands_alone(city: tuple[str, float, float]) -> bool:
        giants = (position for position, size in sizes.items() if size > _DWARFS * sizes.get(city[1:], 0))
        return all(geo.metres(*giant, *city[1:]) > _OUTSKIRTS for giant in giants)

    return [*cities[:1], *islice(filter(stands_alone, cities[1:]), _CITY_BUTTONS - 1)]


def with_venues(work: Callable[Concatenate[JobContext, P], Commit]) -> Callable[Concatenate[JobContext, P], Commit]:
    """Guards a job that needs venues. While they are still to come, the job is held.

    Where the plan had none, it first sees whether some were imported since.
    """

    @wraps(work)
    def checked(job: JobContext, /, *args: P.args, **kwargs: P.kwargs) -> Commit:
        if job.plan.nearby.venues:
            return work(job, *args, **kwargs)
        if job.plan.nearby.is_pending:
            return partial(_hold, job)
        if not load_with_own(job, job.plan.area).inside.any():
            raise Refusal(replies.no_venues(job.plan))
        put_venues = stock(job, job.plan.area)

        def commit(context: Context) -> None:
            plan = context.stored_plan(job.plan.id)
            put_venues(context, plan)
            context.save(plan)
            job.run_again(context)

        return commit

    return checked


def _hold(job: JobContext, context: Context) -> None:
    plan = context.stored_plan(job.plan.id)
    if not plan.nearby.is_pending:
        job.run_again(context)
        return
    context.store.jobs.hold(job.queued)
    if context.seconds_since_posted(f"card:{plan.id}") < _CARD_SAYS_IT:
        return
    if plan.nearby.state != "unplaced":
        context.say(replies.after_fetching())
    elif context.address.private:
        context.say(replies.after_placing())
    else:
        context.say(replies.ask_where(context.store.members.get(job.queued.member_id)))
