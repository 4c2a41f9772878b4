"""What stands at the top of every report: the verdict in one line, and what was relaxed."""

import collections
from collections.abc import Sequence

from evalflow.errors import count, some
from evalflow.records import Result, Run


def headline(run: Run) -> str:
    if run.verdict.reasons:
        return run.verdict.reasons[0].message
    if not run.total:
        return "no case falls in this shard"
    passed = f"{run.summary.counts['pass']:,} of {count(run.total, 'case')} passed"
    if run.saved_baseline:
        return f"baseline saved to {run.saved_baseline}; {passed}"
    if errors := run.summary.counts["error"]:
        passed += f", and {errors:,} could not be checked"
    parts = [_relaxed_count(run), _what_was_compared(run, has_errors=bool(errors)), passed]
    return "; ".join(filter(None, parts))


def relaxed_lines(run: Run) -> list[str]:
    """What passes only because a check was loosened. Every report puts these at its top."""
    return [f"{r.message}: {some(r.cases)}".removesuffix(": ") for r in run.verdict.relaxed]


def _relaxed_count(run: Run) -> str:
    ids = {id_ for reason in run.verdict.relaxed for id_ in reason.cases}
    if not run.verdict.relaxed:
        return ""
    return f"this change relaxed {count(len(ids), 'case') if ids else 'a limit'}"


def _what_was_compared(run: Run, *, has_errors: bool) -> str:
    """It claims nothing of a case that was not compared."""
    if run.rules.mode != "baseline":
        return ""
    changes = collections.Counter(result.change for result in run.results)
    counts = {
        "redefined": changes["changed"],
        "added": changes["new"],
        "removed": len(_removed(run)),
        "marked known_failure": sum(bool(r.case.known_failure) for r in run.results),
        "under another judge or embedding model": sum(
            map(_is_scored_by_another_model, run.results)
        ),
        "newly failing on the base too": sum(map(fails_on_both_sides_now, run.results)),
    }
    others = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
    left_out = sum(
        r.change in (None, "new", "changed") or r.status == "unscored" or bool(r.case.known_failure)
        for r in run.results
    )
    since = "the base" if run.base else "the baseline"
    if left_out == run.total:
        return f"no case could be compared with {since}" + (f" ({others})" if others else "")
    if has_errors:
        return others
    if not left_out and not others:
        return f"nothing got worse since {since}"
    compared = count(run.total - left_out, "case")
    return f"no worse than {since} in the {compared} compared" + (f" ({others})" if others else "")


def _is_scored_by_another_model(result: Result) -> bool:
    before = result.before
    if before is None or before.definition not in ("", result.definition):
        return False
    is_unlike = before.fingerprint != result.fingerprint
    return is_unlike and result.change != "changed" and not result.case.known_failure


def fails_on_both_sides_now(result: Result) -> bool:
    was_sure = result.before is not None and all(result.before.passed)
    return was_sure and bool(result.base_draws) and result.change == "known_failure"


def _removed(run: Run) -> Sequence[str]:
    if run.rules.at_base:
        return run.rules.at_base.removed
    return run.baseline.removed if run.baseline else ()
