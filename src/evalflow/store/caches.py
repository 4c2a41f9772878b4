"""Replies and vectors that need not be asked for again."""

import time
from typing import Any, NamedTuple

from evalflow.records import Reply
from evalflow.records.codec import decode, encode
from evalflow.store.database import Database


class CachedReply(NamedTuple):
    reply: Reply
    created: float
    # The run and case that paid for it.
    owner: str

    @property
    def age_days(self) -> float:
        return (time.time() - self.created) / 86400


class Caches:
    def __init__(self, database: Database) -> None:
        self._db = database

    def reply(self, key: str) -> CachedReply | None:
        for data, created, owner in self._db.query(
            "SELECT data, created, owner FROM replies WHERE key = ?", (key,)
        ):
            try:
                return CachedReply(decode(Reply, data), created, owner)
            except ValueError:
                return None
        return None

    def keep_reply(self, key: str, reply: Reply, owner: str) -> None:
        values = key, time.time(), owner, encode(reply)
        self._db.query("INSERT OR REPLACE INTO replies VALUES (?, ?, ?, ?)", values)

    def forget_reply(self, key: str) -> None:
        self._db.query("DELETE FROM replies WHERE key = ?", (key,))

    def vectors(self, keys: list[str]) -> dict[str, tuple[bytes, bool]]:
        marks = ",".join("?" * len(keys))
        rows = self._db.query(f"SELECT key, data, cut FROM vectors WHERE key IN ({marks})", keys)
        return {key: (data, bool(cut)) for key, data, cut in rows}

    def keep_vectors(self, rows: list[tuple[str, bytes, bool]]) -> None:
        self._db.write_many("INSERT OR REPLACE INTO vectors VALUES (?, ?, ?)", rows)

    def recall(self, key: str) -> str | None:
        rows = self._db.query("SELECT value FROM memos WHERE key = ?", (key,))
        return rows[0][0] if rows else None

    def remember(self, key: str, value: str) -> None:
        self._db.query("INSERT OR REPLACE INTO memos VALUES (?, ?)", (key, value))

    def stats(self) -> dict[str, Any]:
        stats: dict[str, int] = {}
        for table in ("replies", "vectors"):
            ((number, size),) = self._db.query(f"SELECT count(*), total(length(data)) FROM {table}")
            stats |= {table: number, f"{table}_bytes": int(size)}
        return stats

    def clear(self, older_than_days: float | None = None) -> dict[str, int]:
        """How many replies and vectors were removed. With an age, only old replies go."""
        before = self.stats()
        self._db.query("PRAGMA secure_delete = ON")
        with self._db.transaction():
            if older_than_days is None:
                for table in ("replies", "vectors", "memos"):
                    self._db.query(f"DELETE FROM {table}")
            else:
                cutoff = time.time() - older_than_days * 86400
                self._db.query("DELETE FROM replies WHERE created < ?", (cutoff,))
        after = self.stats()
        return {table: before[table] - after[table] for table in ("replies", "vectors")}
