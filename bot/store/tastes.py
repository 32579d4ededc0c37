"""The questions asked, and what members said: ratings, confirmations and vetoes."""

import json
import sqlite3
from collections.abc import Sequence
from typing import Literal

from bot.model import Plan, Rating, Round
from bot.model.rating import NeedAnswer, NeedQuestion
from bot.store.base import Tables, dump, id_list
from bot.store.venues import IN_BOX, box

Verdict = Literal["confirmed", "rejected", "vetoed"]

_TELL_A_TASTE = 5  # ratings


class Tastes(Tables):
    def add_round(self, plan_id: int, member_id: int | None, venue_ids: list[str], moods: list[str], scope: str) -> int:
        number = 1 + self.value("SELECT count(*) FROM rounds WHERE plan_id = ? AND member_id IS ?", plan_id, member_id)
        asked = {"venue_ids": dump(venue_ids), "moods": dump(moods), "scope": scope}
        return self.insert("rounds", {"plan_id": plan_id, "member_id": member_id, "number": number, **asked})

    def round(self, round_id: int) -> Round | None:
        row = self.row("SELECT * FROM rounds WHERE id = ?", round_id)
        return _round(row) if row else None

    def rounds(self, plan_id: int, member_id: int | None = None) -> list[Round]:
        """The group's polls, or one member's own rounds, oldest first."""
        sql = "SELECT * FROM rounds WHERE plan_id = ? AND +member_id IS ? ORDER BY id"
        return [_round(row) for row in self.rows(sql, plan_id, member_id)]

    def rate(self, rating: Rating, now: float) -> None:
        """Replacing the row gives it a new revision, which is how taste models learn of the change."""
        self.change(
            """INSERT OR REPLACE INTO ratings (member_id, venue_id, stars, source, plan_id, chat_id, at)
               VALUES (?, ?, ?, ?, ?, ?, ?)""",
            *(rating.member_id, rating.venue_id, rating.stars, rating.source, rating.plan_id, rating.chat_id, now),
        )
        self.change(
            "DELETE FROM verdicts WHERE member_id = ? AND plan_id = ? AND venue_id = ? AND verdict != 'vetoed'",
            *(rating.member_id, rating.plan_id, rating.venue_id),
        )

    def ratings(self, member_ids: Sequence[int]) -> list[Rating]:
        sql = """SELECT member_id, venue_id, stars, plan_id, chat_id, source FROM ratings
                 WHERE member_id IN (SELECT value FROM json_each(?))"""
        return [Rating(*row) for row in self.rows(sql, id_list(member_ids))]

    def stars(self, member_id: int, venue_ids: Sequence[str]) -> dict[str, int | None]:
        """A member's answers about these venues; None is a skip."""
        sql = """SELECT venue_id, stars FROM ratings
                 WHERE member_id = ? AND venue_id IN (SELECT value FROM json_each(?))"""
        return dict(self.db.execute(sql, (member_id, id_list(venue_ids))))

    def answered_at(self, member_id: int, venue_id: str) -> float:
        return self.value("SELECT at FROM ratings WHERE member_id = ? AND venue_id = ?", member_id, venue_id) or 0.0

    def strong_answers(self, member_id: int, plan: Plan) -> dict[str, int]:
        """A member's likes and dislikes that were given for this plan or lie in its area, the latest first."""
        sql = f"""SELECT id, ratings.stars FROM ratings CROSS JOIN venues ON id = venue_id
                  WHERE member_id = ? AND ratings.stars != 3 AND NOT retired
                  AND (venues.chat_id IS NULL OR venues.chat_id = ?) AND (plan_id = ? OR {IN_BOX})
                  ORDER BY revision DESC"""
        area = box(*plan.area.position, plan.area.radius)
        return dict(self.db.execute(sql, (member_id, plan.address.chat_id, plan.id, *area)))

    def left_out_in_polls(self, plan_id: int) -> list[tuple[int, str]]:
        """(member id, venue id) for each place that a member passed over in a poll that they answered."""
        sql = """WITH shown AS (SELECT rounds.id AS poll, value AS venue FROM rounds, json_each(venue_ids)
                                WHERE plan_id = ?1 AND +member_id IS NULL)
                 SELECT DISTINCT joined.member_id, other.venue FROM plan_members AS joined CROSS JOIN shown
                 CROSS JOIN ratings ON ratings.member_id = joined.member_id AND venue_id = shown.venue
                 CROSS JOIN shown AS other ON other.poll = shown.poll
                 WHERE joined.plan_id = ?1 AND ratings.plan_id = ?1 AND source = 'poll' AND NOT EXISTS (
                     SELECT 1 FROM ratings WHERE member_id = joined.member_id AND venue_id = other.venue)"""
        return self.db.execute(sql, (plan_id,)).fetchall()

    def who_rated(self, plan_id: int) -> set[int]:
        """The members with a rating that was given for this plan, or that answers one of its polls."""
        sql = """SELECT member_id FROM plan_members AS joined WHERE plan_id = ?1 AND EXISTS (
                     SELECT 1 FROM ratings WHERE member_id = joined.member_id AND stars IS NOT NULL
                     AND (plan_id = ?1 OR venue_id IN (
                         SELECT value FROM rounds, json_each(venue_ids) WHERE plan_id = ?1 AND +member_id IS NULL)))"""
        return set(self.column(sql, plan_id))

    def known_before(self, plan: Plan) -> set[int]:
        """The members whose other outings left a favourite in this plan's area, or a few ratings anywhere."""
        sql = f"""SELECT member_id FROM plan_members AS joined CROSS JOIN ratings USING (member_id)
                  CROSS JOIN venues ON id = venue_id
                  WHERE joined.plan_id = ? AND ratings.plan_id IS NOT joined.plan_id AND ratings.stars IS NOT NULL
                  GROUP BY member_id HAVING count(*) >= ? OR max(ratings.stars >= 4 AND {IN_BOX})"""
        return set(self.column(sql, plan.id, _TELL_A_TASTE, *box(*plan.area.position, plan.area.radius)))

    def revisions_after(self, revision: int) -> list[tuple[int, int, str, int | None]]:
        """(revision, member id, venue id, stars) of each rating changed since, oldest first."""
        sql = "SELECT revision, member_id, venue_id, stars FROM ratings WHERE revision > ? ORDER BY revision"
        return self.db.execute(sql, (revision,)).fetchall()

    def set_verdict(self, plan_id: int, member_id: int, venue_id: str, verdict: Verdict) -> None:
        """A veto stands, whatever is tapped after it."""
        sql = """INSERT INTO verdicts SELECT id, ?2, ?3, ?4 FROM members WHERE id = ?1
                 ON CONFLICT (member_id, plan_id, venue_id)
                 DO UPDATE SET verdict = excluded.verdict WHERE verdict != 'vetoed'"""
        self.change(sql, member_id, plan_id, venue_id, verdict)

    def verdicts(self, plan_id: int) -> list[tuple[int, str, Verdict]]:
        sql = "SELECT member_id, venue_id, verdict FROM verdicts WHERE plan_id = ?"
        return self.db.execute(sql, (plan_id,)).fetchall()

    def vetoed(self, plan: Plan, member_ids: Sequence[int]) -> set[str]:
        """Venues vetoed in this plan, or by one of these members in an earlier plan of the chat."""
        sql = """SELECT venue_id FROM verdicts WHERE plan_id = ?1 AND verdict = 'vetoed'
                 UNION SELECT venue_id FROM verdicts CROSS JOIN plans ON plans.id = plan_id
                 WHERE member_id IN (SELECT value FROM json_each(?3)) AND verdict = 'vetoed' AND chat_id = ?2"""
        return set(self.column(sql, plan.id, plan.address.chat_id, id_list(member_ids)))

    def need_questions(self, member_ids: Sequence[int]) -> list[NeedQuestion]:
        """Those about needs that the members still have, oldest first."""
        sql = """SELECT need_questions.* FROM need_questions JOIN members ON members.id = member_id
                 WHERE member_id IN (SELECT value FROM json_each(?)) AND need IN (SELECT value FROM json_each(needs))
                 ORDER BY need_questions.id"""
        return [NeedQuestion(*row) for row in self.rows(sql, id_list(member_ids))]

    def ask_needs(self, plan_id: int, member_id: int, questions: Sequence[tuple[str, str]]) -> None:
        """Makes these (venue id, need) the member's open questions in a plan. A yes or a no stays."""
        self.change(
            """DELETE FROM need_questions WHERE member_id = ? AND plan_id = ? AND answer IS NULL
               AND (venue_id, need) NOT IN (
                   SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(?))""",
            *(member_id, plan_id, dump(questions)),
        )
        sql = """INSERT INTO need_questions (member_id, venue_id, need, plan_id) VALUES (?, ?, ?, ?)
                 ON CONFLICT (member_id, venue_id, need) DO UPDATE SET plan_id = excluded.plan_id, answer = NULL
                 WHERE plan_id != excluded.plan_id AND coalesce(answer, 'unsure') = 'unsure'"""
        for venue_id, need in questions:
            self.change(sql, member_id, venue_id, need, plan_id)

    def answer_need(self, question_id: int, plan_id: int, answer: NeedAnswer | None) -> None:
        self.change("UPDATE need_questions SET answer = ?, plan_id = ? WHERE id = ?", answer, plan_id, question_id)

    def veto_count(self, member_id: int) -> int:
        sql = "SELECT count(DISTINCT venue_id) FROM verdicts WHERE member_id = ? AND verdict = 'vetoed'"
        return self.value(sql, member_id)

    def lift_vetoes(self, member_id: int) -> None:
        self.change("DELETE FROM verdicts WHERE member_id = ? AND verdict = 'vetoed'", member_id)


def _round(row: sqlite3.Row) -> Round:
    return Round(**{**row, "venue_ids": json.loads(row["venue_ids"]), "moods": json.loads(row["moods"])})
