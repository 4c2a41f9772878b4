"""A case that passed every baseline draw fails now, and fails every redraw."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.changes import can_redraw
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, Purpose, Reason, Result

# Once this many broken cases are confirmed, more redraws would only cost money.
_ENOUGH_CONFIRMED = 5


class Broken(Rule):
    order = 30
    # The report should tell broken cases from flaky ones, whatever else is wrong.
    draws_when_blocked = True

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        broken = [result for result in evidence.results if evidence.change(result) == "broken"]
        if not broken:
            return
        confirmed = [result for result in broken if evidence.is_confirmed(result)]
        unconfirmed = [result for result in broken if not evidence.is_confirmed(result)]
        message = f"{count(len(broken), 'case')} broke since the baseline"
        if confirmed and unconfirmed:
            message += f" ({len(confirmed)} confirmed by redraws, the rest unconfirmed)"
        elif any(can_redraw(result, evidence.settings) for result in unconfirmed):
            message += " (unconfirmed: the redraws were not available)"
        elif unconfirmed:
            message += " (unconfirmed: a one-draw baseline or a recorded output is not redrawn)"
        yield Reason("broken", message, [result.case.id for result in (*confirmed, *unconfirmed)])

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """Suspects are redrawn a few at a time, in dataset order."""
        suspects = [result for result in evidence.results if _is_suspect(result, evidence)]
        size, confirmed = _ENOUGH_CONFIRMED, 0
        while suspects and confirmed < _ENOUGH_CONFIRMED:
            group, suspects = suspects[:size], suspects[size:]
            wanted = [_next_redraw(result) for result in group if _is_open(result, evidence)]
            if wanted:
                return wanted
            confirmed += sum(
                evidence.change(result) == "broken" and evidence.is_confirmed(result)
                for result in group
            )
            if not confirmed:
                size *= 2  # While suspects turn out flaky, all must be looked at.
        return []


def _is_suspect(result: Result, evidence: Evidence) -> bool:
    """Whether the case looked broken before any redraw. Redraws never change who is a suspect."""
    if not evidence.has_baseline or not can_redraw(result, evidence.settings):
        return False
    return evidence.change(result) == "broken" or bool(result.redraws)


def _is_open(result: Result, evidence: Evidence) -> bool:
    return (
        all(draw.status == "fail" for draw in result.redraws)
        and not evidence.is_confirmed(result)
        and evidence.can_draw(_next_redraw(result))
    )


def _next_redraw(result: Result) -> DrawRequest:
    return DrawRequest(result.position, Purpose.REDRAW, len(result.redraws))
