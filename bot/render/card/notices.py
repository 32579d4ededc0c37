"""Messages about a plan as a whole: that there is one already, that it is cancelled, and that it repeats."""

from bot.model import Button, Member, Message, Plan
from bot.model.callback_data import encode
from bot.render import text
from bot.render.card import facts
from bot.render.language import _


def second_plan(plan: Plan, now: float) -> Message:
    """The question after a second /plan."""
    if plan.proposed_place is None or plan.state(now) not in ("planning", "proposed"):
        return Message(_("<i>That's settled.</i>"))
    question = _("There's already a plan near {place}. Replace it with a new one?")
    answers = [Button(_("Keep it"), encode("keep", plan.id)), Button(_("Replace it"), encode("replace", plan.id))]
    both = Button(_("Plan both"), encode("beside", plan.id))
    return Message(question.format(place=text.safe(plan.area.name)), [answers, [both]])


def cancelled(plan: Plan, booker: Member | None, next_card: float | None, now: float) -> Message:
    """`booker` is whoever has booked a table, and `next_card` when a weekly series goes on."""
    if plan.status != "cancelled":
        return Message(_("<i>This cancellation was undone.</i>"))
    said = _("❌ The outing on {time} is cancelled.") if plan.start else _("❌ The plan is cancelled.")
    return Message(
        text.sentences(
            said.format(time=plan.start and facts.date_and_time(plan.start, now)),
            _("{name}: remember to cancel the table.").format(name=text.mention(booker)) if booker else "",
            what_next(plan, next_card),
        ),
        [[undo_button(plan), *([stop_button(plan)] if next_card else [])]],
    )


def series(plan: Plan) -> Message:
    said = _("🔁 You have a weekly outing: {time}.").format(time=facts.weekday_and_time(plan.moment(plan.weekly_slot)))
    return Message(said, [[stop_button(plan)]])


def series_stopped(plan: Plan) -> Message:
    said = _("Nobody joined the last two weekly outings, so I've stopped. To start again, send /plan every {time}.")
    return Message(said.format(time=facts.weekday_and_time(plan.moment(plan.weekly_slot))))


def what_next(plan: Plan, next_card: float | None) -> str:
    if next_card is None:
        return _("Send /plan for a new one.")
    return _("The next card comes on {time}.").format(time=text.day_and_time(plan.area.local(next_card)))


def undo_button(plan: Plan) -> Button:
    return Button(_("Undo"), encode("restore", plan.id))


def stop_button(plan: Plan) -> Button:
    return Button(_("Stop repeating"), encode("stop_weekly", plan.id))
