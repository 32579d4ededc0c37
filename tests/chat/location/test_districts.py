"""Districts of an imported OpenStreetMap file can be named with no geocoder. The town is made up."""

import pytest

from tests.chat.location.test_any_city import plan_of

VANCOUVER = """<osm>
<node id="1" lat="49.2837" lon="-123.1065"><tag k="place" v="neighbourhood"/><tag k="name" v="Gastown"/>
  <tag k="name:ru" v="Гастаун"/></node>
<node id="2" lat="49.24" lon="-123.03"><tag k="leisure" v="park"/><tag k="name" v="Gaston Park"/></node>
<node id="3" lat="49.283" lon="-123.107"><tag k="amenity" v="bar"/><tag k="name" v="Gastown Tap"/></node>
<node id="4" lat="49.26" lon="-123.16"/><node id="5" lat="49.28" lon="-123.14"/>
<way id="6"><nd ref="4"/><nd ref="5"/><tag k="admin_level" v="10"/><tag k="name" v="Palermo"/></way>
</osm>"""


async def test_a_district_beats_a_venue_that_is_spelt_alike_and_a_far_city(world, friends, tmp_path):
    (tmp_path / "town.osm").write_text(VANCOUVER, encoding="utf-8")
    assert "chats can name: 2" in (await world.cli("import", "town.osm")).stdout
    await friends.send("/plan dinner fri 19:00 Gastown")
    assert plan_of(friends).area.name == "Gastown"
    for typed, name, position in [
        ("Palermo", "Palermo", (49.27, -123.15)),
        ("gastown", "Gastown", (49.2837, -123.1065)),
        ("Kluuvi, Helsinki", "Kluuvi", (60.1708, 24.9473)),
        ("Гастаун", "Гастаун", (49.2837, -123.1065)),
    ]:
        assert f"Near {name}" in (await friends.send(f"/near {typed}")).text
        assert plan_of(friends).area.position == pytest.approx(position, abs=1e-3)
