"""Changing a package's stops, and offering better ones."""

from collections.abc import Sequence

from bot.model import Button, Explanation, Member, Message, Package, Stop
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, ngettext
from bot.render.text import escape
from fairpkg.text import fold
from fairpkg.venue import Venue

_MOST_NAMES = 8


def swap_buttons(package: Package) -> list[Button]:
    label = _("Swap {number}") if len(package.stops) > 1 else _("Swap the place")
    return [Button(label.format(number=n + 1), encode("swap", package.id, n)) for n in range(len(package.stops))]


def which_stop(package: Package) -> Message:
    buttons = [
        [Button(f"{number}. {text.tidy(text.venue_name(stop.venue), 32)}", swap.data)]
        for number, (stop, swap) in enumerate(zip(package.stops, swap_buttons(package), strict=True), 1)
    ]
    return Message(_("Which stop shall I swap?"), buttons, asks_for="swap")


def what_changed(old: Package, new: Package, members: Sequence[Member]) -> Message:
    if swapped := _swapped(old, new):
        said = _("🔄 Stop {number} is now {venue}, instead of {old_venue}.").format(**swapped)
    else:
        said = _("🔄 The plan is now {stops}, instead of {old_stops}.")
        said = said.format(stops=route(new.stops, old.stops), old_stops=route(old.stops, new.stops))
    undo = Button(_("Undo"), encode("undo", old.id))
    return Message(escape(text.sentences(said, *_costs(old, new, members))), [[undo]])


def offer(old: Package, new: Package, members: Sequence[Member]) -> Message:
    """It rests only on what the two packages show, so it reads the same whoever objected, and whether anyone did."""
    if swapped := _swapped(old, new):
        said = _("💡 {venue} would suit you better than {old_venue}.").format(**swapped)
    else:
        said = _("💡 {stops} would suit you better.").format(stops=route(new.stops, old.stops))
    take = Button(_("Change the plan"), encode("use", new.id))
    return Message(escape(text.sentences(said, *_costs(old, new, members))), [[take]])


def offer_over() -> Message:
    return Message(_("<i>This offer is over.</i>"))


def route(stops: Sequence[Stop], beside: Sequence[Stop] = ()) -> str:
    """The stops' names. A branch that has a namesake here or `beside` is told apart by its address."""

    def name(venue: Venue) -> str:
        shown, others = text.venue_name(venue), (stop.venue for stop in (*stops, *beside) if stop.venue.id != venue.id)
        has_namesake = any(fold(text.venue_name(other)) == fold(shown) for other in others)
        return (
            f"{text.tidy(shown)} ({text.tidy(venue.address)})" if has_namesake and venue.address else text.tidy(shown)
        )

    return " → ".join(name(stop.venue) for stop in stops)


def _swapped(old: Package, new: Package) -> dict[str, object]:
    """The words for a change of one stop, or nothing if more have changed."""
    gone = [stop for stop in old.stops if stop.venue.id not in new.venue_ids]
    come = [stop for stop in new.stops if stop.venue.id not in old.venue_ids]
    if not len(gone) == len(come) == 1:
        return {}
    return {"number": new.stops.index(come[0]) + 1, "venue": route(come, gone), "old_venue": route(gone, come)}


def _costs(old: Package, new: Package, members: Sequence[Member]) -> list[str]:
    lost = [
        name
        for member_id, name in text.display_names(members).items()
        if is_own_pick(old.explanations.get(member_id)) and not is_own_pick(new.explanations.get(member_id))
    ]
    cost = ngettext("That costs {names} a favourite.", "That costs {names} a favourite each.", len(lost))
    return [
        cost.format(names=text.listing(lost, _MOST_NAMES)) if lost else "",
        _("Not every need is confirmed now.") if _unconfirmed(new) > _unconfirmed(old) else "",
    ]


def is_own_pick(explanation: Explanation | None) -> bool:
    return explanation is not None and explanation.served and not explanation.guessed


def _unconfirmed(package: Package) -> int:
    return sum(not confirmed for stop in package.stops for confirmed in stop.needs.values())
