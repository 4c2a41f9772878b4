"""Which runs' scores can be set in one line."""

from evalflow.records import Run
from evalflow.store.runs import Runs

TREND_RUNS = 30


def trend_of(run: Run, store: Runs) -> list[Run]:
    """The finished runs of this one's series, up to it, newest first."""
    runs = store.recent(10 * TREND_RUNS, until=run.id, dataset=run.setup.dataset)
    alike = [other for other in runs if series_of(other) == series_of(run)]
    return [other for other in alike if other.state == "done"][:TREND_RUNS]


def series_of(run: Run) -> tuple[object, ...]:
    """The variant and the selection. A prompt's line goes on over versions, unless one is named."""
    setup = run.setup
    named_version = str(run.options.get("prompt", "")).partition("@")[2]
    selection = [run.options.get(key) for key in ("suite", "tags", "cases", "shard")]
    return setup.provider, setup.model, setup.prompt and setup.prompt.name, named_version, selection
