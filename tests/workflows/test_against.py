"""A team's month with --against, in a real git repository."""

import json
import os
import subprocess
import sys
import tempfile

import pytest
from support.server import Raw, error
from support.workspace import case, cases

APP = "WRONG = {wrong!r}\ndef answer(text): return 'wrong' if text in WRONG else text\n"
AGAINST = ("--against", "main")


def app(ws, *wrong, file="app.py"):
    ws.write(file, APP.format(wrong=list(wrong)))


def configure(ws, **sections):
    judge = {"type": "openai", "base_url": f"{ws.server.url}/v1", "default_model": "m"}
    sections = {"judge": {"provider": "judge"}, "eval": {"default_provider": "app"}} | sections
    target = {"type": "python", "function": "app.py:answer", "price": {"per_call": 1}}
    ws.configure(providers={"app": target, "judge": judge}, **sections)


def start(ws, entries, *wrong, save=False, **sections):
    ws.write(".gitignore", ".evalflow/\n")
    configure(ws, **sections)
    ws.dataset(*entries)
    app(ws, *wrong)
    if save:
        ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()
    ws.git("checkout", "-b", "change")


def land(ws, branch="change", then="change"):
    ws.git("checkout", "main")
    ws.git("merge", "--no-edit", branch)
    ws.git("checkout", "-B", then)


def test_a_month_in_a_teams_life(ws, server):
    def judged(seen):
        return "0" if "wrong" in seen.text else "1"

    def dataset():
        return json.loads(ws.read("evals/dataset.json"))["test_cases"]

    server.answer = judged
    entries = [case(f"case-{i}", methods=["llm_judge"]) for i in range(10, 90, 10)]
    start(ws, entries, "case-30", save=True)

    # Two branches add cases, update the baseline, and merge.
    for branch, at, id in (("one", 1, "case-15"), ("two", 7, "case-75")):
        ws.git("checkout", "-b", branch, "main")
        ws.dataset(*entries[:at], case(id), *entries[at:])
        ws.eval(*AGAINST).exits(0, "1 added")
        ws.cli("baseline", "update").exits(0)
        ws.commit()
    land(ws, "one")
    land(ws, "two")
    assert {c["change"] for c in ws.eval(*AGAINST).exits(0).cases.values()} == {
        "same",
        "known_failure",
    }

    # A fix lands, with no new baseline, and a later change undoes it.
    app(ws)
    ws.eval(*AGAINST).exits(0, "Fixed: case-30")
    ws.commit()
    land(ws)
    app(ws, "case-30")
    assert ws.eval(*AGAINST).exits(1, "before    case-30", "now       wrong").rules == {
        "broken": ["case-30"]
    }
    ws.eval("--baseline-ref", "main").exits(0)
    app(ws)

    # A hard case is added.
    known = dataset()
    ws.dataset(*known, case("hard", expected="x"))
    assert ws.eval(*AGAINST).exits(1).rules == {"new_failure": ["hard"]}
    ws.dataset(*known, case("hard", expected="x", known_failure="not built yet"))
    assert ws.eval(*AGAINST).exits(0, "hard (not built yet)").report["gate"]["relaxed"] == []
    ws.commit()
    land(ws)

    # A threshold is lowered to let a regression through.
    known = dataset()
    lenient = case("case-10", methods=[{"method": "llm_judge", "threshold": 0}])
    ws.dataset(lenient, *known[1:])
    app(ws, "case-10")
    (relaxed,) = ws.eval(*AGAINST).report["gate"]["relaxed"]
    assert relaxed["cases"] == ["case-10"]
    ws.git("checkout", ".")

    # The judge changes: alone, and together with a regression.
    configure(ws, judge={"provider": "judge", "model": "other"})
    ws.eval(*AGAINST).exits(0)
    app(ws, "case-50")
    assert ws.eval(*AGAINST).exits(1).rules == {"broken": ["case-50"]}
    ws.git("checkout", ".")

    # The application becomes a package, found through a .pth file as an editable install is.
    app(ws, file="lib/shop/bot.py")
    ws.write("app.py", "from shop.bot import answer")
    ws.commit()
    land(ws)
    site = ws.write("../site/editable.pth", str(ws.root / "lib")).parent
    ws.write("../site/sitecustomize.py", f"import site; site.addsitedir({str(site)!r})")
    os.environ["PYTHONPATH"] = os.pathsep.join([str(site), os.environ.get("PYTHONPATH", str(site))])
    app(ws, "case-30", file="lib/shop/bot.py")
    ws.process("eval", *AGAINST).exits(1, "1 case broke since the base")


