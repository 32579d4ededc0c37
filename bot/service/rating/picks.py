"""My picks: opening a member's own page, and its buttons."""

from dataclasses import replace

from bot.errors import Refusal, UnknownButton
from bot.model import Picks, Plan, Rating, Urgency
from bot.model.callback_data import Tap, key
from bot.render.language import Text
from bot.render.rating import places
from bot.render.rating import polls as replies
from bot.render.replies import common
from bot.service.context import Context, existing
from bot.service.declare import button
from bot.service.outing.attendance import note_activity
from bot.service.rating import page
from bot.service.rating.answers import record_answer, toggle_mood
from bot.service.rating.questions import scope
from bot.service.rating.sender import ask, in_group, locate_tap

# A second "I'm in" within this many seconds, with no tap on the page between, means that the page was not seen.
_STILL_LOOKING = 300


def open_picks(context: Context, plan: Plan) -> Text | None:
    """Shows the sender, who has joined, their own page. In a group that takes a tap, whose toast is returned."""
    store, member, origin = context.store, context.sender(), context.origin
    if not (context.address.private or (origin and origin.tap_id)) or not store.plans.has_member(plan.id, member.id):
        return None
    picks = store.picks.get(plan.id, member.id) or Picks(plan.id, member.id)
    _back_to_places(context, plan, picks)
    if origin and store.ephemerals.is_untouched(member.id, page.view_name(picks), context.now - _STILL_LOOKING):
        # As if the tap were too old for an ephemeral message: its answer then opens the private chat.
        context = replace(context, origin=replace(origin, at=0.0))
    page.post(context, plan, picks)
    return None if context.address.private else replies.picks_below()


def open_link(context: Context, token: str) -> None:
    """Opens the page in private. A link can be forwarded, so it works only for the plan's members."""
    plan = context.store.plans.by_token(token)
    if plan is None or not context.store.plans.has_member(plan.id, existing(context.member).id):
        raise Refusal(replies.link_for_members())
    if plan.status != "open":
        raise Refusal(replies.linked_plan_over())
    open_picks(context, plan)


def rate_in_private(context: Context) -> None:
    plan = context.store.plans.latest_with(existing(context.member).id)
    if plan is None or plan.status != "open":
        raise Refusal(replies.in_no_plan())
    open_picks(context, plan)


@button("pick")
def tap_place(context: Context, tap: Tap) -> Text:
    """Goes round from love to "not there" to no answer, from what the button showed. So a repeated tap repeats it."""
    shown = context.store.tastes.round(tap.id)
    if shown is None or shown.member_id != existing(context.member).id:
        raise UnknownButton
    plan, _ = tapped_page(context, shown.plan_id)
    venue_id = shown.venue_ids[tap.number(0, range(len(shown.venue_ids)))]
    before = tap.number(1, range(1, 6))
    stars = 5 if before == 3 else 1 if before > 3 else None
    record_answer(context, plan, venue_id, stars)
    return places.answered(context.store.venues.get([venue_id])[0], stars)


@button("next")
def tap_next(context: Context, tap: Tap) -> None:
    plan, picks = tapped_page(context, tap.id)
    # A second tap on the same "More" must not pass over a page that was never seen.
    if tap.word(0) == str(picks.round_id) and not _leave_page(context, plan, picks):
        page.turn(context, plan, picks)
    page.show(context, picks)
    note_activity(in_group(context, plan), plan)


@button("done")
def tap_done(context: Context, tap: Tap) -> Text | None:
    plan, picks = tapped_page(context, tap.id)
    is_asked_more = _leave_page(context, plan, picks)
    picks.is_done, picks.screen = True, picks.screen if is_asked_more else "done"
    page.show(context, picks, Urgency.AWAITED if is_asked_more else Urgency.MARK)
    note_activity(in_group(context, plan), plan)
    has_to_vote = plan.is_voting and picks.member_id not in context.store.plans.votes(plan.id)
    return None if is_asked_more else replies.ready(has_to_vote=has_to_vote)


@button("screen")
def tap_screen(context: Context, tap: Tap) -> None:
    plan, picks = tapped_page(context, tap.id)
    match tap.word(0):
        case "fancy":
            picks.screen, picks.was_asked_fancy = "fancy", True
        case "needs":
            picks.screen = "needs"
        case _:
            _back_to_places(context, plan, picks)
    page.show(context, picks)


@button("fancy")
def tap_fancy(context: Context, tap: Tap) -> Text:
    plan, picks = tapped_page(context, tap.id)
    offered = [mood for shown in context.store.tastes.rounds(plan.id, picks.member_id) for mood in shown.moods]
    chosen = context.store.plans.moods(plan.id).get(picks.member_id, [])
    mood = next((mood for mood in (*chosen, *offered) if key(mood) == tap.word(0)), None)
    if mood is None:
        raise UnknownButton
    if len(tap.args) > 1 and tap.number(1, range(2)) == (mood in chosen):  # Older buttons only toggle.
        return replies.moods_set(chosen)
    return toggle_mood(context, plan, mood)


@button("name", costly=True)
def tap_name(context: Context, tap: Tap) -> None:
    tapped_page(context, tap.id)
    ask(context, places.ask_name(context.sender(), "love"))


def tapped_page(context: Context, plan_id: int) -> tuple[Plan, Picks]:
    """The sender's own page, provided that they are still in its plan."""
    store, member, origin = context.store, context.sender(), existing(context.origin)
    picks = store.picks.get(plan_id, member.id)
    if picks is None or not (origin.is_ephemeral or context.address.private):
        raise UnknownButton
    plan = context.stored_plan(plan_id)
    if plan.status != "open":
        raise Refusal(common.plan_over())
    if not store.plans.has_member(plan.id, member.id):
        raise Refusal(replies.left_that_plan())
    if origin.is_ephemeral:
        locate_tap(context, plan)
        store.ephemerals.note_tap(existing(context.origin), page.view_name(picks), page.link(context, plan))
    return plan, picks


def _back_to_places(context: Context, plan: Plan, picks: Picks) -> None:
    """Keeps the last places, unless the outing has changed or there may be something new to ask."""
    store, shown = context.store, page.current_round(context, picks)
    picks.screen = "places"
    if shown and shown.scope == scope(plan) and picks.supply in ("more", "turn"):
        own = {venue.id for venue in store.venues.own(plan.address.chat_id)}
        if own <= {*shown.venue_ids, *store.tastes.stars(picks.member_id, list(own))}:
            return
    page.turn(context, plan, picks)


def _leave_page(context: Context, plan: Plan, picks: Picks) -> bool:
    """Notes the places without an answer as skipped. True if the member knew none, and is now asked their fancy."""
    store, shown = context.store, page.current_round(context, picks)
    if shown is None:
        return False
    given = store.tastes.stars(picks.member_id, shown.venue_ids)
    for venue_id in shown.venue_ids:
        if venue_id not in given:
            store.tastes.rate(Rating(picks.member_id, venue_id, None, plan.id, None, "private"), context.now)
    loves_some = any(stars > 3 for stars in store.tastes.strong_answers(picks.member_id, plan).values())
    has_fancy = picks.was_asked_fancy or store.plans.moods(plan.id).get(picks.member_id)
    if loves_some or has_fancy or not shown.moods:
        return False
    picks.screen, picks.was_asked_fancy = "unknown", True
    return True
