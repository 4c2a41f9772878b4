"""Outputs that were produced elsewhere and are kept in the dataset."""

from evalflow.errors import SetupError
from evalflow.providers.base import Provider, Request
from evalflow.records import Case, Reply


class Recorded(Provider, type="recorded"):
    varies = False

    def check_case(self, case: Case) -> None:
        if case.actual_output is None:
            fix = 'Add "actual_output", or map it with --column actual_output=NAME.'
            raise SetupError("no recorded output to score", fix)

    async def send(self, request: Request) -> Reply:
        assert request.case is not None
        return Reply(request.case.actual_output or "")
