"""/want, /love and /avoid: places that a member names, one or many, typed or in a file."""

from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.errors import Refusal, UnknownButton
from bot.model import Address, Area, Leftover, Leftovers, Origin, Plan, Rating, Verb
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.rating import lists as render
from bot.render.rating import places as replies
from bot.render.replies import common
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.find import present_area
from bot.service.rating import page
from bot.service.rating.answers import note_answer
from bot.service.rating.own_places import FOR_THE_GROUP, FOR_THE_SENDER, MOST_OWN_PLACES, add_place, why_not_today
from bot.service.rating.sender import (
    ask,
    for_sender,
    in_group,
    is_open,
    join_from_here,
    origin_of,
    queue_for_sender,
    senders_plan,
    with_shared_place,
)
from bot.service.rating.wanted import to_try
from bot.service.recommend.redo import answers_changed
from bot.venues import Strength, TypedPlace, VenueIndex
from bot.venues.typed_lists import Entry, ListReader
from fairpkg import InvalidInput, Venue
from fairpkg.kinds import EVERYDAY_KINDS, kind_of
from fairpkg.readers.saved import read_saved

# At once, and on a group's list.
MOST_NAMES = 1000
# Telegram hands a bot no larger file.
_LARGEST_FILE_MB = 20
# Telegram cuts a longer text in two, and only the first part is the command.
_NEARLY_A_WHOLE_MESSAGE = 3900
_MOST_MATCHES, _MOST_KINDS = 5, 9
_MOST_CHOICES_IN_A_LIST = 3
# A text of this many characters is a long list, which must not hold up members' pages.
_LONG_LIST = 300
_STARS = {"love": 5, "avoid": 1}


@command("want", render.want_help(), order=21, chats="both", in_menu=True, takes_lists=True)
def want(context: Context, typed: str) -> None:
    _name_places(context, "want", typed)


@command("love", replies.love_help(), order=22, chats="both", in_menu=True, takes_lists=True)
def love(context: Context, typed: str) -> None:
    _name_places(context, "love", typed)


@command("avoid", replies.avoid_help(), order=24, chats="both", in_menu=True, ephemeral=True, takes_lists=True)
def avoid(context: Context, typed: str) -> None:
    _name_places(context, "avoid", typed)


def _name_places(context: Context, verb: Verb, typed: str) -> None:
    origin = origin_of(context)
    plan = senders_plan(context) if context.address.private else context.store.plans.open_at(context.address)
    if plan and verb == "want" and plan.status != "open":
        raise Refusal(render.in_the_group_please())  # They may have left it since.
    if plan and verb != "want" and not context.address.private:
        join_from_here(context, plan)
    if origin.file_size > _LARGEST_FILE_MB * 2**20:
        raise Refusal(render.file_too_large(_LARGEST_FILE_MB))
    typed = with_shared_place(context, typed)
    if origin.file_id or len(typed) > _LONG_LIST:
        queue_for_sender(context, take_long_list(origin, typed, verb), plan)
    elif typed:
        queue_for_sender(context, take_names(origin, typed, verb), plan)
    else:
        ask(context, replies.ask_name(context.sender(), verb))


@job("long_list", pool="lists")
def take_long_list(job: JobContext, origin: Origin, typed: str, verb: Verb) -> Commit:
    return take_names.work(job, origin, typed, verb)


@job("named", pool="pages")
@for_sender
def take_names(job: JobContext, origin: Origin, typed: str, verb: Verb) -> Commit:
    plan = job.plan if job.queued.plan_id else None
    chat_id = plan.address.chat_id if plan else job.store.chats.current_id(origin.chat_id)
    area = present_area(job, chat_id)
    if area is None:
        raise Refusal(render.where_first())
    reader = ListReader(area, partial(job.store.venues.around, *area.position, chat_id=chat_id))
    entries = list(islice(reader.in_text(typed), MOST_NAMES + 1))
    entries += _in_file(job, reader, origin) if origin.file_id else []
    if len(entries) > MOST_NAMES:
        raise Refusal(render.too_many_names(MOST_NAMES))
    if len(entries) < 2 and not origin.file_id:
        entry = entries[0] if entries else Entry(typed)
        if verb == "love" and entry.position and not entry.matches:
            return job.next_step(add_place(replace(origin, is_reply=False), typed))
        return partial(_take_one, plan_id=job.queued.plan_id, chat_id=chat_id, area=area, verb=verb, entry=entry)

    def commit(context: Context) -> None:
        # A guess is taken only where the reply shows it to someone who has just typed it.
        trusts_guesses = len(entries) <= render.NAMES_CONFIRMED and not origin.file_id
        venues, left = _sort_out(context, chat_id, verb, entries, trusts_guesses=trusts_guesses)
        _save(context, chat_id, plan and context.stored_plan(plan.id), verb, venues)
        leftovers = _keep(context, chat_id, verb, left)
        unread = sum(not (entry.name or entry.position) for entry in entries)
        may_be_cut = len(typed) > _NEARLY_A_WHOLE_MESSAGE
        context.say(render.summary(venues, leftovers, _choices(context, leftovers), area, unread, may_be_cut))

    return commit


