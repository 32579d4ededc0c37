"""Declaring commands, buttons and views, each beside its code. What an action returns is its reply or toast."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeVar

from bot.model import Message
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.service.context import Context

T = TypeVar("T")

Typed = Callable[[Context, str], Text | None]
Tapped = Callable[[Context, Tap], Text | None]
Draw = Callable[..., Message | None]
Chats = Literal["groups", "private", "both"]


@dataclass(frozen=True)
class Command:
    """A chat command. It is meant for `chats`, and `order` places it in /help all.

    Only those `in_menu` are in Telegram's menu and the short /help. A group's menu holds ten at most.
    Telegram hides an `ephemeral` one from the rest of the group, if it is in the menu.
    One for the private chat runs in a group too, so that it can point the way there.
    One that `takes_lists` may have a text as long as Telegram allows. One `for_research` has its own heading.
    """

    run: Typed
    help: Text
    order: int
    chats: Chats
    in_menu: bool
    ephemeral: bool
    takes_lists: bool
    for_research: bool


@dataclass(frozen=True)
class ButtonAction:
    """What a button does. A `costly` one posts or searches, so it counts towards a member's commands a minute.

    One that `toggles` would undo itself in a double tap. Its data must change with what its message shows: the same
    data twice in a moment then counts once. The answer of one that `alerts` stays until it is dismissed.
    """

    run: Tapped
    costly: bool
    toggles: bool
    alerts: bool


COMMANDS: dict[str, Command] = {}
BUTTONS: dict[str, ButtonAction] = {}
VIEWS: dict[str, Draw] = {}


def command(
    name: str,
    help: Text,
    *,
    order: int,
    chats: Chats = "groups",
    in_menu: bool = False,
    ephemeral: bool = False,
    takes_lists: bool = False,
    for_research: bool = False,
) -> Callable[[Typed], Typed]:
    def declare(run: Typed) -> Typed:
        _add(COMMANDS, name, Command(run, help, order, chats, in_menu, ephemeral, takes_lists, for_research))
        return run

    return declare


def button(
    action: str, *, costly: bool = False, toggles: bool = False, alerts: bool = False
) -> Callable[[Tapped], Tapped]:
    """Declares the first word of a button's data. Old messages hold it, so a released one stays."""

    def declare(run: Tapped) -> Tapped:
        _add(BUTTONS, action, ButtonAction(run, costly, toggles, alerts))
        return run

    return declare


def view(kind: str) -> Callable[[Draw], Draw]:
    """Declares a message that is drawn from the database as it goes out, from the ids in its name."""

    def declare(draw: Draw) -> Draw:
        _add(VIEWS, kind, draw)
        return draw

    return declare


def _add(table: dict[str, T], name: str, entry: T) -> None:
    if name in table:
        raise ValueError(f"{name!r} is declared twice.")
    table[name] = entry
