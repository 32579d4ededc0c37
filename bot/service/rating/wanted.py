"""Where a group has been, and which places on its list it has yet to try."""

from bot.model import Want
from bot.store import Store


def been(store: Store, chat_id: int) -> dict[str, float]:
    """When the group last went to each venue, the latest first."""
    visits: dict[str, float] = {}
    for outing in store.feedback.outings(chat_id):
        for venue in outing.stops:
            # A fetched venue may have been evicted since.
            if not outing.is_ahead and store.venues.name(venue.id):
                visits.setdefault(venue.id, outing.at)
    return visits


def to_try(store: Store, chat_id: int) -> list[Want]:
    """Newest first. A place leaves by an outing that comes after it was wanted."""
    wants = store.wants.of(chat_id)
    visits = been(store, chat_id) if wants else {}
    return [want for want in wants if visits.get(want.venue_id, 0) < want.at]
