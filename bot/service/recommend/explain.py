"""From the planner's package to the one that the group sees, with a true explanation for each member."""

from collections.abc import Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

import fairpkg
from bot.model import OWN_METHOD, DroppedPin, Explanation, Package, Remark, Stop
from bot.service.planner_cache import rater
from bot.service.recommend.inputs import PlanInputs
from fairpkg import NEEDS, Reason, Venue, Visit, hours
from fairpkg.kinds import kind_of
from fairpkg.planning import Search
from fairpkg.taste.model import LIKED, LOVED
from fairpkg.text import stem


def explained(inputs: PlanInputs, search: Search, chosen: fairpkg.Package) -> Package:
    reasons = search.explain(chosen, inputs.answers.quotable)
    stops = [_stop(inputs.catalog[visit.venue], visit) for visit in chosen.stops]
    dropped = [DroppedPin(inputs.catalog[pin].name, why) for pin, why in inputs.candidates.barred_pins.items()]
    explanations = {
        member_id: replace(
            _explanation(inputs, chosen, rater(member_id), reasons[rater(member_id)]),
            unmet=_unmet_wish(inputs.answers.moods.get(rater(member_id), ()), stops),
        )
        for member_id in inputs.member_ids
    }
    return Package(
        plan_id=inputs.plan.id,
        method=OWN_METHOD,
        algorithm=chosen.algorithm,
        settings=inputs.logged_settings() | {"on_foot": inputs.catalog.on_streets(chosen.venues)},
        stops=stops,
        explanations=explanations,
        notes=[*dropped, *_remarks(inputs, search, chosen, explanations)],
    )


def _stop(venue: Venue, visit: Visit) -> Stop:
    closing = hours.closes_at(venue, visit.arrival) if visit.arrival else None
    return Stop(
        venue=venue,
        role=visit.role,
        metres=visit.metres,
        arrives_at=visit.arrival.timestamp() if visit.arrival else None,
        minutes=visit.stay.total_seconds() / 60,
        hours_known=visit.is_open is not None,
        needs=dict(visit.needs),
        closes_at=closing.timestamp() if closing else None,
        doubt=visit.doubt,
        is_back=visit.is_back,
        price=(visit.price.level or 0) if visit.price else None,
        is_price_guessed=bool(visit.price and visit.price.is_guess),
    )


def _remarks(
    inputs: PlanInputs, search: Search, chosen: fairpkg.Package, lines: dict[int, Explanation]
) -> list[Remark]:
    remarks, plan, objections = [], inputs.plan, search.objections(chosen.venues)
    loved = (sum(own.get(stop, 0) >= LOVED for stop in chosen.venues) for own in inputs.answers.stars.values())
    if not objections and min(loved) >= inputs.m and all(line.served for line in lines.values()):
        remarks.append(Remark("all-loved"))
    if ruled_out := {venue_id for venue_id, why in objections.items() if why == "ruled-out"}:
        remarks.append(Remark("ruled-out" if ruled_out.isdisjoint(plan.pins) else "pin-ruled-out"))
    if plan.start and hours.public_holiday(plan.start.date(), ZoneInfo(plan.area.zone)):
        remarks.append(Remark("holiday"))
    return remarks


def _explanation(inputs: PlanInputs, chosen: fairpkg.Package, member: str, reason: Reason) -> Explanation:
    """It names no place but a stop, and no diet."""
    answers, m = inputs.answers, inputs.m

    def names(venue_ids: Sequence[str]) -> list[str]:
        return [inputs.catalog[venue_id].name for venue_id in venue_ids]

    if member not in answers.has_spoken and reason.basis != "popular":
        return Explanation("unrated")  # Any other would show who turned a stop down.
    confirmed = [venue_id for venue_id in chosen.venues if venue_id in answers.confirmed[member]]
    if len(confirmed) >= m and (reason.basis != "rated" or reason.guessed):
        return Explanation("confirmed", served=True, stop=names(confirmed)[0], others=names(confirmed[1:m]))
    stop = names([reason.venue])[0] if reason.venue else None
    if not reason.served:
        stars, wanted = answers.stars[member], answers.wanted.get(member, ())
        found = sum(stars.get(venue_id, 0) >= LIKED or venue_id in wanted for venue_id in reason.favourites)
        return Explanation(reason.basis, stop=stop, found=found, sought=m if found else 0)
    basis, tag = "confirmed" if reason.basis == "saved" and reason.venue in confirmed else reason.basis, reason.tag
    if tag and _is_need(tag):
        basis, tag = "similar", None
    return Explanation(basis, True, reason.guessed, stop, reason.rating, tag=tag, others=names(reason.favourites[1:m]))


def _unmet_wish(moods: Sequence[str], stops: Sequence[Stop]) -> str | None:
    """What a member fancied, if no stop is any of it."""
    tags = {stem(tag) for stop in stops for tag in (*stop.venue.cuisines, *stop.venue.categories, *stop.venue.kinds)}
    if any(stem(mood) in tags or kind_of(mood) in tags for mood in moods):
        return None
    return next((mood for mood in moods if not _is_need(mood)), None)


def _is_need(tag: str) -> bool:
    return any(stem(need.replace("-", " ")) in stem(tag.replace("-", " ")) for need in NEEDS)
