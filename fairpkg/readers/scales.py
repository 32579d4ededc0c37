"""From a file's rating scale to stars from 1 to 5."""

from collections.abc import Collection

from fairpkg.errors import InvalidInput
from fairpkg.readers.options import Scale

_STRAY_SHARE = 0.01
_ENOUGH_TO_JUDGE = 50


def to_stars(value: float, scale: Scale) -> float | None:
    """None for a value that is off the scale."""
    low, high = scale
    if not low <= value <= high:
        return None
    return value if scale == (1, 5) else round(1 + 4 * (value - low) / (high - low), 6)


def require_stars(ratings: Collection[float]) -> None:
    """Stops unless the ratings are plainly from 1 to 5, give or take a slip."""
    low, high = min(ratings, default=1), max(ratings, default=5)
    strays = sum(not 1 <= rating <= 5 for rating in ratings)
    if strays > len(ratings) * _STRAY_SHARE or (high <= 3 and len(ratings) >= _ENOUGH_TO_JUDGE):
        raise InvalidInput(
            f"Its ratings run from {low:g} to {high:g}, not 1 to 5. Name their scale, such as --scale {low:g}-{high:g}"
            f" (in Python, scale=({low:g}, {high:g})). With --scale 1-5, ratings off that scale are skipped."
        )
