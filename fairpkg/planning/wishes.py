"""What a group tells the planner besides ratings."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fairpkg.planning.season import Outing

# Each later outing leaves this much of an earlier miss.
_MEMORY = 0.9


@dataclass(frozen=True)
class Wishes:
    """Entries for people who are not in the group are ignored.

    `moods`: the cuisines, kinds or categories that each member feels like today.
    `skipped`: the venues that each member was shown and did not rate. They are not asked again.
    `preferred`: venues to lean towards, by a weight from 0 to 1, never at the price of a rated favourite.
    `priority`: who comes first when not everyone can be served; see `priority_from_history`.
    `somewhere_new`: leave out the stops of `past`, what a member has rated and nobody wants, and their other branches.
    `avoided`: venues to do without, each with a cost from 1 to 100. The least cost outweighs any favourite, but no 1.
    `past`: the group's outings, oldest first. Recent stops rest, and members who have waited take turns.
    `wanted`: the venues that each member wants to try. One serves them as a favourite, unless they gave it below 4.
    `again`: venues that need not rest.
    `turn`: a member who has been promised this outing. They come before any number of others, whatever their wait.
    `passed`: venues that the group has moved on from. They stay out, unless one serves a member by their own word.
    `suits`: by need and venue, the yes or no of a member who has that need. It outranks the data.
    `prices`: what members found venues to cost, from 1, cheap, to 4. That too outranks the data.
    `second_best`: venues that suit this outing less, each in how many ways. One is a stop only if a member likes or
    wants it, or no better will do, and it is asked about last.
    """

    moods: Mapping[Any, Collection[str]] = field(default_factory=dict)
    skipped: Mapping[Any, Collection[str]] = field(default_factory=dict)
    preferred: Mapping[str, float] = field(default_factory=dict)
    priority: Mapping[Any, float] = field(default_factory=dict)
    somewhere_new: bool = False
    avoided: Mapping[str, int] = field(default_factory=dict)
    past: Sequence[Outing] = ()
    wanted: Mapping[Any, Collection[str]] = field(default_factory=dict)
    again: Collection[str] = ()
    turn: Any = None
    passed: Collection[str] = ()
    suits: Mapping[str, Mapping[str, bool]] = field(default_factory=dict)
    prices: Mapping[str, int] = field(default_factory=dict)
    second_best: Mapping[str, int] = field(default_factory=dict)


def priority_from_history(outcomes: Iterable[bool]) -> float:
    """A member's priority from their past outings, oldest first, True where they were served.

    Each miss adds 1 and fades slowly, so many misses outweigh one, and a recent one an old one.
    """
    priority = 0.0
    for served in outcomes:
        priority = _MEMORY * priority + (not served)
    return priority
