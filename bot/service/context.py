"""One transaction on behalf of a chat, and the checks that every action shares."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

from bot.errors import Refusal, UnknownButton
from bot.model import Address, Member, Message, Origin, Plan, Urgency
from bot.model.callback_data import Tap, encode
from bot.render.language import Text
from bot.render.replies import common
from bot.render.text import addressed, escape
from bot.settings import Settings
from bot.store import Store

T = TypeVar("T")

# Stands in for a member where updates are ordered for the whole group.
_GROUP = 0
_DOUBLE_TAP = 3  # seconds
# The views of a plan. Each has one live message, so that no message says something that has stopped being true.
PLAN_TEXTS = (
    *("card", "second_plan", "vote", "package", "offer", "options"),
    *("on", "reopened", "reminder", "cancelled", "follow_up"),
)
PLAN_ATTACHMENTS = ("map", "calendar")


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
    # A link to the bot's own chat, which the answer to a tap opens.
    opens: str | None = None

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

    def tapped_plan(self, plan_id: int | None, *, even_ended: bool = False) -> Plan:
        """The plan that a button names, provided it is this chat's. Replies then go to the plan's topic."""
        plan = self.store.plans.get(plan_id)
        if plan is None or plan.address.chat_id != self.address.chat_id:
            raise UnknownButton
        if not even_ended and plan.state(self.now) in ("finished", "cancelled", "expired"):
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

    def is_double_tap(self, tap: Tap) -> bool:
        """Whether it repeats a tap of a moment ago, or one that a flood limit has kept from showing."""
        topic = encode(tap.action, tap.id, *tap.args)
        earlier = self.store.inbox.claimed_at(existing(self.member).id, topic)
        if self.now - earlier < _DOUBLE_TAP or self.store.outbox.lags_since(self.address.chat_id, earlier):
            return True
        self.is_latest(topic)
        return False

    def save(self, plan: Plan) -> None:
        """Stores the plan, and redraws the messages that show it when there is room."""
        self.store.plans.save(plan, self.now)
        shown = {"package": plan.package_id, "on": plan.fixed_at, "offer": plan.offer_id, "options": plan.options}
        self.redraw(plan, "card", *(view for view, exists in shown.items() if exists))

    def post(self, plan: Plan, *views: str) -> None:
        for view in views:
            self.store.outbox.post(plan.address, f"{view}:{plan.id}")

    def redraw(self, plan: Plan, *views: str, urgency: Urgency = Urgency.LATER) -> None:
        """Of several redraws of one view, the most urgent counts."""
        for view in views:
            self.store.outbox.redraw(plan.address, f"{view}:{plan.id}", urgency)

    def refresh(self, plan: Plan, urgency: Urgency) -> None:
        """Redraws all that the chat has been told of the plan."""
        shown = (view for view in PLAN_TEXTS if self.store.outbox.last_post(f"{view}:{plan.id}"))
        self.redraw(plan, *shown, urgency=urgency)

    def retire(self, address: Address, view: str) -> None:
        """Marks the view's message as out of date, or removes it if it is a picture or a file."""
        outbox = self.store.outbox
        if earlier := outbox.last_post(view):
            kind = "removed" if view.partition(":")[0] in PLAN_ATTACHMENTS else "replaced"
            stub = f"{kind}:{address.chat_id}:{earlier.message_id}"
            outbox.forget_post(view)
            outbox.record_post(stub, address.chat_id, earlier.message_id, "", self.now)
            outbox.redraw(address, stub, Urgency.MARK)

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
