"""Spending Telegram's flood limits, which count edits as messages, on what is most urgent."""

import asyncio
import time
from collections import defaultdict, deque
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from heapq import nlargest

from bot.model import Delivery, Urgency
from bot.telegram.server import COUNTS_EPHEMERALS, Server

# A worker, and the chat or member that it is to be woken for.
Waiter = tuple[Callable[[Iterable[int]], None], int]

# All in seconds. A request that hangs gives up its share of the overall limit.
_STALLED = 3.0
_BETWEEN_TURNS = 0.02
_GROUP_REMEMBERED = 600.0
# Members open their pages in a rush, which is over after so long without one.
_RUSH = 20.0
# The most pages that room is kept for, where they count.
_PAGES_IN_A_RUSH, _PAGES_OTHERWISE = 10, 3
_BURST_LEFT_FREE = {Urgency.AWAITED: 0, Urgency.MARK: 2, Urgency.LATER: 4}


@dataclass(frozen=True)
class Limits:
    seconds_between_redraws: float = 10.0
    # Quick taps merge into one mark, and both taps of a double tap land on the same button.
    seconds_before_mark: float = 0.5
    # A message that many tap, such as a vote, shows several taps with each edit.
    seconds_between_marks: float = 1.8
    group_window: float = 60.1
    group_messages: int = 20
    # What is not awaited stops here. The rest is for a menu and its way back, a shortlist, the plan and its map.
    group_redraws: int = 15
    chat_burst: int = 9
    overall_per_second: int = 30


# For a local server that has no limits.
UNPACED = Limits(0, 0, 0, group_messages=10**4, group_redraws=10**4, chat_burst=10**4, overall_per_second=10**4)


@dataclass
class _Spent:
    """A chat's recent calls."""

    times: deque[float] = field(default_factory=deque)
    # When it has its whole burst back, at one message a second.
    rested_at: float = 0.0

    def since(self, start: float) -> int:
        while self.times and self.times[0] <= start:
            self.times.popleft()
        return len(self.times)

    def below_at(self, count: int, window: float) -> float:
        """When fewer than so many calls will lie within the window."""
        return self.times[-count] + window if len(self.times) >= count else 0.0


@dataclass
class _Chat:
    public: _Spent = field(default_factory=_Spent)
    with_ephemerals: _Spent = field(default_factory=_Spent)
    held_until: float = 0.0
    failures: int = 0
    # People in the group, those who have been sent a page, and when the last of them got their first.
    size: int | None = None
    paged: set[int] = field(default_factory=set)
    paged_at: float = 0.0


