"""What /near makes of typed places, and what a move does to a plan."""

import pytest

from bot.store import Store
from bot.venues.importing import save_venues
from fairpkg import Venue
from tests.chat.location.servers import LISBON
from tests.chat.location.test_any_city import plan_of
from tests.chat.town import add_town, venue
from tests.sources import open_data
from tests.sources.open_data import feature

COPENHAGEN, VESTERBRO, KIASMA = (55.6759, 12.5655), (55.668, 12.545), (60.17204, 24.93658)


async def answer_to(group, typed):
    group.people.append(group.people.pop(0))  # One member may send only so many commands a minute.
    return await group.send(f"/near {typed}", by=group.people[0])


@pytest.fixture
async def geocoding(idle, files):
    """A plan in Helsinki, with Photon but no venue source."""
    await idle.start(photon_url=open_data.publish_photon(files))
    group = await idle.group()
    await group.send("/plan")
    return group


async def test_each_way_to_name_a_place_is_echoed(planning):
    examples = [
        ("Kiasma, Helsinki", "Near Kiasma:", KIASMA),
        ("Kiasma museum", "Near Kiasma:", KIASMA),
        ("city centre", "Near Helsinki:", (60.1695, 24.9354)),
        ("5WCQ+2C", "(Helsinki)", (60.1701, 24.9386)),
        (
            "https://www.google.com/maps/dir/60.2934,25.0378/60.1699,24.9384/@60.23,24.98,11z",
            "60.1699",
            (60.17, 24.938),
        ),
        ("https://omaps.app/60.17,24.94", "60.1700, 24.9400", (60.17, 24.94)),
        ("Kiasma\nhttps://maps.app.goo.gl/abc", "Near Kiasma:", KIASMA),
        ("geo:0,0?q=Kiasma", "Near Kiasma:", KIASMA),
        ("Tampere", "Near Tampere.", (61.4991, 23.7871)),
        ("Toronto, ON", "Near Toronto, Canada.", (43.7064, -79.3986)),
        ("Kiasma, Helsinki within 1 km", "Near Kiasma, Finland:", KIASMA),
    ]
    for typed, echo, position in examples:
        assert echo in (await answer_to(planning, typed)).text, typed
        assert plan_of(planning).area.position == pytest.approx(position, abs=0.001), typed
    assert plan_of(planning).area.radius == 1000


async def test_what_is_not_found_moves_nothing(planning):
    for typed in ("airport", "geo:0.0,0.0?q=Main+Street", "Nowhere Lane 1"):
        assert "I couldn't find" in (await answer_to(planning, typed)).text, typed
        assert plan_of(planning).area.name == "Helsinki"


async def test_a_far_namesake_is_asked_about(planning):
    await planning.send("/near London")
    question = await planning.send("/near Victoria")
    assert plan_of(planning).area.name == "London"
    await planning.tap(planning.bo, question, "Victoria, Canada")
    assert "Victoria, Canada" in planning.card.text


async def test_a_place_nearby_beats_a_far_namesake(geocoding, files):
    far = feature("Airport", (21.33, -157.92), countrycode="US")
    open_data.publish_photon(files, far, feature("Helsinki Airport", (60.317, 24.963), "house", city="Vantaa"))
    assert "Near Helsinki Airport, Vantaa" in (await geocoding.send("/near airport")).text
    await geocoding.send("/near London")
    open_data.publish_photon(files, far, feature("Victoria", (51.496, -0.144), city="London"))
    assert "Near Victoria, London." in (await geocoding.send("/near Victoria")).text


async def test_a_far_match_must_bear_out_the_text_and_names_its_country(geocoding, files):
    open_data.publish_photon(files, feature("Airport", (21.33, -157.92), countrycode="US"))
    for typed in ("airport", "Airpot Road"):
        assert "I couldn't find" in (await geocoding.send(f"/near {typed}")).text
    open_data.publish_photon(files, feature("Alfama", LISBON, city="Lisbon", countrycode="PT"))
    assert "Near Alfama, Lisbon, Portugal." in (await geocoding.send("/near Alfama")).text


