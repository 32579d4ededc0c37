"""The tags worth offering for "what are you in the mood for?"."""

import numpy as np

from fairpkg.catalog import Catalog
from fairpkg.request import Request
from fairpkg.taste.tags import Tags

# A tag on more than this share of a category's venues tells them apart too little.
_NEARLY_ALL = 0.7

# Each venue that an offered tag already reaches counts this much for the next one.
_REPEAT_WORTH = 0.25


def moods(catalog: Catalog, tags: Tags, request: Request, count: int) -> list[str]:
    """Greedily, the tags that reach most candidates, with each requested category counting alike."""
    allowed = np.full(len(catalog), request.among is None)
    allowed[catalog.rows(request.among or ())] = True
    allowed[catalog.rows(request.exclude)] = False
    slots = np.array([catalog.in_category(name) & allowed for name in request.categories or ()] or [allowed])
    weights = slots / np.maximum(slots.sum(axis=1, keepdims=True), 1)
    worth = weights.sum(axis=0)
    offerable = ((weights @ tags.carries) <= _NEARLY_ALL).all(axis=0)
    offerable &= np.array([tags.presentable(tag) for tag in range(len(tags.names))], dtype=bool)
    carriers = tags.carries.multiply((worth > 0)[:, None]).tocsc()
    carriers.eliminate_zeros()
    sizes = carriers.sum(axis=0)
    chosen: list[str] = []
    while len(chosen) < count and (reach := (worth @ carriers) * offerable).any():
        tag = int(reach.argmax())
        chosen.append(tags.names[tag])
        reached = carriers[:, [tag]].toarray()[:, 0]
        worth = np.where(reached, worth * _REPEAT_WORTH, worth)
        # "Cafe" after "Coffee & Tea" would be the same button twice.
        shared = reached @ carriers
        offerable &= shared <= _NEARLY_ALL * (sizes + sizes[tag] - shared)
    return chosen
