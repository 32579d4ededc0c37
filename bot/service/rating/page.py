"""A member's page of picks: drawing it, showing it, and choosing its places."""

from contextlib import suppress
from dataclasses import replace

from bot.errors import Refusal
from bot.model import Address, Message, Picks, Plan, Round, Said, Urgency
from bot.model.rating import NeedQuestion, Supply
from bot.render.rating import picks as render
from bot.render.rating.polls import private_link
from bot.service.context import Context
from bot.service.declare import view
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.outing.attendance import note_activity, ready_ids
from bot.service.rating.questions import (
    choose_questions,
    is_worth_asking,
    lacks_favourite_for_turn,
    moods_to_offer,
    needs_to_confirm,
    scope,
    with_member,
)
from bot.service.recommend.inputs import gather_inputs
from fairpkg import Venue
from fairpkg.needs import NEED_RULES

PLACES_A_PAGE = 6
_MOST_ROUNDS = 40
_MOST_PLACES = 8
_ANSWERS_LISTED = 4
_BURST = 3  # seconds


@view("picks")
def draw_picks(context: Context, plan_id: int, member_id: int) -> Message | None:
    """It is drawn only for the member's own address, so that no slip can post it in a group."""
    store, picks = context.store, context.store.picks.get(plan_id, member_id)
    if picks is None or context.address != Address(member_id):
        return None
    plan, page = context.stored_plan(plan_id), current_round(context, picks)
    said = _said(context, plan, member_id, page)
    if picks.screen == "needs":
        return render.needs(plan, said)
    if picks.screen == "done":
        return render.done(plan, said)
    if page is None and not plan.nearby.is_pending:
        return render.one_moment(None)
    if page and picks.screen != "places":
        return render.fancy(plan, page, said, knew_nothing=picks.screen == "unknown")
    venue_ids = page.venue_ids if page else []
    credits, is_known = store.venues.credits(venue_ids), member_id in store.tastes.known_before(plan)
    return render.places(plan, picks, page, store.venues.get(venue_ids), said, credits, is_ready=is_known)


def view_name(picks: Picks) -> str:
    return f"picks:{picks.plan_id}:{picks.member_id}"


def command_for_reply(context: Context, view: str) -> str:
    """The command that a reply to a page stands for, by what the page is asking."""
    picks = context.store.picks.get(*map(int, view.split(":")[1:]))
    return {"needs": "needs", "fancy": "mood", "unknown": "mood"}.get(picks.screen if picks else "", "love")


def link(context: Context, plan: Plan) -> str:
    return private_link(context.bot_name, f"p{plan.token}")


def current_round(context: Context, picks: Picks) -> Round | None:
    return context.store.tastes.round(picks.round_id) if picks.round_id else None


def post(context: Context, plan: Plan, picks: Picks) -> None:
    """Sends the page as a new message: in the private chat if the sender is there, else as an ephemeral one."""
    context.store.picks.save(picks)
    if context.origin and not context.address.private:
        context.store.ephemerals.post(context.origin, view_name(picks), link(context, plan))
    else:
        context.store.outbox.post(Address(picks.member_id), view_name(picks))


def show(context: Context, picks: Picks, urgency: Urgency = Urgency.AWAITED) -> None:
    """Saves the page, and redraws it wherever it is."""
    context.store.picks.save(picks)
    if picks.round_id is None and picks.screen == "places" and not context.stored_plan(picks.plan_id).nearby.is_pending:
        return  # The new places are a moment away, and an edit counts towards the flood limit.
    context.store.ephemerals.redraw(picks.member_id, view_name(picks), urgency)
    context.store.outbox.redraw(Address(picks.member_id), view_name(picks), urgency)


def refresh(context: Context, plan_id: int, member_id: int) -> None:
    """Brings a member's page up to date with what they have said, if they have one."""
    is_looking = context.address.private or (context.origin and context.origin.is_ephemeral)
    if picks := context.store.picks.get(plan_id, member_id):
        show(context, picks, Urgency.MARK if is_looking else Urgency.LATER)


def turn(context: Context, plan: Plan, picks: Picks) -> None:
    """Asks for new places, in the member's own queue, where no planning job is ahead. The caller saves the page."""
    picks.round_id, picks.screen = None, "places"
    context.queue(choose_page(), plan, at=Address(picks.member_id))


def drop_places(context: Context, plan: Plan, member_id: int) -> None:
    """For places that may no longer suit the member. New ones are chosen when the page next shows places."""
    if picks := context.store.picks.get(plan.id, member_id):
        picks.round_id = None
        if picks.screen not in ("needs", "done"):
            turn(context, plan, picks)
        context.store.picks.save(picks)


def drop_pages_with(context: Context, plan: Plan, venue_ids: set[str]) -> None:
    """For places that are gone."""
    for member in context.store.plans.members(plan.id) if venue_ids else ():
        picks = context.store.picks.get(plan.id, member.id)
        if (shown := picks and current_round(context, picks)) and not venue_ids.isdisjoint(shown.venue_ids):
            drop_places(context, plan, member.id)


