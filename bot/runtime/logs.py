"""Readable logs with no secret in them."""

import logging
import re
import sys
from types import TracebackType
from urllib.parse import quote

from bot.settings import Settings

_TOKEN = r"\d{5,}(?::|%3A)[\w-]{20,}"
# They log each request's address or content, or each tick.
_CHATTY = ("httpx", "httpcore", "telegram", "apscheduler", "aiohttp", "asyncio", "numba", "PIL", "filelock", "tzlocal")


class _Redacting(logging.Formatter):
    """Works on the finished text, so that tracebacks are covered too."""

    def __init__(self, secrets: list[str]) -> None:
        super().__init__("%(asctime)s %(levelname)-7s %(message)s", "%Y-%m-%d %H:%M:%S")
        spellings = [re.escape(spelling) for secret in secrets for spelling in (secret, quote(secret))]
        self._secret = re.compile("|".join([_TOKEN, *spellings]))

    def format(self, record: logging.LogRecord) -> str:
        return self._secret.sub("[secret]", super().format(record))


def set_up_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Redacting([secret for secret in (settings.token, settings.webhook_secret) if secret]))
    logging.basicConfig(level=settings.log_level, handlers=[handler], force=True)
    for name in _CHATTY:
        logging.getLogger(name).setLevel(logging.WARNING)
    sys.excepthook = _log_crash


def _log_crash(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    logging.critical("The bot crashed.", exc_info=(kind, error, trace))
