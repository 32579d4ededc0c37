"""A plan's settings: place, stops, walk and time."""

from dataclasses import asdict

from bot.errors import Refusal
from bot.model import ANY_PLACE, Plan
from bot.parsing import MAX_STOPS, parse_categories, parse_walk, parse_when
from bot.parsing.walk import LONGEST, SHORTEST
from bot.render import card, text
from bot.service import followup
from bot.service.surroundings import Surroundings, with_venues
from bot.service.turn import Turn
from bot.service.work import Commit, Work
from bot.taps import Tap, key
from fairpkg.text import fold, stem

NO_TIME = ("any", "any time", "anytime", "none", "off", "no", "clear", "never")
_MOST_BY_TAPS = 2
_YEAR = 366 * 86400


def near(turn: Turn, typed: str) -> None:
    if not typed:
        turn.say(card.ask_for_place(turn.member))
    elif turn.is_latest(f"place:{turn.address}", for_group=True):
        turn.defer("locate", turn.store.plans.open_at(turn.address), typed=typed)


def shared_location(turn: Turn, position: str) -> None:
    """One that nobody asked for. Once there is a package, it more likely means "I'm here"."""
    plan = turn.store.plans.open_at(turn.address)
    if plan and not plan.package_id:
        near(turn, position)


def ask_where(turn: Turn, plan: Plan) -> str:
    turn.say(card.ask_for_place(turn.member))
    return "Reply to my question with the place."


def tap_city(turn: Turn, tap: Tap) -> str:
    plan = turn.tapped_plan(tap.id)
    city = next((city for city in plan.survey.cities if card.city_key(city) == tap.word(0)), None)
    if city is None:
        raise Refusal("That city is no longer on the card. Use /near with its name.")
    if turn.is_latest(f"place:{turn.address}", for_group=True):
        turn.defer("move_to", plan, place=asdict(city), tapped=True)
    return f"Near {text.tidy(city.name)}."


def categories(turn: Turn, typed: str) -> None:
    plan = turn.open_plan()
    if turn.is_latest(f"stops:{plan.id}", for_group=True):
        turn.defer("categories", plan, typed=typed)


@with_venues
def set_categories(work: Work) -> Commit:
    around = Surroundings(work, work.plan.place)
    if not work.job.args["typed"]:
        raise Refusal(f"Which stops? Try /categories restaurant, 2 bars. {_on_offer(work.plan)}")
    chosen: dict[str, int] = {}
    for name, count in parse_categories(work.job.args["typed"], around.catalog.category_counts()).items():
        chosen[_spelling(around, work.plan, name)] = count
    if ANY_PLACE in chosen and len(chosen) > 1:
        raise Refusal("Name every stop, as in /categories restaurant, 2 bars, or none, as in /categories 3 places.")

    def commit(turn: Turn) -> None:
        plan = turn.stored_plan(work.job.plan_id)
        plan.categories, plan.categories_chosen = chosen, True
        turn.save(plan)
        turn.say(f"🗺 Stops: {text.stops(chosen)}.{_go_again(plan)}")

    return commit


def tap_stop(turn: Turn, tap: Tap) -> str:
    """Each tap adds one such stop, and past the most takes them all away."""
    plan = turn.tapped_plan(tap.id)
    name = next((name for name in card.offered_categories(plan) if key(name) == tap.word(0)), None)
    if name is None:
        raise Refusal("That kind of stop is no longer on the card. Use /categories.")
    stops = {other: n for other, n in plan.categories.items() if (other == ANY_PLACE) == (name == ANY_PLACE)}
    count, is_alone = stops.get(name, 0), set(stops) <= {name}
    if sum(stops.values()) < MAX_STOPS and (count < _MOST_BY_TAPS or (is_alone and name == ANY_PLACE)):
        stops[name] = count + 1
    elif not count:
        raise Refusal(f"An outing has up to {MAX_STOPS} stops. Tap a ticked one until it goes.")
    elif is_alone:
        stops[name] = 1
    else:
        del stops[name]
    plan.categories, plan.categories_chosen = stops, True
    turn.save(plan)
    return f"Stops: {text.stops(stops)}."


def walk(turn: Turn, typed: str) -> str:
    return set_walk(turn, turn.open_plan(), parse_walk(typed))


def tap_walk(turn: Turn, tap: Tap) -> str:
    return set_walk(turn, turn.tapped_plan(tap.id), tap.number(0, range(SHORTEST, LONGEST + 1)))


def set_walk(turn: Turn, plan: Plan, metres: int) -> str:
    if turn.is_latest(f"walk:{plan.id}", for_group=True):
        plan.walk = metres
        turn.save(plan)
    return f"🚶 At most {text.distance(plan.walk)} between any two stops.{_go_again(plan)}"


def when(turn: Turn, typed: str) -> None:
    """A job, so that it is read in the time zone of a /near that is still under way."""
    plan = turn.open_plan()
    if turn.is_latest(f"when:{plan.id}", for_group=True):
        turn.defer("when", plan, typed=typed)


def set_when(work: Work) -> Commit:
    typed = work.job.args["typed"]
    start = None if fold(typed) in NO_TIME else parse_when(typed, work.plan.place.local(work.now)).timestamp()
    return lambda turn: turn.say(_set_start(turn, turn.stored_plan(work.job.plan_id), start))


def tap_when(turn: Turn, tap: Tap) -> str:
    plan, start = turn.tapped_plan(tap.id), tap.number(0, range(int(turn.now) + _YEAR))
    if 0 < start < turn.now:
        turn.redraw(plan, "card")
        return "That time has passed. I'm updating the card; or use /when."
    if not turn.is_latest(f"when:{plan.id}", for_group=True):
        return "I kept a later choice."
    return _set_start(turn, plan, start or None)


def _set_start(turn: Turn, plan: Plan, start: float | None) -> str:
    plan.starts_at = start
    turn.save(plan)
    followup.schedule(turn, plan)
    if plan.start is None:
        return f"🕖 Any time, so I won't check opening hours.{_go_again(plan)}"
    return f"🕖 {text.day_and_time(plan.start)}, local time ({plan.place.zone}).{_go_again(plan)}"


def _spelling(around: Surroundings, plan: Plan, name: str) -> str:
    """The card's own name for the same venues if it has one, so that its button gets the tick."""
    if stem(name) in (ANY_PLACE, "stop", "venue"):
        return ANY_PLACE
    if not around.count(name):
        where = f"within {text.distance(plan.place.radius)} of {text.tidy(plan.place.name)}"
        raise Refusal(f"I know no “{text.tidy(name)}” {where}. {_on_offer(plan)}")
    venues = around.in_category(name)
    same = (offered for offered in plan.survey.categories if stem(offered) == stem(name))
    return next((offered for offered in same if (around.in_category(offered) == venues).all()), name)


def _on_offer(plan: Plan) -> str:
    return f"Nearby you can choose: {', '.join(map(text.category_name, plan.survey.categories))}."


def _go_again(plan: Plan) -> str:
    return " Send /go to redo the plan." if plan.package_id else ""
