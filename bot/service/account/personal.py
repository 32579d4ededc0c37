"""A member's own data, in the private chat: their needs and vetoes, a copy of it all, and its erasure."""

from bot.errors import UnknownButton
from bot.model import Address, Message
from bot.model.callback_data import Tap
from bot.render import account as replies
from bot.render.language import ENGLISH, Text, current_language, speaking
from bot.render.text import escape
from bot.service.context import Context, existing
from bot.service.declare import button, command, view
from bot.service.jobs import JOBS, Commit, JobContext, job
from bot.service.outing import members
from bot.service.rating import page
from bot.service.rating.sender import in_group
from bot.service.recommend.redo import answers_changed

_READ_MEMBERS_DATA = ("planning", "pages", "lists")


@view("me")
def draw_profile(context: Context, member_id: int) -> Message:
    return replies.profile(context.store.members.needs([member_id]), context.store.tastes.veto_count(member_id))


@command("me", replies.me_help(), order=220, chats="private")
def show_profile(context: Context, _: str) -> None:
    if context.address.private:
        context.sender()  # The page is drawn later, in the language that is stored for them.
        context.store.outbox.post(context.address, f"me:{context.address.chat_id}")
    else:
        context.say(replies.in_private_please(context.bot_name, "me"))


@button("me", costly=True)
def tap_me(context: Context, _: Tap) -> Text:
    require_private(context)
    show_profile(context, "")
    return replies.needs_below()


@button("lift")
def tap_lift(context: Context, _: Tap) -> Text:
    require_private(context)
    context.store.tastes.lift_vetoes(context.address.chat_id)
    context.store.outbox.redraw(context.address, f"me:{context.address.chat_id}")
    return replies.vetoes_lifted()


def require_private(context: Context) -> None:
    if context.member is None or context.address.chat_id != context.member.id:
        raise UnknownButton


@command("mydata", replies.mydata_help(), order=230, chats="private")
def send_data(context: Context, _: str) -> None:
    if context.address.private:
        context.say(replies.own_data(context.store.members.own_data(context.address.chat_id)))
    else:
        context.say(replies.in_private_please(context.bot_name, "mydata"))


@command("forget", replies.forget_help(), order=240, chats="private")
def ask_to_forget(context: Context, _: str) -> None:
    private = context.address.private
    context.say(replies.confirm_forgetting() if private else replies.in_private_please(context.bot_name, "forget"))


@button("spare")
def tap_spare(context: Context, _: Tap) -> Text:
    return replies.nothing_erased()


@button("erase")
def tap_erase(context: Context, _: Tap) -> Text:
    require_private(context)
    member_id, store = existing(context.member).id, context.store
    plan_ids, messages = store.members.plans_about(member_id), store.members.messages_about(member_id)
    open_plans = [plan for plan in map(context.stored_plan, plan_ids) if plan.status == "open"]
    for plan in open_plans:
        members.remove(in_group(context, plan), plan, member_id)
        answers_changed(context, plan)
    store.inbox.drop_from(member_id)
    if store.chats.language(member_id):
        store.signals.erased_menus.add(member_id)
    erased_places = store.venues.erase_added_by(member_id)
    store.members.erase(member_id)
    store.jobs.restart(plan_ids, [kind for kind, declared in JOBS.items() if declared.pool in _READ_MEMBERS_DATA])
    for chat_id, shown in messages:
        store.outbox.redraw(Address(chat_id), shown)
    for plan in open_plans:
        page.drop_pages_with(context, plan, erased_places)
    context.queue(finish_erasing(current_language()), None)
    return replies.erasing()


@job("forget")
def finish_erasing(job: JobContext, language: str = ENGLISH) -> Commit:
    """Clears the taste models, and the rows that linger in the database's journal. The stored language is gone."""
    job.planners.forget(job.queued.address.chat_id)
    job.store.upkeep.empty_journal()
    with speaking(language):
        done = Message(escape(str(replies.erased())))
    return lambda context: context.say(done)
