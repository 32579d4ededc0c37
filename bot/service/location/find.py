"""From what someone typed or tapped to the plan's new area. A look-up that waits on a server is a job of its own."""

import logging
from dataclasses import replace
from functools import partial

from bot.errors import MapServiceError, Refusal
from bot.model import DEFAULT_RADIUS, Area, Message, NearbySummary
from bot.model.callback_data import Tap
from bot.parsing import parse_area
from bot.render.card.choices import city_key
from bot.render.language import Text, current_language
from bot.render.replies import location as replies
from bot.service.card.pages import go_back
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.lookup import Geocoder, WhichCity, look_up, look_up_guess
from bot.service.location.move import arrive, move_to, require_allowance
from bot.service.location.nearby import starting_area
from bot.service.outing.status import allow
from bot.sources.geocoding import Match, blurred
from bot.venues import nearest_city
from fairpkg import geo
from fairpkg.geo import Position
from fairpkg.text import fold

log = logging.getLogger(__name__)
# A move is far if it leaves the country, or is longer than this many metres.
_FAR = 300_000


class _NotRemembered(Exception):
    """The geocoder must be asked."""


@command("near", replies.near_help(), order=40, in_menu=True)
def near(context: Context, typed: str) -> None:
    if plan := context.store.plans.open_at(context.address):
        allow(context, plan, "set up")
        go_back(context, plan)
    if not typed:
        context.say(replies.ask_where(context.member))
    elif context.is_latest(f"place:{context.address}", for_group=True):
        context.queue(locate(typed), plan)


def take_unasked_location(context: Context, position: str) -> None:
    """Plans there, unless the plan has a package: then a location more likely means "I'm here"."""
    plan = context.store.plans.open_at(context.address)
    if not (plan and plan.package_id):
        near(context, position)


@button("where", costly=True)
def tap_where(context: Context, tap: Tap) -> Text:
    context.tapped_plan(tap.id)
    near(context, "")
    return replies.reply_with_place()


@button("city", costly=True)
def tap_city(context: Context, tap: Tap) -> Text:
    plan = context.tapped_plan(tap.id)
    city = next((city for city in plan.nearby.cities if city_key(city) == tap.word(0)), None)
    if city is None:
        raise Refusal(replies.city_not_on_card())
    allow(context, plan, "set up")
    go_back(context, plan)
    if context.is_latest(f"place:{context.address}", for_group=True):
        context.queue(move_to(city, tapped=True), plan)
    return replies.city_chosen(city)


@button("far", costly=True)
def tap_far_city(context: Context, tap: Tap) -> None:
    """The answer to which far-off city was meant. The button holds its position."""
    if tap.id:
        context.tapped_plan(tap.id)
    near(context, f"{tap.word(0)}, {tap.word(1)}")


@job("locate")
def locate(job: JobContext, typed: str, starting: bool = False, is_guess: bool = False, once: bool = False) -> Commit:
    """Finds the typed place and moves there. A plan that is `starting` gets its card whatever is found.

    The chat's later plans start there too, unless it is for `once`.
    """
    try:
        return _locate(job, typed, starting, is_guess, once, partial(_remembered_matches, job))
    except _NotRemembered:
        return job.next_step(geocode(typed, starting, is_guess, once))


@job("geocode", pool="addresses")
def geocode(job: JobContext, typed: str, starting: bool = False, is_guess: bool = False, once: bool = False) -> Commit:
    return _locate(job, typed, starting, is_guess, once, partial(_fresh_matches, job))


def _locate(job: JobContext, typed: str, starting: bool, is_guess: bool, once: bool, geocoder: Geocoder) -> Commit:
    here = present_area(job, job.queued.address.chat_id)
    if not typed:
        return _stay(job, here, starting, None)
    try:
        name, radius = parse_area(typed)
        find = look_up_guess if is_guess else look_up
        area = _with_country_if_far(find(job, name, here, geocoder), here) if name or not here else here
        area = replace(area, radius=radius or DEFAULT_RADIUS)
        require_allowance(job, area)
    except Refusal as refusal:
        return _stay(job, here, starting, replies.ask_again(refusal.text, here if starting and not is_guess else None))
    except WhichCity as doubt:
        cities = [Area(c.name, c.latitude, c.longitude, "", country=c.country) for c in doubt.cities]
        return _stay(job, here, starting, replies.which_city(cities, job.queued.plan_id or 0))
    return arrive(job, area, typed=typed, starting=starting, once=once)


def _stay(job: JobContext, here: Area | None, starting: bool, question: Message | None) -> Commit:
    """Leaves the plan where the chat is, or with no place, and asks the question."""
    arrival = arrive(job, here, starting=True) if starting and here else None

    def commit(context: Context) -> None:
        if arrival:
            arrival(context)
        elif starting:
            plan = context.stored_plan(job.queued.plan_id)
            plan.nearby = NearbySummary(state="unplaced")
            context.save(plan)
            context.post(plan, "card")
        if question or not here:
            context.say(question or replies.ask_where(context.store.members.get(job.queued.member_id)))

    return commit


def present_area(job: JobContext, chat_id: int) -> Area | None:
    """None for a chat that has not said where it is, unless the bot has a city for it to start in."""
    store, settings = job.store, job.settings
    plan = job.plan if job.queued.plan_id else None
    has_city = settings.prefers_embedded_city or not settings.fetches_venues or store.venues.has_imported_city()
    if has_city or (plan and plan.nearby.venues):
        return plan.area if plan else starting_area(store, chat_id)
    remembered = store.chats.area(chat_id)
    return plan.area if plan and remembered and plan.nearby.state != "unplaced" else remembered


def _with_country_if_far(area: Area, here: Area | None) -> Area:
    def country_at(place: Area) -> str:
        return city.country if (city := nearest_city(*place.position)) else ""

    country = area.country or country_at(area)
    is_far = here is None or geo.metres(*here.position, *area.position) > _FAR or country_at(here) not in (country, "")
    return replace(area, country=country if is_far else "")


def _remembered_matches(job: JobContext, text: str, around: Position | None) -> list[Match]:
    if not job.settings.geocoder:
        return []
    if (remembered := job.store.venues.geocode(_geocode_key(text, around))) is None:
        raise _NotRemembered
    return [Match(*match) for match in remembered]


def _fresh_matches(job: JobContext, text: str, around: Position | None) -> list[Match] | None:
    server = job.settings.geocoder
    try:
        matches = server.source.module.search(server.url, text, around, current_language()) if server else []
    except MapServiceError as error:
        log.warning("Looking up an address failed: %s", error)
        return None
    job.store.venues.remember_geocode(_geocode_key(text, around), matches, job.now)
    return matches


def _geocode_key(text: str, around: Position | None) -> str:
    """The same street is another place in another city, and has another name in another language."""
    return f"{current_language()} {around and blurred(around)} {fold(text)}"
