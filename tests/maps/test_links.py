"""The venues here are made up."""

from urllib.parse import parse_qsl, urlsplit

from bot.maps import directions_link, venue_link
from bot.venues import parse_coordinates
from fairpkg import Venue

STOPS = [Venue(str(i), "A & b", -i, i / 100_000) for i in range(1, 5)]


def query(link):
    return dict(parse_qsl(urlsplit(link).query))


def test_a_venue_link_has_a_marker_and_reads_back():
    assert query(venue_link(STOPS[0])) == {"mlat": "-1.000000", "mlon": "0.000010"}
    assert parse_coordinates(venue_link(STOPS[0])) == (-1, 0.00001)


def test_directions_pass_every_stop_in_order():
    asked = query(directions_link(STOPS))
    route = [asked["origin"], *asked["waypoints"].split("|"), asked["destination"]]
    assert [parse_coordinates(point) for point in route] == [(stop.latitude, stop.longitude) for stop in STOPS]
    assert asked["travelmode"] == "walking"


def test_directions_to_one_stop_start_from_the_reader():
    assert query(directions_link(STOPS[:1])).keys() == {"api", "travelmode", "destination"}


def test_six_stops_do_without_waypoints_of_which_a_phone_takes_three():
    six = [Venue(str(i), "Stop", i, -i) for i in range(1, 7)]
    assert query(directions_link(six[:5]))["waypoints"].count("|") == 2
    link = urlsplit(directions_link(six))
    *points, mode = link.path.removeprefix("/maps/dir/").split("/")
    assert [parse_coordinates(point) for point in points] == [(stop.latitude, stop.longitude) for stop in six]
    assert mode.endswith("!3e2") and not link.query
