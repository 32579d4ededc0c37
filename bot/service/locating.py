"""From what someone typed to a place with venues. Each step that may wait on a server is a job of its own."""

import logging
import re
from dataclasses import asdict, replace

from bot.errors import Refusal
from bot.maps import nominatim, overpass
from bot.maps.errors import MapServiceError
from bot.model import DEFAULT_RADIUS, Address, Place, Plan
from bot.parsing import parse_walk
from bot.places import find_city, find_venue, nearest_city, parse_coordinates
from bot.render import card, text
from bot.service import followup
from bot.service.surroundings import Surroundings, place_at, starting_place
from bot.service.turn import Turn
from bot.service.work import Commit, Work, nothing
from fairpkg import geo
from fairpkg.kinds import kind_of
from fairpkg.text import fold

log = logging.getLogger(__name__)

MONTH = 30 * 86400
# Refreshes queue here, where no chat waits for them.
BACKGROUND = Address(0)
_WITHIN = re.compile(r"(.*?)[\s,]*\bwithin\s+(\d.*)", re.IGNORECASE | re.DOTALL)
# A city this large wins over a venue that is named after it.
_WELL_KNOWN = 100_000
# A place is new to us with fewer venues than this in its radius, or none this close.
_FEW_VENUES, _NEXT_DOOR = 20, 700
_HINT = "Try a city or a venue's name, coordinates such as 60.17, 24.94, or reply to me with a location."

Found = tuple[str, float, float]


def locate(work: Work) -> Commit:
    """Takes `typed`, and for a plan's first place `starting`, which posts the card whatever is found."""
    here, typed = _present_place(work), work.job.args["typed"]
    if not typed:
        return _arrive(work, here)
    try:
        name, radius = _name_and_radius(typed)
        found = _find_offline(work, name, here)
    except Refusal as refusal:
        return _give_up(work, str(refusal))
    if found is None and work.settings.nominatim_url:
        remembered = work.store.venues.geocode(_geocode_key(name, here))
        if remembered is None:
            return _next_step(work, "geocode")
        found = (remembered[0], remembered[1], remembered[2]) if remembered else None
    if found is None:
        return _give_up(work, f"I couldn't find “{text.tidy(name)}”. {_HINT}")
    return _arrive(work, replace(place_at(*found), radius=radius))


def geocode(work: Work) -> Commit:
    here, (name, _) = _present_place(work), _name_and_radius(work.job.args["typed"])
    if not work.settings.nominatim_url:
        return _next_step(work, "locate")
    try:
        found = nominatim.geocode(work.settings.nominatim_url, name, here.position)
    except MapServiceError as error:
        log.warning("Looking up an address failed: %s", error)
        return _give_up(work, f"I can't look up addresses right now. {_HINT}")
    answer = (", ".join(found[0].split(", ")[:2]), *found[1:]) if found else ()

    def commit(turn: Turn) -> None:
        turn.store.venues.remember_geocode(_geocode_key(name, here), answer, turn.now)
        _next_step(work, "locate")(turn)

    return commit


def move_to(work: Work) -> Commit:
    """Takes `place`, already known."""
    return _arrive(work, Place(**work.job.args["place"]))


def fetch(work: Work) -> Commit:
    place = Place(**work.job.args["place"])
    # Another chat may have fetched it while this one waited its turn.
    fetched = _covering_area(work, place) is not None or _fetch_area(work, *place.position, place.radius)
    return _settle(work, Surroundings(work, place), fetch_failed=not fetched)


def refresh(work: Work) -> Commit:
    area = _covering_area(work, Place(**work.job.args["place"]))
    if area and work.now - area[3] > MONTH:
        _fetch_area(work, *area[:3])
    return nothing


def _present_place(work: Work) -> Place:
    return work.plan.place if work.job.plan_id else starting_place(work.store, work.job.address.chat_id)


def _name_and_radius(typed: str) -> tuple[str, float]:
    within = _WITHIN.fullmatch(typed)
    if within is None:
        return typed, DEFAULT_RADIUS
    try:
        return within[1], parse_walk(within[2])
    except Refusal:
        raise Refusal("I can search from 50 m to 20 km around a place. Try /near here within 5 km.") from None


def _find_offline(work: Work, name: str, here: Place) -> Found | None:
    if fold(name) in ("", "here"):
        return here.name, *here.position
    if position := parse_coordinates(name):
        town = nearest_city(*position)
        return f"{position[0]:.4f}, {position[1]:.4f}" + (f" ({town.name})" if town else ""), *position
    if kind_of(name):
        raise Refusal(f"That's a kind of stop, not a place. Send /categories {text.tidy(name)} for it.")
    for loaded in work.store.venues.cities():
        if fold(loaded[0]) == fold(name):
            return loaded
    city = find_city(name, here.position)
    if city is None or city.population < _WELL_KNOWN:
        venues = work.atlas.planner(work.store, here).catalog
        venue = find_venue(name, venues, here.position, exact=True)
        if venue is None and city is None:
            venue = find_venue(name, work.store.venues.named(name), here.position)
            venue = venue or find_venue(name, venues, here.position)
        if venue:
            return venue.name, venue.latitude, venue.longitude
    return (city.name, city.latitude, city.longitude) if city else None


