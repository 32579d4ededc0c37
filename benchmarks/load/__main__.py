"""The bot under load, on loopback, with made-up groups who rate at random.

Run it on Linux as: python -m benchmarks.load CITY_FOLDER
"""

import argparse
import asyncio
import os
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left
from collections import defaultdict
from pathlib import Path
from statistics import median, quantiles

from benchmarks.load.bots import bot_process
from benchmarks.load.groups import Group, city_spots
from bot.localapi import FloodLimits, LocalTelegram
from bot.store import Store

PARTS = ("evening", "waits", "neighbours", "history")
EDITS = ("editMessageText", "editMessageMedia", "editEphemeralMessageText")
MESSAGES = ("sendMessage", "sendPhoto", "sendVenue", "sendDocument", *EDITS)
DAY = 86400
# Seconds for which Telegram lets a bot answer a tap, or send a page for it.
WINDOW = 15


async def everyone(groups: list[Group], step: str) -> None:
    await asyncio.gather(*(getattr(group, step)() for group in groups))


async def tap_rate(groups: list[Group]) -> float:
    """All the groups' ratings in one burst, until the last is answered."""
    start = time.monotonic()
    taps = [tap for group in groups for tap in group.tap_ratings()]
    for tap in taps:
        await tap.answer(600)
    return len(taps) / (time.monotonic() - start)


async def delivered(db: Path) -> None:
    """Waits for the marks and headcounts that were held back, so that they are counted too."""
    with Store(db) as store:
        while store.outbox.waiting_chats() or store.ephemerals.waiting_members():
            await asyncio.sleep(0.5)


def busiest_minute(telegram: LocalTelegram) -> int:
    times = defaultdict(list)
    for call in telegram.calls_to(*MESSAGES):
        times[call.chat_id].append(call.time)
    return max(n + 1 - bisect_left(chat, at - 60) for chat in times.values() for n, at in enumerate(chat))


def report_pages(groups: list[Group]) -> None:
    pages = [page for group in groups for page in group.pages]
    in_time = [page for page in pages if page.answered <= WINDOW]
    in_group, waits = sum(page.is_in_group for page in in_time), [page.filled for page in pages]
    print(f"Of {len(pages)} taps on “I'm in”, within {WINDOW} s: {in_group} got their page in the group,", end=" ")
    print(f"and {len(in_time) - in_group} a link to the private chat. {len(pages) - len(in_time)} were answered later")
    print(f"  Places were on {sum(wait <= WINDOW for wait in waits)} pages within {WINDOW} s.", end=" ")
    print(f"They took {median(waits):.1f} s (95%: {quantiles(waits, n=20)[-1]:.1f})")


async def evening(db: Path, spots: list[str], count: int) -> None:
    """Every group plans at once, under Telegram's limits."""
    async with LocalTelegram(flood=FloodLimits(), answer_within=600) as telegram:
        groups = [Group(telegram, spots[n % len(spots)], seed=n) for n in range(count)]
        async with bot_process("real", telegram, db) as bot:
            cpu, start = bot.cpu_seconds(), time.monotonic()
            await everyone(groups, "open_poll")
            await everyone(groups, "pick")
            before = bot.cpu_seconds()
            rate = await tap_rate(groups)
            tap_cpu = (bot.cpu_seconds() - before) / sum(len(group.ratings()) for group in groups)
            await everyone(groups, "go")
            await everyone(groups, "give_feedback")
            await delivered(db)
            seconds, cpu, peak = time.monotonic() - start, (bot.cpu_seconds() - cpu) / count, bot.megabytes("VmHWM")
        sent = telegram.calls_to(*MESSAGES)
        print(f"{count} groups of six planned at once, in {seconds:.0f} s. Peak memory: {peak:.0f} MB")
        print(f"Most messages and edits to one group in a minute: {busiest_minute(telegram)}")
        print(f"Calls refused with 429: {sum(call.status == 429 for call in sent)} of {len(sent)}")
        report_pages(groups)
        print(f"Taps a second: {rate:.0f}, at {1000 * tap_cpu:.2f} ms of CPU each")
        for kind in ("bare", "bare-concurrent"):
            async with bot_process(kind, telegram, db):
                bare = await tap_rate(groups)
            print(f"  {kind} python-telegram-bot: {bare:.0f}; ours is {rate / bare:.2f} times that")
        each = len(sent) / count
        print(f"An outing costs {cpu:.2f} s of CPU and {each:.1f} messages and edits")
        print(f"Outings a day: {DAY / cpu:,.0f} by one core, {DAY * 30 / each:,.0f} by Telegram's 30 messages a second")


