"""The one way to call a map or data server: with our User-Agent, paced, limited in time and size, and retried."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeVar
from urllib.parse import urlsplit

import httpx
import tenacity

from bot.errors import MapServiceError, PassingError, TooLarge

T = TypeVar("T")

# The services' usage policies refuse a library's stock User-Agent.
USER_AGENT = "fair-outing/0.1 (self-hosted Telegram bot for planning group outings)"
# Seconds before a second try. They double for each further one.
FIRST_RETRY_AFTER = 1.0
_LONGEST_REST = 3600.0
# A call sits out a rest this short, and fails at once during a longer one.
_SHORT_REST = 5.0
_SECONDS_TO_CONNECT = 10.0


class Reply(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: bytes


class Budget:
    """The bytes and seconds that several calls share. Safe to use from several threads."""

    def __init__(self, most_bytes: int, seconds: float, progress: Callable[[], None] = lambda: None) -> None:
        self.most_bytes, self.deadline = most_bytes, time.monotonic() + seconds
        self.expected = self.spent = 0
        self._progress, self._lock = progress, threading.Lock()

    def expect(self, size: int) -> None:
        """Announces downloads, and refuses them before the first byte if they cannot fit."""
        with self._lock:
            self.expected = max(self.expected, self.spent) + size
            self._check(self.expected)

    def spend(self, size: int) -> None:
        with self._lock:
            self.spent += size
            self._check(self.spent)
        self._progress()

    def _check(self, total: int) -> None:
        if total > self.most_bytes:
            raise TooLarge(f"The area is too large: it takes over {self.most_bytes / 1e6:g} MB. Try a smaller one.")


@dataclass
class _Host:
    """What all calls of one service to one host share."""

    connections: threading.Semaphore
    turn: threading.Lock = field(default_factory=threading.Lock)
    next_call: float = -math.inf
    rests_until: float = -math.inf


_hosts: dict[tuple[str, str], _Host] = {}


@dataclass
class MapService:
    """A kind of server, and the rules for calling it.

    `seconds` and `most_bytes` limit one try. Only a `PassingError` is tried again. `seconds_between` and `connections`
    hold for the whole process. After a 429 the host is left alone as long as it asks, and for `shortest_rest` at least.
    """

    name: str
    variable: str
    seconds: float
    most_bytes: int
    tries: int = 1
    seconds_between: float = 0.0
    connections: int = 100
    shortest_rest: float = 30.0

    def call(
        self,
        url: str,
        read: Callable[[Reply], T],
        *,
        form: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        most_bytes: int | None = None,
        budget: Budget | None = None,
    ) -> T:
        """GETs `url`, or POSTs a `form`, and gives what `read` makes of a 200 or 206. Blocks.

        Raises `MapServiceError`, as `read` may too.
        """

        def attempt() -> T:
            with self._turn(url):
                reply = self._download(url, form, headers, most_bytes or self.most_bytes, budget)
            return read(reply)

        return tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(PassingError),
            stop=tenacity.stop_after_attempt(self.tries),
            wait=tenacity.wait_exponential(FIRST_RETRY_AFTER),
            reraise=True,
        )(attempt)

    def rest(self, url: str, seconds: float) -> None:
        """Leaves the host alone for that long."""
        host = self._host(url)
        host.rests_until = max(host.rests_until, time.monotonic() + seconds)

    def _host(self, url: str) -> _Host:
        return _hosts.setdefault((self.name, urlsplit(url).netloc), _Host(threading.Semaphore(self.connections)))

    @contextmanager
    def _turn(self, url: str) -> Iterator[None]:
        host = self._host(url)
        if not host.connections.acquire(timeout=2 * self.seconds):
            raise MapServiceError(f"Too many calls are waiting for the {self.name} server. Try again later.")
        try:
            with host.turn:
                if (rest := host.rests_until - time.monotonic()) > _SHORT_REST:
                    raise self._resting(rest)
                time.sleep(max(0.0, max(host.next_call, host.rests_until) - time.monotonic()))
                host.next_call = time.monotonic() + self.seconds_between
            yield
        finally:
            host.next_call = time.monotonic() + self.seconds_between
            host.connections.release()

    def _download(
        self,
        url: str,
        form: Mapping[str, str] | None,
        headers: Mapping[str, str] | None,
        most_bytes: int,
        budget: Budget | None,
    ) -> Reply:
        too_slow = MapServiceError(f"The {self.name} server took too long. Try again later.")
        too_large = TooLarge(f"The {self.name} server's answer is too large.")
        deadline = min(time.monotonic() + self.seconds, budget.deadline if budget else math.inf)
        if (seconds := deadline - time.monotonic()) <= 0:
            raise too_slow
        body = bytearray()
        try:
            with _client().stream(
                "POST" if form else "GET",
                url,
                data=form,
                headers=headers,
                timeout=httpx.Timeout(seconds, connect=min(seconds, _SECONDS_TO_CONNECT)),
                follow_redirects=not form,  # A redirect would drop the form.
            ) as response:
                self._check_status(url, response)
                if _number(response.headers.get("content-length")) > most_bytes:
                    raise too_large
                for chunk in response.iter_bytes():
                    body += chunk
                    if budget:
                        budget.spend(len(chunk))
                    if len(body) > most_bytes:
                        raise too_large
                    if time.monotonic() > deadline:
                        raise too_slow
        except httpx.TimeoutException:
            raise too_slow from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise PassingError(
                f"The connection to the {self.name} server failed ({type(error).__name__}). Try again later."
            ) from None
        return Reply(response.status_code, response.headers, bytes(body))

    def _check_status(self, url: str, response: httpx.Response) -> None:
        status, asked = response.status_code, min(_number(response.headers.get("retry-after")), _LONGEST_REST)
        if status == 429 or (status == 503 and asked):
            self.rest(url, rest := max(asked, self.shortest_rest))
            raise self._resting(rest)
        if status >= 500:
            raise PassingError(
                f"The {self.name} server is busy or down (HTTP {status}). Try again later.", status=status
            )
        if status not in (200, 206):
            raise MapServiceError(
                f"The {self.name} server answered HTTP {status}. Check {self.variable}.", status=status
            )

    def _resting(self, seconds: float) -> MapServiceError:
        kind = PassingError if seconds <= _SHORT_REST else MapServiceError
        return kind(f"The {self.name} server asked for a pause. Try again in {math.ceil(seconds)} seconds.", seconds)


def forget_hosts() -> None:
    """Ends every rest and pause."""
    _hosts.clear()


@cache
def _client() -> httpx.Client:
    limits = httpx.Limits(max_connections=None, max_keepalive_connections=20)
    return httpx.Client(headers={"User-Agent": USER_AGENT}, max_redirects=3, limits=limits)


def _number(header: str | None) -> float:
    """0 if it is missing or no number."""
    try:
        return max(0.0, float(header or 0))
    except ValueError:
        return 0.0
