"""A member's own page: their needs, a copy of their data, and its erasure."""

import json
from collections.abc import Callable

from bot.errors import Refusal
from bot.message import Message
from bot.render import pages, text
from bot.service import chats, plans, polls
from bot.service.turn import Turn, existing
from bot.service.work import Commit, Work
from bot.taps import UNKNOWN_BUTTON, Tap
from fairpkg import NEEDS


def start(turn: Turn, payload: str) -> None:
    if not turn.address.private:
        chats.greet(turn, asked=not payload)
    elif payload in PAGES:
        PAGES[payload](turn)
    elif payload.startswith("p"):
        polls.open_private(turn, payload[1:])
    else:
        turn.say(pages.welcome(turn.bot_name))


def page(name: str) -> Callable[[Turn, str], None]:
    """The command for one of `PAGES`, which in a group only links to the private chat."""
    return lambda turn, _: (
        PAGES[name](turn) if turn.address.private else turn.say(pages.in_private_please(turn.bot_name, name))
    )


def tap_me(turn: Turn, _: Tap) -> str:
    _require_private(turn)
    _me(turn)
    return "Your needs are below."


def tap_need(turn: Turn, tap: Tap) -> str:
    _require_private(turn)
    member, need, wanted = turn.sender(), tap.word(0), tap.number(1, range(2))
    if need not in NEEDS:
        raise Refusal(UNKNOWN_BUTTON)
    store = turn.store
    if turn.is_latest(f"need:{need}"):
        needs = store.members.needs([member.id]) - {need} | ({need} if wanted else set())
        store.members.set_needs(member.id, needs)
        for plan in store.plans.open_with(member.id):
            plans.check_needs(turn, plan, even_if_met=True)
    store.outbox.redraw(turn.address, f"me:{member.id}")
    return f"{need.capitalize()}: {'on' if wanted else 'off'}. It counts in every plan from now on."


def tap_lift(turn: Turn, _: Tap) -> str:
    _require_private(turn)
    turn.store.tastes.lift_vetoes(turn.address.chat_id)
    turn.store.outbox.redraw(turn.address, f"me:{turn.address.chat_id}")
    return "Your vetoes are lifted."


def tap_spare(turn: Turn, _: Tap) -> str:
    return "Nothing was erased."


def tap_erase(turn: Turn, _: Tap) -> str:
    _require_private(turn)
    member_id, store = existing(turn.member).id, turn.store
    for plan in store.plans.open_with(member_id):
        plans.remove(turn, plan, member_id)
        plans.check_needs(turn, plan, even_if_met=bool(store.members.needs([member_id])))
    store.inbox.drop_from(member_id)
    store.members.erase(member_id)
    turn.defer("forget", None)
    return "Erasing…"


def forget(work: Work) -> Commit:
    """The rest of an erasure: the taste models, and the rows that linger in the database's journal."""
    work.atlas.forget(work.job.address.chat_id)
    work.store.upkeep.empty_journal()
    return lambda turn: turn.say("Done: I've erased everything about you. Messages that I sent stay in their chats.")


def _me(turn: Turn) -> None:
    turn.store.outbox.post(turn.address, f"me:{turn.address.chat_id}")


def _my_data(turn: Turn) -> None:
    data = turn.store.members.own_data(turn.address.chat_id)
    if not any(data.values()):
        turn.say("I store nothing about you. Join a plan in a group to get started.")
        return
    counts = f"{text.counted(len(data['ratings']), 'rating')}, {text.counted(len(data['plans']), 'plan')}"
    content = json.dumps(data, ensure_ascii=False, indent=2)
    caption = f"All that I store about you: {counts} and more. /forget erases it."
    turn.say(Message(caption, file_name="my-data.json", file_text=content))


def _require_private(turn: Turn) -> None:
    if turn.member is None or turn.address.chat_id != turn.member.id:
        raise Refusal(UNKNOWN_BUTTON)


PAGES: dict[str, Callable[[Turn], None]] = {
    "me": _me,
    "mydata": _my_data,
    "forget": lambda turn: turn.say(pages.confirm_forgetting()),
}
