"""Which venues to ask about, by how much an answer is expected to improve the plan, and when to stop asking."""

import numpy as np

from fairpkg.planning.chances import Floats
from fairpkg.planning.estimates import Columns, Estimates
from fairpkg.planning.rules import Mask
from fairpkg.weights import WEIGHTS

_PAGE = 6

# Answers are valued for this many venues from all over, and as many again around the best package.
_SHORTLIST = 48

# The packages are built from this many of the most promising venues of each category, and the best one's neighbours.
_POOL = 250


def questions(estimates: Estimates, count: int, asked: Columns, member: int | None) -> list[int]:
    """Columns to ask about, of the whole group or of one member."""
    askers, askable, fresh = _open_questions(estimates, asked, member)
    if not count or not askable.any():
        return []
    values = _AnswerValues(estimates, askers & fresh)
    # Those that come last have no value, and fill a page by how well they suit and how likely they are known.
    filler = (estimates.known.mean(axis=0) + 1e-3) * np.exp(-estimates.drawbacks / WEIGHTS.drift)
    scores = values.gains + WEIGHTS.promise * values.promise + 1e-9 * filler
    to_check = _others_favourites(estimates, values.best, fresh)[: count // 2]
    vectors, fits = estimates.tags.vectors[estimates.rows], estimates.fits
    told = (estimates.taste.given.max(axis=0) if member is None else estimates.taste.given[member]) > 0
    told[asked] = True
    # Each category has its least share of a round. One that is too short turns to those with no question yet.
    wanted = np.full(len(fits), max(1, count // (len(fits) + 1))) * ((count >= len(fits)) | ~(fits & told).any(axis=1))
    # Chains have the fullest listings, so they would fill the pages. They get their share of the places on offer.
    seen = told | (estimates.skipped.any(axis=0) if member is None else estimates.skipped[member])
    is_branch, share = estimates.is_branch, estimates.is_branch[estimates.candidates].mean()
    chosen: list[int] = []
    while len(chosen) < count and askable.any():
        options = askable & fresh if (askable & fresh).any() else askable
        lacking = (wanted - fits[:, chosen].sum(axis=1)).clip(0) * (fits & options).any(axis=1)
        if lacking.sum() >= count - len(chosen):
            options = options & fits[lacking > 0].any(axis=0)
        pick = next((stop for stop in to_check if options[stop]), None)
        if pick is None:
            if is_branch[seen].sum() + 0.5 > share * (seen.sum() + 1) and (options & ~is_branch).any():
                options = options & ~is_branch
            pick = int(np.where(options, scores, -1).argmax())
        chosen.append(pick)
        seen[pick] = True
        askable = askable & (estimates.chains != estimates.chains[pick])
        scores = scores * WEIGHTS.variety ** (vectors @ vectors[[pick]].toarray()[0])
    return chosen


def worth_asking(estimates: Estimates, asked: Columns, member: int) -> bool:
    """Whether the member has seen no page, or not another's favourite that leads, or a page may gain enough."""
    askers, _, fresh = _open_questions(estimates, asked, member)
    if not fresh.any():
        return False
    if not (len(asked) or estimates.skipped[member].any() or estimates.taste.given[member].any()):
        return True
    values = _AnswerValues(estimates, askers & fresh)
    gain = min(np.sort(values.gains)[-_PAGE:].sum(), values.unmet)
    # In a season, this outing may take the member's last fresh favourite, and the next will need another.
    in_store = estimates.favourites.sure[member, np.setdiff1d(estimates.fresh, values.best)]
    if estimates.rests.any() and not in_store.any():
        gain = max(gain, np.sort(values.promise)[-_PAGE:].sum())
    return bool(_others_favourites(estimates, values.best, fresh)) or bool(gain >= WEIGHTS.least_gain)


def _open_questions(estimates: Estimates, asked: Columns, member: int | None) -> tuple[Mask, Mask, Mask]:
    """Who could still answer about each venue; the venues that may be asked about; and those of them that come first.

    A venue comes last if it is unlikely to be a stop, or its chain was asked about or skipped, or has all answers.
    """
    taste, chains = estimates.taste, estimates.chains
    addressed = np.full(len(taste.given), True) if member is None else np.arange(len(taste.given)) == member
    askers = addressed[:, None] & (taste.given == 0) & ~estimates.skipped
    askable = estimates.fits.any(axis=0) & askers.any(axis=0)
    askable[asked] = False
    seen = np.concatenate([asked, np.flatnonzero(estimates.skipped[addressed].any(axis=0))])
    askers &= taste.said == 0
    may_be_stop = ~estimates.ruled_out & (estimates.rests == 0) & ~estimates.rules.ill_timed.all(axis=0)
    first_choice = may_be_stop & ((estimates.group.second_best[estimates.rows] == 0) | estimates.is_liked)
    may_be_stop &= first_choice | estimates.fits[~(estimates.fits & first_choice).any(axis=1)].any(axis=0)
    return askers, askable, askable & askers.any(axis=0) & ~np.isin(chains, chains[seen]) & may_be_stop


def _others_favourites(estimates: Estimates, stops: Columns, fresh: Mask) -> list[int]:
    """The stops that are there on someone's word, so that those who are asked can agree or object."""
    return stops[estimates.favourites.rated[:, stops].any(axis=0) & fresh[stops]].tolist()


class _AnswerValues:
    """`gains` has, for each venue, the members served that asking about it is expected to add.

    `askers` marks, by member and venue, who would be asked. `best` is the package that leads now, if there is one.
    """

    def __init__(self, estimates: Estimates, askers: Mask) -> None:
        self._estimates, self._weights = estimates, estimates.group.season.weights
        chances, said, m = estimates.chances, estimates.taste.said, estimates.request.m
        hope = estimates.hope
        sure = estimates.favourites.sure
        # For m above 1, a favourite is taken as one m-th of the way to being served.
        self._worth = np.where(sure, 1, np.maximum(hope, WEIGHTS.liking * estimates.favourites.told)) / m
        self._bonus = -np.where(
            said > 0, WEIGHTS.dislike * estimates.dislikes, WEIGHTS.dislike_risk * chances.dislike * estimates.trust
        ).sum(axis=0)
        self._bonus -= estimates.drawbacks + len(said) * (estimates.ruled_out | (estimates.rests > 0))
        loves = askers * estimates.known * chances.five
        dislikes = askers * estimates.known * chances.dislike
        self.promise = loves.sum(axis=0) * np.exp(-estimates.drawbacks / WEIGHTS.drift)

        candidates, merit = estimates.candidates, self._weights @ self._worth + self._bonus
        pool = np.unique(np.concatenate([_top(np.flatnonzero(fits), merit, _POOL) for fits in estimates.fits]))
        shortlist = np.union1d(_top(candidates, self.promise, _SHORTLIST), _top(candidates, merit, _SHORTLIST // 2))
        packages, values = self._packages_with(shortlist, pool)
        if np.isfinite(values).any():
            around = candidates[estimates.near(packages[values.argmax()], candidates).any(axis=0)]
            shortlist = np.union1d(shortlist, _top(around, self.promise, _SHORTLIST))
            shortlist = np.union1d(shortlist, packages[values.argmax()])
            pool = np.union1d(pool, _top(around, merit, _POOL))
            packages, values = self._packages_with(shortlist, pool)
        self.gains, self.best, self.unmet = np.zeros(len(merit)), shortlist[:0], 0.0
        if not np.isfinite(values).any():
            return
        self.best, lead = packages[values.argmax()], values.max()
        self.unmet = float(self._missing(self.best[None]).sum())
        if (alone := askers.max(axis=1)).sum() == 1:
            # Once this member loves the venue, the other stops are free to serve the rest.
            packages, values = self._packages_with(shortlist, pool, served=alone)
        behind = values - lead
        rise = _soft_plus(behind + self._missing(packages) / m) - _soft_plus(behind)
        in_plan = np.exp(behind.clip(max=0) / WEIGHTS.drift)
        self.gains[shortlist] = (loves[:, shortlist] * rise + WEIGHTS.dislike * dislikes[:, shortlist] * in_plan).sum(0)

    def _missing(self, packages: Columns) -> Floats:
        """Members by packages: how far each is from being served, by what serving them is worth."""
        return self._weights[:, None] * (1 - self._worth[:, packages]).prod(axis=2)

    def _packages_with(self, venues: Columns, pool: Columns, served: Mask | bool = False) -> tuple[Columns, Floats]:
        """For each venue, a package that greedy picks from the pool make of it, and its value, or -inf with none."""
        estimates, runs = self._estimates, np.arange(len(venues))
        counts = list((estimates.request.categories or {"": estimates.request.k}).values())
        slots = np.repeat(estimates.fits, counts, axis=0)
        pool = np.union1d(np.union1d(pool, venues), estimates.included)
        fits, worth, chains = slots[:, pool], self._worth[:, pool], estimates.chains[pool]
        reachable, empty = np.ones((len(runs), len(pool)), dtype=bool), np.ones((len(runs), len(slots)), dtype=bool)
        missing = np.ones((len(runs), 1)) * self._weights * np.logical_not(served)
        starts = [*np.searchsorted(pool, estimates.included), np.searchsorted(pool, venues)]
        valid, picks = np.ones(len(runs), dtype=bool), []
        for step in range(len(slots)):
            allowed = reachable & (empty.astype(np.float32) @ fits.astype(np.float32) > 0)
            if step < len(starts):
                pick = np.broadcast_to(starts[step], len(runs))
            else:
                pick = np.where(allowed, missing @ worth + self._bonus[pool], -np.inf).argmax(axis=1)
            valid &= allowed[runs, pick]
            # A venue takes the open slot that fewest others can fill.
            empty[runs, ((empty & fits.T[pick]) / (1 + fits.sum(axis=1))).argmax(axis=1)] = False
            if step + 1 < len(slots):
                reachable &= estimates.near(pool[pick], pool) & (chains[pick, None] != chains)
            missing *= 1 - worth.T[pick]
            picks.append(pool[pick])
        packages = np.column_stack(picks)
        values = self._bonus[packages].sum(axis=1) - self._missing(packages).sum(axis=0)
        return packages, np.where(valid, values, -np.inf)


def _top(columns: Columns, scores: Floats, count: int) -> Columns:
    return columns[np.argsort(-scores[columns], kind="stable")[:count]]


def _soft_plus(lead: Floats) -> Floats:
    """The expected amount by which a package wins, if its lead is yet to drift."""
    return WEIGHTS.drift * np.logaddexp(0, lead / WEIGHTS.drift)
