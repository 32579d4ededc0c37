"""Every package shown, and the blind comparisons among them."""

import json
import sqlite3
from typing import Any

from bot.model import Comparison, DroppedPin, Explanation, Option, Package, Plan, Remark, Stop
from bot.store.base import Tables, dump
from fairpkg.venue import Venue

_PLAIN = ("plan_id", "comparison_id", "position", "method", "algorithm", "better_walk")


class Packages(Tables):
    def add(self, package: Package, now: float) -> int:
        # Through `members`, because someone may have been forgotten while the package was being made.
        asked_by = self.value("SELECT id FROM members WHERE id = ?", package.asked_by)
        package_id = self.insert("packages", {**_row(package), "asked_by": asked_by, "made_at": now})
        self._add_lines(package_id, package)
        return package_id

    def rewrite(self, package_id: int, package: Package) -> None:
        """For the same stops explained afresh, where votes and buttons must go on naming them."""
        self.update("packages", package_id, _row(package))
        self.change("DELETE FROM package_members WHERE package_id = ?", package_id)
        self._add_lines(package_id, package)

    def _add_lines(self, package_id: int, package: Package) -> None:
        for member_id, explanation in package.explanations.items():
            basis = "none" if not explanation.served else "guessed" if explanation.guessed else "rated"
            sql = "INSERT INTO package_members SELECT ?, id, ?, ?, ? FROM members WHERE id = ?"
            self.change(sql, package_id, explanation.served, basis, dump(explanation), member_id)

    def get(self, package_id: int | None) -> Package | None:
        row = self.row("SELECT * FROM packages WHERE id = ?", package_id)
        return self._package(row) if row else None

    def shown_in(self, plan_id: int) -> list[set[str]]:
        """The venues of each package that has been the plan, or been shown beside it."""
        stored = self.column("SELECT visits FROM packages WHERE plan_id = ? AND +comparison_id IS NULL", plan_id)
        return [{visit["venue"]["id"] for visit in json.loads(visits)} for visits in stored]

    def options(self, plan: Plan) -> list[Option]:
        """The plan's shortlist, with the votes of those who are still in."""
        sql = """SELECT member_id FROM option_votes JOIN plan_members USING (member_id)
                 WHERE package_id = ? AND plan_id = ? ORDER BY option_votes.rowid"""
        packages = filter(None, map(self.get, plan.options))
        return [Option(package, self.column(sql, package.id, plan.id)) for package in packages]

    def toggle_vote(self, package_id: int, member_id: int) -> None:
        if not self.change("DELETE FROM option_votes WHERE package_id = ? AND member_id = ?", package_id, member_id):
            self.change("INSERT INTO option_votes VALUES (?, ?)", package_id, member_id)

    def forget_swaps(self, package: Package) -> None:
        """The group has taken these stops back, so that they were swapped out no longer counts against them."""
        sql = """DELETE FROM verdicts WHERE plan_id = ? AND verdict = 'rejected'
                 AND venue_id IN (SELECT value FROM json_each(?))"""
        self.change(sql, package.plan_id, dump(package.venue_ids))

    def add_comparison(self, plan_id: int) -> int:
        return self.insert("comparisons", {"plan_id": plan_id})

    def comparison(self, comparison_id: int | None) -> Comparison | None:
        row = self.row("SELECT * FROM comparisons WHERE id = ?", comparison_id)
        if row is None:
            return None
        sql = "SELECT * FROM packages WHERE comparison_id = ? ORDER BY id"
        packages = [self._package(stored) for stored in self.rows(sql, comparison_id)]
        positions = range(len({package.position for package in packages} - {None}))
        scores = self.rows("SELECT position, member_id, score FROM blind_scores WHERE comparison_id = ?", comparison_id)
        return Comparison(
            id=row["id"],
            plan_id=row["plan_id"],
            revealed=row["revealed_at"] is not None,
            options=[[package for package in packages if package.position == position] for position in positions],
            empty_handed=[package.method for package in packages if package.position is None],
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

    def _package(self, row: sqlite3.Row) -> Package:
        lines = self.rows("SELECT member_id, line FROM package_members WHERE package_id = ?", row["id"])
        return Package(
            **{name: row[name] for name in ("id", "asked_by", "made_at", *_PLAIN)},
            settings=json.loads(row["settings"]),
            notes=[_note(note) for note in json.loads(row["notes"])],
            stops=[read_stop(stop) for stop in json.loads(row["visits"])],
            explanations={member_id: Explanation(**json.loads(line)) for member_id, line in lines},
        )


def _row(package: Package) -> dict[str, Any]:
    size = len(package.explanations)
    row = {name: getattr(package, name) for name in _PLAIN}
    row.update(settings=dump(package.settings), visits=dump(package.stops), notes=dump(package.notes))
    return {**row, "group_size": size, "predicted_fairness": package.served / size if package.stops else None}


def _note(stored: dict[str, Any] | str) -> DroppedPin | Remark | str:
    if isinstance(stored, str):
        return stored
    return Remark(**stored) if "kind" in stored else DroppedPin(**stored)


def read_stop(stored: dict[str, Any]) -> Stop:
    venue = stored.pop("venue")
    venue.update(categories=tuple(venue["categories"]), cuisines=tuple(venue["cuisines"]))
    return Stop(Venue(**venue), **stored)
