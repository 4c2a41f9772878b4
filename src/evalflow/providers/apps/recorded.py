"""Outputs that were produced elsewhere and are kept in the dataset."""

from evalflow.errors import SetupError
from evalflow.providers.base import Provider
from evalflow.records import Case


class Recorded(Provider, type="recorded"):
    """Nothing is sent: the runner takes each reply from its case."""

    varies = False

    def check_case(self, case: Case) -> None:
        if not case.has_recorded_reply and not case.actual_error:
            fix = 'Add "actual_output", or map it with --column actual_output=NAME.'
            raise SetupError("no recorded output to score", fix)
