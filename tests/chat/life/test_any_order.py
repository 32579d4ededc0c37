"""Members' taps and commands and the passing of time, in any order that a seeded state machine finds."""

import asyncio
import re
import shutil
import time
from contextlib import AsyncExitStack

import time_machine
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from bot.localapi import LocalTelegram
from bot.store import Store
from tests.chat.life.club import DAY, HOUR, MONDAY_NOON, build_town, labels, maps, saying, wait
from tests.chat.world import World, stop_names

COMMANDS = [
    *("/plan", "/plan dinner tomorrow 19:00", "/plan every fri 19:00", "/go", "/go", "/options", "/swap 1", "/cancel"),
    *("/when tomorrow 20:00", "/when thu or fri", "/when any", "/join", "/leave", "/walk 5 min", "/feedback"),
    *("/love Oven", "/avoid Grill", "/calendar", "/history"),
]
# Telegram lets anyone tap these at any time. The rest of a card's buttons lead to its settings.
MOVING = re.compile(
    "It's on|Reopen|Undo|Replace|both|make it|coming|book|Swap|Another|Take|Change|^[ABC]|None|:00|didn't"
)
PEOPLE = st.integers(0, 3)


class Outings(RuleBasedStateMachine):
    def __init__(self, template, folder):
        super().__init__()
        self.runner, self.stack = asyncio.Runner(), AsyncExitStack()
        self.clock = self.stack.enter_context(time_machine.travel(MONDAY_NOON.timestamp()))
        self.runner.run(self._start(shutil.copy(template, folder / "bot.db")))
        self.store = self.stack.enter_context(Store(self.world.db))
        self.seen_buttons = []

    async def _start(self, db):
        self.world = World(await self.stack.enter_async_context(LocalTelegram(flood=None)), db)
        self.stack.push_async_callback(self.world.stop)
        await self.world.start()
        self.group = await self.world.group("Ann", "Bo", "Cy", "Di")

    def teardown(self):
        self.runner.run(self.stack.aclose())
        self.runner.close()

    @initialize(time=st.sampled_from(["", "tomorrow 19:00", "thu or fri", "every thu 19:00"]), steps=st.integers(0, 2))
    def begin(self, time, steps):
        self.send(0, f"/plan {time}")
        self.send(1, "/love Grill")
        if steps:
            self.send(1, "/go")
        if steps == 2:
            self.press(1, self.group.package, self.group.package.button("It's on"))

    @rule(person=PEOPLE, text=st.sampled_from(COMMANDS))
    def command(self, person, text):
        self.follow(person, self.send(person, text))

    @rule(person=PEOPLE, choice=st.integers(0, 99), which=st.sampled_from(["moving", "moving", "any", "stale"]))
    def tap(self, person, choice, which):
        live = [(m, button) for m in self.group.chat.bot_messages for button in m.buttons if button.data]
        moving = [(message, button) for message, button in live if MOVING.search(button.text)]
        self.seen_buttons += moving
        if buttons := {"moving": moving, "any": live, "stale": self.seen_buttons}[which][::-1]:
            message, button = buttons[choice % len(buttons)]
            if not message.deleted:
                self.follow(person, self.press(person, message, button))

    @rule(seconds=st.sampled_from([70, 70, 2 * HOUR, DAY, 3 * DAY]))
    def time_passes(self, seconds):
        """Stops that the group has seen change only if it has asked for that, by a vote or a deadline."""
        before = {plan.id: self.stops(plan) for plan in self.plans() if not (plan.options or plan.deadline)}
        self.runner.run(wait(self.world, self.clock, seconds))
        assert all(self.stops(plan) == before[plan.id] for plan in self.plans() if before.get(plan.id))

    def send(self, person, text):
        """What the bot answered. A command that it does not answer must change what the chat shows."""
        sender, before = self.group.people[person], self.screen()
        asked = sender.command(self.group.chat, text)
        self.runner.run(self.world.settle())
        answer = self.group.chat.find(after=asked, only_for=sender) or self.group.chat.find(after=asked)
        is_repeat = text in ("/go", "/options") and (self.group.package or self.group.shortlist)
        assert answer or self.screen() != before or is_repeat, text
        return answer.text if answer and not answer.buttons else ""

    def press(self, person, message, button):
        """The toast, if it is a refusal. Every tap gets one, or opens a page."""
        sender, before = self.group.people[person], self.screen()
        tap = self.runner.run(self.group.tap(sender, message, button))
        assert tap.text or tap.url or self.group.chat.only_for(sender) or self.screen() != before, button
        self.check_answer(sender, button, tap)
        return tap.text if tap.alert else ""

    def check_answer(self, sender, button, tap):
        """An answer that was not refused is stored, and shows where its message lists answers."""
        action, subject, *_ = (*button.data.split(":"), "0")
        if tap.alert or tap.text == "I got that already.":
            return
        if action in ("coming", "guest", "leave"):
            assert self.store.plans.has_member(int(subject), sender.id) == (action != "leave")
        if action == "vote" and "You can come" in tap.text:
            assert any(sender.first_name in message.text for message in saying(self.group, ":00 · "))
        if action == "choose" and "You'd go" in tap.text:
            assert any(re.search(f"👍.*{sender.first_name}", message.text) for message in saying(self.group, "👍"))
        if action == "absent":
            assert sender.id in self.store.feedback.who_stayed_away(int(subject))

    def follow(self, person, advice):
        """Does what a refusal says, which must not be refused in its turn."""
        if "Tap Reopen" in advice or "tap Reopen" in advice:
            message = self.group.chat.find(button="Reopen")
            refusal = self.press(person, message, message.button("Reopen"))
            if "I'm in" in refusal:
                self.press(person, message, next(b for b in self.joins() if b.data == f"join:{plan_of(message)}"))
                refusal = self.press(person, message, message.button("Reopen"))
            assert not refusal
        elif "Tap “I'm in” on its card" in advice:
            assert self.joins()
        elif re.search(r"(or|Send|with) /when", advice):
            assert "🕖" in self.send(person, "/when tomorrow 18:00")
        elif "Send /plan" in advice:
            card = self.group.card
            self.send(person, "/plan")
            assert self.group.card is not card or self.group.chat.find(button="Plan both")
        elif "Send /join first" in advice:
            assert "is in" in self.send(person, "/join")
        elif "Send /go" in advice and "to redo" not in advice:
            assert "Send /go" not in self.send(person, "/go")

    @invariant()
    def every_message_is_true(self):
        now, plans, group = time.time(), self.plans(), self.group
        on = [plan for plan in plans if plan.state(now) in ("on", "on-untimed")]
        announced = [message for message in group.chat.bot_messages if "+1" in labels(message)]
        assert sorted(map(plan_of, announced)) == [plan.id for plan in on]
        for message in announced:
            plan = self.store.plans.get(plan_of(message))
            assert re.findall(r"^\d\. (\w+)", message.text, re.MULTILINE) == self.stops(plan)
            assert (f"{plan.start:%-d %b, %H:%M}" if plan.start else "No time yet") in message.text
            names, guests = re.search(r"coming: (.*)|$", message.text)[1] or "", self.store.plans.guests(plan.id)
            members = {member.first_name: member.id for member in self.store.plans.members(plan.id)}
            coming = [members[name] for name in re.findall("[A-Z][a-z]+", names)]
            assert f"{sum(1 + guests.get(member, 0) for member in coming)} coming" in message.text or not coming
        # The announcement, the card and the stops each say it once.
        assert len(on) <= len(saying(group, "It's on!")) - len(saying(group, "“✅ It's on!”")) + len(on) <= 4 * len(on)

        cancelled = [plan for plan in plans if plan.status == "cancelled"]
        assert len(saying(group, "\nCancelled.")) == len(cancelled) >= len(saying(group, "is cancelled"))
        fixed = {(f"{plan.start:%H:%M}", self.stops(plan)[0]) for plan in plans if plan.fixed_at and plan.start}
        for message in saying(group, "See you at"):
            assert re.search(r"at (\S+), at (\w+)", message.text).groups() in fixed

        standing = [self.stops(plan) for plan in plans if plan.package_id and plan not in cancelled]
        shown = [stop_names(m) for m in group.chat.bot_messages if "🧭 Directions" in labels(m) and m not in announced]
        assert sorted(shown) == sorted(standing)
        for plan in plans:
            if plan.state(now) == "proposed" and plan.start and self.store.plans.size(plan.id):
                assert saying(group, f"{plan.start:%A %-d %b, %H:%M}") or saying(group, "has changed since")
        routes = [re.findall(r"\d (\w+)", caption) for caption in maps(group) if re.match("🗺 1", caption)]
        assert all(route in map(self.stops, plans) for route in routes)

        for card in saying(group, "Outing near"):
            if "I make the plan on" in card.text:
                assert self.store.jobs.due_at("deadline", plan_of(card)) > now - 1
            if "after a quiet minute" in card.text:
                assert self.store.jobs.has("go_when_quiet", plan_of(card))
        assert not saying(group, "went wrong") and self.world.refused_calls() == []

    def plans(self):
        return [self.store.plans.get(plan_id) for (plan_id,) in self.world.sql("SELECT id FROM plans ORDER BY id")]

    def stops(self, plan):
        return self.store.packages.get(plan.package_id).venue_ids if plan.package_id else []

    def joins(self):
        return [b for m in self.group.chat.bot_messages for b in m.buttons if (b.data or "").startswith("join:")]

    def screen(self):
        return repr(self.group.chat.bot_messages)


def plan_of(message):
    """From a button that names the plan."""
    return next(int(b.data.split(":")[1]) for b in message.buttons if re.match("reopen|card", b.data or ""))


def test_no_order_of_events_makes_the_chat_lie_or_give_advice_that_fails(helsinki_db, tmp_path_factory):
    town = World(None, shutil.copy(helsinki_db, tmp_path_factory.mktemp("town") / "town.db"))
    build_town(town)
    quick = settings(
        max_examples=8,
        stateful_step_count=40,
        deadline=None,
        derandomize=True,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(lambda: Outings(town.db, tmp_path_factory.mktemp("outings")), settings=quick)
