"""Providers that only promptfoo has. A small stand-in takes the place of its package."""

import os
import shutil

import pytest
import yaml
from support.converting import convert, needs_node, row, statuses

pytestmark = pytest.mark.usefixtures("no_project_yet")
KEY = "k3y-0123456789abcdef"
APP = {"url": "http://127.0.0.1:1/app", "method": "POST", "body": {"q": "{{q}}"}}
PACKAGE = """
exports.loadApiProvider = async (id, { options: { config } }) => ({
  callApi: async (prompt, { vars }) => ({
    output: { id, config, prompt, vars, cache: process.env.PROMPTFOO_CACHE_ENABLED },
    metadata: config.url && { http: { status: 500 } },
  }),
});
"""


def http(**config):
    return {"id": "http", "config": APP | config}


@pytest.mark.parametrize(
    "provider",
    [
        "vertex:gemini-2.5-pro",
        "anthropic:claude-agent-sdk",
        {"id": "bedrock:a.b", "config": {"region": "north", "secretAccessKey": KEY}},
        {"id": "google:m", "config": {"systemInstruction": "Be brief.", "apiKey": KEY}},
        {"id": "openai:m", "config": {"user": "{{q}}"}},
        f"wss://127.0.0.1:1/?token={KEY}",
        http(body={"q": "{{q | upper}}", "api_key": KEY}),
        http(body=f'{{"q": {{{{q | trim | dump}}}}, "api_key": "{KEY}"}}'),
        http(request=f"POST /a HTTP/1.1\nAuthorization: Bearer {KEY}\n\n{{{{q}}}}"),
        http(auth={"type": "api_key", "keyName": "k", "placement": "query", "value": KEY}),
        http(auth={"type": "basic", "username": "me", "password": KEY}),
    ],
)
def test_it_moves_only_with_the_package_and_without_its_key(ws, provider):
    refused = convert(ws, providers=[provider]).exits(2, "cannot move", "npm install promptfoo")
    ws.write("node_modules/promptfoo/index.js", PACKAGE)
    ran = convert(ws, providers=[provider]).exits(0, "npm install promptfoo")
    (ws.root / "config.json").unlink()
    assert KEY not in refused.text + ran.text + ws.everything_written().decode()


@pytest.mark.parametrize(
    ("provider", "said"),
    [
        ("my-app", 'goes under "label"'),
        ("bedrock:embeddings:a", "returns text"),
        (http(tls={"key": KEY}), '"tls"'),
    ],
)
def test_what_the_package_cannot_help_with_is_refused(ws, provider, said):
    convert(ws, providers=[provider]).exits(2, said)


@needs_node
def test_the_package_gets_the_request_and_may_not_cache(ws):
    os.environ["REGION"] = "north"
    seen = {
        "id": "bedrock:a.b",
        "config": {"region": "north"},
        "prompt": "Say cat",
        "vars": {"q": "cat"},
        "cache": "false",
    }
    provider = {"id": "bedrock:a.b", "config": {"region": "{{env.REGION}}"}}
    test = row("cat", {"type": "equals", "value": seen})
    ws.write("node_modules/promptfoo/index.js", PACKAGE)
    convert(ws, test, providers=[provider], prompts=["Say {{q}}"]).exits(0)
    assert statuses(ws) == ["pass"]
    shutil.rmtree("node_modules")
    ws.eval().exits(2, "npm install promptfoo")


@needs_node
def test_an_error_page_is_not_a_reply(ws):
    ws.write("node_modules/promptfoo/index.js", PACKAGE)
    test = row("cat", {"type": "not-contains", "value": "dog"})
    convert(ws, test, providers=[http(method="PATCH")]).exits(0)
    ws.eval().exits(2, "HTTP 500")


def test_a_bearer_token_and_a_check_for_success_need_no_package(ws):
    auth = {"type": "bearer", "token": "{{env.APP_TOKEN}}"}
    provider = http(auth=auth, validateStatus="status >= 200 && status < 300")
    convert(ws, providers=[provider]).exits(0)
    entry = yaml.safe_load(ws.read("evalflow.yaml"))["providers"]["http"]
    assert (entry["type"], entry["headers"]) == ("http", {"Authorization": "Bearer ${APP_TOKEN}"})
