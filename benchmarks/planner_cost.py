"""The CPU time of the planner's calls for eight members over a whole city, beside one run of the plain GridGreedy."""

from collections.abc import Iterator
from itertools import product

import pandas as pd
import plain
from simple_methods import load_city
from workload import DISTANCES, Workload, arguments, show, timed

from fairpkg import NoPackage, Planner, Request, Wishes
from fairpkg.measures import satisfaction

MEMBERS, GROUPS = 8, 8


def costs(work: Workload, planner: Planner, scores: pd.DataFrame, request: Request) -> Iterator[tuple[str, float]]:
    """One outing's calls, in milliseconds. The members answer with their scores."""
    satisfied, slots = satisfaction(scores, request), plain.slot_masks(work.catalog, request)
    yield "plain GridGreedy", timed(plain.grid_greedy, satisfied, slots, work.catalog, request.max_distance)[1]
    asked: list[str] = []
    for name in ("five questions", "five more"):
        more, took = timed(planner.questions, _answers(scores, asked), request)
        asked += more
        yield name, took
    answers = _answers(scores, asked)
    page, wishes = {"count": 6, "member": "member 0"}, Wishes(skipped={"member 0": asked})
    yield "a member's next page", timed(planner.questions, answers, request, wishes=wishes, **page)[1]
    package, took = timed(planner.plan, answers, request)
    yield "plan", took
    yield "a shortlist of three", timed(planner.shortlist, answers, request)[1]
    yield "explain", timed(planner.explain, answers, request, package)[1]
    yield "observe", timed(planner.observe, "member 0", asked[0], 5)[1]


def _answers(scores: pd.DataFrame, asked: list[str]) -> dict[str, dict[str, float]]:
    return {f"member {member}": own[asked].round().to_dict() for member, own in scores.iterrows()}


def main() -> None:
    options = arguments(__doc__).parse_args()
    work = Workload(options)
    planner, took = timed(Planner, *load_city(options.city))
    print(f"{len(work.catalog):,} venues; stops: {work.categories}; the planner is built in {took:.0f} ms")
    try:
        table = pd.DataFrame(
            dict(costs(work, planner, scores, Request(work.categories, metres)))
            for metres, scores in product(DISTANCES, work.groups(MEMBERS, GROUPS))
        )
    except NoPackage as error:
        raise SystemExit(f"{error} Choose other stops with --category.") from None
    runs = table.div(table["plain GridGreedy"], axis=0)
    summary = {"median ms": table.median(), "times as fast": 1 / runs.median(), "at the least": 1 / runs.max()}
    show(f"{len(table)} outings", pd.DataFrame(summary))


if __name__ == "__main__":
    main()
