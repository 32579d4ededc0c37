"""The command menu that Telegram shows behind "/".

It follows each member's app, except in a chat that chose its language with /language.
"""

import asyncio
import logging
import zlib
from contextlib import suppress
from functools import cached_property, partial

from telegram import Bot, BotCommand, BotCommandScopeAllPrivateChats, BotCommandScopeChat
from telegram.error import BadRequest, ChatMigrated, Forbidden, TelegramError

from bot.render.language import ENGLISH, offered, speaking
from bot.service import languages
from bot.service.account.help import listed
from bot.service.declare import COMMANDS
from bot.service.transactions import Transactions
from bot.telegram.http import patiently, seconds_asked

log = logging.getLogger(__name__)

# One worker renews the menus of all chats, so that an upgrade does not renew them all at once.
ALL_CHATS = 0
_REST_AFTER_FAILURE = 30.0
_HIDDEN = {"is_ephemeral": True}


class Menus:
    def __init__(self, bot: Bot, transactions: Transactions) -> None:
        self._bot, self._transactions = bot, transactions

    async def register(self) -> None:
        """The menus for all chats. English is the one for an app whose language the bot does not speak."""
        calls = (
            patiently(partial(self._set, language, private=private))
            for language in offered()
            for private in (True, False)
        )
        for result in await asyncio.gather(*calls, return_exceptions=True):
            if isinstance(result, TelegramError):
                log.warning("A command menu is not registered (%s). Commands still work when typed.", result)
            elif isinstance(result, BaseException):
                raise result

    async def _set(self, language: str, *, private: bool) -> None:
        scope, code = BotCommandScopeAllPrivateChats() if private else None, None if language == ENGLISH else language
        await self._bot.set_my_commands(menu(language, private=private), scope, code)

    async def step(self, chat_id: int) -> float | None:
        """For `ChatWorkers`. Renews outdated menus, or removes the menu of a chat whose choice was erased."""
        if chat_id == ALL_CHATS:
            return await self._renew_one()
        with suppress(TelegramError):
            await self._bot.delete_my_commands(BotCommandScopeChat(chat_id))
        return None

    async def _renew_one(self) -> float | None:
        store = self._transactions.store
        if (chat_id := store.chats.with_outdated_menu(self._version)) is None:
            return None
        chosen, language = store.chats.language(chat_id), languages.of_chat(store, chat_id)
        try:
            await self._bot.set_my_commands(menu(language, private=chat_id > 0), BotCommandScopeChat(chat_id))
        except (BadRequest, ChatMigrated, Forbidden) as error:
            log.warning("A chat's command menu is not registered (%s).", error)
        except TelegramError as error:
            return seconds_asked(error) or _REST_AFTER_FAILURE
        await self._transactions.write(lambda: store.chats.set_menu_version(chat_id, chosen, self._version))
        return 0

    @cached_property
    def _version(self) -> int:
        """Changes with the commands and their translations, since Telegram keeps a chat's menu for ever."""
        menus = [menu(language, private=private) for language in offered() for private in (True, False)]
        return 1 + zlib.crc32(repr(menus).encode())


def menu(language: str, *, private: bool) -> list[BotCommand]:
    commands = listed("private" if private else "groups", "both")
    with speaking(language):
        return [
            BotCommand(name, str(line), api_kwargs=_HIDDEN if COMMANDS[name].ephemeral and not private else None)
            for name, line in commands.items()
        ]
