"""The bots under test, each in a process of its own."""

import asyncio
import os
import re
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bot.localapi import LocalTelegram


class Process:
    def __init__(self, pid: int) -> None:
        self._folder = Path(f"/proc/{pid}")

    def megabytes(self, field: str) -> float:
        return int(re.findall(rf"{field}:\s+(\d+)", (self._folder / "status").read_text())[0]) * 1024 / 1e6

    def cpu_seconds(self) -> float:
        user, system = (self._folder / "stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


@asynccontextmanager
async def bot_process(kind: str, telegram: "LocalTelegram", db: Path, **variables: str) -> AsyncIterator[Process]:
    """It runs in the database's folder, with no settings but these, so it can reach nothing else."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OUTING_")}
    environment.update(TELEGRAM_BOT_TOKEN=telegram.token, TELEGRAM_API_URL=telegram.url, OUTING_DB=str(db))
    environment.update(OUTING_OFFLINE="1", OUTING_LOG_LEVEL="WARNING", PYTHONPATH=str(Path(__file__).parents[2]))
    environment.update(variables)
    command = ["bot", "run"] if kind == "real" else [__name__, kind]
    since = telegram.clock.now()
    process = await asyncio.create_subprocess_exec(sys.executable, "-m", *command, env=environment, cwd=db.parent)
    try:
        async with asyncio.timeout(300):
            while not any(call.time > since for call in telegram.calls_to("getUpdates")):
                await asyncio.sleep(0.2)
        yield Process(process.pid)
    finally:
        process.terminate()
        await process.wait()


def _run_bare(concurrent: bool) -> None:
    from telegram.ext import Application, CallbackQueryHandler

    async def answer(update, _) -> None:
        await update.callback_query.answer("Saved.")

    builder = (
        Application.builder().token(os.environ["TELEGRAM_BOT_TOKEN"]).concurrent_updates(16 if concurrent else False)
    )
    application = builder.base_url(f"{os.environ['TELEGRAM_API_URL']}/bot").build()
    application.add_handler(CallbackQueryHandler(answer))
    application.run_polling()


async def _run_unpaced() -> None:
    from bot.runtime.app import running
    from bot.settings import load_settings
    from bot.telegram.flood_limit import UNPACED, Limits

    limits = replace(UNPACED, seconds_between_redraws=Limits.seconds_between_redraws)
    async with running(load_settings(), limits) as runtime:
        await runtime.serve()


if __name__ == "__main__":
    if sys.argv[1] == "unpaced":
        from bot.cli.serving import until_stopped

        until_stopped(_run_unpaced())
    else:
        _run_bare(concurrent=sys.argv[1] == "bare-concurrent")
