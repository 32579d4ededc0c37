"""What a plan's stops are: a preset, or kinds that the group chose."""

from collections.abc import Collection
from dataclasses import replace

from bot.errors import Refusal, UnknownButton
from bot.model import ANY_PLACE, OCCASIONS, PRESETS, Plan
from bot.model.callback_data import Tap, key
from bot.parsing import MAX_STOPS, PlanRequest, Stops, parse_plan, parse_stops
from bot.render.language import Text
from bot.render.replies import settings as replies
from bot.service.card.pages import go_back, turn_to
from bot.service.context import Context
from bot.service.declare import button, command
from bot.service.jobs import Commit, JobContext, job
from bot.service.location.nearby import Nearby, load_with_own, with_venues
from bot.service.outing.questions import ask, asking_again
from bot.service.outing.status import allow
from fairpkg import NEEDS
from fairpkg.text import stem

_MOST_BY_TAPS = 2
# A preset is at an odd hour if the plan starts more hours than this from its usual one.
_HOURS_OFF = 3


@command("categories", replies.categories_help(), order=50)
def categories(context: Context, typed: str) -> None:
    plan = context.open_plan()
    allow(context, plan, "set up")
    if not typed:
        ask(context, replies.which_stops(plan), "categories")
    elif context.is_latest(f"stops:{plan.id}", for_group=True):
        context.queue(set_categories(typed), plan)


@job("categories")
@with_venues
@asking_again("categories")
def set_categories(job: JobContext, typed: str) -> Commit:
    nearby = load_with_own(job, job.plan.area)
    cuisines = {cuisine for venue in nearby.venues for cuisine in venue.cuisines}
    request = parse_plan(typed)
    if request.occasions and request == PlanRequest(request.stops, occasions=request.occasions, wishes=request.wishes):
        asked, occasions = request.stops or Stops(), request.occasions
    else:
        asked, occasions = parse_stops(typed, [*sorted(cuisines), *nearby.catalog.category_counts()]), ()
    if asked.preset:
        _require_preset(job.plan, asked.preset)
    spelt = {name: _spelling(job, nearby, name) for name in asked.counts}
    counts: dict[str, int] = {}
    for name, count in asked.counts.items():
        counts[spelt[name]] = counts.get(spelt[name], 0) + count
    if ANY_PLACE in counts and len(counts) > 1:
        raise Refusal(replies.name_every_stop())
    asked = replace(asked, counts=counts, order=tuple(spelt[name] for name in asked.order))

    def commit(context: Context) -> None:
        plan = context.stored_plan(job.plan.id)
        allow(context, plan, "set up")
        take_occasions(plan, occasions)
        take_stops(plan, asked)
        go_back(context, plan)
        context.say(replies.stops_set(plan, at_odd_hour=_is_at_odd_hour(plan)))

    return commit


def take_occasions(plan: Plan, occasions: Collection[str]) -> None:
    """The stops become the occasion's own, in place of those that were chosen or carried over."""
    if occasions:
        plan.occasions = [name for name in OCCASIONS if name in (*plan.occasions, *occasions)]
        plan.categories_chosen = False
        plan.take_occasions_stops()


def take_stops(plan: Plan, asked: Stops) -> None:
    if unsuited := [name for name in asked.counts if not plan.suits(name)]:
        raise Refusal(replies.unsuited_stops(unsuited, plan))
    plan.somewhere_new |= asked.somewhere_new
    if asked.preset:
        plan.set_preset(asked.preset)
    elif asked.counts:
        plan.set_stops(asked.counts, asked.order, asked.hour)
    if asked.preset or asked.counts:
        plan.categories_chosen, plan.bar_style = True, ""


@button("preset")
def tap_preset(context: Context, tap: Tap) -> Text:
    plan, preset = context.tapped_plan(tap.id), tap.word(0)
    if preset not in PRESETS:
        raise UnknownButton
    allow(context, plan, "set up")
    _require_preset(plan, preset)
    if not context.is_latest(f"stops:{plan.id}", for_group=True):
        return replies.kept_later_choice()
    take_stops(plan, Stops(preset=preset))
    turn_to(context, plan, "when" if _is_at_odd_hour(plan) else "")
    return replies.stops_set(plan, at_odd_hour=_is_at_odd_hour(plan))


@button("new")
def tap_somewhere_new(context: Context, tap: Tap) -> Text:
    plan, wanted = context.tapped_plan(tap.id), bool(tap.number(0, range(2)))
    allow(context, plan, "set up")
    if context.is_latest(f"new:{plan.id}", for_group=True):
        plan.somewhere_new = wanted
        go_back(context, plan)
    return replies.somewhere_new_set(plan)


@button("take_off")
def tap_take_off(context: Context, tap: Tap) -> Text:
    """Takes an occasion or a need off the plan."""
    plan, name = context.tapped_plan(tap.id), tap.word(0)
    allow(context, plan, "set up")
    if name not in (*OCCASIONS, *NEEDS):
        raise UnknownButton
    plan.occasions, plan.needs = ([own for own in names if own != name] for names in (plan.occasions, plan.needs))
    turn_to(context, plan, plan.card_page)
    return replies.lifted(name, plan)


@button("stop", toggles=True)
def tap_stop(context: Context, tap: Tap) -> Text:
    """Adds one such stop, and past the most takes them all away."""
    plan = context.tapped_plan(tap.id)
    allow(context, plan, "set up")
    name = next((name for name in (*plan.nearby.categories, *plan.categories) if key(name) == tap.word(0)), None)
    if name is None:
        raise Refusal(replies.stop_not_on_card())
    stops = {other: n for other, n in plan.categories.items() if (other == ANY_PLACE) == (name == ANY_PLACE)}
    count, is_alone = stops.get(name, 0), set(stops) <= {name}
    if sum(stops.values()) < MAX_STOPS and (count < _MOST_BY_TAPS or (is_alone and name == ANY_PLACE)):
        stops[name] = count + 1
    elif not count:
        raise Refusal(replies.too_many_stops(MAX_STOPS))
    elif is_alone:
        stops[name] = 1
    else:
        del stops[name]
    take_stops(plan, Stops(stops))
    turn_to(context, plan, plan.card_page)
    return replies.stops_set(plan)


def _require_preset(plan: Plan, preset: str) -> None:
    if not plan.stops_of(preset) and replace(plan, occasions=[]).stops_of(preset):
        stops = replace(plan, occasions=[]).stops_of(preset)
        raise Refusal(replies.unsuited_stops([name for name in dict.fromkeys(stops) if not plan.suits(name)], plan))
    if not plan.stops_of(preset):
        raise Refusal(replies.preset_not_here(preset, plan))


def _is_at_odd_hour(plan: Plan) -> bool:
    return bool(plan.preset and plan.start and abs(plan.start.hour - plan.usual_hour) > _HOURS_OFF)


def _spelling(job: JobContext, nearby: Nearby, name: str) -> str:
    """The card's own name for the same venues if it has one, so that its button gets the tick."""
    if stem(name) in (ANY_PLACE, "stop", "venue"):
        return ANY_PLACE
    if not nearby.count(name):
        raise Refusal(replies.no_such_stop(nearby.lacking(name, job), job.plan))
    venues = nearby.in_category(name)
    same = (offered for offered in job.plan.nearby.categories if stem(offered) == stem(name))
    return next((offered for offered in same if (nearby.in_category(offered) == venues).all()), name)
