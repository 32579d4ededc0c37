"""Commands that run the bot."""

import asyncio
import ctypes
import os
import re
import signal
import sys
import tempfile
from collections.abc import Coroutine
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from bot.errors import SetupError
from bot.runtime.logs import set_up_logging
from bot.settings import Settings, load_settings

DEMO_PORT = 8000
# From glibc's malloc.h.
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
_NO_TOKEN = "No token. Get one from @BotFather and set TELEGRAM_BOT_TOKEN, or try the playground: fair-outing demo"
_ODD_TOKEN = "TELEGRAM_BOT_TOKEN doesn't look like a token, such as 123456:ABC-def. Copy it again from @BotFather."


def run() -> None:
    """Run the bot on Telegram."""
    settings = load_settings()
    if not settings.token:
        raise SetupError(_NO_TOKEN)
    if not re.fullmatch(r"[\w:-]+", settings.token, re.ASCII):
        raise SetupError(_ODD_TOKEN)
    set_up_logging(settings)
    until_stopped(_serve(settings))


def demo(
    port: Annotated[int | None, typer.Option(min=0, max=65535, help=f"Default: {DEMO_PORT}, or a free one.")] = None,
    db: Annotated[Path | None, typer.Option(help="Keep the playground's data in this file.")] = None,
) -> None:
    """Try the bot in a local chat page. Needs no token, and leaves the real database alone."""
    with tempfile.TemporaryDirectory(prefix="fair-outing-", ignore_cleanup_errors=True) as folder:
        until_stopped(_play(load_settings(), port, db or Path(folder) / "playground.db"))


def start() -> None:
    """Run the bot if a token is set, and else the playground."""
    if load_settings().token:
        run()
    else:
        demo()


def until_stopped(main: Coroutine[Any, Any, None]) -> None:
    """Runs a bot until SIGTERM or Ctrl+C, and lets it stop cleanly."""
    # Plans are solved side by side in threads, where more threads in each solve only cost memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A tap gives up the interpreter at every SQL step, and waits this long each time for a busy thread to hand it back.
    sys.setswitchinterval(0.0001)
    _share_one_heap()

    async def stoppable() -> None:
        task = asyncio.ensure_future(main)
        with suppress(NotImplementedError):  # Windows
            for number in (signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        with suppress(asyncio.CancelledError):
            await task

    with suppress(KeyboardInterrupt):
        asyncio.run(stoppable())


def _share_one_heap() -> None:
    """By default pyarrow and glibc give threads heaps of their own, and each keeps the most that it ever held."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)
        mallopt(_M_MMAP_THRESHOLD, 2**20)  # Larger blocks go back to the system as soon as they are freed.


async def _serve(settings: Settings) -> None:
    from bot.runtime.app import running

    async with running(settings) as runtime:
        await runtime.serve()


async def _play(real: Settings, port: int | None, db: Path) -> None:
    from bot.localapi import LocalTelegram
    from bot.playground import serve_playground
    from bot.runtime.app import running
    from bot.store import Store

    if db.resolve() == real.db.resolve():
        raise SetupError("The playground needs a database of its own. Give --db another file than OUTING_DB.")
    if real.db.is_file() and not db.exists():
        with Store(db) as store:
            store.upkeep.copy_catalog_from(real.db)
    async with AsyncExitStack() as stack:
        telegram = await stack.enter_async_context(LocalTelegram(keep_calls=100))
        telegram.ephemeral.flood_limited = False  # Telegram does not say, and this is what the bot assumes.
        settings = replace(real, token=telegram.token, api_url=telegram.url, db=db, webhook_url=None)
        settings = replace(settings, prefers_embedded_city=True)
        set_up_logging(replace(settings, log_level="WARNING" if real.log_level == "INFO" else real.log_level))
        typer.echo("Starting the playground. The very first plan waits for the solver to compile.", err=True)
        runtime = await stack.enter_async_context(running(settings))
        try:
            url = await stack.enter_async_context(serve_playground(telegram, DEMO_PORT if port is None else port))
        except OSError as error:
            if port is not None:
                raise SetupError(f"Can't use port {port}: {error.strerror}. Choose another with --port.") from None
            url = await stack.enter_async_context(serve_playground(telegram, 0))
        typer.echo(f"Open {url} to play. Ctrl+C stops it.")
        await runtime.failure
