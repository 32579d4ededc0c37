"""The outside services that know venues and addresses. A source is one row of `SOURCES`, and the module of its name.

A module for venues has `fetch_places(url, area, budget)`, and one for addresses `search(url, text, near, language)`.
Both block, call their server through `client.MapService`, and raise `MapServiceError`.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

# Stored venues carry these names.
OPENSTREETMAP, OVERTURE = "OpenStreetMap", "Overture"


class Data(NamedTuple):
    """Whose venues a source serves. Members see `credit`, linked to `page`, and the operator sees `licence`."""

    name: str
    credit: str
    page: str
    licence: str


class Source(NamedTuple):
    """One without `data` finds addresses. The `public_url` is used unless the operator sets another, or none."""

    name: str
    data: Data | None = None
    public_url: str | None = None

    @property
    def variable(self) -> str:
        return f"OUTING_{self.name.upper()}_URL"

    @property
    def module(self) -> ModuleType:
        """Loaded on first use, since pyarrow is large."""
        return import_module(f"{__name__}.{self.name.lower()}")


_OSM = Data(
    OPENSTREETMAP,
    "© OpenStreetMap contributors",
    "https://www.openstreetmap.org/copyright",
    "© OpenStreetMap contributors, ODbL.",
)
_OVERTURE = Data(
    OVERTURE,
    "Overture Maps",
    "https://docs.overturemaps.org/attribution/",
    "Overture Maps Foundation, CDLA-Permissive-2.0 and Apache-2.0.",
)

# Of the rows with the same data, the first that is on is used. Where data disagree on a venue, the earlier one leads.
SOURCES = (
    Source("Overpass", _OSM),
    Source("Layercake", _OSM, "https://data.openstreetmap.us/layercake/pois.parquet"),
    Source("Overture", _OVERTURE, "https://stac.overturemaps.org"),
    Source("Nominatim"),
    Source("Photon", public_url="https://photon.komoot.io"),
)
DATA = {source.data.name: source.data for source in SOURCES if source.data}


class Server(NamedTuple):
    """A source that is on."""

    source: Source
    url: str
