"""The venues and tiles here are made up."""

import io
import math
import re
from itertools import combinations

import numpy as np
import pytest
from cachetools import TLRUCache
from geopy.distance import geodesic
from PIL import Image, ImageColor
from scipy import ndimage

from bot.maps import layout, tiles
from bot.maps import picture as drawing
from bot.maps.layout import HEIGHT, WIDTH, plain_view, tile_view
from bot.maps.picture import ACCENT
from bot.render.map import map_words
from bot.sources.client import USER_AGENT
from fairpkg import Venue
from tests.maps.loopback import serving

GREEN = "#00aa55"


def stops(*positions, name="Stop"):
    return [Venue(str(i), name, *position) for i, position in enumerate(positions)]


def draw_map(venues, tiles_url=None, sources=(), **options):
    return drawing.draw_map(venues, map_words(sources), tiles_url, **options)


def positions(venues):
    return np.array([(venue.latitude, venue.longitude) for venue in venues])


def png(side=256):
    file = io.BytesIO()
    Image.new("RGB", (side, side), GREEN).save(file, "PNG")
    return file.getvalue()


def painted(picture, colour):
    return (np.asarray(Image.open(io.BytesIO(picture))) == ImageColor.getrgb(colour)).all(axis=2)


def count_markers(picture):
    blobs, _ = ndimage.label(painted(picture, ACCENT))
    return int((np.bincount(blobs.ravel())[1:] > 400).sum())


WALK = stops((60.169, 24.94), (60.172, 24.946), (60.168, 24.951))
DATE_LINE = stops((-16.8, 179.998), (-16.799, -179.997))
FAR_NORTH = stops((78.22, 15.6), (78.225, 15.65))


@pytest.mark.parametrize(
    "venues",
    [
        WALK,
        WALK[:1],
        DATE_LINE,
        FAR_NORTH,
        stops((90, 0), (89.99, 90)),
        stops(*[(1, 1)] * 6),
        stops((60, 25), (-34, -58)),
    ],
)
def test_every_stop_shows(venues):
    assert count_markers(draw_map(venues, context=WALK)) == len(venues)


@pytest.mark.parametrize("view_of", [plain_view, tile_view])
@pytest.mark.parametrize("venues", [WALK, DATE_LINE, FAR_NORTH])
def test_north_is_up_and_the_scale_is_true(view_of, venues):
    view = view_of(positions(venues))
    pixels = view.at(positions(venues))
    assert pixels[1][0] > pixels[0][0] and pixels[1][1] < pixels[0][1]
    assert ((pixels > 0) & (pixels < (WIDTH, HEIGHT))).all()
    for (a, here), (b, there) in combinations(zip(venues, pixels, strict=True), 2):
        apart = geodesic((a.latitude, a.longitude), (b.latitude, b.longitude)).m
        assert math.dist(here, there) * view.metres_per_pixel == pytest.approx(apart, rel=0.01)


def test_names_context_and_credit_are_drawn():
    bare = draw_map(stops((60.169, 24.94), name=""))
    assert draw_map(stops((60.169, 24.94))) != bare
    assert draw_map(stops((60.169, 24.94), name=""), context=stops((60.1693, 24.94))) != bare
    assert draw_map(stops((60.169, 24.94), name=""), sources=["Overture"]) != bare


def test_a_name_that_no_font_has_is_left_out():
    tangut = "\U00017000\U00017001"
    assert draw_map(stops((1, 1), name=tangut)) == draw_map(stops((1, 1), name=""))


def test_long_names_are_cut():
    text, font = layout.fit("Very long " * 100, 22, 200)
    assert text.startswith("Very long") and text[-1] in "…." and font.getlength(text) <= 200


def test_a_machine_without_fonts(monkeypatch):
    monkeypatch.setattr(layout, "FONT_FILES", ())
    monkeypatch.setattr(layout, "fonts", layout.fonts.__wrapped__)
    assert layout.fit("Phở\nBar 🎉\x00", 22, 300)[0] == "Pho Bar"
    assert layout.fit("Пелистер", 22, 300) is None


@pytest.mark.parametrize(("template", "side"), [("", 256), ("/{z}/{x}/{y}.png", 512)])
def test_tiles_are_fetched_once_and_credited(template, side):
    with serving(png(side)) as server:
        picture = draw_map(WALK, server.url + template)
        assert draw_map(WALK, server.url + template) == picture
    green = painted(picture, GREEN)
    assert green.mean() > 0.85 and count_markers(picture) == 3
    assert not green[-15:, -300:].any()
    paths = [request.path for request in server.requests]
    assert len(paths) == len(set(paths)) <= 20
    assert any(path.endswith("/16/37309/18969.png") for path in paths)
    assert {request.agent for request in server.requests} == {USER_AGENT}


def test_tiles_wrap_round_the_date_line():
    with serving(png()) as server:
        draw_map(DATE_LINE, server.url)
    zoom = tile_view(positions(DATE_LINE)).zoom
    columns = {int(re.search(r"/(-?\d+)/\d+\.png", request.path)[1]) for request in server.requests}
    assert (min(columns), max(columns)) == (0, 2**zoom - 1)


@pytest.mark.parametrize(
    ("headers", "cache_bytes"),
    [
        ({"Cache-Control": "no-store"}, 2**20),
        ({"Cache-Control": "public, max-age=0"}, 2**20),
        ({"Expires": "Thu, 01 Jan 2015 00:00:00 GMT"}, 2**20),
        ({}, 1024),
    ],
)
def test_tiles_are_not_kept_past_their_time_or_the_caches_size(monkeypatch, headers, cache_bytes):
    monkeypatch.setattr(tiles, "_cache", TLRUCache(cache_bytes, tiles._cache.ttu, getsizeof=tiles._cache.getsizeof))
    with serving(png(), headers=headers) as server:
        for _ in range(2):
            draw_map(WALK, server.url)
    assert len(server.requests) == 2 * len({request.path for request in server.requests}) > 0


@pytest.mark.parametrize(
    "reply",
    [
        {"body": b""},
        {"body": b"<html>Blocked</html>"},
        {"body": png()[:100]},
        {"body": png(2000)},
        {"body": png(), "status": 429},
        {"body": png(), "headers": {"x-blocked": "Access denied"}},
        {"body": png(), "hang": True},
    ],
)
def test_a_failing_server_gives_the_plain_map_and_is_left_alone(monkeypatch, caplog, reply):
    monkeypatch.setattr(tiles, "SECONDS_FOR_A_PICTURE", 0.3)
    with serving(**reply) as server, caplog.at_level("WARNING"):
        for _ in range(2):
            assert draw_map(WALK, server.url + "?key=secret") == draw_map(WALK)
    assert len(server.requests) <= 2
    assert "tiles failed" in caplog.text and "secret" not in caplog.text