def put_first(context: Context, picks: Picks, venue_id: str) -> None:
    """Gives a named place a button on the page, so that a wrong match can be taken back."""
    page = current_round(context, picks)
    if page and venue_id not in page.venue_ids:
        venue_ids = [venue_id, *page.venue_ids][:_MOST_PLACES]
        picks.round_id = context.store.tastes.add_round(page.plan_id, page.member_id, venue_ids, page.moods, page.scope)
        context.store.picks.save(picks)


@job("picks", pool="pages")
def choose_page(job: JobContext) -> Commit:
    """Chooses the next places. Once more would not change the plan, the page holds the member's own answers."""
    store, plan, member_id = job.store, job.plan, job.queued.address.chat_id
    picks = store.picks.get(plan.id, member_id)
    if picks is None or picks.round_id:
        return nothing
    if plan.nearby.is_pending and not plan.nearby.venues:
        return lambda context: _wait_for_venues(job, context)
    venue_ids: list[str] = []
    moods: list[str] = []
    doubts: dict[int, list[tuple[str, str]]] = {}
    has_enough = is_turn = False
    with suppress(Refusal):
        inputs = with_member(gather_inputs(job), store, member_id)
        moods, rounds = moods_to_offer(inputs), store.tastes.rounds(plan.id, member_id)
        has_started = member_id in ready_ids(store, plan) or any(page.scope == scope(plan) for page in rounds)
        is_turn = lacks_favourite_for_turn(inputs, store, member_id)
        is_known = has_started and not is_turn and not is_worth_asking(inputs, member_id)
        has_enough = len(rounds) >= _MOST_ROUNDS or is_known
        venue_ids = [] if has_enough else choose_questions(inputs, PLACES_A_PAGE, [], member_id)
        doubts = needs_to_confirm(inputs, store, [member_id])
    supply: Supply = "turn" if is_turn else "more" if venue_ids else "enough" if has_enough else "nothing"

    def commit(context: Context) -> None:
        if now := context.store.picks.get(plan.id, member_id):
            shown = venue_ids or list(context.store.tastes.strong_answers(member_id, plan))[:PLACES_A_PAGE]
            round_id = context.store.tastes.add_round(plan.id, member_id, shown, moods, scope(plan))
            now = replace(now, round_id=round_id, supply=supply, is_done=now.is_done or has_enough)
            context.store.tastes.ask_needs(plan.id, member_id, doubts.get(member_id, []))
            show(context, now)
            if has_enough:
                note_activity(replace(context, address=plan.address), context.stored_plan(plan.id))

    return commit


def favourites_changed(context: Context, plan: Plan) -> None:
    """Those with needs may now have other places to be asked about. A burst of answers leads to one look."""
    if context.store.members.needs([member.id for member in context.store.plans.members(plan.id)]):
        delay = min(context.settings.change_delay, _BURST)
        context.queue(ask_needs(), plan, due_at=delay and context.now + delay, replacing=True, at=plan.address)


@job("ask_needs", pool="pages")
def ask_needs(job: JobContext) -> Commit:
    plan, doubts = job.plan, {}
    with suppress(Refusal):
        inputs = gather_inputs(job)
        doubts = needs_to_confirm(inputs, job.store, inputs.member_ids)

    def commit(context: Context) -> None:
        for member_id, questions in doubts.items():
            if picks := context.store.picks.get(plan.id, member_id):
                before = _said(context, plan, member_id, None).asked
                context.store.tastes.ask_needs(plan.id, member_id, questions)
                if _said(context, plan, member_id, None).asked != before:
                    show(context, picks, Urgency.MARK)

    return commit


def _wait_for_venues(job: JobContext, context: Context) -> None:
    if context.stored_plan(job.plan.id).nearby.is_pending:
        context.store.jobs.hold(job.queued)
    else:
        job.run_again(context)


def _said(context: Context, plan: Plan, member_id: int, page: Round | None) -> Said:
    store = context.store
    answers = store.tastes.strong_answers(member_id, plan)
    venues = store.venues.get(list(answers))
    questions = store.tastes.need_questions([member_id])
    asked = [own for own in questions if own.answer is None and own.plan_id == plan.id][:1]
    # A place is listed once for all of a member's diets.
    answered = {(own.venue_id, NEED_RULES[own.need].is_diet): own for own in questions if own.answer in ("yes", "no")}

    def with_venues(some: list[NeedQuestion]) -> list[tuple[NeedQuestion, Venue]]:
        return [(own, venue) for own in some for venue in store.venues.get([own.venue_id])]

    return Said(
        stars=store.tastes.stars(member_id, page.venue_ids if page else []),
        loved=[venue for venue in venues if answers[venue.id] > 3],
        avoided=[venue for venue in venues if answers[venue.id] < 3],
        moods=store.plans.moods(plan.id).get(member_id, []),
        needs=store.members.needs([member_id]),
        asked=next(iter(with_venues(asked)), None),
        answered=with_venues([*answered.values()][-_ANSWERS_LISTED:]),
    )
