"""A run's options. The flags of the commands and the keywords of `evaluate` are made from these."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Annotated, Any, NamedTuple


class Flag(NamedTuple):
    """How an option is spelled and explained on the command line."""

    names: str
    metavar: str | None
    help: str


@dataclass(frozen=True)
class RunOptions:
    """What a run is asked to do. They are stored with it, so that it can be resumed or extended."""

    config: str | Path | None = None
    _: KW_ONLY
    provider: str | None = None
    model: str | None = None
    prompt: str | None = None
    suite: str | None = None
    variant: Annotated[
        str | None, Flag("--variant", "NAME", "Take only this one of eval.variants.")
    ] = None
    dataset: Annotated[
        str | Path | None,
        Flag("--dataset -d", "FILE", "JSON, JSONL, YAML, CSV, TSV, xlsx or Parquet."),
    ] = None
    columns: Annotated[
        Mapping[str, str],
        Flag("--column", "ROLE=NAME", "Map a column, as in input=text. Repeatable."),
    ] = field(default_factory=dict)
    encoding: Annotated[
        str | None, Flag("--encoding", "NAME", "The dataset's code page, such as cp1251.")
    ] = None
    sheet: Annotated[
        str | None, Flag("--sheet", "NAME", "The workbook's sheet that holds the cases.")
    ] = None
    tags: Annotated[
        Sequence[str], Flag("--tag -t", "TAG", "Run only cases with this tag. Repeatable.")
    ] = ()
    cases: Annotated[Sequence[str], Flag("--case", "ID", "Run only this case. Repeatable.")] = ()
    concurrency: Annotated[
        int | None, Flag("--concurrency", "N", "Make at most N calls at the same time.")
    ] = None
    repeats: Annotated[
        int | None,
        Flag("--repeats", "N", "Run each case N times. It passes only if every run passes."),
    ] = None
    offline: Annotated[bool, Flag("--offline", None, "Make no call: use cached replies only.")] = (
        False
    )
    no_cache: Annotated[bool, Flag("--no-cache", None, "Ask again, even if a reply is cached.")] = (
        False
    )
    save_baseline: Annotated[
        bool, Flag("--save-baseline", None, "Accept this run as the baseline.")
    ] = False
    baseline: Annotated[
        str | Path | None, Flag("--baseline", "FILE|RUN", "Compare with this file or run.")
    ] = None
    baseline_ref: Annotated[
        str | None, Flag("--baseline-ref", "GITREF", "Read the baseline from this git ref.")
    ] = None
    against: Annotated[
        str | None,
        Flag(
            "--against", "GITREF", "Compare with the system as it is where this ref branched off."
        ),
    ] = None
    against_provider: Annotated[
        str | None, Flag("--against-provider", "NAME", "Compare with this other provider.")
    ] = None
    accept_relaxed: Annotated[
        bool, Flag("--accept-relaxed", None, "Do not block on checks that this change loosens.")
    ] = False
    no_baseline: Annotated[bool, Flag("--no-baseline", None, "Do not compare with a baseline.")] = (
        False
    )
    max_cost: Annotated[
        float | None, Flag("--max-cost", "USD", "Stop before spending more than this.")
    ] = None
    shard: Annotated[str | None, Flag("--shard", "I/N", "Run one of N parts; see `merge`.")] = None
    cluster: Annotated[
        str | None, Flag("--cluster", "ADDRESS", "Make calls through a dask scheduler, or `local`.")
    ] = None

    def to_stored(self, root: Path) -> dict[str, Any]:
        """Paths are kept relative to the project, to mean the same from any folder or machine."""
        stored = {k: v for k, v in vars(self).items() if v and k not in _NOT_STORED}
        for key in stored.keys() & _PATHS:
            path = os.fspath(stored[key])
            if os.path.isfile(path):
                path = Path(os.path.relpath(path, root)).as_posix()
            stored[key] = path
        return stored

    def filled_from(self, stored: Mapping[str, Any], root: Path) -> "RunOptions":
        """These options, with a stored run's value for each one that is not given."""
        values = {k: v for k, v in stored.items() if hasattr(self, k) and not getattr(self, k)}
        for key in values.keys() & _PATHS:
            if (root / values[key]).is_file():
                values[key] = str(root / values[key])
        return dataclasses.replace(self, **values)


# These say how a run is carried out, not what it is.
_NOT_STORED = {"config", "offline", "concurrency", "max_cost", "cluster"}
_PATHS = {"dataset", "baseline"}


def without_baseline(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A stored run's options, except those that say what to compare with, or to save."""
    return {k: v for k, v in stored.items() if "baseline" not in k and "against" not in k}
