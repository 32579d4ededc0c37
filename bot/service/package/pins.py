"""Venues that must be in the package."""

from functools import partial
from itertools import islice

from bot.errors import Refusal
from bot.model import Plan
from bot.model.callback_data import Tap
from bot.parsing.walk import LONGEST
from bot.render.language import Text
from bot.render.replies import pins as replies
from bot.render.replies.settings import unsuited_stops
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.nearby import with_venues
from bot.service.outing.status import allow
from bot.service.package.shown import tapped_stop
from bot.service.recommend.choose import has_package
from bot.service.recommend.inputs import gather_inputs
from bot.venues import find_venue
from bot.venues.typed_lists import ListReader
from fairpkg import Venue, geo
from fairpkg.chains import chain_of

# Each gets a reply of its own.
_MOST_NAMES = 3


@command("pin", replies.pin_help(), order=120)
def pin(context: Context, typed: str) -> None:
    plan = context.open_plan()
    allow(context, plan, "set up")
    if not typed:
        raise Refusal(replies.which_place())
    context.queue(find_pin(typed), plan)


@button("pin")
def tap_pin(context: Context, tap: Tap) -> Text:
    plan, venue = tapped_stop(context, tap)
    if _metres(plan, venue) > plan.area.radius:
        raise Refusal(replies.too_far(venue, plan.area))
    _add_pin(context, plan, venue)
    return replies.pinned(venue)


@job("pin")
@with_venues
def find_pin(job: JobContext, typed: str) -> Commit:
    plan, inputs = job.plan, gather_inputs(job)
    venues = partial(job.store.venues.around, *plan.area.position, chat_id=plan.address.chat_id)
    entries = list(islice(ListReader(plan.area, venues).in_text(typed), _MOST_NAMES + 1))
    if len(entries) > _MOST_NAMES:
        raise Refusal(replies.one_at_a_time())
    if len(entries) > 1 and all(entry.name and entry.name != typed for entry in entries):
        return lambda context: _queue_each(context, plan, [entry.name for entry in entries])
    found = [match.venue for entry in entries for match in entry.matches]
    near = [venue for venue in found if _metres(plan, venue) <= plan.area.radius]
    # Of a chain, a branch that is open then.
    branches = (venue for venue in near if chain_of(venue) == chain_of(near[0]))
    venue = min(branches, key=lambda venue: venue.id in inputs.candidates.barred, default=None)
    if venue is None:
        far = next(iter(found), None) or find_venue(typed, job.store.venues.own(plan.address.chat_id))
        raise Refusal(replies.too_far(far, plan.area) if far else replies.no_such_place(typed, plan.area))
    if (objection := inputs.candidates.barred.get(venue.id)) and objection != "dear":
        raise Refusal(replies.cannot_pin(venue, objection))
    row = inputs.catalog.rows([venue.id])[0]
    if not any(inputs.nearby.in_category(category)[row] for category in plan.categories):
        unsuited = [kind for kind in venue.kinds[:1] if not plan.suits(kind)]
        raise Refusal(unsuited_stops(unsuited, plan) if unsuited else replies.fits_no_stop(venue, plan))
    whatever_walk_and_time = inputs.changed(pins=list({*plan.pins, venue.id}), walk=LONGEST, starts_at=None)
    if plan.pins and not has_package(whatever_walk_and_time):
        raise Refusal(replies.no_stop_left(venue))

    def commit(context: Context) -> None:
        now = context.stored_plan(plan.id)
        _add_pin(context, now, venue)
        package = context.store.packages.get(now.package_id)
        context.say(replies.pinned(venue, needs_redo=bool(package and venue.id not in package.venue_ids)))

    return commit


@command("unpin", replies.unpin_help(), order=130)
def unpin(context: Context, typed: str) -> None:
    context.queue(drop_pins(typed), context.open_plan())


@button("unpin")
def tap_unpin(context: Context, tap: Tap) -> Text:
    plan, venue = tapped_stop(context, tap)
    _remove_pins(context, plan, [venue])
    return replies.unpinned_by_tap(venue)


@job("unpin")
def drop_pins(job: JobContext, typed: str) -> Commit:
    """Frees the named venues, or without a name all of them."""
    pinned = job.store.venues.get(job.plan.pins)
    if not pinned:
        raise Refusal(replies.nothing_pinned())
    if typed:
        entries = list(ListReader(job.plan.area, lambda _: pinned).in_text(typed))
        if not (entries and all(entry.matches for entry in entries)):
            raise Refusal(replies.not_pinned(pinned))
        pinned = [entry.matches[0].venue for entry in entries]

    def commit(context: Context) -> None:
        _remove_pins(context, context.stored_plan(job.plan.id), pinned)
        context.say(replies.unpinned(pinned))

    return commit


def _queue_each(context: Context, plan: Plan, names: list[str]) -> None:
    for name in names:
        context.queue(find_pin(name), plan)


def _metres(plan: Plan, venue: Venue) -> float:
    return float(geo.metres(venue.latitude, venue.longitude, *plan.area.position))


def _add_pin(context: Context, plan: Plan, venue: Venue) -> None:
    if venue.id not in plan.pins:
        if len(plan.pins) >= plan.stop_count:
            raise Refusal(replies.all_pinned())
        plan.pins.append(venue.id)
        context.save(plan)


def _remove_pins(context: Context, plan: Plan, venues: list[Venue]) -> None:
    plan.pins = [pin for pin in plan.pins if pin not in {venue.id for venue in venues}]
    context.save(plan)
