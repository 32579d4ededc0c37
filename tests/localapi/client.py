"""Real python-telegram-bot, pointed at the local server."""

from contextlib import asynccontextmanager

from telegram import InlineKeyboardButton, InlineKeyboardMarkup
from telegram.ext import Application, ExtBot
from telegram.request import HTTPXRequest


def connect(telegram, token=None):
    # Plain HTTP on loopback needs no proxy, and loading certificates would take most of a test's time.
    request, polling = (HTTPXRequest(httpx_kwargs={"verify": False, "trust_env": False}) for _ in range(2))
    return ExtBot(token or telegram.token, f"{telegram.url}/bot", request=request, get_updates_request=polling)


@asynccontextmanager
async def polling(telegram, *handlers):
    application = Application.builder().bot(connect(telegram)).build()
    application.add_handlers(handlers)
    async with application:
        await application.start()
        await application.updater.start_polling()
        try:
            yield application
        finally:
            await application.updater.stop()
            await application.stop()


async def fetch(bot):
    """Every waiting update, confirmed."""
    updates = []
    while batch := await bot.get_updates(offset=updates[-1].update_id + 1 if updates else None):
        updates += batch
    return updates


def keyboard(*rows):
    """A button's label is also its data."""
    return InlineKeyboardMarkup([[InlineKeyboardButton(label, callback_data=label) for label in row] for row in rows])
