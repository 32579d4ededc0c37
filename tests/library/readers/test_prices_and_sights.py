"""All places here are made up."""

import json

import pytest

from fairpkg import Venue
from fairpkg.prices import price_of
from fairpkg.sights import is_real_sight, shortfall


def priced(*cells):
    return "name,lat,lon,Price level\n" + "".join(f'Inn {n},60.1,24.9,"{cell}"\n' for n, cell in enumerate(cells))


def test_price_levels_are_read_however_they_are_written(read):
    cells = {"$": 1, "€€": 2, "£££": 3, "$$$$$": 4, "$$ - $$$": 2, "PRICE_LEVEL_VERY_EXPENSIVE": 4, "0": 1, "3.0": 3}
    cells |= {"Günstig": 1, "medium": 2, "": None, "ask us": None, "€10–20": None}
    assert [venue.price for venue in read(priced(*cells))] == list(cells.values())


def test_a_column_of_sums_holds_no_levels(read, report):
    assert [venue.price for venue in read(priced("4", "3,50 €", "6"))] == [None] * 3
    assert any("sums of money" in note for note in report.notes)


@pytest.mark.parametrize("attributes", [{"RestaurantsPriceRange2": "3"}, {"Price Range": 3}])
def test_yelp_has_its_price_among_the_attributes(read, attributes):
    record = {"business_id": "a", "name": "Inn", "latitude": 60.1, "longitude": 24.9, "attributes": attributes}
    assert read(json.dumps(record))["a"].price == 3


@pytest.mark.parametrize(
    ("name", "more", "price"),
    [
        ("Quay", {"cuisines": ("steak house",)}, (3, True)),
        ("Joe's Steakhouse", {"cuisines": ("burger",)}, (3, True)),
        ("Joe's Steakhouse", {"price": 1}, (1, False)),
        ("Oyster Hut", {"categories": ("fast food",)}, (1, True)),
        ("Pizzeria Uno", {}, (1, True)),
        ("Mistake", {"cuisines": ("italian",)}, (None, True)),
    ],
)
def test_a_price_is_guessed_only_where_the_source_has_none(name, more, price):
    assert price_of(Venue("1", name, 0, 0, **more)) == price


def osm(**places):
    """Each is a square of that many metres a side, with its tags."""
    nodes, ways = [], []
    for n, (name, (side, tags)) in enumerate(places.items(), 1):
        step = side / 111_195
        corners = [(60 + north * step, 25 + 2 * east * step) for north, east in ((0, 0), (0, 1), (1, 1), (1, 0))]
        nodes += [f'<node id="{n}{i}" lat="{lat}" lon="{lon}"/>' for i, (lat, lon) in enumerate(corners)]
        pairs = (tag.split("=") for tag in f"name={name} {tags}".split())
        parts = [*(f'<nd ref="{n}{i}"/>' for i in range(4)), *(f'<tag k="{k}" v="{v}"/>' for k, v in pairs)]
        ways.append(f'<way id="{n}">{"".join(parts)}</way>')
    return f"<osm>{''.join(nodes + ways)}</osm>"


def test_real_sights_have_an_article_or_are_large_parks(read):
    catalog = read(
        osm(
            Common=(300, "leisure=park"),
            Square=(100, "leisure=park wikidata=Q1"),
            Lawn=(30, "leisure=park wikidata=Q2"),
            Green=(100, "leisure=park"),
            Minster=(50, "tourism=attraction wikipedia=en:Minster"),
            Prints=(10, "tourism=gallery brand:wikidata=Q3"),
            Beds=(300, "leisure=garden garden:type=community"),
            Goat=(10, "tourism=attraction attraction=animal wikidata=Q4"),
            Owls=(10, "tourism=zoo zoo=enclosure"),
            Horn=(10, "tourism=attraction natural=peak wikidata=Q5"),
            Mural=(10, "tourism=attraction"),
        )
    )
    assert {venue.name: venue.kinds for venue in catalog if not is_real_sight(venue)} == {
        "Lawn": ("park",), "Green": ("park",), "Prints": ("gallery",), "Beds": (),
    }  # fmt: skip
    assert [venue.name for venue in catalog if is_real_sight(venue)] == ["Common", "Square", "Minster"]
    assert catalog["way/1"].square_metres == pytest.approx(90_000, rel=0.01)


def test_a_box_gives_a_rough_size_and_a_line_none(read):
    park, box = {"name": "Green", "leisure": "park"}, {"minlat": 0.1, "maxlat": 0.102, "minlon": 9, "maxlon": 9.002}
    line = [{"lat": 0.1, "lon": 9 + n / 1000} for n in range(3)]
    ways = [
        {"type": "way", "id": 1, "tags": park, "bounds": box},
        {"type": "way", "id": 2, "tags": park, "geometry": line},
    ]
    assert [v.square_metres for v in read(json.dumps({"elements": ways}))] == [pytest.approx(24_700, rel=0.01), None]


@pytest.mark.parametrize(
    "name", ["Elm Community Garden", "Bear Mountain", "Gemeinschaftsgarten Süd", "Oak Playground", "Elm Street"]
)
def test_what_is_filed_as_a_park_and_is_none_costs_more_than_a_favourite(name):
    assert shortfall(Venue("1", name, 0, 0, ("park",))) > 1 > shortfall(Venue("1", "Elm Street Park", 0, 0, ("park",)))
    assert shortfall(Venue("1", name, 0, 0, ("bar",))) == 0


def test_a_park_by_name_and_a_museum_with_hours_come_first():
    def falls_short(name, kind, **more):
        return shortfall(Venue("1", name, 0, 0, (kind,), **more))

    assert falls_short("Elm Outfitters", "park") > falls_short("Parque Olmo", "park")
    assert falls_short("Elm", "museum", wiki="Q1") > falls_short(
        "Elm", "museum", wiki="Q1", opening_hours="10:00-18:00"
    )
