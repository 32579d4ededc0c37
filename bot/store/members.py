"""People: their names and needs, a copy of their data, and its erasure."""

import json
import secrets
from collections.abc import Sequence
from typing import Any

from bot.model import Member
from bot.store.base import Tables, dump, id_list

_OWN_DATA = {
    "profile": """SELECT id AS telegram_id, first_name, last_name, username, pseudonym, needs, language AS app_language,
                         (SELECT language FROM chats WHERE chats.id = members.id) AS chosen_language
                  FROM members WHERE id = ?""",
    "plans": """SELECT plan_id AS plan, chat_id AS chat, author_id IS member_id AS started_by_you, moods,
                       guests, booker_id IS member_id AS you_book, changed_by IS member_id AS you_confirmed_or_reopened
                FROM plan_members JOIN plans ON id = plan_id WHERE member_id = ?""",
    "invitations": "SELECT plan_id AS plan FROM invitations WHERE member_id = ?",
    "shortlist_votes": "SELECT package_id AS package FROM option_votes WHERE member_id = ?",
    "time_votes": "SELECT plan_id AS plan, times FROM plan_members WHERE member_id = ? AND times IS NOT NULL",
    "starting_points": """SELECT plan_id AS plan, start_latitude AS latitude, start_longitude AS longitude
                          FROM plan_members WHERE member_id = ? AND start_latitude IS NOT NULL""",
    "ratings": """SELECT name AS venue, venue_id, ratings.stars, ratings.source, plan_id AS plan, replaced,
                         datetime(at, 'unixepoch') AS utc
                  FROM ratings JOIN venues ON id = venue_id WHERE member_id = ?""",
    "verdicts": """SELECT plan_id AS plan, name AS venue, verdict
                   FROM verdicts JOIN venues ON id = venue_id WHERE member_id = ?""",
    "needs_at_places": """SELECT name AS venue, venue_id, need, answer
                          FROM need_questions JOIN venues ON venues.id = venue_id WHERE member_id = ?""",
    "private_questions": "SELECT plan_id AS plan, venue_ids FROM rounds WHERE member_id = ?",
    "picks": "SELECT plan_id AS plan, screen, is_done FROM picks WHERE member_id = ?",
    "places_added": """SELECT id AS venue_id, chat_id AS chat, name, categories, cuisines, latitude, longitude
                       FROM venues WHERE added_by = ?""",
    "places_being_added": "SELECT chat_id AS chat, place FROM place_drafts WHERE member_id = ?",
    "places_to_try": """SELECT wants.chat_id AS chat, name AS venue, venue_id, datetime(at, 'unixepoch') AS utc
                        FROM wants JOIN venues ON venues.id = venue_id WHERE member_id = ?""",
    "prices": """SELECT price_reports.chat_id AS chat, name AS venue, venue_id, level
                 FROM price_reports JOIN venues ON venues.id = venue_id WHERE member_id = ?""",
    "unclear_names": "SELECT chat_id AS chat, verb AS command, names FROM unclear_names WHERE member_id = ?",
    "predictions": "SELECT package_id AS package, line FROM package_members WHERE member_id = ?",
    "packages_asked_for": "SELECT id AS package FROM packages WHERE asked_by = ?",
    "feedback": """SELECT plan_id AS plan, score, satisfied, absent, datetime(at, 'unixepoch') AS utc
                   FROM feedback WHERE member_id = ?""",
    "blind_scores": """SELECT comparison_id AS comparison, position, score, datetime(at, 'unixepoch') AS utc
                       FROM blind_scores WHERE member_id = ?""",
}
# Those that a member had a part in, and the open ones of a group that has a place of theirs.
_THEIR_PLANS = """?1 IN (author_id, changed_by, booker_id) OR id IN (
    SELECT plan_id FROM plan_members WHERE member_id = ?1 UNION SELECT plan_id FROM invitations WHERE member_id = ?1
    UNION SELECT plan_id FROM package_members JOIN packages ON packages.id = package_id WHERE member_id = ?1
) OR status = 'open' AND chat_id IN (
    SELECT chat_id FROM venues WHERE added_by = ?1 UNION SELECT chat_id FROM wants WHERE member_id = ?1)"""
_JSON_COLUMNS = ("needs", "moods", "times", "venue_ids", "categories", "cuisines", "place", "line", "names")


