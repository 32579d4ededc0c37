"""Every command, button and job, in one place. What an action returns is its reply or toast."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from bot.errors import Refusal
from bot.model import Plan
from bot.render import pages
from bot.service import (
    arriving,
    calendar,
    chats,
    comparison,
    deadline,
    followup,
    locating,
    moods,
    offers,
    personal,
    pins,
    plans,
    polls,
    rating,
    reactions,
    setup,
)
from bot.service.turn import Turn
from bot.service.work import Commit, Work
from bot.taps import UNKNOWN_BUTTON, Tap

LONGEST_COMMAND = 1000

Typed = Callable[[Turn, str], str | None]
Tapped = Callable[[Turn, Tap], str | None]
OnPlan = Callable[[Turn, Plan], str | None]
Pool = Literal["planning", "addresses", "areas"]


@dataclass(frozen=True)
class Command:
    """Without `in_private`, it is for groups only. It is in the menu of the chats that `listed` names."""

    description: str
    in_group: Typed
    in_private: Typed | None = None
    listed: Literal["groups", "private", "both"] = "groups"


def _typed(action: OnPlan) -> Typed:
    return lambda turn, _: action(turn, turn.open_plan())


def _tapped(action: OnPlan) -> Tapped:
    return lambda turn, tap: action(turn, turn.tapped_plan(tap.id))


def _personal(description: str, action: Typed) -> Command:
    return Command(description, action, action, "private")


COMMANDS = {
    "plan": Command("Start an outing", plans.start),
    "join": Command("Count me in", _typed(plans.join)),
    "leave": Command("Count me out", _typed(plans.leave)),
    "near": Command("Where: a place, a city or coordinates", setup.near),
    "categories": Command("The stops, such as restaurant, 2 bars", setup.categories),
    "walk": Command("How far apart, such as 800 m", setup.walk),
    "when": Command("The time, such as fri 19:00", setup.when),
    "rate": Command("Rate a few places", polls.rate, polls.rate_in_private, "both"),
    "go": Command("Make the plan", _typed(offers.go)),
    "feedback": Command("Ask how the outing was", followup.feedback),
    "mood": Command("What you feel like, such as sushi", moods.mood),
    "pin": Command("A place that must be in", pins.pin),
    "unpin": Command("Free a pinned place", pins.unpin),
    "deadline": Command("A time to rate by, such as 30 min", deadline.deadline),
    "calendar": Command("The outing as a calendar file", _typed(calendar.request)),
    "compare": Command("Score several packages blind", _typed(comparison.compare)),
    "reveal": Command("End the blind comparison", _typed(comparison.reveal)),
    "settings": Command("What fair means here", chats.show_settings),
    "history": Command("Past outings", chats.show_history),
    "cancel": Command("Cancel the plan", _typed(plans.cancel)),
    "start": _personal("Say hello", personal.start),
    "me": _personal("Your diet and access needs", personal.page("me")),
    "mydata": _personal("A copy of what I store about you", personal.page("mydata")),
    "forget": _personal("Erase what I store about you", personal.page("forget")),
    "help": Command("What I can do", chats.show_help, chats.show_help, "both"),
}

TAPS: dict[str, Tapped] = {
    "plan": lambda turn, _: plans.start_by_tap(turn),
    "keep": _tapped(plans.keep),
    "replace": _tapped(plans.replace),
    "cancel": _tapped(plans.cancel_by_tap),
    "join": _tapped(plans.join),
    "leave": _tapped(plans.leave),
    "where": _tapped(setup.ask_where),
    "city": setup.tap_city,
    "stop": setup.tap_stop,
    "walk": setup.tap_walk,
    "when": setup.tap_when,
    "poll": _tapped(polls.tap_poll),
    "rate": rating.tap_rate,
    "mood": moods.tap_mood,
    "more": polls.tap_more,
    "go": _tapped(partial(offers.go, tapped=True)),
    "confirm": reactions.tap_confirm,
    "reject": reactions.tap_reject,
    "veto": reactions.tap_veto,
    "pin": pins.tap_pin,
    "unpin": pins.tap_pin,
    "another": reactions.tap_another,
    "further": reactions.tap_further,
    "mine": reactions.tap_mine,
    "calendar": _tapped(calendar.tap_calendar),
    "fair": followup.tap_fair,
    "liked": followup.tap_liked,
    "absent": followup.tap_absent,
    "later": followup.tap_later,
    "visited": followup.tap_visited,
    "score": comparison.tap_score,
    "reveal": comparison.tap_reveal,
    "take": comparison.tap_take,
    "set": chats.tap_setting,
    "me": personal.tap_me,
    "need": personal.tap_need,
    "lift": personal.tap_lift,
    "erase": personal.tap_erase,
    "spare": personal.tap_spare,
}
# These post a message or start a search, so they count towards a member's commands a minute.
COSTLY_TAPS = frozenset(
    ("plan", "keep", "replace", "where", "city", "poll", "more", "go", "calendar", "take", "me")
) | frozenset(("confirm", "reject", "veto", "another", "further"))

# Stored jobs are named by these keys, so a released key stays.
JOBS: dict[str, Callable[[Work], Commit]] = {
    "locate": locating.locate,
    "geocode": locating.geocode,
    "move_to": arriving.move_to,
    "fetch": arriving.fetch,
    "refresh": arriving.refresh,
    "categories": setup.set_categories,
    "when": setup.set_when,
    "set_deadline": deadline.set_deadline,
    "remind": deadline.remind,
    "deadline": deadline.pass_deadline,
    "poll": polls.show_poll,
    "more": polls.next_poll,
    "question": polls.ask_in_private,
    "mood": moods.set_moods,
    "go": offers.make,
    "redo": offers.redo,
    "another": offers.another,
    "pin": pins.find_pin,
    "unpin": pins.drop_pins,
    "calendar": calendar.send_calendar,
    "feedback": followup.send_now,
    "follow_up": followup.send_when_due,
    "compare": comparison.make,
    "tally": comparison.tally,
    "forget": personal.forget,
}
# Jobs that wait on a map server have threads of their own, so that they hold up no planning.
POOLS: dict[str, Pool] = {"geocode": "addresses", "fetch": "areas", "refresh": "areas"}


def command(turn: Turn, name: str, typed: str) -> str | None:
    if name not in COMMANDS:
        raise Refusal("I don't know that command. /help lists mine.")
    if len(typed) > LONGEST_COMMAND:
        raise Refusal(f"That's too long for me. Please keep it under {LONGEST_COMMAND} characters.")
    action = COMMANDS[name].in_private if turn.address.private else COMMANDS[name].in_group
    if action is None:
        turn.say(pages.for_groups(turn.bot_name))
        return None
    return action(turn, typed)


def tap(turn: Turn, tapped: Tap) -> str | None:
    if tapped.action not in TAPS or (tapped.action == "plan" and turn.address.private):
        raise Refusal(UNKNOWN_BUTTON)
    return TAPS[tapped.action](turn, tapped)
