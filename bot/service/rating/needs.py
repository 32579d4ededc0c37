"""A member's diet and access needs: /needs, and the switches on their page and in /me."""

from bot.errors import Refusal, UnknownButton
from bot.model import Address
from bot.model.callback_data import Tap
from bot.model.rating import NeedAnswer
from bot.parsing.choices import read_needs
from bot.render import account as replies
from bot.render.language import Text, speaking
from bot.render.rating import picks as render
from bot.render.replies.settings import question
from bot.service import languages
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.rating import page
from bot.service.rating.answers import note_answer
from bot.service.rating.picks import tapped_page
from bot.service.rating.sender import ask, is_open, join_from_here
from fairpkg import NEEDS
from fairpkg.needs import NEED_RULES

_ANSWERS: dict[str, NeedAnswer | None] = {"yes": "yes", "no": "no", "unsure": "unsure", "again": None}


@command("needs", replies.needs_help(), order=26, chats="both", in_menu=True, ephemeral=True)
def set_needs(context: Context, typed: str) -> Text | None:
    member = context.sender()
    if not typed:
        ask(context, replies.ask_needs(member, in_the_open=is_open(context)))
        return None
    try:
        needs, others = _read(context, typed)
    except Refusal as refusal:
        context.say(question(replies.no_need_noted(refusal.text), "needs", member))
        return None
    if plan := context.store.plans.open_at(context.address):
        join_from_here(context, plan)
    before = context.store.members.needs([member.id])
    _save(context, before.union(needs) if needs else set())
    # In the open, the reply repeats only what the group has just read.
    return replies.needs_set(needs, set() if is_open(context) else before, others)


def _read(context: Context, typed: str) -> tuple[list[str], list[str]]:
    """In the language of the reply, which may be the member's own, or else in the chat's."""
    try:
        return read_needs(typed)
    except Refusal:
        with speaking(languages.of_chat(context.store, context.address.chat_id)):
            return read_needs(typed)


@button("need")
def tap_need(context: Context, tap: Tap) -> Text:
    """The id is that of the plan whose page was tapped, or 0 in /me."""
    member, need, wanted = context.sender(), tap.word(0), bool(tap.number(1, range(2)))
    if tap.id:
        tapped_page(context, tap.id)
    if need not in NEEDS or not (tap.id or context.address == Address(member.id)):
        raise UnknownButton
    if context.is_latest(f"need:{need}"):
        _save(context, context.store.members.needs([member.id]) - {need} | ({need} if wanted else set()))
    return replies.need_set(need, wanted)


@button("suits")
def tap_suits(context: Context, tap: Tap) -> Text:
    """One answer holds for all of a member's diets. With none, the question is open again."""
    plan, picks = tapped_page(context, tap.id)
    questions = context.store.tastes.need_questions([picks.member_id])
    tapped = next((asked for asked in questions if str(asked.id) == tap.word(0)), None)
    if tap.word(1) not in _ANSWERS:
        raise UnknownButton
    if tapped is None:
        page.show(context, picks)
        return render.no_longer_asked()
    for asked in questions:
        is_alike = asked == tapped or (NEED_RULES[asked.need].is_diet and NEED_RULES[tapped.need].is_diet)
        if asked.venue_id == tapped.venue_id and is_alike:
            context.store.tastes.answer_need(asked.id, plan.id, _ANSWERS[tap.word(1)])
    note_answer(context, plan)
    return render.noted(_ANSWERS[tap.word(1)])


def _save(context: Context, needs: set[str]) -> None:
    store, member_id = context.store, context.sender().id
    has_new_need = bool(needs - store.members.needs([member_id]))
    store.members.set_needs(member_id, needs)
    store.outbox.redraw(Address(member_id), f"me:{member_id}")
    for plan in store.plans.open_with(member_id):
        if has_new_need:
            page.drop_places(context, plan, member_id)
        note_answer(context, plan)
