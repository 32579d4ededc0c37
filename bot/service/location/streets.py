"""Fetching an area's streets while the group rates. Nobody waits for them: until they come, walks are estimated."""

import logging

from bot.errors import MapServiceError, TooLarge
from bot.model import Address, Area
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.walk_cache import walked_circle
from bot.sources import OVERTURE

log = logging.getLogger(__name__)

# Seconds before each further try. After the last, the next plan there starts again.
RETRY_AFTER = (30.0, 300.0)
# Streets change more slowly than venues do.
_LIFETIME = 180 * 86400
# Metres. An area that takes too many bytes is halved, down to the least.
_MOST_RADIUS, _LEAST_RADIUS = 3500.0, 800.0
# Beyond every chat's queue, and every queue for venues.
_FIRST_QUEUE = 2**54


def start_street_fetch(context: Context, area: Area) -> None:
    """Plans within the same tenth of a degree share a queue, so the later ones find their streets fetched."""
    fetched = context.store.venues.area_covering(*area.position, area.radius)
    if OVERTURE in context.settings.source_urls and fetched and fetched.venues:
        queue = _FIRST_QUEUE + round(area.latitude * 10 + 900) * 3601 + round(area.longitude * 10 + 1800)
        context.queue(fetch_area_streets(area), None, at=Address(queue))


@job("streets", pool="streets")
def fetch_area_streets(job: JobContext, place: Area, radius: float = _MOST_RADIUS, tries: int = 0) -> Commit:
    from bot.sources.segments import fetch_streets
    from bot.venues.importing import evict_areas
    from bot.venues.streets import in_areas, save_fetched_streets, tiles_for

    circle = walked_circle(place)
    circle = circle._replace(radius=min(circle.radius, radius))
    wanted = sorted(in_areas(tiles_for(circle), job.store.venues.areas()))
    fresh = {t[:2] for t in job.store.streets.at(wanted) if t.source == OVERTURE and job.now - t.saved_at < _LIFETIME}
    due = [tile for tile in wanted if tile not in fresh]
    if not (due and OVERTURE in job.settings.source_urls):
        return nothing
    try:
        save_fetched_streets(job.store, fetch_streets(job.settings.source_urls[OVERTURE], due), due)
        evict_areas(job.store, job.settings.area_megabytes * 10**6)
    except TooLarge:
        log.warning("An area's streets take too many bytes, so its outer walks are estimated.")
        half = circle.radius / 2
        return job.next_step(fetch_area_streets(place, half, tries)) if half >= _LEAST_RADIUS else nothing
    except MapServiceError as error:
        log.warning("Fetching an area's streets failed, so its walks are estimated: %s", error)
        return _retry(place, radius, tries, error.retry_after or 0)
    except Exception:  # This queue has no chat to apologise to.
        log.exception("An area's streets could not be built or saved.")
        return _retry(place, radius, tries, 0)
    return nothing


def _retry(place: Area, radius: float, tries: int, least_pause: float) -> Commit:
    if tries >= len(RETRY_AFTER):
        return nothing
    again, pause = fetch_area_streets(place, radius, tries + 1), max(RETRY_AFTER[tries], least_pause)
    return lambda context: context.queue(again, None, due_at=context.now + pause)