class FloodLimiter:
    """Before a call, a worker sits out its chat's `wait`, and then asks whether it `is_turn` among all chats."""

    def __init__(self, limits: Limits, server: Server) -> None:
        self.limits, self._server = limits, server
        self._chats: defaultdict[int, _Chat] = defaultdict(_Chat)
        self._free_slots = limits.overall_per_second
        self._line: dict[Waiter, int] = {}
        self._called: set[Waiter] = set()
        self._next_turn: asyncio.TimerHandle | None = None

    def wait(self, delivery: Delivery) -> float:
        """Seconds until its chat has room for it, beside all that is more urgent and may still come."""
        chat, now = self._chats[delivery.chat_id], time.monotonic()
        is_shared = self._server.is_known(COUNTS_EPHEMERALS)
        if delivery.only_for and not is_shared:
            return 0.0
        spent = chat.with_ephemerals if is_shared else chat.public
        ready = [chat.held_until, spent.rested_at - self.limits.chat_burst + 1 + _BURST_LEFT_FREE[delivery.urgency]]
        if chat.public.times and not is_shared:
            # A second between messages costs little, and is safe even if ephemeral ones have used up the burst.
            ready.append(min(chat.public.times[-1] + 1, chat.with_ephemerals.rested_at - self.limits.chat_burst + 1))
        if delivery.chat_id < 0:
            unpaged = 0 if not is_shared else _PAGES_IN_A_RUSH if chat.size is None else chat.size - len(chat.paged)
            in_rush, otherwise = (
                spent.below_at(self._budget(delivery, max(0, min(unpaged, most))), self.limits.group_window)
                for most in (_PAGES_IN_A_RUSH, _PAGES_OTHERWISE)
            )
            ready += [otherwise, min(in_rush, chat.paged_at + _RUSH)]
        return max(0.0, max(ready) - now)

    def _budget(self, delivery: Delivery, pages_to_come: int) -> int:
        """Of how many calls in a minute it may be the last."""
        limits = self.limits
        if delivery.urgency is Urgency.AWAITED:
            return limits.group_messages
        room, third = limits.group_redraws - pages_to_come, max(1, limits.group_redraws // 3)
        if delivery.urgency is Urgency.LATER:
            room -= third
        elif not delivery.only_for and self._server.is_known(COUNTS_EPHEMERALS):
            # Hearts must not use up the room of a vote, which the whole group watches.
            room += (limits.group_messages - limits.group_redraws + 1) // 2
        return max(third, room)

    def is_turn(self, waiter: Waiter, delivery: Delivery) -> bool:
        """If not, the waiter is woken when it is: the most urgent first, and equal ones as they came."""
        if self._free_slots and (waiter in self._called or not (self._line or self._called)):
            return True
        # A tap opens only a short window for a page, so that goes before all else.
        self._line[waiter] = delivery.urgency + bool(delivery.only_for and delivery.urgency is Urgency.AWAITED)
        self._next_turn = self._next_turn or asyncio.get_running_loop().call_later(_BETWEEN_TURNS, self._call_next)
        return False

    def _call_next(self) -> None:
        """A turn is not kept for its waiter, who may find nothing left to send."""
        called = nlargest(self._free_slots, self._line, key=self._line.__getitem__)
        for wake, key in called:
            del self._line[wake, key]
            wake([key])
        self._called, loop = set(called), asyncio.get_running_loop()
        self._next_turn = loop.call_later(_BETWEEN_TURNS, self._call_next) if self._line or called else None

    @asynccontextmanager
    async def sending(self, delivery: Delivery) -> AsyncIterator[None]:
        """Counts a request, even a failed one: it may have arrived, and as late as at its end."""
        chat, start, loop = self._chats[delivery.chat_id], time.monotonic(), asyncio.get_running_loop()
        counts = [chat.with_ephemerals] if delivery.only_for else [chat.with_ephemerals, chat.public]
        for spent in counts:
            spent.times.append(start)
            spent.rested_at = max(spent.rested_at, start) + 1
        if delivery.only_for and delivery.only_for not in chat.paged:
            chat.paged.add(delivery.only_for)
            chat.paged_at = start
        while not self._free_slots:  # The turn has passed while a map was drawn.
            await asyncio.sleep(_BETWEEN_TURNS / 2)
        self._free_slots -= 1

        @cache  # Only the first call counts.
        def release() -> None:
            self._free_slots += 1

        loop.call_later(_STALLED, release)
        try:
            yield
        finally:
            loop.call_later(1, release)
            for spent in counts:
                with suppress(ValueError):
                    spent.times.remove(start)
                spent.times.append(time.monotonic())

    def is_busy(self, chat_id: int) -> bool:
        """Whether the chat has spent half of its budget."""
        chat = self._chats[chat_id]
        spent = chat.with_ephemerals if self._server.is_known(COUNTS_EPHEMERALS) else chat.public
        return 2 * self._count(spent) >= self.limits.group_messages

    def lacks_size(self, chat_id: int) -> bool:
        return self._server.is_known(COUNTS_EPHEMERALS) and self._chats[chat_id].size is None

    def set_size(self, chat_id: int, people: int) -> None:
        self._chats[chat_id].size = people

    def succeeded(self, chat_id: int) -> None:
        self._chats[chat_id].failures = 0

    async def refused(self, delivery: Delivery, seconds: float) -> None:
        """Heeds a 429. One that only the group's ephemeral messages explain shows that they count."""
        chat, limits, now = self._chats[delivery.chat_id], self.limits, time.monotonic()
        chat.held_until, calls = now + seconds, self._count(chat.with_ephemerals)
        if delivery.only_for:
            is_explained = calls > limits.chat_burst
        else:
            is_over = calls > limits.group_messages or chat.with_ephemerals.rested_at > now + limits.chat_burst
            is_explained = is_over and calls > self._count(chat.public)
        if is_explained:
            await self._server.learn(COUNTS_EPHEMERALS)

    def back_off(self, chat_id: int) -> int:
        """Holds the chat for longer with each failure in a row, and counts them."""
        chat = self._chats[chat_id]
        chat.failures += 1
        chat.held_until = time.monotonic() + min(0.5 * 2 ** min(chat.failures - 1, 7), 60)
        return chat.failures

    def forget_idle(self) -> None:
        now = time.monotonic()
        for chat_id, chat in list(self._chats.items()):
            self._count(chat.public)
            if not self._count(chat.with_ephemerals) and max(chat.held_until, chat.paged_at + _GROUP_REMEMBERED) < now:
                del self._chats[chat_id]

    def _count(self, spent: _Spent) -> int:
        return spent.since(time.monotonic() - self.limits.group_window)