def _in_file(job: JobContext, reader: ListReader, origin: Origin) -> list[Entry]:
    if (content := job.download(origin.file_id)) is None:
        raise Refusal(render.file_not_fetched())
    with TemporaryDirectory() as folder:
        path = Path(folder, "list")
        path.write_bytes(content)
        try:
            saved = read_saved(path, MOST_NAMES + 1)
        except InvalidInput:
            raise Refusal(render.file_unreadable()) from None
    if isinstance(saved, list) and len(saved) > MOST_NAMES:
        raise Refusal(render.too_many_names(MOST_NAMES))
    entries = list(
        islice(reader.in_text(saved) if isinstance(saved, str) else map(reader.saved, saved), MOST_NAMES + 1)
    )
    if not any(entry.name or entry.position for entry in entries):
        raise Refusal(render.file_unreadable())
    return entries


def _take_one(context: Context, plan_id: int | None, chat_id: int, area: Area, verb: Verb, entry: Entry) -> None:
    plan, origin = context.store.plans.get(plan_id), origin_of(context)
    venues, left = _sort_out(context, chat_id, verb, [entry], trusts_guesses=True)
    if venues:
        said = _save_one(context, chat_id, plan, verb, venues[0])
        picks = context.store.picks.get(plan.id, origin.member_id) if plan and plan.status == "open" else None
        if plan and picks and picks.round_id and origin.is_reply and not is_open(context):
            # The question and its answer have pushed the page up, so it comes again below them.
            page.post(context, plan, replace(picks, screen="places"))
        else:
            context.say(said)
    elif left and left[0].is_unclear:
        leftovers = _keep(context, chat_id, verb, left)
        context.say(render.which_one(leftovers, _choices(context, leftovers), area))
    else:
        context.say(replies.not_found(entry.name, area, verb, has_position=bool(entry.position)))


def _sort_out(
    context: Context, chat_id: int, verb: Verb, entries: list[Entry], *, trusts_guesses: bool
) -> tuple[list[Venue], list[Leftover]]:
    """The venues that are surely meant, and the other names. One with a position and a kind is added to the chat's."""
    venues: dict[str, Venue] = {}
    left: list[Leftover] = []
    added: dict[tuple[str, tuple[float, float]], Venue] = {}
    room = MOST_OWN_PLACES - len(context.store.venues.own(chat_id))
    most, kinds = (_MOST_MATCHES, _MOST_KINDS) if len(entries) == 1 else (_MOST_CHOICES_IN_A_LIST,) * 2
    for entry in entries:
        matches, is_new = entry.matches, bool(entry.name and not (entry.matches or entry.is_far) and verb != "avoid")
        needed = Strength.SLIP if trusts_guesses else Strength.PART if entry.name and entry.position else Strength.EXACT
        if len(matches) == 1 and matches[0].strength >= needed:
            venues[matches[0].venue.id] = matches[0].venue
        elif is_new and entry.position and (kind := entry.kind or _kind_in(entry.name)) and len(added) < room:
            if (key := (entry.name, entry.position)) not in added:
                new = Venue("", entry.name, *entry.position, (kind,))
                added[key] = context.store.venues.add_own(chat_id, context.sender().id, new)
            venues[added[key].id] = added[key]
        elif entry.name or entry.position:
            name = entry.name or "{:.5f}, {:.5f}".format(*entry.position or ())
            offered = list(EVERYDAY_KINDS)[:kinds] if is_new and entry.position else []
            venue_ids = [match.venue.id for match in matches[:most]]
            left.append(Leftover(name, venue_ids, offered, entry.position if offered else None, entry.is_far))
    return list(venues.values()), list({repr(name): name for name in left}.values())


def _kind_in(name: str) -> str | None:
    """The kind that a name such as "Mole Bar" tells, unless it tells two."""
    kinds = {kind_of(word) for word in name.split()} - {None}
    return kinds.pop() if len(kinds) == 1 else None


def _keep(context: Context, chat_id: int, verb: Verb, names: list[Leftover]) -> Leftovers:
    leftovers = Leftovers(chat_id, context.sender().id, verb, is_open(context), names)
    has_buttons = render.page_count(leftovers) > 1 or any(name.is_unclear for name in names)
    return replace(leftovers, id=context.store.wants.add_leftovers(leftovers, context.now) if has_buttons else 0)


def _choices(context: Context, leftovers: Leftovers) -> dict[str, Venue]:
    venue_ids = [venue_id for name in leftovers.names for venue_id in name.venue_ids]
    return {venue.id: venue for venue in context.store.venues.current(venue_ids)}


