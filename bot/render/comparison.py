"""The blind comparison. Before the reveal, nothing here may depend on which method made a package."""

from collections.abc import Sequence
from string import ascii_uppercase

from bot.model import OWN_METHOD, Button, Comparison, Member, Message
from bot.model.callback_data import encode
from bot.render import text
from bot.render.language import _, fixed, lazy, ngettext
from bot.render.package.stops import headline, stop_lines

PERCENTAGES = range(0, 101, 25)
_NAMES_SHOWN = 10

compare_help = fixed(
    "Score plans by several methods, without knowing which made which. It waits for everyone who is in"
)
reveal_help = fixed("Stop waiting for scores, and show which method made which plan")
settings_help = fixed("Set what counts as a favourite, how many each of you gets, and the method that chooses")
under_way = fixed("A comparison is under way. Score its packages, or ask the plan's author to /reveal.")
scoring_ended = fixed("Scoring ended with the reveal. Send /compare for a new round.")
scores_for_members = fixed("Scores are for those in the plan. Send /join, then tap again.")
for_members = fixed("That's for those in the plan. Send /join, then tap again.")
none_waiting = fixed("No comparison is waiting. Send /compare to start one.")
only_author_reveals = fixed("Only the plan's author or an admin can reveal early. Ask one of them.")
results_below = fixed("The results are below.")
outdated = fixed("The plan has changed since this comparison. Send /go or /compare again.")


def letter(position: int) -> str:
    return ascii_uppercase[position]


def introduction(comparison: Comparison, members: Sequence[Member], *, saw_plan: bool) -> Message:
    title, count = _("<b>Blind comparison</b>"), len(comparison.options)
    if comparison.revealed:
        return Message(text.paragraphs([title, _("Scoring is over. Thank you!")]))
    names = text.display_names(members)
    waiting = [name for member_id, name in names.items() if any(member_id not in given for given in comparison.scores)]
    done, who = len(members) - len(waiting), text.escape(text.listing(waiting, _NAMES_SHOWN))
    what = _("Several methods have chosen stops for you, my usual one among them. Which does best?")
    below = ngettext("Below: {count} package, in random order.", "Below: {count} packages, in random order.", count)
    how = _("Score each by how many of you it would satisfy. You can change your scores until the reveal.")
    progress = _("{done} of {members} done. I reveal who made what when everyone is.")
    body = text.paragraphs(
        [title, text.sentences(what, below.format(count=count), how)],
        [progress.format(done=done, members=len(members)), _("Waiting for: {names}").format(names=who) if who else ""],
        _("You have seen the plan, so the study leaves out scores from now on.") if saw_plan else "",
        _("<i>The group sees averages only. Scores are logged under a pseudonym.</i>"),
    )
    return Message(body, [[Button(_("Reveal now"), encode("reveal", comparison.id))]])


def option(comparison: Comparison, position: int, credits: Sequence[str]) -> Message:
    package = comparison.options[position][0]
    title = _("<b>Package {letter}</b>").format(letter=letter(position))
    body = text.paragraphs(
        [f"{title} · {headline(package)}", *stop_lines(package)],
        [_("How many in the group would be satisfied?"), text.credit(credits)],
    )
    buttons = [Button(text.percent(n / 100), encode("score", comparison.id, position, n)) for n in PERCENTAGES]
    return Message(body, [buttons])


def results(comparison: Comparison) -> Message:
    means, winners = comparison.means, comparison.winners
    lines = []
    for position in sorted(range(len(comparison.options)), key=lambda position: -means.get(position, -1)):
        count = len(comparison.scores[position])
        if position in means:
            line = ngettext(
                "<b>{letter}</b>, {mean} from {count} score: {methods}",
                "<b>{letter}</b>, {mean} from {count} scores: {methods}",
                count,
            )
        else:
            line = _("<b>{letter}</b>, too few scores: {methods}")
        methods = _methods([package.method for package in comparison.options[position]])
        mean = text.percent(means.get(position, 0))
        line = line.format(letter=letter(position), mean=mean, count=count, methods=methods)
        lines.append(f"🏆 {line}" if position in winners else line)
    missing = ngettext("{methods} found no package.", "{methods} found no package.", len(comparison.empty_handed))
    body = text.paragraphs(
        [_("<b>Who made what</b>"), *lines],
        missing.format(methods=_methods(comparison.empty_handed)) if comparison.empty_handed else "",
        "" if winners else _("No package has two scores, so there is no winner. Send /go for the plan."),
    )
    label = _("Take {letter} as our plan")
    return Message(body, [[Button(label.format(letter=letter(n)), encode("take", comparison.id, n))] for n in winners])


def _methods(methods: Sequence[str]) -> str:
    names = {
        "random": _("Random"),
        "average": _("AVRGreedy (best average)"),
        "least-misery": _("LMGreedy (least misery)"),
        "spc-greedy": _("SPCGreedy (the paper's fair method)"),
        OWN_METHOD: _("Fair Outing (my usual method)"),
    }
    return text.listing([names[method] for method in methods])


@lazy
def scored(position: int, percent: int, left: Sequence[int]) -> str:
    rest = _("Still to score: {letters}.").format(letters=", ".join(map(letter, left))) if left else _("Thanks!")
    return text.sentences(f"{letter(position)}: {text.percent(percent / 100)}.", rest)


@lazy
def checking(position: int) -> str:
    return _("Checking package {letter}…").format(letter=letter(position))
