"""Checks a package as the group sees it against a venue file. It imports nothing of the project."""

import csv
import math
import re
from itertools import combinations, permutations


def read_city(path):
    with open(path, encoding="utf-8", newline="") as file:
        return [
            {
                "name": " ".join(row["name"].split()),
                "position": (float(row["latitude"]), float(row["longitude"])),
                "categories": {name.strip().lower() for name in re.split("[;|]", row["categories"])},
            }
            for row in csv.DictReader(file)
        ]


def metres(a, b):
    (lat_a, lon_a), (lat_b, lon_b) = map(math.radians, a), map(math.radians, b)
    cosine = math.sin(lat_a) * math.sin(lat_b) + math.cos(lat_a) * math.cos(lat_b) * math.cos(lon_a - lon_b)
    return 6_371_009 * math.acos(min(1, cosine))


def faults(city, stops, slots, walk):
    """`stops` are (name, map link); `slots` has a category name for each stop wanted."""
    venues = []
    for name, link in stops:
        position = tuple(map(float, re.search(r"mlat=([-\d.]+)&mlon=([-\d.]+)", link).groups()))
        matches = [v for v in city if v["name"].startswith(name.rstrip("…")) and metres(v["position"], position) < 1]
        if not matches:
            return [f"{name} is not in the city"]
        venues.append(matches[0])
    found = []
    if len(venues) != len(slots):
        found.append(f"{len(venues)} stops, not {len(slots)}")
    elif not any(
        all(s in v["categories"] for s, v in zip(order, venues, strict=True)) for order in permutations(slots)
    ):
        found.append(f"the stops cannot fill {slots}")
    for a, b in combinations(venues, 2):
        if a is b:
            found.append(f"{a['name']} comes twice")
        if metres(a["position"], b["position"]) > walk:
            found.append(f"{a['name']} and {b['name']} are over {walk} m apart")
    return found
