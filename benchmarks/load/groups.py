"""Made-up groups that play outings."""

import asyncio
import math
import random
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import fairpkg
from bot.localapi import LocalTelegram, Message, Person
from bot.localapi.messages import Button
from bot.localapi.taps import Tap

PATIENCE, _NEVER = 900, 90


def city_spots(venues: Path, count: int = 200) -> list[str]:
    """Where groups meet: at random venues that have a restaurant, a bar and a café within 400 m."""
    catalog = fairpkg.read_venues(venues)
    kinds = [catalog.in_category(kind) for kind in ("restaurant", "bar", "cafe")]
    spots = []
    for venue in random.Random(0).sample(catalog.venues, len(catalog)):
        nearby = catalog.within(venue.latitude, venue.longitude, 390)
        if all((nearby & kind).sum() >= 3 for kind in kinds):
            spots.append(f"{venue.latitude}, {venue.longitude}")
    return spots[:count]


class Page(NamedTuple):
    """Seconds from a tap on "I'm in" until its answer, and until the places of My picks were there."""

    answered: float
    filled: float
    is_in_group: bool


class Group:
    def __init__(self, telegram: LocalTelegram, spot: str, seed: int, size: int = 6) -> None:
        self._spot, self._random = spot, random.Random(seed)
        self.people = [telegram.user(f"Member {n}") for n in range(size)]
        self.chat = telegram.group("Friends", self.people)
        self.people[0].add_bot(self.chat)
        self.pages: list[Page] = []

    async def open_poll(self) -> None:
        self.card = await self._ask(f"/plan restaurant, bar, cafe near {self._spot}", "Make the plan")
        self.people[0].command(self.chat, "/rate")
        self.poll = await self.chat.expect(button="More places", after=self.card, timeout=PATIENCE)

    async def pick(self) -> None:
        """One after another, the members tap "I'm in" and a place on their page."""
        self.pages = []
        for person in self.people:
            page = await self._open_page(person)
            if places := _places(page):
                await person.tap(page, self._random.choice(places)).answer(PATIENCE)

    def ratings(self) -> list[Callable[[], Tap]]:
        rows = [number for number, row in enumerate(self.poll.keyboard) if row[0].text == "1"]
        return [
            partial(person.tap, self.poll, self._random.choice("12334455"), row=row)
            for row in rows
            for person in self.people
        ]

    def tap_ratings(self) -> list[Tap]:
        return [tap() for tap in self.ratings()]

    async def go(self, person: Person | None = None) -> None:
        await self._ask("/go", "Directions", person)

    async def give_feedback(self) -> None:
        follow_up = await self._ask("/feedback", "Not yet")
        answers = [(self._random.choice(follow_up.keyboard[-2]), None), ("❤️", 0)]
        for tap in [person.tap(follow_up, label, row=row) for person in self.people for label, row in answers]:
            await tap.answer(PATIENCE)
        for message in self.chat.messages:
            if message.photo:
                message.photo.content = b""  # Thousands of pictures would fill this process's memory.

    async def at_own_pace(self) -> dict[str, float]:
        """Members join within 20 s and tap two places each, vote on a shortlist, open a menu and ask for the plan.

        Returns the longest wait for each, in seconds.
        """
        chat, first, waits = self.chat, self.people[0], defaultdict[str, list[asyncio.Task[float]]](list)
        card = self.card = await self._ask(f"/plan restaurant, bar near {self._spot}", "Make the plan")

        async def waited(is_shown: Callable[[], object]) -> float:
            try:
                return await self.timed(lambda: chat.until(is_shown, _NEVER))
            except TimeoutError:
                return math.inf

        def watch(name: str, is_shown: Callable[[], object]) -> asyncio.Task[float]:
            waits[name].append(asyncio.create_task(waited(is_shown)))
            return waits[name][-1]

        async def pick(person: Person) -> None:
            await asyncio.sleep(self._random.uniform(0, 20))
            person.tap(card, "I'm in")
            if await watch("page", lambda: chat.find("My picks", only_for=person)) == math.inf:
                return
            page = chat.only_for(person)[-1]
            for n, place in enumerate(_places(page)[:2]):
                await asyncio.sleep(2)
                person.tap(page, place)
                watch("heart", lambda n=n: "❤" in _places(page)[n].text)

        await asyncio.gather(*map(pick, self.people))
        first.command(chat, "/options")
        await watch("shortlist", lambda: chat.find("Which would you go to?"))
        shortlist = await chat.expect("Which would you go to?")
        for person in self.people:
            await asyncio.sleep(1)
            person.tap(shortlist, shortlist.buttons[0])
            watch("vote", partial(_shows_vote, shortlist, person))
        await asyncio.sleep(1)
        first.tap(card, "When")
        await watch("menu", lambda: chat.find(button="Back"))
        await watch("plan", partial(chat.find, button="Directions", after=first.command(chat, "/go")))
        return {name: max(await asyncio.gather(*tasks)) for name, tasks in waits.items()}

    async def timed(self, action: Callable[[], Awaitable[object]]) -> float:
        start = time.monotonic()
        await action()
        return time.monotonic() - start

    async def _open_page(self, person: Person) -> Message:
        """Follows the bot to the private chat, if the page could not be sent in the group."""
        start = time.monotonic()
        tap = await person.tap(self.card, "I'm in").answer(PATIENCE)
        answered = time.monotonic() - start
        if tap.url:
            opened = person.open_link(tap.url)
            page = await person.private.expect("My picks", after=opened, timeout=PATIENCE)
        else:
            page = await self.chat.expect("My picks", after=self.card, only_for=person, timeout=PATIENCE)
        self.pages.append(Page(answered, time.monotonic() - start, is_in_group=not tap.url))
        return page

    async def _ask(self, command: str, button: str, person: Person | None = None) -> Message:
        asked = (person or self.people[0]).command(self.chat, command)
        return await self.chat.expect(button=button, after=asked, timeout=PATIENCE)


def _shows_vote(shortlist: Message, person: Person) -> bool:
    """Or the vote has closed, and there is nothing left to wait for."""
    return person.first_name in shortlist.text.partition("👍")[2].partition("\n")[0] or not shortlist.buttons


def _places(page: Message) -> list[Button]:
    return [button for button in page.buttons if (button.data or "").startswith("pick:")]
