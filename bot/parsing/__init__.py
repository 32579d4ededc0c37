"""Readers of what people type after a command. Each returns a value or raises `Refusal`, whatever the text."""

from bot.parsing.choices import means_none, parse_language, parse_moods, parse_needs, parse_stop_number
from bot.parsing.plan import PlanRequest, parse_plan
from bot.parsing.stops import MAX_STOPS, Stops, parse_categories, parse_stops
from bot.parsing.walk import parse_area, parse_walk
from bot.parsing.when import MAX_TIMES, parse_deadline, parse_times, parse_when

__all__ = [
    "MAX_STOPS",
    "MAX_TIMES",
    "PlanRequest",
    "Stops",
    "means_none",
    "parse_area",
    "parse_categories",
    "parse_deadline",
    "parse_language",
    "parse_moods",
    "parse_needs",
    "parse_plan",
    "parse_stop_number",
    "parse_stops",
    "parse_times",
    "parse_walk",
    "parse_when",
]
