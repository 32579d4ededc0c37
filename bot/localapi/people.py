"""What a person can do in Telegram. Each action takes effect at once; an impossible one raises ValueError."""

import re
from typing import Any

from bot.localapi.chats import ADMINS, Chat
from bot.localapi.markup import parse_text
from bot.localapi.messages import Button, Message
from bot.localapi.methods.content import MAX_TEXT
from bot.localapi.protocol import Json, present
from bot.localapi.taps import Tap
from bot.localapi.users import ANONYMOUS_ADMIN, CHANNEL_SENDER, User
from bot.localapi.world import SUPERGROUP_BASE, World


class Person(User):
    def __init__(self, world: World, first_name: str, **profile: Any) -> None:
        super().__init__(next(world.ids), first_name, **profile)
        self._world = world
        world.users[self.id] = self

    @property
    def private(self) -> Chat:
        """The chat with the bot, which may not write there until this person has."""
        if self.id not in self._world.chats:
            self._world.new_chat("private", self.first_name, id=self.id).statuses[self] = "member"
        return self._world.chats[self.id]

    def say(
        self,
        chat: Chat,
        text: str,
        *,
        reply_to: Message | None = None,
        topic: int | None = None,
        anonymous: bool = False,
        channel: str | None = None,
    ) -> Message:
        """`anonymous` writes as the group's admin, and `channel` as a channel with that title."""
        message = Message(chat, self, *_typed(text), reply_to=reply_to, thread_id=topic)
        if anonymous:
            if chat.status(self) not in ADMINS:
                raise ValueError("Only an admin can write anonymously.")
            message.sender, message.sender_chat = ANONYMOUS_ADMIN, chat.to_json()
        elif channel:
            message.sender = CHANNEL_SENDER
            message.sender_chat = {"id": SUPERGROUP_BASE - self.id, "type": "channel", "title": channel}
        return self._send(message)

    def command(self, chat: Chat, text: str, **options: Any) -> Message:
        """Like `say`, but picked from the menu: in a group, "/walk 1 km" goes as "/walk@bot 1 km"."""
        if chat.type != "private":
            text = re.sub(r"^/\w++(?!@)", rf"\g<0>@{chat.bot.username}", text)
        return self.say(chat, text, **options)

    def edit(self, message: Message, text: str) -> None:
        message.text, message.entities = _typed(text)
        self._world.mark_edited(message)

    def delete(self, message: Message) -> None:
        """Telegram does not tell the bot."""
        message.chat.remove(message)

    def share_location(
        self,
        chat: Chat,
        latitude: float,
        longitude: float,
        *,
        reply_to: Message | None = None,
        topic: int | None = None,
        venue: str | None = None,
        live: bool = False,
    ) -> Message:
        """With `venue`, shares a place of that name. A `live` location can be moved."""
        location = present(**_point(latitude, longitude), live_period=900 if live else None)
        place = {"location": location, "title": venue, "address": ""} if venue else None
        extra = present(location=location, venue=place)
        return self._send(Message(chat, self, extra=extra, reply_to=reply_to, thread_id=topic))

    def move(self, live_location: Message, latitude: float, longitude: float) -> None:
        live_location.extra = {"location": {**live_location.extra["location"], **_point(latitude, longitude)}}
        self._world.mark_edited(live_location)

    def tap(self, message: Message, button: str | Button, *, row: int | None = None) -> Tap:
        """Taps a button, given by its label or as one kept from an earlier keyboard."""
        if isinstance(button, str):
            button = message.button(button, row)
        if button.data is None:
            raise ValueError(f"“{button.text}” is a link, so the bot hears nothing of it.")
        self._require_member(message.chat)
        return self.forge_tap(message, button.data)

    def forge_tap(self, message: Message, data: str) -> Tap:
        """Sends any callback data from any message, as a modified client could."""
        chat = message.chat
        tap = self._world.new_tap(data)
        source = {"chat": chat.to_json(), "message_id": message.id, "date": 0} if message.deleted else message.to_json()
        query = {"id": tap.id, "from": self.to_json(), "message": source, "chat_instance": str(chat.id), "data": data}
        tap.update_id = self._world.updates.emit("callback_query", query, chat.id)
        return tap

    def start(self, payload: str = "") -> Message:
        """Presses Start in the private chat. Telegram drops a payload that breaks its rules."""
        valid = re.fullmatch(r"[A-Za-z0-9_-]{1,64}", payload)
        return self.say(self.private, f"/start {payload}" if valid else "/start")

    def open_link(self, url: str) -> Message:
        """Follows a t.me/<bot>?start=... link."""
        link = re.fullmatch(rf"(?:https?://)?t\.me/(?i:{self._world.bot.username})/?(?:\?start(?:=(.*))?)?", url)
        if not link:
            raise ValueError("That link does not open this bot.")
        return self.start(link[1] or "")

    def join(self, chat: Chat) -> None:
        self._world.set_status(chat, self, "member", by=self)
        self._announce(chat, new_chat_members=[self.to_json()])

    def leave(self, chat: Chat) -> None:
        self._announce(chat, left_chat_member=self.to_json())
        self._world.set_status(chat, self, "left", by=self)

    def promote(self, chat: Chat, user: User) -> None:
        """Makes a member an admin. As an admin, the bot sees every message."""
        self._world.set_status(chat, user, "administrator", by=self)

    def kick(self, chat: Chat, user: User) -> None:
        self._announce(chat, left_chat_member=user.to_json())
        self._world.set_status(chat, user, "kicked", by=self)

    def add_bot(self, chat: Chat) -> None:
        self._world.set_status(chat, chat.bot, "member", by=self)
        self._announce(chat, new_chat_members=[chat.bot.to_json()])

    def kick_bot(self, chat: Chat) -> None:
        self.kick(chat, chat.bot)

    def block_bot(self) -> None:
        self._world.set_status(self.private, self._world.bot, "kicked", by=self)

    def unblock_bot(self) -> None:
        self._world.set_status(self.private, self._world.bot, "member", by=self)

    def create_topic(self, chat: Chat, name: str) -> int:
        """Returns the topic's thread id."""
        if not chat.is_forum:
            raise ValueError("Only a forum has topics.")
        thread_id = chat.last_message_id + 1
        event = {"forum_topic_created": {"name": name, "icon_color": 0x6FB9F0}}
        chat.topics[thread_id] = Message(chat, self, extra=event, is_service=True, thread_id=thread_id)
        self._world.post(chat.topics[thread_id])
        return thread_id

    def delete_topic(self, chat: Chat, topic: int) -> None:
        del chat.topics[topic]
        for message in chat.messages:
            if message.thread_id == topic:
                chat.remove(message)

    def upgrade(self, chat: Chat, *, forum: bool = False) -> Chat:
        """Returns the new supergroup. The old messages stay in the old chat."""
        if chat.type != "group" or chat.upgraded_to:
            raise ValueError("Only a basic group can be upgraded.")
        supergroup = self._world.new_chat("supergroup", chat.title, is_forum=forum)
        supergroup.statuses.update(chat.statuses)
        chat.upgraded_to = supergroup
        self._announce(chat, migrate_to_chat_id=supergroup.id)
        self._announce(supergroup, migrate_from_chat_id=chat.id)
        return supergroup

    def _announce(self, chat: Chat, **event: Any) -> None:
        self._world.post(Message(chat, self, extra=event, is_service=True))

    def _require_member(self, chat: Chat) -> None:
        if not chat.has(self):
            raise ValueError(f"{self.first_name} is not in this chat.")

    def _send(self, message: Message) -> Message:
        chat = message.chat
        self._require_member(chat)
        if chat.upgraded_to:
            raise ValueError("This group has become a supergroup: write there.")
        if message.reply_to:
            message.thread_id = message.reply_to.thread_id
        if message.thread_id and message.thread_id not in chat.topics:
            raise ValueError("This chat has no such topic.")
        if chat.type == "private" and chat.statuses.setdefault(chat.bot, "member") == "kicked":
            raise ValueError("Unblock the bot first.")
        return self._world.post(message)


def _typed(source: str) -> tuple[str, list[Json]]:
    if not 1 <= len(source.strip()) <= MAX_TEXT:
        raise ValueError(f"A message has 1 to {MAX_TEXT} characters.")
    return parse_text(source)


def _point(latitude: float, longitude: float) -> Json:
    if not (-90 <= latitude <= 90 and -180 <= longitude <= 180):
        raise ValueError("Latitude runs from -90 to 90, and longitude from -180 to 180.")
    return {"latitude": latitude, "longitude": longitude}