def test_with_no_file_the_base_is_drawn_and_its_first_replies_are_cached(ws, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(ws.write("../temporary/keep", "").parent))
    start(ws, cases(10), "case-9")
    ws.write("app.py", ws.read("app.py") + "# A comment.")
    status = ws.git("status", "--porcelain")
    (planned,) = ws.eval(*AGAINST, "--dry-run").report["variants"]
    assert planned["usage"]["calls"] == 20
    first = ws.eval(*AGAINST).exits(0, "nothing got worse since the base", "Known failures: case-9")
    assert first.report["usage"]["model"]["calls"] == 22
    assert ws.eval(*AGAINST).report["usage"]["model"]["cached"] == 10
    assert (ws.git("status", "--porcelain"), os.listdir(tmp_path / "temporary")) == (
        status,
        ["keep"],
    )


def test_a_prompt_is_compared_with_the_bases_prompt_in_every_report(ws, server):
    server.answer = lambda s: "rude" if "Be rude" in str(s.body) and s.text == "case-2" else s.text
    ws.configure(eval={"prompt": "assistant"})
    ws.dataset(*cases(6))
    ws.prompt("Be kind.")
    ws.commit()
    ws.prompt("Be brief.")
    ws.eval("--against", "HEAD").exits(0)
    ws.prompt("Be rude.")
    reports = [f"--{kind}=../out.{kind}" for kind in ("junit", "markdown", "html", "csv")]
    ran = ws.eval("--against", "HEAD", *reports).exits(1, "on the base")
    assert (ran.cases["case-2"]["base"]["output"], ran.cases["case-2"]["output"]) == (
        "case-2",
        "rude",
    )
    assert "before    case-2" in ws.read("../out.markdown")
    assert '"before": "case-2"' in ws.read("../out.html")
    server.take()
    ws.eval("--against", "HEAD").exits(1)
    assert len(server.requests) > 20  # The confirming draws are fresh.
    assert ws.eval("--against", "HEAD", "--offline").exits(1).cases["case-2"]["confirmed"]


def test_when_the_model_changed_for_both_sides_only_the_base_itself_is_red(ws, server):
    ws.write(".gitignore", ".evalflow/\n")
    ws.dataset(*cases(12))
    ws.eval("--save-baseline").exits(0)
    ws.commit()
    server.answer = lambda s: "wrong" if s.text < "case-5" else s.text
    ws.eval(*AGAINST, "--no-cache").exits(1, "The working tree is the base itself")
    ws.write("other.py", "")
    ran = ws.eval(*AGAINST, "--no-cache").exits(0, "the model or the world changed")
    assert "(7 newly failing on the base too)" in ran.text
    assert "nothing got worse" not in ran.text


def test_a_base_that_cannot_start_falls_back_to_the_file(ws):
    start(ws, cases(6), save=True)
    ws.write("app.py", "raise RuntimeError('no database')")
    ws.commit()
    land(ws)
    app(ws, "case-1")
    ws.eval(*AGAINST).exits(1, "The base cannot start", "no database")
    ws.eval(*AGAINST, "--no-baseline").exits(2, "the base cannot start", "no database")


