"""Six friends, from the greeting to a booked table, with the bot and Telegram's limits at their real pace."""

import asyncio
import os
import time
from pathlib import Path

import pytest

from bot.localapi import FloodLimits
from bot.playground import serve_playground
from bot.telegram.flood_limit import Limits
from tests.localapi.phone import open_phone

NAMES = ("Ann", "Bo", "Cy", "Di", "Ed", "Flo")
# Seconds that a person takes to read a message and choose.
READING = 4


@pytest.mark.long
async def test_six_friends_reach_a_booked_table(idle, tmp_path):
    """The waits are printed, for `pytest -s`. tests/chat/telegram/test_pacing.py bounds them on a simulated clock."""
    folder, waits = Path(os.environ.get("SCREENSHOTS", tmp_path)), {}
    idle.telegram.flood, idle.telegram.ephemeral.flood_limited = FloodLimits(), False  # as in `fair-outing demo`
    await idle.start(Limits(), change_delay=10)
    async with serve_playground(idle.telegram, 0) as url, open_phone(url) as phone:
        phone.page.set_default_timeout(70_000)

        async def step(what, label, within, shows):
            await asyncio.sleep(READING)
            start = time.monotonic()
            await phone.tap(label, within)
            await phone.message(shows).wait_for()
            waits[what] = max(waits.get(what, 0), time.monotonic() - start)
            await phone.screenshot(folder / f"{phone.taps:02}-{what}.png", shows)

        await step("card", "Plan an outing", "", "Outing near")
        await step("menu", "When", "Outing near", "When shall we go?")
        await step("menu", (await phone.buttons("Outing near"))[3], "Outing near", "I make the plan on")
        for n, name in enumerate(NAMES):
            await phone.be(name)
            await step("page", "I'm in", "Outing near", "Name a favourite")
            place = (await phone.buttons("My picks"))[n % 4]
            await step("heart", place, "My picks", f"❤️ {place}")
        await step("plan", "Make the plan", "Outing near", "on foot")
        await step("shortlist", "Three options", "on foot", "Which would you go to?")
        await phone.message("🗺 A").wait_for()
        await phone.screenshot(folder / "shortlist-map.png", "🗺 A")
        for n, name in enumerate(NAMES, 1):
            await phone.be(name)
            await step("vote", "B" if n == 1 else "B · ", "Which would you go to?", f"B · {n}")
        await step("plan", "Take B", "Which would you go to?", "🗺 1 ")
        await step("on", "It's on!", "on foot", "6 coming")
        await step("mark", "+1", "6 coming", "7 coming")
        await step("mark", "I'll book", "7 coming", "Flo is booking")
        assert not await phone.cut_off()
    assert not [call for call in idle.telegram.calls if call.status == 429]
    print({what: round(seconds, 1) for what, seconds in waits.items()})
