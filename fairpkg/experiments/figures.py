"""What each figure varies, and which methods it compares."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fairpkg.experiments.city import GROUP_SIZE, City
from fairpkg.experiments.groups import KINDS
from fairpkg.request import DEFAULT_SIZE, Request

FOUR_MEASURES = ("proportionality", "envy_freeness", "mean_rating", "least_misery")


@dataclass(frozen=True)
class Method:
    """One of the paper's names, and the call behind it. `changes` alter the request that it solves, not the measure."""

    name: str
    algorithm: str = "greedy"
    weights: str = "arithmetic"
    changes: dict[str, object] = field(default_factory=dict)

    def request_for(self, request: Request) -> Request:
        return replace(request, **{"size": request.k, **self.changes})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Point:
    value: float | str
    request: Request = field(default_factory=Request)
    kind: str = "anti-correlated"
    members: int = GROUP_SIZE


@dataclass(frozen=True)
class Sweep:
    """One row of a figure's panels. The first method is the one that the others are compared with."""

    figure: int
    varied: str
    points: Sequence[Point]
    methods: Sequence[Method]


_ENVY: dict[str, object] = {"fairness": "envy-freeness"}
_YARDSTICKS = (Method("AVRGreedy", "average"), Method("LMGreedy", "least-misery"), Method("Random", "random"))
_SINGLE = (Method("SPGreedy", changes={"m": 1}), Method("EFGreedy", changes=_ENVY | {"m": 1}), *_YARDSTICKS)
_MULTIPLE = (
    Method("MPGreedy"),
    Method("MPGreedy, geometric", weights="geometric"),
    Method("MEFGreedy", changes=_ENVY),
    Method("MEFGreedy, geometric", weights="geometric", changes=_ENVY),
    *_SINGLE,
)
_BY_CATEGORY = (
    Method("SPCGreedy"),
    Method("EFCGreedy", changes=_ENVY),
    *_YARDSTICKS,
    Method("SPGreedy, no categories", changes={"categories": None}),
)
_BY_DISTANCE = (
    Method("GridOptimal", "grid-optimal"),
    Method("GridGreedy", "grid-greedy"),
    Method("PartitionGreedy", "partition-greedy"),
    Method("Distance filter"),
)


def sweeps(city: City) -> list[Sweep]:
    """Every sweep that the city has the users and the categories for."""
    names = city.categories
    # A rare category is seldom within a walk of the others, and then no method has a package to compare.
    largest = sorted(names, key=lambda name: -city.catalog.in_category(name).sum())[:DEFAULT_SIZE]
    sizes = [Point(size, members=size) for size in (2, 4, 8, 12, 16) if size <= len(city.scores)]
    counts = [Point(count, Request(dict.fromkeys(names[:count], 1))) for count in range(1, len(names) + 1)]
    walks = [Point(metres, Request(dict.fromkeys(largest, 1), metres)) for metres in (700, 1000, 1300, 1600)]
    every = [
        Sweep(2, "group size", sizes, _SINGLE),
        Sweep(2, "K", [Point(k, Request(size=k)) for k in (2, 3, 4, 6, 8)], _SINGLE),
        Sweep(2, "delta (%)", [Point(top, Request(delta=top / 100)) for top in (1, 5, 10, 15, 20)], _SINGLE),
        Sweep(3, "kind of group", [Point(kind, kind=kind) for kind in KINDS], _SINGLE),
        Sweep(4, "m", [Point(m, Request(m=m)) for m in (1, 2, 3, 4)], _MULTIPLE),
        Sweep(5, "categories", counts, _BY_CATEGORY),
        Sweep(6, "distance (m)", walks, _BY_DISTANCE),
    ]
    return [sweep for sweep in every if sweep.points]
