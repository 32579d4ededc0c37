"""What a person can do in Telegram. Each action takes effect at once; an impossible one raises ValueError."""

import re
from typing import Any, Literal

from bot.localapi.chats import ADMINS, SEND_RIGHTS, Chat
from bot.localapi.markup import parse_text
from bot.localapi.messages import Button, File, Message
from bot.localapi.methods.account import menu
from bot.localapi.methods.content import MAX_CAPTION, MAX_TEXT
from bot.localapi.protocol import Json, present
from bot.localapi.state import SUPERGROUP_BASE, ServerState
from bot.localapi.taps import Tap
from bot.localapi.users import ANONYMOUS_ADMIN, CHANNEL_SENDER, User


class Person(User):
    """A user whom a test or the playground plays. `world` is the first release's name for `state`."""

    def __init__(
        self,
        state: ServerState | None = None,
        first_name: str = "",
        *,
        world: ServerState | None = None,
        **profile: Any,
    ) -> None:
        if (state := state or world) is None:
            raise TypeError("A person needs the server that they use: call LocalTelegram.user.")
        super().__init__(next(state.ids), first_name, **profile)
        self._state = state
        state.users[self.id] = self

    @property
    def private(self) -> Chat:
        """The chat with the bot, which may not write there until this person has."""
        if self.id not in self._state.chats:
            self._state.new_chat("private", self.first_name, id=self.id).statuses[self] = "member"
        return self._state.chats[self.id]

    def say(
        self,
        chat: Chat,
        text: str,
        *,
        reply_to: Message | None = None,
        topic: int | None = None,
        anonymous: bool = False,
        channel: str | None = None,
        openly: bool = False,
    ) -> Message:
        """Sends a text. `anonymous` writes as the group's admin, and `channel` as a channel with that title.

        A command that the menu marks as ephemeral is hidden from the others, unless it is sent `openly`,
        as by an app that is too old to hide it.
        """
        message = Message(chat, self, *_typed(text), reply_to=reply_to, thread_id=topic)
        if anonymous:
            if chat.status(self) not in ADMINS:
                raise ValueError("Only an admin can write anonymously.")
            message.sender, message.sender_chat = ANONYMOUS_ADMIN, chat.to_json()
        elif channel:
            message.sender = CHANNEL_SENDER
            message.sender_chat = {"id": SUPERGROUP_BASE - self.id, "type": "channel", "title": channel}
        elif not openly and self._is_ephemeral_command(chat, message.text):
            message.only_for = self
        return self._send(message)

    def command(self, chat: Chat, text: str, **options: Any) -> Message:
        """Sends a command addressed to the bot: in a group, "/walk 1 km" goes as "/walk@bot 1 km"."""
        if chat.type != "private":
            text = re.sub(r"^/\w++(?!@)", rf"\g<0>@{chat.bot.username}", text)
        return self.say(chat, text, **options)

    def pick(self, chat: Chat, command: str, *, topic: int | None = None) -> Message:
        """Picks a command from this person's menu, which sends it at once with no argument."""
        name = command.removeprefix("/")
        if all(offered["command"] != name for offered in menu(self._state, chat, self)):
            raise ValueError(f"The menu has no /{name}.")
        return self.command(chat, f"/{name}", topic=topic)

    def press(self, chat: Chat, label: str, *, location: tuple[float, float] | None = None) -> Message:
        """Presses a key of the reply keyboard. A key that asks for a location needs `location`."""
        key = next((key for row in chat.reply_keyboard for key in row if label in key["text"]), None)
        if key is None:
            raise ValueError(f"There is no “{label}” under the text field.")
        if not key.get("request_location"):
            return self.say(chat, key["text"])
        if location is None:
            raise ValueError(f"“{label}” asks for a location.")
        return self.share_location(chat, *location)

    def restart_app(self) -> None:
        """Clears every ephemeral message from this person's screen. The bot gets no sign of it."""
        for chat in self._state.chats.values():
            for message in chat.only_for(self):
                message.lost = True
                chat.changes.notify()

    def edit(self, message: Message, text: str) -> None:
        message.text, message.entities = _typed(text)
        self._state.mark_edited(message)

    def delete(self, message: Message, *, noticed: bool = True) -> None:
        """Deletes a message, of which the bot is not told.

        If the API server has not `noticed` either, an edit gets MESSAGE_ID_INVALID instead of "not found".
        """
        if not noticed and not message.only_for:
            message.chat.unnoticed_deletions.add(message.id)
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
        address: str = "",
    ) -> Message:
        """Shares a point, or with `venue` a place of that name and `address`. A `live` location can be moved."""
        location = present(**_point(latitude, longitude), live_period=900 if live else None)
        place = {"location": location, "title": venue, "address": address} if venue else None
        extra = present(location=location, venue=place)
        return self._send(Message(chat, self, extra=extra, reply_to=reply_to, thread_id=topic))

    def send_file(
        self, chat: Chat, name: str, content: bytes, *, caption: str = "", reply_to: Message | None = None
    ) -> Message:
        if not content or len(caption) > MAX_CAPTION:
            raise ValueError(f"A file has some content, and a caption of up to {MAX_CAPTION} characters.")
        file = File(f"file-{next(self._state.ids)}", name, content)
        self._state.files[file.id] = file
        return self._send(Message(chat, self, *parse_text(caption), document=file, reply_to=reply_to))

    def move(self, live_location: Message, latitude: float, longitude: float) -> None:
        live_location.extra = {"location": {**live_location.extra["location"], **_point(latitude, longitude)}}
        self._state.mark_edited(live_location)

    def tap(self, message: Message, button: str | Button, *, row: int | None = None) -> Tap:
        """Taps a button, given by its label or as one kept from an earlier keyboard."""
        if isinstance(button, str):
            button = message.button(button, row)
        if button.data is None:
            raise ValueError(f"“{button.text}” is a link, so the bot hears nothing of it.")
        self._require_member(message.chat)
        self._require_visible(message)
        return self.forge_tap(message, button.data)

    def forge_tap(self, message: Message, data: str) -> Tap:
        """Sends any callback data from any message, as a modified client could."""
        chat = message.chat
        tap = self._state.new_tap(data)
        tap.user_id, tap.chat_id = self.id, chat.id
        source = {"chat": chat.to_json(), "message_id": message.id, "date": 0} if message.deleted else message.to_json()
        if message.only_for and not self._state.ephemeral.taps_have_chat:
            del source["chat"]
        query = {"id": tap.id, "from": self.to_json(), "message": source, "chat_instance": str(chat.id), "data": data}
        tap.update_id = self._state.updates.emit("callback_query", query, chat.id)
        return tap

    def start(self, payload: str = "") -> Message:
        """Presses Start in the private chat. Telegram drops a payload that breaks its rules."""
        valid = re.fullmatch(r"[A-Za-z0-9_-]{1,64}", payload)
        return self.say(self.private, f"/start {payload}" if valid else "/start")

    def open_link(self, url: str) -> Message:
        """Follows a t.me/<bot>?start=... link, from a button or from the `url` of a tap's answer."""
        link = re.fullmatch(rf"(?:https?://)?t\.me/(?i:{self._state.bot.username})/?(?:\?start(?:=(.*))?)?", url)
        if not link:
            raise ValueError("That link does not open this bot.")
        return self.start(link[1] or "")

    def join(self, chat: Chat) -> None:
        self._state.set_status(chat, self, "member", by=self)
        self._announce(chat, new_chat_members=[self.to_json()])

    def leave(self, chat: Chat) -> None:
        self._announce(chat, left_chat_member=self.to_json())
        self._state.set_status(chat, self, "left", by=self)

    def promote(self, chat: Chat, user: User) -> None:
        """Makes a member an admin. As an admin, the bot sees every message."""
        self._state.set_status(chat, user, "administrator", by=self)

    def kick(self, chat: Chat, user: User) -> None:
        self._announce(chat, left_chat_member=user.to_json())
        self._state.set_status(chat, user, "kicked", by=self)

    def add_bot(self, chat: Chat) -> None:
        self._state.set_status(chat, chat.bot, "member", by=self)
        self._announce(chat, new_chat_members=[chat.bot.to_json()])

    def kick_bot(self, chat: Chat) -> None:
        self.kick(chat, chat.bot)

    def restrict_bot(self, chat: Chat, *kinds: str) -> None:
        """Forbids the bot to send these kinds ("text", "photos", "documents"), and allows it the others.

        A supergroup tells the bot. A basic group has only the permissions of all its members, and does not.
        """
        if not set(kinds) <= SEND_RIGHTS.keys():
            raise ValueError(f"The kinds are {', '.join(SEND_RIGHTS)}.")
        before = chat.member_json(chat.bot)
        chat.bot_may_not_send = set(kinds)
        if chat.type == "supergroup":
            self._state.set_status(chat, chat.bot, "restricted" if kinds else "member", by=self, before=before)

    def block_bot(self) -> None:
        self._state.set_status(self.private, self._state.bot, "kicked", by=self)

    def unblock_bot(self) -> None:
        self._state.set_status(self.private, self._state.bot, "member", by=self)

    def create_topic(self, chat: Chat, name: str) -> int:
        """Makes a topic in a forum, and returns its thread id."""
        if not chat.is_forum:
            raise ValueError("Only a forum has topics.")
        thread_id = chat.last_message_id + 1
        event = {"forum_topic_created": {"name": name, "icon_color": 0x6FB9F0}}
        chat.topics[thread_id] = Message(chat, self, extra=event, is_service=True, thread_id=thread_id)
        self._state.post(chat.topics[thread_id])
        return thread_id

    def close_topic(self, chat: Chat, topic: int | None) -> None:
        """Closes a topic, or General for None, to all but the admins. The bot gets TOPIC_CLOSED there."""
        self._announce_in_topic(chat, topic, "forum_topic_closed")
        chat.closed_topics.add(topic)

    def reopen_topic(self, chat: Chat, topic: int | None) -> None:
        self._announce_in_topic(chat, topic, "forum_topic_reopened")
        chat.closed_topics.discard(topic)

    def delete_topic(self, chat: Chat, topic: int, *, noticed: bool = True) -> None:
        """Deletes a topic and its messages. Telegram has no service message for this.

        If the API server has not `noticed`, a send gets TOPIC_DELETED instead of "message thread not found".
        """
        del chat.topics[topic]
        for message in [*chat.messages, *chat.ephemeral.values()]:
            if message.thread_id == topic:
                self.delete(message, noticed=noticed)

    def upgrade(self, chat: Chat, *, forum: bool = False, bot_joins: Literal["first", "last"] | None = None) -> Chat:
        """Makes the group a supergroup, and returns that. The old messages stay in the old chat.

        With `bot_joins`, the bot is also told that it joined the new chat, before or after the upgrade's messages.
        """
        if chat.type != "group" or chat.upgraded_to:
            raise ValueError("Only a basic group can be upgraded.")
        supergroup = self._state.new_chat("supergroup", chat.title, is_forum=forum)
        supergroup.statuses.update(chat.statuses)
        supergroup.bot_may_not_send = set(chat.bot_may_not_send)
        chat.upgraded_to = supergroup
        outside = {"user": chat.bot.to_json(), "status": "left"}
        if bot_joins == "first":
            self._state.set_status(supergroup, chat.bot, chat.status(chat.bot), by=self, before=outside)
        self._announce(chat, migrate_to_chat_id=supergroup.id)
        self._announce(supergroup, migrate_from_chat_id=chat.id)
        if bot_joins == "last":
            self._state.set_status(supergroup, chat.bot, chat.status(chat.bot), by=self, before=outside)
        return supergroup

    def _announce(self, chat: Chat, **event: Any) -> None:
        self._state.post(Message(chat, self, extra=event, is_service=True))

    def _announce_in_topic(self, chat: Chat, topic: int | None, event: str) -> None:
        if not chat.is_forum or (topic is not None and topic not in chat.topics):
            raise ValueError("This chat has no such topic.")
        self._state.post(Message(chat, self, extra={event: {}}, is_service=True, thread_id=topic))

    def _is_ephemeral_command(self, chat: Chat, text: str) -> bool:
        typed = re.match(rf"/(\w+)(?:@(?i:{chat.bot.username}))?(?:\s|$)", text)
        if not typed or chat.type == "private" or not self._state.ephemeral.supported:
            return False
        offered = menu(self._state, chat, self)
        return any(entry["command"] == typed[1] and entry.get("is_ephemeral") for entry in offered)

    def _require_visible(self, message: Message) -> None:
        if message.only_for and (message.only_for is not self or message.lost):
            raise ValueError(f"{self.first_name} does not see that message.")

    def _require_member(self, chat: Chat) -> None:
        if not chat.has(self):
            raise ValueError(f"{self.first_name} is not in this chat.")

    def _send(self, message: Message) -> Message:
        chat = message.chat
        self._require_member(chat)
        if chat.upgraded_to:
            raise ValueError("This group has become a supergroup: write there.")
        if message.reply_to:
            self._require_visible(message.reply_to)
            message.thread_id = message.reply_to.thread_id
            message.only_for = message.only_for or message.reply_to.only_for
        if message.thread_id in chat.closed_topics and chat.status(self) not in ADMINS:
            raise ValueError("This topic is closed.")
        if message.thread_id and message.thread_id not in chat.topics:
            raise ValueError("This chat has no such topic.")
        if chat.type == "private" and chat.statuses.setdefault(chat.bot, "member") == "kicked":
            raise ValueError("Unblock the bot first.")
        return self._state.post(message)


def _typed(source: str) -> tuple[str, list[Json]]:
    if not 1 <= len(source.strip()) <= MAX_TEXT:
        raise ValueError(f"A message has 1 to {MAX_TEXT} characters.")
    return parse_text(source)


def _point(latitude: float, longitude: float) -> Json:
    if not (-90 <= latitude <= 90 and -180 <= longitude <= 180):
        raise ValueError("Latitude runs from -90 to 90, and longitude from -180 to 180.")
    return {"latitude": latitude, "longitude": longitude}
