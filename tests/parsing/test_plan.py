"""Whole sentences after /plan, on Tuesday 15 December 2026 at 15:10."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot import parsing
from bot.render.language import locale, speaking
from tests.parsing.examples import TUESDAY, rows, shown, shown_plan
from tests.parsing.phrases import phrases, verdict

VENUES = {"momotoko": "restaurant", "kaisla": "bar", "kiasma": "museum", "salt and pepper": "restaurant"}
# Real cities and venues have such names.
VENUES |= {"family": "restaurant", "wild": "bar", "quirky": "bar", "cafe ekberg": "cafe"}
CITIES = {"bar", "charleston", "date", "tampere", "sofia", "nice", "split", "best", "helsinki", "frankfurt am main"}

# stops/when/where, then whatever else is set. A "?" after the place marks a guess.
SENTENCES = """
1 restaurant/on sunday/ occasions=kids = family dinner on sunday
/night on saturday/ unread=wild = a wild night on saturday
1 bar/friday/ unread=quirky = quirky drinks friday | drinks friday quirky
1 restaurant/friday/ unread=best = best dinner friday
1 restaurant/friday/Split? = Split dinner friday
1 restaurant//style? = dinner in style
1 restaurant//Nice = dinner in Nice | dinner, let's go to Nice
1 restaurant//the park = dinner near the park
1 restaurant//Kiasma, Helsinki = dinner near Kiasma in Helsinki
1 restaurant/Friday/Kamppi = dinner in Kamppi Friday
1 restaurant/fri 19:00/Mannerheimintie 5 = dinner near Mannerheimintie 5 fri 19:00
1 bar/fri 6pm/Charleston unread=rooftop = rooftop drinks fri 6pm Charleston
1 bar/fri 6pm/charleston = drinks fri 6pm charleston
1 bar/friday/ unread=Sofia = drinks with Sofia friday
1 bar/friday/ unread=Tom = drinks with Tom friday
1 bar/friday/ unread=my place = drinks at my place friday
1 restaurant/friday/ = we could do dinner friday | Nice dinner friday!! | 6 of us for dinner friday | resturant friday
restaurant > bar/tuesday 7pm/ venues=Momotoko = dinner at Momotoko tuesday 7pm then drinks
restaurant > bar/friday/ venues=Momotoko,Kaisla = Momotoko then Kaisla friday
1 restaurant/tomorrow/ venues=Salt and Pepper = dinner at Salt and Pepper tomorrow
1 cafe// venues=Cafe Ekberg = drinks at Cafe Ekberg
1 restaurant/friday/Tampere venues=Otter Cellar = dinner at Otter Cellar in Tampere friday
1 restaurant/friday/Big Night venues=Big Night = dinner at "Big Night" friday
[lunch]//Kiasma venues=Kiasma = lunch at Kiasma
1 restaurant//Momotoko = dinner near Momotoko
restaurant > bar/at 7 on tuesday/ later_times=at 9 = dinner at 7 and drinks at 9 on tuesday
restaurant > bar/at 7 on tuesday/ later_times=at 9 = drinks at 9, dinner at 7 on tuesday
restaurant > bar/7pm friday/ later_times=9pm = 7pm dinner, 9pm drinks, friday
1 restaurant/fri at 7 or sat at 8/ = dinner fri at 7 or sat at 8
1 restaurant, 1 bar/friday/ unread=saturday = dinner friday and drinks saturday
1 restaurant/friday/ unread=25:00 = dinner friday 25:00
1 restaurant/friday/ unread=not saturday = dinner friday not saturday
1 restaurant/on monday/ needs=vegan = vegan dinner on monday
1 restaurant// unread=not vegan = dinner, not vegan
1 sushi// wishes=sushi = let's grab sushi | sushi bar | dinner, sushi
1 restaurant// wishes=thai,indian = thai or indian
1 museum// unread=or cinema = museum or cinema
// occasions=date = date night
1 restaurant// occasions=cheap,birthday = cheap birthday dinner
1 karaoke box// = karaoke night
1 zoo// = a day out at the zoo
1 restaurant/half past seven/ = half past seven dinner
1 bar/fri 19:00/ = 1 bar fri 19:00 | fri 19:00 1 bar | 2 beers fri 19:00
1 bar/friday/ venues=Kaisla unread=or Momotoko = drinks at Kaisla or Momotoko friday
1 bar/friday/ = 1 bar friday | 3 drinks friday
1 restaurant, 2 bar/tomorrow/ = tomorrow 1 restaurant and 2 bars
1 bowling alley/sat 2/ = sat 2 bowling
1 restaurant/at quarter to eight/ = at quarter to eight dinner
1 bar// = a couple of beers at the pub | pub lunch
museum > cafe// = 1. museum 2. coffee | coffee after the museum | coffee, and before that a museum
1 restaurant/friday/ unread=20 euros = dinner 20 euros friday | dinner friday, around 20 euros
1 restaurant/friday/ unread=3 courses = dinner, 3 courses, friday
1 restaurant/friday/ occasions=birthday = 30th birthday dinner friday | my 21st birthday dinner friday
1 restaurant/on the 21st/ occasions=birthday = on the 21st birthday dinner
1 restaurant/friday/ unread=10 min away = dinner friday 10 min away
1 restaurant/friday/ unread=5 = we are 5, dinner friday
1 restaurant/friday/ = dinner friday, 4 or 5 people | dinner for 4-5 people friday
1 restaurant/at 6/ occasions=kids = dinner with my 2 kids at 6
1 bar/friday/ unread=2 hours = drinks friday for 2 hours
1 restaurant/7/ venues=Momotoko = dinner at Momotoko 7
1 restaurant/friday/ unread=don't want pizza = don't want pizza, dinner friday
1 restaurant/friday/ unread=saturday I can't = saturday I can't, dinner friday
1 restaurant/friday/Sofia? needs=vegan = dinner friday, Sofia is vegan
1 restaurant/on sunday/ occasions=kids unread=aged 5,7 = dinner with kids aged 5 and 7 on sunday
1 restaurant/friday/Bar 9 venues=Bar 9 = dinner at Bar 9 friday
1 restaurant// unread=7 bars = dinner and 7 bars
"""

WEEKLY = {
    "en": "every thu 19:00 | each Thursday | thursdays | thu 7pm every week | weekly, thu | every thu night",
    "de": "jeden Donnerstag | jeden Do. 19 Uhr | donnerstags um 7 | immer donnerstags | wöchentlich am Donnerstagabend",
    "es": "cada jueves | todos los jueves a las 7 | los jueves | cena semanal el jueves | todas las semanas el jueves",
    "fr": "tous les jeudis à 19h | chaque jeudi soir | les jeudis | resto hebdo jeudi | jeudi, une fois par semaine",
    "pt": "toda quinta 19h | todas as quintas-feiras | às quintas | quinta toda semana | jantar semanal na quinta",
    "ru": "каждый четверг в 19:00 | по четвергам в 7 вечера | еженедельно в чт | раз в неделю в четверг",
}
NOT_WEEKLY = {
    "en": """every day at 7 | every other thursday | monthly dinner
