"""python-telegram-bot's HTTP calls over aiohttp, and trying them again.

The default client costs more than all the rest of a tap.
"""

import asyncio
import logging
import ssl
from collections.abc import Awaitable, Callable
from datetime import timedelta
from itertools import count
from typing import Any, TypeVar
from urllib.request import getproxies

import aiohttp
import certifi
from telegram.error import BadRequest, NetworkError, RetryAfter, TelegramError, TimedOut
from telegram.request import BaseRequest, RequestData

log = logging.getLogger(__name__)
T = TypeVar("T")

FIRST_PAUSE, LONGEST_PAUSE = 0.5, 15.0
_SECONDS_TO_CONNECT, _SECONDS_TO_ANSWER, _SECONDS_TO_UPLOAD = 5.0, 15.0, 45.0


class Unreachable(NetworkError):
    """The server took no connection at all."""


class AiohttpRequest(BaseRequest):
    def __init__(self) -> None:
        self._session: aiohttp.ClientSession | None = None
        # How often the server was out of reach, or a proxy said that it was.
        self.outages = 0

    @property
    def read_timeout(self) -> float:
        return _SECONDS_TO_ANSWER

    async def initialize(self) -> None:
        if self._session is None:
            # The system's authorities, and certifi's for a Python that finds none.
            trust = ssl.create_default_context()
            trust.load_verify_locations(certifi.where())
            connector = aiohttp.TCPConnector(ssl=trust, limit=0)
            self._session = aiohttp.ClientSession(connector=connector, trust_env=_uses_proxy())

    async def shutdown(self) -> None:
        if self._session:
            await self._session.close()
            self._session = None

    async def do_request(  # type: ignore[override]
        self, url: str, method: str, request_data: RequestData | None = None, read_timeout: Any = None, **_: Any
    ) -> tuple[int, bytes]:
        if self._session is None:
            raise NetworkError("The connection is closed.")
        seconds = read_timeout if isinstance(read_timeout, int | float) else _SECONDS_TO_ANSWER
        form = aiohttp.FormData(request_data.json_parameters if request_data else {})
        for field, (name, content, kind) in (request_data.multipart_data if request_data else {}).items():
            form.add_field(field, content, filename=name, content_type=kind)
            seconds = _SECONDS_TO_UPLOAD
        timeout = aiohttp.ClientTimeout(total=seconds, sock_connect=_SECONDS_TO_CONNECT)
        # The original errors are dropped, since they may quote the address, which holds the token.
        try:
            async with self._session.request(method, url, data=form, timeout=timeout) as reply:
                self.outages += reply.status >= 500
                return reply.status, await reply.read()
        except (aiohttp.ClientConnectorError, aiohttp.ConnectionTimeoutError) as error:
            self.outages += 1
            raise Unreachable(type(error).__name__) from None
        except TimeoutError:
            self.outages += 1
            raise TimedOut from None
        except (aiohttp.ClientError, OSError) as error:
            self.outages += 1
            raise NetworkError(type(error).__name__) from None


def _uses_proxy() -> bool:
    """aiohttp would look for one in a thread on every request."""
    return any(scheme in getproxies() for scheme in ("http", "https"))


def seconds_asked(error: TelegramError) -> float:
    """How long a 429 says to wait; 0 for any other error."""
    if not isinstance(error, RetryAfter):
        return 0.0
    pause = error.retry_after
    return pause.total_seconds() if isinstance(pause, timedelta) else pause


async def patiently(call: Callable[[], Awaitable[T]], *, tries_to_connect: int | None = None) -> T:
    """Tries again through a 429, a 5xx or a lost connection, for as long as they last.

    With `tries_to_connect`, it gives up on a server that takes no connection, whose address is likely wrong.
    """
    attempts, pause = count(1), FIRST_PAUSE
    while True:
        try:
            return await call()
        except BadRequest:
            raise
        except (NetworkError, RetryAfter) as error:
            if not (tries_to_connect and isinstance(error, Unreachable)):
                log.warning("Telegram is not ready (%s). Trying again.", error)
            elif next(attempts) == tries_to_connect:
                raise
            await asyncio.sleep(max(pause, seconds_asked(error)))
            pause = min(2 * pause, LONGEST_PAUSE)