@pytest.mark.parametrize("broken_for", ["True", "text == 'case-1'"])
def test_an_error_of_the_base_is_never_taken_for_a_failure_of_the_base(ws, broken_for):
    start(ws, cases(6))
    ws.write("app.py", f"def answer(text): return 1 / 0 if {broken_for} else text")
    ws.commit()
    land(ws)
    app(ws, "case-1")
    assert "missing_draws" in ws.eval(*AGAINST).exits(2, "ZeroDivisionError").rules


def test_after_a_change_of_dependencies_the_file_decides(ws):
    start(ws, cases(6), save=True)
    ws.write("requirements.txt", "library==2")
    ws.eval(*AGAINST).exits(0, "requirements.txt has changed", "the baseline file decides")


def test_a_run_against_a_base_is_capped_resumed_and_sharded(ws):
    start(ws, cases(9))
    app(ws, "case-4")
    assert ws.eval(*AGAINST, "--max-cost", 25).exits(2, "--max-cost").report["cost_usd"] == 25
    assert ws.eval("--resume").exits(1).rules == {"broken": ["case-4"]}
    for shard in (1, 2):
        ws.cli("eval", *AGAINST, "--shard", f"{shard}/2", "--json", f"../{shard}.json")
    assert ws.json("merge", "../1.json", "../2.json").exits(1).rules == {"broken": ["case-4"]}


def test_pytest_takes_against(ws):
    start(ws, cases(4), "case-0")
    app(ws, "case-0", "case-1")
    command = [sys.executable, "-m", "pytest", "--evalflow", "--evalflow-against", "main", "-q"]
    said = subprocess.run(
        [*command, "-p", "no:cacheprovider"], capture_output=True, text=True
    ).stdout
    assert "2 failed, 2 passed, 1 xfailed" in said


def test_an_http_target_needs_another_provider_as_its_base(ws, server):
    server.answer = lambda s: Raw(
        "wrong" if s.path + s.body["input"] == "/newcase-1" else s.body["input"]
    )
    ws.configure(
        providers={
            name: {"type": "http", "url": f"{server.url}/{name}"} for name in ("new", "live")
        },
        eval={"default_provider": "new"},
    )
    ws.dataset(*cases(5))
    ws.commit()
    ws.eval(*AGAINST).exits(2, "--against-provider")
    ws.eval("--against-provider", "new").exits(2, "under test")
    assert ws.eval("--against-provider", "live").exits(1).rules == {"broken": ["case-1"]}
    ws.eval("-p", "live", "--against-provider", "new", *AGAINST).exits(0)
    server.answer = lambda _: error(401)
    ws.eval("--against-provider", "live").exits(2)


RELAXINGS = {
    "threshold": case("case-0", methods=[{"method": "exact_match", "threshold": 0}]),
    "method": case("case-0", methods=["none"]),
    "expected output": case("case-0", expected="wrong"),
    "input": case("case-0", "easier", tags=["critical"]),
    "mark": case("case-0", known_failure="later"),
    "deleted": None,
}


@pytest.mark.parametrize("flag", ["--against", "--baseline-ref"])
@pytest.mark.parametrize("entry", RELAXINGS.values(), ids=RELAXINGS)
def test_what_passes_only_by_a_looser_check_is_named_and_blocks_if_it_was_must_pass(
    ws, entry, flag
):
    others = [case(f"case-{i}", tags=["critical"] * (i == 1)) for i in range(1, 30)]
    gate = {"must_pass_tags": ["critical"], "max_drop": 0.5}
    start(ws, [case("case-0", tags=["critical"]), *others], gate=gate)
    ws.dataset(*filter(None, [entry]), *others)
    app(ws, "case-0")
    reports = [f"--{kind}=../out.{kind}" for kind in ("junit", "markdown", "html")]
    assert ws.eval(flag, "main", *reports).exits(1, "RELAXED").rules == {"relaxed": ["case-0"]}
    assert '<failure type="relaxed"' in ws.read("../out.junit")
    assert "**Relaxed:**" in ws.read("../out.markdown")
    ran = ws.eval(flag, "main", "--accept-relaxed").exits(0, "this change relaxed 1 case")
    assert [reason["cases"] for reason in ran.report["gate"]["relaxed"]] == [["case-0"]]


