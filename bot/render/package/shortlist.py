"""Up to three packages in one message, each with whom it serves and who would go."""

from collections.abc import Mapping, Sequence

from bot.model import Button, Member, Message, Option, Package, Plan
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, lazy
from bot.render.package.changes import is_own_pick
from bot.render.package.stops import stop_lines
from bot.render.text import escape

LETTERS = "ABC"
_MOST_NAMES = 8


def shortlist(
    plan: Plan,
    options: Sequence[Option],
    leader: Option | None,
    current: Package | None,
    members: Sequence[Member],
    credits: Sequence[str],
) -> Message:
    names, letters = text.display_names(members), dict(zip(plan.options, LETTERS, strict=False))
    blocks = [_lines(letters[option.package.id], option, current, names) for option in options]
    ticks = sum(len(option.voters) for option in options)
    votes = [
        Button(
            f"{letters[o.package.id]} · {len(o.voters)}" if o.voters else letters[o.package.id],
            encode("choose", o.package.id, ticks),
        )
        for o in options
    ]
    decisions = []
    if leader:
        label = _("✅ Take {letter}").format(letter=letters[leader.package.id])
        decisions.append(Button(label, encode("use", leader.package.id)))
    if plan.previous_id and plan.package_id in plan.options:
        decisions.append(Button(_("Undo"), encode("undo", plan.previous_id)))
    heading = _("<b>Which would you go to?</b> Tap all that you would.")
    ending = [_("Once all have voted, I take the one that leads.")]
    if any(option.is_spent for option in options):
        ending.append(_("Send /options to replace what no longer suits."))
    return Message(
        text.paragraphs(heading, *blocks, ending, text.credit(credits)), [votes, *text.in_rows(decisions, 2)]
    )


def closed() -> Message:
    return Message(_("<i>This shortlist is closed.</i>"))


@lazy
def counted(options: Sequence[Option], member_id: int) -> str:
    letters = [letter for letter, option in zip(LETTERS, options, strict=False) if member_id in option.voters]
    return _("You'd go to {letters}.").format(letters=text.listing(letters)) if letters else _("I took your vote back.")


def _lines(letter: str, option: Option, current: Package | None, names: Mapping[int, str]) -> list[str]:
    is_current = current is not None and current.venue_ids == option.package.venue_ids
    package = current if current and is_current else option.package
    served = [name for member_id, name in names.items() if is_own_pick(package.explanations.get(member_id))]
    voters = text.listing([names[voter] for voter in option.voters], _MOST_NAMES)
    return [
        " · ".join([f"<b>{letter}</b>", *[_("the plan so far")] * is_current]),
        *stop_lines(package, is_brief=True),
        escape(_("❤️ A stop for {names}").format(names=text.listing(served, _MOST_NAMES)))
        if served
        else _("No favourite that I know of"),
        _("⚠️ This no longer suits everyone.") if package.has("unsuited") else "",
        escape(f"👍 {voters}") if voters else "",
    ]
