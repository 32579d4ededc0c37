"""Each catalogue is whole and current, and keeps the English text's placeholders, tags and limits."""

import io

import pytest
from babel.messages import pofile

from bot.model import PRESETS
from bot.parsing import parse_moods, parse_needs, parse_stops
from bot.parsing.vocabulary import languages
from bot.render import kinds, text
from bot.render.language import ENGLISH, speaking
from bot.render.rating.polls import place_label
from bot.telegram.menu import menu
from fairpkg import Venue
from fairpkg.kinds import KINDS
from fairpkg.text import stem
from fairpkg.venue import NEEDS
from scripts import extract_messages
from tests.chat.languages.catalogues import CODES, catalogue, english, faults, forms
from tests.chat.languages.conftest import marked


@pytest.mark.parametrize("code", CODES)
def test_a_catalogue_is_whole_and_current(code):
    assert list(faults(catalogue(code))) == [], "Run `make messages`, and translate what is empty."
    assert code in languages(), "A language needs a word list too."


@pytest.mark.parametrize("code", [ENGLISH, *CODES])
def test_the_menus_fit(code):
    for private in (True, False):
        descriptions = [command.description for command in menu(code, private=private)]
        assert descriptions and all(0 < len(line) <= 256 and "\n" not in line for line in descriptions)


@pytest.mark.parametrize("code", [ENGLISH, *CODES])
def test_kinds_cuisines_and_needs_can_be_typed_as_they_are_shown(code):
    with speaking(code):
        for kind in KINDS:
            for count in (1, 2, 5):
                stops = parse_stops(text.stops({kind: count}), ["brunch"])  # With none around, a restaurant stands in.
                if stops.preset:  # "café" is also "coffee", the outing with that one stop.
                    assert PRESETS[stops.preset].stops == ((kind,),) * count
                else:
                    assert stops.counts == {kind: count}
        for need in NEEDS:
            assert parse_needs(text.need_name(need)) == [need]
        shown = kinds._cuisines(code)
        meals = {"breakfast", "brunch", "coffee", "tea"}  # These are read as kinds of stop.
        read = {tag: [stem(mood) for mood in parse_moods(shown[tag], shown)] for tag in shown.keys() - meals}
        assert {shown[tag]: moods for tag, moods in read.items() if moods != [tag]} == {}


def first(translated, wanted):
    return next(m for m in translated if m.id and not m.pluralizable and wanted(english().get(m.id, m.context)))


@pytest.mark.parametrize(
    ("fault", "wanted", "spoil"),
    [
        ("missing", lambda m: True, lambda text: ""),
        ("placeholders", lambda m: "{" in m.id, lambda text: text.replace("{", "{x")),
        ("stray brace", lambda m: True, lambda text: text + "}"),
        ("tags", lambda m: "<b>" in m.id, lambda text: text.replace("</b>", "")),
        ("markup sign", lambda m: "&" not in m.id, lambda text: text + " & co"),
        ("commands", lambda m: " /plan" in m.id, lambda text: text.replace("/plan", "/planen")),
        ("over 200", lambda m: extract_messages.PLAIN in m.auto_comments, lambda text: text + "x" * 200),
        ("over 40", lambda m: extract_messages.BUTTON in m.auto_comments, lambda text: text + "x" * 40),
    ],
)
def test_the_check_finds(fault, wanted, spoil):
    translated = marked("ru")
    before = set(faults(translated))
    message = first(translated, wanted)
    message.string = spoil(message.string)
    assert [line.partition(":")[0] for line in set(faults(translated)) - before] == [fault]


def test_an_update_keeps_only_what_is_still_right():
    old = marked("ru")
    guess, kept = [message for message in old if message.id and not message.pluralizable][:2]
    guess.flags.add("fuzzy")
    kept.user_comments = ["A translator's note."]
    old.add("A sentence that is gone.", "Ж")
    assert "stale: A sentence that is gone." in faults(old)
    written = extract_messages.updated("ru", old)
    new = pofile.read_po(io.BytesIO(written))
    assert [line for line in faults(new) if line.startswith(("missing", "stale"))] == [f"missing: {guess.id}"]
    assert new.get(kept.id, kept.context).user_comments == kept.user_comments
    assert len(forms(new["bar"].string)) == 3 and b".py:" not in written
    assert extract_messages.updated("ru", new) == written


@pytest.mark.parametrize("code", CODES)
def test_an_english_word_of_the_data_is_translated_or_left_out(code):
    venue = Venue("1", "Owl", 0, 0, ("restaurant", "gastropub"), ("australian", "pizza"))
    with speaking(code):
        shown = text.what_it_is(venue) + place_label(venue)
        assert text.category_name("pizza") in shown and "australian" not in shown.lower()
    assert "australian" in text.what_it_is(venue)
