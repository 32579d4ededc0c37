"""/list and /unwant: showing a group's list, and taking places off it."""

from collections import defaultdict

from bot.errors import Refusal, UnknownButton
from bot.model import Origin, Want
from bot.model.callback_data import Tap
from bot.render.language import Text
from bot.render.rating import lists as render
from bot.render.rating.places import ask_name
from bot.service.context import Context, existing
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.nearby import starting_area
from bot.service.rating.sender import for_sender, origin_of
from bot.service.rating.wanted import been, to_try
from bot.service.recommend.redo import answers_changed
from bot.venues.typed_lists import ListReader
from fairpkg import Venue


@command("list", render.list_help(), order=23, in_menu=True)
def show_list(context: Context, _: str) -> None:
    _show_page(context, 0)


def _show_page(context: Context, page: int) -> None:
    store, chat_id = context.store, context.address.chat_id
    wanters = _by_venue(to_try(store, chat_id))
    visits = {venue_id: at for venue_id, at in been(store, chat_id).items() if venue_id not in wanters}
    wanted_ids, been_ids = render.on_page(list(wanters), list(visits), page)
    member_ids = {want.member_id for venue_id in wanted_ids for want in wanters[venue_id]}
    context.say(
        render.group_list(
            wanters,
            visits,
            {venue.id: venue for venue in store.venues.get([*wanted_ids, *been_ids])},
            [existing(store.members.get(member_id)) for member_id in sorted(member_ids)],
            starting_area(store, chat_id) if wanters or visits else None,
            store.venues.credits([*wanted_ids, *been_ids]),
            page,
        )
    )


@button("list", costly=True)
def tap_list(context: Context, tap: Tap) -> None:
    if context.address.private:
        raise UnknownButton
    match tap.word(0):
        case "add":
            context.say(ask_name(context.sender(), "want"))
        case "remove":
            unwant(context, "")
        case _:
            _show_page(context, tap.id)


@command("unwant", render.unwant_help(), order=25, takes_lists=True)
def unwant(context: Context, typed: str) -> None:
    member, wants = context.sender(), to_try(context.store, context.address.chat_id)
    if not wants:
        raise Refusal(render.list_is_empty())
    if typed:
        context.queue(drop_named(origin_of(context), typed), None)
    else:
        own = [want for want in wants if want.member_id == member.id]
        context.say(render.ask_which_to_drop(member, own, context.store.venues.get([want.venue_id for want in own])))


@job("unwant", pool="lists")
@for_sender
def drop_named(job: JobContext, origin: Origin, typed: str) -> Commit:
    store, chat_id = job.store, job.queued.address.chat_id
    listed = store.venues.get(list(_by_venue(to_try(store, chat_id))))
    entries = list(ListReader(starting_area(store, chat_id), lambda _: listed).in_text(typed))
    named = [entry.matches[0].venue.id for entry in entries if len(entry.matches) == 1]
    unclear = {match.venue.id: match.venue for entry in entries if len(entry.matches) > 1 for match in entry.matches}
    missing = [entry.name for entry in entries if not entry.matches] if entries else [typed]

    def commit(context: Context) -> None:
        wanters = _by_venue(to_try(context.store, chat_id))
        choices = {wanters[venue_id][0].id: venue for venue_id, venue in unclear.items() if venue_id in wanters}
        context.say(render.dropped_named(_drop(context, named), missing, choices))

    return commit


@button("unwant")
def tap_unwant(context: Context, tap: Tap) -> Text:
    """The id is that of a want. With "all" it is the member whose wants go."""
    member, wants = context.sender(), to_try(context.store, context.address.chat_id)
    is_all = tap.args == ("all",)
    if is_all and tap.id != member.id:
        raise Refusal(render.not_your_places())
    venue_ids = [want.venue_id for want in wants if (want.member_id if is_all else want.id) == tap.id]
    if not venue_ids:
        return render.dropped_already()
    takes_anothers = not is_all and all(w.member_id != member.id for w in wants if w.venue_id in venue_ids)
    said = _drop(context, venue_ids)
    if takes_anothers:
        context.say(said)
    return said


def _drop(context: Context, venue_ids: list[str]) -> Text:
    """Takes back the sender's own wish. A place that only others want goes too, and the reply names them."""
    store, member, chat_id = context.store, context.sender(), context.address.chat_id
    wanters = _by_venue(to_try(store, chat_id))
    gone, kept, others = list[Venue](), list[Venue](), set[int]()
    for venue in store.venues.get([venue_id for venue_id in dict.fromkeys(venue_ids) if venue_id in wanters]):
        wants = [want for want in wanters[venue.id] if want.member_id == member.id] or wanters[venue.id]
        store.wants.remove(wants)
        (gone if wants == wanters[venue.id] else kept).append(venue)
        others |= {want.member_id for want in wants} - {member.id}
    for plan in store.plans.open_in(chat_id):
        answers_changed(context, plan)
    return render.dropped(gone, kept, [existing(store.members.get(member_id)) for member_id in sorted(others)])


def _by_venue(wants: list[Want]) -> dict[str, list[Want]]:
    """The most wanted first, then the newest."""
    wanters = defaultdict(list)
    for want in wants:
        wanters[want.venue_id].append(want)
    return dict(sorted(wanters.items(), key=lambda item: -len(item[1])))