class Members(Tables):
    def save(self, member: Member) -> None:
        names = (member.first_name, member.last_name, member.username)
        stored = self.row("SELECT first_name, last_name, username FROM members WHERE id = ?", member.id)
        if stored is None:
            sql = "INSERT INTO members (first_name, last_name, username, id, pseudonym) VALUES (?, ?, ?, ?, ?)"
            self.change(sql, *names, member.id, f"m{secrets.token_hex(6)}")
            self.set_language(member)
        elif tuple(stored) != names:
            sql = "UPDATE members SET first_name = ?, last_name = ?, username = ? WHERE id = ?"
            self.change(sql, *names, member.id)

    def get(self, member_id: int | None) -> Member | None:
        row = self.row("SELECT id, first_name, last_name, username FROM members WHERE id = ?", member_id)
        return Member(*row) if row else None

    def language(self, member_id: int) -> str | None:
        return self.value("SELECT language FROM members WHERE id = ?", member_id)

    def set_language(self, member: Member) -> None:
        """Only for someone who is stored already. Telegram leaves the language out of some updates."""
        if member.language:
            sql = "UPDATE members SET language = ? WHERE id = ? AND language IS NOT ?"
            self.change(sql, member.language, member.id, member.language)

    def needs(self, member_ids: Sequence[int]) -> set[str]:
        """Every need that any of these members has."""
        lists = self.column(
            "SELECT needs FROM members WHERE id IN (SELECT value FROM json_each(?))", id_list(member_ids)
        )
        return {need for stored in lists for need in json.loads(stored)}

    def set_needs(self, member_id: int, needs: set[str]) -> None:
        self.change("UPDATE members SET needs = ? WHERE id = ?", dump(sorted(needs)), member_id)

    def own_data(self, member_id: int) -> dict[str, list[dict[str, Any]]]:
        return {
            section: [
                {name: json.loads(value) if name in _JSON_COLUMNS else value for name, value in dict(row).items()}
                for row in self.rows(sql, member_id)
            ]
            for section, sql in _OWN_DATA.items()
        }

    def messages_about(self, member_id: int) -> list[tuple[int, str]]:
        """(chat id, view) of the messages that may show the member: all since their first plan in each group."""
        sql = f"""SELECT chat_id, view FROM (SELECT chat_id, min(created_at) AS since FROM plans WHERE {_THEIR_PLANS}
                                             GROUP BY chat_id) JOIN posts USING (chat_id)
                  WHERE posted_at >= since AND view NOT GLOB 'ask:*' ORDER BY posted_at DESC"""
        return self.db.execute(sql, (member_id,)).fetchall()

    def plans_about(self, member_id: int) -> list[int]:
        return self.column(f"SELECT id FROM plans WHERE {_THEIR_PLANS}", member_id)

    def erase(self, member_id: int) -> None:
        """Foreign keys remove all that hangs on the member; their private chat shares their id."""
        self._erase_needs_in_packages(member_id)
        self.change("DELETE FROM jobs WHERE json_extract(args, '$.origin.member_id') = ?", member_id)
        self.change("DELETE FROM members WHERE id = ?", member_id)
        self.change("DELETE FROM ephemerals WHERE member_id = ?", member_id)
        self.change("DELETE FROM latest_updates WHERE member_id = ?", member_id)
        self.change("DELETE FROM chats WHERE id = ?", member_id)
        for table in ("jobs", "outbox", "posts"):
            self.change(f"DELETE FROM {table} WHERE chat_id = ?", member_id)

    def _erase_needs_in_packages(self, member_id: int) -> None:
        """A package that was made for them keeps only the needs that its other members or its outing have.

        What they confirmed is unconfirmed until the package is next reviewed.
        """
        sql = """SELECT packages.id, visits, notes, json_extract(setup, '$.needs') FROM package_members
                 JOIN packages ON packages.id = package_members.package_id JOIN plans ON plans.id = plan_id
                 WHERE member_id = ?"""
        others = "SELECT member_id FROM package_members WHERE package_id = ? AND member_id != ?"
        own_word = self.rows(
            "SELECT venue_id, need FROM need_questions WHERE member_id = ? AND answer = 'yes'", member_id
        )
        for package_id, visits, notes, asked in self.rows(sql, member_id):
            kept = self.needs(self.column(others, package_id, member_id)).union(json.loads(asked or "[]"))
            visits = json.loads(visits)
            for stop in visits:
                confirmed = {need for venue_id, need in own_word if venue_id == stop["venue"]["id"]}
                stop["needs"] = {
                    need: met and need not in confirmed for need, met in stop["needs"].items() if need in kept
                }
            notes = [note for note in json.loads(notes) if kept or isinstance(note, str) or note.get("why") != "needs"]
            self.update("packages", package_id, {"visits": dump(visits), "notes": dump(notes)})
