"""The tags worth offering for "what are you in the mood for?"."""

import numpy as np

from fairpkg.catalog import Catalog
from fairpkg.request import Request
from fairpkg.taste.tags import Tags
from fairpkg.weights import WEIGHTS


def moods(catalog: Catalog, tags: Tags, request: Request, count: int) -> list[str]:
    """Greedily, the tags that reach most candidates, with each requested category counting alike."""
    allowed = np.full(len(catalog), request.among is None)
    allowed[catalog.rows(request.among or ())] = True
    allowed[catalog.rows(request.exclude)] = False
    slots = np.array([catalog.in_category(name) & allowed for name in request.categories or ()] or [allowed])
    weights = slots / np.maximum(slots.sum(axis=1, keepdims=True), 1)
    worth = weights.sum(axis=0)
    offerable = ((weights @ tags.carries) <= WEIGHTS.nearly_all).all(axis=0)
    offerable &= np.array([tags.presentable(tag) for tag in range(len(tags.names))], dtype=bool)
    carriers = tags.carries.multiply((worth > 0)[:, None]).tocsc()
    carriers.eliminate_zeros()
    sizes = carriers.sum(axis=0)
    chosen: list[str] = []
    while len(chosen) < count and (reach := (worth @ carriers) * offerable).any():
        tag = int(reach.argmax())
        chosen.append(tags.names[tag])
        reached = carriers[:, [tag]].toarray()[:, 0]
        worth = np.where(reached, worth * WEIGHTS.mood_repeat, worth)
        # "Cafe" after "Coffee & Tea" would be the same button twice.
        shared = reached @ carriers
        offerable &= shared <= WEIGHTS.nearly_all * (sizes + sizes[tag] - shared)
    return chosen
