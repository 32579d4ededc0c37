"""The card while one of its settings is open: a question, and at most eight buttons."""

from collections.abc import Callable
from datetime import datetime

from bot.model import PRESETS, Area, Button, Message, Plan, Progress
from bot.model.callback_data import encode, key
from bot.render import text
from bot.render.card import facts
from bot.render.card.notices import stop_button
from bot.render.card.starts import halfway_button
from bot.render.card.summary import lines
from bot.render.language import _, ngettext
from bot.render.text import in_rows, ticked

WALKS = (400, 800, 1200, 2000)
DEADLINE_MINUTES = (15, 60, 180)
_KINDS_SHOWN, _CITIES_SHOWN, _TIMES_SHOWN = 7, 5, 3
_SELDOM_ASKED_FOR = ("gallery", "theatre")

Page = tuple[str, list[list[Button]]]


def open_card(plan: Plan, progress: Progress, now: float) -> Message:
    pages: dict[str, Callable[[], Page]] = {
        "what": lambda: _what(plan),
        "stops": lambda: _stops(plan),
        "when": lambda: _when(plan, now),
        "where": lambda: _where(plan),
        "walk": lambda: _walk(plan),
        "more": lambda: _more(plan, progress),
        "deadline": lambda: _deadline(plan),
    }
    question, rows = pages[plan.card_page]()
    back = Button(_("Done") if plan.card_page == "stops" else _("‹ Back"), encode("card", plan.id))
    return Message(text.paragraphs(lines(plan, progress, now), question), [*rows, [back]])


def city_key(city: Area) -> str:
    return key(f"{city.name} {city.latitude:.3f} {city.longitude:.3f}")


def offered_categories(plan: Plan) -> list[str]:
    """The kinds nearby and the plan's own stops. The latter are never among those that lack a button."""
    names = sorted(dict.fromkeys([*plan.nearby.categories, *plan.categories]), key=_SELDOM_ASKED_FOR.__contains__)
    spare = [name for name in names if name not in plan.categories][_KINDS_SHOWN - len(plan.categories) :]
    return [name for name in names if name not in spare]


def _what(plan: Plan) -> Page:
    presets = [
        Button(ticked(facts.preset_name(name), name == plan.preset), encode("preset", plan.id, name))
        for name in PRESETS
        if plan.stops_of(name)
    ]
    other = [Button(_("Other stops"), encode("card", plan.id, "stops"))] if plan.nearby.categories else []
    new = Button(ticked(_("Somewhere new"), plan.somewhere_new), encode("new", plan.id, int(not plan.somewhere_new)))
    purposes = [
        Button(ticked(text.capitalised(facts.purpose(name)), True), encode("take_off", plan.id, name))
        for name in (*plan.occasions, *plan.needs)
    ]
    rows = [*in_rows(presets[:1], 1), *in_rows([*presets[1:], *other], 2), [new], *in_rows(purposes, 2)]
    return _("What shall we do?"), rows


def _stops(plan: Plan) -> Page:
    def label(category: str) -> str:
        count, name = plan.categories.get(category, 0), text.category_name(category)
        return f"+ {name}" if count == 0 else f"✓ {name}" if count == 1 else f"✓ {name} ×{count}"

    buttons = [
        Button(label(name), encode("stop", plan.id, key(name), plan.stop_count)) for name in offered_categories(plan)
    ]
    return _("Tap to add a stop. Tap again for two, and once more for none."), in_rows(buttons, 2)


def _when(plan: Plan, now: float) -> Page:
    def button(start: datetime) -> Button:
        is_today = start.date() == plan.area.local(now).date()
        label = _("Today {time}").format(time=text.clock(start)) if is_today else facts.weekday_and_time(start)
        is_chosen = start == plan.start and not plan.is_voting
        return Button(ticked(label, is_chosen), encode("when", plan.id, int(start.timestamp())))

    buttons = [
        Button(_("Now"), encode("now", plan.id)),
        *map(button, plan.suitable_times(now, _TIMES_SHOWN)),
        Button(_("Let's vote"), encode("poll_times", plan.id)),
        Button(_("Other time"), encode("ask", plan.id, "when")),
        *([Button(_("Any time"), encode("when", plan.id, 0))] if plan.start else []),
    ]
    return _("When shall we go?"), in_rows(buttons, 2)


def _where(plan: Plan) -> Page:
    cities = [
        Button(
            ticked(text.tidy(city.name, 20), city_key(city) == city_key(plan.area)),
            encode("city", plan.id, city_key(city)),
        )
        for city in plan.nearby.cities[:_CITIES_SHOWN]
    ]
    rows = [
        *in_rows(cities, 2),
        [Button(_("Name a place"), encode("where", plan.id))],
        [halfway_button(plan)],
    ]
    return _("Where shall we meet? To meet halfway, each of you tells me in private where you start."), rows


def _walk(plan: Plan) -> Page:
    buttons = [Button(ticked(facts.walk(walk), walk == plan.walk), encode("walk", plan.id, walk)) for walk in WALKS]
    return _("How long a walk between stops is fine?"), in_rows(buttons, 2)


def _more(plan: Plan, progress: Progress) -> Page:
    planning = [
        Button(_("Set a deadline"), encode("card", plan.id, "deadline")),
        Button(_("Rate together"), encode("poll", plan.id)),
        *[Button(_("Nudge"), encode("nudge", plan.id))] * bool(progress.waiting and not plan.nudged),
    ]
    planning += [Button(_("Same again"), encode("again", progress.last_outing_id))] if progress.last_outing_id else []
    cancel = Button(_("Skip this week") if plan.weekly else _("Cancel the plan"), encode("cancel", plan.id))
    return "", [*in_rows(planning if plan.fixed_at is None else [], 2), [cancel, *[stop_button(plan)] * plan.weekly]]


def _deadline(plan: Plan) -> Page:
    def label(minutes: int) -> str:
        if minutes % 60:
            return _("In {count} min").format(count=minutes)
        return ngettext("In {count} hour", "In {count} hours", minutes // 60).format(count=minutes // 60)

    buttons = [
        *(Button(label(minutes), encode("deadline", plan.id, minutes)) for minutes in DEADLINE_MINUTES),
        Button(_("Other time"), encode("ask", plan.id, "deadline")),
        *([Button(_("No deadline"), encode("deadline", plan.id, 0))] if plan.deadline else []),
    ]
    return _("When shall I make the plan, even if not everyone is ready?"), in_rows(buttons, 2)
