"""Great-circle geometry. Positions are in degrees, distances in metres."""

import re

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS = 6_371_008.8
EQUATOR_RADIUS, ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # of the WGS 84 ellipsoid

Position = tuple[float, float]  # latitude, longitude

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "º": "°", "˚": "°"} | dict.fromkeys("′’‘´", "'") | dict.fromkeys("″”“", '"')
)
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[nsew])? ?(?P<sign>[-+])? ?(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?° ?| )(?P<minutes>{_NUMBER})(?:(?: ?' ?| )(?P<seconds>{_NUMBER}) ?\"?| ?')?| ?°)? ?(?P<after>[nsew])?"
)


def plain_angles(text: str) -> str:
    """In lower case, with one sign each for minus, degrees, minutes and seconds."""
    return text.lower().translate(_SIGNS).replace("''", '"')


def read_angle(text: str) -> tuple[float, str | None] | None:
    """The degrees in "60,17", "24.9° W" or "60°10'12"N", and the axis if a compass letter tells it.

    Raises `ValueError` for minutes or seconds past sixty.
    """
    found = _ANGLE.fullmatch(text := plain_angles(text))
    if not found or (found["before"] and found["after"]):
        return None
    letter = found["before"] or found["after"]
    if found["minutes"] and not (found["degrees"].isdecimal() and (letter or "°" in text)):
        return None
    degrees, minutes, seconds = (float((found[p] or "0").replace(",", ".")) for p in ("degrees", "minutes", "seconds"))
    if minutes >= 60 or seconds > 60:
        raise ValueError("A degree has sixty minutes, and a minute sixty seconds.")
    value = degrees + minutes / 60 + seconds / 3600
    axis = None if not letter else "latitude" if letter in "ns" else "longitude"
    return -value if found["sign"] == "-" or letter in ("s", "w") else value, axis


def metres(lat_a: ArrayLike, lon_a: ArrayLike, lat_b: ArrayLike, lon_b: ArrayLike) -> NDArray[np.float64]:
    """Haversine distance; the arguments broadcast."""
    phi_a, phi_b = np.radians(lat_a), np.radians(lat_b)
    across = np.sin((np.radians(lon_b) - np.radians(lon_a)) / 2) ** 2
    haversine = np.sin((phi_b - phi_a) / 2) ** 2 + np.cos(phi_a) * np.cos(phi_b) * across
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))


def unit_vectors(latitudes: ArrayLike, longitudes: ArrayLike) -> NDArray[np.float64]:
    """Points on the unit sphere, where neither the poles nor the 180th meridian are special."""
    phi, lam = np.radians(latitudes), np.radians(longitudes)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def positions(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    """The latitude and longitude that each vector points at: the reverse of `unit_vectors`."""
    x, y, z = vectors.T
    return np.degrees(np.stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)], axis=-1))


def centre(latitudes: ArrayLike, longitudes: ArrayLike) -> tuple[float, float]:
    """The mean position, as (latitude, longitude)."""
    latitude, longitude = positions(unit_vectors(latitudes, longitudes).reshape(-1, 3).mean(axis=0))
    return float(latitude), float(longitude)
