"""A case that passed before fails now, and goes on failing for longer than chance explains."""

from collections.abc import Iterator

from evalflow.errors import count, some
from evalflow.gate.changes import can_redraw
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, Reason

# Once this many are confirmed, the verdict is clear and the other suspects are left alone.
_ENOUGH_CONFIRMED = 5
_EARLY = 7


class Broken(Rule):
    order = 30
    # The report should tell broken cases from flaky ones, whatever else is wrong.
    draws_when_blocked = True

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        broken = [result for result in evidence.results if evidence.change(result) == "broken"]
        if not broken:
            return
        settings = evidence.settings
        confirmed = [result for result in broken if evidence.standing(result).is_confirmed]
        unconfirmed = [result for result in broken if not evidence.standing(result).is_confirmed]
        since = "the base" if settings.has_base else "the baseline"
        message = f"{count(len(broken), 'case')} broke since {since}"
        if confirmed and unconfirmed:
            message += f" ({len(confirmed)} confirmed by redraws, the rest unconfirmed)"
        elif any(settings.has_base or can_redraw(result, settings) for result in unconfirmed):
            message += " (unconfirmed: the redraws were not available)"
        elif unconfirmed:
            message += " (unconfirmed: a one-draw baseline or a recorded output is not redrawn)"
        yield Reason("broken", message, [result.case.id for result in (*confirmed, *unconfirmed)])

    def notes(self, evidence: Evidence) -> Iterator[str]:
        if ids := [r.case.id for r in evidence.results if evidence.standing(r).base_fails_too]:
            yield (
                "Passed in the baseline, and now fail on the base too, so the model or the world "
                f"changed and not this change: {some(ids)}."
            )

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """Suspects are redrawn a few at a time, in dataset order."""
        standings = [
            standing
            for result in evidence.results
            if (standing := evidence.standing(result)).change not in ("new", "changed")
            and (
                standing.wanted or standing.is_confirmed or result.redraws or result.base_draws[1:]
            )
        ]
        size, confirmed = _ENOUGH_CONFIRMED, 0
        if not evidence.is_steady:
            # Among noisy cases most suspects are soon cleared, and none should wait for another.
            early = [
                r for s in standings for r in s.wanted if r.index < _EARLY and len(s.wanted) == 1
            ]
            if early := list(filter(evidence.can_draw, early)):
                return early
        while standings and confirmed < _ENOUGH_CONFIRMED:
            group, standings = standings[:size], standings[size:]
            wanted = [r for standing in group for r in standing.wanted if evidence.can_draw(r)]
            if wanted:
                return wanted
            confirmed += sum(standing.is_confirmed for standing in group)
            if not confirmed:
                size *= 2  # While suspects turn out flaky, all must be looked at.
        return []
