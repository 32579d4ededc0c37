"""Why there is no package, and what would give one."""

from collections.abc import Sequence

from bot.model import Message, Plan
from bot.render import text
from bot.render.language import Text, _, lazy
from bot.render.package.message import longer_walk_button


def no_package(cause: Text, plan: Plan, works: Plan | None) -> Message:
    """`works` is the plan with one setting changed, if that was found to have a package."""
    if works is None:
        advice = _("Try another place with /near, or other stops with /categories.")
    else:
        advice = _what_works(plan, works)
    buttons = [[longer_walk_button(plan, works.walk)]] if works and works.walk != plan.walk else []
    return Message(text.escape(f"{cause}\n{advice}"), buttons)


@lazy
def nothing_here(plan: Plan) -> str:
    return _("No plan yet: I know no places near {place}.").format(place=text.tidy(plan.area.name))


@lazy
def too_few(plan: Plan, category: str, found: int, objections: Sequence[str]) -> str:
    if found:
        said = _("No plan yet: I find only {count} {kind} within {radius}.")
    else:
        said = _("No plan yet: I find no {kind} within {radius}.")
    others = {
        "vetoed": _("Others are vetoed."),
        "needs": _("Others are unsuited to someone's needs."),
        "dear": _("Others seem too pricey. Pin one with /pin to go anyway."),
        "closed": _("Others are closed then."),
    }
    kind = text.category_name(category, found) if found else text.category_in_general(category)
    said = said.format(count=found, kind=kind, radius=text.distance(plan.area.radius))
    return text.sentences(said, *(others[why] for why in objections))


@lazy
def cannot_fill(plan: Plan, *, pinned: bool) -> str:
    if pinned:
        said = _("No plan yet: the places nearby can't fill these stops with your pinned places: {stops}.")
    else:
        said = _("No plan yet: the places nearby can't fill these stops: {stops}.")
    return said.format(stops=text.stops(plan.categories))


@lazy
def too_far_apart(plan: Plan, *, proven: bool, timed: bool, pinned: bool) -> str:
    if timed:
        said = _("No plan yet for {stops}: I found no such stops within a {distance} walk of each other and open then.")
    elif proven:
        said = _("No plan yet for {stops}: no such stops are within a {distance} walk of each other.")
    else:
        said = _("No plan yet for {stops}: I found no such stops within a {distance} walk of each other.")
    said = said.format(stops=text.stops(plan.categories), distance=text.distance(plan.walk))
    return text.sentences(said, _("That is with your pinned places.") if pinned else "")


def _what_works(plan: Plan, works: Plan) -> str:
    if works.walk != plan.walk:
        return _("This works: /walk {distance}, then /go.").format(distance=text.distance(works.walk))
    if works.somewhere_new != plan.somewhere_new:
        return _("This works: tap What, switch off “Somewhere new”, then /go.")
    if works.pins != plan.pins:
        return _("This works: /unpin, then /go.")
    if works.starts_at != plan.starts_at:
        return _("This works: /when any (or try another time), then /go.")
    if works.area != plan.area:
        return _("This works: /near here within {radius}, then /go.").format(radius=text.distance(works.area.radius))
    return _("This works: /categories {stops}, then /go.").format(stops=text.stops(works.categories))
