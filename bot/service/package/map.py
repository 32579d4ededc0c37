"""Drawing a package's map from the stored streets."""

from itertools import groupby, pairwise

import numpy as np

from bot.maps.layout import Points, framed_circle
from bot.maps.picture import draw_map
from bot.model import Message
from bot.model.message import Route
from bot.render import map as render
from bot.service.context import Context
from bot.service.declare import view
from bot.service.vote.leader import open_options
from bot.settings import Settings
from bot.sources import OPENSTREETMAP, OVERTURE
from bot.store import Store
from bot.venues.streets import Coverage, coverage, load_streets
from fairpkg import Catalog, Streets, Venue, geo
from fairpkg.streets.edges import MARGIN, Circle

_CONTEXT = 1500  # metres of other venues, where there are no streets to show
_WIDEST = 10_000


@view("map")
def draw_map_caption(context: Context, plan_id: int) -> Message | None:
    plan = context.stored_plan(plan_id)
    if options := open_options(context.store, plan, context.now):
        return render.shortlist_map([option.package for option in options])
    package = context.store.packages.get(plan.package_id)
    return render.map_message(package) if package else None


def map_picture(store: Store, settings: Settings, message: Message) -> bytes:
    """The picture of a message that has a `map_of`. It is slow, so it runs in a worker thread."""
    venues, route = message.map_of, message.route or Route()
    stops = np.array([(venue.latitude, venue.longitude) for venue in venues])
    circle = _around(stops, route.longest_leg / 2)
    covered, streets = _streets(store, circle)
    walks: list[Points | None] = []
    for _, numbers in groupby(range(len(venues)), key=lambda n: route.labels and route.labels[n][0]):
        own = list(numbers)
        if streets and len(own) > 1:
            reach = _within_reach(streets, stops[own], route.longest_leg)
            walks += _walks([venues[n] for n in own], reach, route.step_free)
        # Nobody walks from one package of a shortlist to the next.
        walks += [None] * (min(own[-1] + 1, len(venues) - 1) - len(walks))
    framed = Circle(*framed_circle(np.concatenate([stops, *(walk for walk in walks if walk is not None)])))
    if streets and not circle._replace(radius=circle.radius + MARGIN).holds(framed):
        covered, streets = _streets(store, framed)

    others = [] if streets else store.venues.around(*circle[:2], _CONTEXT)
    sources = store.venues.credits([venue.id for venue in (*venues, *others)])
    if covered:
        sources = [OPENSTREETMAP, *([OVERTURE] if OVERTURE in (*sources, covered.source) else [])]
    words = render.map_words(sources)
    return draw_map(
        venues, words, settings.tiles_url, streets=streets, walks=walks, context=others, labels=route.labels
    )


def _around(stops: Points, margin: float) -> Circle:
    centre = geo.centre(*stops.T)
    return Circle(*centre, max(float(geo.metres(*centre, *stops.T).max()) + margin, framed_circle(stops)[2]))


def _streets(store: Store, circle: Circle) -> tuple[Coverage | None, Streets | None]:
    covered = coverage(store, circle) if circle.radius <= _WIDEST else None
    return covered, load_streets(store, covered) if covered else None


def _within_reach(streets: Streets, stops: Points, longest_leg: float) -> Streets:
    """The streets that a leg can touch: the lines from any of its points to its ends are no longer than it is."""
    away = [geo.metres(*stop, *streets.positions.T) for stop in stops]
    is_near = np.any([a + b <= longest_leg + 2 * MARGIN for a, b in pairwise(away)], axis=0)
    return streets.only(is_near[streets.edges["start"]] | is_near[streets.edges["end"]]).tidied()


def _walks(venues: list[Venue], streets: Streets, step_free: bool) -> list[Points | None]:
    """Each leg as it is walked, or None where no street leads."""
    catalog = Catalog(venues).with_streets(streets, step_free=step_free)
    metres = catalog.distances(catalog.ids)
    return [
        catalog.route(*leg) if catalog.on_streets(leg) and np.isfinite(metres[n, n + 1]) else None
        for n, leg in enumerate(pairwise(catalog.ids))
    ]