def _geocode_key(name: str, here: Place) -> str:
    """The same street is another place in another city."""
    return f"{here.latitude:.0f} {here.longitude:.0f} {fold(name)}"


def _next_step(work: Work, kind: str, **args: object) -> Commit:
    job = work.job
    return lambda turn: turn.store.jobs.add(kind, job.address, job.plan_id, first=True, **{**job.args, **args})


def _give_up(work: Work, reason: str) -> Commit:
    if not work.job.args.get("starting"):
        raise Refusal(reason)

    def commit(turn: Turn) -> None:
        turn.say(f"{reason} Until you send /near, the plan starts near {text.tidy(work.plan.place.name)}.")
        _next_step(work, "locate", typed="")(turn)

    return commit


def _arrive(work: Work, place: Place) -> Commit:
    around = Surroundings(work, place)
    if not work.settings.overpass_url:
        return _settle(work, around)
    area = _covering_area(work, place)
    if area is None and _is_new(work, around):

        def announce(turn: Turn) -> None:
            turn.say(f"I'm fetching the places near {text.tidy(place.name)}. It can take a minute.")
            _next_step(work, "fetch", place=asdict(place))(turn)

        return announce
    settle = _settle(work, around)

    def commit(turn: Turn) -> None:
        settle(turn)
        if area and turn.now - area[3] > MONTH:
            turn.store.jobs.add("refresh", BACKGROUND, place=asdict(place))

    return commit


def _is_new(work: Work, around: Surroundings) -> bool:
    place = around.place
    outgrows_fetched = _covering_area(work, replace(place, radius=0)) is not None
    return (
        outgrows_fetched
        or around.nearby.sum() < _FEW_VENUES
        or not around.catalog.within(*place.position, _NEXT_DOOR).any()
    )


def _covering_area(work: Work, place: Place) -> tuple[float, float, float, float] | None:
    """The newest fetched area that holds the inner half of the place's circle."""
    areas = work.store.venues.fetched_areas()
    return next((a for a in areas if geo.metres(*a[:2], *place.position) + place.radius / 2 <= a[2]), None)


def _fetch_area(work: Work, latitude: float, longitude: float, radius: float) -> bool:
    from bot.importing import save_area

    if not work.settings.overpass_url:
        return False
    try:
        venues = overpass.fetch_venues(work.settings.overpass_url, latitude, longitude, radius)
    except MapServiceError as error:
        log.warning("Fetching an area failed: %s", error)
        return False
    save_area(work.store, venues, latitude, longitude, radius)
    return True


def _settle(work: Work, around: Surroundings, *, fetch_failed: bool = False) -> Commit:
    args, place, survey = work.job.args, around.place, around.survey(fetch_failed=fetch_failed)
    usual_stops = around.default_stops()

    def commit(turn: Turn) -> None:
        if args.get("typed") or not args.get("starting"):
            turn.store.chats.remember_place(turn.address.chat_id, place)
        if work.job.plan_id is None:
            step = "Send /plan when you're ready." if survey.venues else card.no_venues(survey)
            turn.say(f"📍 Your next plan starts near {text.tidy(place.name)}. {step}")
            return
        plan = turn.stored_plan(work.job.plan_id)
        _move(plan, around)
        plan.survey = survey
        keeps_stops = plan.categories_chosen and (not survey.venues or around.has_all(plan.categories))
        reset = plan.categories_chosen and not keeps_stops
        if not keeps_stops:
            plan.categories, plan.categories_chosen = usual_stops, False
        turn.save(plan)
        followup.schedule(turn, plan)
        if args.get("starting"):
            turn.post(plan, "card")
        elif not args.get("tapped"):
            turn.say(card.moved(plan, stops_reset=reset))

    return commit


def _move(plan: Plan, around: Surroundings) -> None:
    """The outing keeps its time of day, and the pins that are still in reach."""
    old, new = plan.place, around.place
    if plan.start and old.zone != new.zone:
        plan.starts_at = plan.start.replace(tzinfo=new.local(0).tzinfo).timestamp()
    catalog = around.catalog
    plan.pins = [pin for pin in plan.pins if pin in catalog and around.nearby[catalog.rows([pin])[0]]]
    plan.place = new
