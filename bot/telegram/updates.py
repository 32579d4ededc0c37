"""Which of Telegram's raw updates are for the bot, and what of them is stored."""

import hashlib
import json
import logging
from collections.abc import Awaitable, Callable, Iterable
from typing import Any

from bot.store.inbox import Arrival

log = logging.getLogger(__name__)

# Edits are left out: an edited command or a moving live location does nothing.
KINDS = ("message", "callback_query", "my_chat_member")
_WHERE = ("message_id", "ephemeral_message_id", "date", "chat", "message_thread_id", "is_topic_message")
_EVENTS = (
    *("new_chat_members", "left_chat_member", "migrate_to_chat_id", "migrate_from_chat_id", "group_chat_created"),
    *("forum_topic_reopened", "general_forum_topic_unhidden"),
)
_LARGEST_ID = 2**63 - 1

# Stores raw updates, and returns once they are safely on disk.
Accept = Callable[[Iterable[Any]], Awaitable[None]]


def read_update(update: Any, bot_id: int) -> Arrival | None:
    """The update as a row of the inbox, or None for what is not meant for the bot, or is malformed."""
    try:
        kind = next((kind for kind in KINDS if kind in update), None)
        if kind is None or (kind == "message" and _is_chatter(update[kind], bot_id)):
            return None
        body = dict(update[kind])
        message = body
        if kind == "callback_query":
            # The rest of the tapped message is large, and names other people.
            message = body["message"] = {name: value for name, value in body["message"].items() if name in _WHERE}
            if message.get("message_id") == 0:
                # A tap on an ephemeral message may lack its chat. Its answer is for the sender alone in any case.
                message.setdefault("chat", {"id": body["from"]["id"], "type": "private"})
        update_id, chat_id, sender_id = update["update_id"], message["chat"]["id"], body.get("from", {}).get("id", 0)
        if not all(type(number) is int and abs(number) <= _LARGEST_ID for number in (update_id, chat_id, sender_id)):
            raise ValueError("An id is no whole number.")
        marks = [kind, chat_id, *map(message.get, ("message_id", "date", "text")), *map(body.get, ("id", "data"))]
        fingerprint = hashlib.blake2b(json.dumps(marks).encode(), digest_size=8).hexdigest()
        if kind == "callback_query":
            message["date"] = 0  # Makes it an `InaccessibleMessage`, which is far quicker to read than a `Message`.
        return Arrival(update_id, fingerprint, chat_id, sender_id, json.dumps({"update_id": update_id, kind: body}))
    except (LookupError, TypeError, ValueError, AttributeError):
        log.warning("A malformed update is skipped.")
        return None


def _is_chatter(message: dict[str, Any], bot_id: int) -> bool:
    """Whether it is a group's own talk. A bot that is an admin is sent all of that, and must not store it."""
    if (
        message["chat"]["type"] == "private"
        or "ephemeral_message_id" in message
        or message.get("text" if "document" not in message else "caption", "").startswith("/")
    ):
        return False
    replies_to_bot = message.get("reply_to_message", {}).get("from", {}).get("id") == bot_id
    return not (replies_to_bot or any(event in message for event in _EVENTS))
