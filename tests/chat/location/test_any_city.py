"""Planning in a city that the bot has to fetch, through the real bot and real Parquet on loopback."""

import pytest

from bot.model import Area
from bot.service.location import move
from bot.settings import Settings
from bot.store import Store
from bot.venues import fetching as sources
from bot.venues.importing import save_venues
from fairpkg import Venue
from fairpkg.readers import options
from tests.chat.location.servers import LISBON, PORTO, Servers, until
from tests.sources import open_data

OSM, OVERTURE = "© OpenStreetMap contributors", "Overture Maps"


def plan_of(group):
    with Store(group.world.db) as store:
        return store.plans.open_in(group.chat.id)[0]


def said(group):
    return "\n".join(message.text for message in group.chat.messages if message.text)


async def test_a_city_is_fetched_once_and_both_sources_are_credited(idle, servers):
    first, second = await idle.group(), await idle.group()
    await first.plan("Lisbon")
    assert "Lisbon, Portugal" in first.card.text and plan_of(first).nearby.venues == 30
    package = await first.to_package()
    assert OSM in package.text and OVERTURE in package.text
    servers.files.requests.clear()
    await second.send("/plan Lisbon")
    assert plan_of(second).nearby.venues == 30 and servers.files.requests == []


@pytest.mark.parametrize(("broken", "credit", "no_credit"), [("/layercake", OVERTURE, OSM), ("/stac", OSM, OVERTURE)])
async def test_either_source_is_enough_and_the_other_is_added_later(idle, servers, broken, credit, no_credit):
    servers.files.fail(404, where=broken)
    group = await idle.group()
    await group.send("/plan Lisbon")
    await group.send("/go")
    assert credit in group.package.text and no_credit not in group.package.text
    servers.resume()
    await group.send("/near Lisbon")
    assert plan_of(group).nearby.venues == 30


async def test_a_silent_source_is_not_waited_for(idle, servers, monkeypatch):
    monkeypatch.setattr(move, "SECONDS_FOR_SECOND_SOURCE", 0.05)
    servers.stall("/stac")
    group = await idle.group()
    group.ann.command(group.chat, "/plan Lisbon")
    group.ann.command(group.chat, "/go")
    await group.chat.expect(button="Directions")
    servers.resume()
    await until(lambda: plan_of(group).nearby.venues == 30)


def test_a_download_that_was_not_waited_for_is_taken_up_and_not_begun_again(files):
    servers = Servers(files)
    urls = {"Layercake": servers.urls["layercake_url"], "Overture": servers.urls["overture_url"]}
    both, circle = Settings(source_urls=urls).venue_servers, options.Area(*LISBON, 3000)
    servers.stall("/stac")
    assert list(sources.fetch_area(both, circle, patience=0).failures) == ["Overture"]
    servers.resume()
    assert len(sources.fetch_area({"Overture": both["Overture"]}, circle).answers["Overture"].venues) == 24
    asked = [(request.path, request.range) for request in files.requests]
    assert len(asked) == len(set(asked))


async def test_a_new_chat_is_asked_where_and_a_location_answers(idle, servers):
    group = await idle.group()
    question = await group.send("/plan")
    assert "Where shall we meet, Ann?" in question.text
    await group.send("/go")
    assert "Helsinki" not in said(group) and servers.files.requests == []
    group.ann.share_location(group.chat, *PORTO, reply_to=question)
    await idle.settle()
    assert "Porto" in group.card.text and len(group.stops) > 1
    await group.send("/cancel")
    idle.sql("UPDATE plans SET status = 'finished'")
    await group.send("/plan")
    assert "Porto" in plan_of(group).area.name and plan_of(group).nearby.venues == 30


async def test_a_second_plan_command_answers_the_question(idle, servers):
    group = await idle.group()
    await group.send("/plan")
    await group.send("/plan Lisbon")
    assert plan_of(group).nearby.venues == 30 and idle.sql("SELECT count(*) FROM plans") == [(1,)]


async def test_the_playground_starts_in_helsinki_and_asks_no_server(idle, files):
    await idle.start(**Servers(files).urls, prefers_embedded_city=True)
    group = await idle.group()
    await group.send("/plan")
    assert "Helsinki" in group.card.text and "2019" in group.card.text
    await group.send("/near Kiasma")
    await group.send("/go")
    assert group.stops and files.requests == []


async def test_the_operators_city_is_the_default_and_is_not_fetched(idle, servers):
    with Store(idle.db) as store:
        save_venues(
            store, [Venue(f"v{n}", f"Own {n}", PORTO[0] + n / 1e4, PORTO[1], ("bar",)) for n in range(20)], "own"
        )
    group = await idle.group()
    await group.send("/plan")
    assert "Porto" in group.card.text and plan_of(group).nearby.year is None and servers.files.requests == []


