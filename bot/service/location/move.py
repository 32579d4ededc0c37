"""Moving a plan to an area, and fetching its venues and streets.

Each area has job queues of its own, so that a slow fetch holds up no chat. Until its streets come, walks are estimated.
"""

import logging
import math
import zlib
from dataclasses import replace
from enum import Enum, auto

from bot.errors import MapServiceError, Refusal, TooLarge
from bot.model import DEFAULT_RADIUS, Address, Area, NearbySummary, Plan
from bot.render.replies import location as replies
from bot.render.replies.pins import left_behind
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.nearby import load_nearby, stock
from bot.service.outing.status import changed
from bot.service.walk_cache import walked_circle
from bot.sources import OVERTURE, Server
from bot.store.venues import EMBEDDED_DATE
from bot.venues.fetching import Fetched, fetch_area
from fairpkg import Venue, geo
from fairpkg.readers import options

# A shorter move, in metres, leaves the package as good as it was.
_SAME_SPOT = 250

log = logging.getLogger(__name__)

HOUR, MONTH = 3600, 30 * 86400
NEW_AREAS_AN_HOUR = 10
# Seconds before a failed fetch is tried again. They double up to the longest.
FIRST_RETRY_AFTER, _LONGEST_RETRY_AFTER = 5.0, 900.0
# How long a waiting plan gives the slower source, once the other has answered.
SECONDS_FOR_SECOND_SOURCE = 8.0
# A fetch is given up after so many tries, unless a plan is waiting for it.
_TRIES = 3
# Stored venues will do if this many are in the radius, and one is within so many metres.
_ENOUGH_VENUES, _NEXT_DOOR = 20, 700
# Telegram's chat ids have at most 52 bits, so no chat shares a queue that is numbered from here.
_FIRST_QUEUE = 2**53

# Seconds before each further try. After the last, the next plan there starts again.
RETRY_AFTER = (30.0, 300.0)
# Streets change more slowly than venues do.
_LIFETIME = 180 * 86400
# Metres. An area that takes too many bytes is halved, down to the least.
_MOST_RADIUS, _LEAST_RADIUS = 3500.0, 800.0
# Beyond every chat's queue, and every queue for venues.
_FIRST_STREET_QUEUE = 2**54


@job("move_to")
def move_to(job: JobContext, place: Area, tapped: bool = False) -> Commit:
    return arrive(job, place, tapped=tapped)


@job("fetch")
def move_after_upgrade(
    job: JobContext, place: Area, typed: str = "", starting: bool = False, tapped: bool = False
) -> Commit:
    """A move that an older version left waiting for its fetch."""
    return arrive(job, place, typed=typed, starting=starting, tapped=tapped)


def arrive(
    job: JobContext, area: Area, *, typed: str = "", starting: bool = False, tapped: bool = False, once: bool = False
) -> Commit:
    """Moves at once. Venues that are missing or old are fetched meanwhile, off the chat's queue."""
    nearby, need = load_nearby(job, area), need_of(job, area)
    put_venues = stock(job, area)
    has_venues = bool(nearby.inside.any())

    def commit(context: Context) -> None:
        if (typed or not starting) and not once:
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


class Need(Enum):
    """What must be fetched for an area."""

    NOTHING = auto()
    REFRESH = auto()  # A source's venues are old or missing, but the plan can go ahead.
    ALL = auto()


def need_of(job: JobContext, area: Area) -> Need:
    if not _sources_due(job, area):
        return Need.NOTHING
    if job.store.venues.area_covering(*area.position, area.radius):
        return Need.REFRESH
    data_date = job.store.venues.data_date(*area.position, area.radius)
    is_operators_choice = data_date is None or (data_date == EMBEDDED_DATE and job.settings.prefers_embedded_city)
    return Need.NOTHING if is_operators_choice and _has_enough(job, area) else Need.ALL


