"""A tap on an inline button, and the bot's answer to it."""

from collections.abc import Generator
from dataclasses import dataclass, field
from typing import Any

from bot.localapi.timing import PATIENCE, Changes


@dataclass(eq=False)
class Tap:
    """Await it to get it back answered."""

    id: str
    data: str
    time: float
    update_id: int | None = None
    answered_at: float | None = None
    text: str = ""
    alert: bool = False
    url: str | None = None
    changes: Changes = field(default_factory=Changes, repr=False)

    @property
    def answered(self) -> bool:
        return self.answered_at is not None

    async def answer(self, timeout: float = PATIENCE) -> "Tap":
        try:
            await self.changes.until(lambda: self.answered, timeout)
        except TimeoutError:
            raise TimeoutError(f"The tap on {self.data!r} got no answer in {timeout} s") from None
        return self

    def __await__(self) -> Generator[Any, None, "Tap"]:
        return self.answer().__await__()
