"""Long polling. python-telegram-bot's own loop confirms updates that are only in memory, so this one replaces it."""

import asyncio
import logging
from collections.abc import Callable

from telegram import Bot
from telegram.error import Conflict, EndPointNotFound, InvalidToken, TelegramError

from bot.errors import SetupError
from bot.telegram.http import FIRST_PAUSE, LONGEST_PAUSE, seconds_asked
from bot.telegram.updates import KINDS, Accept

log = logging.getLogger(__name__)

TOKEN_REJECTED = "Telegram rejected the token. Copy it again from @BotFather into TELEGRAM_BOT_TOKEN."
_POLL_SECONDS = 25


async def poll(bot: Bot, accept: Accept, on_contact: Callable[[], None]) -> None:
    """Runs until cancelled, or until the token is revoked."""
    offset, pause = None, FIRST_PAUSE
    while True:
        options = {"offset": offset, "timeout": _POLL_SECONDS, "allowed_updates": list(KINDS)}
        try:
            updates = await bot.do_api_request("getUpdates", options, read_timeout=_POLL_SECONDS + 10)
        except (InvalidToken, EndPointNotFound):
            raise SetupError(TOKEN_REJECTED) from None
        except TelegramError as error:
            advice = " Is another copy of the bot using this token?" if isinstance(error, Conflict) else ""
            log.warning("Can't get updates (%s). Trying again.%s", error, advice)
            await asyncio.sleep(max(pause, seconds_asked(error)))
            pause = min(2 * pause, LONGEST_PAUSE)
            continue
        on_contact()
        await accept(updates)
        ids = [u["update_id"] for u in updates if isinstance(u, dict) and isinstance(u.get("update_id"), int)]
        # With nothing left to confirm the offset is dropped, since Telegram's numbering restarts after an idle week.
        offset, pause = max(ids) + 1 if ids else None, FIRST_PAUSE
