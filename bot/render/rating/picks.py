"""My picks: the page on which one member says what they love, fancy and need."""

from collections.abc import Sequence

from bot.maps import venue_link
from bot.model import Button, Message, Picks, Plan, Round, Said
from bot.model.callback_data import encode, key
from bot.model.rating import NeedAnswer
from bot.render import text
from bot.render.language import _, fixed, lazy, pgettext
from bot.render.rating.polls import place_label
from bot.render.text import escape
from fairpkg.needs import NEED_RULES
from fairpkg.taste.model import LOVED
from fairpkg.text import web_link
from fairpkg.venue import NEEDS, Venue

# Two buttons share a row only if both labels fit a phone with a mark in front.
_HALF_A_ROW = 14
_NAMES_LISTED, _LONGEST_NAME = 4, 28

no_longer_asked = fixed("I no longer need to know that.")


def one_moment(link: str | None) -> Message:
    """Stands in for an ephemeral message, and must be fit for the whole group to see."""
    return Message(_("One moment…"), [[Button(_("🔒 Open in private"), url=link)]] if link else [])


def continues_in_private() -> str:
    return _("Let's go on in our private chat.")


def places(
    plan: Plan,
    picks: Picks,
    page: Round | None,
    venues: Sequence[Venue],
    said: Said,
    credits: Sequence[str],
    *,
    is_ready: bool,
) -> Message:
    """`page` is None while the area's places are still to come."""
    how = _("Tap the places you love. Tap again for “not there”.")
    change = _("Tap a place to change your answer.")
    if page is None:
        lead = _("Places will appear here once I have them.")
    elif picks.supply == "turn" and not any((stars or 0) >= LOVED for stars in said.stars.values()):
        lead = _("It's your turn! Name a favourite that you haven't been to together lately, or tap one below.")
    elif picks.supply == "nothing":
        lead = _("I have no places to ask about for this outing.")
    elif picks.supply == "enough":
        lead = text.sentences(_("You're ready: more answers wouldn't change the plan."), change if venues else "")
    else:
        lead = text.sentences(_("I know your taste, so you're ready.") if is_ready else "", how)
    more = [Button(_("More"), encode("next", plan.id, page.id))] if page and picks.supply in ("more", "turn") else []
    fancy = [_to_screen(plan, "fancy", pgettext("button", "I fancy…"))] if page and page.moods else []
    keyboard = [
        *(_place_rows(page, venues, said) if page else []),
        [Button(_("Name a favourite"), encode("name", plan.id)), *fancy],
        [_to_screen(plan, "needs", pgettext("button", "My needs")), *more, _done(plan)],
    ]
    body = text.paragraphs([_heading(), lead], _summary(said), _shown(), _question(said), text.credit(credits))
    return Message(body, [*keyboard, *_answers(plan, said)])


def fancy(plan: Plan, page: Round, said: Said, *, knew_nothing: bool) -> Message:
    lead = _("New to these? Tap what you fancy instead.") if knew_nothing else _("Tap what you fancy.")
    moods = [
        Button(
            text.ticked(text.capitalised(text.category_name(mood)), mood in said.moods),
            encode("fancy", plan.id, key(mood), int(mood not in said.moods)),
        )
        for mood in dict.fromkeys([*filter(text.can_show, page.moods), *said.moods])
    ]
    back = Button(_("More places"), encode("next", plan.id, page.id)) if knew_nothing else _back(plan)
    lead = text.sentences(lead, _("Or reply to this in your own words."))
    body = text.paragraphs([_heading(), lead], _summary(said), _shown())
    return Message(body, [*text.in_rows(moods, 2), [back, _done(plan)]])


def needs(plan: Plan, said: Said) -> Message:
    lead = _("Tap what you need. The plan shows the need, but never whose it is.")
    lead = text.sentences(lead, _("Tap a place to change your answer.") if said.answered else "")
    answered = [
        [
            Button(
                f"{'✅' if own.answer == 'yes' else '❌'} {_names([venue])[0]}",
                encode("suits", plan.id, own.id, "again"),
            )
        ]
        for own, venue in said.answered
    ]
    keyboard = [*need_rows(said.needs, plan.id), *answered, [_back(plan), _done(plan)], *_answers(plan, said)]
    return Message(text.paragraphs([_heading(), lead], _summary(said), _question(said)), keyboard)


