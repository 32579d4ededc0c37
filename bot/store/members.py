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

    def erase(self, member_id: int) -> None:
        """Foreign keys remove all that hangs on the member; their private chat shares their id."""
        self.change("DELETE FROM jobs WHERE json_extract(args, '$.origin.member_id') = ?", member_id)
        self.change("DELETE FROM members WHERE id = ?", member_id)
        self.change("DELETE FROM ephemerals WHERE member_id = ?", member_id)
        self.change("DELETE FROM latest_updates WHERE member_id = ?", member_id)
        self.change("DELETE FROM chats WHERE id = ?", member_id)
        for table in ("jobs", "outbox", "posts"):
            self.change(f"DELETE FROM {table} WHERE chat_id = ?", member_id)
