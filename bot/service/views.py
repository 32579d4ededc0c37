"""Drawing a view as it goes out, and noting where it went. A view's name is its kind and its ids: "card:12"."""

from bot.model import Message, Urgency
from bot.service.card.pages import keep_open
from bot.service.context import PLAN_ATTACHMENTS, PLAN_TEXTS, Context
from bot.service.declare import VIEWS


def draw(context: Context, view: str) -> Message | None:
    """The view as it stands now, or None if there is no longer anything to show."""
    kind, *ids = view.split(":")
    return VIEWS[kind](context, *map(int, ids))


def posted(context: Context, view: str, message_id: int, digest: str) -> None:
    """Notes a view's new message. If it is a plan's, the earlier one is marked, so that nobody follows it."""
    outbox, chat_id = context.store.outbox, context.address.chat_id
    if view.partition(":")[0] in (*PLAN_TEXTS, *PLAN_ATTACHMENTS):
        context.retire(context.address, view)
    outbox.record_post(view, chat_id, message_id, digest, context.now)
    # Whatever asked for this view again while it was on its way was merged into it.
    outbox.redraw(context.address, view)


def redrawn(context: Context, view: str, digest: str, urgency: Urgency) -> None:
    context.store.outbox.record_redraw(view, digest, context.now)
    if view.startswith("card:") and urgency is Urgency.AWAITED:
        keep_open(context, context.stored_plan(int(view.split(":")[1])))


def deleted(context: Context, view: str) -> None:
    """Notes that someone has deleted the view's message. An open plan cannot do without its main ones."""
    context.store.outbox.forget_post(view)
    kind, subject_id, *_ = view.split(":")
    if kind in ("card", "package", "on"):
        plan = context.stored_plan(int(subject_id))
        if plan.status == "open" and {"card": True, "package": plan.package_id, "on": plan.fixed_at}[kind]:
            context.post(plan, kind)


def asked(context: Context, command: str, message_id: int) -> None:
    """Notes that replies to this message are for a command."""
    chat_id = context.address.chat_id
    context.store.outbox.record_post(f"ask:{command}:{chat_id}:{message_id}", chat_id, message_id, "", context.now)


def command_asked_for(view: str) -> str | None:
    kind, _, rest = view.partition(":")
    return rest.partition(":")[0] if kind == "ask" else None
