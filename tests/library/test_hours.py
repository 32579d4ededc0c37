"""The hours here are made up. 5 June 2026 is a Friday."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairpkg import Venue, hours
from fairpkg.hours import CLOSED, OPEN, is_open, timeline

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
        ("Fr 20:00-02:00; Sa 20:00-03:00", "06-06 01:30", False),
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
    ],
)
def test_states(expression, moment, expected):
    assert is_open(venue(expression), at(moment)) is expected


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

    monkeypatch.setattr(hours, "OpeningHours", panic)
    assert is_open(venue("Tu 01:23-04:56"), at("06-05 12:00")) is None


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
