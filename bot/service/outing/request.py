"""What the words after /plan ask for."""

from functools import partial

from bot.parsing import parse_plan
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.find import is_place, locate
from bot.service.outing.categories import take_stops
from bot.service.outing.when import set_when

# A due time behind every step of finding the place, and ahead of all else that the chat has queued.
_AFTER_THE_PLACE = -0.75


@job("read_request")
def read_request(job: JobContext, typed: str, starting: bool) -> Commit:
    """Takes the what from the words after /plan, and hands on the where, and then the when."""
    request = parse_plan(typed, partial(is_place, job))

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.queued.plan_id)
        plan.weekly |= request.weekly
        if request.stops:
            take_stops(plan, request.stops)
        context.save(plan)
        job.next_step(locate(request.where, starting))(context)
        if request.when:
            context.queue(set_when(request.when, echo=False), plan, due_at=_AFTER_THE_PLACE)

    return commit
