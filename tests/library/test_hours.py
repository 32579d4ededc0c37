"""The hours here are made up. 5 June 2026 is a Friday."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairpkg import Venue, hours
from fairpkg.hours import CLOSED, OPEN, UNKNOWN, is_open, timeline

HELSINKI = ZoneInfo("Europe/Helsinki")


def venue(opening_hours):
    return Venue("1", "Somewhere", 60.17, 24.94, opening_hours=opening_hours)


def at(text):
    return datetime.fromisoformat(f"2026-{text}").replace(tzinfo=HELSINKI)


@pytest.mark.parametrize(
    ("expression", "moment", "expected"),
    [
        ("Mo-Fr 10:00-18:00", "06-05 10:00", True),
        ("Mo-Fr 10:00-18:00", "06-05 17:59:59", True),
        ("Mo-Fr 10:00-18:00", "06-05 18:00", False),
        ("Mo-Fr 10:00-18:00", "06-06 12:00", False),
        ("Fr 20:00-02:00", "06-06 01:30", True),
        ("Fr 20:00-26:00", "06-06 01:30", True),
        ("Fr 20:00-02:00", "06-05 01:30", False),
        ("Fr 20:00-02:00; Sa 20:00-03:00", "06-06 01:30", True),
        ("Fr 20:00-02:00, Sa 20:00-03:00", "06-06 01:30", True),
        ("Th 16:00-01:00,Fr-Sa 16:00-05:00", "06-06 04:00", True),
        ("Monday – Fri 10:00 - 18:00; Su10:00-12:00", "06-07 11:00", True),
        ("24/7; PH off", "12-25 12:00", False),
        ("24/7; PH off", "12-22 12:00", True),
        ("sunrise-sunset", "06-05 22:00", True),
        ("sunrise-sunset", "12-05 16:00", False),
        ("18:00+", "06-05 23:00", True),
        ("18:00+", "06-05 01:00", None),
        ("18:00+", "06-05 12:00", False),
        ("18:00-22:00+", "06-05 23:00", None),
        ('Fr 10:00-18:00 open "ring the bell"', "06-05 12:00", True),
        ("off", "06-05 12:00", False),
        # A night runs on into the next day, whatever that day's own rule says.
        ("Fr 18:00-03:00; Sa 18:00-03:00", "06-06 01:00", True),
        ("Fr-Sa 18:00-03:00; Su off", "06-07 01:00", True),
        ("Fr-Sa 18:00-03:00; Su off", "06-07 03:00", False),
        ("18:00-03:00; Su off", "06-08 01:00", False),
        ("18:00-03:00; Fr 18:00-23:00", "06-06 01:00", False),
        ("18:00-03:00; PH off", "12-24 01:00", True),
        ("Fr 18:00-06:00; Sa 02:00-04:00 off", "06-06 03:00", False),
        # Lists of days.
        ("Tu, Fr 10:00-18:00", "06-02 22:00", False),
        ("Tu, Fr 10:00-18:00", "06-02 12:00", True),
        ("Mo-We , Fr 10:00-18:00", "06-02 22:00", False),
        ("Sa, Su off", "06-06 12:00", False),
        ("Sa, Su off", "06-05 12:00", None),
        ("10:00-18:00; Su, PH off", "06-07 12:00", False),
        ("10:00-18:00; Dec 24, Dec 31 off", "12-24 12:00", False),
        ("10:00-18:00; PH, Dec 31 off", "12-31 12:00", False),
        ("10:00-18:00; Dec 31, PH off", "12-25 12:00", False),
        ("10:00-18:00; Dec 31, PH off", "12-30 12:00", True),
        ("Jun, Jul Fr 10:00-18:00", "06-04 12:00", False),
        ("Sa[1] 10:00-14:00", "06-06 12:00", True),
        ("Sa[2,-1] 10:00-14:00", "06-27 12:00", True),
        ("Sa[2-3] 10:00-14:00", "06-06 12:00", False),
        ("Feb 16-Oct 15: 09:00-18:30; Oct 16-Feb 15: 09:00-16:30", "06-05 18:00", True),
        ("Mar Su[-1]-Oct Su[-1] -1 day: 09:00-23:00", "10-24 12:00", True),
        ("Mar Su[-1]-Oct Su[-1] -1 day: 09:00-23:00", "10-25 12:00", False),
        # Holidays, and the days around them. Easter is on 5 April, and 1 May is a Friday.
        ("Fr,Sa,PH -1 day 18:00-05:00", "04-30 20:00", True),
        ("Fr,Sa,PH - 1 day 18:00-05:00", "04-29 20:00", False),
        ("10:00-18:00; PH +1 day off", "05-02 12:00", False),
        ("10:00-18:00; easter -2 days off", "04-03 12:00", False),
        ("10:00-18:00; easter -2 days,Dec 24 off", "04-04 12:00", True),
        ("PH Sa,Su 10:00-18:00", "05-01 12:00", False),
        ("PH Fr 10:00-18:00", "05-01 12:00", True),
        ("Mo-Fr 10:00-18:00; SH off", "06-05 12:00", None),
        ("Mo-Fr 10:00-18:00; SH off", "06-05 20:00", False),
        # Fallbacks and remarks.
        ('Mo-Fr 10:00-18:00 || "by appointment"', "06-05 20:00", None),
        ('Mo-Fr 10:00-18:00 || "by appointment"', "06-05 12:00", True),
        ('Mo-Fr 10:00-18:00 || "by appointment"; Su off', "06-07 12:00", False),
        ("Mo-Fr 10:00-18:00 || by appointment", "06-05 20:00", None),
        ("Mo-Fr 09:30 - 15:00. Lunch until two", "06-05 12:00", True),
        ("Mo-Fr 09:30 - 15:00. Lunch until two", "06-05 19:00", False),
        ("Mo-Fr 09:30-15:00 (kitchen 11:00-14:00)", "06-06 12:00", False),
        ("Mo-Fr 10:00-18:00; Sa on request", "06-06 12:00", None),
        ("Mo-Fr 10:00-18:00; Sa on request", "06-07 12:00", False),
        ("10:00-18:00 except Mondays", "06-08 12:00", None),
        ("10:00-18:00, closed in winter", "06-05 12:00", None),
        ("Open daily 10:00-18:00, closed on Mondays", "06-08 12:00", False),
        ("Jun-Aug", "06-05 03:00", None),
        ("09:00+", "06-05 22:00", None),
        # As people write.
        ("Monday: 4:00 – 10:00 PM; Tuesday: Closed", "06-08 15:59", False),
        ("Monday: 4:00 – 10:00 PM; Tuesday: Closed", "06-08 16:00", True),
        ("Friday: 11:00 AM – 2:30 PM, 5:00 – 10:00 PM", "06-05 15:00", False),
        ("Friday: Open 24 hours", "06-05 03:00", True),
        ("Mon - Fri 11am - 11pm", "06-05 22:00", True),
        ("10:00-18:00 Mo-Fr; 10:00-14:00 Sa", "06-05 16:00", True),
        ("10:00-18:00 Mo-Fr; 10:00-14:00 Sa", "06-07 12:00", False),
        ("Th/Fr 10:00-18:00", "06-05 12:00", True),
        ("Mo-Su 10:00-18:00 Closed on Sunday", "06-07 12:00", False),
        ("Mo-Fr 10:00-18:00. Cash only", "06-05 12:00", True),
        ("Fr 10:00-18:00 by appointment", "06-05 12:00", None),
        ("2020-2030/2 Jun 4+ 10:00-12:00", "06-05 11:00", True),
        ("Mo-Fr 9-5", "06-05 16:00", True),
        ("Mo-Fr 9-5", "06-05 22:00", None),
        ("Di-So 10-20 Uhr", "06-08 12:00", False),
        ("du lundi au vendredi de 9h à 18h30", "06-05 18:15", True),
        ("lunes a viernes de 12 a 16 - jueves a sábado de 20 al cierre", "06-05 13:00", True),
        ("lunes a domingo de 9 a 22 - sábado y domingo de 11 a 20", "06-06 21:00", False),
    ],
)
def test_states(expression, moment, expected):
    assert is_open(venue(expression), at(moment)) is expected


@pytest.mark.parametrize(
    ("expression", "day"),
    [
        # Each hour of a Thursday, from midnight: open, closed or in doubt.
        ("Tue-Sat 11-2, 5-9", "...........ooo...oooo..."),
        ("Tu-Sa 11:00-2:00 & 5:00-9:00", "...........ooo...oooo..."),
        ("8-12, 2-6", "........oooo..oooo......"),
        ("Mon-Fri 11-10", "...........ooooooooooo.."),
        ("M-F: 10-7", "..........ooooooooo....."),
        ("M-Th 11a-9p, F 11a-11p", "...........oooooooooo..."),
        ("lunes a viernes de 8 a 2", "oo......oooooooooooooooo"),
        ("L-V de 9 a 2 y de 5 a 8", ".........ooooo...ooo...."),
        ("L-V 9-18", ".........ooooooooo......"),
        ("daily 11-11", "...........oooooooooooo."),
        ("daily 12-12", "............oooooooooooo"),
        ("daily 4-midnight", "................oooooooo"),
        ("Wed-Sun 5-2", "oo...............ooooooo"),
        ("Thu 11am-10", "...........ooooooooooo.."),
        ("Thu 5-late", ".................oooooo?"),
        ("Wed-Sun 11-2", "??.........ooo??????????"),
        ("Thu 6-10", "......????????????????.."),
        ("Mo-Fr 11-2; Sa 17-2", "oo.........ooooooooooooo"),
        ("Mo-Fr 11:00-02:00", "oo.........ooooooooooooo"),
        ("Mo-Fr 8:00-12:00", "........oooo............"),
        ("M-S 10-7", "????????????????????????"),
    ],
)
def test_hours_without_am_and_pm(expression, day):
    states = timeline(venue(expression), at("06-04 00:30"), 24 * 60)[::60]
    assert states.replace(CLOSED, b".").decode() == day


@pytest.mark.parametrize(
    "expression", [None, "", "ask us", '"by appointment"', "24/7 unknown", "\ud800", "24/7;" * 999]
)
def test_unknown_is_not_closed(expression):
    assert is_open(venue(expression), at("06-05 12:00")) is None


def test_holidays_are_those_of_the_zones_country():
    national_day = at("07-14 12:00")
    assert is_open(venue("24/7; PH off"), national_day)
    assert is_open(venue("24/7; PH off"), national_day.replace(tzinfo=ZoneInfo("Europe/Paris"))) is False


@pytest.mark.parametrize("zone", [None, UTC, ZoneInfo("Etc/GMT+2"), ZoneInfo("Antarctica/Troll")])
def test_zones_without_holidays(zone):
    assert is_open(venue("10:00-13:00; PH off"), datetime(2026, 6, 5, 12, tzinfo=zone))


@pytest.mark.parametrize(("night", "open_hours"), [("03-21", 7), ("03-28", 6), ("10-24", 8)])
def test_a_night_with_a_clock_change_is_shorter_or_longer(night, open_hours):
    states = timeline(venue("Sa 22:00-05:00"), at(f"{night} 22:00"), 600)
    assert states == (OPEN * 60 * open_hours).ljust(600, CLOSED)


def test_both_passes_of_a_repeated_hour():
    first = at("10-25 03:30")
    assert timeline(venue("00:00-04:00"), first, 120).count(OPEN) == 90
    assert timeline(venue("00:00-04:00"), first.replace(fold=1), 120).count(OPEN) == 30


def test_a_panic_in_the_library_means_unknown(monkeypatch):
    def panic(*arguments, **options):
        raise BaseException("as a Rust panic arrives")

    monkeypatch.setattr(hours.syntax, "OpeningHours", panic)
    monkeypatch.setattr(hours.days, "OpeningHours", panic)
    assert is_open(venue("Jun Tu 01:23-04:56"), at("06-05 12:00")) is None
    assert is_open(venue("Fr 01:23-sunset"), at("06-05 12:00")) is None


def test_odd_hours_raise_and_print_nothing(capfd, caplog):
    pieces = ["Mo", "su", "PH", "easter", "week 53", "Feb 30", "[5]", "off", "Off", "24/7", "10:00", "48:00"]
    pieces += ["sunset", "99999", "+1 day", *'-,; +/"']

    @settings(derandomize=True, deadline=None, max_examples=300, database=None)
    @given(st.lists(st.sampled_from(pieces), max_size=7).map("".join))
    def check(expression):
        assert len(timeline(venue(expression), at("10-24 22:00"), 600)) == 600

    with caplog.at_level("INFO"):
        check()
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [("24/7", True), ("Mo 9:00-12:00. Ring first", True), ("ask us", False), ("Mo 10:00-99:00", False), (None, False)],
)
def test_whether_hours_can_be_read(text, expected):
    assert hours.is_readable(text) is expected


@pytest.mark.parametrize(
    ("name", "categories", "role", "usual", "unusual"),
    [
        ("Somewhere", "restaurant", None, "20:30", "08:00"),
        ("Somewhere", "canteen", None, "12:00", "20:30"),
        ("Mensa Nord", "restaurant", "restaurant", "12:00", "20:30"),
        ("Opiskelijaravintola Kuu", "restaurant", None, "12:00", "20:30"),
        ("Столовая № 5", "cafe", None, "12:00", "19:00"),
        ("La mensa di Nonna", "restaurant", None, "20:30", "08:00"),
        ("Alte Kantine", "nightclub", None, "23:00", "12:00"),
        ("Somewhere", "nightclub", None, "23:00", "21:00"),
        ("Somewhere", "Museums", None, "14:00", "22:00"),
        ("Somewhere", "cafe", "place", "10:00", "23:00"),
        ("Somewhere", "pub", None, "23:00", "10:00"),
        ("Somewhere", "cafe;bar", None, "23:00", "05:00"),
        ("Somewhere", "cafe;bar", "cafe", "10:00", "23:00"),
    ],
)
def test_usual_hours(name, categories, role, usual, unusual):
    place = Venue("1", name, 60.17, 24.94, tuple(categories.split(";")))
    for function, within in ((hours.usual_timeline, OPEN), (hours.expected_timeline, UNKNOWN)):
        assert [function(place, at(f"06-05 {time}"), 1, role) for time in (usual, unusual)] == [within, CLOSED]


def test_a_breakfast_place_and_a_beer_garden_keep_their_own_usual_hours():
    diner = Venue("1", "Owl", 50, 6, ("restaurant",), ("breakfast",))
    assert [hours.usual_timeline(diner, at(f"06-05 {hour}:00"), 1, "restaurant") for hour in (12, 19)] == [OPEN, CLOSED]
    gardens = [Venue("1", "Owl", latitude, 6, ("bar", "biergarten")) for latitude in (50, 20, -45)]
    assert [hours.usual_timeline(garden, at("12-04 20:00"), 1, "bar") for garden in gardens] == [CLOSED, OPEN, OPEN]
    assert hours.usual_timeline(gardens[0], at("06-05 20:00"), 1, "bar") == OPEN


def test_usual_hours_fill_only_what_is_in_doubt():
    cafe = Venue("1", "Somewhere", 60.17, 24.94, ("cafe",), opening_hours='05:00-07:00 || "ask"')
    assert hours.expected_timeline(cafe, at("06-05 06:00"), 180) == OPEN * 60 + CLOSED * 60 + UNKNOWN * 60
    assert hours.expected_timeline(venue(None), at("06-05 03:00"), 5) == UNKNOWN * 5
    assert all(map(hours.is_readable, hours.usual.USUAL_HOURS.values()))


@pytest.mark.parametrize(
    ("expression", "expected"),
    [("Fr 18:00-02:00; Sa off", "06-06 02:00"), ("10:00-18:00", None), ("24/7", None), ("18:00+", None), (None, None)],
)
def test_closing_time(expression, expected):
    assert hours.closes_at(venue(expression), at("06-05 20:00:30")) == (expected and at(expected))


@pytest.mark.parametrize("where", ["FI", "fi", HELSINKI, (60.17, 24.94)])
def test_public_holidays(where):
    assert hours.public_holiday(date(2026, 12, 6), where) == "Independence Day"
    assert hours.public_holiday(date(2026, 12, 7), where) is None


def test_holidays_elsewhere():
    assert hours.public_holiday(date(2026, 1, 1), "DE", "de") == "Neujahr"
    assert hours.public_holiday(date(2026, 6, 14), "SE") is None  # An ordinary Sunday.
    assert hours.public_holiday(date(2026, 1, 1), "XX") is None
    assert hours.public_holiday(date(2026, 1, 1), (0.0, -30.0)) is None
