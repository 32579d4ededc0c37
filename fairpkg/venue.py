"""One place that a group can visit."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fairpkg.kinds import kind_of
from fairpkg.needs import NEED_RULES

NEEDS = tuple(NEED_RULES)


@dataclass(frozen=True, slots=True)
class Venue:
    """`needs` maps a name in `NEEDS` to whether the venue meets it; a missing name is unknown.

    `stars` is a source's average on the 1 to 5 scale, over `star_count` reviews.
    `opening_hours` is in OpenStreetMap's syntax, in local time. `website` is an http or https link.
    `names` maps a language code, such as "de", to its name in that language, where that differs from `name`.
    `phone` is one number, as its source writes it. `booking_link` leads to a page that takes reservations.
    `price` runs from 1, cheap, to 4. `wiki` is its own Wikidata id or Wikipedia article, and not its brand's.
    `square_metres` is roughly the size of a park.
    """

    id: str
    name: str
    latitude: float
    longitude: float
    categories: tuple[str, ...] = ()
    cuisines: tuple[str, ...] = ()
    opening_hours: str | None = None
    needs: Mapping[str, bool] = field(default_factory=dict, hash=False)
    stars: float | None = None
    star_count: int | None = None
    address: str | None = None
    website: str | None = None
    brand: str | None = None
    names: Mapping[str, str] = field(default_factory=dict, hash=False)
    phone: str | None = None
    booking_link: str | None = None
    price: int | None = None
    wiki: str | None = None
    square_metres: int | None = None

    @property
    def kinds(self) -> tuple[str, ...]:
        """The everyday kinds among its categories, in their order."""
        return tuple(dict.fromkeys(kind for kind in map(kind_of, self.categories) if kind))