async def waits(db: Path, spots: list[str], _: int) -> None:
    """Friends at their own pace, under Telegram's limits, first with their own pages outside them and then inside."""
    async with LocalTelegram(flood=FloodLimits()) as telegram, bot_process("real", telegram, db):
        for pages_count in (False, True):
            telegram.ephemeral.flood_limited = pages_count
            await Group(telegram, spots[0], seed=0, size=8).at_own_pace()  # The bot warms up, and learns the limits.
            groups = [Group(telegram, spots[0], seed=size, size=size) for size in (3, 6, 8)]
            print("Where pages count:" if pages_count else "Where pages do not count:")
            for group, longest in zip(groups, await asyncio.gather(*(g.at_own_pace() for g in groups)), strict=True):
                refused = sum(call.status == 429 for call in telegram.calls_to(chat=group.chat))
                figures = ", ".join(f"{name} {seconds:.1f} s" for name, seconds in longest.items())
                print(f"  {len(group.people)} members: {figures}; {refused} calls refused", flush=True)


async def probe(telegram: LocalTelegram, spots: list[str], count: int = 20) -> str:
    """New groups, one after another: what a lone page, a lone tap and a lone /go take."""
    pages, taps, plans = [], [], []
    for n in range(count):
        group = Group(telegram, spots[n % len(spots)], seed=n)
        await group.open_poll()
        await group.pick()
        pages += [page.filled for page in group.pages]
        taps += [await group.timed(tap) for tap in group.ratings()]
        plans.append(await group.timed(group.go))
        await group.give_feedback()
    return f"page {_spread(pages)}, tap {_spread(taps)}, /go {_spread(plans)}"


async def neighbours(db: Path, spots: list[str], _: int) -> None:
    async with LocalTelegram(flood=None, answer_within=600) as telegram, bot_process("unpaced", telegram, db) as bot:
        await probe(telegram, spots, 2)
        print(f"Alone: {await probe(telegram, spots)}")
        throttled = Group(telegram, spots[0], seed=0)
        telegram.faults.fail("sendMessage", 429, chat=throttled.chat, retry_after=600, times=1000)
        throttled.people[0].command(throttled.chat, "/plan")
        print(f"Beside a throttled group: {await probe(telegram, spots)}")

        crowd, solves = Group(telegram, spots[0], seed=0, size=200), []
        await crowd.open_poll()
        await tap_rate([crowd])
        for command in ("/categories 3 restaurants, 2 bars, cafe", "/near here within 20 km", "/walk 3 km"):
            crowd.people[0].command(crowd.chat, command)

        async def keep_solving() -> None:
            for person in crowd.people:
                solves.append(await crowd.timed(lambda: crowd.go(person)))  # noqa: B023
                person.command(crowd.chat, f"/walk {3000 + 10 * len(solves)}")

        solving = asyncio.create_task(keep_solving())
        beside = await probe(telegram, spots)
        solving.cancel()
        print(f"Beside 200 members whose /go takes {median(solves):.1f} s, again and again: {beside}")
        print(f"Peak memory: {bot.megabytes('VmHWM'):.0f} MB")


async def history(db: Path, spots: list[str], count: int) -> None:
    """Ten waves of outings by the same groups, as fast as the bot can go."""
    async with LocalTelegram(flood=None, answer_within=600, keep_calls=100) as telegram:
        groups = [Group(telegram, spots[n % len(spots)], seed=n) for n in range(count)]
        async with bot_process("unpaced", telegram, db) as bot:
            for wave in range(1, 11):
                await everyone(groups, "open_poll")
                await everyone(groups, "pick")
                await tap_rate(groups)
                await everyone(groups, "go")
                await everyone(groups, "give_feedback")
                costs = f"; {await probe(telegram, spots)}" if wave in (1, 10) else ""
                print(f"After {wave * count} outings: {bot.megabytes('VmRSS'):.0f} MB{costs}", flush=True)
            print(f"Peak memory: {bot.megabytes('VmHWM'):.0f} MB. Database: {db.stat().st_size / 1e6:.0f} MB")


def _spread(seconds: list[float]) -> str:
    return f"{1000 * median(seconds):.1f} ms (95%: {1000 * quantiles(seconds, n=20)[-1]:.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("city", type=Path, help="a folder with venues.csv and ratings.csv")
    parser.add_argument("--groups", type=int, default=200)
    parser.add_argument("--only", choices=PARTS)
    args = parser.parse_args()
    spots = city_spots(args.city / "venues.csv")
    for part in (evening, waits, neighbours, history):
        if args.only in (None, part.__name__):
            with tempfile.TemporaryDirectory() as folder:
                db = Path(folder) / "load.db"
                files = [str(args.city / "venues.csv"), "--ratings", str(args.city / "ratings.csv")]
                variables = {**os.environ, "OUTING_DB": str(db), "OUTING_OFFLINE": "1"}
                options = {"env": variables, "check": True, "capture_output": True}
                subprocess.run([sys.executable, "-m", "bot", "import", *files], **options)
                asyncio.run(asyncio.wait_for(part(db, spots, args.groups), 3600))


main()
