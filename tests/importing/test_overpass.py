import pytest

from bot.errors import MapServiceError
from bot.sources import overpass as client
from bot.sources.client import USER_AGENT
from fairpkg.readers.options import Area
from tests.importing.overpass_server import BAR, FAILURES, HERE, PAGE, Reply
from tests.library.readers.samples import node, overpass


def fetch_venues(url, *area):
    return client.fetch_places(url, Area(*area)).venues


def test_nodes_and_areas_are_fetched_in_one_query(server):
    found = fetch_venues(server.url, *HERE)
    assert [(venue.id, venue.latitude) for venue in found] == [("node/1", 60.17), ("way/1", 60.171)]
    [(agent, query)] = server.requests
    assert agent == USER_AGENT
    assert query.startswith("[out:json][timeout:90];(nwr[") and query.endswith("out center;")
    assert query.count("(around:2000,60.170000,24.940000)") == 4


def test_closed_places_are_left_out(server):
    server.reply = Reply(overpass(BAR, node(2, name="Gone", amenity="bar", disused="yes")))
    assert [venue.id for venue in fetch_venues(server.url, *HERE)] == ["node/1"]


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failure_never_passes_for_an_answer(server, failure):
    server.reply, words = FAILURES[failure]
    with pytest.raises(MapServiceError, match=words):
        fetch_venues(server.url, *HERE)
    assert len(server.requests) == (1 if failure in ("400", "redirect", "429") else 3)


def test_an_area_may_be_empty(server):
    server.reply = Reply(overpass())
    assert fetch_venues(server.url, *HERE) == []


@pytest.mark.parametrize(("asked", "pause"), [("5", 30), ("90", 90), ("1e9", 3600), ("soon", 30)])
def test_after_a_429_the_server_is_left_alone(server, asked, pause):
    server.reply = Reply(PAGE, 429, (("Retry-After", asked),))
    with pytest.raises(MapServiceError) as refusal:
        fetch_venues(server.url, *HERE)
    assert refusal.value.retry_after == pause
    with pytest.raises(MapServiceError, match="asked for a pause"):
        fetch_venues(server.url, *HERE)
    assert len(server.requests) == 1


def test_the_pause_ends(server, monkeypatch):
    monkeypatch.setattr(client.SERVICE, "shortest_rest", 0)
    good, server.reply = server.reply, Reply(PAGE, 429)
    with pytest.raises(MapServiceError):
        fetch_venues(server.url, *HERE)
    server.reply = good
    assert len(fetch_venues(server.url, *HERE)) == 2


def test_a_server_that_stalls(server, monkeypatch):
    monkeypatch.setattr(client.SERVICE, "seconds", 0.1)
    server.reply = Reply('{"elements": [', stalls=True)
    with pytest.raises(MapServiceError, match="took too long"):
        fetch_venues(server.url, *HERE)


def test_an_answer_that_is_too_large(server, monkeypatch):
    monkeypatch.setattr(client.SERVICE, "most_bytes", 50)
    with pytest.raises(MapServiceError, match="too large"):
        fetch_venues(server.url, *HERE)


def test_too_wide_an_area_is_not_asked_for(server):
    with pytest.raises(MapServiceError, match="at most 25 km"):
        fetch_venues(server.url, 60.17, 24.94, 30_000)
    assert not server.requests
