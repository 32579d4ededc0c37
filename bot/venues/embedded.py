"""The city that comes with the bot."""

import hashlib

from bot.sources import OPENSTREETMAP
from bot.store import Store
from bot.store.venues import EMBEDDED_SOURCE
from fairpkg.bundled import bundled_file


def add_embedded_city(store: Store) -> None:
    """Adds the city to a database that has no venues there, and brings an earlier copy of it up to date."""
    streets = bundled_file("helsinki.streets").read_bytes()
    digest = hashlib.sha256(bundled_file("helsinki.csv").read_bytes() + streets).hexdigest()
    if store.imports.embedded_digest() == digest:
        return
    from bot.venues.importing import save_venues
    from bot.venues.streets import save_streets
    from fairpkg import Streets, geo, read_venues

    catalog = read_venues(bundled_file("helsinki.csv"))
    venues = list(catalog)
    if store.venues.count_around(*geo.centre(catalog.latitudes, catalog.longitudes), 1000):
        # A place that is missing by now has closed, or the operator has a list of their own.
        stored = store.imports.with_ids([venue.id for venue in venues])
        venues = [v for v in venues if v.id in stored and stored[v.id].source in (EMBEDDED_SOURCE, OPENSTREETMAP)]
    save_venues(store, venues, EMBEDDED_SOURCE)
    save_streets(store, Streets.from_bytes(streets), EMBEDDED_SOURCE)
    store.imports.set_embedded_digest(digest)