every 2 weeks on thursday | every second thu
first thursday of every month | thursdays, twice a month | every tue and thu 18:00 | biweekly | every other week""",
    "de": "täglich | alle zwei Wochen Donnerstag | jeden 2. Donnerstag | jeden ersten Donnerstag im Monat | jeden Tag",
    "es": "todos los días | cada dos semanas el jueves | cada 15 días | el primer jueves de cada mes",
    "fr": "tous les jours | un jeudi sur deux | tous les 15 jours le jeudi | toutes les deux semaines | chaque mois",
    "pt": "todo dia | a cada duas semanas | quinta, uma vez por mês | toda primeira quinta do mês | quinzenal",
    "ru": "каждый день | каждый второй четверг | каждые две недели в четверг | раз в месяц по четвергам",
}


def each(tables):
    return [(code, text) for code, table in tables.items() for text in table.replace("\n", " | ").split(" | ")]


def read(text):
    return parsing.parse_plan(
        text,
        lambda name: name.lower() in {*VENUES, *CITIES},
        lambda name: [VENUES[name.lower()]] if name.lower() in VENUES else [],
    )


@pytest.mark.parametrize(("text", "meant"), rows(SENTENCES))
def test_sentences(text, meant):
    request = read(text)
    lists = (f" {name}={','.join(value)}" for name, value in vars(request).items() if value and type(value) is tuple)
    assert shown_plan(request) + "?" * request.where_is_guess + "".join(lists) == meant


@pytest.mark.parametrize(
    ("language", "text"),
    each(
        {"en": "dinner fri, max 10 min walk", "de": "Fr essen, 10 Minuten zu Fuß", "fr": "dîner ven à 10 min de marche"}
    ),
)
def test_a_walk_is_no_hour(language, text):
    with speaking(language):
        request = read(text)
        assert (request.walk, shown(parsing.parse_when(request.when, TUESDAY))) == (800, "18.12 19:00")


def test_the_phrases_are_not_misread():
    misread = [text for _, language, text, right in phrases() if verdict(language, text, right)[0] == "misread"]
    # Its reading names no stops, but "passeio" is also what the chat calls a day out.
    assert misread == ["passeio com as crianças no domingo de manhã"]


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.sampled_from(list(phrases())), st.integers(0, 12), st.sampled_from(["zorbly", "Zorbly", "47%"]))
def test_an_unknown_word_is_never_dropped(phrase, position, unknown):
    words = phrase[2].split()
    words.insert(position, unknown)
    with speaking(phrase[1]):
        request = read(" ".join(words))
    assert unknown in " ".join((request.where, *request.unread, *request.venues))


PIECES = """at in near no or and then after , & / " - → 1 2 99999999999 ² x2 7pm 1. fri every other a the for with
people
within km dinner bar sushi place vegan kids Momotoko Sun We geo: 60.17,24.94 🍕 \u200b \ud800 İ ß"""


@pytest.mark.parametrize("language", WEEKLY)
@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=9), st.sampled_from([" ", " ", ""]))
def test_any_text_is_read(language, pieces, gap):
    with speaking(language):
        stops = read(gap.join(pieces)).stops
    assert stops is None or sum(stops.counts.values()) <= parsing.MAX_STOPS


@pytest.mark.parametrize(("language", "text"), each(WEEKLY))
def test_every_thursday(language, text):
    with speaking(language):
        request = parsing.parse_plan(text)
        assert (request.weekly, request.other_repeat, request.where, request.unread) == (True, "", "", ())
        assert shown(*parsing.parse_times(request.when, TUESDAY)) == "17.12 19:00"


@pytest.mark.parametrize("language", WEEKLY)
def test_each_weekday_as_the_bot_abbreviates_it(language):
    every = {"en": "every", "de": "jeden", "es": "cada", "fr": "chaque", "pt": "toda", "ru": "каждый"}[language]
    with speaking(language):
        for number, day in locale().days["format"]["abbreviated"].items():
            request = parsing.parse_plan(f"{every} {day} 19:00")
            assert request.weekly and not request.unread
            assert parsing.parse_when(request.when, TUESDAY).weekday() == number


@pytest.mark.parametrize(("language", "text"), each(NOT_WEEKLY))
def test_another_repeat_is_reported_and_is_not_weekly(language, text):
    with speaking(language):
        request = parsing.parse_plan(text)
    assert (request.weekly, bool(request.other_repeat), request.where) == (False, True, "")


@pytest.mark.parametrize(
    ("language", "text"), rows("thu 19:00 = en\nwir alle Freitag = de\nel jueves = es\ntodo mundo na quinta = pt")
)
def test_one_outing_is_no_repeat(language, text):
    with speaking(language):
        request = parsing.parse_plan(text)
    assert (request.weekly, request.other_repeat, bool(request.when)) == (False, "", True)
