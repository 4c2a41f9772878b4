"""The run that a caller gets. It adds its views to the record, which knows of no report."""

import dataclasses
import io
from typing import Any, Self

from evalflow import records
from evalflow.inert_text import inert
from evalflow.reports import wording
from evalflow.reports.headline import headline


class Run(records.Run):
    """One evaluation: its set-up, its results in dataset order, and its verdict.

    It prints as the terminal's summary, and shows as a table in a notebook.

    Example:
        >>> run = evalflow.evaluate(tags=["smoke"])
        >>> run.passed, run.exit_code, run.summary.pass_rate
        (True, 0, 1.0)
    """

    __slots__ = ()

    @classmethod
    def _of(cls, record: records.Run) -> Self:
        return cls(**{f.name: getattr(record, f.name) for f in dataclasses.fields(record)})

    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each case, as `pandas.DataFrame` takes them. None means no value.

        Example:
            >>> row = evalflow.evaluate(cases=["refund-window"]).rows()[0]
            >>> row["id"], row["status"]
            ('refund-window', 'pass')
        """
        from evalflow.reports.rows import rows_of

        return rows_of(self)

    def __str__(self) -> str:
        from evalflow.reports.console import Console
        from evalflow.reports.terminal import show_run

        text = io.StringIO()
        show_run(Console(text), self)
        return text.getvalue().rstrip()

    def __repr__(self) -> str:
        said = wording.shorten(" ".join(headline(self).split()), 120)
        score = wording.number(self.summary.score)
        return inert(f"<Run {self.id} {self.status.upper()}: {said}; score {score}>")

    def _repr_html_(self) -> str:
        from evalflow.reports.notebook import notebook_html

        return notebook_html(self)
