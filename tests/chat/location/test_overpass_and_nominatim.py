"""Plans with Nominatim and Overpass, both played by a server on loopback with made-up places."""

import asyncio

import pytest
from aiohttp import web

from bot.localapi.loopback import serve_on_loopback
from bot.sources import nominatim, overpass
from tests.chat.town import CENTRE


def elements(*kinds):
    return [
        {
            "type": "node",
            "id": n,
            "lat": CENTRE[0],
            "lon": CENTRE[1] + n / 2000,
            "tags": {"name": f"New {k}", "amenity": k},
        }
        for n, k in enumerate(kinds, 1)
    ]


class Maps:
    def __init__(self):
        self.asked = []
        self.answer = lambda: web.json_response({"elements": elements("restaurant", "bar", "cafe")})
        self.open = asyncio.Event()
        self.open.set()

    async def overpass(self, request):
        self.asked.append("overpass")
        await self.open.wait()
        return self.answer()

    async def search(self, request):
        self.asked.append(request.query["q"])
        if "Broken" in request.query["q"]:
            return web.Response(status=500)
        found = {"display_name": "Testikatu 5, Kamppi, Helsinki, Finland", "lat": "60.168", "lon": "24.937"}
        return web.json_response([found] if "Testikatu" in request.query["q"] else [])


@pytest.fixture
async def maps(idle, monkeypatch):
    monkeypatch.setattr(nominatim.SERVICE, "seconds_between", 0)
    monkeypatch.setattr(overpass.SERVICE, "shortest_rest", 0)
    maps, app = Maps(), web.Application()
    app.add_routes([web.post("/overpass", maps.overpass), web.get("/search", maps.search)])
    async with serve_on_loopback(app, 0) as url:
        maps.overpass_url = f"{url}/overpass"
        await idle.start(overpass_url=maps.overpass_url, nominatim_url=url)
        yield maps


async def test_an_address_is_looked_up_once(idle, maps):
    group = await idle.group()
    await group.send("/plan Helsinki")
    maps.asked.clear()
    assert "Near Testikatu 5, Kamppi" in (await group.send("/near Testikatu 5")).text
    await group.send("/near testikatu 5")
    await group.send("/near Helsinki")
    assert [query for query in maps.asked if query != "overpass"] == ["Testikatu 5"]
    assert "couldn't find" in (await group.send("/near Nowhere Lane 1")).text
    assert "can't look up addresses right now" in (await group.send("/near Broken Street 1")).text


async def test_a_new_area_is_fetched_once_for_two_chats(idle, maps):
    first, second = await idle.group(), await idle.group()
    maps.open.clear()
    for group in (first, second):
        group.ann.command(group.chat, "/plan restaurant, bar, cafe near Tampere")
        group.ann.command(group.chat, "/go")
        await group.chat.expect("fetching")
    maps.open.set()
    await idle.settle()
    assert sorted(first.stops) == sorted(second.stops) == ["New bar", "New cafe", "New restaurant"]
    assert maps.asked == ["overpass"]


@pytest.mark.parametrize(
    "answer",
    [
        lambda: web.json_response({"elements": elements("bar"), "remark": "runtime error: Query timed out"}),
        lambda: web.Response(text="<html>Error</html>", content_type="text/html"),
        lambda: web.Response(status=429),
        lambda: web.Response(status=504),
        lambda: web.Response(),
    ],
)
async def test_a_failed_fetch_is_not_no_venues_and_is_tried_again(idle, maps, answer):
    working, maps.answer = maps.answer, answer
    group = await idle.group()
    await group.send("/plan Tampere")
    await group.chat.expect("I'll keep trying")
    maps.answer = working
    await group.chat.expect("3 places")


async def test_overpass_takes_the_place_of_layercake(idle, maps, files):
    await idle.restart(overpass_url=maps.overpass_url, layercake_url=f"{files.url}/pois.parquet")
    group = await idle.group()
    await group.send("/plan Tampere")
    assert maps.asked == ["overpass"] and files.requests == []