async def test_a_district_beats_a_venue_with_that_word_in_its_name(geocoding, files):
    with Store(geocoding.world.db) as store:
        save_venues(store, [Venue("1", "Vesterbro Vinstue", *COPENHAGEN, ("bar",))], "bars")
    open_data.publish_photon(files, feature("Vesterbro", VESTERBRO, city="Copenhagen"))
    await geocoding.send("/near Copenhagen")
    files.requests.clear()
    assert "Near Vesterbro, Copenhagen" in (await geocoding.send("/near Vesterbro")).text
    assert plan_of(geocoding).area.position == VESTERBRO
    assert "Near Vesterbro Vinstue" in (await geocoding.send("/near vesterbro vinstue")).text
    assert len(files.requests) == 1 and "lon=12.6&lat=55.7&" in files.requests[0].query


async def test_a_district_beats_the_far_city_that_it_is_named_after(geocoding, files):
    await geocoding.send("/near Buenos Aires")
    sicily = feature("Palermo", (38.11, 13.35), "city", countrycode="IT")
    pizzeria = feature("Naples", (-34.6, -58.4), "house", city="Buenos Aires")
    open_data.publish_photon(files, sicily, feature("Palermo", (-34.58, -58.42), city="Buenos Aires"), pizzeria)
    assert "Near Palermo, Buenos Aires." in (await answer_to(geocoding, "Palermo")).text
    assert "Tap the one you mean" in (await answer_to(geocoding, "CU")).text
    assert "Near Naples, Italy." in (await answer_to(geocoding, "Naples")).text
    files.requests.clear()
    assert "Near Palermo, Italy." in (await answer_to(geocoding, "Palermo")).text and files.requests == []
    files.fail(503)
    assert "Near Lisbon, Portugal." in (await answer_to(geocoding, "Lisbon")).text


async def test_a_new_chat_can_start_in_a_district(idle, servers):
    servers.finds(feature("Alfama", LISBON, city="Lisbon", countrycode="PT"))
    group = await idle.group()
    await group.send("/plan Alfama")
    assert "Alfama, Lisbon, Portugal" in group.card.text and plan_of(group).nearby.venues == 30
    assert "lat=" not in servers.files.requests[0].query


async def test_private_questions_follow_a_move(world, planning):
    add_town(world, *(venue(f"Tampere {n}", ("restaurant", "bar", "cafe")[n % 3], 20 * n) for n in range(12)))
    await world.in_private(planning.bo, "/start")
    assert "Tampere" not in (await world.in_private(planning.bo, "/rate")).text
    await planning.send("/near Tampere")
    question = await world.in_private(planning.bo, "/rate")
    assert "Tampere" in " ".join([question.text, *(button.text for row in question.keyboard for button in row)])


async def test_a_move_of_two_kilometres_outdates_the_package(planning):
    await planning.send("/go")
    latitude, longitude = plan_of(planning).area.position
    await planning.send(f"/near {latitude + 0.001:.5f}, {longitude:.5f}")
    assert "has changed" not in planning.package.text
    await planning.send(f"/near {latitude + 0.019:.5f}, {longitude:.5f}")
    assert "has changed" in planning.package.text
    await planning.send("/go")
    assert "has changed" not in planning.package.text


@pytest.mark.parametrize("asking", ["/near", "/near Nowhere Lane 1"])
async def test_a_location_that_was_asked_for_is_taken_after_the_package(world, planning, asking):
    await planning.send("/go")
    planning.bo.share_location(planning.chat, *KIASMA, reply_to=await planning.send(asking))
    await world.settle()
    assert plan_of(planning).area.position == pytest.approx(KIASMA)


@pytest.mark.parametrize(("language", "typed"), [("ru", "Бранденбургские ворота"), ("es", "Puerta de Brandeburgo")])
async def test_a_far_place_that_comes_under_its_local_name_is_offered(geocoding, files, language, typed):
    gate = open_data.feature("Brandenburger Tor", (52.5163, 13.3777), "house", countrycode="DE")
    open_data.publish_photon(files, gate)
    await geocoding.send(f"/language {language}")
    offer = await answer_to(geocoding, typed)
    assert plan_of(geocoding).area.name == "Helsinki"
    await geocoding.tap(geocoding.ann, offer, "Brandenburger Tor")
    assert plan_of(geocoding).area.position == (52.5163, 13.3777)
