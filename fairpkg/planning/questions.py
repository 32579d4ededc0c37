"""Which venues to ask about, and when to stop asking."""

import numpy as np
from numpy.typing import NDArray

from fairpkg.planning.answer_values import AnswerValues
from fairpkg.planning.estimates import Columns, Estimates

Mask = NDArray[np.bool_]

# Each question leaves this much of the value of another with the very same tags.
_VARIETY = 0.8

# Beside its gain for this plan, a likely favourite is worth asking about for its own sake.
_PROMISE_WORTH = 0.1

# A page of this many questions is worth a member's time if it is expected to add this many members served.
_PAGE, _LEAST_GAIN = 6, 0.05


def questions(estimates: Estimates, count: int, asked: Columns, member: int | None) -> list[int]:
    """Columns to ask about, of the whole group or of one member."""
    askers, askable, fresh = _open_questions(estimates, asked, member)
    if not count or not askable.any():
        return []
    values = AnswerValues(estimates, askers & fresh)
    scores = values.gains + _PROMISE_WORTH * values.promise + 1e-12
    to_check = _others_favourites(estimates, values.best, fresh)[: count // 2]
    vectors, fits = estimates.tags.vectors[estimates.rows], estimates.fits
    told = (estimates.taste.given.max(axis=0) if member is None else estimates.taste.given[member]) > 0
    told[asked] = True
    # Each category has its least share of a round. One that is too short turns to those with no question yet.
    wanted = np.full(len(fits), max(1, count // (len(fits) + 1))) * ((count >= len(fits)) | ~(fits & told).any(axis=1))
    # Chains have the fullest listings, so they would fill the pages. They get their share of the places on offer.
    is_branch, seen = (
        estimates.is_branch,
        told | estimates.skipped[slice(None) if member is None else [member]].any(axis=0),
    )
    share, chosen = is_branch[estimates.candidates].mean(), list[int]()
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
        scores = scores * _VARIETY ** (vectors @ vectors[[pick]].toarray()[0])
    return chosen


def worth_asking(estimates: Estimates, asked: Columns, member: int) -> bool:
    """Whether the member has seen no page, or not another's favourite that leads, or a page may gain enough."""
    askers, _, fresh = _open_questions(estimates, asked, member)
    if not fresh.any():
        return False
    if not (len(asked) or estimates.skipped[member].any() or estimates.taste.given[member].any()):
        return True
    values = AnswerValues(estimates, askers & fresh)
    gain = min(np.sort(values.gains)[-_PAGE:].sum(), values.unmet)
    # In a season, this outing may take the member's last fresh favourite, and the next will need another.
    in_store = estimates.favourites.sure[member, np.setdiff1d(estimates.fresh, values.best)]
    if estimates.rests.any() and not in_store.any():
        gain = max(gain, np.sort(values.promise)[-_PAGE:].sum())
    return bool(_others_favourites(estimates, values.best, fresh)) or bool(gain >= _LEAST_GAIN)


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
    return askers, askable, askable & askers.any(axis=0) & ~np.isin(chains, chains[seen]) & may_be_stop


def _others_favourites(estimates: Estimates, stops: Columns, fresh: Mask) -> list[int]:
    """The stops that are there on someone's word, so that those who are asked can agree or object."""
    return stops[estimates.favourites.rated[:, stops].any(axis=0) & fresh[stops]].tolist()
