"""Updates go into the database before Telegram is told that they arrived, and are handled from there."""

import hashlib
import json
import logging
import time
from collections.abc import Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from telegram import Update
from telegram.ext import Application

from bot.runtime.desk import Desk
from bot.runtime.lanes import Lanes
from bot.store.inbox import Arrival

log = logging.getLogger(__name__)

# Edits are left out: an edited command or a moving live location does nothing.
KINDS = ("message", "callback_query", "my_chat_member")
_WHERE = ("message_id", "date", "chat", "message_thread_id", "is_topic_message")
_EVENTS = ("new_chat_members", "left_chat_member", "migrate_to_chat_id", "migrate_from_chat_id", "group_chat_created")
_LARGEST_ID = 2**63 - 1


@dataclass
class Receipt:
    """The inbox row of the update in hand. A handler finishes it in the transaction that holds its effect."""

    row_id: int
    finished: bool = False


RECEIPT: ContextVar[Receipt] = ContextVar("receipt")


class Intake:
    def __init__(self, desk: Desk, application: Application) -> None:
        self._desk, self._application = desk, application
        self.lanes = Lanes(self._step)

    async def accept(self, updates: Iterable[Any]) -> None:
        """Returns once they are safely on disk. Takes raw JSON, so that one odd update spoils no batch."""
        arrivals = [arrival for update in updates if (arrival := _arrival(update, self._application.bot.id))]
        if arrivals:
            await self._desk.write(lambda: self._desk.store.inbox.add(arrivals, time.time()), synced=True)
            self.lanes.wake({arrival.chat_id for arrival in arrivals})

    async def _step(self, chat_id: int) -> float | None:
        waiting = self._desk.store.inbox.next_for(chat_id)
        if waiting is None:
            return None
        receipt = Receipt(waiting[0])
        RECEIPT.set(receipt)
        try:
            await self._application.process_update(Update.de_json(json.loads(waiting[1]), self._application.bot))
        except Exception as error:
            log.warning("An update could not be read (%s), and is skipped.", type(error).__name__)
        if not receipt.finished:
            await self._desk.write(lambda: self._desk.store.inbox.finish(receipt.row_id))
        return 0


def _arrival(update: Any, bot_id: int) -> Arrival | None:
    """None for what is not meant for the bot, or is malformed."""
    try:
        kind = next((kind for kind in KINDS if kind in update), None)
        if kind is None or (kind == "message" and _is_chatter(update[kind], bot_id)):
            return None
        body = dict(update[kind])
        message = body
        if kind == "callback_query":
            # The rest of the tapped message is large, and names other people.
            message = body["message"] = {name: value for name, value in body["message"].items() if name in _WHERE}
        update_id, chat_id, sender_id = update["update_id"], message["chat"]["id"], body.get("from", {}).get("id", 0)
        if not all(type(number) is int and abs(number) <= _LARGEST_ID for number in (update_id, chat_id, sender_id)):
            raise ValueError("An id is no whole number.")
        marks = [kind, chat_id, *map(message.get, ("message_id", "date", "text")), *map(body.get, ("id", "data"))]
        fingerprint = hashlib.blake2b(json.dumps(marks).encode(), digest_size=8).hexdigest()
        return Arrival(update_id, fingerprint, chat_id, sender_id, json.dumps({"update_id": update_id, kind: body}))
    except (LookupError, TypeError, ValueError, AttributeError):
        log.warning("A malformed update is skipped.")
        return None


def _is_chatter(message: dict[str, Any], bot_id: int) -> bool:
    """A bot that is a group's admin is sent all of its talk, which must not be stored."""
    if message["chat"]["type"] == "private" or message.get("text", "").startswith("/"):
        return False
    replies_to_bot = message.get("reply_to_message", {}).get("from", {}).get("id") == bot_id
    return not (replies_to_bot or any(event in message for event in _EVENTS))
