"""How long /want takes to answer a file of 500 names, and how long another chat waits meanwhile.

The city and its names are made up. Of the names sent, half are right, a quarter have a slip, and a quarter are unknown.
Run it as `python -m benchmarks.long_list`.
"""

import asyncio
import random
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.localapi import LocalTelegram
from bot.runtime.app import running
from bot.settings import Settings
from bot.store import Store
from bot.telegram.flood_limit import UNPACED
from bot.venues.importing import save_venues
from fairpkg import Venue

LINES, CITY_SIZES = 500, (2_000, 20_000)


def made_up_name(rng: random.Random) -> str:
    words = ("".join(rng.choice("bdfgklmnprstv") + rng.choice("aeiou") for _ in range(rng.randint(2, 4))) for _ in "ab")
    return " ".join([*words, rng.choice(["", "", "Bar", "Kitchen", "House"])]).title().strip()


async def measure(size: int, folder: Path) -> None:
    rng = random.Random(1)
    venues = [
        Venue(str(n), made_up_name(rng), rng.gauss(61.498, 0.03), rng.gauss(23.761, 0.06), ("restaurant", "bar"))
        for n in range(size)
    ]
    with Store(folder / "bot.db") as store:
        save_venues(store, venues, "town")
    names = [venue.name for venue in rng.sample(venues, LINES)]
    names[::4] = [name[:2] + name[3:] for name in names[::4]]
    names[1::4] = [made_up_name(rng) for _ in names[1::4]]
    async with LocalTelegram(flood=None) as telegram:
        settings = Settings(token=telegram.token, api_url=telegram.url, db=folder / "bot.db")
        async with running(settings, UNPACED) as runtime:
            await runtime.prepared()
            ann = telegram.user("Ann")
            group = telegram.group("Friends", [ann])
            ann.add_bot(group)
            file = ann.send_file(group, "list.txt", "\n".join(names).encode())
            started, cpu, waits = time.perf_counter(), time.process_time(), []
            ann.command(group, "/want", reply_to=file)
            while not (reply := group.find("On the /list")):
                other, asked_at = telegram.user("Bo"), time.perf_counter()
                other.say(other.private, "/help")
                await telegram.until(other.private.find)
                waits.append(time.perf_counter() - asked_at)
                await asyncio.sleep(0.05)
            seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    print(f"{size:,} venues: {seconds:.1f} s ({cpu:.1f} s of CPU). {reply.text.partition(':')[0]}")
    print(f"  Another chat waited up to {max(waits):.2f} s.")


if __name__ == "__main__":
    for city_size in CITY_SIZES:
        with TemporaryDirectory() as scratch:
            asyncio.run(measure(city_size, Path(scratch)))
