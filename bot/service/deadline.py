"""A time to rate by: one reminder before it, and the package at it."""

from bot.parsing import parse_deadline
from bot.render import card, text
from bot.service.setup import NO_TIME
from bot.service.turn import Turn
from bot.service.work import Commit, Work
from fairpkg.text import fold

_LONGEST_NOTICE = 3600


def deadline(turn: Turn, typed: str) -> None:
    plan = turn.open_plan()
    if turn.is_latest(f"deadline:{plan.id}", for_group=True):
        turn.defer("set_deadline", plan, typed=typed)


def set_deadline(work: Work) -> Commit:
    typed, place = work.job.args["typed"], work.plan.place
    due = None if fold(typed) in NO_TIME else parse_deadline(typed, place.local(work.now)).timestamp()

    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        plan.deadline = due
        turn.save(plan)
        turn.store.jobs.cancel(plan.id, "remind", "deadline")
        if due is None:
            turn.say("⏳ No deadline. Send /go when you're ready.")
            return
        turn.defer("remind", plan, due_at=due - min((due - turn.now) / 2, _LONGEST_NOTICE))
        turn.defer("deadline", plan, due_at=due)
        late = " That is after the outing starts." if plan.starts_at and due > plan.starts_at else ""
        turn.say(f"⏳ Rate by {text.day_and_time(place.local(due))}; then I make the plan.{late}")

    return commit


def remind(work: Work) -> Commit:
    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        rated = turn.store.tastes.who_rated(plan.id)
        waiting_for = [member for member in turn.store.plans.members(plan.id) if member.id not in rated]
        if waiting_for and plan.deadline and plan.deadline > turn.now:
            turn.say(card.reminder(plan, waiting_for))

    return commit


def pass_deadline(work: Work) -> Commit:
    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        plan.deadline = None
        turn.save(plan)
        turn.defer_anew("go", plan)

    return commit
