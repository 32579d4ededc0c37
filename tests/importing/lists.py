"""Made-up lists of venues, and views of what is stored."""

import pandas as pd

from fairpkg import Venue

HELSINKI, LISBON = (60.17, 24.94), (38.715, -9.14)
NAMES = ("Anchor", "Birch Room", "Copper Pot", "Dovecote", "Ember", "Fig & Thyme")


def venues(city=HELSINKI, ids="123456", names=NAMES):
    return [
        Venue(venue_id, name, city[0] + n / 1000, city[1], ("bar",))
        for n, (venue_id, name) in enumerate(zip(ids, names, strict=False))
    ]


def ratings(*rows):
    return lambda known: pd.DataFrame([row for row in rows if row[1] in known], columns=["user", "venue", "rating"])


def names(store, city=HELSINKI):
    return sorted(venue.name for venue in store.venues.around(*city, 5000))


def rated_names(store):
    sql = "SELECT name, rating FROM imported_ratings JOIN venues ON id = venue_id ORDER BY name, rating"
    return store.db.execute(sql).fetchall()


def dump(store):
    return list(store.db.conn.iterdump())
