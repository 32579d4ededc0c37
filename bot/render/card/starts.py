"""Where members start from. No message holds a starting point, a trip's length or who shared one."""

from bot.model import Button, Message, Plan
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, fixed

LINK_PREFIX = "from-"

join_first = fixed("That link is for the outing's members. In your group, tap “Where” and then “Meet halfway”.")
needs_a_position = fixed(
    "I don't look up addresses here, so that no map service learns yours. Send a location (tap 📎)."
)
erased = fixed("Your starting point is erased.")
nowhere_between = fixed("I found no spot with enough places to meet halfway. Send /near and a place.")


def start_link(plan: Plan, bot_name: str) -> str:
    return f"https://t.me/{bot_name}?start={LINK_PREFIX}{plan.token}"


def ask_for_start(plan: Plan, *, is_shared: bool, shared: int) -> Message:
    if not is_shared:
        question = _("Where do you start from? Send me a location (tap 📎) or a map link.")
        return Message(text.paragraphs(question, _("Your group never sees it, and I erase it when the plan ends.")))
    if shared < 2:
        outlook = _("I'll look for a fair spot once someone else has told me theirs.")
    else:
        outlook = _("The card in your group shows where to meet.")
    said = text.sentences(_("I have your starting point, roughly. Your group never sees it."), outlook)
    return Message(said, [[Button(_("Erase it"), encode("unshare", plan.id))]])


def halfway_button(plan: Plan) -> Button:
    return Button(_("Meet halfway"), encode("halfway", plan.id))


def not_in_the_group(plan: Plan) -> Message:
    said = _(
        "Is that where you start from? Delete it here, and tell me in private. "
        "To meet at that spot, reply to it with /near."
    )
    return Message(said, [[halfway_button(plan)]])
