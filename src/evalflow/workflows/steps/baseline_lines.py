"""Which of a baseline's lines a save leaves as they are, and what it says about the others."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping

from evalflow.gate import rises
from evalflow.gate.rises import Pair
from evalflow.gate.statistics import SAME_SCORE
from evalflow.records import BaselineCase, GateSettings
from evalflow.records.baseline import Measure

Lines = Mapping[str, BaselineCase]
# Latency differs with the machine, the network and the hour, so only a far larger move than the
# gate notes is taken for a change of the system.
_LATENCY_SHARE, _LATENCY_MS = 1.0, 250.0


def unchanged_lines(old: Lines, new: Lines, settings: GateSettings) -> dict[str, BaselineCase]:
    """The old lines that say what the new ones do."""
    ids = [id_ for id_, line in new.items() if id_ in old and _is_alike(old[id_], line)]
    limits: dict[Measure, float | None] = {
        "cost_usd": settings.max_cost_increase,
        "tokens": None,
        "latency_ms": settings.max_latency_increase,
    }
    moved: set[str] = set()
    for measure, limit in limits.items():
        pairs = {id_: Pair(getattr(old[id_], measure), getattr(new[id_], measure)) for id_ in ids}
        moved.update(_moved(pairs, measure, limit))
    return {id_: old[id_] for id_ in ids if id_ not in moved}


def _is_alike(old: BaselineCase, new: BaselineCase) -> bool:
    def facts(line: BaselineCase) -> object:
        rest = dataclasses.replace(line, scores=[], methods={}, method_scores={}, origin=None)
        rest = dataclasses.replace(rest, reply_id="", cost_usd=[], tokens=[], latency_ms=[])
        return rest, sorted(line.methods), sorted(line.method_scores)

    def scores(line: BaselineCase) -> list[float]:
        by_method = [score for _, each in sorted(line.method_scores.items()) for score in each]
        return [*line.scores, *by_method]

    return facts(old) == facts(new) and all(
        abs(a - b) <= SAME_SCORE for a, b in zip(scores(old), scores(new), strict=True)
    )


def _moved(pairs: dict[str, Pair], measure: Measure, limit: float | None) -> Iterator[str]:
    yield from (id_ for id_, pair in pairs.items() if bool(pair.before) != bool(pair.now))
    known = {id_: pair for id_, pair in pairs.items() if pair.before and pair.now}
    is_latency = measure == "latency_ms"
    levels = [(_LATENCY_SHARE, _LATENCY_MS) if is_latency else (rises.NOTED[measure], 0.0)]
    # Whatever the gate would block must be accepted, even if no one case shows it.
    levels += [] if limit is None else [(limit, rises.LEAST_MS_TO_BLOCK)]
    if known and any(_has_moved(known.values(), measure, *level) for level in levels):
        yield from (id_ for id_, pair in known.items() if pair.before != pair.now)
    elif not is_latency:  # One case's latency moves by any amount by chance.
        yield from (id_ for id_, pair in known.items() if _has_moved([pair], measure, *levels[0]))


def _has_moved(pairs: Iterable[Pair], measure: Measure, share: float, least_ms: float) -> bool:
    up = list(pairs)
    down = [Pair(pair.now, pair.before) for pair in up]
    return any(rises.is_clearly_over(way, measure, share, least_ms) for way in (up, down))


def notes_on(old: Lines, new: Lines) -> Iterator[str]:
    if lost := [line for id_, line in new.items() if id_ in old and _is_lost(old[id_], line)]:
        yield f"Used to pass, and now accepted as failing: {_listed(lost)}."
    if unreliable := [line for line in new.values() if any(line.passed) and not _is_guarded(line)]:
        yield f"Too unreliable to be guarded by themselves: {_listed(unreliable)}."


def _is_guarded(line: BaselineCase) -> bool:
    return any(line.passed) and line.passed.count(False) <= (1 if len(line.passed) >= 5 else 0)


def _is_lost(old: BaselineCase, new: BaselineCase) -> bool:
    if not new.passed or not any(old.passed):
        return False
    return not any(new.passed) or (_is_guarded(old) and not _is_guarded(new))


def _listed(lines: list[BaselineCase], most: int = 20) -> str:
    named = [f"{line.id} ({sum(line.passed)} of {len(line.passed)})" for line in lines[:most]]
    return ", ".join(named) + (f" and {len(lines) - most:,} more" if lines[most:] else "")
