import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bot.render import typed
from bot.venues import CityMatch, find_city, match_city, means_centre, nearest_city, split_city, zone_at
from fairpkg import geo
from fairpkg.bundled import towns
from tests.parsing.fuzzing import jumbles, seeded


@pytest.mark.parametrize(
    ("text", "name", "country"),
    [
        ("paris", "Paris", "FR"),
        ("Paris, US", "Paris", "US"),
        ("Paris Texas", "Paris", "US"),
        ("Cambridge, UK", "Cambridge", "GB"),
        ("Cambridge, MA, USA", "Cambridge", "US"),
        ("Perth, Scotland", "Perth", "GB"),
        ("sao paulo", "São Paulo", "BR"),
        ("Tromso", "Tromsø", "NO"),
        ("Москва", "Moscow", "RU"),
        ("東京", "Tokyo", "JP"),
        ("downtown Phoenix", "Phoenix", "US"),
        ("in Helsinki city centre", "Helsinki", "FI"),
        ("Toronto, ON", "Toronto", "CA"),
        ("London Ontario", "London", "CA"),
        ("Newcastle, NSW", "Newcastle", "AU"),
        ("Campinas - SP", "Campinas", "BR"),
        ("Roma", "Rome", "IT"),
        ("NYC", "New York City", "US"),
        ("St Petersburg", "Saint Petersburg", "RU"),
        ("Kreuzberg, Berlin", "Kreuzberg", "DE"),
    ],
)
def test_names(text, name, country):
    city = find_city(text)
    assert (city.name, city.country) == (name, country)


@pytest.mark.parametrize("text", ["", ",", "sat", "downtown", "center", "Paris, Japan", "Paris Street 5", "x" * 5000])
def test_what_is_no_city(text):
    assert find_city(text) is None


def test_a_namesake_close_by_beats_a_larger_one():
    assert find_city("Cambridge", near=(42.36, -71.06)).country == "US"
    assert find_city("Paris", near=(40.71, -74.0)).country == "FR"


@pytest.mark.parametrize(
    ("position", "name"),
    [
        ((60.184, 24.95), "Helsinki"),
        ((40.71, -73.96), "New York City"),
        ((48.887, 2.34), "Paris"),
        ((37.87, -122.27), "Berkeley"),
        ((52.4, 13.06), "Potsdam"),
        ((33.425, -111.94), "Tempe"),
    ],
)
def test_the_name_a_local_would_give(position, name):
    assert nearest_city(*position).name == name


@pytest.mark.parametrize("position", [(0, -30), (90, 0), (24, 11)])
def test_far_from_any_city(position):
    assert nearest_city(*position) is None


def test_zones():
    assert zone_at(60.17, 24.94).key == "Europe/Helsinki"
    assert zone_at(33.45, -112.07).key == "America/Phoenix"
    assert zone_at(0, -30).key == "Etc/GMT+2"


@seeded
@given(st.floats(-90, 90), st.floats(-180, 180))
def test_every_position_has_a_zone(latitude, longitude):
    assert zone_at(latitude, longitude).key


@seeded
@given(st.integers(0, 20_000), st.floats(-0.1, 0.1), st.floats(-0.1, 0.1))
def test_close_to_a_city_there_is_always_a_close_one(row, north, east):
    latitude, longitude = towns().latitudes[row] + north, towns().longitudes[row] + east
    city = nearest_city(latitude, longitude)
    assert geo.metres(latitude, longitude, city.latitude, city.longitude) < 40_000


@seeded
@given(st.integers(0, 20_000), st.sampled_from([str, str.upper, " {} ".format]))
def test_a_city_is_found_by_its_name_and_country(row, spell):
    name, country = towns().names[row], towns().countries[row]
    assume("," not in name)
    assert find_city(spell(typed.city_and_country(name, country)), near=(0, 0)).country == country


@seeded
@given(jumbles("Paris US Texas St Berlin"))
def test_a_city_survives_any_text_before_it(text):
    assume(len(text) < 150 and text.strip()[:1].isalnum())
    assert split_city(f"{text}, Helsinki")[1].country == "FI"


HELSINKI, LONDON, MADRID, BOSTON = (60.17, 24.94), (51.51, -0.13), (40.42, -3.70), (42.36, -71.06)


@pytest.mark.parametrize("text", ["airport", "the airport", "Marina", "market", "old town", "Mitte", "city centre"])
def test_a_common_word_is_no_far_city(text):
    assert match_city(text, HELSINKI) is None


@pytest.mark.parametrize(
    ("text", "near", "country", "sure"),
    [
        ("Victoria", LONDON, "HK", False),
        ("Soho", BOSTON, "GB", False),
        ("Cambridge", HELSINKI, "GB", False),
        ("Victoria, BC", LONDON, "CA", True),
        ("Marina, California", HELSINKI, "US", True),
        ("Soho", LONDON, "GB", True),
        ("Mitte", (52.5, 13.4), "DE", True),
        ("Valencia", MADRID, "ES", True),
        ("Rovaniemi", HELSINKI, "FI", True),
        *((name, HELSINKI, country, True) for name, country in [("Lisbon", "PT"), ("London", "GB"), ("Paris", "FR")]),
    ],
)
def test_a_far_namesake_is_in_doubt(text, near, country, sure):
    match = match_city(text, near)
    assert (match.city.country, match.sure) == (country, sure)


def test_the_question_about_a_far_city_offers_commands_that_settle_it():
    match = match_city("Victoria", LONDON)
    cities = [match.city, *match.rivals]
    lines = str(typed.which_city([(city.name, city.country) for city in cities])).split("\n/near ")[1:]
    assert "Victoria, Canada" in lines
    assert [match_city(line, LONDON) for line in lines] == [CityMatch(city, sure=True) for city in cities]


@pytest.mark.parametrize("text", ["Kiasma, Helsinki", "Kiasma in Helsinki", "Kiasma, 00100 Helsinki, Finland"])
def test_a_name_before_a_city(text):
    name, city = split_city(text, LONDON)
    assert (name, city.name) == ("Kiasma", "Helsinki")


def test_the_centre():
    assert all(map(means_centre, ["city centre", "the center", "in the city center", "Downtown", "in town"]))
    assert not any(map(means_centre, ["", "Helsinki centre", "Centre Pompidou"]))
