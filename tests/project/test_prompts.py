import shutil

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from support.workspace import REPOSITORY, case

import evalflow

FILE = """\
# Owned by the support team.
id: assistant
version: 1   # bump, do not edit
status: production
author: support
created_at: 2026-01-05T10:00:00Z
body: |
  Be brief.

    Indented: stays. # not a comment
tags: [a, b]
history: []  # oldest last
"""
BODY = "Be brief.\n\n  Indented: stays. # not a comment\n"


def test_bump_keeps_comments_block_text_and_the_production_version(ws):
    path = ws.write("prompts/assistant.yaml", FILE)
    ws.cli("prompt", "bump", "assistant").exits(0, "version 2")
    text = path.read_text()
    for kept in (
        "# Owned by the support team.",
        "version: 2   # bump, do not edit",
        "# oldest last",
        "body: |\n  Be brief.",
    ):
        assert kept in text
    assert yaml.safe_load(text)["history"][0]["body"] == BODY
    path.write_text(text.replace("Be brief.", "Be thorough.", 1))
    assert evalflow.get_prompt("assistant") == BODY
    assert evalflow.get_prompt("assistant", status="draft").startswith("Be thorough.")
    ws.cli("prompt", "diff", "assistant", "1", "2").exits(0, "-Be brief.", "+Be thorough.")
    ws.cli("prompt", "promote", "assistant", "--to", "production").exits(0)
    assert evalflow.get_prompt("assistant").startswith("Be thorough.")
    ws.cli("prompt", "promote", "assistant@1", "--to", "production").exits(0)
    assert evalflow.get_prompt("assistant") == BODY
    assert "# Owned by the support team." in path.read_text()


@pytest.mark.parametrize(
    "text",
    [
        "version: 1\nbody: plain",
        "version: 1\nbody: |\n  no final newline",
        "version: 1\r\nbody: >\r\n  folded\r\n  text\r\nhistory:\r\n",
        'version: 2\nbody: " leading space\\n\\n"\nhistory:\n- version: 1\n  body: old\n',
        "version: 2\nbody: new\nhistory: [{version: 1, body: old}]\n",
        "version: 1\nstatus:\nbody: |+\n  kept\n\n",
        "---\nversion: 1\nbody: 007 \u2028 é 🙂\n",
    ],
)
def test_bump_loses_no_version_in_any_layout(ws, text):
    def bodies():
        return [v["body"] for v in ws.json("prompt", "list").report["prompts"][0]["versions"]]

    ws.write("prompts/p.yaml", text.encode())
    before = bodies()
    for _ in range(2):
        ws.cli("prompt", "bump", "p", "--author", "a: b").exits(0)
    assert bodies() == [before[0], before[0], *before]


def test_a_run_records_the_prompt_version_its_hash_and_the_commit(ws, server):
    ws.write(
        "prompts/assistant.yaml",
        "version: 2\nbody: New\nhistory:\n- {version: 1, status: production, body: Old}\n",
    )
    ws.dataset(case("a"))
    ws.commit()
    setups = [
        ws.eval("--prompt", name).report["setup"]
        for name in ("assistant", "assistant@1", "assistant@production")
    ]
    assert [(s["prompt"]["version"], s["prompt"]["text"]) for s in setups] == [
        (2, "New"),
        (1, "Old"),
        (1, "Old"),
    ]
    assert setups[0]["prompt"]["hash"] != setups[1]["prompt"]["hash"]
    assert setups[0]["git_commit"] == ws.git("rev-parse", "HEAD").strip()
    ws.eval("--prompt", "assistant@9").exits(2, "It has: 2 (draft), 1 (production)")


def test_bad_prompt_commands_change_nothing(ws):
    ws.cli("prompt", "create", "mine").exits(0)
    before = ws.read("prompts/mine.yaml")
    ws.cli("prompt", "create", "mine").exits(2, "already exists")
    ws.cli("prompt", "create", "../up").exits(2, "kebab-case")
    ws.cli("prompt", "promote", "mine", "--to", "prod").exits(2, "production")
    ws.cli("prompt", "bump", "mien").exits(2, 'Did you mean "mine"?')
    ws.cli("prompt", "diff", "mine").exits(2, "only one version")
    assert ws.read("prompts/mine.yaml") == before
    with pytest.raises(evalflow.SetupError, match="promote mine --to production"):
        evalflow.get_prompt("mine")


def test_prompt_format_1_opens_and_a_newer_one_is_refused(ws):
    (ws.root / "prompts").mkdir()
    shutil.copy(REPOSITORY / "tests/fixtures/prompt-v1.yaml", "prompts/p.yaml")
    assert evalflow.get_prompt("p") == "Be brief.\n"
    assert evalflow.get_prompt("p", "draft") == "Be thorough.\n"
    ws.write("prompts/p.yaml", "format_version: 3\nversion: 1\nbody: x")
    ws.cli("prompt", "list").exits(2, "Upgrade")


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(
    st.lists(
        st.sampled_from(
            [
                "{{",
                "}}",
                "{{input}}",
                "{{vars.x}}",
                "{{expected_output}}",
                "\\",
                "\\1",
                "$",
                "é",
                " ",
            ]
        ),
        min_size=1,
    ).map("".join)
)
def test_a_value_is_never_read_as_a_template(text):
    method = {"method": "exact_match", "value": "<{{vars.x}}|{{context}}>", "case_sensitive": True}
    pattern = {"method": "regex", "patterns": "<{{vars.x}}\\|{{context}}>", "full_match": True}
    assert (
        evalflow.score(f"<{text}|{text}>", [method, pattern], vars={"x": text}, context=text).score
        == 1
    )
