"""Replies about starting, joining and ending a plan."""

from bot.model import Member, Package, Plan, State
from bot.render import text
from bot.render.card import facts
from bot.render.language import _, fixed, lazy, ngettext
from bot.render.package.changes import route
from bot.render.replies.common import plan_over

plan_help = fixed("Start an outing")
join_help = fixed("Count me in")
leave_help = fixed("Count me out")
cancel_help = fixed("Cancel the plan")
lets_plan = fixed("Let's plan!")
kept = fixed("Kept. Here is its card again.")
new_plan_coming = fixed("Here comes a new plan.")
cancelled = fixed("The plan is cancelled. Undo is on its card.")
restored = fixed("The plan is back.")
nudged = fixed("I've nudged them.")
nudged_already = fixed("I've nudged them once already. You can make the plan without them.")
nobody_to_nudge = fixed("Everyone else is ready.")
not_in_plan = fixed("You're not in this plan. Send /join to be.")
join_first = fixed("That's for those who are in the plan. Tap “I'm in” on its card first.")
only_author = fixed("Only the plan's author or an admin can do that. Ask one of them.")
too_late_to_undo = fixed("That plan's time has passed. Send /plan for a new one.")
not_coming = fixed("Noted: you can't make it. Next time!")
series_has_stopped = fixed("The weekly outing has stopped. To start one, send /plan every thu 19:00.")
answered_already = fixed("That has been answered already. Send /plan to ask again.")


@lazy
def joined(member: Member) -> str:
    return _("{name} is in. Tap “I'm in” on the card to pick places you love.").format(
        name=text.tidy(member.first_name)
    )


@lazy
def already_in(member: Member) -> str:
    return _("{name} is already in. Tap “I'm in” on the card to pick places you love.").format(
        name=text.tidy(member.first_name)
    )


@lazy
def left_one(member: Member, plan: Plan, now: float) -> str:
    said = _("{name} is out of the outing on {time}. To come back, tap “I'm in” on its card.")
    return said.format(name=text.tidy(member.first_name), time=plan.start and facts.date_and_time(plan.start, now))


@lazy
def left(member: Member) -> str:
    return _("{name} is out. Send /join to come back.").format(name=text.tidy(member.first_name))


@lazy
def plan_is_full(most: int) -> str:
    return ngettext(
        "A plan has room for {most} person. Start a second one in another chat or topic.",
        "A plan has room for {most} people. Start a second one in another chat or topic.",
        most,
    ).format(most=most)


@lazy
def not_now(state: State) -> str:
    """Why a plan in this state refuses a move, and what to do instead."""
    if state in ("on", "on-untimed"):
        return _("It's on, so the plan is fixed. Tap Reopen to change it.")
    if state == "passed":
        return _("The plan's time has passed. Send /plan for a new one, or /when to move it.")
    if state == "proposed":
        return _("The plan isn't on now. Tap “✅ It's on!” under its stops first.")
    return _("There's no plan yet. Send /go to make one.") if state == "planning" else str(plan_over())


@lazy
def coming(guests: int, *, had_guests: bool) -> str:
    if not guests:
        return _("You're coming, on your own.") if had_guests else _("You're coming.")
    said = ngettext("You're coming with {count} guest.", "You're coming with {count} guests.", guests)
    return text.sentences(said.format(count=guests), _("To come alone, tap “I'm coming”."))


@lazy
def coming_after_all(member: Member, plan: Plan) -> str:
    said = _("{name} can come on {time} after all. If not, tap “Can't make it”.")
    return said.format(name=text.tidy(member.first_name), time=facts.weekday_and_time(plan.moment(plan.chosen_time)))


@lazy
def leader_does_not_suit(member: Member, plan: Plan) -> str:
    said = _("{name} is in, but can't come on {time}, which leads the vote. If you can, tap that time there.")
    return said.format(name=text.tidy(member.first_name), time=facts.weekday_and_time(plan.moment(plan.chosen_time)))


@lazy
def same_again(package: Package) -> str:
    return _("📌 Same again: {stops}.").format(stops=route(package.stops))