def done(plan: Plan, said: Said) -> Message:
    body = text.paragraphs([_heading(), _("Thanks, you're ready!")], _summary(said), _question(said))
    return Message(body, [[_to_screen(plan, "places", pgettext("button", "Change my picks"))], *_answers(plan, said)])


@lazy
def noted(answer: NeedAnswer | None) -> str:
    if answer is None:
        return _("Your answer is taken back.")
    if answer == "unsure":
        return _("Fine. It stays unconfirmed.")
    return _("Noted. I'll remember, and nobody is told who said so.")


def need_rows(chosen: set[str], plan_id: int = 0) -> list[list[Button]]:
    """Switches for the needs, on a plan's page or in /me."""
    buttons = [
        Button(
            text.ticked(text.capitalised(text.need_name(need)), need in chosen),
            encode("need", plan_id, need, int(need not in chosen)),
        )
        for need in NEEDS
    ]
    return text.in_rows(buttons, 2)


def _question(said: Said) -> str:
    if said.asked is None:
        return ""
    question, venue = said.asked
    if NEED_RULES[question.need].is_diet:
        asking = _("❓ <b>Can you eat at {venue}?</b> It could be a stop.")
    else:
        # Translators: {need} is a need such as "wheelchair".
        asking = _("❓ <b>Does {venue} work for you ({need})?</b> It could be a stop.")
    name = text.link(text.safe(text.venue_name(venue)), web_link(venue.website) or venue_link(venue))
    return asking.format(venue=name, need=text.need_name(question.need))


def _answers(plan: Plan, said: Said) -> list[list[Button]]:
    if said.asked is None:
        return []
    labels = {
        "yes": pgettext("button", "✅ Yes"),
        "no": pgettext("button", "❌ No"),
        "unsure": pgettext("button", "Not sure"),
    }
    return [[Button(label, encode("suits", plan.id, said.asked[0].id, answer)) for answer, label in labels.items()]]


def _heading() -> str:
    return _("<b>My picks</b> · only you see this")


def _shown() -> str:
    return _("The plan will show if a stop is a favourite or a wish of yours.")


def _summary(said: Said) -> list[str]:
    lines = {
        "❤️": _names(said.loved),
        "🚫": _names(said.avoided),
        "😋": [text.category_name(mood) for mood in said.moods],
    }
    needed = text.listing([text.need_name(need) for need in NEEDS if need in said.needs])
    return [
        *(f"{mark} {escape(text.listing(names, _NAMES_LISTED))}" for mark, names in lines.items() if names),
        _("Your needs: {needs}").format(needs=needed) if needed else "",
    ]


def _names(venues: Sequence[Venue]) -> list[str]:
    return list(dict.fromkeys(text.tidy(text.venue_name(venue), _LONGEST_NAME) for venue in venues))


def _place_rows(page: Round, venues: Sequence[Venue], said: Said) -> list[list[Button]]:
    """Short labels go two to a row. The layout ignores the marks, so that no button moves under a finger."""
    short: list[Button] = []
    long: list[Button] = []
    for position, venue in enumerate(venues):
        label, stars = place_label(venue), said.stars.get(venue.id)
        mark = "" if stars in (None, 3) else "❤️ " if (stars or 0) > 3 else "🚫 "
        (short if len(label) <= _HALF_A_ROW else long).append(
            Button(mark + label, encode("pick", page.id, position, stars or 3))
        )
    return [*text.in_rows(long, 1), *text.in_rows(short, 2)]


def _to_screen(plan: Plan, screen: str, label: str) -> Button:
    return Button(label, encode("screen", plan.id, screen))


def _back(plan: Plan) -> Button:
    return _to_screen(plan, "places", pgettext("button", "Back"))


def _done(plan: Plan) -> Button:
    return Button(_("Done"), encode("done", plan.id))
