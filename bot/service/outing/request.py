"""What the words after /plan ask for."""

from dataclasses import replace

from bot.model import PRESETS, Message, Plan
from bot.parsing import PlanRequest, Stops, parse_plan
from bot.render import typed as replies
from bot.render.replies.settings import unsuited_stops
from bot.render.text import escape
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.find import locate, present_area
from bot.service.location.lookup import KnownNames
from bot.service.location.nearby import load_nearby
from bot.service.outing.categories import take_occasions, take_stops
from bot.service.outing.season import outings_before, repeat_stops
from bot.service.outing.when import set_when
from bot.service.package.pins import find_pin
from bot.service.rating.questions import MOST_MOODS
from bot.venues import find_venue
from bot.venues.search import SAME_PLACE
from fairpkg.kinds import KINDS
from fairpkg.text import name_key

# A due time behind every step of finding the place, and ahead of all else that the chat has queued.
_AFTER_THE_PLACE = -0.75


@job("read_request")
def read_request(job: JobContext, typed: str, starting: bool) -> Commit:
    """Takes the what, and hands on the where, the when, the venues to pin and what must be said, in that order."""
    names = KnownNames(job, present_area(job, job.queued.address.chat_id))
    request = parse_plan(typed, names.is_place, names.kinds_of_venue, names.is_cuisine)
    # The next outing starts from the same place, unless that was a venue to go to.
    has_home = job.store.chats.area(job.plan.address.chat_id) or job.store.plans.last_used_at(job.plan.address)
    is_once = bool(has_home) and request.where in request.venues

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        remarks = _take_what(context, plan, request, job.queued.member_id)
        job.next_step(locate(request.where, starting, request.where_is_guess, is_once))(context)
        steps = [set_when(request.when, echo=False)] if request.when else []
        steps += [pin_place(name) if name == request.where else find_pin(name) for name in request.venues]
        for step in steps + [remark(" ".join(remarks))] * bool(remarks):
            context.queue(step, plan, due_at=_AFTER_THE_PLACE)

    return commit


@job("pin_place")
def pin_place(job: JobContext, typed: str) -> Commit:
    """After "dinner at Savoy" has moved the outing there: pins it, if it is a venue that fits a stop."""
    plan = job.plan
    if plan.nearby.is_pending:
        return lambda context: context.store.jobs.hold(job.queued)
    nearby = load_nearby(job, replace(plan.area, radius=SAME_PLACE))
    venue = find_venue(typed, (venue for venue in nearby.venues if name_key(venue.name) in name_key(plan.area.name)))
    if venue and any(nearby.in_category(name)[nearby.catalog.rows([venue.id])[0]] for name in plan.categories):
        return job.next_step(find_pin(venue.name))
    return lambda context: None


@job("remark")
def remark(job: JobContext, text: str) -> Commit:
    """A job, so that it comes after the card."""
    return lambda context: context.say(Message(escape(text)))


def _take_what(context: Context, plan: Plan, request: PlanRequest, member_id: int | None) -> list[str]:
    """Saves the plan, and gives a sentence on each part of the request that it could not take."""
    remarks = [replies.left_unread(request.unread)] if request.unread else []
    plan.weekly |= request.weekly
    plan.walk = request.walk or plan.walk
    plan.needs = sorted({*plan.needs, *request.needs})
    take_occasions(plan, request.occasions)
    if request.stops:
        stops, unsuited = _suited(plan, request.stops)
        take_stops(plan, stops)
        plan.wishes, plan.bar_style = [wish for wish in request.wishes if wish in plan.categories], request.bar_style
        remarks += [str(unsuited_stops(unsuited, plan))] if unsuited else []
    if request.same_again and (past := outings_before(context.store, plan)):
        earlier = context.stored_plan(past[-1].plan_id)
        repeat_stops(context.store, plan, earlier)
        plan.area = earlier.area
    elif request.same_again:
        remarks.append(replies.no_outing_to_repeat())
    context.save(plan)
    wishes = [wish for wish in request.wishes if wish not in plan.categories]
    if wishes and member_id:
        context.store.plans.set_moods(plan.id, member_id, wishes[:MOST_MOODS])
    remarks += [replies.only_weekly(request.other_repeat)] if request.other_repeat else []
    remarks += [replies.later_stops_follow(request.later_times)] if request.later_times else []
    return remarks


def _suited(plan: Plan, asked: Stops) -> tuple[Stops, list[str]]:
    """The stops that the plan's occasions allow, and the kinds of those that they do not."""
    if asked.preset and not PRESETS[asked.preset].stops_among([kind for kind in KINDS if plan.suits(kind)]):
        kinds = PRESETS[asked.preset].stops_among(KINDS)
        asked = replace(asked, preset=None, counts=dict.fromkeys(kinds, 1), hour=PRESETS[asked.preset].hour)
    counts = {name: count for name, count in asked.counts.items() if plan.suits(name)}
    order = tuple(name for name in asked.order if name in counts and len(counts) > 1)
    return replace(asked, counts=counts, order=order), [name for name in asked.counts if name not in counts]