def require_allowance(job: JobContext, area: Area) -> None:
    """Refuses a new area to a chat that has asked for too many in the last hour."""
    asked = job.store.venues.areas_asked_for(job.queued.address.chat_id, job.now - HOUR)
    if len(asked) >= NEW_AREAS_AN_HOUR and _area_key(area) not in asked and need_of(job, area) is Need.ALL:
        raise Refusal(replies.too_many_areas(math.ceil((min(asked.values()) + HOUR - job.now) / 60)))


def start_fetch(context: Context, plan: Plan | None, area: Area, need: Need, *, announce: bool) -> None:
    """Replaces the plan's earlier fetch. With `announce`, the chat is told when the venues are there."""
    if plan:
        fetch_venues.cancel(context, plan)
    if need is Need.ALL:
        context.store.venues.note_area_asked_for(context.address.chat_id, _area_key(area), context.now)
    if need is Need.NOTHING:
        start_street_fetch(context, area)
    else:
        context.queue(fetch_venues(area, announce), plan, at=queue_of(area))


def queue_of(area: Area) -> Address:
    """Chats that ask for the same area share a queue, so the later ones find it fetched."""
    return Address(_FIRST_QUEUE + _area_key(area))


@job("refresh", pool="areas")
def fetch_venues(job: JobContext, place: Area, announce: bool = False, tries: int = 0) -> Commit:
    """Fetches what is due, hands the outcome to the plan's chat, and sets a time to try again if a source failed."""
    is_awaited = bool(job.queued.plan_id) and job.plan.nearby.is_pending
    try:
        failures = list(_fetch(job, place, is_awaited, tries).failures.values())
        is_done = not failures
    except Exception:
        log.exception("An area could not be fetched or saved.")
        failures, is_done = [], False
    for failure in failures:
        log.warning("Fetching an area failed: %s", failure)
    is_too_large = bool(failures) and all(isinstance(failure, TooLarge) for failure in failures)
    is_usable = (
        is_done or bool(job.store.venues.area_covering(*place.position, place.radius)) or _has_enough(job, place)
    )
    pause = min(FIRST_RETRY_AFTER * 2 ** min(tries, 20), _LONGEST_RETRY_AFTER)
    pause = max(pause, min((failure.retry_after or 0 for failure in failures), default=0))

    def commit(context: Context) -> None:
        start_street_fetch(context, place)
        plan = context.store.plans.get(job.queued.plan_id)
        if plan:
            outcome = "ready" if is_usable else "too-large" if is_too_large else "retrying"
            context.queue(show_fetched(place, outcome, announce or tries > 0), plan, at=plan.address)
        if not (is_done or is_too_large) and (tries + 1 < _TRIES or (is_awaited and not is_usable)):
            context.queue(fetch_venues(place, announce, tries + 1), plan, due_at=context.now + pause)

    return commit


@job("fetched")
def show_fetched(job: JobContext, place: Area, outcome: str, announce: bool) -> Commit:
    """Brings the plan up to date with a fetch, unless it has moved on."""
    before = job.plan.nearby
    if job.plan.area != place or (outcome != "ready" and (outcome == before.state or not before.is_pending)):
        return nothing
    put_venues = stock(job, place)

    def commit(context: Context) -> None:
        plan, dropped = context.stored_plan(job.plan.id), []
        was_asked_more = context.store.jobs.has_held(plan.id)
        if outcome == "ready":
            dropped = put_venues(context, plan)
        elif outcome == "retrying":
            plan.nearby = NearbySummary(cities=before.cities, state="retrying")
        else:
            plan.nearby = NearbySummary(cities=before.cities, state="too-large")
            context.store.jobs.release(plan.id)
        context.save(plan)
        if dropped or (announce and before.is_pending and not was_asked_more):
            context.say(replies.moved(plan, dropped))

    return commit


