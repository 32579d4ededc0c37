"""Where a typed place is, without the network: coordinates, map links, cities and venues."""

from bot.venues.cities import City, CityMatch, find_city, match_city, means_centre, nearest_city, split_city, zone_at
from bot.venues.places import NewPlace, TypedPlace, parse_coordinates, parse_new_place, read_place
from bot.venues.search import Match, Strength, VenueIndex, find_venue, find_venues

__all__ = [
    "City",
    "CityMatch",
    "Match",
    "NewPlace",
    "Strength",
    "TypedPlace",
    "VenueIndex",
    "find_city",
    "find_venue",
    "find_venues",
    "match_city",
    "means_centre",
    "nearest_city",
    "parse_coordinates",
    "parse_new_place",
    "read_place",
    "split_city",
    "zone_at",
]
