"""Settings, from the environment or a .env file in the working directory."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from dotenv import dotenv_values

from bot.errors import SetupError
from bot.sources import SOURCES, Server

LONGEST_FOLLOWUP_DELAY = 366 * 86400
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


@dataclass(frozen=True)
class Settings:
    """`source_urls` has the address of each of `SOURCES` that is on. Only `load_settings` fills in the public ones."""

    token: str | None = field(default=None, repr=False)
    api_url: str = "https://api.telegram.org"
    db: Path = Path("fair-outing.db")
    followup_after: float | None = None
    source_urls: Mapping[str, str] = field(default_factory=dict, hash=False)
    tiles_url: str | None = None
    webhook_url: str | None = None
    webhook_secret: str | None = field(default=None, repr=False)
    webhook_host: str = "127.0.0.1"
    webhook_port: int = 8080
    log_level: str = "INFO"
    area_megabytes: int = 500
    # For the playground: a chat starts in the embedded city, and nothing is fetched there.
    prefers_embedded_city: bool = False
    # The least seconds from a new answer to a change of the package, so that the timing points at nobody.
    change_delay: float = 10

    @property
    def fetches_venues(self) -> bool:
        return bool(self.venue_servers)

    @property
    def venue_servers(self) -> dict[str, Server]:
        """By the name of their data."""
        chosen: dict[str, Server] = {}
        for server in self._servers():
            if server.source.data:
                chosen.setdefault(server.source.data.name, server)
        return chosen

    @property
    def geocoder(self) -> Server | None:
        return next((server for server in self._servers() if not server.source.data), None)

    def _servers(self) -> list[Server]:
        return [Server(source, self.source_urls[source.name]) for source in SOURCES if source.name in self.source_urls]


# Only these are read. The manual's table is made from them.
VARIABLES = {
    "TELEGRAM_BOT_TOKEN": "From BotFather",
    "TELEGRAM_API_URL": "The root of your own Bot API server, if you have one",
    "OUTING_DB": f"The SQLite file, on a local disk, for one bot alone. Default: `{Settings.db}`",
    "OUTING_FOLLOWUP_AFTER": "Seconds from an outing to its follow-up. Default: the first 10:00 after four hours",
    "OUTING_LOG_LEVEL": f"{', '.join(LOG_LEVELS)}. Default: {Settings.log_level}",
    "OUTING_OFFLINE": "1 turns off the public servers below. An address that you set still counts",
    **{
        source.variable: f"A server for {'venues' if source.data else 'addresses'}"
        + (", or `off`. Default: the public one" if source.public_url else ". Default: none")
        for source in SOURCES
    },
    "OUTING_TILES_URL": "Tiles to put under the map: a root, or a template with `{z}/{x}/{y}`. Default: none",
    "OUTING_AREAS_MB": f"Disk for the areas that chats fetch. Default: {Settings.area_megabytes}",
    "OUTING_WEBHOOK_URL": "The bot's public HTTPS address. Without it, the bot polls",
    "OUTING_WEBHOOK_LISTEN": f"Where it listens. Default: `{Settings.webhook_host}:{Settings.webhook_port}`",
    "OUTING_WEBHOOK_SECRET": "What Telegram must send with each update. Default: random at each start",
}


def load_settings() -> Settings:
    """The environment wins over .env, and an empty value counts as unset."""
    try:
        from_file = dotenv_values(".env", encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise SetupError(f"Can't read .env ({type(error).__name__}). Save it as a UTF-8 text file.") from None
    given = {**from_file, **os.environ}
    values = {name: value for name in VARIABLES if (value := (given.get(name) or "").strip())}
    host, port = _listen_address(values.get("OUTING_WEBHOOK_LISTEN"))
    settings = Settings(
        token=values.get("TELEGRAM_BOT_TOKEN"),
        api_url=(_url(values, "TELEGRAM_API_URL") or Settings.api_url).rstrip("/"),
        db=Path(values.get("OUTING_DB", Settings.db)).expanduser(),
        followup_after=_delay(values.get("OUTING_FOLLOWUP_AFTER")),
        source_urls={s.name: url for s in SOURCES if (url := _server(values, s.variable, s.public_url))},
        tiles_url=_server(values, "OUTING_TILES_URL"),
        webhook_url=_url(values, "OUTING_WEBHOOK_URL"),
        webhook_secret=values.get("OUTING_WEBHOOK_SECRET"),
        webhook_host=host,
        webhook_port=port,
        log_level=values.get("OUTING_LOG_LEVEL", Settings.log_level).upper(),
        area_megabytes=_megabytes(values.get("OUTING_AREAS_MB", str(Settings.area_megabytes))),
    )
    if settings.webhook_secret and not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", settings.webhook_secret):
        raise SetupError("OUTING_WEBHOOK_SECRET must be 1 to 256 letters, digits, _ or -.")
    if settings.log_level not in LOG_LEVELS:
        raise SetupError(f"OUTING_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}.")
    return settings


def _server(values: Mapping[str, str], name: str, public_url: str | None = None) -> str | None:
    """The address that is set, or else the public server, if there is one and the bot may use it."""
    offline = values.get("OUTING_OFFLINE", "0").lower()
    if offline not in _YES + _NO:
        raise SetupError("OUTING_OFFLINE must be 1 or 0.")
    if name not in values:
        return None if offline in _YES else public_url
    return None if values[name].lower() == "off" else _url(values, name)


def _url(values: Mapping[str, str], name: str) -> str | None:
    url = values.get(name)
    try:
        if url is None or ((parts := urlsplit(url)).scheme in ("http", "https") and parts.hostname and parts.port != 0):
            return url
    except ValueError:
        pass
    raise SetupError(f"{name} must be a full address that starts with http:// or https://.")


def _delay(text: str | None) -> float | None:
    if text is None:
        return None
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds <= LONGEST_FOLLOWUP_DELAY:
        raise SetupError(f"OUTING_FOLLOWUP_AFTER must be a number of seconds up to a year, such as 3600, not {text!r}.")
    return seconds


def _megabytes(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise SetupError(f"OUTING_AREAS_MB must be a whole number of megabytes, such as 500, not {text!r}.")
    return int(text)


def _listen_address(text: str | None) -> tuple[str, int]:
    if text is None:
        return Settings.webhook_host, Settings.webhook_port
    host, _, port = text.rpartition(":")
    if not (port.isdecimal() and 0 < int(port) < 65536):
        raise SetupError(f"OUTING_WEBHOOK_LISTEN must look like 127.0.0.1:8080, not {text!r}.")
    return host.strip("[]") or Settings.webhook_host, int(port)
