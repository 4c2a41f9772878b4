import contextlib
import csv
import io
import json
import os
import pty
import re
import subprocess
from html.parser import HTMLParser

import pytest
from junitparser import JUnitXml
from markdown_it import MarkdownIt
from support.server import error
from support.workspace import COMMAND, case, cases

HOSTILE = (
    "=cmd|' /C calc'!A0 </script><script>alert(1)</script> <img src=x> ![i](x.png) [l](x) @someone "
    "| `a` \n"
    "```\n</details>\n# Title\n::error::spoofed\r::stop-commands::x\n  ::warning::y ##[error]z "
    "[bold red]markup[/] [/nope] \x1b[2J\x1b]0;title\x07 \x00 \x9b \ufffe ]]> &amp;"
)


def junit(ws, *flags):
    ran = ws.cli("eval", "--junit", "-", *flags)
    (suite,) = JUnitXml.fromstring(ran.out.encode())
    kinds = {test.name: "".join(type(result).__name__ for result in test.result) for test in suite}
    counted = [list(kinds.values()).count(kind) for kind in ("Failure", "Error", "Skipped")]
    assert [suite.tests, suite.failures, suite.errors, suite.skipped] == [len(kinds), *counted]
    assert (suite.failures + suite.errors > 0) == (ran.code != 0)
    return kinds


def test_junit_agrees_with_the_verdict(ws, server):
    ws.dataset(
        case("fine"), case("known", expected="x"), case("moody"), case("noted", methods=["none"])
    )
    ws.eval("--save-baseline")
    replies = iter(["wrong"])
    server.answer = lambda s: next(replies, s.text) if s.text == "moody" else s.text
    assert junit(ws, "--no-cache") == {
        "fine": "",
        "known": "Skipped",
        "moody": "Skipped",
        "noted": "Skipped",
    }
    server.answer = lambda s: "wrong" if s.text == "moody" else s.text
    assert junit(ws, "--no-cache")["moody"] == "Failure"
    server.answer = lambda s: error(400) if s.text == "moody" else s.text
    assert junit(ws, "--no-cache")["moody"] == "Error"
    ws.configure(gate={"max_error_rate": 0.5})
    assert junit(ws, "--no-cache")["moody"] == "Skipped"
    assert junit(ws, "--tag", "nothing") == {"gate: setup": "Error"}


def test_junit_is_red_for_drift_though_every_case_passes(ws, server):
    ws.dataset(*(case(f"case-{i}", methods=["similar"]) for i in range(10)))
    ws.eval("--save-baseline")
    server.answer = lambda s: s.text + "!"
    assert {name: kind for name, kind in junit(ws, "--no-cache").items() if kind} == {
        "gate: drift": "Failure"
    }


def test_report_writes_for_a_stored_run_what_eval_wrote(ws):
    def flags(stem):
        return [part for kind in kinds for part in (f"--{kind}", f"{stem}/r.{kind}")]

    kinds = ("json", "junit", "markdown", "csv", "html")
    ws.dataset(case("a"), case("b", expected="x"))
    ws.cli("eval", *flags("live")).exits(1)
    ws.cli("report", *flags("stored")).exits(0)
    for kind in kinds:
        assert ws.read(f"live/r.{kind}") == ws.read(f"stored/r.{kind}")
    ws.write("evals/dataset.json", "{")
    ws.cli("eval", *flags("live")).exits(2)
    assert all("not valid JSON" in ws.read(f"live/r.{kind}") for kind in kinds if kind != "csv")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.outside_code, self.text = [], "", ""
        self._in_code = False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self._in_code = tag == "code"

    def handle_endtag(self, tag):
        self._in_code = False

    def handle_data(self, data):
        self.text += data
        self.outside_code += "" if self._in_code else data


def rendered(markdown):
    return Page(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown))


@pytest.fixture
def hostile(ws, server):
    """Hostile text in every place that a user or a model can put it."""
    ws.configure({"default_model": HOSTILE}, project=HOSTILE, gate={"must_pass_tags": [HOSTILE]})
    ws.dataset(
        case(
            "a",
            HOSTILE,
            "@x " + HOSTILE,
            [{"method": "exact_match", "name": HOSTILE}],
            tags=[HOSTILE],
            description=HOSTILE,
        )
    )


