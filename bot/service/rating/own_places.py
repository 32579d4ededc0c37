"""/add: places that no list has, which belong to one chat."""

from dataclasses import asdict, replace

from bot.errors import Refusal, UnknownButton
from bot.model import ANY_PLACE, Origin, PlaceDraft, Plan, Rating
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.rating import places as replies
from bot.service.context import Context, existing
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.rating import page
from bot.service.rating.answers import record_answer
from bot.service.rating.sender import (
    ask,
    for_sender,
    in_group,
    is_open,
    locate_tap,
    origin_of,
    queue_for_sender,
    senders_plan,
    with_shared_place,
)
from bot.service.recommend.redo import answers_changed
from bot.store import Store
from bot.store.venues import is_own_id
from bot.venues import Strength, find_venues, parse_new_place
from bot.venues.places import right_way_round
from bot.venues.search import SAME_DOOR, SAME_PLACE
from fairpkg import Catalog, InvalidInput, Venue, geo
from fairpkg.kinds import EVERYDAY_KINDS, KINDS

# The scope of a round that holds named places: who may tap its buttons.
FOR_THE_GROUP, FOR_THE_SENDER = "group", "sender"
MOST_OWN_PLACES = 500


@command("add", replies.add_help(), order=28, chats="both")
def add(context: Context, typed: str) -> None:
    has_plan = context.address.private or context.store.plans.open_at(context.address)
    plan = senders_plan(context) if has_plan else None
    origin = origin_of(context)
    if typed := with_shared_place(context, typed):
        queue_for_sender(context, add_place(origin, typed), plan)
    else:
        context.store.drafts.drop(origin.member_id, _owner(context, plan))
        ask(context, replies.ask_new_place(context.sender()))


@job("add", pool="pages")
@for_sender
def add_place(job: JobContext, origin: Origin, typed: str) -> Commit:
    """A reply fills in what the sender's draft lacks, and a new command starts afresh."""
    plan = job.plan if job.queued.plan_id else None
    chat_id = plan.address.chat_id if plan else origin.chat_id
    area = plan.area if plan else job.store.chats.area(chat_id)
    earlier = job.store.drafts.get(origin.member_id, chat_id) if origin.is_reply else None
    place = parse_new_place(typed, area.position if area else None, may_be_a_kind=bool(earlier and earlier.venue_id))
    position = right_way_round(place.position, area.position) if area and place.position else place.position
    draft = PlaceDraft(place.name, place.kind, place.cuisine, *(position or (None, None)))
    if earlier and earlier.venue_id:
        correction = replace(draft, venue_id=earlier.venue_id)
        return lambda context: _correct(context, plan and context.stored_plan(plan.id), correction)
    if earlier:
        given = {part: value for part, value in asdict(draft).items() if value not in ("", None)}
        draft = replace(earlier, **{**given, "name": earlier.name or draft.name})
    known = _known_already(job.store, chat_id, plan, draft)
    return lambda context: _go_on(context, plan and context.stored_plan(plan.id), draft, known)


@button("own")
def tap_kind(context: Context, tap: Tap) -> Text | None:
    member, kind, plan = context.sender(), tap.word(0), context.store.plans.get(tap.id)
    if kind not in KINDS or (plan and is_open(context) and plan.address.chat_id != context.address.chat_id):
        raise UnknownButton
    draft = context.store.drafts.get(member.id, _owner(context, plan))
    if draft is None or tap.word(1) != replies.draft_key(member, draft):
        raise Refusal(replies.nothing_being_added())
    if plan:
        locate_tap(context, plan)
    draft = replace(draft, kind=kind)
    _go_on(context, plan, draft, _known_already(context.store, _owner(context, plan), None, draft))
    return None


@button("own_place", costly=True)
def tap_own_place(context: Context, tap: Tap) -> None:
    """Anyone may change or remove a chat's place where the group reads of it. In private only its adder may."""
    store, member, venue_id = context.store, context.sender(), tap.word(0)
    if (owners := store.venues.owners(venue_id)) is None:
        raise Refusal(replies.removed_already())
    chat_id, adder_id = owners
    if not (chat_id == context.address.chat_id if is_open(context) else adder_id == member.id):
        raise Refusal(replies.change_it_in_the_group())
    (venue,) = store.venues.get([venue_id])
    if tap.word(1) == "change":
        store.drafts.save(member.id, chat_id, PlaceDraft(venue_id=venue_id), context.now)
        ask(context, replies.ask_correction(member, venue))
        return
    plans = store.plans.open_in(chat_id)
    packages = filter(None, (store.packages.get(plan.package_id) for plan in plans))
    if any(venue_id in plan.pins for plan in plans) or any(venue_id in package.venue_ids for package in packages):
        raise Refusal(replies.in_the_plan(venue))
    store.venues.remove_own(venue_id)
    for plan in plans:
        page.drop_pages_with(context, plan, {venue_id})
    context.say(replies.removed(venue))


