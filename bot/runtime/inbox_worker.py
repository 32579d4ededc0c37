"""Updates go into the database before Telegram is told that they arrived, and are handled from there."""

import time
from collections.abc import Iterable
from typing import Any

from bot.runtime.workers import ChatWorkers
from bot.service.transactions import Transactions
from bot.telegram.handlers import Handlers
from bot.telegram.updates import read_update


class InboxWorker:
    def __init__(self, transactions: Transactions, handlers: Handlers, bot_id: int) -> None:
        self._transactions, self._handlers, self._bot_id = transactions, handlers, bot_id
        self._inbox = transactions.store.inbox
        self.workers = ChatWorkers(self._step)

    async def accept(self, updates: Iterable[Any]) -> None:
        """Returns once they are safely on disk. Takes raw JSON, so that one odd update spoils no batch."""
        arrivals = [arrival for update in updates if (arrival := read_update(update, self._bot_id))]
        if arrivals:
            await self._transactions.write(lambda: self._inbox.add(arrivals, time.time()), synced=True)
            self.workers.wake({arrival.chat_id for arrival in arrivals})

    async def _step(self, chat_id: int) -> float | None:
        waiting = self._inbox.next_for(chat_id)
        if waiting is None:
            return None
        await self._handlers.handle(*waiting)
        return 0
