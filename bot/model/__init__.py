"""The records that the store, the service and the renderer pass to each other. Times are Unix seconds."""

from bot.model.chat import Address, Member, Origin, Preferences, QueuedJob
from bot.model.message import Button, Delivery, Message, Urgency
from bot.model.package import (
    OWN_METHOD,
    Comparison,
    Doubt,
    DroppedPin,
    Explanation,
    Package,
    PastOuting,
    Remark,
    Stop,
    TurnedDown,
)
from bot.model.plan import ANY_PLACE, DEFAULT_RADIUS, Area, NearbySummary, Plan, Progress, Status, local_time
from bot.model.preset import DEFAULT_PRESET, PRESETS
from bot.model.rating import Leftover, Leftovers, Picks, PlaceDraft, Rating, Round, Said, Verb, Want

__all__ = [
    "ANY_PLACE",
    "DEFAULT_PRESET",
    "DEFAULT_RADIUS",
    "OWN_METHOD",
    "PRESETS",
    "Address",
    "Area",
    "Button",
    "Comparison",
    "Delivery",
    "Doubt",
    "DroppedPin",
    "Explanation",
    "Leftover",
    "Leftovers",
    "Member",
    "Message",
    "NearbySummary",
    "Origin",
    "Package",
    "PastOuting",
    "Picks",
    "PlaceDraft",
    "Plan",
    "Preferences",
    "Progress",
    "QueuedJob",
    "Rating",
    "Remark",
    "Round",
    "Said",
    "Status",
    "Stop",
    "TurnedDown",
    "Urgency",
    "Verb",
    "Want",
    "local_time",
]
