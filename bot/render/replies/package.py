"""Replies about making a package, and to its buttons."""

from bot.model import Member, Package
from bot.render import text
from bot.render.language import _, lazy
from bot.render.package import reasons
from bot.render.package.changes import route
from fairpkg.venue import Venue


@lazy
def calendar_help() -> str:
    return _("The outing as a calendar file")


@lazy
def confirmed(venue: Venue) -> str:
    return _("👍 {venue}: noted.").format(venue=text.tidy(text.venue_name(venue)))


@lazy
def vetoed(venue: Venue) -> str:
    return _("{venue} is out, and nobody sees that it was you. To undo it, send me /me in private.").format(
        venue=text.tidy(text.venue_name(venue))
    )


@lazy
def newer_package() -> str:
    return _("The plan has just changed. Have a look at it first.")


@lazy
def looking_for_another() -> str:
    return _("Looking for another plan…")


@lazy
def own_stop(member: Member, package: Package) -> str:
    if member.id not in package.explanations:
        return _("This plan was made without you. Name a favourite with /love, and I'll try to fit it in.")
    return reasons.line([text.tidy(member.first_name)], reasons.explanation_for(member.id, package))


@lazy
def no_package_now() -> str:
    return _("There's no plan yet. Send /go to make one.")


@lazy
def calendar_needs_time() -> str:
    return _("A calendar entry needs a time. Set one, such as /when fri 19:00.")


@lazy
def outdated() -> str:
    return _("The settings have changed since these stops were chosen. Send /go for new ones.")


@lazy
def calendar_coming() -> str:
    return _("Here comes the calendar file.")


@lazy
def swap_help() -> str:
    return _("Another place for one stop")


@lazy
def looking_instead_of(venue: Venue) -> str:
    return _("Looking for a place instead of {venue}…").format(venue=text.tidy(text.venue_name(venue)))


@lazy
def choose_below() -> str:
    return _("Choose the stop below.")


@lazy
def no_swap(number: int, *, is_alone: bool) -> str:
    if is_alone:
        return _("I have no other place that fits, so the plan stays. Try another area with /near.")
    said = _("Stop {number} stays: no other place close enough fits. Tap “Another plan”, or allow a longer /walk.")
    return said.format(number=number)


@lazy
def no_other_package() -> str:
    return _("I have no other plan that fits, so this one stays. Try a longer /walk, or another area with /near.")


@lazy
def its_on() -> str:
    return _("It's on! 🎉")


@lazy
def already_on() -> str:
    return _("It's on already.")


@lazy
def reopened() -> str:
    return _("🔓 The plan is open to changes again.")


@lazy
def go_help() -> str:
    return _("Make the plan")


@lazy
def making_plan() -> str:
    return _("Making the plan…")


@lazy
def making_plan_with_walk(metres: float) -> str:
    return _("Making the plan with a {distance} walk…").format(distance=text.distance(metres))


@lazy
def time_has_passed() -> str:
    return _("The plan's time has passed. Choose a new one with /when, then /go.")


@lazy
def nobody_can_come() -> str:
    return _("Nobody can come at that time. Send /when with other times first.")


@lazy
def no_longer_suits(*, is_on: bool) -> str:
    if is_on:
        return _("⚠️ The plan no longer suits everyone. Tap Reopen, and I'll look for a better one.")
    return _("⚠️ These stops no longer suit everyone. Send /go, and I'll look for others.")


@lazy
def options_help() -> str:
    return _("Three plans to vote on")


@lazy
def looking_for_options() -> str:
    return _("Looking for plans to compare…")


@lazy
def shortlist_is_full() -> str:
    return _("The shortlist is full, and has your votes. Take one of its plans first.")


@lazy
def not_on_shortlist() -> str:
    return _("That plan is no longer on the shortlist. Send /options for a new one.")


@lazy
def is_the_plan() -> str:
    return _("That's the plan already.")


@lazy
def taking(package: Package) -> str:
    return _("Taking {stops}…").format(stops=route(package.stops))
