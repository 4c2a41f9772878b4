"""Opening the store, its schema, and what its failures mean."""

import contextlib
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from evalflow.errors import RunStopped
from evalflow.files.text import display

FOLDER = ".evalflow"
# Not runs.db: that file belongs to evalflow 0.1.7.
FILE = "store.db"

# The schema's version is the number of steps applied. Add steps; never edit one.
MIGRATIONS: list[list[str]] = [
    [
        """CREATE TABLE runs (
            number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE,
            created_at TEXT NOT NULL, state TEXT NOT NULL, status TEXT NOT NULL,
            dataset TEXT NOT NULL, data TEXT NOT NULL)""",
        """CREATE TABLE results (
            run INTEGER NOT NULL, position INTEGER NOT NULL, case_id TEXT NOT NULL,
            status TEXT NOT NULL, change TEXT, confirmed INTEGER, data TEXT NOT NULL,
            PRIMARY KEY (run, position))""",
        """CREATE TABLE replies (
            key TEXT PRIMARY KEY, created REAL NOT NULL, owner TEXT NOT NULL,
            data TEXT NOT NULL)""",
        "CREATE TABLE vectors (key TEXT PRIMARY KEY, data BLOB NOT NULL, cut INTEGER NOT NULL)",
        "CREATE TABLE memos (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    ],
]
_BUSY_SECONDS = 30
_SYNC_SECONDS = 0.25
_MOST_LOG_PAGES = 10_000


class Database:
    """One connection. Each statement outside `transaction` is committed when it returns."""

    def __init__(self, root: Path | None, *, create: bool = True, read_only: bool = False) -> None:
        """Without a root, or without a store there and `create`, it is empty and in memory."""
        create = create and not read_only
        path = root / FOLDER / FILE if root else None
        self.path = path if path and (create or path.exists()) else None
        with self._explained():
            if self.path and read_only:
                self._open_for_reading(self.path)
                return
            if self.path and not self.path.exists():
                self.path.parent.mkdir(exist_ok=True)
                if not (ignore := self.path.with_name(".gitignore")).exists():
                    ignore.write_text(f".gitignore\n{FILE}*\n*.lock\n")
            self._connection = sqlite3.connect(
                self.path or ":memory:", timeout=_BUSY_SECONDS, isolation_level=None
            )
            self._use_wal()
            # In WAL mode this survives a killed process; a power cut loses only the last commits.
            self._connection.execute("PRAGMA synchronous = NORMAL")
            self._migrate()

    def query(self, sql: str, values: Sequence[Any] = ()) -> list[Any]:
        try:
            return self._connection.execute(sql, values).fetchall()
        except sqlite3.Error as error:
            raise self.failure(error) from error

    def stream(self, sql: str, values: Sequence[Any] = ()) -> Iterator[Any]:
        with self._explained():
            yield from self._connection.execute(sql, values)

    def write_many(self, sql: str, rows: Any) -> None:
        with self.transaction():
            self._connection.executemany(sql, rows)

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        with self._explained(), self._connection:
            self._connection.execute("BEGIN IMMEDIATE")
            yield

    @contextlib.contextmanager
    def syncing_in_background(self) -> Iterator[None]:
        """Flush to the disk on another thread, often, so that a commit seldom waits for it."""
        done = threading.Event()

        def sync(path: Path | str) -> None:
            # A fault here shows again, and is reported, on the next commit or flush of our own.
            with (
                contextlib.suppress(sqlite3.Error),
                contextlib.closing(sqlite3.connect(path)) as own,
            ):
                while not done.wait(_SYNC_SECONDS):
                    own.execute("PRAGMA wal_checkpoint(PASSIVE)")

        self.query(f"PRAGMA wal_autocheckpoint = {_MOST_LOG_PAGES}")
        thread = threading.Thread(target=sync, args=(self.path or ":memory:",), daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def close(self) -> None:
        self._connection.close()

    def failure(self, error: Exception) -> RunStopped:
        said = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        place = display(self.path) if self.path else FOLDER
        if any(sign in said.lower() for sign in ("full", "no space", "i/o error")):
            fix = "Free some disk space, then go on with --resume. Earlier runs are intact."
        elif any(
            sign in said.lower()
            for sign in (
                "readonly",
                "read-only",
                "permission",
                "unable to open",
                "directory",
                "exists",
            )
        ):
            fix = f"Make {FOLDER} a folder that you can write to."
        elif "locked" in said:
            fix = "Another program holds it. Close that and try again."
        else:
            fix = (
                "It seems damaged and was left as it is. Move it aside to start a new one; "
                "baselines are not in it."
            )
        return RunStopped(f"the store cannot be used: {said}", fix, place)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise self.failure(error) from error

    def _open_for_reading(self, path: Path) -> None:
        address = f"{path.absolute().as_uri()}?mode=ro"
        self._connection = sqlite3.connect(
            address, timeout=_BUSY_SECONDS, isolation_level=None, uri=True
        )
        if self._version() == 0:
            # Another process is making it just now, and it has no tables yet.
            self._connection.close()
            self._connection = sqlite3.connect(":memory:", isolation_level=None)
            self._migrate()

    def _use_wal(self) -> None:
        # This pragma ignores the busy timeout when two processes create the store at once.
        deadline = time.monotonic() + _BUSY_SECONDS
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if "locked" not in str(error) or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)

    def _version(self) -> int:
        version = int(self.query("PRAGMA user_version")[0][0])
        if version > len(MIGRATIONS):
            cause = (
                f"the store has format {version}, and this evalflow reads up to {len(MIGRATIONS)}"
            )
            raise RunStopped(cause, "Upgrade evalflow.", display(self.path or Path(FILE)))
        return version

    def _migrate(self) -> None:
        if self._version() == len(MIGRATIONS):
            return
        with self.transaction():
            for step in MIGRATIONS[self._version() :]:
                for statement in step:
                    self._connection.execute(statement)
            self._connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
