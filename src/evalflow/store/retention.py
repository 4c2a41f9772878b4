"""How much of a model's text may be written down, by the `storage` settings."""

import dataclasses
import re

from evalflow.project.config import StorageSection
from evalflow.records import Case, Draw, Reply, Result, Score
from evalflow.records.reply_text import map_text, text_fields, without_text
from evalflow.records.rival import BY_PLACE, PAIRWISE
from evalflow.records.score import asks_grounding

_RECORDED = re.compile(r"actual[\W_]*(?:tool[\W_]*calls|documents|messages)", re.IGNORECASE)
_WITHHELD = "not stored: storage.store_raw_outputs is off"
# For these, the reason quotes a sentence of the output.
_QUOTED_FINDINGS = ("contradicted", "unsupported")


def retained(result: Result, storage: StorageSection) -> Result:
    """The result as it may go into the store, a baseline or a report."""
    if result.case.has_recorded_reply:  # The draw holds it, in the form that may be kept.
        result = dataclasses.replace(result, case=_without_recorded_reply(result.case))
    if storage.store_raw_outputs and storage.max_output_chars is None:
        return result
    before = result.before
    if before and not storage.store_raw_outputs:
        before = before.without_text()
    return dataclasses.replace(
        result,
        draws=[_draw(draw, storage) for draw in result.draws],
        redraws=[_draw(draw, storage) for draw in result.redraws],
        base_draws=[_draw(draw, storage) for draw in result.base_draws],
        before=before,
    )


def _without_recorded_reply(case: Case) -> Case:
    """A column of recorded steps is a var as well."""
    return dataclasses.replace(
        case,
        actual_output=None,
        actual_tool_calls=None,
        actual_documents=None,
        actual_messages=None,
        vars={name: value for name, value in case.vars.items() if not _RECORDED.fullmatch(name)},
    )


def _draw(draw: Draw, storage: StorageSection) -> Draw:
    if not storage.store_raw_outputs:
        return _withheld(draw)
    if draw.reply is None or storage.max_output_chars is None:
        return draw
    return _cut(draw, draw.reply, storage.max_output_chars)


def _withheld(draw: Draw) -> Draw:
    # Reasons and errors quote the output or the judge, so they go too.
    return dataclasses.replace(
        draw,
        reply=draw.reply and without_text(draw.reply),
        scores=[score_without_text(score, _WITHHELD) for score in draw.scores],
        error=draw.error and f"could not be scored (the message is {_WITHHELD})",
        others=None,
        kept="none",
    )


def _cut(draw: Draw, reply: Reply, limit: int) -> Draw:
    short = map_text(reply, lambda text: text[:limit], keys=False)
    # A reply whose thinking alone was cut can still be scored again as it is.
    is_whole = all(
        value == getattr(reply, name)
        for name, value in text_fields(short).items()
        if name != "thinking"
    )
    others_fit = all(len(text) <= limit for text in draw.others or [])
    return dataclasses.replace(
        draw,
        reply=short,
        scores=[_cut_score(score, limit, reply.text[:limit]) for score in draw.scores],
        others=draw.others if others_fit else None,
        kept="cut" if draw.kept == "whole" and not is_whole else draw.kept,
    )


def _cut_score(score: Score, limit: int, kept: str) -> Score:
    """Its sentences would spell out the rest of the output, so only those in `kept` stay."""
    details, reason = score.details, score.reason
    if details and score.built_in in ("meaning", "grounded"):
        key = "evidence" if score.method == "meaning" else "text"
        found = [one if one[key] in kept else one | {key: ""} for one in details["sentences"]]
        faults = [one for one in details["sentences"] if one["finding"] in _QUOTED_FINDINGS]
        if cut := next((one for one in faults if one[key] not in kept), None):
            expected = f'"{cut["text"]}" by ' if key == "evidence" else ""
            reason = f"{cut['finding']}: {expected}a sentence that storage.max_output_chars cuts"
        details = details | {"sentences": found}
    transformed = score.transformed and score.transformed[:limit]
    return dataclasses.replace(score, reason=reason, transformed=transformed, details=details)


def score_without_text(score: Score, why: str) -> Score:
    """The score with `why` in place of everything that may quote the reply."""
    details = None
    if score.details and asks_grounding(score):
        details = {"grounded": score.details["grounded"]}
    elif score.details and score.built_in == PAIRWISE:
        kept = ("against", "outcome", BY_PLACE)
        details = {key: value for key, value in score.details.items() if key in kept}
    return dataclasses.replace(
        score,
        reason=score.reason if score.score is None else why,
        warning=score.warning and why,
        details=details,
        transformed=None,
    )
