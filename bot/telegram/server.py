"""What the bot has found out about its Bot API server."""

import logging
import time
from contextlib import suppress
from typing import NamedTuple, cast

from telegram import Bot
from telegram.error import BadRequest, EndPointNotFound, Forbidden

from bot.service.transactions import Transactions
from bot.settings import Settings
from bot.telegram.http import AiohttpRequest

log = logging.getLogger(__name__)


class Finding(NamedTuple):
    """It is kept in the database, under its `key` and for so many `seconds`, since servers change."""

    key: str
    seconds: float
    remark: str


COUNTS_EPHEMERALS = Finding(
    "counts_ephemerals_until", 90 * 86400, "Members' own pages count towards a group's flood limit, and are paced so."
)
LACKS_EPHEMERALS = Finding(
    "lacks_ephemerals_until", 3600, "This Bot API server has no ephemeral messages, so members' pages open in private."
)


class Server:
    def __init__(self, bot: Bot, transactions: Transactions) -> None:
        self._bot, self._transactions, self._request = bot, transactions, cast(AiohttpRequest, bot.request)
        upkeep = transactions.store.upkeep
        self._until = {finding: upkeep.holds_until(finding.key) for finding in (COUNTS_EPHEMERALS, LACKS_EPHEMERALS)}
        self._outages_when_hidden: int | None = None

    def is_known(self, finding: Finding) -> bool:
        return time.time() < self._until[finding]

    async def learn(self, finding: Finding) -> None:
        if not self.is_known(finding):
            log.warning(finding.remark)
        until = self._until[finding] = time.time() + finding.seconds
        await self._transactions.write(lambda: self._transactions.store.upkeep.hold_until(finding.key, until))

    @property
    def is_trusted(self) -> bool:
        """Whether it has hidden a message from a group, and has been in reach ever since.

        This is not kept over a restart or an outage, in which an older server may have taken its place.
        """
        return self._outages_when_hidden == self._request.outages

    async def note_sent(self, *, was_hidden: bool) -> None:
        self._outages_when_hidden = self._request.outages if was_hidden else None
        if not was_hidden:
            await self.learn(LACKS_EPHEMERALS)

    async def has_ephemeral_methods(self) -> bool:
        """Behind a proxy, a self-hosted server can be swapped with no outage. So it is asked, which posts nothing."""
        if self._transactions.settings.api_url == Settings.api_url:
            return True
        try:
            with suppress(BadRequest, Forbidden):
                nothing = {"chat_id": self._bot.id, "receiver_user_id": self._bot.id, "ephemeral_message_id": 0}
                await self._bot.do_api_request("deleteEphemeralMessage", nothing)
        except EndPointNotFound:
            return False
        return True
