"""One transaction on behalf of a chat, and the checks that every action shares."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

from bot.errors import Refusal, UnknownButton
from bot.model import Address, Member, Message, Origin, Plan, Urgency
from bot.render.language import Text
from bot.render.replies import common
from bot.render.text import addressed, escape
from bot.settings import Settings
from bot.store import Store

T = TypeVar("T")

# Stands in for a member where updates are ordered for the whole group.
_GROUP = 0


class RankUnknown(Exception):
    """The action must run again once it is known whether its sender is an admin."""


@dataclass(frozen=True)
class JobCall:
    """A job with its arguments, ready to be queued."""

    kind: str
    args: dict[str, Any]


@dataclass
class Context:
    """Where an action happens, and who asked for it.

    `member` is None for a job, an anonymous admin or a channel. `is_admin` is None until someone has asked.
    """

    store: Store
    settings: Settings
    bot_name: str
    address: Address
    now: float
    member: Member | None = None
    update_id: int = 0
    is_admin: bool | None = None
    origin: Origin | None = None
    # In a job, the member who asked for it.
    asker_id: int | None = None

    def say(self, message: Message | Text) -> None:
        """Replies where the sender wrote. What the group did not see, it does not see answered."""
        message = Message(escape(str(message))) if isinstance(message, Text) else message
        if self.origin and self.origin.is_ephemeral and not self.address.private:
            self.store.ephemerals.send(self.origin, message)
            return
        if message.opens_reply and not self.address.private:
            # Telegram opens the reply box only for a member who is mentioned.
            asker = self.member or self.store.members.get(self.asker_id)
            message = replace(message, text=addressed(message.text, asker.id, asker.first_name)) if asker else message
        self.store.outbox.send(self.address, message)

    def sender(self) -> Member:
        """The person who asked, stored under their present name."""
        if self.member is None:
            raise Refusal(common.anonymous())
        self.store.members.save(self.member)
        return self.member

    def open_plan(self) -> Plan:
        plan = self.store.plans.open_at(self.address)
        if plan is None:
            raise Refusal(common.no_plan())
        return plan

    def tapped_plan(self, plan_id: int | None, *, or_finished: bool = False) -> Plan:
        """The plan that a button names, provided it is this chat's. Replies then go to the plan's topic."""
        plan = self.store.plans.get(plan_id)
        if plan is None or plan.address.chat_id != self.address.chat_id:
            raise UnknownButton
        if plan.status != "open" and not (or_finished and plan.status == "finished"):
            raise Refusal(common.plan_over())
        self.address = plan.address
        return plan

    def stored_plan(self, plan_id: int | None) -> Plan:
        """A job's plan as it stands now, which may differ from what the job read."""
        return existing(self.store.plans.get(plan_id))

    def require_author(self, plan: Plan, refusal: Text) -> None:
        """Refuses anyone but the plan's author and the chat's admins."""
        if self.member and self.member.id == plan.author_id:
            return
        if self.is_admin is None:
            raise RankUnknown
        if not self.is_admin:
            raise Refusal(refusal)

    def is_latest(self, topic: str, *, for_group: bool = False) -> bool:
        """False if this update arrived after a newer one about the same thing."""
        owner = _GROUP if for_group or self.member is None else self.member.id
        return self.store.inbox.claim_latest(owner, topic, self.update_id, self.now)

    def save(self, plan: Plan) -> None:
        """Stores the plan, and redraws the messages that show it when there is room."""
        self.store.plans.save(plan, self.now)
        self.redraw(plan, "card", *(["package"] if plan.package_id else []))

    def post(self, plan: Plan, *views: str) -> None:
        for view in views:
            self.store.outbox.post(plan.address, f"{view}:{plan.id}")

    def redraw(self, plan: Plan, *views: str, urgency: Urgency = Urgency.LATER) -> None:
        """Of several redraws of one view, the most urgent counts."""
        for view in views:
            self.store.outbox.redraw(plan.address, f"{view}:{plan.id}", urgency)

    def seconds_since_posted(self, view: str) -> float:
        if self.store.outbox.is_queued(self.address, view):
            return 0.0
        post = self.store.outbox.last_post(view)
        return self.now - post.posted_at if post else float("inf")

    def queue(
        self,
        call: JobCall,
        plan: Plan | None,
        *,
        due_at: float = 0.0,
        replacing: bool = False,
        at: Address | None = None,
    ) -> None:
        """Queues a job behind the chat's others, or for a due time.

        It can be `replacing` the plan's jobs of its kind, and can run `at` another address than this one.
        """
        if replacing and plan:
            self.store.jobs.cancel(plan.id, call.kind)
        member_id = self.member.id if self.member and at is None else None
        if member_id and self.origin and not (self.origin.tap_id or self.address.private):
            self.sender()  # The job may have to ask them something, by name.
        self.store.jobs.add(call.kind, call.args, at or self.address, plan.id if plan else None, member_id, due_at)


def existing(record: T | None) -> T:
    """Unwraps a record that a foreign key or a stored id vouches for."""
    if record is None:
        raise LookupError("A record that others refer to is missing.")
    return record
