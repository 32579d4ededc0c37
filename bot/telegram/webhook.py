"""Updates by webhook. Telegram repeats a delivery until it gets a 200, which is sent once the update is stored."""

import asyncio
import hmac
import secrets
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from aiohttp import web
from telegram import Bot

from bot.errors import SetupError
from bot.settings import Settings
from bot.telegram.http import patiently
from bot.telegram.updates import KINDS, Accept

_SECRET_HEADER = "X-Telegram-Bot-Api-Secret-Token"
_SECONDS_TO_STORE = 10
# Telegram tries a failed delivery again within two minutes, so an error that is older than this has passed.
_ERROR_IS_RECENT = 180


@asynccontextmanager
async def webhook(bot: Bot, accept: Accept, settings: Settings, is_healthy: Callable[[], bool]) -> AsyncIterator[None]:
    secret = settings.webhook_secret or secrets.token_urlsafe(32)

    async def receive(request: web.Request) -> web.Response:
        if not hmac.compare_digest(request.headers.get(_SECRET_HEADER, "").encode(errors="replace"), secret.encode()):
            return web.Response(status=403, text="Wrong secret token.")
        try:
            async with asyncio.timeout(_SECONDS_TO_STORE):
                await accept([await request.json()])
        except (ValueError, LookupError, RecursionError):
            return web.Response(status=400, text="The body is not JSON.")
        except TimeoutError:
            return web.Response(status=503, text="The update could not be stored.")
        return web.Response()

    async def health(_: web.Request) -> web.Response:
        return web.Response(text="ok") if is_healthy() else web.Response(status=503, text="unhealthy")

    app = web.Application()
    # Any path, since a reverse proxy may or may not strip its own part of the address.
    app.add_routes([web.get("/health", health), web.post("/{path:.*}", receive)])
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=2)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, settings.webhook_host, settings.webhook_port).start()
        except OSError as error:
            where = f"{settings.webhook_host}:{settings.webhook_port}"
            raise SetupError(f"Can't listen on {where}: {error.strerror}. Change OUTING_WEBHOOK_LISTEN.") from None
        await patiently(lambda: bot.set_webhook(settings.webhook_url or "", allowed_updates=KINDS, secret_token=secret))
        yield
    finally:
        await runner.cleanup()


async def delivery_trouble(bot: Bot, url: str) -> str | None:
    """Why Telegram's updates do not arrive, if they don't. Only Telegram can know."""
    info = await bot.get_webhook_info()
    if info.url != url:
        return "The webhook has been changed or removed. Is another copy of the bot using this token?"
    failed_at = info.last_error_date.timestamp() if info.last_error_date else 0
    if info.pending_update_count and time.time() - failed_at < _ERROR_IS_RECENT:
        return f"Telegram can't deliver to the webhook ({info.last_error_message}). Check OUTING_WEBHOOK_URL."
    return None
