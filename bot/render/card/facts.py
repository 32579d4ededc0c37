"""A plan's settings in a few words of plain text."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from babel.dates import format_datetime

from bot.model import DEFAULT_PRESET, PRESETS, Plan
from bot.render import text
from bot.render.language import _, locale, pgettext
from fairpkg.itinerary import WALK_METRES_PER_MINUTE

# Further ahead than this, a date in another year is shown with that year.
_OBVIOUS_YEAR = timedelta(days=30)


def preset_name(preset: str) -> str:
    names = {
        # Translators: this and the next few name an outing, on the card and on a button (two to a row).
        DEFAULT_PRESET: _("Dinner and drinks"),
        "lunch": _("Lunch"),
        "coffee": _("Coffee"),
        "bar-crawl": _("Bar crawl"),
        "day-out": _("Day out"),
    }
    return names[preset]


def purpose(name: str) -> str:
    """An occasion or a need."""
    names = {
        # Translators: this and the next five follow the stops on the card, as in "Dinner · with kids · Fri 19:00".
        "kids": _("with kids"),
        "after-work": _("after work"),
        "date": _("a date"),
        "birthday": _("a birthday"),
        "indoors": _("indoors"),
        "cheap": _("on a budget"),
    }
    return names.get(name) or text.need_name(name)


def ruling_out(categories: Sequence[str], plan: Plan) -> str:
    """The plan's occasions that some of these do not suit."""
    names = (name for name in plan.occasions if not all(map(replace(plan, occasions=[name]).suits, categories)))
    return ", ".join(map(purpose, names))


def what(plan: Plan) -> str:
    if plan.preset:
        return preset_name(plan.preset)
    if plan.categories == {"restaurant": 1} and plan.meal_hour == PRESETS[DEFAULT_PRESET].hour:
        return _("Dinner")
    return text.capitalised(stops(plan))


def stops(plan: Plan) -> str:
    return " → ".join(map(text.category_name, plan.order)) if plan.order else text.stops(plan.categories)


def walk(metres: float) -> str:
    """In minutes if that is exact, so that what someone typed comes back as they typed it."""
    minutes, rest = divmod(round(metres), WALK_METRES_PER_MINUTE)
    # Translators: the length of a walk, also on a button (four to a row).
    return text.distance(metres) if rest or minutes > 60 else _("{count} min").format(count=minutes)


def date_and_time(moment: datetime, now: float, *, short: bool = False) -> str:
    today = datetime.fromtimestamp(now, moment.tzinfo)
    if moment.year != today.year and moment - today > _OBVIOUS_YEAR:
        return format_datetime(moment, pgettext("date pattern", "EEE d MMM y, HH:mm"), locale=locale())
    if short:
        return format_datetime(moment, pgettext("date pattern", "EEE d MMM, HH:mm"), locale=locale())
    return text.day_and_time(moment)


def weekday_and_time(moment: datetime) -> str:
    return f"{text.weekday(moment)} {text.clock(moment)}"
