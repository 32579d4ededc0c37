"""Readers of what people type after a command. Each returns a value or raises `Refusal`, whatever the text."""

from bot.parsing.categories import MAX_STOPS, parse_categories
from bot.parsing.walk import parse_walk
from bot.parsing.when import parse_deadline, parse_when

__all__ = ["MAX_STOPS", "parse_categories", "parse_deadline", "parse_walk", "parse_when"]
