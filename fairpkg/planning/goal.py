"""What makes one package better than another, and the swaps that improve a package by it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.chances import at_least
from fairpkg.planning.outlook import Outlook

Columns = NDArray[np.intp]

# In members served: what a sure favourite is worth over a guess, beyond its better odds. It outweighs two
# dislikes, but not three.
_SURE_WORTH = 1.2


@dataclass(frozen=True)
class Choice:
    """A valid package: its columns in the outlook, and the category that each fills (none without categories)."""

    columns: Columns
    slots: tuple[str, ...]
    algorithm: str


@dataclass(frozen=True)
class Goal:
    """First the members called served, each worth `weights`; then expected members served, plus each venue's `bonus`.

    A weight exceeds 1 by so little that one more member always beats any priority.
    With `keep`, a package in which someone's rated favourites are worse than in that one is ruled out.
    """

    outlook: Outlook
    weights: NDArray[np.float64]
    bonus: NDArray[np.float64]
    keep: Columns | None = None

    def served(self, packages: Columns) -> NDArray[np.float64]:
        """The first key, for one package or an array of them."""
        return (self.weights @ self.outlook.served(packages)).round(9)

    def best(self, choices: list[Choice]) -> Choice:
        """Of equals, the first."""
        return choices[self._best(np.array([choice.columns for choice in choices]))]

    def improve(self, choice: Choice) -> Choice:
        """Swap one stop at a time for a better one of the same category, until none helps."""
        outlook, columns = self.outlook, choice.columns
        names = list(outlook.request.categories or ())
        for _ in range(3):
            before = columns
            for place in np.flatnonzero(~np.isin(columns, outlook.included)):
                options = np.flatnonzero(outlook.fits[names.index(choice.slots[place]) if names else 0])
                options = options[outlook.near(np.delete(columns, place), options).all(axis=0)]
                options = options[~np.isin(options, columns)]
                packages = np.tile(columns, (len(options) + 1, 1))
                packages[1:, place] = options
                columns = packages[self._best(packages)]
            if (columns == before).all():
                break
        return replace(choice, columns=columns)

    def _best(self, packages: Columns) -> int:
        served = self.served(packages)
        if self.keep is not None:
            served[(self._rated(packages) < self._rated(self.keep[None])).any(axis=0)] = -1
        fairest = np.flatnonzero(served == served.max())
        chances = self.outlook.chances
        odds = at_least(chances.by_case[..., packages[fairest]], self.outlook.request.m)
        values = np.tensordot(chances.case_weights * self.weights, odds, 2) + self.bonus[packages[fairest]].sum(axis=1)
        values -= _SURE_WORTH * self.outlook.stand_ins(packages[fairest]).sum(axis=0)
        return int(fairest[values.round(9).argmax()])

    def _rated(self, packages: Columns) -> NDArray[np.float64]:
        """The stars of each member's m best rated favourites."""
        stars = self.outlook.taste.given[:, packages] * self.outlook.claims.rated[:, packages]
        return np.sort(stars, axis=-1)[..., -self.outlook.request.m :].sum(axis=-1)
