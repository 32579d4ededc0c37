"""Map pictures and links."""

from collections.abc import Callable
from typing import NamedTuple


class Words(NamedTuple):
    """`credit` is for the venues and the streets. A map on tiles has `tile_credit` in its place."""

    distance: Callable[[float], str]
    credit: str
    tile_credit: str
