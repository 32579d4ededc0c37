"""A copy of a member's data, and its erasure."""

from bot.model import Message
from bot.model.callback_data import Tap
from bot.render import pages
from bot.render.language import ENGLISH, Text, current_language, speaking
from bot.render.replies import account as replies
from bot.render.text import escape
from bot.service.account.profile import require_private
from bot.service.context import Context, existing
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing import members
from bot.service.recommend.redo import answers_changed


@command("mydata", replies.mydata_help(), order=230, chats="private")
def send_data(context: Context, _: str) -> None:
    if context.address.private:
        context.say(pages.own_data(context.store.members.own_data(context.address.chat_id)))
    else:
        context.say(pages.in_private_please(context.bot_name, "mydata"))


@command("forget", replies.forget_help(), order=240, chats="private")
def ask_to_forget(context: Context, _: str) -> None:
    private = context.address.private
    context.say(pages.confirm_forgetting() if private else pages.in_private_please(context.bot_name, "forget"))


@button("spare")
def tap_spare(context: Context, _: Tap) -> Text:
    return replies.nothing_erased()


@button("erase")
def tap_erase(context: Context, _: Tap) -> Text:
    require_private(context)
    member_id, store = existing(context.member).id, context.store
    for plan in store.plans.open_with(member_id):
        members.remove(context, plan, member_id)
        answers_changed(context, plan)
    store.inbox.drop_from(member_id)
    if store.chats.language(member_id):
        store.signals.erased_menus.add(member_id)
    store.venues.erase_added_by(member_id)
    store.members.erase(member_id)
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
