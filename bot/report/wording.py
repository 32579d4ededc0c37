"""How the report words its numbers and what it dares to conclude. ASCII, so that any terminal or pipe takes it."""

from bot.report.estimate import MIN_GROUPS
from bot.report.figures import METHOD_NAMES, OWN_METHOD, Report

TITLE = "Fair Outing: fairness report"
MISSING = "-"
READING_GUIDE = (
    "Every group counts once, however often it answered. Intervals allow for a group that would disagree, so they "
    'stay wide while groups are few. "I didn\'t go" and silence are left out of every mean.'
)
SOURCE = 'The paper is Serbos et al., "Fairness in Package-to-Group Recommendations", WWW 2017.'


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
