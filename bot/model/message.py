"""A message as data, with nothing of Telegram's library in it."""

import hashlib
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

from fairpkg.venue import Venue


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
