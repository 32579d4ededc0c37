"""What a chat remembers between plans."""

import json
import secrets

from bot.model import Address, Area, Preferences
from bot.store.base import Tables, dump


class Chats(Tables):
    def ensure(self, chat_id: int) -> None:
        self.change("INSERT OR IGNORE INTO chats (id, pseudonym) VALUES (?, ?)", chat_id, f"g{secrets.token_hex(6)}")

    def area(self, chat_id: int) -> Area | None:
        stored = self.value("SELECT place FROM chats WHERE id = ?", chat_id)
        return Area(**json.loads(stored)) if stored else None

    def remember_area(self, chat_id: int, area: Area) -> None:
        self.ensure(chat_id)
        self.change("UPDATE chats SET place = ? WHERE id = ?", dump(area), chat_id)

    def preferences(self, chat_id: int) -> Preferences:
        stored = self.value("SELECT preferences FROM chats WHERE id = ?", chat_id)
        return Preferences(**json.loads(stored or "{}"))

    def set_preferences(self, chat_id: int, preferences: Preferences) -> None:
        self.ensure(chat_id)
        self.change("UPDATE chats SET preferences = ? WHERE id = ?", dump(preferences), chat_id)

    def language(self, chat_id: int) -> str | None:
        return self.value("SELECT language FROM chats WHERE id = ?", chat_id)

    def start_in_language(self, chat_id: int, language: str) -> None:
        if self.language(chat_id) is None:
            self.ensure(chat_id)
            self.change("UPDATE chats SET language = ? WHERE id = ?", language, chat_id)

    def choose_language(self, chat_id: int, language: str) -> None:
        """From now on the chat has a command menu of its own, which is outdated until it is registered."""
        self.ensure(chat_id)
        self.change("UPDATE chats SET language = ?, menu_version = 0 WHERE id = ?", language, chat_id)

    def with_outdated_menu(self, version: int) -> int | None:
        return self.value("SELECT id FROM chats WHERE menu_version != ? ORDER BY menu_version LIMIT 1", version)

    def set_menu_version(self, chat_id: int, language: str | None, version: int) -> None:
        """Does nothing if the chat has changed its language meanwhile."""
        self.change("UPDATE chats SET menu_version = ? WHERE id = ? AND language = ?", version, chat_id, language)

    def greeted_at(self, chat_id: int) -> float:
        return self.value("SELECT greeted_at FROM chats WHERE id = ?", chat_id) or 0.0

    def set_greeted_at(self, chat_id: int, moment: float | None) -> None:
        self.ensure(chat_id)
        self.change("UPDATE chats SET greeted_at = ? WHERE id = ?", moment, chat_id)

    def current_id(self, chat_id: int) -> int:
        """The id that a group has had since it became a supergroup."""
        return self.value("SELECT new_id FROM chat_moves WHERE old_id = ?", chat_id) or chat_id

    def move(self, old_id: int, new_id: int) -> None:
        """Carry everything over to a group's new id, except its messages, which stay in the old chat."""
        self.change("INSERT OR REPLACE INTO chat_moves VALUES (?, ?)", old_id, new_id)
        self.change("UPDATE OR REPLACE chats SET id = ? WHERE id = ?", new_id, old_id)
        self.change("UPDATE chats SET menu_version = 0 WHERE id = ? AND menu_version IS NOT NULL", new_id)
        for table in ("plans", "ratings", "jobs", "outbox"):
            self.change(f"UPDATE {table} SET chat_id = ? WHERE chat_id = ?", new_id, old_id)
        for table in ("wants", "unclear_names", "place_drafts", "price_reports"):
            self.change(f"UPDATE OR REPLACE {table} SET chat_id = ? WHERE chat_id = ?", new_id, old_id)
        self.change("DELETE FROM posts WHERE chat_id = ?", old_id)

    def move_to_general(self, topic: Address) -> None:
        """Carry a topic's plans, jobs and messages over."""
        for table in ("plans", "jobs", "outbox"):
            sql = f"UPDATE {table} SET thread_id = 0 WHERE chat_id = ? AND thread_id = ?"
            self.change(sql, topic.chat_id, topic.thread_id)
