"""Runs and their results."""

import contextlib
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from evalflow.errors import SetupError, suggest
from evalflow.records import Result, Run
from evalflow.records.codec import encode, encode_without_results
from evalflow.records.packed import packed, packed_case
from evalflow.records.run import FROM_PYTHON
from evalflow.store.database import Database
from evalflow.store.decoding import read_result, read_run

_IN_COLUMNS = {"change", "confirmed"}
RESULT_COLUMNS = "data, case_id, position, change, confirmed"
# Matched as text, since SQLite's JSON functions would raise for a damaged run.
_MARK = f'"{FROM_PYTHON}":true'
_PUT_RESULT = "INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?)"


class Runs:
    def __init__(self, database: Database) -> None:
        self._db = database
        self._numbers: dict[str, int] = {}

    def save(self, run: Run) -> None:
        """Write the run's own record; results are saved one by one."""
        self._db.query(
            """INSERT INTO runs (id, created_at, state, status, dataset, data)
               VALUES (?, ?, ?, ?, ?, ?)
               ON CONFLICT (id) DO UPDATE
               SET state = excluded.state, status = excluded.status, data = excluded.data""",
            (
                run.id,
                run.created_at,
                run.state,
                run.status,
                run.setup.dataset,
                encode_without_results(run),
            ),
        )

    def save_together(self, runs: Sequence[Run]) -> None:
        """Mark runs of several suites as one command's, and write their records."""
        with self._db.transaction():
            for run in runs:
                run.together = [each.id for each in runs]
                self.save(run)

    def find_together(self, name: str) -> list[Run]:
        """As `find`, except that `latest` means every suite of the latest command."""
        run = self.find(name)
        return self.with_others(run) if name == "latest" else [run]

    def with_others(self, run: Run) -> list[Run]:
        """The run among those of its command, as far as they have not been pruned."""
        sql = "SELECT id, created_at, data FROM runs WHERE id = ?"
        rows = [row for id_ in run.together for row in self._db.query(sql, (id_,))]
        return [read_run(*row) for row in rows] or [run]

    def save_result(self, run_id: str, result: Result) -> None:
        self._db.query(_PUT_RESULT, self._row(run_id, result))

    def save_results(self, run_id: str, results: Iterable[Result]) -> None:
        self._db.write_many(_PUT_RESULT, (self._row(run_id, result) for result in results))

    def save_changes(self, run: Run) -> None:
        number = self._number(run.id)
        self._db.write_many(
            "UPDATE results SET change = ?, confirmed = ? WHERE run = ? AND position = ?",
            ((r.change, r.confirmed, number, r.position) for r in run.results if r.change),
        )

    def find(self, name: str) -> Run:
        """The run that an id, a unique prefix or `latest` means, without its results."""
        if name == "latest":
            rows = self._db.query(
                "SELECT id, created_at, data FROM runs ORDER BY number DESC LIMIT 1"
            )
        else:
            # The part after the date is what people copy, so a prefix of that counts too.
            sql = (
                "SELECT id, created_at, data FROM runs WHERE instr(id, ?) IN (1, 10) "
                "ORDER BY number DESC LIMIT 6"
            )
            rows = self._db.query(sql, (name or " ",))
        if not rows:
            fix = (
                "Run `evalflow eval` first." if name == "latest" else "`evalflow runs` lists them."
            )
            raise SetupError(
                "no run is stored yet" if name == "latest" else f'no run "{name}"', fix
            )
        if len(rows) > 1:
            ids = ", ".join(row[0] for row in rows)
            raise SetupError(f'"{name}" matches several runs', f"Give more of the id: {ids}.")
        return read_run(*rows[0])

    def load(self, name: str) -> Run:
        run = self.find(name)
        run.results = list(self.results(run.id))
        return run

    def results(self, run_id: str, *, notable_only: bool = False) -> Iterator[Result]:
        notable = "AND (status != 'pass' OR change != 'same')" if notable_only else ""
        sql = f"SELECT {RESULT_COLUMNS} FROM results WHERE run = ? {notable} ORDER BY position"
        return map(result_of, self._db.stream(sql, (self._number(run_id),)))

    def has_case(self, run_id: str, case_id: str) -> bool:
        sql = "SELECT 1 FROM results WHERE run = ? AND case_id = ?"
        return bool(self._db.query(sql, (self._number(run_id), case_id)))

    def result(self, run_id: str, case_id: str) -> Result:
        number = self._number(run_id)
        sql = f"SELECT {RESULT_COLUMNS} FROM results WHERE run = ? AND case_id = ?"
        for row in self._db.query(sql, (number, case_id)):
            return result_of(row)
        ids = self._db.query("SELECT case_id FROM results WHERE run = ? LIMIT 5000", (number,))
        raise SetupError(
            f'run {run_id} has no case "{case_id}"', suggest(case_id, (r[0] for r in ids))
        )

    def recent(
        self,
        limit: int,
        *,
        since: str = "",
        until: str = "",
        dataset: str | None = None,
        failed_only: bool = False,
        unfinished_only: bool = False,
        from_files_only: bool = False,
    ) -> list[Run]:
        """Newest first, without results. `until` is a run's id; that run is included."""
        rows = self._db.query(
            """SELECT id, created_at, data FROM runs
               WHERE created_at >= ?1 AND (?2 IS NULL OR dataset = ?2)
                 AND (NOT ?3 OR status != 'pass') AND (NOT ?4 OR state != 'done')
                 AND (?5 = '' OR number <= (SELECT number FROM runs WHERE id = ?5))
                 AND (NOT ?7 OR NOT instr(data, ?8))
               ORDER BY number DESC LIMIT ?6""",
            (since, dataset, failed_only, unfinished_only, until, limit, from_files_only, _MARK),
        )
        return [read_run(*row) for row in rows]

    def prune(self, keep: int, before: str | None) -> int:
        """Delete runs beyond the newest `keep` that are older than `before`. Returns how many."""
        rows = self._db.query("SELECT id, number, created_at FROM runs ORDER BY number DESC")[keep:]
        doomed = [
            n for id_, n, at in rows if (before is None or at < before) and not self._is_live(id_)
        ]
        for number in doomed:
            with self._db.transaction():
                self._db.query("DELETE FROM results WHERE run = ?", (number,))
                self._db.query("DELETE FROM runs WHERE number = ?", (number,))
        if doomed:
            self._db.query("VACUUM")
        return len(doomed)

    @contextlib.contextmanager
    def claim(self, run_id: str) -> Iterator[None]:
        """Mark a run as being worked on. The lock is SQLite's, so it dies with its process."""
        if self._db.path is None:
            yield
            return
        path = self._db.path.with_name(f"{run_id}.lock")
        with contextlib.ExitStack() as stack:
            try:
                lock = stack.enter_context(contextlib.closing(sqlite3.connect(path, timeout=0)))
                lock.execute("PRAGMA journal_mode = OFF")
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.Error as error:
                if "locked" in str(error):
                    cause = f"run {run_id} is still going in another process"
                    raise SetupError(cause, "Wait for it, or stop it first.") from None
                raise self._db.failure(error) from error
            try:
                yield
            finally:
                lock.close()
                path.unlink(missing_ok=True)

    def _is_live(self, run_id: str) -> bool:
        try:
            with self.claim(run_id):
                return False
        except SetupError:
            return True

    def _number(self, run_id: str) -> int:
        if run_id not in self._numbers:
            self._numbers[run_id] = self._db.query(
                "SELECT number FROM runs WHERE id = ?", (run_id,)
            )[0][0]
        return self._numbers[run_id]

    def _row(self, run_id: str, result: Result) -> tuple[Any, ...]:
        place = self._number(run_id), result.position, result.case.id
        return *place, result.status, result.change, result.confirmed, encode(result, _IN_COLUMNS)


def result_of(row: Any) -> Result:
    data, case_id, position, change, confirmed = row
    result = read_result(data, case_id, position)
    result.case = packed_case(result.case)
    for draw in (*result.own_draws, *result.base_draws):
        draw.reply = draw.reply and packed(draw.reply)
    result.change, result.confirmed = change, None if confirmed is None else bool(confirmed)
    return result
