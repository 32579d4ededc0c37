"""The city that comes with the bot."""

import hashlib

from bot.sources import OPENSTREETMAP
from bot.store import Store
from bot.store.venues import EMBEDDED_SOURCE
from fairpkg.bundled import bundled_file, bundled_rows


def add_embedded_city(store: Store) -> None:
    """Adds the city to a database that has no venues there, and brings an earlier copy of it up to date."""
    files = (bundled_file(f"helsinki.{ending}").read_bytes() for ending in ("csv", "streets", "districts"))
    digest = hashlib.sha256(b"".join(files)).hexdigest()
    if store.imports.embedded_digest() == digest:
        return
    from bot.venues.importing import save_districts, save_venues
    from bot.venues.streets import save_streets
    from fairpkg import Streets, Venue, geo, read_venues

    catalog = read_venues(bundled_file("helsinki.csv"))
    venues = list(catalog)
    if store.venues.count_around(*geo.centre(catalog.latitudes, catalog.longitudes), 1000):
        # A place that is missing by now has closed, or the operator has a list of their own.
        stored = store.imports.with_ids([venue.id for venue in venues])
        venues = [v for v in venues if v.id in stored and stored[v.id].source in (EMBEDDED_SOURCE, OPENSTREETMAP)]
    save_venues(store, venues, EMBEDDED_SOURCE)
    save_streets(store, Streets.from_bytes(bundled_file("helsinki.streets").read_bytes()), EMBEDDED_SOURCE)
    rows = bundled_rows("helsinki.districts")
    districts = (Venue(r[0], r[3], float(r[1]), float(r[2]), names={name: name for name in r[4:]}) for r in rows)
    save_districts(store, districts)
    store.imports.set_embedded_digest(digest)
