"""One bot to a database. The operating system frees the lock however the bot ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from bot.errors import SetupError


def _lock(database: Path, seconds: float) -> FileLock:
    return FileLock(f"{database.resolve()}.lock", timeout=seconds)


@contextmanager
def only_bot_on(database: Path) -> Iterator[None]:
    # The wait outlasts a health check's look at the lock.
    lock = _lock(database, 0.5)
    try:
        lock.acquire()
    except Timeout:
        raise SetupError(f"Another bot is already running on {database}. Stop it, or set another OUTING_DB.") from None
    except OSError as error:
        raise SetupError(f"Can't open the database {database}: {error.strerror}. Check OUTING_DB.") from None
    try:
        yield
    finally:
        lock.release()


def is_locked(database: Path) -> bool:
    try:
        with _lock(database, 0):
            return False
    except Timeout:
        return True
