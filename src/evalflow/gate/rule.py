"""What a gate rule is."""

from collections.abc import Iterable
from typing import ClassVar

from evalflow.gate.evidence import Evidence
from evalflow.records import DrawRequest, Reason


class Rule:
    """Base of every rule. Subclass it in a new module under `rules/`, and it is found by itself.

    Override only what the rule needs; for most, that is `failures`. A rule may be asked many times
    in one run, so it keeps no state and changes nothing in the evidence.

    A rule should read statuses, scores and measurements, and never a reply's text: in a merged or
    resumed run, the `storage` settings may have cut or withheld it. To check text, write a scorer.
    """

    # Reasons are listed from the lowest order to the highest. The first is the run's headline.
    order: ClassVar[int] = 100
    # Whether the rule's further draws are worth making when another rule already blocks the run.
    draws_when_blocked: ClassVar[bool] = False

    def errors(self, evidence: Evidence) -> Iterable[Reason]:
        """Why quality cannot be judged. The verdict is "error", and nothing more is drawn."""
        return ()

    def failures(self, evidence: Evidence) -> Iterable[Reason]:
        """Why quality is too low, by the draws there are. The verdict is "fail"."""
        return ()

    def doubts(self, evidence: Evidence) -> Iterable[Reason]:
        """Why a pass would not be earned. The verdict is "error", unless the run fails anyway."""
        return ()

    def notes(self, evidence: Evidence) -> Iterable[str]:
        """Sentences for the report that do not block."""
        return ()

    def relaxed(self, evidence: Evidence) -> Iterable[Reason]:
        """What passes only because a check was loosened. It stands at the top of every report."""
        return ()

    def is_unsettled(self, evidence: Evidence) -> bool:
        """Whether its draws could still change what it says. Until then it stops no one's draws."""
        return any(map(evidence.can_draw, self.more_draws(evidence)))

    def more_draws(self, evidence: Evidence) -> Iterable[DrawRequest]:
        """The draws that the rule needs next. It is asked again when they have been made."""
        return ()
