"""The poll after an outing, and its answers."""

from collections.abc import Container

from bot.errors import Refusal, UnknownButton
from bot.model import Message, Package, Plan, Rating
from bot.model.callback_data import Tap
from bot.render import follow_up as render
from bot.render.language import Text
from bot.render.replies import common
from bot.service.context import Context, existing
from bot.service.declare import button, command, view
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing import status
from bot.service.outing.timers import next_morning

STARS = range(1, 6)
_LOVED, _NOT_AGAIN = 5, 1


@view("follow_up")
def draw_follow_up(context: Context, plan_id: int) -> Message:
    plan = context.stored_plan(plan_id)
    package = context.store.packages.get(plan.package_id)
    if package is None or plan.status == "cancelled" or plan.followed_up_at is None:
        return render.outdated()
    return render.follow_up(plan, package, is_closed=_is_closed(context, plan))


@job("follow_up")
def send_when_due(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        answered = context.store.feedback.who_answered(plan.id, since=plan.starts_at or 0)
        if any(member.id not in answered for member in context.store.plans.members(plan.id)):
            _send(context, plan)

    return commit


@command("feedback", render.feedback_help(), order=100)
def feedback(context: Context, _: str) -> None:
    context.queue(send_now(), None)


@job("feedback")
def send_now(_: JobContext) -> Commit:
    """Sends the follow-up. It is a job so that it comes after a /go that is still under way."""

    def commit(context: Context) -> None:
        plans = context.store.plans
        current, due = plans.open_at(context.address), plans.with_job(send_when_due.kind, context.address)
        # An outing that has been comes before the next one, even if that has its stops.
        begun = [plan for plan in due if plan.starts_at and not _is_ahead(context, plan)]
        if current and not (current.package_id or due):
            raise Refusal(render.nothing_to_ask_about())
        with_stops = [current] if current and current.package_id else []
        plan = next(iter([*begun, *with_stops, *due]), None) or plans.last_used_at(context.address)
        if plan is None:
            raise Refusal(common.no_plan())
        # Asked for ahead of the outing, it comes again afterwards.
        if not _is_ahead(context, plan):
            send_when_due.cancel(context, plan)
        _send(context, plan)

    return commit


@button("fair_scale")
def tap_fair_scale(_: Context, __: Tap) -> Text:
    return render.fairness_scale()


@button("fair")
def tap_fair(context: Context, tap: Tap) -> Text:
    plan, stars = _asked_about(context, tap.id), tap.number(0, render.FAIRNESS)
    if not context.is_latest(f"fair:{plan.id}"):
        return common.kept_later_answer()
    context.store.feedback.answer(plan.id, context.sender().id, context.now, score=(stars - 1) / 4)
    _has_happened(context, plan)
    return _answers(context, plan)


@button("liked")
def tap_liked(context: Context, tap: Tap) -> Text:
    plan, liked = _asked_about(context, tap.id), bool(tap.number(0, range(2)))
    if not context.is_latest(f"liked:{plan.id}"):
        return common.kept_later_answer()
    if not liked:
        _take_back(context, plan, [_LOVED])
    context.store.feedback.answer(plan.id, context.sender().id, context.now, satisfied=liked)
    _has_happened(context, plan)
    return _answers(context, plan)


@button("loved")
def tap_loved(context: Context, tap: Tap) -> Text:
    """Rates a stop, which also answers whether the outing had one that the member loved."""
    plan, package = package_asked_about(context, tap.id)
    venue, loved = package.stops[tap.number(0, range(len(package.stops)))].venue, bool(tap.number(1, range(2)))
    if not context.is_latest(f"rate:{venue.id}"):
        return common.kept_later_answer()
    feedback, member_id = context.store.feedback, context.sender().id
    took_back_heart = feedback.visit_stars(plan.id, member_id).get(venue.id) == _LOVED
    rate_stop(context, plan, venue.id, _LOVED if loved else _NOT_AGAIN)
    stars = feedback.visit_stars(plan.id, member_id)
    satisfied = _LOVED in stars.values()
    # One bad stop leaves it open whether another was loved.
    is_known = satisfied or took_back_heart or set(package.venue_ids) <= set(stars)
    answer = satisfied if is_known and context.is_latest(f"liked:{plan.id}") else None
    feedback.answer(plan.id, member_id, context.now, satisfied=answer)
    _has_happened(context, plan)
    return _answers(context, plan)


@view("costs")
def draw_costs(context: Context, plan_id: int) -> Message:
    package = context.store.packages.get(context.stored_plan(plan_id).package_id)
    return render.costs(package) if package else render.outdated()


@button("costs")
def tap_costs(context: Context, tap: Tap) -> Text:
    plan = _asked_about(context, tap.id)
    if context.seconds_since_posted(f"costs:{plan.id}") > context.now - (plan.followed_up_at or 0):
        context.post(plan, "costs")
    return render.costs_asked()


@button("cost")
def tap_cost(context: Context, tap: Tap) -> Text:
    plan, package = package_asked_about(context, tap.id)
    venue, level = package.stops[tap.number(0, range(len(package.stops)))].venue, tap.number(1, render.PRICE_LEVELS)
    if not context.is_latest(f"cost:{venue.id}"):
        return common.kept_later_answer()
    context.store.feedback.report_price(plan.address.chat_id, context.sender().id, venue.id, level)
    return render.cost_saved(venue, level)


@button("absent")
def tap_absent(context: Context, tap: Tap) -> Text:
    plan = _asked_about(context, tap.id)
    if not all([context.is_latest(f"fair:{plan.id}"), context.is_latest(f"liked:{plan.id}")]):
        return common.kept_later_answer()
    _take_back(context, plan, STARS)
    context.store.feedback.mark_absent(plan.id, context.sender().id, context.now)
    return _answers(context, plan)


@button("answered", alerts=True)
def tap_answered(context: Context, tap: Tap) -> Text:
    return _answers(context, _asked_about(context, tap.id))


@button("later")
def tap_later(context: Context, tap: Tap) -> Text:
    plan = _asked_about(context, tap.id)
    if plan.has_been and plan.status == "open":
        plan.has_been = False
        context.save(plan)
    due = next_morning(max(context.now, plan.starts_at or 0), plan.area, context.settings.followup_after)
    context.queue(send_when_due(), plan, due_at=due, replacing=True)
    return render.postponed(plan.area.local(due))


def _answers(context: Context, plan: Plan) -> Text:
    """All that the sender has said in this poll. As a tap's answer it is theirs alone, and costs the group no call."""
    feedback, member_id = context.store.feedback, context.sender().id
    score, satisfied, is_absent = feedback.answer_of(plan.id, member_id)
    if is_absent:
        return render.absence_saved()
    stars, stops = feedback.visit_stars(plan.id, member_id), existing(context.store.packages.get(plan.package_id)).stops
    judged = [(stop.venue, stars[stop.venue.id]) for stop in stops if stop.venue.id in stars]
    return render.answers(judged, None if satisfied is None else bool(satisfied), score)


def _send(context: Context, plan: Plan) -> None:
    """Closes the poll on the outing before, so that a stray tap there changes nothing."""
    package = existing(context.store.packages.get(plan.package_id))
    for earlier in context.store.plans.followed_up_at(plan.address, 1):
        context.redraw(earlier, "follow_up")
    plan.followed_up_at, plan.has_been = context.now, package.has_begun(plan, context.now)
    context.store.plans.save(plan, context.now)
    if plan.status == "open" and plan.state(context.now) == "finished":
        status.make(context, plan, "end")
    elif plan.has_been:
        context.save(plan)
    context.post(plan, "follow_up")


def _is_closed(context: Context, plan: Plan) -> bool:
    """Whether a later outing has been asked about since."""
    last = next(iter(context.store.plans.followed_up_at(plan.address, 1)), plan)
    return (last.followed_up_at or 0) > (plan.followed_up_at or 0) >= (plan.starts_at or 0)


def rate_stop(context: Context, plan: Plan, venue_id: str, stars: int) -> None:
    # With no chat it is never quoted: the poll promises that the group doesn't see who said what.
    # If it only repeats what the member told a chat, that stays quotable, or the change would give the answer away.
    tastes, member_id = context.store.tastes, context.sender().id
    same = (said for said in tastes.ratings([member_id]) if (said.venue_id, said.stars) == (venue_id, stars))
    chat_id = next((said.chat_id for said in same), None)
    before = context.store.feedback.rating_before(plan.id, member_id, venue_id)
    tastes.rate(Rating(member_id, venue_id, stars, plan.id, chat_id, "visit"), context.now)
    if before:
        context.store.feedback.keep_rating_before(before)


def _take_back(context: Context, plan: Plan, stars: Container[int]) -> None:
    """Withdraws such answers to this poll. What the member had said of those stops before it stands again."""
    feedback, member_id = context.store.feedback, context.sender().id
    for venue_id, given in feedback.visit_stars(plan.id, member_id).items():
        if given in stars:
            unsaid = Rating(member_id, venue_id, None, plan.id, None, "visit")
            context.store.tastes.rate(feedback.rating_before(plan.id, member_id, venue_id) or unsaid, context.now)


def package_asked_about(context: Context, package_id: int) -> tuple[Plan, Package]:
    package = context.store.packages.get(package_id)
    if package is None:
        raise UnknownButton
    plan = _asked_about(context, package.plan_id)
    if existing(context.store.packages.get(plan.package_id)).venue_ids != package.venue_ids:
        raise Refusal(render.poll_outdated())
    return plan, package


def _asked_about(context: Context, plan_id: int) -> Plan:
    plan = context.tapped_plan(plan_id, even_ended=True)
    if plan.status == "cancelled":
        raise Refusal(common.plan_over())
    if plan.followed_up_at is None:
        raise Refusal(render.poll_outdated())
    if _is_closed(context, plan):
        raise Refusal(render.poll_closed())
    if not context.store.plans.has_member(plan.id, existing(context.member).id):
        raise Refusal(render.for_members_only())
    return plan


def _has_happened(context: Context, plan: Plan) -> None:
    """Ends the plan, so that the package that an answer is about cannot change. One that is still ahead goes on."""
    if plan.status == "open" and not _is_ahead(context, plan):
        status.make(context, plan, "end")


def _is_ahead(context: Context, plan: Plan) -> bool:
    return (plan.starts_at or 0) > context.now
