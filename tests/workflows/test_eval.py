import json
import os
import sqlite3

import pytest
from support.server import closed_port
from support.workspace import case, cases


def test_a_passing_run_has_the_documented_json(ws):
    ws.dataset(case("b"), case("a"))
    report = (
        ws.eval().exits(0, "PASS", "pass rate", "error rate", "tokens", "cost", "latency").report
    )
    assert report["format_version"] == 1
    assert (report["status"], report["score"], report["pass_rate"], report["error_rate"]) == (
        "pass",
        1,
        1,
        0,
    )
    assert report["counts"] == {"pass": 2, "fail": 0, "error": 0, "unscored": 0}
    assert report["cost_usd"] is None
    assert set(report["latency_ms"]) == {"mean", "p50", "p95"}
    assert report["gate"]["reasons"] == []
    assert [entry["id"] for entry in report["cases"]] == ["b", "a"]
    wanted = {
        "status": "pass",
        "score": 1,
        "output": "b",
        "error": None,
        "cached": False,
        "change": None,
    }
    assert wanted.items() <= report["cases"][0].items()
    assert {
        "name": "exact_match",
        "method": "exact_match",
        "score": 1,
        "passed": True,
    }.items() <= report["cases"][0]["scores"][0].items()


def test_a_failure_shows_expected_against_actual_and_never_becomes_the_baseline(ws):
    ws.dataset(case("capital", "Lyon", "Paris"))
    for _ in range(2):
        ws.eval().exits(1, "expected  Paris", "actual    Lyon")
    assert not list(ws.root.rglob("*baseline*"))


def test_the_dataset_formats_own_kind_of_example_runs_with_a_judge_for_its_third_case(ws, server):
    summary = "The tool keeps baselines on disk and prints run ids."
    ws.dataset(
        case(
            "summary",
            summary,
            "Baselines are kept on disk, and run ids are printed.",
            ["embedding_similarity"],
            {"judge": False, "weight": 1.0},
            context="",
        ),
        case("priority", "urgent", config={"judge": False}, task_type="classification"),
        case(
            "billing",
            "Which plan?",
            "Business has audit logs.",
            ["embedding_similarity"],
            {"judge": True, "weight": 1.5},
            context="Business: audit logs.",
        ),
    )
    verdict = '{"reasoning": "Right.", "score": 0.9, "grounded": true}'
    server.answer = lambda s: (
        verdict if s.is_judge else "Business has audit logs." if "plan" in s.text else s.text
    )
    ran = ws.eval().exits(0)
    assert sum(seen.is_judge for seen in server.requests) == 1
    assert [s["method"] for s in ran.cases["billing"]["scores"]] == [
        "embedding_similarity",
        "llm_judge",
    ]
    assert ran.cases["billing"]["score"] == pytest.approx(0.95)
    assert ran.report["score"] == pytest.approx(
        (ran.cases["summary"]["score"] + 1 + 1.5 * 0.95) / 3.5
    )


@pytest.mark.parametrize(
    ("body", "messages"),
    [
        (None, [("user", "Context:\nFACTS\n\nASK {{context}}")]),
        ("Be {{tone}}.", [("system", "Be calm."), ("user", "Context:\nFACTS\n\nASK {{context}}")]),
        ("Know {{context}}", [("system", "Know FACTS"), ("user", "ASK {{context}}")]),
        (
            "Q: {{input}} / {{vars.tone}}",
            [("user", "Context:\nFACTS\n\nQ: ASK {{context}} / calm")],
        ),
        ("{{ context }}|{{input}}|\\{{input}}", [("user", "FACTS|ASK {{context}}|{{input}}")]),
    ],
)
def test_the_model_receives_prompt_and_context_but_not_the_answer(ws, server, body, messages):
    if body:
        ws.prompt(body)
        ws.configure(eval={"prompt": "assistant"})
    ws.dataset(case("a", "ASK {{context}}", "SECRET", context="FACTS", vars={"tone": "calm"}))
    ws.eval().exits(1)
    (seen,) = server.requests
    assert seen.body == {"model": "m", "messages": [{"role": r, "content": c} for r, c in messages]}


