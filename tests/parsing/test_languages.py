"""The other languages as people type them, on Tuesday 15 December 2026 at 15:10."""

import tomllib
from gettext import NullTranslations
from importlib.resources import files

import pytest

from bot import parsing
from bot.parsing.vocabulary import key, languages
from bot.render.kinds import cuisine_name
from bot.render.language import speaking
from bot.venues import find_city, means_centre
from tests.parsing.examples import TUESDAY, check, rows, shown, shown_plan, shown_stops

READERS = {
    "when": lambda text: shown(*parsing.parse_times(text, TUESDAY, 19)),
    "deadline": lambda text: shown(parsing.parse_deadline(text, TUESDAY)),
    "walk": parsing.parse_walk,
    "stops": lambda text: shown_stops(parsing.parse_stops(text)),
    "plan": lambda text: shown_plan(parsing.parse_plan(text)),
    "needs": lambda text: " ".join(parsing.parse_needs(text)) or "none",
    "area": parsing.parse_area,
    "swap": lambda text: parsing.parse_stop_number(text, 3),
    "centre": means_centre,
    "city": lambda text: find_city(text).country,
}
EVERYWHERE = """
when 18.12 19:00 = fri 19:00 | friday at 7pm | 18 dec
when 22.12 19:00 = in a week
when 19.12 07:00 = sat 7am | sat 7 am | sat 7 a.m.
deadline 15.12 15:40 = half an hour | 30 min
walk 1500 = 1,5 km | 1.5 km | 1.500 m | 1 500 m
walk 800 = a 10 min walk
stops 1 restaurant, 2 bar = restaurant, 2 bars | a restaurant and two bars
stops restaurant > bar = drinks after dinner | dinner, after that drinks
needs vegan wheelchair = vegan, wheelchair
plan 1 restaurant/fri 19:00/Kamppi = dinner fri 19:00 near Kamppi
plan 1 restaurant/at 7/ = dinner for 4 at 7 | dinner for 4 people at 7
plan 1 restaurant/tomorrow/ = dinner for two tomorrow | birthday dinner w/ 5 people tomorrow
when ask passed = this morning at 9
when ask = after friday | last friday | fifth friday of february 2027
when 25.12 19:00 = friday after next | the friday after next at 7 | last friday of the month | 4th fri in december
when 01.01 19:00 = first friday of january | the first of january | january first | first friday of next month
when 20.12 01:00 = saturday evening at 1 | sat eve 1:00
when 20.12 14:00 = sunday dinner at 2
plan 1 restaurant/first friday of january/ = dinner first friday of january
plan 1 restaurant/on the first friday of january/ = dinner on the first friday of january
walk 1500 = 1km500
walk ask minutes = 20m
stops restaurant > cinema = before the film, dinner | dinner before the film
stops ask that you want = dinner but no bar | no bars
stops ask Choose one = sushi or pizza | sushi/pizza
stops ask /when = dinner at 7 | drinks at 5 | dinner at 19:30
needs ask look out = i eat gluten
plan //Bar Harbor = Bar Harbor
plan //Mar del Plata = Mar del Plata
"""
TYPED = {
    "de": """
stops restaurant > cinema = vor dem Kino essen | Essen vor dem Kino
stops ask that you want = keine Bar
stops ask /when = Essen um 5
when 15.12 19:25 = fünf vor halb acht
deadline 15.12 15:55 = dreiviertel Stunde
when 18.12 19:30 = Freitag 1/2 8
plan 1 restaurant/am Freitag/ = Essen für 4 am Freitag | Essen für 4 Personen am Freitag
when 17.12 19:00, 18.12 19:00, 19.12 19:00 = Do-Sa | Donnerstag bis Samstag | Do.-Sa.
when 20.12 10:00 = Sonntagmorgen | Sonntag morgen um 10
when 16.12 10:00 = morgen Morgen
when ask = so um 8
deadline 15.12 17:40 = zweieinhalb Stunden
walk 500 = fünfhundert Meter
stops cinema > restaurant = Essen nach dem Kino | Kino vor dem Essen
plan /Freitag/Essen = Freitag in Essen
when 19.12 19:00 = Samstag um 19 Uhr | am Sa. 19h | Samstagabend | Sonnabend um sieben | 19. Dez. | Sa von 19 bis 22 Uhr
when 15.12 19:30 = halb acht | heute um halb 8 | 19 Uhr 30 | 19.30 Uhr | heute Abend 7:30 | 19,30
when 15.12 19:45 = viertel vor acht | dreiviertel acht
when 16.12 20:00 = morgen um 8 | morgen Abend um acht | morgen so gegen 8 | Mi 20 Uhr
when 16.12 09:00 = morgen früh um 9 | morgen 9 Uhr morgens
when 20.12 19:00 = So | am 20. | So 19 Uhr | um 7 am Sonntag | am Sonntag
when 15.12 15:40 = in einer halben Stunde | in 30 Minuten
when 26.12 19:00 = nächste Woche Samstag
when 01.02 19:00 = 1.2. | 01/02 | am 1. Februar um 19 Uhr
when 17.12 20:00, 18.12 20:00 = Do oder Fr um 8 | Donnerstag, Freitag 20 Uhr | 17. oder 18. Dezember um 20 Uhr
when ask = so gegen 8 | viertel acht
when 18.12 10:00 = Freitag morgen | Freitagmorgen | am Fr. Morgen
when 22.12 10:00 = Dienstagmorgen
when 19.12 20:00 = Samstag so gegen 8 | Samstag Abend, so um acht | am 19.12. so ab 20 Uhr
when 19.12 20:00, 20.12 20:00 = Sa oder So um 8
when 25.12 19:00 = übernächsten Freitag | am letzten Freitag im Dezember | am fünfundzwanzigsten
when 01.01 19:00 = am ersten Januar | erster Freitag im Januar | am 1. Freitag im Januar
when 20.12 01:00 = Samstagabend um 1
deadline 15.12 18:00 = bis 18 Uhr | 18 Uhr | vor 6
deadline 15.12 16:40 = anderthalb Stunden | 1,5 Std.
walk 800 = 10 Minuten zu Fuß | zehn Gehminuten | höchstens 800 Meter | 5 bis 10 Min. | bis 800 m
stops [dinner-drinks] = Essen und Drinks
stops museum > cafe = erst Museum, dann Kaffee
stops 1 italian, 2 bar = Italiener und zwei Kneipen | italienisches Restaurant, 2 Bars
plan 1 restaurant/Freitag um 19 Uhr/Kreuzberg = Abendessen Freitag um 19 Uhr in Kreuzberg
plan [bar-crawl]/morgen/Hauptbahnhof = Kneipentour morgen am Hauptbahnhof
needs vegetarian wheelchair = vegetarisch und Rollstuhl
needs none = keine
area ('', 5000) = hier im Umkreis von 5 km
swap 2 = die zweite
centre True = Innenstadt | im Zentrum
city FR = Paris, Frankreich
""",
    "es": """
stops restaurant > cinema = antes del cine, cena
stops ask that you want = sin bar
stops ask /when = cena a las 5
plan 1 restaurant/mañana/ = cena para dos mañana
when 16.12 15:00 = mañana a media tarde
when 20.12 00:00 = el sábado a media noche
when 01.01 19:00 = el primer viernes de enero | el primero de enero
when ask couldn't = media | sábado de madrugada
when 22.12 19:00 = el martes que viene
when 19.12 19:00 = sábado por la noche
when 15.12 19:50 = diez para las ocho
when 17.12 19:00, 18.12 19:00, 19.12 19:00 = de jueves a sábado
stops restaurant > bar = copas después de cenar | cena y después copas | cena y después de copas
when 16.12 20:00 = mañana a las 8 | manana a las ocho de la tarde | mié 20h | ¿mañana sobre las 8? | mañana de 8 a 10
when 16.12 09:00 = mañana por la mañana a las 9 | mañana a las 9 de la mañana
when 15.12 20:30 = a las ocho y media | esta noche a las 8:30 | mar 20:30 | hoy 20.30 h
when 15.12 19:45 = a las ocho menos cuarto
when 17.12 19:00 = pasado mañana | el jueves | el 17 de diciembre
when 02.03 19:00 = 2 mar | el 2 de marzo | mar 2 mar | 2/3
when 15.12 16:40 = en hora y media | dentro de una hora y media
when 25.12 19:00 = el viernes de la semana que viene
when 17.12 21:00, 18.12 21:00 = jueves o viernes a las 9 | el 17 o el 18 de diciembre a las 21:00
when 18.12 21:00 = viernes 18 a las 9 | el 18 a las 21
when 20.12 19:00 = el 20
when ask = viernes 18 | viernes mañana | en 20
deadline 15.12 18:00 = antes de las 6 | hasta las 18:00
deadline 15.12 17:40 = dos horas y media
walk 800 = 10 minutos andando | diez minutos a pie | unos 800 metros | de 5 a 10 minutos | a 10 min a pie
stops [dinner-drinks] = cena y copas
stops museum > cafe = museo y luego un café
stops 1 italian, 2 bar = restaurante italiano y dos bares
plan 1 restaurant/el viernes a las 9/Malasaña = cena el viernes a las 9 en Malasaña
plan 1 restaurant/el viernes a las 9/Malasaña = cena en Malasaña el viernes a las 9
plan //Plaza 2 de Mayo = Plaza 2 de Mayo
needs vegan gluten-free = soy vegana y celíaca
area ('', 2000) = aquí en un radio de 2 km
""",
    "fr": """
when 25.12 19:00 = vendredi en huit
when 29.12 19:00 = dans quinze jours
stops ask that you want = pas de bar
plan 1 restaurant/demain/ = resto pour deux demain
when 18.12 18:00 = vendredi de 18 à 20h | vendredi à 18
when 19.12 00:30 = vendredi minuit et demi
deadline ask = d'ici 18h
deadline 15.12 16:10 = d'ici 1h
stops bar > restaurant = un verre avant le dîner | resto après le verre | apéro et après resto
when 18.12 19:30 = vendredi à 19h30 | ven. 19 h 30 | vendredi à sept heures et demie | le 18 déc. à 19h30
when 15.12 20:00 = ce soir à 8h | à 20 heures | mar. 20h | de 20h à 23h | vers huit heures du soir
when 15.12 19:45 = à huit heures moins le quart
when 16.12 12:00 = demain midi
when 07.09 19:00 = 7 sept. | le 7 septembre à sept heures
when 20.12 19:00 = le 20
when 18.12 20:00 = vendredi 18 à 20h
when 20.12 01:00 = samedi soir 1h
when 01.01 19:00 = le 1er janvier | le premier vendredi de janvier | vendredi en quinze
when 15.12 15:40 = dans une demi-heure
when 17.12 20:00, 18.12 20:00 = jeudi ou vendredi à 20h
deadline 15.12 18:00 = avant 18h | jusqu’à 18h
deadline 15.12 16:40 = 1h30 | une heure et demie
deadline ask = 18 h
walk 800 = 10 minutes à pied | dix minutes de marche | 800 mètres | à 10 min à pied
stops museum > cafe = musée puis café
stops 1 japanese, 2 bar = un resto japonais et deux bars
plan 1 restaurant/vendredi à 20h/Montmartre = dîner vendredi à 20h à Montmartre
needs vegetarian = végétarien | je suis vegetarienne
centre True = centre-ville
""",
    "pt": """
plan 1 restaurant/pra 8 da noite/ = jantar pra 8 da noite
when 18.12 20:00 = 6ª feira 20h
stops ask Choose one = pizza ou sushi
when 15.12 16:25 = daqui a uma hora e quinze
when 15.12 21:00 = vinte e uma horas
when 18.12 20:00 = sexta umas 8
when 15.12 20:30 = às 20h30min
stops restaurant > bar = bar depois do jantar
when 16.12 20:00 = amanhã às 20h | amanha as 8 da noite | qua 20:00 | quarta-feira às oito | amanhã das 20h às 23h
when 15.12 20:30 = hoje às oito e meia | ter 20h30
when 18.12 22:00 = sexta às dez | 18 de dez. às 22h | dia 18 às 22h | dia 18 de dezembro às 22h | dia 18/12 22h
when 01.01 19:00 = na primeira sexta de janeiro | primeiro de janeiro
when 19.12 12:00 = sábado ao meio-dia
when 15.12 15:40 = daqui a meia hora | em 30 minutos
when 17.12 19:00, 18.12 19:00 = quinta ou sexta | qui ou sex à noite
deadline 15.12 18:00 = até as 18h | até 18:00
walk 800 = 10 minutos a pé | dez minutos de caminhada | até 800 metros
stops [dinner-drinks] = jantar e drinks
stops museum > cafe = museu e depois café
plan [lunch]/amanhã/Pinheiros = almoço amanhã em Pinheiros
needs gluten-free wheelchair = sem glúten, cadeirante
""",
    "ru": """
when 25.12 19:00 = в следующую пятницу
when 15.12 20:00 = часиков в 8
deadline 15.12 17:40 = два с половиной часа
plan 1 restaurant/на 7 вечера/ = ужин на 7 вечера
plan 1 restaurant/завтра/ = ужин на 4 человека завтра
stops ask that you want = без бара
when 17.12 19:00, 18.12 19:00, 19.12 19:00 = с четверга по субботу | чт-сб
when 18.12 20:15 = в пятницу в 20-15
when 01.01 19:00 = в первую пятницу января
when 25.12 19:00 = двадцать пятого | в последнюю пятницу месяца
when 05.01 19:00 = пятого | пятого января
when 16.12 19:00 = завтра часов в семь | завтра в 19-00
when 15.12 15:30 = минут через 20
when 15.12 19:10 = десять минут восьмого
stops restaurant > bar = бар после ужина
when 18.12 19:00 = в пятницу в 19:00 | пт 19.00 | в пятницу вечером | 18 декабря в 7 вечера | 18-го в семь часов
when 15.12 19:30 = полвосьмого | в половине восьмого | сегодня в пол восьмого | в 19 30
when 15.12 19:45 = без четверти восемь | без пятнадцати 8
when 16.12 14:00 = завтра в 2 дня | завтра в два часа дня
when 16.12 09:00 = завтра в 9 утра
when 17.12 19:00 = через 2 дня | послезавтра | чт с 19 до 22
when 15.12 16:10 = через час
when 15.12 15:40 = через полчаса
when 17.12 20:00, 18.12 20:00 = в четверг или в пятницу в 8 | чт или пт в 20:00
deadline 15.12 18:00 = до 18:00 | до шести | к 6 вечера
deadline 15.12 16:40 = полтора часа
deadline 15.12 16:10 = час | 1 час
walk 800 = 10 минут | десять минут пешком | до 800 метров | минут 10
walk 500 = полкилометра
stops museum > cafe = музей, потом кофе
stops 1 georgian, 2 bar = грузинский ресторан и два бара
plan 1 restaurant/в пятницу в 19:00/Камппи = ужин в пятницу в 19:00 около Камппи
needs vegan gluten-free = я веган, без глютена
area ('', 5000) = здесь в радиусе 5 км
""",
}