@button("match")
def tap_match(context: Context, tap: Tap) -> Text:
    """A choice for an unclear name. Each tap is its own sender's answer."""
    leftovers, plan = _tapped_leftovers(context, tap)
    name = leftovers.names[tap.number(0, range(len(leftovers.names)))]
    choice, chat_id, venues = (
        tap.number(1, range(len(name.venue_ids or name.kinds))),
        leftovers.chat_id,
        context.store.venues,
    )
    if name.position is None:
        venue = next(iter(venues.current([name.venue_ids[choice]])), None)
    elif same := VenueIndex(venues.own(chat_id)).find(TypedPlace(name.name, (name.position[0], name.position[1]))):
        venue = same[0].venue
    elif len(venues.own(chat_id)) >= MOST_OWN_PLACES:
        raise Refusal(replies.too_many_places(MOST_OWN_PLACES))
    else:
        new = Venue("", name.name, name.position[0], name.position[1], (name.kinds[choice],))
        venue = venues.add_own(chat_id, context.sender().id, new)
    if venue is None:
        raise Refusal(render.question_over())
    if not context.is_latest(f"rate:{venue.id}"):
        return common.kept_later_answer()
    if plan and leftovers.verb != "want" and leftovers.is_open:
        join_from_here(context, plan)
    return _save_one(context, chat_id, plan, leftovers.verb, venue)


@button("leftovers", costly=True)
def tap_more(context: Context, tap: Tap) -> None:
    leftovers, plan = _tapped_leftovers(context, tap)
    area = plan.area if plan else context.store.chats.area(leftovers.chat_id)
    number = tap.number(0, range(render.page_count(leftovers)))
    context.say(render.leftovers_page(leftovers, _choices(context, leftovers), area, number))


def _tapped_leftovers(context: Context, tap: Tap) -> tuple[Leftovers, Plan | None]:
    leftovers, origin = context.store.wants.leftovers(tap.id), origin_of(context)
    if leftovers is None:
        raise Refusal(render.question_over())
    if not (leftovers.chat_id == origin.chat_id if leftovers.is_open else leftovers.member_id == origin.member_id):
        raise UnknownButton
    if origin.is_ephemeral and context.address.private:  # Such a tap may not say which chat it is in.
        context.address, context.origin = Address(leftovers.chat_id), replace(origin, chat_id=leftovers.chat_id)
    return leftovers, context.store.plans.open_at(Address(leftovers.chat_id, origin.thread_id))


@button("answer")
def tap_answer(context: Context, tap: Tap) -> Text:
    """A word on a newly added place, or in an old message one of several matches."""
    question, member = context.store.tastes.round(tap.id), context.sender()
    if question is None or question.scope not in (FOR_THE_GROUP, FOR_THE_SENDER):
        raise UnknownButton
    venue_id, stars = question.venue_ids[tap.number(0, range(len(question.venue_ids)))], tap.number(1, range(1, 6, 4))
    if question.scope == FOR_THE_GROUP:
        plan = context.tapped_plan(question.plan_id)
        join_from_here(context, plan)
    elif question.member_id == member.id:
        plan = context.stored_plan(question.plan_id)
    else:
        raise UnknownButton
    if not context.is_latest(f"rate:{venue_id}"):
        return common.kept_later_answer()
    (venue,) = context.store.venues.get([venue_id])
    return _save_one(context, plan.address.chat_id, plan, "love" if stars > 1 else "avoid", venue)


def _save_one(context: Context, chat_id: int, plan: Plan | None, verb: Verb, venue: Venue) -> Text:
    if plan and verb != "want" and (picks := context.store.picks.get(plan.id, context.sender().id)):
        page.put_first(context, picks, venue.id)
    _save(context, chat_id, plan, verb, [venue])
    said = render.wanted(venue) if verb == "want" else replies.answered(venue, _STARS[verb])
    return replies.with_remarks(said, why_not_today(plan, venue) if plan and verb != "avoid" else None)


def _save(context: Context, chat_id: int, plan: Plan | None, verb: Verb, venues: list[Venue]) -> None:
    store, member_id, venue_ids = context.store, context.sender().id, [venue.id for venue in venues]
    if verb == "want":
        if len({want.venue_id for want in to_try(store, chat_id)}.union(venue_ids)) > MOST_NAMES:
            raise Refusal(render.list_is_full(MOST_NAMES))
        store.wants.add(chat_id, member_id, venue_ids, context.now)
    else:
        for venue_id in venue_ids:
            rating = Rating(member_id, venue_id, _STARS[verb], plan.id if plan else None, chat_id, "typed")
            store.tastes.rate(rating, context.now)
    if plan and venues:
        note_answer(context, plan)
        # One that is on may stand beside it, with this very place.
        for other in store.plans.open_with(member_id):
            if other.fixed_at and other.id != plan.id:
                answers_changed(in_group(context, other), other)