def test_a_conversation_is_sent_as_messages(ws, server):
    talk = [
        {"role": "user", "content": "Hi"},
        {"role": "assistant", "content": "Hello"},
        {"role": "user", "content": "Bye"},
    ]
    ws.dataset(case("a", talk, "Bye"))
    ws.eval().exits(0)
    assert server.requests[0].body["messages"] == talk


def test_a_prompt_may_not_hold_the_expected_output(ws, server):
    ws.prompt("Say {{expected_output}}")
    ws.dataset(case("a"))
    ws.eval("--prompt", "assistant").exits(2, "hand the model its answer")
    assert not server.requests


def test_an_identical_run_makes_no_call_and_any_change_makes_new_ones(ws, server):
    def calls(*flags):
        ws.eval(*flags)
        return len(server.take())

    ws.dataset(case("a"), case("b"))
    first = ws.eval()
    assert len(server.take()) == 2
    again = ws.eval()
    assert not server.requests
    assert again.cases["a"]["cached"]
    assert again.cases["a"]["latency_ms"] == first.cases["a"]["latency_ms"]
    assert calls("--no-cache") == 2
    assert calls("-m", "other") == 2
    ws.prompt("Be brief.")
    assert calls("--prompt", "assistant") == 2
    ws.dataset(case("a", context="new"), case("b"))
    assert calls() == 1
    ws.configure({"params": {"temperature": 0.5}})
    assert calls() == 2
    ws.configure({"base_url": f"{server.url}/other"})
    assert calls() == 2


def test_old_replies_expire_but_offline_still_uses_them(ws, server):
    ws.dataset(case("a"))
    ws.eval()
    with sqlite3.connect(".evalflow/store.db") as store:
        store.execute("UPDATE replies SET created = created - 15 * 86400")
    assert ws.eval("--offline").exits(0).only["cached"]
    assert not ws.eval().exits(0).only["cached"]


def test_cases_with_one_request_share_one_call(ws, server):
    ws.dataset(case("a", "same"), case("b", "same", methods=["contains"]))
    ws.eval().exits(0)
    assert len(server.requests) == 1


def test_consistency_makes_three_separate_draws_with_the_cache_on(ws, server):
    replies = iter(["The sky is blue.", "Bananas are yellow.", "Tax returns are due."])
    server.answer = lambda _: next(replies)
    ws.dataset(case("a", methods=["consistency"]))
    first = ws.eval().exits(1, "furthest apart")
    assert len(server.take()) == 3
    assert ws.eval().only["score"] == first.only["score"] < 0.5
    assert not server.requests


def test_what_could_not_be_checked_exits_2(ws, server):
    ws.dataset(case("a", tags=["smoke"]), case("b"))
    assert ws.eval("--offline").exits(2, "--offline").cases["a"]["score"] is None
    ws.eval("-t", "smok").exits(2, 'Did you mean "smoke"?')
    ws.eval("--case", "c").exits(2, 'no case has the id "c"')
    ws.eval("--case", "b", "-t", "smoke").exits(2, "no case matches")
    assert not server.requests
    with closed_port() as port:
        ws.configure({"base_url": f"http://127.0.0.1:{port}"})
        ws.eval().exits(2, "cannot connect")


def test_a_run_in_which_nothing_is_scored_is_not_green(ws):
    ws.dataset(case("a", methods=["none"]))
    assert ws.eval().exits(2, "nothing was checked").only["status"] == "unscored"
    ws.dataset(case("a", methods=["none"]), case("b"))
    assert ws.eval().exits(0, "1 case had nothing to score").report["pass_rate"] == 1


def test_tags_and_ids_select_cases(ws):
    ws.dataset(case("a", tags=["x"]), case("b", tags=["y"]), case("c"))
    assert list(ws.eval("-t", "x", "-t", "y").cases) == ["a", "b"]
    assert list(ws.eval("--case", "c").cases) == ["c"]


