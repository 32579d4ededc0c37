"""What belongs to a chat rather than a plan: its greeting, settings and history, and changes to the chat itself."""

from dataclasses import replace

from bot.errors import Refusal
from bot.model import Address
from bot.render import pages
from bot.service import comparison, plans
from bot.service.turn import Turn
from bot.taps import UNKNOWN_BUTTON, Tap

# Telegram announces the bot's arrival in up to three ways at once.
_ONE_ARRIVAL = 60
_OUTINGS_LISTED = 10


def greet(turn: Turn, *, asked: bool = False) -> None:
    chats, chat_id = turn.store.chats, turn.address.chat_id
    if asked or turn.now - chats.greeted_at(chat_id) > _ONE_ARRIVAL:
        chats.set_greeted_at(chat_id, turn.now)
        turn.say(pages.greeting())


def bot_added(turn: Turn) -> None:
    if not turn.address.private and turn.is_latest(f"bot:{turn.address.chat_id}", for_group=True):
        greet(turn)


def bot_removed(turn: Turn) -> None:
    """Kicked from a group, or blocked in private. Ratings and past outings stay."""
    store, chat_id = turn.store, turn.address.chat_id
    if not turn.address.private:
        if not turn.is_latest(f"bot:{chat_id}", for_group=True):
            return
        for plan in store.plans.open_in(chat_id):
            plans.close(turn, plan, "cancelled")
        store.jobs.cancel_in(chat_id)
        store.chats.set_greeted_at(chat_id, None)
    store.outbox.clear(chat_id)


def member_left(turn: Turn, member_id: int) -> None:
    for plan in turn.store.plans.open_in(turn.address.chat_id):
        plans.remove(turn, plan, member_id)


def upgraded(turn: Turn, old_id: int, new_id: int) -> None:
    """Old messages stay behind in the old chat, so what is still in use is posted again."""
    store = turn.store
    if store.chats.current_id(old_id) == new_id:
        store.outbox.clear(old_id)
        return
    if (outrun := store.plans.open_at(Address(old_id))) and store.plans.open_at(Address(new_id)):
        plans.close(turn, outrun, "cancelled")
    store.chats.move(old_id, new_id)
    store.signals.jobs.add(new_id)
    store.signals.mail.add(new_id)
    turn.address = Address(new_id)
    if plan := store.plans.open_at(turn.address):
        turn.post(plan, "card")
        if plan.package_id:
            turn.post(plan, "follow_up" if plan.followed_up_at else "package")
        elif polls := store.tastes.rounds(plan.id):
            store.outbox.post(turn.address, f"poll:{polls[-1].id}")
        if running := store.packages.unrevealed_comparison(plan.id):
            comparison.show(turn, running)


def show_help(turn: Turn, _: str) -> None:
    turn.say(pages.help_page())


def show_history(turn: Turn, _: str) -> None:
    turn.say(pages.history(turn.store.feedback.past_outings(turn.address.chat_id, _OUTINGS_LISTED)))


def show_settings(turn: Turn, _: str) -> None:
    turn.store.outbox.post(turn.address, f"settings:{turn.address.chat_id}")


def tap_setting(turn: Turn, tap: Tap) -> str:
    chat_id, name = turn.address.chat_id, tap.word(0)
    heading, choices = pages.PREFERENCE_CHOICES.get(name, ("", {}))
    value = next((value for value in choices if str(value) == tap.word(1)), None)
    if value is None or turn.address.private:
        raise Refusal(UNKNOWN_BUTTON)
    if turn.is_latest(f"setting:{chat_id}:{name}", for_group=True):
        changed = replace(turn.store.chats.preferences(chat_id), **{name: value})  # type: ignore[arg-type]
        turn.store.chats.set_preferences(chat_id, changed)
        turn.store.outbox.redraw(turn.address, f"settings:{chat_id}")
    return f"{heading}: {choices[value]}."
