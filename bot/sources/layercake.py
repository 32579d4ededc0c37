"""An area's OpenStreetMap venues from Layercake, one GeoParquet file of the world's points of interest."""

import pyarrow as pa
import pyarrow.compute as pc

from bot.sources import geoparquet
from bot.sources.client import Budget, MapService
from fairpkg.readers.options import Area, Places
from fairpkg.readers.osm_tags import OUTINGS, osm_venue, with_size

SERVICE = MapService("Layercake", "OUTING_LAYERCAKE_URL", seconds=60, most_bytes=0, tries=3, shortest_rest=1)
# Geometry is most of the file, so the middle of a place's box stands in for it.
_COLUMNS = (
    *("type", "id", "name", "names", *OUTINGS, "cuisine", "diets", "opening_hours"),
    *("wheelchair", "access", "website", "phone", "brand", "sport", "wikidata", "wikipedia"),
    *("operator", "building"),  # These tell a canteen or a kiosk.
)


def fetch_places(url: str, area: Area, budget: Budget) -> Places:
    if (table := geoparquet.read_area(SERVICE, url, area, _COLUMNS, budget)) is None:
        return Places([])
    venues = {}
    with geoparquet.CONVERTING, geoparquet.parsing(SERVICE):
        for row in geoparquet.rows_of(_named_outings(table)):
            box, element_type, number = row.pop("bbox"), row.pop("type"), row.pop("id")
            position = round((box["ymin"] + box["ymax"]) / 2, 6), round((box["xmin"] + box["xmax"]) / 2, 6)
            if area.holds(position) and (venue := osm_venue(element_type, number, row, position)):
                venues[venue.id] = with_size(venue, [(box["ymin"], box["xmin"]), (box["ymax"], box["xmax"])])
    return Places(list(venues.values()))


def _named_outings(table: pa.Table) -> pa.Table:
    """A quick first cut, since most rows are benches, shops and car parks."""
    first, *others = (key for key in OUTINGS if key in table.column_names)
    wanted = _is_outing(table, first)
    for key in others:
        wanted = pc.or_kleene(wanted, _is_outing(table, key))
    return table.filter(pc.and_kleene(wanted, table["name"].is_valid()))


def _is_outing(table: pa.Table, key: str) -> pa.ChunkedArray:
    values = table[key]
    text = pc.binary_join(values, ";") if pa.types.is_list(values.type) else values.cast(pa.string())
    return pc.match_substring_regex(text, "|".join(OUTINGS[key]))
