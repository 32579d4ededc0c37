"""Centring a plan so that the longest trip to it, in a straight line, is shortest."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bot.model import ANY_PLACE, Area, Plan
from bot.render import text
from bot.render.card import starts as replies
from bot.service.context import Context
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.move import Need, arrive, need_of, queue_of, require_allowance, start_fetch
from bot.service.location.nearby import Nearby, area_at, load_nearby
from bot.service.outing.attendance import attending
from fairpkg import Venue, geo

# The plan looks no further than this from the spot, or its stops could undo the fairness.
RADIUS = 800.0
# What counts as enough places, best first: so many for each stop, within so many metres.
_ENOUGH = ((4, 400.0), (1, RADIUS))
# A spot with less choice is taken only if it shortens the longest trip by this many metres.
_WORTH_OF_CHOICE = 3000.0
_STEPS_TO_MIDPOINT = 2000


def keep_halfway(context: Context, plan: Plan) -> None:
    """Call it when who comes has changed. A plan that has its package stays where it is."""
    if plan.is_halfway and not plan.package_id:
        context.queue(meet_halfway(), plan, replacing=True, at=plan.address)


@job("halfway")
def meet_halfway(job: JobContext, fetched: bool = False) -> Commit:
    """Moves the plan. One starting point moves nothing, since the spot would give it away."""
    plan, points = job.plan, job.store.plans.starting_points(job.plan.id)
    starts = np.array([points[member.id] for member in attending(job.store, plan) if member.id in points])
    if len(starts) < 2 or plan.fixed_at is not None:
        return nothing
    middle = area_at("", *_midpoint(starts))
    if not fetched and need_of(job, middle) is Need.ALL:
        require_allowance(job, middle)
        return lambda context: _fetch_first(context, plan, middle)
    regions = [middle, plan.area] if plan.nearby.venues else [middle]
    spots = [spot for area in regions for spot in _best_spots(load_nearby(job, area), plan, starts)]
    if not spots:
        return lambda context: context.say(replies.nowhere_between())
    _, venue = min(spots, key=lambda spot: spot[0])
    area = replace(area_at(text.venue_name(venue), venue.latitude, venue.longitude), radius=RADIUS)
    if area == plan.area:
        return nothing
    # The card shows the move. Only a group that has its package needs a message.
    move = arrive(job, area, tapped=not plan.package_id)

    def commit(context: Context) -> None:
        move(context)
        moved = context.stored_plan(plan.id)
        moved.is_halfway = True
        context.save(moved)

    return commit


def _fetch_first(context: Context, plan: Plan, middle: Area) -> None:
    start_fetch(context, None, middle, Need.ALL, announce=False)
    context.queue(after_fetch(), plan, replacing=True, at=queue_of(middle))


@job("halfway_fetched")
def after_fetch(job: JobContext) -> Commit:
    """Waits behind the fetch in the area's queue, and hands back to the chat's."""
    return lambda context: context.queue(meet_halfway(fetched=True), job.plan, at=job.plan.address)


def _midpoint(starts: NDArray[np.float64]) -> tuple[float, float]:
    """The centre of the smallest circle around the starts, by Bădoiu and Clarkson's steps towards the furthest."""
    vectors = geo.unit_vectors(*starts.T)
    centre = vectors[0]
    for step in range(2, _STEPS_TO_MIDPOINT):
        centre = centre + (vectors[(vectors @ centre).argmin()] - centre) / step
    latitude, longitude = geo.positions(centre)
    return round(float(latitude), 3), round(float(longitude), 3)


def _best_spots(nearby: Nearby, plan: Plan, starts: NDArray[np.float64]) -> list[tuple[float, Venue]]:
    """For each meaning of enough, the region's best venue to centre on, and its cost in metres."""
    from scipy.spatial import KDTree

    catalog, wanted = nearby.catalog, plan.categories or {ANY_PLACE: 1}
    masks = {name: nearby.in_category(name) for name in wanted}
    if not all(mask.any() for mask in masks.values()):
        return []
    points = geo.unit_vectors(catalog.latitudes, catalog.longitudes) * geo.EARTH_RADIUS
    rows = np.flatnonzero(np.logical_or.reduce(list(masks.values())))
    longest = np.zeros(len(rows))
    for latitude, longitude in np.unique(starts, axis=0):
        trips = geo.metres(latitude, longitude, catalog.latitudes[rows], catalog.longitudes[rows])
        longest = np.maximum(longest, trips)
    trees = {name: KDTree(points[mask]) for name, mask in masks.items()}
    spots = []
    for rank, (for_each_stop, reach) in enumerate(_ENOUGH):
        has_enough = np.ones(len(rows), dtype=bool)
        for name, stops in wanted.items():
            has_enough &= trees[name].query_ball_point(points[rows], reach, return_length=True) >= stops * for_each_stop
        if has_enough.any():
            best = np.where(has_enough, longest, np.inf).argmin()
            spots.append((float(longest[best]) + rank * _WORTH_OF_CHOICE, catalog.venues[rows[best]]))
    return spots
