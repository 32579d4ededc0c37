"""The addresses here are made up."""

from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import pytest

from bot.errors import MapServiceError
from bot.sources import nominatim
from bot.sources.client import USER_AGENT
from bot.sources.geocoding import Match
from bot.sources.nominatim import search
from tests.maps.loopback import serving

FOUND = b'[{"display_name": "Main St 1, Town", "lat": "60.17", "lon": "24.94"}]'


@pytest.fixture
def unhurried(monkeypatch):
    monkeypatch.setattr(nominatim.SERVICE, "seconds_between", 0)


@pytest.mark.parametrize("ending", ["", "/", "/search"])
def test_an_address(unhurried, ending):
    with serving(FOUND) as server:
        assert search(server.url + ending, "Mäin & St 1", (60.1234, 179.9)) == [Match("Main St 1, Town", 60.17, 24.94)]
    (request,) = server.requests
    asked = urlsplit(request.path)
    assert (asked.path, request.agent) == (urlsplit(server.url).path + "/search", USER_AGENT)
    query = parse_qs(asked.query)
    assert query["q"] == ["Mäin & St 1"]
    assert [float(edge) for edge in query["viewbox"][0].split(",")] == pytest.approx([179.65, 59.85, 180, 60.35])


def test_no_match(unhurried):
    with serving(b"[]") as server:
        assert search(server.url, "nowhere") == []


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"", 200),
        (b"<html>Down</html>", 200),
        (b"null", 200),
        (b"{}", 200),
        (b'{"error": "no"}', 200),
        (b"[1]", 200),
        (b'[{"display_name": "x"}]', 200),
        (b'[{"lat": "1", "lon": "999"}]', 200),
        (b"<html>No</html>", 403),
        (b"[]", 504),
    ],
)
def test_a_failure_never_passes_for_no_match(unhurried, body, status):
    with serving(body, status) as server, pytest.raises(MapServiceError):
        search(server.url, "Main St")
    assert len(server.requests) == 1


def test_a_timeout(unhurried, monkeypatch):
    monkeypatch.setattr(nominatim.SERVICE, "seconds", 0.1)
    with serving(FOUND, hang=True) as server, pytest.raises(MapServiceError, match="too long"):
        search(server.url, "Main St")


@pytest.mark.parametrize(("headers", "rest"), [({}, 30), ({"Retry-After": "120"}, 120)])
def test_a_429_gets_its_rest(unhurried, headers, rest):
    with serving(b"", 429, headers) as server:
        for _ in range(2):
            with pytest.raises(MapServiceError) as caught:
                search(server.url, "Main St")
            assert caught.value.retry_after == pytest.approx(rest, abs=10)
    assert len(server.requests) == 1


def test_threads_share_one_request_a_second():
    with serving(FOUND) as server, ThreadPoolExecutor(2) as pool:
        assert all(pool.map(search, [server.url] * 2, "ab"))
    first, second = server.requests
    assert second.at - first.at >= 1
