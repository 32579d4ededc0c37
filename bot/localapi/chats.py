"""A chat: who is in it, what was said, and what of that a bot in privacy mode may see."""

from collections.abc import Callable
from typing import TypeVar

from bot.localapi.messages import Message
from bot.localapi.protocol import Json
from bot.localapi.timing import PATIENCE, Changes
from bot.localapi.users import User

T = TypeVar("T")

ADMINS = ("creator", "administrator")
PRESENT = (*ADMINS, "member")
_ADMIN_RIGHTS = (
    "can_manage_chat",
    "can_delete_messages",
    "can_manage_video_chats",
    "can_restrict_members",
    "can_promote_members",
    "can_change_info",
    "can_invite_users",
    "can_post_stories",
    "can_edit_stories",
    "can_delete_stories",
)
_STATUS_FIELDS: dict[str, Json] = {
    "creator": {"is_anonymous": False},
    "administrator": {"is_anonymous": False, "can_be_edited": False, **dict.fromkeys(_ADMIN_RIGHTS, True)},
    "kicked": {"until_date": 0},
}


class Chat:
    def __init__(self, id: int, type: str, title: str, bot: User, changes: Changes, *, is_forum: bool = False) -> None:
        self.id = id
        self.type = type
        self.title = title
        self.bot = bot
        self.is_forum = is_forum
        self.changes = changes
        self.statuses: dict[User, str] = {}
        self.history: dict[int, Message] = {}
        self.topics: dict[int, Message] = {}
        self.upgraded_to: Chat | None = None
        self.last_message_id = 0
        self.last_bot: User | None = None

    def __repr__(self) -> str:
        return f"<{self.type} {self.title!r} {self.id}>"

    @property
    def messages(self) -> list[Message]:
        return list(self.history.values())

    @property
    def bot_messages(self) -> list[Message]:
        return [message for message in self.history.values() if message.sender is self.bot]

    def find(self, text: str = "", *, button: str | None = None, after: Message | None = None) -> Message | None:
        """The bot's newest message that contains `text`, has such a button, and came later than `after`."""
        for message in reversed(self.history.values()):
            if after and message.id <= after.id:
                break
            has_button = button is None or any(button in candidate.text for candidate in message.buttons)
            if message.sender is self.bot and text in message.text and has_button:
                return message
        return None

    async def expect(
        self, text: str = "", *, button: str | None = None, after: Message | None = None, timeout: float = PATIENCE
    ) -> Message:
        """Waits until `find` finds a message, whether sent or edited."""
        return await self.until(lambda: self.find(text, button=button, after=after), timeout)

    async def until(self, condition: Callable[[], T | None], timeout: float = PATIENCE) -> T:
        """The first true value of `condition`, which is tried whenever this chat changes."""
        try:
            return await self.changes.until(condition, timeout)
        except TimeoutError:
            latest = "\n".join(map(repr, self.messages[-6:]))
            raise TimeoutError(f"Still waiting after {timeout} s. {self!r} ends with:\n{latest}") from None

    def status(self, user: User) -> str:
        return self.statuses.get(user, "left")

    def has(self, user: User) -> bool:
        return self.status(user) in PRESENT

    def add(self, message: Message) -> None:
        self.last_message_id += 1
        message.id = self.last_message_id
        self.history[message.id] = message
        if message.sender.is_bot and not message.sender_chat:
            self.last_bot = message.sender
        self.changes.notify()

    def remove(self, message: Message) -> None:
        del self.history[message.id]
        self.changes.notify()

    def shows_bot(self, message: Message) -> bool:
        """Privacy mode."""
        if message.is_service:
            return self.has(self.bot)
        if not self.has(self.bot) or (message.sender.is_bot and not message.sender_chat):
            return False
        if self.type == "private" or self.status(self.bot) in ADMINS:
            return True
        if message.reply_to and message.reply_to.sender is self.bot:
            return True
        first = message.entities[0] if message.entities else None
        if not first or first["type"] != "bot_command" or first["offset"]:
            return False
        addressee = message.text[: first["length"]].partition("@")[2]
        return addressee.lower() == str(self.bot.username).lower() if addressee else self.last_bot is self.bot

    def member_json(self, user: User) -> Json:
        status = self.status(user)
        return {"user": user.to_json(), "status": status, **_STATUS_FIELDS.get(status, {})}

    def to_json(self) -> Json:
        name = "first_name" if self.type == "private" else "title"
        return {"id": self.id, "type": self.type, name: self.title, **({"is_forum": True} if self.is_forum else {})}
