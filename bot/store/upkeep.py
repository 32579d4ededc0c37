"""Keeping the file small, safe and copied."""

import sqlite3
from contextlib import closing
from pathlib import Path

from bot.store.base import Tables

DAY = 86400
# Seconds since the last heartbeat.
_HEALTHY_WITHIN = 120
# Telegram repeats an update for at most a day.
_REPEATS_REMEMBERED = 2 * DAY
_QUESTIONS_REMEMBERED = 7 * DAY
_GEOCODES_REMEMBERED = 30 * DAY
_AREAS_COUNTED = 3600


class Upkeep(Tables):
    def set_synced_commits(self, synced: bool) -> None:
        """An unsynced commit survives a crash of the process, but may be undone, whole, by a power cut."""
        self.db.execute(f"PRAGMA synchronous = {'FULL' if synced else 'NORMAL'}")

    def prune(self, now: float) -> None:
        self.change("DELETE FROM inbox WHERE received_at < ? AND payload IS NULL", now - _REPEATS_REMEMBERED)
        self.change("DELETE FROM latest_updates WHERE at < ?", now - _REPEATS_REMEMBERED)
        self.change("DELETE FROM posts WHERE view GLOB 'ask:*' AND posted_at < ?", now - _QUESTIONS_REMEMBERED)
        self.change("DELETE FROM ephemerals WHERE changed_at < ?", now - _QUESTIONS_REMEMBERED)
        self.change("DELETE FROM place_drafts WHERE at < ?", now - _QUESTIONS_REMEMBERED)
        self.change("DELETE FROM unclear_names WHERE at < ?", now - _QUESTIONS_REMEMBERED)
        self.change("DELETE FROM geocodes WHERE at < ?", now - _GEOCODES_REMEMBERED)
        self.change("DELETE FROM areas_asked_for WHERE at < ?", now - _AREAS_COUNTED)

    def empty_journal(self) -> None:
        """The write-ahead log still holds deleted rows until it is truncated. Gives way to other connections."""
        self.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    def beat(self, heard_at: float, trouble: str | None) -> None:
        """Notes when the bot last heard from Telegram, and anything that keeps updates away."""
        self.change("INSERT OR REPLACE INTO meta VALUES ('heartbeat', ?), ('trouble', ?)", heard_at, trouble or "")

    def trouble(self, now: float) -> str | None:
        """What is wrong with the running bot, for its operator."""
        if now - (self.value("SELECT value FROM meta WHERE key = 'heartbeat'") or 0) > _HEALTHY_WITHIN:
            return "The bot is running, but can't reach Telegram or write to its database. See its log."
        return self.value("SELECT value FROM meta WHERE key = 'trouble'") or None

    def hold_until(self, finding: str, until: float) -> None:
        """Keeps something that was found out about the Bot API server."""
        self.change("INSERT OR REPLACE INTO meta VALUES (?, ?)", finding, until)

    def holds_until(self, finding: str) -> float:
        return self.value("SELECT value FROM meta WHERE key = ?", finding) or 0.0

    def copy_to(self, target: Path) -> None:
        """A consistent, checked snapshot in one file, while others go on writing."""
        with closing(sqlite3.connect(target)) as copy:
            self.db.conn.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
            (verdict,) = copy.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict)

    def copy_catalog_from(self, source: Path) -> None:
        """Take another database's venues, streets and imported ratings, and nothing of its members or their places."""
        self.db.attach("source", source)
        with self.db.atomic():
            # The other database may not have been upgraded yet.
            columns = ", ".join(self.column("SELECT name FROM pragma_table_info('venues', 'source')"))
            self.change(
                f"INSERT INTO main.venues ({columns}) SELECT {columns} FROM source.venues WHERE chat_id IS NULL"
            )
            tables = self.column("SELECT name FROM source.sqlite_master")
            for table in {"imported_ratings", "cities", "districts", "fetched_areas", "street_tiles"} & set(tables):
                self.change(f"INSERT INTO main.{table} SELECT * FROM source.{table}")
        self.db.execute("DETACH source")
