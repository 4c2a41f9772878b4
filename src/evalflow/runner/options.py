"""What a run is asked to do. Stored with the run, so that it can be resumed or extended."""

import dataclasses
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args

from evalflow.errors import Problem, SetupError, suggest
from evalflow.project.config import Role
from evalflow.records import digest


@dataclass
class Options:
    dataset: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    provider: str | None = None
    model: str | None = None
    prompt: str | None = None
    tags: list[str] = field(default_factory=list)
    cases: list[str] = field(default_factory=list)
    repeats: int | None = None
    shard: str | None = None
    no_cache: bool = False
    save_baseline: bool = False
    baseline: str | None = None
    baseline_ref: str | None = None
    no_baseline: bool = False
    # These say how a run is carried out, not what it is, and are not stored.
    offline: bool = False
    concurrency: int | None = None
    max_cost: float | None = None
    cluster: str | None = None

    def stored(self, root: Path) -> dict[str, Any]:
        """Paths are kept relative to the project, to mean the same from any folder or machine."""
        values = {k: v for k, v in dataclasses.asdict(self).items() if v and k not in _NOT_STORED}
        for key in ("dataset", "baseline"):
            if key in values and os.path.isfile(values[key]):
                values[key] = Path(os.path.relpath(values[key], root)).as_posix()
        return values

    def over(self, stored: dict[str, Any], root: Path) -> "Options":
        """These options, with a stored run's wherever none is given."""
        known = {k: v for k, v in stored.items() if hasattr(self, k) and not getattr(self, k)}
        for key in ("dataset", "baseline"):
            if key in known and (root / known[key]).is_file():
                known[key] = str(root / known[key])
        return dataclasses.replace(self, **known)

    def check(self) -> None:
        roles = get_args(Role)
        problems = [
            Problem(f'"{role}" is not something a column can be', suggest(role, roles))
            for role in self.columns
            if role not in roles
        ]
        # An unset variable in a CI script gives these, and must not mean "use the default".
        problems += [
            Problem(f"--{name.replace('_', '-')} is empty", "Give it a value, or leave it out.")
            for name, given in vars(self).items()
            if given == ""
        ]
        for name, value in (("repeats", self.repeats), ("concurrency", self.concurrency)):
            if value is not None and not 1 <= value <= 4096:
                problems.append(Problem(f"--{name} is {value}", "Make it 1 to 4096."))
        if self.max_cost is not None and not self.max_cost >= 0:
            problems.append(
                Problem(f"--max-cost is {self.max_cost}", "Give an amount in US dollars.")
            )
        for first, second in _EXCLUSIVE:
            if getattr(self, first) and getattr(self, second):
                flags = [f"--{name.replace('_', '-')}" for name in (first, second)]
                problems.append(
                    Problem(f"{flags[0]} and {flags[1]} cannot go together", "Drop one.")
                )
        if self.shard is not None:
            match = re.fullmatch(r"([0-9]+)/([0-9]+)", self.shard)
            if not match or not 1 <= int(match[1]) <= int(match[2]):
                problems.append(
                    Problem(f'--shard is "{self.shard}"', "Write I/N, from 1/N to N/N.")
                )
        if problems:
            raise SetupError.of(problems)

    def is_in_shard(self, case_id: str) -> bool:
        if self.shard is None:
            return True
        index, shards = map(int, self.shard.split("/"))
        return int(digest(case_id), 16) % shards == index - 1


def without_baseline(stored: dict[str, Any]) -> dict[str, Any]:
    """A stored run's options, less those that say which baseline to read or write."""
    return {key: value for key, value in stored.items() if "baseline" not in key}


_NOT_STORED = ("offline", "concurrency", "max_cost", "cluster")
_EXCLUSIVE = (
    ("offline", "no_cache"),
    ("offline", "cluster"),
    ("baseline", "baseline_ref"),
    ("baseline", "no_baseline"),
    ("baseline_ref", "no_baseline"),
    ("save_baseline", "shard"),
    ("save_baseline", "baseline_ref"),
)
