"""What the report shows and dares to conclude, for the terminal and the page alike. In ASCII, for any pipe."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from bot.report.figures import METHOD_NAMES, MIN_GROUPS, OWN_METHOD, PAPER_MEANS, Estimate, Outcome, Report
from bot.report.plots import Axis, Line, Plot

Format = Callable[[float], str]

_SCORES = Axis(("0", "0.25", "0.5", "0.75", "1"))
_SHARES = Axis(("0%", "25%", "50%", "75%", "100%"))
_GAPS = Axis(("-1", "-0.5", "0", "+0.5", "+1"), lowest=-1.0)
_SUPPORT = ["95% interval", "Groups", "Answers"]
_BASIS_NAMES = {"rated": "Rated favourite", "guessed": "Guessed favourite", "none": "Neither", "all": "All members"}

TITLE = "Fair Outing: fairness report"
MISSING = "-"
READING_GUIDE = (
    "Every group counts once, however often it answered. Intervals allow for a group that would disagree, so they "
    'stay wide while groups are few. "I didn\'t go" and silence are left out of every mean.'
)
SOURCE = 'The paper is Serbos et al., "Fairness in Package-to-Group Recommendations", WWW 2017.'


@dataclass(frozen=True)
class Section:
    title: str
    about: str
    notes: list[str]
    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    plot: Plot | None = None


def sections(report: Report) -> list[Section]:
    return [
        _blind(report),
        _paired(report),
        _after_outings(
            report,
            "After outings: members satisfied",
            "The share who said the outing had a stop they really liked. This is the paper's measure of fairness.",
            lambda outcome: outcome.satisfied,
            ("Satisfied", percent, _SHARES),
        ),
        _after_outings(
            report,
            "After outings: how fair it felt",
            "A separate question, answered from 1 to 5 and shown from 0 to 1.",
            lambda outcome: outcome.felt_fair,
            ("Mean", score, _SCORES),
        ),
        _predictions(report),
        _responses(report),
        _funnel(report),
    ]


def _blind(report: Report) -> Section:
    rows, lines = [], []
    for method, mean in report.blind.items():
        name, paper = method_name(method), PAPER_MEANS.get(method)
        rows.append([name, *_cells(mean, score), _shown(paper, score)])
        lines.append(_line(name, mean, score, paper))
    has_scores = any(report.blind.values())
    notes = _cautions(report.blind.values()) if has_scores else ["No blind scores yet."]
    if report.not_blind:
        left_out = counted(report.not_blind, "score")
        notes.append(f"Left out here and below: {left_out} given after the group had seen a plan or a reveal.")
    notes += [
        f"{method_name(method)} found no package to compare in {counted(plans, 'plan')}, so it has no score there."
        for method, plans in report.without_package.items()
    ]
    return Section(
        "Blind scores by method",
        "How many in the group would be satisfied, from 0 to 1, scored without knowing the method. "
        "The paper's means come from ten people judging films: a point of reference, not a target.",
        notes,
        ["Method", "Mean", *_SUPPORT, "Paper"],
        rows,
        Plot(_SCORES, lines, "The paper's mean") if has_scores else None,
    )


def _paired(report: Report) -> Section:
    title = "Paired differences"
    about = "The first method's blind score minus the second's, from members who scored both in one comparison."
    if not report.differences:
        return Section(title, about, ["Nobody has scored two methods in one comparison yet."])
    rows, lines = [], []
    for pair in report.differences:
        name = f"{method_name(pair.first)} - {method_name(pair.second)}"
        rows.append([name, *_cells(pair.estimate, signed), f"{pair.same_package:,}", pair.verdict or MISSING])
        lines.append(_line(name, pair.estimate, signed))
    notes = [
        *_cautions(pair.estimate for pair in report.differences),
        "Same: pairs in which both methods made the same package, a difference of 0. "
        "Intervals are not widened for the number of rows.",
    ]
    columns = ["Methods", "Mean", "95% interval", "Groups", "Pairs", "Same", "First is"]
    return Section(title, about, notes, columns, rows, Plot(_GAPS, lines))


def _after_outings(
    report: Report,
    title: str,
    about: str,
    measure: Callable[[Outcome], Estimate | None],
    display: tuple[str, Format, Axis],
) -> Section:
    heading, show, axis = display
    means = {"All outings": measure(report.outings)}
    if not any(means.values()):
        return Section(title, about, ["No answers to this question yet."])
    notes = []
    if len(report.outings_by_method) > 1:
        means |= {method_name(method): measure(outcome) for method, outcome in report.outings_by_method.items()}
        notes.append("Groups chose which package to take, so these rows do not rank the methods.")
    return Section(
        title,
        about,
        _cautions(means.values()) + notes,
        ["Outings", heading, *_SUPPORT],
        [[name, *_cells(mean, show)] for name, mean in means.items()],
        Plot(axis, [_line(name, mean, show) for name, mean in means.items()]),
    )


def _predictions(report: Report) -> Section:
    title = "Predicted against reported satisfaction"
    about = (
        "The share of members for whom the plan predicted a favourite, and the share of the same members who "
        "reported one, by what the prediction rested on."
    )
    if not any(report.predictions.values()):
        return Section(title, about, ["No answers to check the predictions against yet."])
    rows, lines = [], []
    for basis, prediction in report.predictions.items():
        predicted, reported = (prediction.predicted, prediction.reported) if prediction else (None, None)
        rows.append([_BASIS_NAMES[basis], _shown(predicted, percent), *_cells(reported, percent)])
        lines.append(_line(_BASIS_NAMES[basis], reported, percent, predicted))
    notes = _cautions(line.estimate for line in lines)
    columns = ["Basis", "Predicted", "Reported", *_SUPPORT]
    return Section(title, about, notes, columns, rows, Plot(_SHARES, lines, "Predicted", "Reported"))


def _responses(report: Report) -> Section:
    title = "Response rate"
    about = 'One question is one member asked about one package. "I didn\'t go" counts as a reply.'
    polls = {"Blind scores": report.blind_responses, "After outings": report.outing_responses}
    if not any(poll.asked for poll in polls.values()):
        return Section(title, about, ["Nobody has been asked yet."])
    rows = [
        [name, *(f"{n:,}" for n in (poll.asked, poll.answered, poll.absent, poll.silent)), _shown(poll.rate, percent)]
        for name, poll in polls.items()
    ]
    lines = [Line(name, _shown(poll.rate, percent), bar=poll.rate) for name, poll in polls.items()]
    columns = ["Questions", "Asked", "Answered", "Didn't go", "Silent", "Replied"]
    return Section(title, about, [], columns, rows, Plot(_SHARES, lines))


def _funnel(report: Report) -> Section:
    title, about = "From plan to feedback", "How far plans got. Those still under way count too."
    funnel = report.funnel
    if not funnel.started:
        return Section(title, about, ["No plans yet."])
    stages = {
        "Started": funnel.started,
        "Got a package": funnel.with_package,
        "Were followed up": funnel.followed_up,
        "Got feedback": funnel.with_feedback,
    }
    return Section(
        title,
        about,
        [f"These plans ran {counted(report.comparisons, 'blind comparison')}."],
        ["Stage", "Plans", "Share"],
        [[name, f"{plans:,}", percent(plans / funnel.started)] for name, plans in stages.items()],
        Plot(_SHARES, [Line(name, f"{plans:,}", bar=plans / funnel.started) for name, plans in stages.items()]),
    )


def _shown(value: float | None, show: Format) -> str:
    return MISSING if value is None else show(value)


def _cells(mean: Estimate | None, show: Format) -> list[str]:
    if mean is None:
        return [MISSING, MISSING, "0", "0"]
    groups = f"{'' if mean.has_enough_groups else '*'}{mean.groups:,}"
    return [show(mean.mean), f"{show(mean.low)} to {show(mean.high)}", groups, f"{mean.answers:,}"]


def _line(name: str, mean: Estimate | None, show: Format, reference: float | None = None) -> Line:
    return Line(name, show(mean.mean) if mean else "no answers", mean, reference)


def _cautions(means: Iterable[Estimate | None]) -> list[str]:
    if all(mean.has_enough_groups for mean in means if mean):
        return []
    return [f"* Fewer than {MIN_GROUPS} groups: too few to draw a conclusion."]


def method_name(method: str) -> str:
    return METHOD_NAMES.get(method) or "".join(c if c.isprintable() else "?" for c in method)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def score(value: float) -> str:
    return f"{value:.2f}"


def percent(value: float) -> str:
    return f"{value:.0%}"


def signed(value: float) -> str:
    return "0.00" if abs(value) < 1e-9 else f"{value:+.2f}"


def summary(report: Report) -> list[str]:
    """The opening lines: how much data there is, and what it supports."""
    if not report.groups:
        return [
            "No answers yet, so there is nothing to conclude.",
            "Answers come from /compare, and from the poll that follows an outing (/feedback sends it now).",
        ]
    size = f"{counted(report.members, 'member')} in {counted(report.groups, 'group')} answered."
    if report.groups < MIN_GROUPS:
        return [f"{size} That is too little data to draw a conclusion, which takes at least {MIN_GROUPS} groups."]
    return [size, *_blind_findings(report), _outing_finding(report)]


def _blind_findings(report: Report) -> list[str]:
    pairs = [pair for pair in report.differences if pair.first == OWN_METHOD and pair.verdict]
    if not pairs:
        return ["Too few groups have compared the methods to draw a conclusion about them."]
    own = method_name(OWN_METHOD)
    findings = {
        "higher": f"In blind comparisons {own} scored higher than",
        "lower": f"In blind comparisons {own} scored lower than",
        "unclear": f"The data cannot tell {own} apart from",
    }
    rivals = {verdict: [pair.second for pair in pairs if pair.verdict == verdict] for verdict in findings}
    return [f"{findings[verdict]} {_listed(methods)}." for verdict, methods in rivals.items() if methods]


def _outing_finding(report: Report) -> str:
    satisfied = report.outings.satisfied
    if not (satisfied and satisfied.has_enough_groups):
        return "Too few groups have said whether an outing satisfied them to draw a conclusion about outings."
    return (
        f"After outings, in the average group, {percent(satisfied.mean)} of those who answered had a stop they "
        f"really liked (95% interval {percent(satisfied.low)} to {percent(satisfied.high)})."
    )


def _listed(methods: list[str]) -> str:
    names = [method_name(method) for method in methods]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
