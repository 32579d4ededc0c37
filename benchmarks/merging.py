"""How fast two sources' venues are merged and saved, or how well labelled pairs are matched.

python benchmarks/merging.py               # 5,000 made-up places from two sources
python benchmarks/merging.py pairs.jsonl   # a line a pair: {"set", "first", "second", "same"}, venues as objects
"""

import json
import random
import sys
import tempfile
import threading
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from bot.sources import OPENSTREETMAP, OVERTURE
from bot.store import Store
from bot.venues.importing import evict_areas, save_area
from bot.venues.importing.matching import find_matches
from fairpkg import Venue

CIRCLE = 38.715, -9.14, 2000
PLACES, IN_BOTH = 5000, 3000


class TimedStore(Store):
    """Notes how long each transaction holds the write lock."""

    held: list[float]

    @contextmanager
    def atomic(self) -> Iterator[None]:
        with super().atomic():
            start = time.perf_counter()
            yield
        self.held.append(time.perf_counter() - start)


def made_up_answers() -> dict[str, list[Venue]]:
    """4,000 places from each source, crowded towards the centre, with the shared ones about 15 m apart."""
    rng = random.Random(0)
    syllables = [consonant + vowel for consonant in "bcdfglmnprstv" for vowel in "aeiou"]
    answers: dict[str, list[Venue]] = {OPENSTREETMAP: [], OVERTURE: []}
    for n in range(PLACES):
        name = " ".join("".join(rng.choices(syllables, k=3)).title() for _ in range(rng.randint(1, 2)))
        kind = rng.choice(["restaurant", "cafe", "bar"])
        latitude, longitude = (centre + rng.triangular(-0.012, 0.012) for centre in CIRCLE[:2])
        venue = Venue(f"node/{n}", name, latitude, longitude, (kind,))
        if n < IN_BOTH or n % 2:
            answers[OPENSTREETMAP].append(replace(venue, opening_hours="Mo-Sa 11:00-23:00", needs={"vegan": True}))
        if n < IN_BOTH or not n % 2:
            twin = Venue(
                str(uuid.UUID(int=rng.getrandbits(128))),
                rng.choice([name, name.upper(), f"{name} {kind}", f"{name} Lisboa"]),
                latitude + rng.gauss(0, 1e-4),
                longitude + rng.gauss(0, 1e-4),
                (kind,),
                address=f"Rua {rng.choice(syllables)} {n % 90}",
                website=f"https://place{n}.example",
            )
            answers[OVERTURE].append(twin)
    return answers


def measure(store: TimedStore, label: str, action: Callable[[], object]) -> None:
    """Meanwhile another connection writes every 20 ms, as taps would."""
    waits: list[float] = []
    done, store.held = threading.Event(), []

    def tap() -> None:
        while not done.wait(0.02):
            start = time.perf_counter()
            with other.atomic():
                waits.append(time.perf_counter() - start)

    with Store(store.path) as other:
        thread = threading.Thread(target=tap)
        thread.start()
        wall, cpu = time.perf_counter(), time.thread_time()
        action()
        wall, cpu = time.perf_counter() - wall, time.thread_time() - cpu
        done.set()
        thread.join()
    print(
        f"{label}: {cpu:.2f} s of CPU, {wall:.2f} s in all; longest lock {max(store.held) * 1000:.0f} ms;"
        f" a tap waited {np.percentile(waits, 95) * 1000:.0f} ms (95th percentile), {max(waits) * 1000:.0f} at most"
    )


def speed() -> None:
    answers = made_up_answers()
    with tempfile.TemporaryDirectory() as folder, TimedStore(Path(folder) / "outing.db") as store:
        pages = store.venues.value("PRAGMA page_count")
        measure(store, "Save", lambda: save_area(store, answers, *CIRCLE))
        grown = (store.venues.value("PRAGMA page_count") - pages) * store.venues.value("PRAGMA page_size")
        [area] = store.venues.areas()
        print(f"{area.venues} venues for {PLACES} places; {grown / 1e6:.1f} MB, estimated as {area.size / 1e6:.1f}")
        measure(store, "Refresh", lambda: save_area(store, answers, *CIRCLE))
        measure(store, "Evict", lambda: evict_areas(store, 0))


def accuracy(path: Path) -> None:
    """Judges each pair by itself, as if its records came from two sources."""
    counts: defaultdict[str, Counter[tuple[bool, bool]]] = defaultdict(Counter)
    for line in path.read_text(encoding="utf-8").splitlines():
        pair = json.loads(line)
        venues = [Venue(**v | {"categories": tuple(v.get("categories", ()))}) for v in (pair["first"], pair["second"])]
        counts[pair["set"]][pair["same"], bool(find_matches(venues))] += 1
    for name, count in sorted(counts.items()):
        right, wrong, missed = count[True, True], count[False, True], count[True, False]
        print(f"{name}: {count.total()} pairs, precision {right}/{right + wrong}, recall {right}/{right + missed}")


if __name__ == "__main__":
    if sys.argv[1:]:
        accuracy(Path(sys.argv[1]))
    else:
        speed()
