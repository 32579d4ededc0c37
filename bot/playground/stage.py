"""The playground's group and its members, and how they look to the page."""

from bot.localapi import Chat, LocalTelegram, Message, Person
from bot.localapi.protocol import Json, present

FIRST_MEMBERS = ("Ann", "Bo", "Cy")
MAX_MEMBERS = 20
MAX_NAME = 64
SHOWN_MESSAGES = 300


class Stage:
    def __init__(self, telegram: LocalTelegram) -> None:
        self.telegram = telegram
        people = [telegram.user(name) for name in FIRST_MEMBERS]
        self.members = {person.id: person for person in people}
        self.group = telegram.group("Friday friends", people)
        people[0].add_bot(self.group)

    def add_member(self, name: str) -> Person:
        name = " ".join(name.split())
        if not 1 <= len(name) <= MAX_NAME:
            raise ValueError(f"Give a name of 1 to {MAX_NAME} characters.")
        if len(self.members) >= MAX_MEMBERS:
            raise ValueError(f"The playground has room for {MAX_MEMBERS} members.")
        person = self.telegram.user(name)
        self.members[person.id] = person
        person.join(self.group)
        return person

    def snapshot(self) -> Json:
        """Every chat at once, so that switching members needs no request."""
        return {
            "version": self.telegram.changes.version,
            "bot": self.telegram.bot.to_json(),
            "group": _chat_view(self.group),
            "members": [
                {
                    "id": person.id,
                    "name": person.first_name,
                    "private": _chat_view(person.private),
                    "menus": {
                        "group": self.telegram.menu(self.group, person),
                        "private": self.telegram.menu(person.private, person),
                    },
                }
                for person in self.members.values()
            ],
        }


def _chat_view(chat: Chat) -> Json:
    return {"id": chat.id, "title": chat.title, "messages": list(map(_message_view, chat.messages[-SHOWN_MESSAGES:]))}


def _message_view(message: Message) -> Json:
    sender, replied, prompt = message.sender, message.reply_to, message.prompt or {}
    return present(
        id=message.id,
        edits=message.edits,
        date=message.date,
        sender={"id": sender.id, "name": sender.first_name},
        event=_event(message) if message.is_service else None,
        text=message.text,
        entities=message.entities,
        keyboard=[[button.to_json() for button in row] for row in message.keyboard],
        photo=message.photo and message.photo.to_json(),
        document=message.document and message.document.to_json(),
        location=message.extra.get("location"),
        quote=replied and {"name": replied.sender.first_name, "text": replied.text[:100]},
        asks=prompt.get("input_field_placeholder", "") if prompt.get("force_reply") else None,
        unseen=not (message.reached_bot or sender.is_bot),
    )


def _event(message: Message) -> str:
    """The page itself only ever adds people, but a test may stage more on the same server."""
    name = message.sender.first_name
    match message.extra:
        case {"new_chat_members": [newcomer]}:
            joined = newcomer["id"] == message.sender.id
            return f"{name} joined the group" if joined else f"{name} added {newcomer['first_name']}"
        case {"left_chat_member": member}:
            return f"{member['first_name']} is no longer in the group"
    return f"{name} changed the group"
