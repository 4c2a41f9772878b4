"""Quick looks into a store that another process may be writing to."""

import contextlib
import sqlite3

from evalflow.records import Result
from evalflow.store.database import Database
from evalflow.store.runs import RESULT_COLUMNS, result_of

_RUN = "run = (SELECT number FROM runs WHERE id = ?1)"
# A case that still lacks some of its first draws is stored as an error.
_HAS_ITS_DRAWS = """CASE WHEN status = 'error' AND json_valid(data)
    THEN ifnull(json_array_length(data, '$.draws'), 0) >= ifnull(json_extract(data, '$.repeats'), 1)
    ELSE 1 END"""


def counts_so_far(database: Database, run_id: str) -> dict[str, int]:
    """By status, the cases that have their first draws."""
    sql = f"SELECT status, count(*) FROM results WHERE {_RUN} AND {_HAS_ITS_DRAWS} GROUP BY status"
    return dict(database.query(sql, (run_id,)))


def first_results(database: Database, run_id: str, limit: int, *, latest: bool) -> list[Result]:
    """Of the cases that have their first draws, those that did not pass, and then the others."""
    order = "rowid DESC" if latest else "position"
    found: list[Result] = []
    for status in ("status != 'pass'", "status = 'pass'"):
        sql = (
            f"SELECT {RESULT_COLUMNS} FROM results WHERE rowid IN (SELECT rowid FROM results "
            f"WHERE {_RUN} AND {status} AND {_HAS_ITS_DRAWS} ORDER BY {order} LIMIT ?2) "
            f"ORDER BY {order}"
        )
        found += map(result_of, database.query(sql, (run_id, limit - len(found))))
    return found


def result_near(database: Database, run_id: str, case_id: str, position: int) -> Result | None:
    """Results are indexed by position, and a case seldom moves, so that is tried first."""
    sql = f"SELECT {RESULT_COLUMNS} FROM results WHERE {_RUN} AND case_id = ?2"
    rows = database.query(f"{sql} AND position = ?3", (run_id, case_id, position))
    rows = rows or database.query(f"{sql} LIMIT 1", (run_id, case_id))
    return result_of(rows[0]) if rows else None


def is_going(database: Database, run_id: str) -> bool:
    """Whether a process holds the lock of `Runs.claim`. Looking creates no file."""
    if database.path is None:
        return False
    address = f"{database.path.with_name(f'{run_id}.lock').absolute().as_uri()}?mode=ro"
    try:
        with contextlib.closing(sqlite3.connect(address, timeout=0, uri=True)) as lock:
            lock.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        return "locked" in str(error)
    return False