def test_a_built_in_provider_needs_no_entry_and_an_unused_one_no_key(ws, server):
    ws.configure(
        judge={"provider": "unused"},
        providers={"unused": {"type": "groq", "api_key_env": "NOT_SET_ANYWHERE"}},
    )
    ws.dataset(case("a"))
    os.environ["OPENAI_API_KEY"] = "sk-from-the-environment"
    ws.eval("-p", "openai").exits(0)
    assert server.requests[0].headers["authorization"] == "Bearer sk-from-the-environment"
    ws.dataset(case("a", methods=["llm_judge"]))
    ws.eval("-p", "openai").exits(2, "NOT_SET_ANYWHERE is not set")


def test_variants_run_side_by_side(ws, server):
    server.answer = lambda s: s.text if s.body["model"] == "good" else "wrong"
    ws.dataset(*cases(2))
    ran = ws.eval("-m", "good", "-m", "bad").exits(
        1, "local/good", "local/bad", "disagree on 2 cases"
    )
    assert [variant["status"] for variant in ran.report["variants"]] == ["pass", "fail"]
    ws.prompt("One", "one")
    ws.prompt("Two", "two")
    assert (
        len(ws.eval("-m", "good", "--prompt", "one", "--prompt", "two").exits(0).report["variants"])
        == 2
    )
    ws.eval("-m", "good", "-m", "bad", "--save-baseline").exits(2, "single variant")


def test_failed_reruns_only_failures_and_errors(ws, server):
    ws.eval("--failed").exits(2)
    ws.dataset(case("a"), case("b", expected="other"))
    ws.eval().exits(1)
    server.answer = lambda _: "other"
    assert list(ws.eval("--failed", "--no-cache").exits(0).cases) == ["b"]
    ws.eval("--failed").exits(2, "no failures")


def test_standard_output_holds_only_the_report(ws):
    ws.write(
        "app.py",
        (
            "import os\nprint('importing')\ndef f(text):\n    os.write(1, b'raw')\n    "
            "print('hi')\n    return text\n"
        ),
    )
    ws.configure(providers={"app": {"type": "python", "function": "app.py:f"}})
    ws.dataset(case("a"))
    ran = ws.process("eval", "--json", "-").exits(0, "importing", "raw")
    assert json.loads(ran.out)["status"] == "pass"


def test_a_run_imports_no_embedding_engine_without_a_text_to_embed(ws):
    ws.dataset(case("a", tags=["plain"]), case("b", methods=["embedding_similarity"]))
    imports = (
        ws.process("eval", "-t", "plain", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
        .exits(0)
        .err
    )
    assert " evalflow.planning.plan" in imports
    assert not {"numpy", "wordllama", "onnxruntime", "torch", "tokenizers"} & set(imports.split())


@pytest.mark.parametrize(
    "flags",
    [
        ["--offline", "--no-cache"],
        ["--concurrency", "0"],
        ["--repeats", "-1"],
        ["--max-cost", "nan"],
        ["--shard", "3/2"],
        ["--column", "nonsense"],
        ["--column", "inptu=x"],
        ["--baseline", "x", "--no-baseline"],
        ["-p", "opnai"],
        ["--html", "evals"],
        ["--json", "-", "--csv", "-"],
        ["-d", "missing.csv"],
        ["--resume"],
        ["--baseline-ref", ""],
        ["--baseline", ""],
        ["--json", ""],
    ],
)
def test_bad_flags_exit_2_before_any_call(ws, server, flags):
    ws.dataset(case("a"))
    ws.cli("eval", *flags).exits(2)
    assert not server.requests


@pytest.mark.parametrize(
    "path", ["evalflow.yaml", "evals/dataset.json", "d.csv", "d.baseline.json"]
)
def test_a_report_never_overwrites_an_input(ws, path):
    ws.dataset(case("a"))
    ws.write("d.csv", "input,expected\na,a\n")
    ws.eval("-d", "d.csv", "--save-baseline").exits(0)
    before = ws.read(path)
    ws.cli("eval", "-d", "d.csv", "--json", path).exits(2, "would overwrite")
    assert ws.read(path) == before
