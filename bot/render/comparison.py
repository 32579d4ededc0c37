"""The blind comparison. Before the reveal, nothing here may depend on which method made a package."""

from collections.abc import Sequence
from string import ascii_uppercase

from bot.message import Button, Message
from bot.model import OWN_METHOD, Comparison, Member
from bot.render import text
from bot.render.package import headline, stop_lines
from bot.taps import encode

PERCENTAGES = range(0, 101, 25)
_METHOD_NAMES = {
    "random": "Random",
    "average": "AVRGreedy (best average)",
    "least-misery": "LMGreedy (least misery)",
    "spc-greedy": "SPCGreedy (the paper's fair method)",
    OWN_METHOD: "Fair Outing (my usual method)",
}


def letter(position: int) -> str:
    return ascii_uppercase[position]


def introduction(comparison: Comparison, members: Sequence[Member]) -> Message:
    title = "<b>Blind comparison</b>"
    if comparison.revealed:
        return Message(f"{title}\nScoring is over. Thank you!")
    done = sum(all(member.id in scores for scores in comparison.scores) for member in members)
    body = text.paragraphs(
        [
            title,
            f"Below: {text.counted(len(comparison.options), 'package')}, in random order. "
            "Score each by how many of you it would satisfy. You can change your scores until the reveal.",
        ],
        f"{done} of {len(members)} done. I reveal who made what when everyone is.",
        "<i>The group sees averages only. Scores are logged under a pseudonym.</i>",
    )
    return Message(body, [[Button("Reveal now", encode("reveal", comparison.id))]])


def option(comparison: Comparison, position: int) -> Message:
    offer = comparison.options[position][0]
    body = text.paragraphs(
        [f"<b>Package {letter(position)}</b> · {headline(offer)}", *stop_lines(offer)],
        ["How many in the group would be satisfied?", text.credit(visit.venue for visit in offer.visits)],
    )
    return Message(body, [[Button(f"{n}%", encode("score", comparison.id, position, n)) for n in PERCENTAGES]])


def results(comparison: Comparison) -> Message:
    means, winners = comparison.means, comparison.winners
    lines = []
    for position in sorted(range(len(comparison.options)), key=lambda position: -means.get(position, -1)):
        makers = text.listing([_METHOD_NAMES[offer.method] for offer in comparison.options[position]])
        answers = text.counted(len(comparison.scores[position]), "score")
        score = f"{means[position]:.0%} from {answers}" if position in means else "not scored"
        lines.append(f"{'🏆 ' if position in winners else ''}<b>{letter(position)}</b>, {score}: {makers}")
    missing = text.listing([_METHOD_NAMES[method] for method in comparison.empty_handed])
    take = [Button(f"Take {letter(n)} as our plan", encode("take", comparison.id, n)) for n in winners]
    body = text.paragraphs(["<b>Who made what</b>", *lines], f"{missing} found no package." if missing else "")
    return Message(body, text.in_rows(take, 1))
