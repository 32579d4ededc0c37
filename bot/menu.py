"""The command menu that Telegram shows behind "/"."""

import logging

from telegram import Bot, BotCommand, BotCommandScopeAllPrivateChats
from telegram.error import TelegramError

from bot.service.routes import COMMANDS

log = logging.getLogger(__name__)


async def register_menu(bot: Bot) -> None:
    def listed(where: str) -> list[BotCommand]:
        return [BotCommand(name, c.description) for name, c in COMMANDS.items() if c.listed in (where, "both")]

    try:
        await bot.set_my_commands(listed("private"), BotCommandScopeAllPrivateChats())
        await bot.set_my_commands(listed("groups"))
    except TelegramError as error:
        log.warning("The command menu is not registered (%s). Commands still work when typed.", error)