@pytest.mark.usefixtures("hostile")
class TestTextStaysText:
    def test_in_markdown(self, ws):
        page = rendered(ws.cli("eval", "--markdown", "-").out)
        assert set(page.tags) <= {
            "h2",
            "p",
            "strong",
            "code",
            "pre",
            "ul",
            "li",
            "details",
            "summary",
            "table",
            "thead",
            "tbody",
            "tr",
            "th",
            "td",
        }
        assert page.tags.count("h2") == 1
        assert "<script>alert(1)</script> <img src=x> ![i](x.png)" in page.outside_code
        assert not re.search(r"@\w", page.outside_code)

    def test_in_html(self, ws):
        html = ws.cli("eval", "--html", "-").out
        assert (Page(html).tags.count("script"), "img" in Page(html).tags) == (2, False)

    def test_in_junit(self, ws):
        ((test,),) = JUnitXml.fromstring(ws.cli("eval", "--junit", "-").out.encode())
        assert "\\x00 \\x9b \\ufffe ]]> &amp;" in test.result[0].text

    def test_in_csv(self, ws):
        (row,) = csv.DictReader(io.StringIO(ws.cli("eval", "--csv", "-").out, newline=""))
        assert (row["output"][:6], row["expected_output"][:3], row["score"]) == (
            "'=cmd|",
            "'@x",
            "0.0",
        )
        assert not any(cell.startswith(("=", "+", "-", "@")) for cell in [*row, *row.values()])

    def test_in_json(self, ws):
        assert ws.eval().only["output"] == HOSTILE

    def test_in_a_ci_log(self, ws):
        os.environ |= {
            "GITHUB_ACTIONS": "true",
            "GITHUB_STEP_SUMMARY": "summary.md",
            "GITHUB_WORKSPACE": str(ws.root.parent),
        }
        commands = (
            ["eval"],
            ["show", "latest", "a"],
            ["runs"],
            ["compare", "latest", "latest"],
            *(
                ["report", f"--{kind}", "-"]
                for kind in ("json", "junit", "markdown", "csv", "html")
            ),
        )
        log = "\n".join(ws.cli(*command).text for command in commands)
        (annotation,) = [line for line in log.splitlines() if line.lstrip().startswith("::")]
        assert annotation.startswith(
            "::error file=project/evals/dataset.json,line=4,title=evalflow%3A a (must_pass_tags)::"
        )
        assert not re.search(r"##\[|[\x00\x07\x1b\x9b]", log)
        assert ws.read("summary.md").startswith("## ❌ FAIL")

    @pytest.mark.parametrize("plain", [None, "NO_COLOR", "CI"])
    def test_at_a_terminal(self, ws, plain):
        ours, theirs = pty.openpty()
        environment = {**os.environ, "TERM": "xterm", **({plain: "1"} if plain else {})}
        with subprocess.Popen([*COMMAND, "eval"], stdout=theirs, stderr=theirs, env=environment):
            os.close(theirs)
            shown = b""
            with contextlib.suppress(OSError):
                while chunk := os.read(ours, 65536):
                    shown += chunk
        os.close(ours)
        assert b"[bold red]markup[/] [/nope] \\x1b[2J" in shown
        assert b"\x1b[2J" not in shown
        assert (b"\x1b[" in shown, "━".encode() in shown) == (not plain, not plain)


def test_markdown_leads_with_what_broke_and_fits_a_comment(ws, server):
    ws.dataset(*cases(300))
    ws.configure(gate={"baseline_samples": 1})
    ws.eval("--save-baseline")
    server.answer = lambda _: "🙂" * 20_000
    markdown = ws.cli("eval", "--no-cache", "--markdown", "-").exits(1).out
    assert markdown.startswith("## ❌ FAIL: 300 cases broke")
    assert (
        markdown.index("- before    case-0") < markdown.index("+ now") < markdown.index("<details>")
    )
    assert len(markdown.encode()) < 65_536
    assert markdown.count("<details>") == markdown.count("</details>")


def test_every_report_shows_variants(ws):
    ws.dataset(case("a"))
    ws.cli(
        "eval",
        "-m",
        "one",
        "-m",
        "two",
        "--junit",
        "j",
        "--csv",
        "c",
        "--markdown",
        "m",
        "--html",
        "h",
        "--json",
        "s",
    ).exits(0)
    assert all("local/one" in ws.read(name) and "local/two" in ws.read(name) for name in "jcmh")
    assert [v["setup"]["model"] for v in json.loads(ws.read("s"))["variants"]] == ["one", "two"]
