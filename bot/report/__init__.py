"""The study's results: statistics from the feedback log, as text or as a page."""

from bot.report.figures import Report, build_report
from bot.report.output import as_html, as_text

__all__ = ["Report", "as_html", "as_text", "build_report"]
