"""From a situation to an offer: a package whose stops are open, in order, with a true line for each member."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from bot.model import OWN_METHOD, Line, Offer, Visit
from bot.render import text
from bot.service.atlas import rater
from bot.service.situation import Situation
from fairpkg import InvalidInput, NoPackage, Package, Reason, Request
from fairpkg.itinerary import Itinerary, distance_table, open_throughout, plan_itinerary

Method = Callable[[Request], Package]

_TRIES_FOR_HOURS = 12
# The solvers measure on a sphere, and members are shown distances on the ellipsoid, which can be this much longer.
_SPHERE_MARGIN = 0.995
_PIN_DROPPED = {
    "vetoed": "it was vetoed",
    "needs": "it doesn't meet someone's needs",
    "closed": "it's closed then",
}


@dataclass(frozen=True)
class Solution:
    request: Request
    package: Package
    itinerary: Itinerary


def own_method(situation: Situation, algorithm: str | None = None, seconds: float = 1.0) -> Method:
    chosen = algorithm or situation.preferences.algorithm
    return lambda request: situation.planner.plan(
        situation.answers, request, wishes=situation.wishes, algorithm=chosen, time_limit=seconds
    )


def solve(situation: Situation, method: Method, exclude: frozenset[str] = frozenset()) -> Solution:
    """A stop's hours matter only once the order is known, so closed stops are barred and the search is run again.

    So are stops that close too soon or repeat a name, while there is another way.
    Raises `NoPackage`, whose cause is "dead-end" where the hours are to blame.
    """
    second_best: Solution | None = None
    for attempt in range(_TRIES_FOR_HOURS):
        try:
            solution = _solve_once(situation, method, exclude)
        except NoPackage:
            if attempt == 0:
                raise
            break
        closed, flawed = solution.itinerary.closed, {*solution.itinerary.rushed, *_namesakes(situation, solution)}
        if not closed and not flawed:
            return solution
        if not closed:
            second_best = second_best or solution
        faulty = flawed.union(closed).difference(situation.pins)
        if attempt >= _TRIES_FOR_HOURS // 2:
            faulty |= _ever_closed(situation, solution.itinerary) - exclude
        if not faulty:
            break
        exclude |= faulty
    if second_best is None:
        raise NoPackage("No order of the stops finds them all open.")
    return second_best


def make_offer(situation: Situation, solution: Solution, method: str = OWN_METHOD) -> Offer:
    package = solution.package
    reasons = situation.planner.explain(
        situation.answers, solution.request, package, wishes=situation.wishes, quotable=situation.quotable
    )
    visits = [
        Visit(
            venue=stop.venue,
            role=package.slots.get(stop.venue.id),
            metres=stop.metres,
            arrives_at=stop.arrival.timestamp() if stop.arrival else None,
            minutes=stop.stay.total_seconds() / 60,
            hours_known=stop.open is not None,
            needs=situation.needs_at(stop.venue),
        )
        for stop in solution.itinerary.stops
    ]
    lines = {
        member_id: _line(situation, solution, rater(member_id), reasons[rater(member_id)])
        for member_id in situation.member_ids
    }
    notes = [
        f"📌 {text.tidy(situation.catalog[pin].name)} is left out: {_PIN_DROPPED[situation.barred[pin]]}."
        for pin in situation.plan.pins
        if pin in situation.barred
    ]
    return Offer(situation.plan.id, method, package.algorithm, situation.settings(), visits, lines, notes=notes)


def _solve_once(situation: Situation, method: Method, exclude: frozenset[str]) -> Solution:
    try:
        request = situation.request(exclude)
        package = method(request)
        if _widest(situation, package) > situation.plan.walk:
            package = method(replace(request, max_distance=situation.plan.walk * _SPHERE_MARGIN))
    except NoPackage:
        raise
    except InvalidInput as error:
        # Pins that fit no stop, or a kind of venue that has been retired since it was chosen.
        raise NoPackage(str(error), "too-few-venues") from error
    venues = [situation.catalog[venue_id] for venue_id in package.venues]
    return Solution(request, package, plan_itinerary(venues, situation.plan.start, roles=package.slots))


def _widest(situation: Situation, package: Package) -> float:
    return max(map(max, distance_table([situation.catalog[venue_id] for venue_id in package.venues])))


def _namesakes(situation: Situation, solution: Solution) -> set[str]:
    """Each stop that has the name of an earlier pick, such as a chain's second branch."""
    first = {situation.catalog[venue_id].name: venue_id for venue_id in reversed(solution.package.venues)}
    return set(solution.package.venues).difference(first.values())


def _ever_closed(situation: Situation, itinerary: Itinerary) -> set[str]:
    start, end = situation.plan.start, itinerary.end
    return {v.id for v in situation.candidates if start and end and not open_throughout(v, start, end)}


def _line(situation: Situation, solution: Solution, member: str, reason: Reason) -> Line:
    def name(venue_id: str | None) -> str | None:
        return situation.catalog[venue_id].name if venue_id else None

    if member not in situation.has_spoken and reason.basis != "popular":
        return Line("unrated")  # Any other line would show who gave a thumbs-down.
    m = solution.request.m
    confirmed = [venue_id for venue_id in solution.package.venues if venue_id in situation.confirmed[member]]
    if len(confirmed) >= m and (reason.basis != "rated" or reason.guessed):
        others = [situation.catalog[venue_id].name for venue_id in confirmed[1:m]]
        return Line("confirmed", served=True, stop=name(confirmed[0]), others=others)
    others = [situation.catalog[venue_id].name for venue_id in reason.favourites[1:m] if reason.served]
    basis = "confirmed" if reason.basis == "saved" and reason.venue in confirmed else reason.basis
    return Line(
        basis, reason.served, reason.guessed, name(reason.venue), reason.rating, name(reason.like), reason.tag, others
    )
