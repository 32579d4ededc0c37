"""Answers to the follow-up poll, and the history that they make."""

import json
import time
from statistics import median_high

from bot.model import Area, Explanation, PastOuting, Plan, Rating, TurnedDown
from bot.store.base import Tables, dump
from bot.store.packages import read_stop
from bot.store.plans import IS_FIXED

# A member of the plan whom its time suited, and who did not say that they stayed away. Their own word outranks a vote.
_CAME = """plan_members.plan_id = plans.id AND coalesce(
    (SELECT NOT absent FROM feedback WHERE plan_id = plans.id AND member_id = plan_members.member_id),
    times IS NULL
    OR plan_members.member_id IN (SELECT member_id FROM package_members WHERE package_id = plans.package_id))"""
# An outing counts if it was on or someone answered its follow-up, unless it was cancelled or nobody came.
_COUNTS = f"""status IN ('open', 'finished') AND EXISTS (SELECT 1 FROM plan_members WHERE {_CAME})
    AND ({IS_FIXED} OR EXISTS (SELECT 1 FROM feedback WHERE plan_id = plans.id AND NOT absent))"""


class Feedback(Tables):
    def answer(
        self, plan_id: int, member_id: int, now: float, *, score: float | None = None, satisfied: bool | None = None
    ) -> None:
        """Record either answer, keeping the other."""
        sql = """INSERT INTO feedback (plan_id, member_id, score, satisfied, at) VALUES (?, ?, ?, ?, ?)
                 ON CONFLICT (plan_id, member_id) DO UPDATE SET absent = 0, at = excluded.at,
                 score = coalesce(excluded.score, score), satisfied = coalesce(excluded.satisfied, satisfied)"""
        self.change(sql, plan_id, member_id, score, satisfied, now)

    def answer_of(self, plan_id: int, member_id: int) -> tuple[float | None, int | None, bool]:
        """The member's score and `satisfied`, and whether they said that they did not go."""
        sql = "SELECT score, satisfied, absent FROM feedback WHERE plan_id = ? AND member_id = ?"
        score, satisfied, absent = self.row(sql, plan_id, member_id) or (None, None, False)
        return score, satisfied, bool(absent)

    def mark_absent(self, plan_id: int, member_id: int, now: float) -> None:
        self.change("INSERT OR REPLACE INTO feedback VALUES (?, ?, NULL, NULL, 1, ?)", plan_id, member_id, now)

    def clear(self, plan_id: int) -> None:
        self.change("DELETE FROM feedback WHERE plan_id = ?", plan_id)

    def who_answered(self, plan_id: int, *, since: float) -> set[int]:
        return set(self.column("SELECT member_id FROM feedback WHERE plan_id = ? AND at >= ?", plan_id, since))

    def who_stayed_away(self, plan_id: int) -> set[int]:
        return set(self.column("SELECT member_id FROM feedback WHERE plan_id = ? AND absent", plan_id))

    def unmark_absent(self, plan_id: int, member_id: int) -> None:
        self.change("DELETE FROM feedback WHERE plan_id = ? AND member_id = ? AND absent", plan_id, member_id)

    def rating_before(self, plan_id: int, member_id: int, venue_id: str) -> Rating | None:
        """What a member had said of a venue before the plan's follow-up."""
        row = self.row("SELECT * FROM ratings WHERE member_id = ? AND venue_id = ?", member_id, venue_id)
        if row and (row["plan_id"], row["source"]) == (plan_id, "visit"):
            row = row["replaced"] and json.loads(row["replaced"])
        said = [row[name] for name in ("stars", "plan_id", "chat_id", "source")] if row else []
        return Rating(member_id, venue_id, *said) if said else None

    def keep_rating_before(self, rating: Rating) -> None:
        sql = "UPDATE ratings SET replaced = ? WHERE member_id = ? AND venue_id = ?"
        self.change(sql, dump(rating), rating.member_id, rating.venue_id)

    def visit_stars(self, plan_id: int, member_id: int) -> dict[str, int]:
        """What a member said of each stop in the plan's follow-up."""
        sql = """SELECT venue_id, stars FROM ratings
                 WHERE member_id = ? AND plan_id = ? AND source = 'visit' AND stars IS NOT NULL"""
        return {row["venue_id"]: row["stars"] for row in self.rows(sql, member_id, plan_id)}

    def report_price(self, chat_id: int, member_id: int, venue_id: str, level: int) -> None:
        self.change("INSERT OR REPLACE INTO price_reports VALUES (?, ?, ?, ?)", chat_id, member_id, venue_id, level)

    def prices(self, chat_id: int) -> dict[str, int]:
        """The median of what a chat's members say that each venue cost, and of two the higher."""
        sql = "SELECT venue_id, json_group_array(level) FROM price_reports WHERE chat_id = ? GROUP BY venue_id"
        return {venue_id: median_high(json.loads(levels)) for venue_id, levels in self.rows(sql, chat_id)}

    def turned_down(self, plan: Plan) -> list[TurnedDown]:
        """What members swapped out of the chat's last three outings, and those in which they loved no stop."""
        sql = """SELECT plans.id, touched_at, visits FROM plans JOIN packages ON packages.id = package_id
                 WHERE chat_id = ? AND status = 'finished' ORDER BY plans.id DESC LIMIT 3"""
        rated_since = """SELECT venue_id FROM ratings WHERE member_id = ? AND stars IS NOT NULL
                         AND (at > ? OR plan_id = ? AND source = 'visit')"""
        swapped = "SELECT member_id, venue_id FROM verdicts WHERE plan_id = ? AND verdict = 'rejected'"
        found = []
        for past_id, ended_at, visits in self.rows(sql, plan.address.chat_id):
            stops = {visit["venue"]["id"] for visit in json.loads(visits)}
            unhappy = self.column("SELECT member_id FROM feedback WHERE plan_id = ? AND satisfied = 0", past_id)
            swaps = self.rows(swapped, past_id)
            refusals = [(member_id, stops, True) for member_id in unhappy]
            refusals += [(member_id, {venue_id}, False) for member_id, venue_id in swaps]
            for member_id, venue_ids, is_whole in refusals:
                since = set(self.column(rated_since, member_id, ended_at, past_id))
                found.append(TurnedDown(member_id, venue_ids, is_whole, since))
        return found

    def outings(self, chat_id: int, limit: int = -1) -> list[PastOuting]:
        """A chat's outings that someone came to, or is coming to, newest first."""
        sql = f"""SELECT plans.id, package_id, coalesce(starts_at, made_at) AS at, visits,
                         json_extract(setup, '$.place') AS place, status = 'open' AND coalesce(starts_at > ?2,
                             followed_up_at IS NULL AND plans.id = (SELECT max(id) FROM plans WHERE chat_id = ?1)
                         ) AS is_ahead,
                         (SELECT json_group_array(score) FROM feedback WHERE plan_id = plans.id AND score IS NOT NULL)
                         AS scores,
                         (SELECT json_group_array(json_array(plan_members.member_id, json(line)))
                          FROM plan_members
                          LEFT JOIN package_members ON package_members.package_id = plans.package_id
                                                    AND package_members.member_id = plan_members.member_id
                          WHERE {_CAME}) AS lines
                  FROM plans JOIN packages ON packages.id = package_id WHERE chat_id = ?1 AND {_COUNTS}
                  AND (status = 'finished' OR {IS_FIXED} OR coalesce(starts_at, 0) <= ?2)
                  ORDER BY at DESC, plans.id DESC LIMIT ?3"""
        return [
            PastOuting(
                plan_id=row["id"],
                at=row["at"],
                is_ahead=bool(row["is_ahead"]),
                area=Area(**json.loads(row["place"])),
                stops=[read_stop(visit).venue for visit in json.loads(row["visits"])],
                lines={member: Explanation(**line or {"basis": "late"}) for member, line in json.loads(row["lines"])},
                scores=json.loads(row["scores"]),
            )
            for row in self.rows(sql, chat_id, time.time(), limit)
        ]
