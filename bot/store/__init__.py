"""The SQLite database. No SQL is written outside this package."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from sqlite_utils import Database

from bot.errors import SetupError
from bot.store.base import Signals
from bot.store.chats import Chats
from bot.store.feedback import Feedback
from bot.store.inbox import Inbox
from bot.store.jobs import Jobs
from bot.store.logs import Logs
from bot.store.members import Members
from bot.store.outbox import Outbox
from bot.store.packages import Packages
from bot.store.personal import Ephemerals, PicksPages, PlaceDrafts
from bot.store.plans import Plans
from bot.store.schema import migrations
from bot.store.tastes import Tastes
from bot.store.upkeep import Upkeep
from bot.store.venues import Venues
from bot.store.venues.streets import StreetTiles
from bot.store.wants import Wants

if TYPE_CHECKING:
    from bot.store.venues.imports import Imports

OLDEST_SQLITE = (3, 26)
_PASSING_FAULTS = (
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
    sqlite3.SQLITE_CANTOPEN,
)


def is_storage_fault(error: BaseException) -> bool:
    """Whether the disk is locked, full or failing, so that the same write may succeed later."""
    return isinstance(error, sqlite3.Error) and getattr(error, "sqlite_errorcode", 0) & 0xFF in _PASSING_FAULTS


class Store:
    """One connection, for one thread at a time. Opening it applies any pending migrations."""

    def __init__(self, path: Path | str, *, patience: float = 30.0) -> None:
        """`patience` is how many seconds a write waits for another connection's."""
        self.path = Path(path)
        self.db = _open(self.path)
        self.db.execute(f"PRAGMA busy_timeout = {round(patience * 1000)}")
        self.signals = Signals()
        self.venues = Venues(self.db)
        self.streets = StreetTiles(self.db)
        self.chats = Chats(self.db)
        self.members = Members(self.db)
        self.plans = Plans(self.db)
        self.tastes = Tastes(self.db)
        self.wants = Wants(self.db)
        self.packages = Packages(self.db)
        self.feedback = Feedback(self.db)
        self.logs = Logs(self.db)
        self.inbox = Inbox(self.db)
        self.jobs = Jobs(self.db, self.signals)
        self.outbox = Outbox(self.db, self.signals)
        self.ephemerals = Ephemerals(self.db, self.signals)
        self.picks = PicksPages(self.db)
        self.drafts = PlaceDrafts(self.db)
        self.upkeep = Upkeep(self.db)

    @cached_property
    def imports(self) -> "Imports":
        from bot.store.venues.imports import Imports

        return Imports(self.db)

    @contextmanager
    def atomic(self) -> Iterator[None]:
        """All or nothing. Blocks nest; the outermost takes the write lock first, so what it reads stays true."""
        if self.db.conn.in_transaction:
            with self.db.atomic():
                yield
            return
        self.db.execute("BEGIN IMMEDIATE")
        try:
            yield
            self.db.commit()
        except BaseException:
            self.db.rollback()
            raise

    def release_memory(self) -> None:
        """Empties the connection's page cache, which holds up to 2 MB."""
        self.db.execute("PRAGMA shrink_memory")

    def close(self) -> None:
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _open(path: Path) -> Database:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        needed = ".".join(map(str, OLDEST_SQLITE))
        raise SetupError(
            f"SQLite {needed} or later is needed, and this Python has {sqlite3.sqlite_version}. Upgrade it."
        )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        db = Database(sqlite3.connect(path, timeout=30, check_same_thread=False), execute_plugins=False)
        try:
            _prepare(db, path)
        except BaseException:
            db.close()
            raise
    except (OSError, sqlite3.Error) as error:
        raise SetupError(f"Can't open the database {path}: {error}. Check OUTING_DB and the disk.") from error
    return db


def _prepare(db: Database, path: Path) -> None:
    known = {migration.name for migration in migrations.pending(Database(memory=True, execute_plugins=False))}
    if any(applied.name not in known for applied in migrations.applied(db)):
        raise SetupError(f"{path} was written by a newer version of fair-outing. Upgrade, or restore a backup.")
    db.enable_wal()
    # FULL makes a commit survive a power cut; secure_delete lets /forget leave nothing in free pages.
    for pragma in ("synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
        db.execute(f"PRAGMA {pragma}")
    if migrations.pending(db):
        # One lock around them all, in case two commands open a new file together.
        db.execute("BEGIN IMMEDIATE")
        migrations.apply(db)
        db.commit()
