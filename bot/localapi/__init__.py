"""A Telegram Bot API server on loopback, with people who can be played from Python."""

from bot.localapi.chats import Chat
from bot.localapi.endpoint import Call
from bot.localapi.faults import FloodLimits
from bot.localapi.messages import Button, Message
from bot.localapi.people import Person
from bot.localapi.server import LocalTelegram
from bot.localapi.taps import Tap

__all__ = ["Button", "Call", "Chat", "FloodLimits", "LocalTelegram", "Message", "Person", "Tap"]