def _fetch(job: JobContext, place: Area, is_awaited: bool, tries: int) -> Fetched:
    from bot.venues.importing import evict_areas

    # A chat's area is refreshed whole. The operator's may be far too large for that.
    stored = job.store.venues.area_covering(*place.position, place.radius)
    is_whole = stored and not stored.by_operator
    circle = options.Area(
        *(stored[:3] if stored and is_whole else (*place.position, max(place.radius, DEFAULT_RADIUS)))
    )
    patience = SECONDS_FOR_SECOND_SOURCE if is_awaited else None
    fetched = fetch_area(_sources_due(job, place), circle, patience=patience)
    # One source's empty answer proves little while the other is failing, but the plan cannot wait for ever.
    if fetched.answers and (fetched.has_venues or not fetched.failures or tries + 1 >= _TRIES):
        fetched.save(job.store, circle)
        evict_areas(job.store, job.settings.area_megabytes * 10**6)
    return fetched


def _sources_due(job: JobContext, area: Area) -> dict[str, Server]:
    """Those that have not answered for this area within a month."""
    stored = job.store.venues.area_covering(*area.position, area.radius)
    answered = stored.sources if stored and job.now - stored.fetched_at <= MONTH else {}
    return {name: s for name, s in job.settings.venue_servers.items() if job.now - answered.get(name, 0) > MONTH}


def _has_enough(job: JobContext, area: Area) -> bool:
    catalog = load_nearby(job, area).catalog
    around = catalog.within(*area.position, max(area.radius, DEFAULT_RADIUS))
    return bool(around.sum() >= _ENOUGH_VENUES and catalog.within(*area.position, _NEXT_DOOR).any())


def _area_key(area: Area) -> int:
    """The same for areas whose centres round to the same kilometre or so."""
    return zlib.crc32(f"{area.latitude:.2f} {area.longitude:.2f} {max(area.radius, DEFAULT_RADIUS):.0f}".encode())


def start_street_fetch(context: Context, area: Area) -> None:
    """Plans within the same tenth of a degree share a queue, so the later ones find their streets fetched."""
    fetched = context.store.venues.area_covering(*area.position, area.radius)
    if OVERTURE in context.settings.source_urls and fetched and fetched.venues:
        queue = _FIRST_STREET_QUEUE + round(area.latitude * 10 + 900) * 3601 + round(area.longitude * 10 + 1800)
        context.queue(fetch_area_streets(area), None, at=Address(queue))


@job("streets", pool="streets")
def fetch_area_streets(job: JobContext, place: Area, radius: float = _MOST_RADIUS, tries: int = 0) -> Commit:
    from bot.sources.segments import fetch_streets
    from bot.venues.importing import evict_areas
    from bot.venues.streets import in_areas, save_fetched_streets, tiles_for

    circle = walked_circle(place)
    circle = circle._replace(radius=min(circle.radius, radius))
    wanted = sorted(in_areas(tiles_for(circle), job.store.venues.areas()))
    fresh = {t[:2] for t in job.store.streets.at(wanted) if t.source == OVERTURE and job.now - t.saved_at < _LIFETIME}
    due = [tile for tile in wanted if tile not in fresh]
    if not (due and OVERTURE in job.settings.source_urls):
        return nothing
    try:
        save_fetched_streets(job.store, fetch_streets(job.settings.source_urls[OVERTURE], due), due)
        evict_areas(job.store, job.settings.area_megabytes * 10**6)
    except TooLarge:
        log.warning("An area's streets take too many bytes, so its outer walks are estimated.")
        half = circle.radius / 2
        return job.next_step(fetch_area_streets(place, half, tries)) if half >= _LEAST_RADIUS else nothing
    except MapServiceError as error:
        log.warning("Fetching an area's streets failed, so its walks are estimated: %s", error)
        return _retry(place, radius, tries, error.retry_after or 0)
    except Exception:  # This queue has no chat to apologise to.
        log.exception("An area's streets could not be built or saved.")
        return _retry(place, radius, tries, 0)
    return nothing


def _retry(place: Area, radius: float, tries: int, least_pause: float) -> Commit:
    if tries >= len(RETRY_AFTER):
        return nothing
    again, pause = fetch_area_streets(place, radius, tries + 1), max(RETRY_AFTER[tries], least_pause)
    return lambda context: context.queue(again, None, due_at=context.now + pause)
