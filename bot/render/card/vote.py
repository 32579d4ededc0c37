"""The vote on a plan's time."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from bot.model import Button, Member, Message, Plan
from bot.model.callback_data import encode, key
from bot.render import text
from bot.render.card import facts
from bot.render.card.summary import NAMES_SHOWN
from bot.render.language import _, fixed, lazy

# Within this reach, a weekday names one day.
_THIS_WEEK = timedelta(days=7)

vote_below = fixed("Tap all the times that suit you.")
not_in_vote = fixed("That time is no longer in the vote. The card shows what stands.")
one_time_only = fixed("It's on, so give me one time. For a vote, tap Reopen first.")


def vote(plan: Plan, members: Sequence[Member], votes: Mapping[int, Sequence[str]], now: float) -> Message:
    if plan.state(now) not in ("planning", "proposed") or not plan.vote_times:
        return Message(_("This vote is closed."))
    names = text.display_names(members)

    def line(label: str, voters: list[int]) -> str:
        listed = text.listing([names[voter] for voter in voters], NAMES_SHOWN // len(plan.vote_times))
        return f"{label} · {text.escape(listed)}" if voters else label

    rows = []
    for time in plan.vote_times:
        label = facts.date_and_time(plan.moment(time), now, short=True)
        voters = [voter for voter, times in votes.items() if time in times]
        rows.append(line(f"⭐ <b>{label}</b>" if voters and time == plan.chosen_time else label, voters))
    if unable := [voter for voter, times in votes.items() if not set(times) & set(plan.vote_times)]:
        rows.append(line(_("None of these") if plan.is_voting else _("Can't come then"), unable))
    heading = _("<b>When suits you?</b> Tap all that do.") if plan.is_voting else _("<b>The time is set.</b>")
    suits_nobody = members and len(unable) == len(members)
    advice = _("No time suits anyone. Send /when with other times.") if suits_nobody else ""
    ticks = sum(len(times) + 1 for times in votes.values())
    return Message(text.paragraphs(heading, rows, advice), _keyboard(plan, ticks, now))


def _keyboard(plan: Plan, ticks: int, now: float) -> list[list[Button]]:
    last = plan.moment(plan.vote_times[-1])
    is_this_week = last.date() - plan.area.local(now).date() < _THIS_WEEK
    buttons = []
    for time in plan.vote_times:
        moment = plan.moment(time)
        label = facts.weekday_and_time(moment) if is_this_week else facts.date_and_time(moment, now, short=True)
        buttons.append(Button(label, encode("vote", plan.id, key(time), ticks)))
    none = Button(_("None of these") if plan.is_voting else _("Can't come then"), encode("unable", plan.id, ticks))
    return [*text.in_rows(buttons, 2 if is_this_week else 1), [none]]


@lazy
def counted(plan: Plan, times: Sequence[str] | None) -> str:
    if times is None:
        return _("I took your vote back.")
    if not times:
        return _("Noted: you can't come then. Tap again to take that back.")
    moments = [facts.weekday_and_time(plan.moment(time)) for time in times]
    return _("You can come: {times}.").format(times=text.listing(moments))


@lazy
def new_leader(plan: Plan, now: float) -> str:
    time = facts.date_and_time(plan.moment(plan.chosen_time), now)
    return _("🕖 {time} now suits most of you, so the plan moves there.").format(time=time)
