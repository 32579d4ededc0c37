"""Which place a typed text means. What is near the group comes before a namesake far away."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from weakref import WeakKeyDictionary

from bot.errors import Refusal
from bot.model import Area
from bot.parsing.vocabulary import meaning
from bot.render.language import current_language
from bot.render.replies import location as replies
from bot.service.jobs import JobContext
from bot.service.location.nearby import area_at, load_nearby
from bot.sources.geocoding import Match
from bot.venues import (
    City,
    TypedPlace,
    VenueIndex,
    find_venue,
    match_city,
    means_centre,
    nearest_city,
    read_place,
    split_city,
)
from fairpkg import Catalog, Venue, geo
from fairpkg.geo import Position
from fairpkg.kinds import EVERYDAY_KINDS, kind_of
from fairpkg.text import name_key, stem

# Gives the matches for a text around a position, or None if the server failed.
Geocoder = Callable[[str, Position | None], Sequence[Match] | None]

# A city this large wins over a venue that is named after it.
_WELL_KNOWN = 100_000
_CITY_CENTRE, _SAME_TOWN, _CLOSE_BY = 30, 10_000, 50_000  # metres
# By catalog and language. Indexing a city takes many times as long as a look-up.
_VENUE_INDEXES: WeakKeyDictionary[Catalog, dict[str, VenueIndex]] = WeakKeyDictionary()


class WhichCity(Exception):
    """The name may mean a far-off city, which the group must confirm."""

    def __init__(self, cities: Sequence[City | Match]) -> None:
        self.cities = cities


def look_up(job: JobContext, text: str, here: Area | None, geocoder: Geocoder) -> Area:
    """Reads a position, a link or a name. `here` is None for a chat that has not said where it is."""
    place = read_place(text, here.position if here else None)
    if place.position:
        return area_at(place.name or _name_of(place.position), *place.position)
    if here and means_centre(place.name) and (city := nearest_city(*here.position)):
        return _area_of(city)
    if not place.name or means_centre(place.name):
        raise Refusal(replies.which_town())
    if kind_of(place.name) in EVERYDAY_KINDS:
        raise Refusal(replies.kind_not_place(place.name))
    return _by_name(job, place.name, here, partial(_districts_first, job, geocoder))


def look_up_guess(job: JobContext, text: str, here: Area | None, geocoder: Geocoder) -> Area:
    """For a word that may be no place at all. Only a town, a district or a street of that name close by will do."""
    near = here.position if here else None
    named_city = match_city(text, near)
    if named_city and near and _is_close(named_city.city, near):
        return _area_of(named_city.city)
    for match in (_districts_first(job, geocoder, text, near) or ()) if near else ():
        is_named = name_key(match.name) == name_key(text) and match.kind not in ("spot", "region")
        if near and is_named and _is_close(match, near):
            return _area_of(match)
    if named_city:
        raise WhichCity((named_city.city, *named_city.rivals))
    raise Refusal(replies.may_be_no_place(text))


@dataclass(frozen=True)
class KnownNames:
    """Tells what some words are exactly the name of, without asking a server."""

    job: JobContext
    here: Area | None

    def is_place(self, name: str) -> bool:
        """Whether it is a city, or a district or a venue nearby. Without a capital, a doubtful city does not count."""
        if self._is_town_or_district(name, surely=name.islower()):
            return True
        # The search takes whatever follows a comma for an address, as it would "Goodwin, vegan".
        venue, (head, comma, _) = self._venue(name), name.rpartition(",")
        return venue is not None and not (comma and self._venue(head) == venue)

    def kinds_of_venue(self, name: str) -> Sequence[str]:
        """Of the venue in the area. One that is named after a town or a district has none."""
        venue, area = self._venue(name), self.here
        is_inside = venue and area and geo.metres(venue.latitude, venue.longitude, *area.position) <= area.radius
        return venue.kinds if venue and is_inside and not self._is_town_or_district(name, surely=True) else ()

    def is_cuisine(self, word: str) -> bool:
        return stem(word) in self._cuisines

    @cached_property
    def _cuisines(self) -> set[str]:
        venues = load_nearby(self.job, self.here).venues if self.here else []
        return set(map(stem, {cuisine for venue in venues for cuisine in venue.cuisines}))

    def _venue(self, name: str) -> Venue | None:
        return _venue_named(self.job, name, self.here, exact=True)

    def _is_town_or_district(self, name: str, *, surely: bool) -> bool:
        near = self.here.position if self.here else None
        if (city := match_city(name, near)) and (city.sure or city.city.population >= _WELL_KNOWN or not surely):
            return True
        return near is not None and any(_is_close(district, near) for district in _districts(self.job, name, near))


def _districts_first(job: JobContext, geocoder: Geocoder, text: str, near: Position | None) -> Sequence[Match] | None:
    """A stored district close by spares asking the server. One far off counts if the server knows nothing."""
    stored = _districts(job, text, near)
    if stored and near and _is_close(stored[0], near):
        return stored
    answer = geocoder(text, near)
    return answer or stored or answer


def _districts(job: JobContext, text: str, near: Position | None) -> list[Match]:
    """The nearest town's first. A town's name may follow the district's."""
    rows = job.store.venues.districts(name_key(text))
    if not rows and (split := split_city(text, near)):
        near = split[1].latitude, split[1].longitude
        rows = [row for row in job.store.venues.districts(name_key(split[0])) if _is_close(Match(*row), near)]
    found = [Match(*row, "district") for row in rows]
    return sorted(found, key=lambda m: geo.metres(m.latitude, m.longitude, *near) // _SAME_TOWN) if near else found


def _by_name(job: JobContext, text: str, here: Area | None, geocoder: Geocoder) -> Area:
    for loaded in job.store.venues.cities():
        if name_key(loaded[0]) == name_key(text):
            return area_at(*loaded)
    near = here.position if here else None
    named_city = match_city(text, near)
    if named_city and named_city.sure and named_city.city.population >= _WELL_KNOWN:
        return _area_of(_local_namesake(text, named_city.city, near, geocoder) or named_city.city)
    # "Kiasma, Helsinki" is sought in Helsinki. Without the comma, the city may be part of a name: "Café Berlin".
    name, town = (None if named_city else split_city(text, near)) or (text, None)
    if town and (here is None or "," in text):
        here, near = _area_of(town), (town.latitude, town.longitude)
    else:
        name = text
    if venue := _venue_named(job, name, here, exact=True):
        return _area_of(venue)
    if named_city and (named_city.sure or (here is None and not named_city.rivals)):
        return _area_of(_local_namesake(text, named_city.city, near, geocoder) or named_city.city)

    answer = geocoder(text, near)
    matches = answer or ()
    close = [match for match in matches if match.kind != "region" and near and _is_close(match, near)]
    if match := next((match for match in close if name_key(match.name) == name_key(name)), None):
        return _area_of(match)
    if named_city:
        raise WhichCity((named_city.city, *named_city.rivals))
    found = (
        next((match for match in close if _words(match.name) & _words(name)), None)
        or _venue_named(job, name, here)
        or next((match for match in close if match is matches[0]), None)
        or find_venue(text, job.store.venues.named(text), near)
        or next((match for match in matches[:1] if _is_worth_a_jump(match, text, is_first_place=here is None)), None)
    )
    if found is None and matches and _may_be_translated(matches[0], text):
        raise WhichCity(matches[:1])
    if found is None:
        raise Refusal(replies.lookup_failed() if answer is None else replies.not_found(text))
    return _area_of(found)


def _local_namesake(text: str, city: City, near: Position | None, geocoder: Geocoder) -> Match | None:
    """The district that the group means by a far city's name: "Palermo" in Buenos Aires, "Roma" in Mexico City."""
    if near is None or "," in text or _is_close(city, near):
        return None
    home = nearest_city(*near)
    if home and home.country == city.country and name_key(city.name) == name_key(text):
        return None
    for rank, match in enumerate(geocoder(text, near) or ()):
        fits = name_key(match.name) == name_key(text) or (rank == 0 and _words(text) <= _words(match.name))
        if fits and match.kind in ("district", "town") and _is_close(match, near):
            return match
    return None


def _is_worth_a_jump(match: Match, text: str, *, is_first_place: bool) -> bool:
    """A geocoder finds something for almost any text, so a far match must bear out what was typed."""
    if match.kind == "region" or meaning(name_key(text), "place") == "common":
        return False
    if is_first_place:
        return match.kind != "spot" or bool(_words(match.name) & _words(text))
    return _words(match.name.split(",")[0]) <= _words(text)


def _may_be_translated(match: Match, text: str) -> bool:
    """Whether the typed words cannot bear the match out, as it has its name in another language or script."""
    is_other_script = set(name_key(text).replace(" ", "")).isdisjoint(name_key(match.name))
    is_common = meaning(name_key(text), "place") == "common"
    return match.kind != "region" and not is_common and (match.has_local_name or is_other_script)


def _venue_named(job: JobContext, name: str, here: Area | None, *, exact: bool = False) -> Venue | None:
    """The best match among the region's venues and the chat's own."""
    if here is None:
        return None
    catalog = load_nearby(job, here).catalog
    indexes = _VENUE_INDEXES.setdefault(catalog, {})
    if current_language() not in indexes:
        indexes[current_language()] = VenueIndex(catalog)
    best = [match.venue for match in indexes[current_language()].find(TypedPlace(name), here.position)[:1]]
    return find_venue(name, [*best, *job.store.venues.own(job.queued.address.chat_id)], here.position, exact=exact)


def _is_close(place: City | Match, near: Position) -> bool:
    return bool(geo.metres(place.latitude, place.longitude, *near) <= _CLOSE_BY)


def _words(name: str) -> set[str]:
    return set(name_key(name).split())


def _area_of(place: City | Venue | Match) -> Area:
    has_town = isinstance(place, Match) and place.town and not _words(place.town) <= _words(place.name)
    name = f"{place.name}, {place.town}" if isinstance(place, Match) and has_town else place.name
    return replace(area_at(name, place.latitude, place.longitude), country=getattr(place, "country", ""))


def _name_of(position: Position) -> str:
    city, numbers = nearest_city(*position), f"{position[0]:.4f}, {position[1]:.4f}"
    if city is None:
        return numbers
    is_centre = geo.metres(city.latitude, city.longitude, *position) <= _CITY_CENTRE
    return city.name if is_centre else f"{numbers} ({city.name})"