def test_a_redefinition_that_is_not_needed_to_pass_is_not_named(ws):
    start(ws, cases(4), gate={"relaxed": "fail"})
    ws.dataset(case("case-0", methods=["contains"]), *cases(4)[1:], case("added"))
    assert ws.eval(*AGAINST).exits(0, "1 redefined").report["gate"]["relaxed"] == []


def test_a_lowered_limit_is_named_and_the_bases_relaxed_setting_counts(ws):
    start(ws, cases(4), "case-0", gate={"min_pass_rate": 0.9, "relaxed": "fail"})
    configure(ws, gate={"min_pass_rate": 0.5})
    assert list(ws.eval(*AGAINST).exits(1, "under min_pass_rate of 90%").rules) == ["relaxed"]
    ws.eval(*AGAINST, "--accept-relaxed").exits(0, "relaxed a limit")


def test_a_threshold_of_0_does_not_hide_a_collapse_from_the_base(ws):
    start(ws, cases(22), save=True)
    ws.dataset(*(case(f"case-{i}", config={"threshold": 0}) for i in range(22)))
    app(ws, *(f"case-{i}" for i in range(20)))
    assert list(ws.eval(*AGAINST).exits(1, "20 cases would not pass").rules) == ["drift"]
    said = ws.eval("--baseline-ref", "main").exits(0, "relaxed 20 cases; no case could be").text
    assert "nothing got worse" not in said


@pytest.mark.parametrize("save", [True, False])
def test_a_base_that_lacks_an_ignored_file_excuses_nothing(ws, save):
    source = "import os\ndef answer(t): return t if os.path.exists('index') and t >= {!r} else '?'"
    start(ws, cases(10))
    ws.write(".gitignore", ".evalflow/\nindex\n")
    ws.write("index", "")
    ws.write("app.py", source.format(""))
    if save:
        ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()
    land(ws)
    ws.write("app.py", source.format("case-0"))
    ws.eval(*AGAINST).exits(0)
    for first_to_pass in ("case-1", "case-5", "none"):
        ws.write("app.py", source.format(first_to_pass))
        assert list(ws.eval(*AGAINST).exits(2, "excuse nothing").rules) == ["sound_base"]
    if save:
        ws.eval(*AGAINST, "--case", "case-0").exits(2, "excuse nothing")


def test_with_no_file_a_base_that_shares_a_changed_file_excuses_nothing(ws):
    ws.write(".env", "WRONG=none")
    start(ws, cases(6))
    ws.write("app.py", "import os\ndef answer(t): return '?' if t == os.environ['WRONG'] else t")
    ws.commit()
    land(ws)
    ws.write(".env", "WRONG=case-2")
    ran = ws.process("eval", *AGAINST).exits(2, ".env has changed", "may be why both sides fail")
    assert "case-2" in ran.text
    ws.write(".env", "WRONG=other")
    ws.process("eval", *AGAINST).exits(0, "Not compared")


def test_what_both_sides_would_share_is_left_to_the_file(ws, server):
    server.answer = lambda s: "wrong" if s.body["model"] == "bad" else s.text
    ws.configure({"default_model": "${MODEL}"})
    ws.write(".env", "MODEL=m")
    ws.write(".gitignore", ".evalflow/\n")
    ws.dataset(*cases(6))
    ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()
    ws.write("unrelated.py", "")
    assert ws.eval(*AGAINST, "-m", "m").exits(0).report["base"]
    ws.eval(*AGAINST, "-m", "bad").exits(1, "-m bad would apply to the base too")
    ws.write(".env", "MODEL=bad")
    ws.eval(*AGAINST).exits(1, ".env has changed")


