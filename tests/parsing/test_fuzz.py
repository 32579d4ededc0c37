"""Whatever the text, a parser gives a value within its limits or a refusal."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st

from bot.parsing import MAX_STOPS, parse_categories, parse_deadline, parse_walk, parse_when
from fairpkg.hours import after
from tests.parsing.fuzzing import jumbles, read, seeded

ZONES = ["Europe/Helsinki", "America/Santiago", "Australia/Lord_Howe", "Pacific/Kiritimati"]
nows = st.builds(
    lambda moment, zone: moment.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)),
    st.datetimes(datetime(2026, 1, 1), datetime(2030, 1, 1)),
    st.sampled_from(ZONES),
)
TIME_WORDS = "in fri next tonight tomorrow dec feb am pm h min days weeks half a midnight th 24:00 19.30 29.2. 2027 now"


@seeded
@given(jumbles("m km mi min h half a ½ about"))
def test_walk(text):
    metres = read(parse_walk, text)
    assert metres is None or 50 <= metres <= 20_000


@seeded
@given(jumbles("bar cafe x × and & a two ſix ( ) + Tea Coffee"))
def test_categories(text):
    if stops := read(parse_categories, text, ["bar and cafe"]):
        assert all(name == name.strip() and name.encode() and count >= 1 for name, count in stops.items())
        assert sum(stops.values()) <= MAX_STOPS


@seeded
@given(jumbles(TIME_WORDS), nows)
def test_times(text, now):
    for parser in (parse_when, parse_deadline):
        if moment := read(parser, text, now):
            assert moment.tzinfo is now.tzinfo
            assert 0 <= moment.timestamp() - now.timestamp() <= timedelta(days=368).total_seconds()
            assert after(moment, 0).time() == moment.time()


@seeded
@given(nows, st.integers(1500, 360 * 1440), st.sampled_from(["%a %d %b %H:%M", "%d.%m. %H.%M", "%b %d %I:%M %p"]))
def test_a_written_time_reads_back(now, minutes, form):
    meant = after(now, minutes).replace(second=0, microsecond=0)
    assert parse_when(f"{meant:{form}}", now).replace(tzinfo=None) == meant.replace(tzinfo=None)
