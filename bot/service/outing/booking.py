"""Who books the table, and keeping them up to date. They are told in the group, where the bot can always reach them."""

from bot.errors import Refusal
from bot.model import Plan, Urgency
from bot.model.callback_data import Tap, key
from bot.render.language import Text
from bot.render.package import its_on as render
from bot.service.context import Context, existing
from bot.service.declare import button
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing.attendance import party_of
from bot.service.outing.status import allow
from bot.service.outing.timers import time_booking_reminder


@button("book")
@button("booked")
def tap_book(context: Context, tap: Tap) -> Text:
    """Anyone may say that they have booked, whoever had meant to."""
    plan, member = context.tapped_plan(tap.id), context.sender()
    allow(context, plan, "book")
    booker = context.store.members.get(plan.booker_id)
    if booker and (plan.is_booked or (tap.action == "book" and booker.id != member.id)):
        raise Refusal(render.booking(booker, is_booked=plan.is_booked))
    plan.booker_id, plan.is_booked = member.id, tap.action == "booked"
    plan.booking_size, plan.booking_key = party_of(context.store, plan).headcount, _key(context, plan)
    time_booking_reminder(context, plan)
    context.save(plan)
    context.redraw(plan, "on", urgency=Urgency.MARK)
    return render.thanks_for_booking(plan)


def headcount_changed(context: Context, plan: Plan) -> None:
    """Whoever books hears of it after a moment, so that several answers make one message."""
    if plan.fixed_at is None:
        return
    context.redraw(plan, "on", urgency=Urgency.MARK)
    if plan.state(context.now) == "on" and context.store.outbox.last_post(f"on:{plan.id}") is None:
        context.post(plan, "on")  # An earlier release confirmed it, and had no such message.
    if plan.booker_id:
        delay = context.settings.change_delay
        context.queue(tell_booker(), plan, due_at=delay and context.now + delay, replacing=True, at=plan.address)


@job("tell_booker")
def tell_booker(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        booker, party = context.store.members.get(plan.booker_id), party_of(context.store, plan)
        if booker is None or plan.state(context.now) not in ("on", "on-untimed"):
            return
        has_moved = plan.booking_key != _key(context, plan)
        if booker not in party.coming and not plan.is_booked:
            plan.booker_id = None
            if party.coming:
                context.say(render.who_books(plan))
        elif has_moved or party.headcount != plan.booking_size:
            context.say(render.booking_changed(plan, booker, party.headcount, has_moved=has_moved))
            plan.is_booked &= not has_moved
        else:
            return
        plan.booking_size, plan.booking_key = party.headcount, _key(context, plan)
        if has_moved or plan.booker_id is None:
            time_booking_reminder(context, plan)
        context.save(plan)

    return commit


@job("remind_booker")
def remind_booker(job: JobContext) -> Commit:
    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        booker = context.store.members.get(plan.booker_id)
        if booker and not plan.is_booked and (plan.starts_at or context.now) >= context.now:
            package = existing(context.store.packages.get(plan.package_id))
            context.say(render.booking_reminder(plan, package, booker, party_of(context.store, plan).headcount))

    return commit


def _key(context: Context, plan: Plan) -> str:
    """Changes when a booking must: with the time, or with a stop."""
    return key(f"{plan.starts_at} {existing(context.store.packages.get(plan.package_id)).venue_ids}")
