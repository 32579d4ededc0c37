"""What becomes of a message that Telegram refuses. It goes another way, or waits, or someone is told."""

from dataclasses import replace

from bot.model import Address, Message
from bot.render.replies import common as replies
from bot.render.text import escape
from bot.service import languages
from bot.service.account.chats import post_again
from bot.service.context import Context
from bot.service.declare import view
from bot.store.outbox import OutboxItem

_REMIND_AFTER = 86400


@view("left_topic")
def draw_left_topic(_: Context, __: int) -> Message:
    return Message(escape(str(replies.plan_moved())))


@view("no_photos")
def draw_no_photos(_: Context, __: int) -> Message:
    return Message(escape(str(replies.no_photos())))


def leave_topic(context: Context, delivered_view: str | None) -> None:
    """Moves a closed or deleted topic's plans and work to General, which has just taken one of its messages."""
    store, topic = context.store, context.address
    plans = store.plans.all_open_at(topic)
    store.chats.move_to_general(topic)
    context.address = replace(topic, thread_id=0)
    for plan in (context.stored_plan(plan.id) for plan in plans):
        context.post(plan, "left_topic")
        post_again(context, plan, but=delivered_view)


def hold(context: Context, item: OutboxItem) -> None:
    """Keeps the messages for a place where the bot may not post, and tells the plan's author once."""
    store = context.store
    plan = store.plans.open_at(item.address)
    if plan and plan.author_id and not store.outbox.was_refused(item.address):
        with languages.speaking_to(context, plan.author_id):
            replace(context, address=Address(plan.author_id)).say(replies.cannot_post())
    store.outbox.hold(item)


def photo_refused(context: Context) -> None:
    notice = f"no_photos:{context.address.chat_id}"
    if context.seconds_since_posted(notice) > _REMIND_AFTER:
        context.store.outbox.post(context.address, notice)


def file_refused(context: Context) -> None:
    context.say(replies.no_files())


def message_lost(context: Context) -> None:
    context.say(replies.message_lost())
