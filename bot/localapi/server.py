"""The local Telegram: start it, point a bot at its `url`, and play the people."""

import secrets
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from typing import Any, Literal, Self, TypeVar

from bot.localapi.chats import Chat
from bot.localapi.endpoint import Call, Endpoint
from bot.localapi.faults import Faults, FloodLimits
from bot.localapi.loopback import serve_on_loopback
from bot.localapi.messages import Message
from bot.localapi.methods.account import menu
from bot.localapi.people import Person
from bot.localapi.protocol import Json
from bot.localapi.state import ServerState
from bot.localapi.timing import DEFAULT_TIMEOUT
from bot.localapi.users import User

T = TypeVar("T")

BOT_ID = 777_000_111
TELEGRAM_LIMITS = FloodLimits()


class LocalTelegram(ServerState):
    """A Bot API server for tests and the playground. Use it from one event loop; the bot may run anywhere."""

    def __init__(
        self,
        *,
        port: int = 0,
        first_id: int | None = None,
        flood: FloodLimits | None = TELEGRAM_LIMITS,
        answer_within: float = 15.0,
        webhook_pause: float = 1.0,
        keep_calls: int = 100_000,
    ) -> None:
        """Sets the server up without starting it.

        first_id: where the ids of users, chats, updates and taps start. By default the time in
            milliseconds, so that they do not clash with those of an earlier run.
        flood: None turns flood control off.
        answer_within: seconds after which a tap can no longer be answered.
        webhook_pause: seconds before the first retry of a webhook delivery; later pauses double.
        keep_calls: how many of the bot's latest calls stay in `calls`.
        """
        bot = User(BOT_ID, "Fair Outing", username="fair_outing_demo_bot", is_bot=True)
        first_id = time.time_ns() // 10**6 if first_id is None else first_id
        super().__init__(bot, first_id, flood, answer_within, webhook_pause)
        self.token = f"{BOT_ID}:{secrets.token_urlsafe(26)}"
        self.url = ""  # known once started
        self.faults = Faults()
        self.calls: deque[Call] = deque(maxlen=keep_calls)
        self._port = port
        self._running = AsyncExitStack()

    async def start(self) -> None:
        """After `stop`, starts again on the same port with everything as it was."""
        app = Endpoint(self, self.token, self.faults, self.calls).application()
        self.url = await self._running.enter_async_context(serve_on_loopback(app, self._port))
        self._port = int(self.url.rpartition(":")[2])

    async def stop(self) -> None:
        await self._running.aclose()
        await self.stop_webhook()

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.stop()

    def user(self, first_name: str, **profile: Any) -> Person:
        """Makes a person. `profile` may give last_name, username, language_code and is_bot."""
        return Person(self, first_name, **profile)

    def group(
        self, title: str, members: Sequence[User], *, kind: Literal["group", "supergroup", "forum"] = "group"
    ) -> Chat:
        """Makes a group, owned by its first member. The bot is not in it until someone adds it."""
        chat = self.new_chat("group" if kind == "group" else "supergroup", title, is_forum=kind == "forum")
        chat.statuses.update({**dict.fromkeys(members, "member"), members[0]: "creator"})
        if kind != "group":  # message 1 is the chat's creation, which is why no topic has that id
            self.post(Message(chat, members[0], extra={"supergroup_chat_created": True}, is_service=True))
        return chat

    def menu(self, chat: Chat, user: User) -> list[Json]:
        """The commands that this user is offered in this chat, in their language."""
        return menu(self, chat, user)

    def calls_to(self, *methods: str, chat: Chat | None = None) -> list[Call]:
        """The logged calls of these methods, or of any if none is named."""
        return [
            call
            for call in self.calls
            if (not methods or call.method in methods) and (chat is None or call.chat_id == chat.id)
        ]

    async def until(self, condition: Callable[[], T | None], timeout: float = DEFAULT_TIMEOUT) -> T:
        """The first true value of `condition`, which is tried after every call and every change anywhere."""
        return await self.changes.until(condition, timeout)

    async def confirmed(self, timeout: float = DEFAULT_TIMEOUT) -> None:
        """Waits until the bot has confirmed every update, which need not mean that it has handled them."""
        await self.updates.changes.until(lambda: not self.updates.pending, timeout)
