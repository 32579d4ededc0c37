"""Where a group has been, and which places on its list it has yet to try."""

from bot.model import Want
from bot.store import Store


def been(store: Store, chat_id: int) -> dict[str, float]:
    """When the group last went to each venue, the latest first."""
    visits: dict[str, float] = {}
    for plan in store.plans.took_place(chat_id):
        if package := store.packages.get(plan.package_id):
            # A fetched venue may have been evicted since.
            for venue_id in filter(store.venues.name, package.venue_ids):
                visits.setdefault(venue_id, plan.starts_at or package.made_at)
    return visits


def to_try(store: Store, chat_id: int) -> list[Want]:
    """Newest first. A place leaves by an outing that comes after it was wanted."""
    wants = store.wants.of(chat_id)
    visits = been(store, chat_id) if wants else {}
    return [want for want in wants if visits.get(want.venue_id, 0) < want.at]
