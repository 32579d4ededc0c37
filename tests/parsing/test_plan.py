"""Whole sentences after /plan, on Tuesday 15 December 2026 at 15:10."""

import pytest

from bot import parsing
from bot.render.language import speaking
from tests.parsing.examples import TUESDAY, rows, shown

WEEKLY = {
    "en": "every thu 19:00 | each Thursday | thursdays | thu 7pm every week | weekly dinner, thu | every thu night",
    "de": "jeden Donnerstag | jeden Do. 19 Uhr | donnerstags um 7 | immer donnerstags | wöchentlich am Donnerstagabend",
    "es": "cada jueves | todos los jueves a las 7 | los jueves | cena semanal el jueves | todas las semanas el jueves",
    "fr": "tous les jeudis à 19h | chaque jeudi soir | les jeudis | resto hebdo jeudi | jeudi, une fois par semaine",
    "pt": "toda quinta 19h | todas as quintas-feiras | às quintas | quinta toda semana | jantar semanal na quinta",
    "ru": "каждый четверг в 19:00 | по четвергам в 7 вечера | еженедельно в чт | раз в неделю в четверг",
}
NOT_WEEKLY = {
    "en": """every day at 7 | every other thursday | monthly dinner | every 2 weeks on thursday | every second thu
first thursday of every month | thursdays, twice a month | every tue and thu 18:00 | biweekly | every other week""",
    "de": "täglich | alle zwei Wochen Donnerstag | jeden 2. Donnerstag | jeden ersten Donnerstag im Monat | jeden Tag",
    "es": "todos los días | cada dos semanas el jueves | cada 15 días | el primer jueves de cada mes",
    "fr": "tous les jours | un jeudi sur deux | tous les 15 jours le jeudi | toutes les deux semaines | chaque mois",
    "pt": "todo dia | a cada duas semanas | quinta, uma vez por mês | toda primeira quinta do mês | quinzenal",
    "ru": "каждый день | каждый второй четверг | каждые две недели в четверг | раз в месяц по четвергам",
}


def each(tables):
    return [(code, text) for code, table in tables.items() for text in table.replace("\n", " | ").split(" | ")]


@pytest.mark.parametrize(("language", "text"), each(WEEKLY))
def test_every_thursday(language, text):
    with speaking(language):
        request = parsing.parse_plan(text)
        assert (request.weekly, request.other_repeat, request.where, request.unread) == (True, "", "", ())
        assert shown(*parsing.parse_times(request.when, TUESDAY)) == "17.12 19:00"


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
