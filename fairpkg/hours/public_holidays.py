"""Public holidays, by the `holidays` library, which is loaded at the first question."""

from datetime import date
from functools import cache, lru_cache
from importlib.resources import files
from zoneinfo import ZoneInfo


def public_holiday(day: date, where: str | ZoneInfo | tuple[float, float], language: str | None = None) -> str | None:
    """The name of the country-wide holiday on that day, or None.

    `where` is a country code such as "FI", a time zone, or a latitude and a longitude.
    The name is in `language` if the library has it in that, and otherwise in English or the country's own language.
    """
    if isinstance(where, tuple):
        country = country_at(*where)
    else:
        country = _countries().get(where.key) if isinstance(where, ZoneInfo) else where.upper()
    return _holidays(country, day.year, language).get(day) if country else None


def country_at(latitude: float, longitude: float) -> str | None:
    """The country's two-letter code, by its time zone."""
    from tzfpy import get_tz

    return _countries().get(get_tz(longitude, latitude))


@lru_cache(maxsize=256)
def _holidays(country: str, year: int, language: str | None) -> dict[date, str]:
    import holidays

    try:
        known = holidays.country_holidays(country)
    except NotImplementedError:
        return {}
    spoken = (name for wish in (language, "en") for name in known.supported_languages if name.split("_")[0] == wish)
    # Swedish law counts every Sunday, which is not what a sign on a door means.
    options = {"include_sundays": False} if country == "SE" else {}
    return dict(type(known)(years=year, language=next(spoken, known.default_language), **options))  # type: ignore[arg-type]


@cache
def _countries() -> dict[str, str]:
    """The country code of each time zone."""
    lines = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
