"""The blind comparison: the paper's user study, for one group."""

import random
from contextlib import suppress
from dataclasses import replace

from bot.errors import Refusal, UnknownButton
from bot.model import Comparison, Explanation, Message, Package, Plan
from bot.model.callback_data import Tap
from bot.render import comparison as render
from bot.render.language import Text
from bot.service.context import Context, existing
from bot.service.declare import button, command, view
from bot.service.jobs import Commit, JobContext, job, nothing
from bot.service.location.nearby import with_venues
from bot.service.recommend import choose, publish
from bot.service.recommend.explain import explained
from bot.service.recommend.inputs import PlanInputs, gather_inputs
from bot.service.recommend.no_package import explain_no_package
from fairpkg import NoPackage
from fairpkg.planning import Search

# The paper's methods by their name in the log, and the algorithm that runs each once per grid cell.
PAPER_METHODS = {"random": "random", "average": "average", "least-misery": "least-misery", "spc-greedy": "grid-greedy"}


@view("comparison")
def draw_introduction(context: Context, comparison_id: int) -> Message:
    comparison = existing(context.store.packages.comparison(comparison_id))
    saw_plan = context.stored_plan(comparison.plan_id).package_id is not None
    return render.introduction(comparison, context.store.plans.members(comparison.plan_id), saw_plan=saw_plan)


@view("option")
def draw_option(context: Context, comparison_id: int, position: int) -> Message:
    comparison = existing(context.store.packages.comparison(comparison_id))
    return render.option(comparison, position, context.store.venues.credits(comparison.options[position][0].venue_ids))


@command("compare", render.compare_help(), order=160, for_research=True)
def compare(context: Context, _: str) -> None:
    plan = context.open_plan()
    if context.store.packages.unrevealed_comparison(plan.id):
        raise Refusal(render.under_way())
    context.queue(make_comparison(), plan, replacing=True)


@job("compare")
@with_venues
def make_comparison(job: JobContext) -> Commit:
    inputs = gather_inputs(job)
    try:
        with choose.searching(inputs, algorithm="grid-greedy") as search:
            own, seed = explained(inputs, search, search.plan()), random.getrandbits(31)
            made = [*(_by_method(inputs, search, name, seed) for name in PAPER_METHODS), own]
    except NoPackage as error:
        message = explain_no_package(inputs, error)
        return lambda context: context.say(message)
    order = list({frozenset(package.venue_ids) for package in made if package.stops})
    random.shuffle(order)

    def commit(context: Context) -> None:
        packages = context.store.packages
        comparison_id = packages.add_comparison(job.plan.id)
        for package in made:
            position = order.index(frozenset(package.venue_ids)) if package.stops else None
            packages.add(replace(package, comparison_id=comparison_id, position=position), context.now)
        for name in views_of(existing(packages.comparison(comparison_id))):
            context.store.outbox.post(context.address, name)

    return commit


def views_of(comparison: Comparison) -> list[str]:
    options = (f"option:{comparison.id}:{position}" for position in range(len(comparison.options)))
    return [f"comparison:{comparison.id}", *options]


@button("score")
def tap_score(context: Context, tap: Tap) -> Text:
    plan, comparison = _tapped(context, tap)
    position, percent = tap.number(0, range(len(comparison.options))), tap.number(1, render.PERCENTAGES)
    if comparison.revealed:
        raise Refusal(render.scoring_ended())
    member = context.sender()
    if not context.store.plans.has_member(plan.id, member.id):
        raise Refusal(render.scores_for_members())
    if context.is_latest(f"score:{comparison.id}:{position}"):
        context.store.packages.score(comparison.id, position, member.id, percent / 100, context.now)
        comparison.scores[position][member.id] = percent / 100
    left = [n for n, scores in enumerate(comparison.scores) if member.id not in scores]
    if not left:
        _tally(context, comparison)
    return render.scored(position, percent, left)


@job("tally")
def tally(job: JobContext) -> Commit:
    """Counts the scores again after someone has joined or left."""
    plan = job.plan

    def commit(context: Context) -> None:
        if comparison := context.store.packages.unrevealed_comparison(plan.id):
            _tally(context, comparison)

    return commit


@command("reveal", render.reveal_help(), order=170, for_research=True)
def reveal(context: Context, _: str) -> None:
    _reveal_early(context, context.open_plan())


@button("reveal")
def tap_reveal(context: Context, tap: Tap) -> Text:
    plan, comparison = _tapped(context, tap)
    if not comparison.revealed:
        _reveal_early(context, plan)
    return render.results_below()


@button("take", costly=True)
def tap_take(context: Context, tap: Tap) -> Text:
    plan, comparison = _tapped(context, tap)
    position = tap.number(0, range(len(comparison.options)))
    # Any scored package will do: an old message may offer one that won on a single score.
    if not (comparison.revealed and comparison.scores[position]):
        raise UnknownButton
    if not context.store.plans.has_member(plan.id, context.sender().id):
        raise Refusal(render.for_members())
    # The last maker is the bot's own method if it is among them.
    package = comparison.options[position][-1]
    if not package.fits(plan):
        raise Refusal(render.outdated())
    context.queue(take_winner(package.id), plan, replacing=True)
    return render.checking(position)


@job("take")
def take_winner(job: JobContext, package_id: int) -> Commit:
    """Needs, members and answers may have come since the comparison, so its stops are judged afresh."""
    found = choose.reviewed(gather_inputs(job), existing(job.store.packages.get(package_id)))
    if found is None or found.is_unsuited:
        raise Refusal(render.outdated())
    if publish.is_same(job.store.packages.get(job.plan.package_id), found.kept):
        return nothing
    return publish.publish(job, found.kept, in_place=False)


def _by_method(inputs: PlanInputs, search: Search, name: str, seed: int) -> Package:
    """The method's package, which has no stops if it finds none."""
    with suppress(NoPackage):
        return replace(explained(inputs, search, search.by_scores(PAPER_METHODS[name], seed)), method=name)
    missed = dict.fromkeys(inputs.member_ids, Explanation("missed"))
    return Package(inputs.plan.id, name, PAPER_METHODS[name], inputs.logged_settings(), [], missed)


def _tally(context: Context, comparison: Comparison) -> None:
    members = context.store.plans.members(comparison.plan_id)
    if members and all(member.id in scores for member in members for scores in comparison.scores):
        _reveal(context, comparison)
    else:
        context.store.outbox.redraw(context.address, f"comparison:{comparison.id}")


def _reveal_early(context: Context, plan: Plan) -> None:
    comparison = context.store.packages.unrevealed_comparison(plan.id)
    if comparison is None:
        raise Refusal(render.none_waiting())
    context.require_author(plan, render.only_author_reveals())
    _reveal(context, comparison)


def _reveal(context: Context, comparison: Comparison) -> None:
    context.store.packages.reveal(comparison.id, context.now)
    context.store.outbox.redraw(context.address, f"comparison:{comparison.id}")
    context.say(render.results(comparison))


def _tapped(context: Context, tap: Tap) -> tuple[Plan, Comparison]:
    comparison = context.store.packages.comparison(tap.id)
    if comparison is None:
        raise UnknownButton
    return context.tapped_plan(comparison.plan_id), comparison
