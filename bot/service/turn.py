"""One transaction on behalf of a chat, and the checks that every action shares."""

from dataclasses import dataclass
from typing import Any, TypeVar

from bot.errors import Refusal
from bot.message import Message
from bot.model import Address, Member, Plan
from bot.render.text import escape
from bot.settings import Settings
from bot.store import Store
from bot.taps import UNKNOWN_BUTTON

T = TypeVar("T")

NO_PLAN = "No plan is open here. Send /plan to start one."
PLAN_OVER = "That plan is over. Send /plan for a new one."
# Stands in for a member where updates are ordered for the whole group.
_GROUP = 0


class RankUnknown(Exception):
    """The turn must be played again once it is known whether its sender is an admin."""


@dataclass
class Turn:
    """`member` is None for a job, an anonymous admin or a channel. `is_admin` is None until someone has asked."""

    store: Store
    settings: Settings
    bot_name: str
    address: Address
    now: float
    member: Member | None = None
    update_id: int = 0
    is_admin: bool | None = None

    def say(self, message: Message | str) -> None:
        """A string is plain text."""
        self.store.outbox.send(self.address, Message(escape(message)) if isinstance(message, str) else message)

    def sender(self) -> Member:
        """The person behind this turn, stored under their present name."""
        if self.member is None:
            raise Refusal("I can't tell who you are while you write anonymously. Tap the buttons instead.")
        self.store.members.save(self.member)
        return self.member

    def open_plan(self) -> Plan:
        plan = self.store.plans.open_at(self.address)
        if plan is None:
            raise Refusal(NO_PLAN)
        return plan

    def tapped_plan(self, plan_id: int | None, *, or_finished: bool = False) -> Plan:
        """The plan that a button names, provided it is this chat's. Replies then go to the plan's topic."""
        plan = self.store.plans.get(plan_id)
        if plan is None or plan.address.chat_id != self.address.chat_id:
            raise Refusal(UNKNOWN_BUTTON)
        if plan.status != "open" and not (or_finished and plan.status == "finished"):
            raise Refusal(PLAN_OVER)
        self.address = plan.address
        return plan

    def stored_plan(self, plan_id: int | None) -> Plan:
        """A job's plan as it stands now, which may differ from what the job read."""
        return existing(self.store.plans.get(plan_id))

    def require_author(self, plan: Plan, deed: str) -> None:
        if self.member and self.member.id == plan.author_id:
            return
        if self.is_admin is None:
            raise RankUnknown
        if not self.is_admin:
            raise Refusal(f"Only the plan's author or an admin can {deed}. Ask one of them.")

    def is_latest(self, topic: str, *, for_group: bool = False) -> bool:
        """False if this update arrived after a newer one about the same thing."""
        owner = _GROUP if for_group or self.member is None else self.member.id
        return self.store.inbox.claim_latest(owner, topic, self.update_id, self.now)

    def save(self, plan: Plan) -> None:
        self.store.plans.save(plan, self.now)
        self.redraw(plan, "card", *(["package"] if plan.package_id else []))

    def post(self, plan: Plan, *views: str) -> None:
        for view in views:
            self.store.outbox.post(plan.address, f"{view}:{plan.id}")

    def redraw(self, plan: Plan, *views: str) -> None:
        for view in views:
            self.store.outbox.redraw(plan.address, f"{view}:{plan.id}")

    def seconds_since_posted(self, view: str) -> float:
        if self.store.outbox.is_queued(self.address, view):
            return 0.0
        post = self.store.outbox.last_post(view)
        return self.now - post.posted_at if post else float("inf")

    def defer(self, kind: str, plan: Plan | None, **args: Any) -> None:
        """Queue a job behind the chat's others. Takes `Jobs.add`'s options too."""
        member_id = self.member.id if self.member else None
        self.store.jobs.add(kind, self.address, plan.id if plan else None, member_id, **args)

    def defer_anew(self, kind: str, plan: Plan, **args: Any) -> None:
        """Like `defer`, in place of any such job that waits or runs."""
        self.store.jobs.cancel(plan.id, kind)
        self.defer(kind, plan, **args)


def existing(record: T | None) -> T:
    """For a record that a foreign key or a stored id vouches for."""
    if record is None:
        raise LookupError("A record that others refer to is missing.")
    return record
