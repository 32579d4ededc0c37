"""Seeded text that is near enough to the real thing to get deep into a parser."""

from hypothesis import settings
from hypothesis import strategies as st

from bot.errors import Refusal

seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)


def jumbles(words):
    numbers = st.integers(0, 32).map(str) | st.integers(0, 10**12).map(str)
    pieces = st.sampled_from(words.split()) | numbers | st.sampled_from([*".,:/-\n²٣İſ\u200f\ud800"])
    spaced = st.tuples(pieces, st.sampled_from(["", " "])).map("".join)
    return st.lists(spaced, max_size=6).map("".join) | st.text()


def read(parser, *arguments):
    """The parser's value, or None for a refusal that can be sent as it is."""
    try:
        return parser(*arguments)
    except Refusal as refusal:
        assert 0 < len(str(refusal).encode()) < 400
        return None