def test_a_new_id_alone_relaxes_nothing(ws):
    start(
        ws, [case("old", "q", tags=["critical"]), *cases(2)], gate={"must_pass_tags": ["critical"]}
    )
    ws.dataset(case("new", "q", tags=["critical"]), *cases(2))
    assert ws.eval(*AGAINST).exits(0).report["gate"]["relaxed"] == []


def test_a_passing_case_that_is_marked_as_a_known_failure_is_relaxed(ws):
    start(ws, [case("a", tags=["critical"]), *cases(2)], gate={"must_pass_tags": ["critical"]})
    ws.dataset(case("a", tags=["critical"], known_failure="later"), *cases(2))
    assert ws.eval(*AGAINST).exits(1, "newly marked").rules == {"relaxed": ["a"]}


PLUGIN = "import evalflow\n@evalflow.scorer\ndef good(trial): return {}\n"
SCORING_CODE = {
    "transform": (
        {"transforms": {"cut": {"function": "scoring.py:cut"}}},
        {"method": "exact_match", "transform": "cut"},
        "def cut(output): return output\n",
        "def cut(output): return output.replace('wrong', 'a')\n",
    ),
    "plugin": (
        {"plugins": ["scoring.py"]},
        "good",
        PLUGIN.format("trial.output != 'wrong'"),
        PLUGIN.format("True"),
    ),
}


@pytest.mark.parametrize("save", [True, False])
@pytest.mark.parametrize(
    ("config", "method", "strict", "lenient"), SCORING_CODE.values(), ids=SCORING_CODE
)
def test_a_new_output_that_only_edited_scoring_code_has_checked_is_relaxed(
    ws, config, method, strict, lenient, save
):
    ws.write("scoring.py", strict)
    entries = [case(id, methods=[method]) for id in "ab"]
    start(ws, [*entries, case("c")], save=save, gate={"relaxed": "fail"}, **config)
    ws.write("scoring.py", lenient)
    ws.process("eval", *AGAINST).exits(0)
    app(ws, "a")
    ws.process("eval", *AGAINST).exits(1, "1 case with a new output", "the edited scoring.py: a")


def test_a_comment_in_scoring_code_or_a_method_beside_it_relaxes_nothing(ws):
    config, method, strict, _ = SCORING_CODE["transform"]
    ws.write("scoring.py", strict)
    method = method | {"method": "contains"}
    start(ws, [case("a", methods=[method])], gate={"relaxed": "fail"}, **config)
    ws.write("scoring.py", f"# A comment.\n{strict}")
    ws.write("app.py", "def answer(text): return text + ' and more'")
    ws.dataset(case("a", methods=[method, {"method": "not_contains", "values": ["sorry"]}]))
    assert ws.eval(*AGAINST).exits(0).report["gate"]["relaxed"] == []


def test_a_file_that_predates_a_method_is_not_blamed_on_the_judge(ws):
    start(ws, cases(4), save=True)
    ws.dataset(*(case(f"case-{i}", methods=["contains"]) for i in range(4)))
    ws.commit()
    land(ws)
    ws.write("other.py", "")
    assert "another judge" not in ws.eval(*AGAINST).exits(0).text


def test_edited_scoring_code_is_named_when_only_a_repeat_is_new(ws):
    config, method, strict, lenient = SCORING_CODE["transform"]
    ws.write("scoring.py", strict)
    start(ws, [case("a", methods=[method])], save=True, gate={"relaxed": "fail"}, **config)
    ws.write("scoring.py", lenient)
    flags = (*AGAINST, "--repeats", "2", "--concurrency", "1")
    ws.process("eval", *flags).exits(0)
    ws.write("app.py", "replies = iter(['a'])\ndef answer(text): return next(replies, 'wrong')")
    ws.process("eval", *flags).exits(1, "the edited scoring.py: a")
