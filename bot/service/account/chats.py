"""What happens to a chat: the bot comes or goes, a member leaves, or the group is upgraded."""

from bot.model import Address, Plan
from bot.render import account as replies
from bot.service.context import Context
from bot.service.declare import command
from bot.service.jobs import Commit, JobContext, job
from bot.service.outing import members, season
from bot.service.outing.status import abandon
from bot.service.study import comparison

# Telegram announces the bot's arrival in up to three ways at once.
_ONE_ARRIVAL = 60
# An upgrade to a supergroup can look like an arrival, until its own message comes within this many seconds.
_UPGRADE_SHOWS_WITHIN = 3
_OUTINGS_LISTED = 10


@command("history", replies.history_help(), order=190)
def show_history(context: Context, _: str) -> None:
    store = context.store
    outings = store.feedback.outings(context.address.chat_id, season.REMEMBERED)[::-1]
    turns = season.season_of(outings)[1]
    past = [
        (outing, store.members.get(turn)) for outing, turn in zip(outings, turns, strict=True) if not outing.is_ahead
    ]
    context.say(replies.history(past[::-1][:_OUTINGS_LISTED]))


def greet(context: Context, *, asked: bool = False) -> None:
    chats, chat_id = context.store.chats, context.address.chat_id
    context.store.jobs.cancel_in(chat_id, greet_later.kind)
    if asked or context.now - chats.greeted_at(chat_id) > _ONE_ARRIVAL:
        chats.set_greeted_at(chat_id, context.now)
        context.say(replies.greeting())


@job("greet")
def greet_later(_: JobContext) -> Commit:
    return greet


def bot_added(context: Context, *, may_be_upgrade: bool = False) -> None:
    chat_id = context.address.chat_id
    if context.address.private or not context.is_latest(f"bot:{chat_id}", for_group=True):
        return
    if not may_be_upgrade:
        greet(context)
    elif context.now - context.store.chats.greeted_at(chat_id) > _ONE_ARRIVAL:
        context.queue(greet_later(), None, due_at=context.now + _UPGRADE_SHOWS_WITHIN)


def bot_removed(context: Context) -> None:
    """Falls silent after a kick from a group, or a block in private. Ratings and past outings stay."""
    store, chat_id = context.store, context.address.chat_id
    if not context.address.private:
        if not context.is_latest(f"bot:{chat_id}", for_group=True):
            return
        for plan in store.plans.open_in(chat_id):
            abandon(context, plan)
        store.jobs.cancel_in(chat_id)
        store.chats.set_greeted_at(chat_id, None)
    store.outbox.clear(chat_id)


def member_left(context: Context, member_id: int) -> None:
    plans = context.store.plans
    plans.note_left_chat(context.address.chat_id, member_id)
    ended_series = (plan for plan in plans.with_job("next_week", context.address) if plan.status != "open")
    for plan in [*plans.open_in(context.address.chat_id), *ended_series]:
        members.remove(context, plan, member_id)


def upgraded(context: Context, old_id: int, new_id: int) -> None:
    """Follows a group to its new id. Old messages stay behind, so what is still in use is posted again."""
    store = context.store
    if store.chats.current_id(old_id) == new_id:
        store.outbox.clear(old_id)
        return
    if (
        (outrun := store.plans.open_at(Address(old_id)))
        and not outrun.fixed_at
        and store.plans.open_at(Address(new_id))
    ):
        abandon(context, outrun)
    store.chats.move(old_id, new_id)
    store.chats.set_greeted_at(new_id, context.now)
    store.jobs.cancel_in(new_id, greet_later.kind)
    store.signals.jobs.add(new_id)
    store.signals.outbox.add(new_id)
    store.signals.menus = True
    context.address = Address(new_id)
    for plan in store.plans.all_open_at(context.address)[::-1]:
        post_again(context, plan)


def post_again(context: Context, plan: Plan, *, but: str | None = None) -> None:
    """Posts the messages that an open plan still needs, where the old ones are out of reach."""
    store, needed = context.store, [f"card:{plan.id}"]
    if plan.package_id:
        is_followed_up = plan.followed_up_at and not store.jobs.has("follow_up", plan.id)
        kinds = ["follow_up"] if is_followed_up else ["package", *["on"] * bool(plan.fixed_at)]
        needed += [f"{kind}:{plan.id}" for kind in kinds]
    elif polls := store.tastes.rounds(plan.id):
        needed.append(f"poll:{polls[-1].id}")
    if plan.is_voting and not plan.package_id:
        needed.append(f"vote:{plan.id}")
    if plan.options:
        needed.append(f"options:{plan.id}")
    if running := store.packages.unrevealed_comparison(plan.id):
        needed += comparison.views_of(running)
    for view in needed:
        if view != but:
            store.outbox.post(plan.address, view)
