"""Replies about making a package, and to its buttons."""

from collections.abc import Sequence

from bot.model import Member, Package
from bot.render import text
from bot.render.language import _, fixed, lazy
from bot.render.package import reasons
from bot.render.package.changes import route
from fairpkg.venue import Venue

calendar_help = fixed("The outing as a calendar file")
newer_package = fixed("The plan has just changed. Have a look at it first.")
looking_for_another = fixed("Looking for another plan…")
no_package_now = fixed("There's no plan yet. Send /go to make one.")
calendar_needs_time = fixed("A calendar entry needs a time. Set one, such as /when fri 19:00.")
outdated = fixed("The settings have changed since these stops were chosen. Send /go for new ones.")
calendar_coming = fixed("Here comes the calendar file.")
swap_help = fixed("Another place for one stop")
choose_below = fixed("Choose the stop below.")
no_other_package = fixed(
    "I have no other plan that fits, so this one stays. Try a longer /walk, or another area with /near."
)
its_on = fixed("It's on! 🎉")
already_on = fixed("It's on already.")
reopened = fixed("🔓 The plan is open to changes again.")
go_help = fixed("Make the plan")
making_plan = fixed("Making the plan…")
time_has_passed = fixed("The plan's time has passed. Choose a new one with /when, then /go.")
nobody_can_come = fixed("Nobody can come at that time. Send /when with other times first.")
options_help = fixed("Three plans to vote on")
looking_for_options = fixed("Looking for plans to compare…")
shortlist_is_full = fixed("The shortlist is full, and has your votes. Take one of its plans first.")
not_on_shortlist = fixed("That plan is no longer on the shortlist. Send /options for a new one.")
is_the_plan = fixed("That's the plan already.")
nobody_in_plan = fixed("Nobody is in the plan yet. Send /join first.")


@lazy
def confirmed(venue: Venue) -> str:
    return _("👍 {venue}: noted.").format(venue=text.tidy(text.venue_name(venue)))


@lazy
def vetoed(venue: Venue) -> str:
    return _("{venue} is out, and nobody sees that it was you. To undo it, send me /me in private.").format(
        venue=text.tidy(text.venue_name(venue))
    )


@lazy
def own_stop(member: Member, package: Package) -> str:
    if member.id not in package.explanations:
        return _("This plan was made without you. Name a favourite with /love, and I'll try to fit it in.")
    return reasons.line([text.tidy(member.first_name)], reasons.explanation_for(member.id, package))


@lazy
def looking_instead_of(venue: Venue) -> str:
    return _("Looking for a place instead of {venue}…").format(venue=text.tidy(text.venue_name(venue)))


@lazy
def no_swap(number: int, *, is_alone: bool) -> str:
    if is_alone:
        return _("I have no other place that fits, so the plan stays. Try another area with /near.")
    said = _("Stop {number} stays: no other place close enough fits. Tap “Another plan”, or allow a longer /walk.")
    return said.format(number=number)


@lazy
def making_plan_with_walk(metres: float) -> str:
    return _("Making the plan with a {distance} walk…").format(distance=text.distance(metres))


@lazy
def no_longer_suits(*, is_on: bool) -> str:
    if is_on:
        return _("⚠️ The plan no longer suits everyone. Tap Reopen, and I'll look for a better one.")
    return _("⚠️ These stops no longer suit everyone. Send /go, and I'll look for others.")


@lazy
def taking(package: Package) -> str:
    return _("Taking {stops}…").format(stops=route(package.stops))


@lazy
def wish_given_up(cuisines: Sequence[str]) -> str:
    said = _("I found no plan with {kind}, so any restaurant will do.")
    return said.format(kind=text.listing([text.category_name(cuisine) for cuisine in cuisines]))
