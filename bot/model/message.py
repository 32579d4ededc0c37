"""Chats, their members, and the messages that go to them."""

import hashlib
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any

from fairpkg.venue import Venue


@dataclass(frozen=True)
class Member:
    """`language` is their app's, as Telegram gave it with the update in hand."""

    id: int
    first_name: str
    last_name: str | None = None
    username: str | None = None
    language: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Address:
    """A chat, and a topic in it (0 outside topics)."""

    chat_id: int
    thread_id: int = 0

    @property
    def private(self) -> bool:
        return self.chat_id > 0


@dataclass(frozen=True)
class Origin:
    """A member's tap or message, as far as an answer for their eyes alone needs it.

    It `is_ephemeral` if the group did not see it. `ephemeral_id` is then that of the message sent or tapped.
    `shared_place` is the name and position of a venue that the message shares, or that a command replies to.
    `file_id` and `file_size`, in bytes, are those of such a file.
    """

    member_id: int
    chat_id: int
    thread_id: int = 0
    at: float = 0.0
    tap_id: str = ""
    is_ephemeral: bool = False
    ephemeral_id: int = 0
    is_reply: bool = False
    shared_place: str = ""
    file_id: str = ""
    file_size: int = 0


@dataclass(frozen=True)
class Preferences:
    """A chat's /settings."""

    fairness: str = "proportionality"
    m: int = 1
    delta: float = 0.05
    algorithm: str = "grid-greedy"


@dataclass(frozen=True)
class QueuedJob:
    """Work that is too slow for a handler, or is due later."""

    id: int
    kind: str
    address: Address
    plan_id: int | None
    member_id: int | None
    args: dict[str, Any]


class Urgency(IntEnum):
    """How soon a change must show. A group gets 20 messages and edits a minute, and the more urgent get them first."""

    LATER = 1  # nobody is looking for it, as with a headcount
    MARK = 2  # it shows a tap that a toast has confirmed already, as with a heart or a vote
    AWAITED = 3  # somebody can't go on without it, as with a page, a menu or the plan; so is every new message


@dataclass(frozen=True)
class Delivery:
    """A message or an edit, as the flood limits see it. An ephemeral one is `only_for` a member."""

    chat_id: int
    urgency: Urgency
    only_for: int | None = None


@dataclass(frozen=True)
class Button:
    label: str
    data: str | None = None
    url: str | None = None


@dataclass(frozen=True)
class Pin:
    """A place as Telegram shows it by itself. It has no text, and cannot be edited."""

    latitude: float
    longitude: float
    title: str
    address: str


@dataclass(frozen=True)
class Route:
    """What a map needs to know besides its stops. `longest_leg` is in metres.

    For a shortlist, `labels` has each stop's marker, such as "B2". Stops with the same letter are one walk.
    """

    longest_leg: float = 0.0
    step_free: bool = False
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Message:
    """What the bot sends. `text` is Telegram HTML; with a `map_of` or a `file_name`, it is the caption.

    A message that `asks_for` a command is a question: a reply to it counts as that command's text.
    One that `removes` deletes the picture or file that it is drawn over, or is its caption if that is too old.
    """

    text: str
    keyboard: list[list[Button]] = field(default_factory=list)
    map_of: list[Venue] = field(default_factory=list)
    file_name: str | None = None
    file_text: str = ""
    asks_for: str | None = None
    route: Route | None = None
    pin: Pin | None = None
    removes: bool = False

    @property
    def is_plain(self) -> bool:
        return self == Message(self.text)

    @property
    def opens_reply(self) -> bool:
        return bool(self.asks_for and not self.keyboard)

    @cached_property
    def digest(self) -> str:
        """Tells whether an edit would change anything, without keeping the words."""
        return hashlib.blake2b(repr(self).encode(errors="replace"), digest_size=8).hexdigest()
