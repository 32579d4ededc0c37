"""Whatever a file holds, reading it gives sound venues and ratings or an `InvalidInput`.

FUZZ_ROUNDS=3000 makes a longer run.
"""

import json
import os
import random
import re
from dataclasses import asdict

import pytest

from fairpkg import InvalidInput
from tests.library.readers import samples
from tests.library.readers.samples import FILES, PLACES, archive, members, places, table

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 60))
RATINGS = "user,venue,rating,date\nann,1,4,2024-03-01\nann,1,5,1.2.2024\nann,1,2,3 May 2020 10:00 +02\nbö,2,1,17\n"
SPLINTERS = [
    *(bytes([byte]) for byte in b"\x00\n\r\t\"',;|:<>&[]{}\\-\xff\xc3"),
    *(b"NaN", b"1e999", b"9" * 5000, b"null", b"\\ud800", b"&#0;", b"\xef\xbb\xbf", b"b'", "²٣".encode()),
]
ODD_VALUES = [
    *(None, True, -1, 10**400, 1e308, float("nan"), "", "node", "Feature", "\ud800", "²", "POINT (", "b'\\x'"),
    *([], [[]], [None, None], [1e308, -1e308], [{}], {}, {"lat": []}, {"name": {}}, "{1: 2}", "{[]: 1}", "(1,)"),
]
OUTLINE = {"type": "way", "id": 1, "nodes": [1], "members": [{"type": "node", "ref": 1}], "center": {"lat": 60.2}}
DOCUMENTS = {
    **{kind: json.loads(FILES[kind]) for kind in ("geojson", "json", "overpass")},
    "yelp": [json.loads(line) for line in FILES["yelp"].splitlines()],
    "areas": {"elements": [samples.node(1), OUTLINE | {"tags": {"name": "P", "leisure": "park", "end_date": "2999"}}]},
    "export": samples.feature({"@id": "node/1", "name": "A", "amenity": "bar"}, samples.point(60.17, 24.94)),
    "reviews": [{"user_id": "u", "business_id": "b", "stars": 4, "date": "2024-01-01"}] * 3,
}


def damaged(content, rng):
    data = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        patch = rng.choice([b"", rng.randbytes(1), rng.choice(SPLINTERS), data[other : other + 30]])
        data[at : at + rng.choice([0, 1, len(patch), 20])] = patch
    return bytes(data)


def with_odd_values(value, rng):
    if rng.random() < 0.06:
        return rng.choice(ODD_VALUES)
    if isinstance(value, dict):
        return {key: with_odd_values(part, rng) for key, part in value.items()}
    return [with_odd_values(part, rng) for part in value] if isinstance(value, list) else value


def venues_in(read, content):
    try:
        catalog = read(content)
    except InvalidInput as error:
        str(error).encode()
        return 0
    for venue in catalog:
        assert venue.id and venue.name.strip() and not re.search(r"[\x00-\x1f]", venue.name)
        assert abs(venue.latitude) <= 90 and abs(venue.longitude) <= 180
        assert venue.stars is None or 1 <= venue.stars <= 5
        json.dumps(asdict(venue), allow_nan=False, ensure_ascii=False).encode()
    return len(catalog)


def ratings_in(rated, content):
    try:
        rows = rated(content)
    except InvalidInput:
        return 0
    assert all(user and venue and 1 <= rating <= 5 for user, venue, rating in rows)
    assert len({(user, venue) for user, venue, _ in rows}) == len(rows)
    return len(rows)


@pytest.mark.parametrize("kind", FILES)
def test_damaged_bytes(read, kind):
    rng = random.Random(kind)
    counts = {venues_in(read, damaged(FILES[kind], rng)) for _ in range(ROUNDS)}
    assert 0 in counts


def test_damaged_parts_of_a_workbook(read):
    rng, parts = random.Random(0), members(FILES["xlsx"])
    chosen = rng.choices(sorted(parts), k=ROUNDS)
    counts = {venues_in(read, archive(parts | {name: damaged(parts[name], rng)})) for name in chosen}
    assert {0, len(PLACES)} <= counts


def test_damaged_ratings(rated):
    rng = random.Random(0)
    assert {0, 2} <= {ratings_in(rated, damaged(RATINGS.encode(), rng)) for _ in range(ROUNDS * 3)}


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_json_with_values_of_the_wrong_type(read, rated, kind):
    rng = random.Random(kind)
    contents = [json.dumps(with_odd_values(DOCUMENTS[kind], rng)) for _ in range(ROUNDS)]
    assert len({venues_in(read, content) + ratings_in(rated, content) for content in contents}) > 1


def test_any_name_survives_any_way_to_save_a_table(read):
    rng = random.Random(0)
    for _ in range(ROUNDS):
        names = [f"{n}{''.join(rng.choices('ab ,;|' + chr(34) + '<&=éЖ名🎉', k=8))}z" for n in range(3)]
        rows = [(" ".join(name.split()), *place[1:]) for name, place in zip(names, PLACES, strict=True)]
        order = rng.sample(range(4), 4)
        shuffled = [[row[column] for column in order] for row in (samples.HEADER, *rows)]
        text = table(shuffled, delimiter=rng.choice(",;\t|"), lineterminator=rng.choice(["\n", "\r\n", "\r"]))
        assert places(read(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))) == rows
