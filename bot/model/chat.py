"""Chats, their members, and the jobs that wait in them."""

from dataclasses import dataclass, field
from typing import Any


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
