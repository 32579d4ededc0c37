"""The places here are made up."""

from urllib.parse import parse_qs

import pytest

from bot.errors import MapServiceError
from bot.sources import photon
from bot.sources.client import USER_AGENT
from bot.sources.geocoding import Match
from tests.sources.open_data import feature, publish_photon


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(photon.SERVICE, "seconds_between", 0)


@pytest.mark.parametrize("ending", ["", "/", "/api"])
def test_matches_keep_their_kind_town_and_country(files, ending):
    url = publish_photon(
        files,
        feature("Oldtown", (60.1, 24.9), city="Town", countrycode="fi"),
        feature(None, (60.2, 0), "house", street="Main St", housenumber="5"),
        feature("Freecity", (52.5, 13.4), "state", osm_key="place", osm_value="city"),
        feature("Farshire", (1, 2), "county"),
        feature(None, (1, 2), "other"),
    )
    assert photon.search(url + ending, " Old  & town", (60.1234, 24.9876)) == [
        Match("Oldtown", 60.1, 24.9, "district", "Town", "FI"),
        Match("Main St 5", 60.2, 0, "spot"),
        Match("Freecity", 52.5, 13.4, "town"),
        Match("Farshire", 1, 2, "region"),
    ]
    [request] = files.requests
    bias = {"lat": ["60.1"], "lon": ["25.0"], "zoom": ["12"]}
    assert parse_qs(request.query) == {"q": ["Old & town"], "limit": ["8"], **bias}
    assert request.agent == USER_AGENT


def test_no_match_after_a_second_try(files):
    files.fail(502, 1)
    assert photon.search(publish_photon(files), "nowhere") == []


@pytest.mark.parametrize(
    "body",
    [b"", b"\xff", b"<html>", b"null", b"[]", b"{}", b'{"features": [1]}', b'{"features": [{"properties": {}}]}'],
)
def test_a_failure_never_passes_for_no_match(files, body):
    url = publish_photon(files)
    files.files["/photon/api"] = body
    with pytest.raises(MapServiceError, match="no usable answer"):
        photon.search(url, "Main St")