@pytest.mark.parametrize(
    ("language", "text", "meant"),
    [(code, *row) for code, table in TYPED.items() for row in rows(table) + rows(EVERYWHERE)],
)
def test_what_people_type(language, text, meant, monkeypatch):
    monkeypatch.setattr("bot.render.language._translations", lambda language: NullTranslations())
    reader, meant = meant.split(" ", 1)
    with speaking(language):
        check(READERS[reader], text, meant)


@pytest.mark.parametrize(
    ("text", "meant"),
    rows("de = de | DE | Deutsch | German | alemán | немецкий\npt = pt-BR | português | portuges\nask = Klingon | xx"),
)
def test_a_language_by_code_or_name(text, meant):
    check(parsing.parse_language, text, meant)


@pytest.mark.parametrize("language", languages())
def test_a_word_list_has_every_section_and_one_meaning_for_a_phrase(language):
    english, own = (
        tomllib.loads(files("bot.parsing").joinpath(f"languages/{code}.toml").read_text("utf-8"))
        for code in ("en", language)
    )
    assert own.keys() - {"endings", "inflection"} == english.keys()
    for section in ("list", "stops", "presets", "needs", "answers", "place", "occasions", "repeats", "plan"):
        assert own[section].keys() <= english[section].keys()
    assert all(cuisine_name(cuisine) for cuisine in own["cuisines"])
    for section in english:
        meanings = {}
        for value, listed in own[section].items():
            for phrase in listed.split(","):
                assert meanings.setdefault(key(phrase), value) == value, (section, phrase)


@pytest.mark.parametrize(("typed", "name"), [("Москве", "Москва"), ("Казани", "Казань"), ("Берлине", "Берлин")])
def test_a_name_whose_ending_follows_its_preposition(typed, name):
    with speaking("ru"):
        assert parsing.parse_plan(f"ужин завтра в {typed}", name.__eq__).where == name
