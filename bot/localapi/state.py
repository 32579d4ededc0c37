"""Everything that the local Telegram knows, shared by the people's actions and the bot's methods."""

import itertools
from collections import OrderedDict
from dataclasses import dataclass
from weakref import WeakValueDictionary

from bot.localapi.chats import ADMINS, Chat
from bot.localapi.delivery import Updates, Webhook
from bot.localapi.faults import FloodControl, FloodLimits
from bot.localapi.messages import File, Message
from bot.localapi.protocol import Json
from bot.localapi.taps import Tap
from bot.localapi.timing import Changes, Clock
from bot.localapi.users import User

SUPERGROUP_BASE = -(10**12)


@dataclass
class EphemeralSettings:
    """How the server treats ephemeral messages. A test may change these at any time."""

    supported: bool = True  # False is a server before Bot API 10.3, which posts them to everyone
    window: float = 15.0  # seconds after a member's tap or ephemeral message in which the bot may send one
    lost: bool = False  # new messages and edits succeed, but never reach the member
    taps_have_chat: bool = True  # False leaves `message.chat` out of a tap on one
    replies_have_target: bool = True  # False leaves `reply_to_message` out of a member's reply to one
    flood_limited: bool = True  # whether they share the chat's flood limits, which Telegram does not say


class ServerState:
    """The users, chats, taps and waiting updates of one server."""

    def __init__(
        self, bot: User, first_id: int, flood: FloodLimits | None, answer_within: float, webhook_pause: float
    ) -> None:
        self.bot = bot
        self.flood = flood
        self.answer_within = answer_within
        self.webhook_pause = webhook_pause
        self.ephemeral = EphemeralSettings()
        self.get_chat_member_needs_admin = False  # Telegram promises that method only to a bot that is an admin
        self.clock = Clock()
        self.changes = Changes()
        self.ids = itertools.count(first_id)
        self.updates = Updates(first_id, self.clock, Changes(self.changes))
        self.flood_control = FloodControl()
        self.webhook: Webhook | None = None
        self.users: dict[int, User] = {bot.id: bot}
        self.chats: dict[int, Chat] = {}
        self.files: WeakValueDictionary[str, File] = WeakValueDictionary()
        self.open_taps: OrderedDict[str, Tap] = OrderedDict()
        self.recent_taps: OrderedDict[str, Tap] = OrderedDict()  # answered ones too
        self.commands: dict[tuple[str, int, int, str], list[Json]] = {}  # by scope type, chat, user and language

    def new_chat(self, type: str, title: str, *, id: int | None = None, is_forum: bool = False) -> Chat:
        if id is None:
            id = (SUPERGROUP_BASE if type == "supergroup" else 0) - next(self.ids)
        self.chats[id] = Chat(id, type, title, self.bot, Changes(self.changes), is_forum=is_forum)
        return self.chats[id]

    def post(self, message: Message) -> Message:
        """Puts a message in its chat, and sends it to the bot if the bot may see it."""
        message.date = self.clock.now()
        message.chat.add(message)
        if message.chat.shows_bot(message):
            self.deliver("message", message)
        return message

    def edit(self, message: Message, content: Json) -> None:
        """Sets these fields of a message, and tells the bot if the bot may see it."""
        for name, value in content.items():
            setattr(message, name, value)
        self.mark_edited(message)

    def mark_edited(self, message: Message) -> None:
        message.edit_date = self.clock.now()
        message.edits += 1
        message.chat.changes.notify()
        if message.chat.shows_bot(message):
            self.deliver("edited_message", message)

    def deliver(self, kind: str, message: Message) -> None:
        sent = message.to_json()
        if message.reply_to and message.reply_to.only_for and not self.ephemeral.replies_have_target:
            del sent["reply_to_message"]
        if self.updates.emit(kind, sent, message.chat.id) is not None:
            message.reached_bot = True

    def set_status(self, chat: Chat, user: User, status: str, *, by: User, before: Json | None = None) -> None:
        """Changes a membership, and tells the bot if it may know. Give `before` if the rights have changed already."""
        before = before or chat.member_json(user)
        chat.statuses[user] = status
        chat.changes.notify()
        if user is self.bot or chat.status(self.bot) in ADMINS:
            change = {
                "chat": chat.to_json(),
                "from": by.to_json(),
                "date": int(self.clock.now()),
                "old_chat_member": before,
                "new_chat_member": chat.member_json(user),
            }
            self.updates.emit("my_chat_member" if user is self.bot else "chat_member", change, chat.id)

    def new_tap(self, data: str) -> Tap:
        while self.open_taps and self.is_late(next(iter(self.open_taps.values()))):
            self.open_taps.popitem(last=False)
        now = self.clock.now()
        while self.recent_taps and now - next(iter(self.recent_taps.values())).time > self.ephemeral.window:
            self.recent_taps.popitem(last=False)
        tap = Tap(str(next(self.ids)), data, now)
        self.open_taps[tap.id] = self.recent_taps[tap.id] = tap
        return tap

    def is_late(self, tap: Tap) -> bool:
        return self.clock.now() - tap.time > self.answer_within

    def charge(self, chat: Chat, *, ephemeral: bool = False) -> None:
        """Counts one message or edit towards the flood limits."""
        if self.flood and (self.ephemeral.flood_limited or not ephemeral):
            self.flood_control.charge(self.flood, chat.id, self.clock.now())

    async def stop_webhook(self) -> None:
        webhook, self.webhook = self.webhook, None
        if webhook:
            await webhook.stop()
