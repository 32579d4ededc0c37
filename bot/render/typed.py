"""What the bot says when it cannot read what someone typed.

An example stands on a line of its own, as a whole command, so that a test can read it back in every language.
"""

from collections.abc import Sequence
from datetime import date, datetime

from babel.dates import format_skeleton
from babel.lists import format_list

from bot.render import text
from bot.render.language import Text, _, fixed, lazy, locale, ngettext
from fairpkg.venue import NEEDS

_MOST_QUOTED = 4

which_stop_number = fixed("Which stop? Give its number in the plan. For example:\n/swap 1")
which_mood = fixed("What do you fancy? For example:\n/mood sushi, pizza")
radius_out_of_range = fixed("I can search from 50 m to 20 km around a place. For example:\n/near here within 5 km")
position_off_the_globe = fixed(
    "Latitude comes first and goes up to 90, then longitude up to 180. For example:\n/near 60.17, 24.94"
)
minutes_past_sixty = fixed("Minutes and seconds stay under 60. Decimal degrees work too:\n/near 60.17, 24.94")
link_without_position = fixed(
    "I see no coordinates in that link, and I don't open links. Send the place's name, or share a location."
)
plus_code_needs_town = fixed("That short plus code needs a town that I know. For example:\n/near 5WCQ+2C Helsinki")
which_new_place = fixed(
    "Give the place's name, kind and position or map link:\n/add Otter Cellar, bar, 60.1702, 24.9431"
)


def _day(day: date, skeleton: str = "MMMd") -> str:
    return format_skeleton(skeleton, datetime(day.year, day.month, day.day), locale=locale())


def _with_examples(sentence: str, command: str) -> str:
    if command == "deadline":
        return sentence + "\n" + _("For example:\n/deadline 30 min\n/deadline 18:00")
    return sentence + "\n" + _("For example:\n/when fri 19:00\n/when tomorrow 7pm")


@lazy
def too_long(question: Text) -> str:
    return text.sentences(_("That is too long for me."), question)


# Times. `command` is "when" or "deadline".


@lazy
def which_time(command: str) -> str:
    question = _("By when should everyone rate?") if command == "deadline" else _("When is the outing?")
    return _with_examples(question, command)


@lazy
def unreadable_time(command: str) -> str:
    return _with_examples(_("I couldn't read that time."), command)


@lazy
def too_far_ahead(command: str) -> str:
    return _with_examples(_("I can plan up to a year ahead."), command)


@lazy
def no_such_date(command: str) -> str:
    return _with_examples(_("That date is not on the calendar."), command)


@lazy
def two_days(command: str) -> str:
    return _with_examples(_("That names two different days."), command)


@lazy
def time_has_passed(now: datetime, command: str) -> str:
    sentence = _("That time has passed: it is {time} on {date} there.")
    return _with_examples(sentence.format(time=text.clock(now), date=_day(now)), command)


@lazy
def deadline_too_soon() -> str:
    return _with_examples(_("A deadline must leave some time to rate."), "deadline")


@lazy
def wrong_weekday(day: date) -> str:
    # Translators: {weekday} is in its dictionary form.
    sentence = _("{date} is a {weekday}. Give the date or the day.")
    return sentence.format(date=_day(day, "yMMMd"), weekday=locale().days["stand-alone"]["wide"][day.weekday()])


@lazy
def clocks_skip(skipped: datetime, instead: datetime) -> str:
    sentence = _("The clocks skip {time} on {date}. Try {other}.")
    return sentence.format(time=text.clock(skipped), date=_day(skipped), other=text.clock(instead))


@lazy
def two_readings(one: date | str, other: date | str, command: str) -> str:
    """Each reading is a date, or a clock time such as "19:10"."""
    one, other = (_day(reading) if isinstance(reading, date) else reading for reading in (one, other))
    question = _("Do you mean {one} or {other}? Send it like this:\n/{command} {one}")
    return question.format(one=one, other=other, command=command)


@lazy
def morning_or_evening(morning: datetime, evening: datetime, command: str) -> str:
    one, other = (f"{_day(moment)} {moment:%H:%M}" for moment in (morning, evening))
    question = _("In the morning or the evening? Send one of these:\n/{command} {one}\n/{command} {other}")
    return question.format(one=one, other=other, command=command)


