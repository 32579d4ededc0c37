"""Which sights are worth the walk, by an article in Wikipedia or Wikidata, and by a park's size."""

import re

from fairpkg.text import fold
from fairpkg.venue import Venue
from fairpkg.weights import WEIGHTS

SIGHT_KINDS = frozenset({"museum", "gallery", "landmark", "park", "viewpoint", "zoo", "aquarium"})

# In square metres: a park of the first size is worth a visit by itself, and one below the second even with an article
# is a lawn.
_LARGE_PARK, _SMALL_PARK = 30_000, 5_000
_MANY_REVIEWS, _MANY_NAMES = 50, 3

# What sources file among the parks, by its name or a category. A wilderness is placed at its office or in mid-town.
_NO_PARK = re.compile(
    r"\b(community gardens?|allotments?|\w*(gemeinschafts|klein|schreber|schul)g(a|ae)rten\w*|jardins? (partage|familia"
    r"|communautaire|ouvrier)\w*|huert[oa]s?|horta|ort[oi] urban[oi]|siirtolapuutarha|огород\w*"
    r"|playground|\w*spielplatz|school|(dog|skate|rv|home|business|office) ?park|(base|soft|foot)ball|soccer"
    r"|(street|avenue|mall)(?![^/]*(park|garden))"
    r"|mountains?|mount|mt|peak|summit|mesa|ridge|trail(head)?|(national|state) (park|forest)|wilderness)\b"
)
# With neither a size nor an article, only its name shows that a park is one.
_PARK = re.compile(r"par[ckq]|gar[dt]en|jardi|giardin|puisto|\b(green|common|villa|bosque|bois)\b|парк|сад|сквер")


def shortfall(venue: Venue) -> float:
    """How far a sight falls short of a city's best, in members served. Any other kind of venue has none."""
    kinds = set(venue.kinds)
    if not kinds or not kinds <= SIGHT_KINDS:
        return 0.0
    is_known = bool(venue.wiki) or (venue.star_count or 0) >= _MANY_REVIEWS
    if kinds == {"park"}:
        size = venue.square_metres
        if size and size >= _LARGE_PARK:
            return 0.0 if is_known else WEIGHTS.minor_sight / 4
        if not is_known and _NO_PARK.search(fold(" / ".join((venue.name, *venue.categories)))):
            return WEIGHTS.no_sight
        if not (is_known or size or _PARK.search(fold(venue.name))):
            return 2 * WEIGHTS.minor_sight
        is_known &= not size or size >= _SMALL_PARK
    if is_known:
        # Any old gate has an article, but a cathedral also has names in other languages, and a large museum its hours.
        is_lesser = (
            len(venue.names) < _MANY_NAMES if "landmark" in kinds else kinds == {"museum"} and not venue.opening_hours
        )
        return WEIGHTS.minor_sight / 4 if is_lesser else 0.0
    # Most museums are worth a visit, whether or not their source links an article.
    return WEIGHTS.minor_sight / 2 if "museum" in kinds else WEIGHTS.minor_sight


def is_real_sight(venue: Venue) -> bool:
    """Whether it is a sight, and the data gives a reason to walk there."""
    return not SIGHT_KINDS.isdisjoint(venue.kinds) and shortfall(venue) < WEIGHTS.minor_sight
