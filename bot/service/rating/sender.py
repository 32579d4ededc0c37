"""Acting for one member, who may be writing in the open, in an ephemeral message or in the private chat."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, wraps
from typing import Concatenate, ParamSpec

from bot.errors import Refusal
from bot.model import Address, Member, Message, Origin, Plan
from bot.render.rating import polls as replies
from bot.render.replies import location as location_replies
from bot.service import languages
from bot.service.context import Context, JobCall, existing
from bot.service.jobs import Commit, JobContext
from bot.service.outing.members import join

P = ParamSpec("P")
Work = Callable[Concatenate[JobContext, Origin, P], Commit]


def is_open(context: Context) -> bool:
    """Whether the whole group saw what the sender did, and will see the reply."""
    return not (context.address.private or (context.origin and context.origin.is_ephemeral))


def in_group(context: Context, plan: Plan) -> Context:
    """The context for what the group may see of an action, wherever that was done."""
    return replace(context, address=plan.address, origin=None)


def locate_tap(context: Context, plan: Plan) -> None:
    """A tap on an ephemeral message may not say which chat it is in, so its plan does."""
    if context.origin and context.origin.is_ephemeral:
        context.address = plan.address
        context.origin = replace(context.origin, chat_id=plan.address.chat_id, thread_id=plan.address.thread_id)


def join_from_here(context: Context, plan: Plan) -> Member:
    return join(in_group(context, plan), plan)


def senders_plan(context: Context) -> Plan:
    """The group's open plan, which the sender joins. In private it is their latest, even if it is over."""
    if not context.address.private:
        plan = context.open_plan()
        join_from_here(context, plan)
        return plan
    latest = context.store.plans.latest_with(context.sender().id)
    if latest is None:
        raise Refusal(replies.in_no_plan())
    return latest


def ask(context: Context, question: Message) -> None:
    """Asks something that gives nothing away, so that it can open a reply even as an ephemeral message."""
    if context.origin and context.origin.is_ephemeral and not context.address.private:
        context.store.ephemerals.send(context.origin, question, harmless=True)
    else:
        context.say(question)


def with_shared_place(context: Context, typed: str) -> str:
    """The text, with the name and position of a place that the sender shared or replied to."""
    shared = context.origin.shared_place if context.origin else ""
    return typed if not shared else shared if shared.endswith(typed) else f"{typed}, {shared}"


def queue_for_sender(context: Context, call: JobCall, plan: Plan | None) -> None:
    """What was said in the open keeps its turn in the group. The rest must not wait there."""
    context.queue(call, plan, at=None if is_open(context) else Address(context.sender().id))


def for_sender(work: Work[P]) -> Work[P]:
    """Makes a job commit and refuse as its sender, so that the reply goes where they wrote.

    While the plan's venues are still to come, the job is held.
    """

    @wraps(work)
    def run(job: JobContext, origin: Origin, *args: P.args, **kwargs: P.kwargs) -> Commit:
        try:
            commit = partial(_hold, job) if _lacks_venues(job) else work(job, origin, *args, **kwargs)
        except Refusal as refusal:
            commit = partial(Context.say, message=refusal.text)

        def as_sender(context: Context) -> None:
            if member := context.store.members.get(origin.member_id):
                address = Address(context.store.chats.current_id(origin.chat_id), origin.thread_id)
                context = replace(context, address=address, member=member, origin=origin)
                with languages.speaking_here(context):
                    try:
                        with context.store.atomic():
                            commit(context)
                    except Refusal as refusal:
                        context.say(refusal.text)

        return as_sender

    return run


def origin_of(context: Context) -> Origin:
    context.sender()
    return existing(context.origin)


def _lacks_venues(job: JobContext) -> bool:
    if job.queued.plan_id is None:
        return False
    return job.plan.status == "open" and job.plan.nearby.is_pending and not job.plan.nearby.venues


def _hold(job: JobContext, context: Context) -> None:
    nearby = context.stored_plan(job.plan.id).nearby
    if not nearby.is_pending:
        job.run_again(context)
        return
    context.store.jobs.hold(job.queued)
    context.say(location_replies.after_placing() if nearby.state == "unplaced" else location_replies.after_fetching())
