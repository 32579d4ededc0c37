"""Why a sound call is refused: flood control, and failures on demand."""

import math
from collections import defaultdict, deque
from dataclasses import dataclass
from http import HTTPStatus

from bot.localapi.chats import Chat
from bot.localapi.protocol import ApiError, bad_request, too_many_requests


@dataclass(frozen=True)
class FloodLimits:
    """How fast the bot may send; None turns a limit off. Telegram publishes no size of a burst, so that is ours."""

    group_per_minute: int | None = 20
    overall_per_second: int | None = 30
    chat_burst: int | None = 10  # sends that one chat takes at once; after that, one a second


class FloodControl:
    """Messages and edits share one budget; answers to taps are free."""

    def __init__(self) -> None:
        self._overall: deque[float] = deque()
        self._groups: defaultdict[int, deque[float]] = defaultdict(deque)
        self._rested_at: dict[int, float] = {}  # when a chat has its whole burst back

    def charge(self, limits: FloodLimits, chat_id: int, now: float) -> None:
        """Counts one send, or raises a 429 that says when it would pass."""
        windows = [(self._overall, limits.overall_per_second, 1)]
        if chat_id < 0:
            windows.append((self._groups[chat_id], limits.group_per_minute, 60))
        rested_at = max(self._rested_at.get(chat_id, now), now)
        wait = 0.0 if limits.chat_burst is None else rested_at - now - (limits.chat_burst - 1)
        for sends, limit, seconds in windows:
            while sends and sends[0] <= now - seconds:
                sends.popleft()
            if limit is not None and len(sends) >= limit:
                wait = max(wait, sends[-limit] + seconds - now if limit else seconds)
        if wait > 0:
            raise too_many_requests(math.ceil(wait))
        for sends, _, _ in windows:
            sends.append(now)
        if limits.chat_burst is not None:
            self._rested_at[chat_id] = rested_at + 1


@dataclass
class Fault:
    method: str
    remaining: int
    chat: Chat | None
    after: bool  # the call takes effect first
    error: ApiError | None = None
    drop: bool = False
    stall: float = 0.0


class Faults:
    """Makes the bot's next calls fail.

    With `chat`, only calls about that chat fail. With `after`, the call takes effect and then fails.
    """

    def __init__(self) -> None:
        self.pending: list[Fault] = []

    def fail(
        self,
        method: str,
        status: int = 502,
        *,
        times: int = 1,
        chat: Chat | None = None,
        after: bool = False,
        retry_after: int = 1,
    ) -> None:
        error = too_many_requests(retry_after) if status == 429 else ApiError(status, HTTPStatus(status).phrase)
        self._add(Fault(method, times, chat, after, error=error))

    def refuse(self, method: str, reason: str, *, times: int = 1, chat: Chat | None = None) -> None:
        """A 400 in these words, such as "BUTTON_URL_INVALID"."""
        self._add(Fault(method, times, chat, after=False, error=bad_request(reason)))

    def drop(self, method: str, *, times: int = 1, chat: Chat | None = None, after: bool = False) -> None:
        """Closes the connection without a reply."""
        self._add(Fault(method, times, chat, after, drop=True))

    def stall(self, method: str, seconds: float, *, times: int = 1, chat: Chat | None = None) -> None:
        """The call takes effect, but its reply comes late."""
        self._add(Fault(method, times, chat, after=True, stall=seconds))

    def clear(self) -> None:
        self.pending.clear()

    def take(self, method: str, chat_id: int | None) -> Fault | None:
        for index, fault in enumerate(self.pending):
            if fault.method.lower() == method.lower() and (fault.chat is None or fault.chat.id == chat_id):
                fault.remaining -= 1
                if not fault.remaining:
                    del self.pending[index]
                return fault
        return None

    def _add(self, fault: Fault) -> None:
        if fault.remaining > 0:
            self.pending.append(fault)
