"""A whole outing in each language, with every kind of button tapped, has no English left and no button cut off."""

import re

import pytest
import time_machine

from bot.maps import picture
from tests.chat.languages.catalogues import CODES, COMMAND, PLACEHOLDER, TAG, catalogue, english, forms
from tests.chat.town import CUISINES, add_town, venue
from tests.parsing.examples import TUESDAY

# Letters that fit on a phone, by the number of buttons in the row.
FITS = {1: 40, 2: 19, 3: 12, 4: 8}
# These end the play, or leave no time ahead to put in a calendar.
NOT_TAPPED = re.compile("cancel|leave|replace|erase|language|absent|later|now")
STEPS = (
    "/help",
    "/help all",
    "/plan Tampere",
    "/walk x",
    "/when thu or fri",
    "/when in 3 days",
    "/needs vegan",
    "/rate",
    "/go",
    "/feedback",
    "/history",
    "/want №1, №2, 404",
    "/list",
    "/add №99, bar, 61.4990, 23.7620",
    "/settings",
)
# A sentence from each part of an outing, to show that the play got there.
PARTS = {
    "card": "<b>Outing near {place}</b>",
    "vote": "<b>When suits you?</b> Tap all that do.",
    "my picks": "<b>My picks</b> · only you see this",
    "poll": "<b>How much would you like to go?</b>",
    "package": "🧭 Directions",
    "swap": "Looking for a place instead of {venue}…",
    "it's on": "✅ <b>It's on!</b>",
    "calendar file": "Times are local, and estimates.",
    "follow-up": "<b>How was the outing?</b>",
}
NOT_WORDING = re.compile(rf"https?://\S+|{COMMAND.pattern}( all)?(@\w+)?")


@pytest.fixture(autouse=True)
def clock():
    """The times on offer, and so the calendar file, depend on the hour."""
    with time_machine.travel(TUESDAY.timestamp()):
        yield


async def play(world, code, monkeypatch):
    """Every text and every row of buttons that anyone saw."""
    kinds = ("restaurant", "bar", "cafe")
    add_town(world, *(venue(f"№{n}", kinds[n % 3], 20 * n, cuisines=(CUISINES[n % 4],)) for n in range(18)))
    group = await world.group(*(world.telegram.user(name, language_code=code) for name in ("Аня", "Боря")))
    texts, rows, tapped, on_map = set(), set(), set(), set()
    monkeypatch.setattr(picture, "fit", lambda words, *room, fit=picture.fit: on_map.add(words) or fit(words, *room))

    def look():
        shown = [message for person in group.people for message in group.chat.seen_by(person)]
        shown = [message for message in shown + group.ann.private.messages if message.sender is world.telegram.bot]
        for message in shown:
            texts.add(message.text)
            rows.update(tuple(button.text for button in row) for row in message.keyboard)
            if message.document and message.document.name.endswith(".ics"):
                unfolded = message.document.content.decode().replace("\r\n ", "").replace("\\n", " ").replace("\\", "")
                texts.update(re.findall("^(?:SUMMARY|DESCRIPTION):(.*)", unfolded, re.MULTILINE))
        return [(message, button) for message in shown for button in message.buttons if button.data]

    def untapped():
        for message, button in look():
            action, *details = button.data.split(":")
            kind = (action, *details[1:]) if action in ("card", "screen") else action
            if kind not in tapped and not NOT_TAPPED.match(action):
                tapped.add(kind)
                return message, button
        return None

    await world.in_private(group.ann, "/me")
    for step in STEPS:
        await group.send(step)
        while found := untapped():
            message, button = found
            for person in group.people:
                if button in message.buttons and message in message.chat.seen_by(person) and message.chat.has(person):
                    texts.add((await world.tap(person, message, button)).text or "")
    menus = [world.telegram.menu(chat, group.ann) for chat in (group.chat, group.ann.private)]
    assert all(menus) and any(re.fullmatch(r"\d+\s[mм]", words) for words in on_map)
    labels = {label for row in rows for label in row}
    return "\n".join(texts | labels | on_map | {line["description"] for menu in menus for line in menu}), rows


def parts_in(seen, wording):
    def pattern(sentence):
        return ".+".join(map(re.escape, PLACEHOLDER.split(TAG.sub("", wording(sentence)))))

    return {part for part, sentence in PARTS.items() if re.search(pattern(sentence), seen)}


def english_in(seen, code):
    """Stretches of the English wording that no translation has."""
    own = "\n".join(text for message in catalogue(code) if message.id for text in forms(message.string)).lower()
    originals = (text for message in english() for text in forms(message.id))
    cuts = "|".join((PLACEHOLDER.pattern, TAG.pattern, COMMAND.pattern, "[^A-Za-z' ]"))
    stretches = {part.strip() for text in originals for part in re.split(cuts, text)}
    seen = NOT_WORDING.sub("", seen)
    suspects = (part for part in stretches if len(part) > 4 and part.lower() not in own and part in seen)
    return sorted(part for part in suspects if re.search(rf"\b{re.escape(part)}\b", seen))


@pytest.mark.parametrize("code", CODES)
async def test_an_outing(world, code, monkeypatch):
    seen, rows = await play(world, code, monkeypatch)
    assert parts_in(seen, lambda sentence: catalogue(code)[sentence].string) == PARTS.keys()
    assert english_in(seen, code) == []
    assert [row for row in rows if max(map(len, row)) > FITS.get(len(row), 5)] == []
    if code == "ru":  # Its script also gives away English that never went through a catalogue.
        assert set(re.findall("[A-Za-z]{2,}", NOT_WORDING.sub("", seen))) <= {"Tampere", "Helsinki", "OpenStreetMap"}


async def test_the_check_sees_english_in_every_part(world, monkeypatch):
    seen, _ = await play(world, "en", monkeypatch)
    assert parts_in(seen, str) == PARTS.keys()
    for code in CODES:
        found = english_in(seen, code)
        assert all(any(words in sentence for words in found) for sentence in PARTS.values())
