"""A Telegram Bot API server on loopback, with people who can be played from Python.

    async with LocalTelegram() as telegram:
        ...  # start the bot with TELEGRAM_API_URL=telegram.url and TELEGRAM_BOT_TOKEN=telegram.token
        ann, bo = telegram.user("Ann"), telegram.user("Bo", language_code="de")
        group = telegram.group("Friends", [ann, bo])
        ann.add_bot(group)
        ann.command(group, "/plan")
        card = await group.expect("Outing")
        toast = (await bo.tap(card, card.buttons[0])).text

`Person` has every action. `telegram.faults` makes calls fail, `telegram.updates` repeats or reorders updates,
`telegram.clock.skip` moves the server's time, and `telegram.ephemeral` has switches for what Telegram leaves unsaid.
`telegram.calls_to` lists what the bot called.

It enforces Telegram's limits on texts, buttons, taps and floods, and privacy mode. It follows Telegram's documentation
and published source, and has not been compared with the live service. The 15 s for an answer and the burst of 10 are
our figures, and the wording of most refusals of ephemeral messages is our guess. It is stricter about HTML and
keyboards, and answers 404 to the methods that `methods` does not list.
"""

from bot.localapi.chats import Chat
from bot.localapi.endpoint import Call
from bot.localapi.faults import FloodLimits
from bot.localapi.messages import Button, Message
from bot.localapi.people import Person
from bot.localapi.server import LocalTelegram
from bot.localapi.taps import Tap

__all__ = ["Button", "Call", "Chat", "FloodLimits", "LocalTelegram", "Message", "Person", "Tap"]
