import pytest

from bot.errors import Refusal
from bot.parsing import parse_walk


@pytest.mark.parametrize(
    ("text", "metres"),
    {
        "800": 800,
        "800 m": 800,
        " 800M ": 800,
        "10 min": 800,
        "a 10-minute walk": 800,
        "5-10 min": 800,
        "less than 1 km": 1000,
        "1,2 km": 1200,
        "1.2km": 1200,
        "1,200 m": 1200,
        "1,200 km": 1200,
        "1 200": 1200,
        "0.5 mi": 805,
        "half a mile": 805,
        "½ mile": 805,
        "1000 ft": 305,
        "about five minutes": 400,
        "٨٠٠": 800,
        "50": 50,
        "20 km": 20_000,
    }.items(),
)
def test_distances_and_times(text, metres):
    assert parse_walk(text) == metres


@pytest.mark.parametrize("text", ["49", "10", "0", "20.1 km", "9" * 150])
def test_out_of_range_names_the_range(text):
    with pytest.raises(Refusal, match="50 m to 20 km"):
        parse_walk(text)


@pytest.mark.parametrize("text", ["", "far", "-800", "nan", "inf", "1e3", "800 parsecs", "1/0 mi", "8" * 5000])
def test_nonsense_gets_an_example(text):
    with pytest.raises(Refusal, match="800 m"):
        parse_walk(text)
