"""The plan card: one message that shows a plan's state and changes it by taps."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from bot.message import Button, Message
from bot.model import Member, Place, Plan, Survey
from bot.render import text
from bot.render.text import escape, safe, ticked
from bot.taps import encode, key

WALKS = (400, 800, 1200, 2000)
TITLE = "Outing near"
PLACE_QUESTION = "📍 Where shall we meet"
_NO_VENUES = (
    "I know no places there yet. Try /near with another place, or ask whoever runs me to add some "
    "with “fair-outing import” or by setting OUTING_OVERPASS_URL."
)
_FETCH_FAILED = "The map server didn't give me the places there. Send /near with that place again in a few minutes."
_ENDINGS = {"finished": "This outing is over.", "cancelled": "Cancelled.", "expired": "This plan has expired."}
_NAMES_SHOWN = 30
_EVENING = time(19)
_FRIDAY, _SATURDAY = 4, 5


def card(plan: Plan, members: Sequence[Member], rated: set[int], now: float) -> Message:
    title = f"<b>{TITLE} {safe(plan.place.name)}</b>"
    if plan.status != "open":
        return Message(f"{title}\n{_ENDINGS[plan.status]} Send /plan for a new one.")
    names = list(text.display_names(members).values())
    facts = [
        f"👥 {escape(text.listing(names, _NAMES_SHOWN)) or 'Nobody yet'}",
        f"📍 {whereabouts(plan)}" if plan.survey.venues else "",
        f"🗺 {escape(text.stops(plan.categories))}" if plan.categories else "",
        f"🚶 At most {text.distance(plan.walk)} between any two stops",
        f"🕖 {text.day_and_time(plan.start) if plan.start else 'Any time'}",
        f"⏳ Rate by {text.day_and_time(plan.place.local(plan.deadline))}" if plan.deadline else "",
        f"📌 {text.counted(len(plan.pins), 'place')} pinned" if plan.pins else "",
        f"⭐ {len(rated)} of {len(members)} rated",
    ]
    return Message(text.paragraphs([title, *facts], _next_step(plan, bool(rated))), _keyboard(plan, now))


def whereabouts(plan: Plan) -> str:
    return f"{text.counted(plan.survey.venues, 'place')} within {text.distance(plan.place.radius)}"


def no_venues(survey: Survey) -> str:
    return _FETCH_FAILED if survey.fetch_failed else _NO_VENUES


def moved(plan: Plan, *, stops_reset: bool) -> str:
    name = text.tidy(plan.place.name)
    if not plan.survey.venues:
        return f"📍 Near {name}. {no_venues(plan.survey)}"
    stops = f" Not all your stops exist there, so they are now: {text.stops(plan.categories)}." if stops_reset else ""
    return f"📍 Near {name}: {whereabouts(plan)}.{stops}"


def city_key(city: Place) -> str:
    return key(f"{city.name} {city.latitude:.3f} {city.longitude:.3f}")


def already_open(plan: Plan) -> Message:
    buttons = [Button("Keep it", encode("keep", plan.id)), Button("Replace it", encode("replace", plan.id))]
    return Message(f"There's already a plan near {safe(plan.place.name)}. Replace it with a new one?", [buttons])


def ask_for_place(asker: Member | None) -> Message:
    """The mention opens a reply for the asker alone."""
    whom = f", {text.mention(asker.id, text.tidy(asker.first_name))}" if asker else ""
    return Message(
        f"{PLACE_QUESTION}{whom}? Reply to this with a location, a map link, or the name of a venue or city.",
        asks_for_reply=True,
    )


def reminder(plan: Plan, waiting_for: Sequence[Member]) -> Message:
    names = text.display_names(waiting_for)
    mentions = [text.mention(member_id, name) for member_id, name in names.items()]
    due = f" at {plan.place.local(plan.deadline):%H:%M}" if plan.deadline else " soon"
    return Message(
        f"⏳ {text.listing(mentions, _NAMES_SHOWN)}: I make the plan{due}. Rate a few places so it has one you love.",
        [[Button("⭐ Rate places", encode("poll", plan.id))]],
    )


def _next_step(plan: Plan, anyone_rated: bool) -> str:
    if not plan.survey.venues:
        return no_venues(plan.survey)
    if plan.package_id:
        return "Changed something, or joined late? Tap Go again."
    return "Tap Go when everyone has rated." if anyone_rated else "Change what you like, then tap Rate places."


def _keyboard(plan: Plan, now: float) -> list[list[Button]]:
    def button(label: str, action: str, *args: int | str) -> Button:
        return Button(label, encode(action, plan.id, *args))

    here = city_key(plan.place)
    cities = [
        button(ticked(f"📍 {text.tidy(city.name, 20)}", city_key(city) == here), "city", city_key(city))
        for city in plan.survey.cities
    ]
    return [
        [button("🙋 Join", "join"), button("Leave", "leave"), button("Cancel", "cancel")],
        *text.in_rows([*cities, button("📍 Elsewhere", "where")], 3),
        *text.in_rows([button(_stop_label(plan, name), "stop", key(name)) for name in offered_categories(plan)], 3),
        [button(f"{'✓' if walk == plan.walk else '🚶'} {text.distance(walk)}", "walk", walk) for walk in WALKS],
        [button(ticked(label, start == (plan.starts_at or 0)), "when", start) for label, start in _times(plan, now)],
        [button("⭐ Rate places", "poll"), button("🎯 Go", "go")],
    ]


def offered_categories(plan: Plan) -> list[str]:
    return list(dict.fromkeys([*plan.survey.categories, *plan.categories]))


def _stop_label(plan: Plan, category: str) -> str:
    count = plan.categories.get(category, 0)
    name = text.category_name(category)
    return f"+ {name}" if count == 0 else f"✓ {name}" if count == 1 else f"✓ {name} ×{count}"


def _times(plan: Plan, now: float) -> list[tuple[str, int]]:
    """No time, the next evening, and the evenings of the weekend after it."""
    local = plan.place.local(now)
    evenings = [datetime.combine(local.date() + timedelta(days), _EVENING, local.tzinfo) for days in range(8)]
    first, *later = (evening for evening in evenings if evening > local)
    chosen = [first, *(evening for evening in later[:6] if evening.weekday() in (_FRIDAY, _SATURDAY))]
    days = ["Today" if evening.date() == local.date() else f"{evening:%a}" for evening in chosen]
    return [
        ("Any time", 0),
        *((f"{day} {at:%H:%M}", int(at.timestamp())) for day, at in zip(days, chosen, strict=True)),
    ]
