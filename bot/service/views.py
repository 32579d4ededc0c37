"""Messages that are drawn from the database at the moment they go out. A view's name is its kind and an id."""

from collections.abc import Callable

from bot.message import Message
from bot.render import card, comparison, package, pages, polls
from bot.service.turn import Turn, existing


def draw(turn: Turn, view: str) -> Message | None:
    """None if there is no longer anything to show."""
    kind, *ids = view.split(":")
    return _VIEWS[kind](turn, *map(int, ids))


def posted(turn: Turn, view: str, message_id: int, digest: str) -> None:
    """A package's earlier message is struck, so that nobody follows it."""
    outbox, chat_id = turn.store.outbox, turn.address.chat_id
    if view.startswith("package:") and (earlier := outbox.last_post(view)):
        stub = f"replaced:{chat_id}:{earlier.message_id}"
        outbox.record_post(stub, chat_id, earlier.message_id, "", turn.now)
        outbox.redraw(turn.address, stub)
    outbox.record_post(view, chat_id, message_id, digest, turn.now)
    # Whatever asked for this view again while it was on its way was merged into it.
    outbox.redraw(turn.address, view)


def deleted(turn: Turn, view: str) -> None:
    """Someone has deleted the view's message. An open plan cannot do without its card."""
    turn.store.outbox.forget_post(view)
    kind, subject_id, *_ = view.split(":")
    if kind == "card" and (plan := turn.stored_plan(int(subject_id))).status == "open":
        turn.post(plan, "card")


def _card(turn: Turn, plan_id: int) -> Message:
    store = turn.store
    return card.card(turn.stored_plan(plan_id), store.plans.members(plan_id), store.tastes.who_rated(plan_id), turn.now)


def _round(turn: Turn, round_id: int) -> Message | None:
    poll = turn.store.tastes.round(round_id)
    if poll is None:
        return None
    venues = turn.store.venues.get(poll.venue_ids)
    if poll.member_id is not None:
        return polls.private_question(poll, venues[0])
    return polls.rating_poll(turn.stored_plan(poll.plan_id), poll, venues, turn.bot_name)


def _package(turn: Turn, plan_id: int) -> Message:
    plan = turn.stored_plan(plan_id)
    offer = turn.store.packages.get(plan.package_id)
    return package.package(plan, offer, turn.store.plans.members(plan_id)) if offer else package.withdrawn()


def _map(turn: Turn, plan_id: int) -> Message | None:
    offer = turn.store.packages.get(turn.stored_plan(plan_id).package_id)
    return package.package_map(offer) if offer else None


def _follow_up(turn: Turn, plan_id: int) -> Message | None:
    plan = turn.stored_plan(plan_id)
    offer = turn.store.packages.get(plan.package_id)
    return polls.follow_up(plan, offer) if offer and plan.status != "cancelled" else None


def _comparison(turn: Turn, comparison_id: int) -> Message:
    stored = existing(turn.store.packages.comparison(comparison_id))
    return comparison.introduction(stored, turn.store.plans.members(stored.plan_id))


def _option(turn: Turn, comparison_id: int, position: int) -> Message:
    return comparison.option(existing(turn.store.packages.comparison(comparison_id)), position)


def _settings(turn: Turn, _: int) -> Message:
    return pages.settings(turn.store.chats.preferences(turn.address.chat_id))


def _me(turn: Turn, member_id: int) -> Message:
    return pages.profile(turn.store.members.needs([member_id]), turn.store.tastes.veto_count(member_id))


_VIEWS: dict[str, Callable[..., Message | None]] = {
    "card": _card,
    "poll": _round,
    "question": _round,
    "package": _package,
    "replaced": lambda *_: package.replaced(),
    "map": _map,
    "follow_up": _follow_up,
    "comparison": _comparison,
    "option": _option,
    "settings": _settings,
    "me": _me,
}
