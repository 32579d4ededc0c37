"""Every package shown, and the blind comparisons among them."""

import json
import sqlite3
from typing import Any

from bot.model import Comparison, Line, Offer, Visit
from bot.store.base import Tables, dump
from fairpkg.venue import Venue


class Packages(Tables):
    def add(self, offer: Offer, now: float) -> int:
        fairness = offer.served / len(offer.lines) if offer.visits else None
        package_id = self.insert(
            """INSERT INTO packages (plan_id, comparison_id, position, method, algorithm, settings, group_size,
                                     predicted_fairness, visits, better_walk, notes, asked_by, made_at)
               VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, (SELECT id FROM members WHERE id = ?), ?)""",
            *(offer.plan_id, offer.comparison_id, offer.position, offer.method, offer.algorithm, dump(offer.settings)),
            *(
                len(offer.lines),
                fairness,
                dump(offer.visits),
                offer.better_walk,
                dump(offer.notes),
                offer.asked_by,
                now,
            ),
        )
        for member_id, line in offer.lines.items():
            basis = "none" if not line.served else "guessed" if line.guessed else "rated"
            # Through `members`, because someone may have been forgotten while the package was being made.
            sql = "INSERT INTO package_members SELECT ?, id, ?, ?, ? FROM members WHERE id = ?"
            self.change(sql, package_id, line.served, basis, dump(line), member_id)
        return package_id

    def get(self, package_id: int | None) -> Offer | None:
        row = self.row("SELECT * FROM packages WHERE id = ?", package_id)
        return self._offer(row) if row else None

    def shown_in(self, plan_id: int) -> list[set[str]]:
        """The venues of each package that has been the plan."""
        stored = self.column("SELECT visits FROM packages WHERE plan_id = ? AND +comparison_id IS NULL", plan_id)
        return [{visit["venue"]["id"] for visit in json.loads(visits)} for visits in stored]

    def add_comparison(self, plan_id: int) -> int:
        return self.insert("INSERT INTO comparisons (plan_id) VALUES (?)", plan_id)

    def comparison(self, comparison_id: int | None) -> Comparison | None:
        row = self.row("SELECT * FROM comparisons WHERE id = ?", comparison_id)
        if row is None:
            return None
        sql = "SELECT * FROM packages WHERE comparison_id = ? ORDER BY id"
        offers = [self._offer(package) for package in self.rows(sql, comparison_id)]
        positions = range(len({offer.position for offer in offers} - {None}))
        scores = self.rows("SELECT position, member_id, score FROM blind_scores WHERE comparison_id = ?", comparison_id)
        return Comparison(
            id=row["id"],
            plan_id=row["plan_id"],
            revealed=row["revealed_at"] is not None,
            options=[[offer for offer in offers if offer.position == position] for position in positions],
            empty_handed=[offer.method for offer in offers if offer.position is None],
            scores=[{member: score for at, member, score in scores if at == position} for position in positions],
        )

    def unrevealed_comparison(self, plan_id: int) -> Comparison | None:
        sql = "SELECT id FROM comparisons WHERE plan_id = ? AND revealed_at IS NULL"
        return self.comparison(self.value(sql, plan_id))

    def score(self, comparison_id: int, position: int, member_id: int, score: float, now: float) -> None:
        sql = "INSERT OR REPLACE INTO blind_scores VALUES (?, ?, ?, ?, ?)"
        self.change(sql, comparison_id, position, member_id, score, now)

    def reveal(self, comparison_id: int, now: float) -> None:
        self.change("UPDATE comparisons SET revealed_at = ? WHERE id = ?", now, comparison_id)

    def _offer(self, row: sqlite3.Row) -> Offer:
        lines = self.rows("SELECT member_id, line FROM package_members WHERE package_id = ?", row["id"])
        plain = ("id", "plan_id", "comparison_id", "position", "method", "algorithm", "better_walk", "asked_by")
        return Offer(
            **{name: row[name] for name in plain},
            made_at=row["made_at"],
            settings=json.loads(row["settings"]),
            notes=json.loads(row["notes"]),
            visits=[_visit(visit) for visit in json.loads(row["visits"])],
            lines={member_id: Line(**json.loads(line)) for member_id, line in lines},
        )


def _visit(stored: dict[str, Any]) -> Visit:
    venue = stored.pop("venue")
    venue.update(categories=tuple(venue["categories"]), cuisines=tuple(venue["cuisines"]))
    return Visit(Venue(**venue), **stored)
