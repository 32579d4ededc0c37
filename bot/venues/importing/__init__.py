"""Saving venues and ratings: each place once, the same when repeated, and never losing a rating."""

from bot.venues.importing.areas import evict_areas, save_area
from bot.venues.importing.changes import Summary
from bot.venues.importing.lists import save_districts, save_ratings, save_venues

__all__ = ["Summary", "evict_areas", "save_area", "save_districts", "save_ratings", "save_venues"]
