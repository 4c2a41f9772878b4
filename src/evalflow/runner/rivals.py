"""Which output `pairwise` judges a case's draws against, when it has no `value`.

All scores that the gate compares for a case must be relative to one output. So a baseline that is
being saved is judged against its own first draw, which is the output that the file will hold.
"""

import dataclasses
from collections.abc import Iterable

from evalflow.errors import CaseError
from evalflow.hashing import digest
from evalflow.planning.plan import Plan
from evalflow.records import BaselineCase, Draw, DrawRequest, Purpose, Reply, Result
from evalflow.records.rival import Rival, judged_against
from evalflow.store.questions import answers

_SAVE = "Save a new one with `evalflow eval --save-baseline`"
_BASELINE = "the baseline's output"


def rival_draw(plan: Plan, result: Result) -> DrawRequest | None:
    """The draw whose output is the rival, if it is one of this run. It must be made first."""
    if not plan.scoring(result.position).needs_rival:
        return None
    before = result.before
    if plan.gate.mode == "saving" and before is None:
        return DrawRequest(result.position, Purpose.FIRST, 0)
    if plan.base and not (before and before.fingerprint == result.fingerprint):
        return DrawRequest(result.position, Purpose.BASE, 0)
    return None


def find_rival(plan: Plan, result: Result, request: DrawRequest, reply: Reply) -> Rival | None:
    """None for a new or reworded case, since an output for another question proves nothing.

    Raises `CaseError` if there should be a rival and it is not available whole.
    """
    wanted = rival_draw(plan, result)
    if wanted is None:
        return _from_baseline(plan, result)
    is_base = wanted.purpose is Purpose.BASE
    name = "the base's output" if is_base else _BASELINE
    limit = plan.config.storage.max_output_chars
    if request == wanted:
        if not is_base and limit is not None and len(reply.text) > limit:
            cause = "pairwise needs the whole output in the baseline, and this one would be cut"
            raise CaseError(
                cause, f"Raise storage.max_output_chars to {len(reply.text):,} or more."
            )
        if not is_base and reply.unmasked is not None:
            raise CaseError("pairwise cannot keep an output that holds a secret in the baseline")
        return Rival(name, None, digest(reply.text))
    draws = result.draws_for(wanted.purpose)
    if not draws or draws[0].status == "error":
        if is_base and result.at_base and result.at_base.definition != "same":
            return None  # The base need not be able to answer a case that it never had.
        raise CaseError(f"pairwise needs {name}, and that draw ended in an error")
    if (text := whole_output(draws[0], limit)) is None:
        raise CaseError(f"pairwise needs {name}, which is cut, masked or withheld")
    return Rival(name, text, digest(text))


def whole_output(draw: Draw, limit: int | None) -> str | None:
    """A draw is also marked as cut when only its steps are."""
    text = draw.output
    is_short = draw.kept == "cut" and text is not None and limit is not None and len(text) < limit
    return text if draw.kept == "whole" or is_short else None


def _from_baseline(plan: Plan, result: Result) -> Rival | None:
    before, options = result.before, plan.options
    if before and (
        before.has_definition(result.fingerprint, result.definition) or answers(before, result.case)
    ):
        return _saved(before)
    # The change that adds the first baseline finds none at the base, and must be able to pass.
    if before or plan.baseline or options.baseline_ref or options.against:
        return None
    raise CaseError(
        "pairwise has nothing to compare with: there is no baseline",
        'Save one with `evalflow eval --save-baseline`, or give the method a "value".',
    )


def _saved(before: BaselineCase) -> Rival:
    if before.output is None:
        cause = f"pairwise needs {_BASELINE}, which was not stored"
        raise CaseError(cause, f"{_SAVE}, with storage.store_raw_outputs on.")
    if before.judged_against not in ("", own_id := digest(before.output)):
        raise CaseError(
            f"the baseline's pairwise scores were not made against {_BASELINE}: that was cut, "
            "masked or edited, or the baseline is a run that was compared with another",
            f"{_SAVE}, or from a run with `evalflow baseline save RUN`.",
        )
    return Rival(_BASELINE, before.output, own_id)


def without_stale_draws(plan: Plan, results: Iterable[Result]) -> list[Result]:
    """Draws that were judged against another output than today's rival are made again."""
    return [
        dataclasses.replace(result, draws=[], redraws=[], base_draws=[])
        if plan.scoring(result.position).needs_rival and _is_stale(plan, result)
        else result
        for result in results
    ]


def _is_stale(plan: Plan, result: Result) -> bool:
    text = result.before.output if result.before else None
    if wanted := rival_draw(plan, result):
        draws = result.draws_for(wanted.purpose)
        text = whole_output(draws[0], plan.config.storage.max_output_chars) if draws else None
    used = judged_against([*result.own_draws, *result.base_draws])
    return text is None or used not in ("", digest(text))