@lazy
def length_or_time(minutes: int, hour: int, minute: int, command: str) -> str:
    if minutes % 60:
        # Translators: follows /when or /deadline, so your word list must read it.
        length = _("in {count} min").format(count=minutes)
    else:
        # Translators: follows /when or /deadline, so your word list must read it.
        length = _("in {count} h").format(count=minutes // 60)
    question = _("From now, or a time of day? Send one of these:\n/{command} {length}\n/{command} {time}")
    return question.format(length=length, time=f"{hour:02}:{minute:02}", command=command)


@lazy
def which_time_unit(command: str) -> str:
    if command == "deadline":
        return _with_examples(_("Is that minutes, hours or a time of day?"), command)
    return _("Is that minutes or hours? For example:\n/when in 20 min\n/when in 2 h")


@lazy
def too_many_times(most: int) -> str:
    return ngettext(
        "A vote can have {most} time at most. For example:\n/when thu or fri",
        "A vote can have {most} times at most. For example:\n/when thu or fri",
        most,
    ).format(most=most)


# Walks


def _with_walks(sentence: str) -> str:
    return sentence + "\n" + _("For example:\n/walk 10 min\n/walk 800 m")


@lazy
def which_walk() -> str:
    return _with_walks(_("How far will you walk?"))


@lazy
def unreadable_walk() -> str:
    return _with_walks(_("I couldn't read that distance."))


@lazy
def walk_out_of_range() -> str:
    return _with_walks(_("A walk can be from 50 m to 20 km."))


@lazy
def which_walk_unit() -> str:
    return _with_walks(_("Is that minutes, kilometres or miles? Add the unit. A walk can be from 50 m to 20 km."))


# Stops, needs and other choices


def _with_stops(sentence: str) -> str:
    return sentence + "\n" + _("For example:\n/categories restaurant, 2 bars")


@lazy
def which_stops() -> str:
    return _with_stops(_("Which stops would you like?"))


@lazy
def stop_needs_name() -> str:
    return _with_stops(_("Each stop needs a name."))


@lazy
def count_below_one() -> str:
    return _with_stops(_("Counts start at 1: leave out what you don't want."))


@lazy
def only_wanted_stops() -> str:
    return _with_stops(_("Name only the stops that you want."))


@lazy
def stops_without_or() -> str:
    return _with_stops(_("Choose one of them, or name a wider kind."))


@lazy
def stops_without_time() -> str:
    return _with_stops(_("Name only the stops here, and set the time with /when."))


@lazy
def too_many_stops(most: int) -> str:
    sentence = ngettext("An outing can have up to {most} stop.", "An outing can have up to {most} stops.", most)
    return _with_stops(sentence.format(most=most))


@lazy
def which_needs() -> str:
    said = _("I can look out for {needs}. For example:\n/needs vegan, wheelchair\n/needs none")
    return said.format(needs=text.listing([text.need_name(need) for need in NEEDS]))


@lazy
def which_language(names: Sequence[str]) -> str:
    # Translators: each of {languages} is in its own language. In the example, give your language's code.
    sentence = _("I speak {languages}. For example:\n/language en")
    return sentence.format(languages=format_list(list(names), locale=locale()))


# What /plan could not take


def _quoted(words: Sequence[str]) -> str:
    return text.listing([_("“{words}”").format(words=text.tidy(some)) for some in words], _MOST_QUOTED)


def left_unread(words: Sequence[str]) -> str:
    said = _("I left out what I didn't understand: {words}. To change the plan, tap What, When or Where.")
    return said.format(words=_quoted(words))


def only_weekly(repeat: str) -> str:
    said = _("I can only repeat an outing once a week, so this one is just once, not {repeat}.")
    return said.format(repeat=_quoted([repeat]))


def later_stops_follow(times: Sequence[str]) -> str:
    return _("Each stop follows on from the last, so {time} may shift.").format(time=_quoted(times))


def no_outing_to_repeat() -> str:
    return _("I know no earlier outing to repeat, so this one starts afresh.")


# Places


def city_and_country(city: str, country: str) -> str:
    """`country` is a two-letter code. The result reads back as that city."""
    return f"{city}, {locale().territories.get(country, country)}"


@lazy
def which_city(cities: Sequence[tuple[str, str]]) -> str:
    """For a far-off city that may not be what was meant. Takes (name, country code) pairs."""
    question = _("I know no such place nearby. Share a location, or if you mean somewhere far off, send:")
    return "\n".join([question, *(f"/near {city_and_country(*city)}" for city in cities)])
