"""How much of a model's text may be written down, by the `storage` settings."""

import dataclasses

from evalflow.project.config import StorageSection
from evalflow.records import Draw, Result, Score

_WITHHELD = "not stored: storage.store_raw_outputs is off"


def retained(result: Result, storage: StorageSection) -> Result:
    """The result as it may go into the store, a baseline or a report."""
    if result.case.actual_output is not None:  # The draw holds it, in the form that may be kept.
        result = dataclasses.replace(
            result, case=dataclasses.replace(result.case, actual_output=None)
        )
    if storage.store_raw_outputs and storage.max_output_chars is None:
        return result
    before = result.before
    if before and not storage.store_raw_outputs:
        before = dataclasses.replace(before, output=None)
    return dataclasses.replace(
        result,
        draws=[_draw(draw, storage) for draw in result.draws],
        redraws=[_draw(draw, storage) for draw in result.redraws],
        before=before,
    )


def _draw(draw: Draw, storage: StorageSection) -> Draw:
    reply, limit = draw.reply, storage.max_output_chars
    if not storage.store_raw_outputs:
        # Reasons and errors quote the output or the judge, so they go too.
        return dataclasses.replace(
            draw,
            reply=reply and dataclasses.replace(reply, text="", thinking=None),
            scores=[without_text(score, _WITHHELD) for score in draw.scores],
            error=draw.error and f"could not be scored (the message is {_WITHHELD})",
            others=None,
            kept="none",
        )
    if reply is None or limit is None:
        return draw
    return dataclasses.replace(
        draw,
        reply=dataclasses.replace(
            reply, text=reply.text[:limit], thinking=reply.thinking and reply.thinking[:limit]
        ),
        others=draw.others if all(len(text) <= limit for text in draw.others or []) else None,
        kept="cut" if len(reply.text) > limit and draw.kept == "whole" else draw.kept,
    )


def without_text(score: Score, why: str) -> Score:
    grounded = {k: v for k, v in (score.details or {}).items() if k == "grounded"}
    return dataclasses.replace(
        score,
        reason=score.reason if score.score is None else why,
        warning=score.warning and why,
        details=grounded or None,
    )