async def test_the_embedded_city_is_fetched_afresh_or_else_labelled_with_its_year(idle, servers):
    servers.files.fail(503)
    group = await idle.group()
    await group.send("/plan Helsinki")
    assert "2019" in group.card.text
    servers.resume()
    await group.send("/near Helsinki")
    assert "2019" not in group.card.text


async def test_the_card_works_during_the_fetch_and_nothing_asked_for_is_lost(idle, servers):
    servers.stall()
    group = await idle.group()
    group.ann.command(group.chat, "/plan Lisbon")
    card = await group.chat.expect("fetching")
    for text in ("/categories 2 bars", "/rate", "/go", "/walk 1200"):
        group.bo.command(group.chat, text)
    await group.bo.tap(card, card.keyboard[0][0].text).answer(30)
    await until(lambda: plan_of(group).walk == 1200 and "Bo" in group.card.text)
    assert group.poll is None and group.package is None
    servers.resume()
    await idle.settle()
    assert group.poll and len(group.stops) == 2 and "fetching" not in group.card.text


async def test_a_fetch_and_what_waits_for_it_survive_a_restart(idle, servers):
    servers.files.fail(503)
    group = await idle.group()
    await group.send("/plan Lisbon")
    await group.send("/go")
    await idle.stop()
    servers.resume()
    await idle.start(**servers.urls)
    await group.chat.expect(button="Directions")


@pytest.mark.parametrize("fault", [404, 503, "cut"])
async def test_a_failed_fetch_tries_again_by_itself(idle, servers, fault):
    servers.files.fail(fault)
    group = await idle.group()
    await group.send("/plan Lisbon")
    await group.chat.expect("I'll keep trying")
    servers.resume()
    await group.chat.expect("Near Lisbon, Portugal: ")
    assert "OUTING_" not in said(group) and "fair-outing" not in said(group)


async def test_a_server_that_asks_for_a_pause_gets_it(idle, servers):
    servers.files.fail((429, {"Retry-After": "600"}))
    group = await idle.group()
    await group.send("/plan Lisbon")
    ((wait,),) = idle.sql("SELECT due_at - strftime('%s') FROM jobs WHERE kind = 'refresh'")
    assert 540 < wait < 602 and len(servers.files.requests) == 2 and "I'll keep trying" in group.card.text


async def test_an_empty_area_is_said_to_be_empty_and_is_not_fetched_again(idle, servers):
    group = await idle.group()
    await group.send("/plan Madrid")
    servers.files.requests.clear()
    for text in ("/near Madrid", "/go"):
        assert "I know no places there. Try /near with another place." in (await group.send(text)).text
    assert servers.files.requests == [] and idle.sql("SELECT kind FROM jobs") == []


async def test_moving_on_during_a_fetch_leaves_the_plan_at_the_later_place(idle, servers):
    servers.stall(times=2)
    group = await idle.group()
    group.ann.command(group.chat, "/plan Lisbon")
    await until(lambda: len(servers.files.requests) == 2)
    group.ann.command(group.chat, "/near Porto")
    await group.chat.expect("Near Porto: 30 places")
    servers.resume()
    await idle.settle()
    assert "Porto" in group.card.text


async def test_an_old_area_is_used_at_once_and_refreshed_in_the_background(idle, servers):
    group = await idle.group()
    await group.send("/plan Lisbon")
    idle.sql("UPDATE fetched_areas SET fetched_at = 1700000000")
    servers.publish(open_data.poi(9, "Newcomer", LISBON))
    servers.stall()
    group.ann.command(group.chat, "/near Lisbon")
    await group.chat.expect("Near Lisbon: 30 places")
    await until(lambda: "2023" in group.card.text)
    servers.resume()
    await idle.settle()
    assert plan_of(group).nearby.venues == 31 and "2023" not in group.card.text


async def test_a_chat_may_ask_for_only_so_many_new_areas_an_hour(idle, servers, monkeypatch):
    monkeypatch.setattr(move, "NEW_AREAS_AN_HOUR", 2)
    group, other = await idle.group(), await idle.group()
    for text in ("/plan Lisbon", "/near Porto"):
        await group.send(text)
    assert "Try again in 60 minutes" in (await group.send("/near Tampere")).text
    assert "Near Lisbon: 30 places" in (await group.send("/near Lisbon")).text
    await other.send("/plan Madrid")
    assert "Madrid" in other.card.text
    idle.sql("UPDATE areas_asked_for SET at = at - 3600")
    assert "30 places" in (await group.send("/near Tampere")).text