def _correct(context: Context, plan: Plan | None, draft: PlaceDraft) -> None:
    """Changes the parts of a place that the draft has."""
    store, chat_id = context.store, _owner(context, plan)
    store.drafts.drop(context.sender().id, chat_id)
    if store.venues.owners(draft.venue_id) is None:
        raise Refusal(replies.removed_already())
    (before,) = store.venues.get([draft.venue_id])
    venue = replace(before, name=draft.name or before.name)
    if draft.kind:
        venue = replace(venue, categories=(draft.kind,), cuisines=(draft.cuisine,) if draft.cuisine else ())
    if draft.latitude is not None and draft.longitude is not None:
        venue = replace(venue, latitude=draft.latitude, longitude=draft.longitude)
    store.venues.change_own(venue)
    for open_plan in store.plans.open_in(chat_id):
        answers_changed(in_group(context, open_plan), open_plan)
    context.say(replies.corrected(before, venue, why_not_today(plan, venue) if plan else None))


def why_not_today(plan: Plan, venue: Venue) -> Text | None:
    """What keeps a favourite from being a stop of this outing, if its position or its kind does."""
    if plan.status != "open":
        return None
    if geo.metres(*plan.area.position, venue.latitude, venue.longitude) > plan.area.radius:
        return replies.outside_area(plan.area)
    return None if any(_is_a(venue, category) for category in plan.categories) else replies.other_kind()


def _go_on(context: Context, plan: Plan | None, draft: PlaceDraft, known: Venue | None) -> None:
    """Adds the place, or asks for the next part that is missing."""
    store, member, chat_id = context.store, context.sender(), _owner(context, plan)
    store.drafts.drop(member.id, chat_id)
    if known and is_own_id(known.id):
        _love(context, plan, known)
        context.say(replies.added_already(known))
    elif known:
        _love(context, plan, known)
        context.say(replies.with_remarks(replies.known_already(), replies.answered(known, 5)))
    elif len(store.venues.own(chat_id)) >= MOST_OWN_PLACES:
        context.say(replies.too_many_places(MOST_OWN_PLACES))
    elif draft.name and draft.kind and draft.latitude is not None and draft.longitude is not None:
        cuisines = (draft.cuisine,) if draft.cuisine else ()
        venue = Venue("", draft.name, draft.latitude, draft.longitude, (draft.kind,), cuisines)
        _announce(context, plan, store.venues.add_own(chat_id, member.id, venue))
    else:
        store.drafts.save(member.id, chat_id, draft, context.now)
        if draft.latitude is None:
            ask(context, replies.ask_its_position(member))
        elif not draft.name:
            ask(context, replies.ask_its_name(member))
        else:
            context.say(replies.ask_its_kind(member, draft, EVERYDAY_KINDS, plan.id if plan else 0))


def _announce(context: Context, plan: Plan | None, venue: Venue) -> None:
    _love(context, plan, venue)
    tastes, question = context.store.tastes, None
    if plan and plan.status == "open" and is_open(context):
        question = existing(tastes.round(tastes.add_round(plan.id, context.sender().id, [venue.id], [], FOR_THE_GROUP)))
    context.say(replies.added(venue, question, why_not_today(plan, venue) if plan else None))


def _love(context: Context, plan: Plan | None, venue: Venue) -> None:
    if plan:
        record_answer(context, plan, venue.id, 5, "typed")
    else:
        context.store.tastes.rate(
            Rating(context.sender().id, venue.id, 5, None, context.address.chat_id, "typed"), context.now
        )


def _known_already(store: Store, chat_id: int, plan: Plan | None, draft: PlaceDraft) -> Venue | None:
    """The venue of that name at that spot. Without a position, the only one of that very name nearby."""
    if not draft.name:
        return None
    if draft.latitude is None or draft.longitude is None:
        venues = store.venues.around(*plan.area.position, plan.area.radius) if plan else []
        venues += store.venues.own(chat_id)
        exact = [match.venue for match in find_venues(draft.name, venues) if match.strength == Strength.EXACT]
        return exact[0] if len(exact) == 1 else None
    position = draft.latitude, draft.longitude
    for match in find_venues(draft.name, store.venues.around(*position, SAME_PLACE, chat_id=chat_id), position):
        away = geo.metres(*position, match.venue.latitude, match.venue.longitude)
        if match.strength == Strength.EXACT or away <= SAME_DOOR:
            return match.venue
    return None


def _owner(context: Context, plan: Plan | None) -> int:
    """The group that the place is for."""
    return (plan or context).address.chat_id


def _is_a(venue: Venue, category: str) -> bool:
    try:
        return category == ANY_PLACE or bool(Catalog([venue]).in_category(category)[0])
    except InvalidInput:
        return False
