"""Moving a plan to an area."""

from dataclasses import replace

from bot.model import Area, NearbySummary, Plan
from bot.render.replies import location as replies
from bot.render.replies.pins import left_behind
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.fetch import Need, need_of, start_fetch
from bot.service.location.nearby import load_nearby, stock
from bot.service.outing.status import changed
from fairpkg import Venue, geo

# A shorter move, in metres, leaves the package as good as it was.
_SAME_SPOT = 250


@job("move_to")
def move_to(job: JobContext, place: Area, tapped: bool = False) -> Commit:
    return arrive(job, place, tapped=tapped)


@job("fetch")
def move_after_upgrade(
    job: JobContext, place: Area, typed: str = "", starting: bool = False, tapped: bool = False
) -> Commit:
    """A move that an older version left waiting for its fetch."""
    return arrive(job, place, typed=typed, starting=starting, tapped=tapped)


def arrive(job: JobContext, area: Area, *, typed: str = "", starting: bool = False, tapped: bool = False) -> Commit:
    """Moves at once. Venues that are missing or old are fetched meanwhile, off the chat's queue."""
    nearby, need = load_nearby(job, area), need_of(job, area)
    put_venues = stock(job, nearby)
    has_venues = bool(nearby.inside.any())

    def commit(context: Context) -> None:
        if typed or not starting:
            context.store.chats.remember_area(context.address.chat_id, replace(area, country=""))
        context.store.venues.mark_used(*area.position, context.now)
        plan = context.stored_plan(job.queued.plan_id) if job.queued.plan_id else None
        start_fetch(context, plan, area, need, announce=not (starting or tapped))
        if plan is None:
            context.say(replies.next_plan_starts(area, is_empty=not has_venues and need is not Need.ALL))
            return
        unpinned = _move(context, plan, area)
        if need is Need.ALL:
            plan.nearby, dropped = NearbySummary(cities=plan.nearby.cities, state="fetching"), []
        else:
            dropped = put_venues(context, plan)
        changed(context, plan)
        if starting:
            context.post(plan, "card")
        if dropped if starting else not tapped:
            context.say(replies.moved(plan, dropped))
        if unpinned:
            context.say(left_behind(unpinned))

    return commit


def _move(context: Context, plan: Plan, new: Area) -> list[Venue]:
    """Changes the plan's area. The outing keeps its time of day. Returns the pins that are now out of reach."""
    old, pins = plan.area, context.store.venues.get(plan.pins)
    if plan.start and old.zone != new.zone and (plan.start.timestamp() > context.now or plan.vote_times):
        plan.starts_at = plan.start.replace(tzinfo=new.local(0).tzinfo).timestamp()
    if geo.metres(*old.position, *new.position) > _SAME_SPOT:
        plan.moved_at = context.now
    plan.pins = [pin.id for pin in pins if geo.metres(pin.latitude, pin.longitude, *new.position) <= new.radius]
    plan.area, plan.is_halfway = new, False
    return [pin for pin in pins if pin.id not in plan.pins]