async def test_an_area_past_the_byte_limit_is_not_tried_again(idle, servers, monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 1000)
    group = await idle.group()
    await group.send("/plan Lisbon")
    assert "too many places" in (await group.send("/go")).text and idle.sql("SELECT kind FROM jobs") == []
    await group.send("/near here within 10 km")
    assert "Send /near here for a smaller one" in group.card.text
    monkeypatch.setattr(sources, "MOST_BYTES", 10**6)
    assert "30 places within 3 km" in (await group.send("/near here")).text


async def test_unused_areas_make_way_when_the_disk_limit_is_reached(idle, files):
    await idle.start(**Servers(files).urls, area_megabytes=0)
    group, staying = await idle.group(), await idle.group()
    await staying.send("/plan Tampere")
    for text in ("/plan Lisbon", "/near Porto"):
        await group.send(text)
    assert idle.sql("SELECT round(latitude) FROM fetched_areas ORDER BY 1") == [(41,), (61,)]
    assert "30 places" in (await group.send("/near Lisbon")).text


async def test_where_a_chat_goes_is_its_own_business(idle, servers):
    traveller, other = await idle.group(), await idle.group()
    await traveller.send("/plan Lisbon")
    await other.send("/plan")
    assert plan_of(other).nearby.state == "unplaced"
    await other.send("/near Porto")
    await idle.restart()
    offline = await idle.group()
    await offline.send("/plan")
    assert "Helsinki" in offline.card.text
    for group in (other, offline):
        assert plan_of(group).nearby.cities == () and "Lisbon" not in said(group)


async def test_a_chats_own_place_is_found_by_no_other_chat(idle, servers):
    owner, other = await idle.group(), await idle.group()
    await owner.send("/plan Lisbon")
    with Store(idle.db) as store:
        store.venues.add_own(owner.chat.id, owner.ann.id, Venue("", "Hidden Rooftop", *LISBON, ("karaoke box",)))
    assert "Near Hidden Rooftop" in (await owner.send("/near hidden rooftop")).text
    await other.send("/plan Lisbon")
    assert plan_of(other).nearby.venues == 30 and "karaoke box" not in plan_of(other).nearby.categories
    assert "I couldn't find" in (await other.send("/near Hidden Rooftop")).text


async def test_a_fetch_keeps_the_operators_facts(idle, servers):
    facts = {"wheelchair": "yes", "opening_hours": "24/7", "website": "https://otter.invalid/"}
    servers.publish(open_data.poi(9, "Otter Cellar", LISBON, **facts))
    own = Venue("own", "Otter Cellar", *LISBON, ("bar",), opening_hours="Fr 18:00-22:00", needs={"wheelchair": False})
    with Store(idle.db) as store:
        save_venues(store, [own], "own")
    group = await idle.group()
    await group.send("/plan Lisbon")
    with Store(idle.db) as store:
        (otter,) = (venue for venue in store.venues.around(*LISBON, 3000) if venue.name == own.name)
    assert (otter.needs["wheelchair"], otter.opening_hours, otter.website) == (
        False,
        own.opening_hours,
        facts["website"],
    )


async def test_a_slow_fetch_holds_up_no_other_chats(idle, servers):
    slow, quick = await idle.group(), await idle.group()
    servers.stall(times=2)
    slow.ann.command(slow.chat, "/plan Lisbon")
    await until(lambda: len(servers.files.requests) == 2)
    quick.ann.command(quick.chat, "/plan Porto")
    quick.ann.command(quick.chat, "/go")
    await quick.chat.expect(button="Directions")
    assert plan_of(slow).nearby.state == "fetching"


async def test_a_fetch_keeps_other_regions_planners(idle, servers):
    def planners():
        with Store(idle.db) as store:
            return [idle.runtime.planners.planner(store, Area("", *centre, "UTC")) for centre in (LISBON, PORTO)]

    group = await idle.group()
    await group.send("/plan Lisbon")
    lisbon, porto = planners()
    await group.send("/near Porto")
    assert planners()[0] is lisbon and len(planners()[1].catalog) > len(porto.catalog)


async def test_what_and_when_wait_for_the_place_and_a_halfway_spot_is_fetched(idle, servers):
    group = await idle.group()
    await group.send("/plan lunch tomorrow")
    await group.tap(group.bo, card := group.chat.find("New outing"), "I'm in")
    await group.tap(group.bo, card, "Where")
    for person, north in ((group.ann, 0.05), (group.bo, -0.05)):
        person.open_link((await group.tap(person, card, "Meet halfway")).url)
        await idle.settle()
        person.share_location(person.private, PORTO[0] + north, PORTO[1])
        await idle.settle()
    plan = plan_of(group)
    assert plan.is_halfway and plan.area.position == pytest.approx(PORTO, abs=0.01)
    assert (plan.preset, plan.area.zone, plan.start.hour) == ("lunch", "Europe/Lisbon", 12)
