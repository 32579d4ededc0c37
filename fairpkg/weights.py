"""Every number that steers a choice, each with its origin.

The rules of a plan have no weights, as their order is strict: see `Flaws`. "Chosen on Phoenix" means by the replays
of real ratings in the docs.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Weights:
    # What members told us, in members served. A 5 in the plan is worth 1.
    liking: float = 0.5  # a favourite 4, or a mood; chosen on Phoenix
    dislike: float = 0.8  # a stop that a member gave 2, and twice that for a 1; a policy: nearly a favourite's worth
    veto_share: float = 1 / 8  # of the members, whose 1s rule a place out; a policy: up to eight, one is enough

    # What a guess must be before we call it a favourite. Policies, in stars.
    least_lift: float = 0.03  # that liked venues add to it
    lukewarm: float = 3.0  # the score that it must beat
    least_lead: float = 2.0  # of a 4 over all the member's lower ratings: one 2, or two 3s
    popular_stars: float = 0.15  # above the average venue, to call it popular
    popular_opinions: int = 4  # and the number of ratings behind that

    # Guesses, which settle ties. In chances of serving one member.
    dislike_risk: float = 0.5  # a sure guess of a dislike; chosen on Phoenix
    unvisited: float = 0.03  # the share of a guess that counts where the member has never been; chosen on Phoenix
    preference: float = 0.04  # a preferred venue, or one that is known to be open; an assumption
    chain_trust: float = 0.7  # how often another branch of a chain gets the same rating; an assumption
    unvisited_share: float = 0.5  # of a stated chance, where the member has never been; the middle of what may be

    # Taste before any rating. Assumptions, which ratings correct. The priors of the models stay beside their formulas.
    mood: float = 0.8  # stars, today, for a venue that fits a member's mood
    speciality: float = 0.08  # stars for having rarer tags than most
    chain: float = -0.3  # stars for being a chain, which is well known but seldom anyone's favourite
    sign: float = 1.4  # times as many visits for each sign of a well-known place, such as a website

    # Questions, in members served. Assumptions.
    drift: float = 0.15  # how far later answers will move a package's value, so that a runner-up may yet win
    promise: float = 0.1  # a likely favourite, for its own sake and for later outings
    variety: float = 0.8  # what a question leaves of the value of another with the very same tags
    least_gain: float = 0.05  # that makes another page worth a member's time
    nearly_all: float = 0.7  # of a category's venues: a tag on more tells them apart too little to offer as a mood
    mood_repeat: float = 0.25  # what a venue counts for the next mood, once an offered one reaches it

    # A season. Counts are in outings.
    resting_outings: int = 4  # an assumption: about a month, for a weekly group
    patience: int = 3  # the wait from which a member comes before any number of others; a policy
    behind: float = 1.2  # a member's worth grows so for each favourite fewer than the others had; chosen on Phoenix
    remembered_outings: int = 8  # over which that is counted; an assumption
    turn: float = 1.05  # and so if they have waited longest, which settles near ties; chosen on Phoenix

    # Drawbacks of a stop, in members served. Policies. A place that someone likes or wants has only the first.
    not_cheap: float = 0.2  # on a budget, a stop that is mid-priced or whose price nothing tells
    minor_sight: float = 0.4  # one with no article, size or reviews to its name; two of them cost less than a favourite
    second_best: float = 0.45  # a place that suits the outing less, such as a pub on a date; a mood outweighs it
    no_sight: float = 5.0  # a community garden, a playground or a mountain among the parks


WEIGHTS = Weights()
