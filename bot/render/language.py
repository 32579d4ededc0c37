"""Wording in the reader's language, through gettext.

Write each sentence whole, as `_("Hello, {name}!").format(name=name)`, and run `make messages` after changing one.
"""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, partial, wraps
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import ParamSpec

from babel import Locale

P = ParamSpec("P")

LOCALES = Path(__file__).with_name("locales")
ENGLISH = "en"

_language = ContextVar("language", default=ENGLISH)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Makes all wording inside the block use this language."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


@cache
def offered() -> tuple[str, ...]:
    """English, and each language that has a catalogue."""
    return (ENGLISH, *sorted(path.stem for path in LOCALES.glob("*.po")))


def if_offered(code: str | None) -> str | None:
    """The language for a code such as "pt-br", or None if the bot does not speak it."""
    language = (code or "").lower().partition("-")[0]
    return language if language in offered() else None


def own_name(language: str) -> str:
    """What its speakers call it."""
    return str(_locale(language).languages[language])


def current_language() -> str:
    return _language.get()


def locale() -> Locale:
    """Babel's rules for the current language. English is British, for the day-first dates and 24-hour clock."""
    return _locale(_language.get())


def _(message: str) -> str:
    return _translations(_language.get()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _translations(_language.get()).ngettext(singular, plural, count)


def pgettext(context: str, message: str) -> str:
    """For a short text whose meaning a translator could not tell without `context`."""
    return _translations(_language.get()).pgettext(context, message)


@dataclass(frozen=True)
class Text:
    """Plain text that is worded when `str` is called, since a toast and a group message differ in their reader."""

    words: Callable[[], str]

    def __str__(self) -> str:
        return self.words()


def lazy(wording: Callable[P, str]) -> Callable[P, Text]:
    """Makes a function return `Text`. For refusals, replies and toasts."""

    @wraps(wording)
    def later(*args: P.args, **kwargs: P.kwargs) -> Text:
        return Text(partial(wording, *args, **kwargs))

    return later


def fixed(message: str) -> Callable[[], Text]:
    """A `lazy` wording that has nothing to fill in."""
    return lazy(partial(_, message))


@cache
def _locale(language: str) -> Locale:
    return Locale.parse("en_GB" if language == ENGLISH else language)


@cache
def _translations(language: str) -> NullTranslations:
    """Compiled in memory, so that an install needs no build step."""
    if language == ENGLISH or language not in offered():
        return NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (LOCALES / f"{language}.po").open("rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source, locale=language))
    compiled.seek(0)
    return GNUTranslations(compiled)
