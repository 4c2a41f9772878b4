"""`engine: jinja` against what Nunjucks 3.2 printed for the same templates."""

import json

import pytest
from support.workspace import REPOSITORY

from evalflow.project.jinja.engine import check_jinja, render_jinja
from evalflow.records import Case

RECORDED = json.loads((REPOSITORY / "tests/fixtures/nunjucks.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("template", "printed"), RECORDED["rendered"].items())
def test_it_prints_what_nunjucks_prints(template, printed):
    check_jinja(template)
    assert render_jinja(template, Case("a", "", vars=RECORDED["vars"]), is_strict=False) == printed


def test_a_sum_that_jinja_would_lose_is_refused():
    with pytest.raises(ValueError, match='sets "n" in a loop'):
        check_jinja("{% set n = 0 %}{% for i in l %}{% set n = n + i %}{% endfor %}{{ n }}")
