import os

import pytest
from support.workspace import case


def test_all_problems_are_reported_at_once_with_place_cause_and_fix(ws, server):
    ws.write(
        "evalflow.yaml",
        f"""\
        providers:
          local:
            type: openai
            base_url: {server.url}
            default_modle: m
        thresholds:
          relevance: 7
        evall: {{}}
        """,
    )
    ws.dataset(case("Bad_Id"), case("refund-window", methods=["exact_mach"]))
    ran = ws.eval().exits(
        2,
        "evalflow.yaml:5",
        'Did you mean "default_model"?',
        "evalflow.yaml:7",
        'evalflow.yaml:8  unknown key "evall"\n  Did you mean "eval"?',
        "evals/dataset.json:5",
        'case "refund-window": unknown method "exact_mach"\n  Did you mean "exact_match"?',
    )
    assert ran.report["status"] == "error"
    assert not server.requests


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "is empty"),
        ("- a", "not a mapping"),
        ("providers:\n\topenai: {}", "tabs"),
        ("providers: {a: 1}", "mapping"),
        (
            "providers: {openai: {}}\nproviders: {}",
            'evalflow.yaml:2  the key "providers" appears twice',
        ),
        ("providers: {mine: {}}", 'unknown provider type "mine"'),
        ("providers: {a: {type: recorded}, b: {type: recorded}}", "none is the default"),
        ("project: x", "no provider"),
        ("version: '2.0'\nproviders: {openai: {}}", "cannot read"),
        ("providers: {openai: {base_url: localhost, default_model: m}}", "not a URL"),
        ("providers: {openai: {timeout: 0}}", "greater than 0"),
        ("providers: {openai: !!python/object/apply:os.getcwd []}", "mapping"),
        ("providers: {openai: {}}\nplugins: [nope.py]", "nope.py  no such file"),
        (
            "providers: {openai: {}}\nscorers: {polite: {method: rulez}}",
            'evalflow.yaml:2  unknown method "rulez"',
        ),
        ("providers: {openai: {}}\neval: {columns: {inptu: a}}", 'Did you mean "input"?'),
        ("providers: {openai: {}}\ngate: {must_pass_tags: [critcal]}", "would guard nothing"),
        (
            "providers: {openai: {}}\n<<<<<<< HEAD\na: 1\n=======\na: 2\n>>>>>>> x\n",
            "merge conflict",
        ),
    ],
)
def test_a_bad_config_is_named(ws, text, said):
    ws.write("evalflow.yaml", text)
    ws.dataset(case("a"))
    ws.eval().exits(2, said)


def test_debug_shows_the_traceback(ws):
    assert "Traceback" in ws.cli("eval", "--debug").text


def test_the_config_is_found_upwards_or_by_flag_and_paths_follow_it(ws, monkeypatch):
    ws.dataset(case("a"))
    monkeypatch.chdir(ws.root / "evals")
    ws.eval().exits(0)
    monkeypatch.chdir(ws.root.parent)
    ws.eval().exits(2, "evalflow init")
    ws.eval("--config", "project/evalflow.yaml").exits(0)
    ws.cli("--config", "project/evalflow.yaml", "runs").exits(0, "PASS")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_config_prompt_and_env_files_are_read_as_they_are_saved(ws, server, encoding):
    def save(name, text):
        ws.write(name, text.replace("\n", "\r\n").encode(encoding))

    save(
        "evalflow.yaml",
        "project: Café\nproviders:\n  openai: {api_key_env: MY_KEY}\neval: {prompt: p}\n",
    )
    save("prompts/p.yaml", "id: p\nversion: 1\nbody: |\n  Sois poli, s’il te plaît.\n  no\n")
    save(".env", "MY_KEY=key-from-dotenv\n# clé\n")
    ws.dataset(case("a"))
    assert ws.eval().exits(0).report["setup"]["project"] == "Café"
    assert server.requests[0].body["messages"][0]["content"] == "Sois poli, s’il te plaît.\nno\n"
    assert server.requests[0].headers["authorization"] == "Bearer key-from-dotenv"


def test_the_real_environment_wins_over_dotenv(ws, server):
    ws.configure({"api_key_env": "MY_KEY"})
    ws.write(".env", "MY_KEY=key-from-dotenv\nnot a setting\n")
    ws.dataset(case("a"))
    os.environ["MY_KEY"] = "key-from-environment"
    ws.eval().exits(0, ".env:2")
    assert server.requests[0].headers["authorization"] == "Bearer key-from-environment"


def test_parameters_are_sent_with_their_types(ws, server):
    ws.write(
        "evalflow.yaml",
        (
            "providers:\n  openai:\n    params: {temperature: 0.70, seed: 7, store: False, stop: "
            "[no], top_p: null}"
        ),
    )
    ws.dataset(case("a"))
    ws.eval().exits(0)
    sent = {k: v for k, v in server.requests[0].body.items() if k not in ("model", "messages")}
    assert sent == {"temperature": 0.7, "seed": 7, "store": False, "stop": ["no"]}


def test_a_project_of_evalflow_0_1_7_runs_unchanged_and_keeps_its_database(ws, server):
    ws.write(
        "evalflow.yaml",
        """\
        version: '1.0'
        project: old
        providers:
          openai: {api_key_env: OPENAI_API_KEY, default_model: gpt-4o-mini}
          ollama: {api_key_env: OLLAMA_API_KEY, default_model: llama3.2}
          gemini: null
        eval: {dataset: evals/dataset.json, baseline_file: .evalflow/baseline.json,
               default_provider: openai, consistency_runs: 3}
        thresholds: {task_success: 0.8, relevance: 0.75, hallucination_max: 0.1,
                     consistency_min: 0.85}
        judge: {provider: groq, model: llama-3.1-8b-instant}
        prompts: {directory: prompts/}
        storage: {store_raw_outputs: true, max_output_chars: 2000}
        """,
    )
    ws.write(
        "prompts/old.yaml",
        (
            "id: old\nversion: 1\nstatus: draft\nbody: Hi\nauthor: unknown\ncreated_at: "
            "'2026-03-01'\ntags: []\nhistory: []\n"
        ),
    )
    ws.write(".evalflow/runs.db", b"theirs")
    ws.write(".env", "OPENAI_API_KEY=sk-old-project")
    ws.dataset(case("a", context=None))
    ws.eval("--save-baseline", "--concurrency", "2").exits(0)
    for command in (
        "doctor --no-provider-check",
        "doctor --validate-config",
        "runs -n 5 --since 24h",
        "dataset lint",
        "prompt promote old --to production",
        "prompt diff old 1 1",
        "cache clear",
    ):
        ws.cli(*command.split()).exits(0)
    assert ws.read(".evalflow/runs.db") == "theirs"
