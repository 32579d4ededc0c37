"""Commands for whoever keeps the bot running."""

import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bot.errors import MapServiceError, SetupError
from bot.settings import load_settings
from bot.sources import OVERTURE, SOURCES, Source

if TYPE_CHECKING:
    from bot.store import Store

# Every source is asked about central Helsinki, which tells it nothing about any group.
_TOWN, _CENTRE, _RADIUS = "Helsinki", (60.1699, 24.9384), 300


def existing_store() -> "Store":
    """The configured database, for commands that have nothing to do without one."""
    from bot.store import Store

    path = load_settings().db
    if not path.exists():
        raise SetupError(f"There is no database at {path}. Run the bot first, or set OUTING_DB.")
    return Store(path)


def backup(
    target: Annotated[Path | None, typer.Argument(help="A new file or a folder. Default: beside the database.")] = None,
    out: Annotated[Path | None, typer.Option(help="The same as TARGET.")] = None,
) -> None:
    """Copy the database. Safe while the bot runs."""
    with existing_store() as store:
        target = target or out or store.path.parent
        if target.is_dir():
            target /= f"{store.path.stem}-{time.strftime('%Y%m%d-%H%M%S', time.gmtime())}.db"
        if target.exists():
            raise SetupError(f"{target} exists already. Choose a new name.")
        target.parent.mkdir(parents=True, exist_ok=True)
        unfinished = target.with_name(f"{target.name}.part")
        try:
            unfinished.touch(mode=0o600)
            store.upkeep.copy_to(unfinished)
            unfinished.rename(target)
        finally:
            unfinished.unlink(missing_ok=True)
    typer.echo(f"Backed up to {target}")


def health() -> None:
    """Exit with 0 if a bot is running on the database, hears from Telegram and can write."""
    from bot.runtime.lock import is_locked

    with existing_store() as store:
        if not is_locked(store.path):
            raise SetupError(f"No bot is running on {store.path}. Start it with: fair-outing run")
        if trouble := store.upkeep.trouble(time.time()):
            raise SetupError(trouble)
    typer.echo("ok")


def doctor() -> None:
    """Try Telegram and each map or data server, and say what works. Exits with 1 if one that is on fails."""
    settings = load_settings()
    checks: list[tuple[str, str, str | None, Callable[[str], str]]] = [
        ("Telegram", "TELEGRAM_BOT_TOKEN", settings.token, partial(_telegram, settings.api_url)),
        *((s.name, s.variable, settings.source_urls.get(s.name), partial(_try_source, s)) for s in SOURCES),
        ("Tiles", "OUTING_TILES_URL", settings.tiles_url, _tile),
    ]
    failed = False
    for name, variable, value, check in checks:
        started = time.monotonic()
        try:
            verdict = f"ok, {check(value)} ({time.monotonic() - started:.1f} s)" if value else f"off, see {variable}"
        except MapServiceError as error:
            verdict, failed = f"FAILED. {error}", True
        typer.echo(f"{name + ':':11}{verdict}")
    raise typer.Exit(int(failed))


def _telegram(api_url: str, token: str) -> str:
    from bot.sources.client import MapService

    service = MapService("Telegram", "TELEGRAM_API_URL", seconds=15, most_bytes=2**16)
    try:
        return service.call(
            f"{api_url}/bot{token}/getMe", lambda reply: f"@{json.loads(reply.body)['result']['username']}"
        )
    except (ValueError, LookupError, TypeError):
        raise MapServiceError("The server is no Bot API server. Check TELEGRAM_API_URL.") from None
    except MapServiceError as error:
        if error.status in (401, 404):
            raise MapServiceError("The token was refused. Copy TELEGRAM_BOT_TOKEN again from @BotFather.") from None
        raise


def _try_source(source: Source, url: str) -> str:
    if not source.data:
        return f"found {_TOWN}" if source.module.search(url, _TOWN) else f"but it does not know {_TOWN}"
    from bot.sources.client import Budget
    from bot.venues.fetching import MOST_BYTES, MOST_SECONDS
    from fairpkg.readers.options import Area

    budget = Budget(MOST_BYTES, MOST_SECONDS)
    count = len(source.module.fetch_places(url, Area(*_CENTRE, _RADIUS), budget).venues)
    said = f"{'' if count else 'but '}{count} venues in central {_TOWN}, {budget.spent / 1e6:.1f} MB"
    return f"{said}; {_streets(url)}" if source.name == OVERTURE else said


def _streets(url: str) -> str:
    """Without them, walks are only estimated, so this is no failure."""
    from bot.sources.segments import fetch_streets
    from fairpkg.streets import tiles

    try:
        streets = fetch_streets(url, tiles.touching(*_CENTRE, 1))
    except MapServiceError as error:
        return f"no streets. {error}"
    return "streets too" if len(streets.edges) else "no streets there"


def _tile(url: str) -> str:
    from bot.maps import tiles

    tiles.tile(url, 0, 0, 0)
    return "sent a picture"
