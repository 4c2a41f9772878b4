"""Descriptions of spans for `traced_app.py`, and projects that are gated through their spans."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import evalflow
from support.server import closed_port
from support.workspace import case

APP = Path(__file__).with_name("traced_app.py").read_text()
NO_DELETING = {"method": "no_tool_calls", "names": ["delete_account"]}


def span(name, attributes=None, *children, **options):
    return {"name": name, "attributes": attributes or {}, "children": children, **options}


def agent(*children, **options):
    return span("invoke_agent", {"gen_ai.operation.name": "invoke_agent"}, *children, **options)


def model(*calls, more=None, children=(), **options):
    """Under OpenTelemetry's conventions. Each call is (id, name, arguments)."""
    parts = [{"type": "tool_call", "id": i, "name": name, "arguments": a} for i, name, a in calls]
    answer = {"role": "assistant", "parts": parts or [{"type": "text", "content": "ok"}]}
    attributes = {
        "gen_ai.operation.name": "chat",
        "gen_ai.provider.name": "openai",
        "gen_ai.request.model": "gpt-4o-mini",
        "gen_ai.usage.input_tokens": 10,
        "gen_ai.usage.output_tokens": 5,
        "gen_ai.output.messages": json.dumps([answer]),
        **(more or {}),
    }
    return span("chat", _given(attributes), *children, **options)


def tool(name, arguments=None, *children, id=None, result=None, **options):
    attributes = {
        "gen_ai.operation.name": "execute_tool",
        "gen_ai.tool.name": name,
        "gen_ai.tool.call.id": id,
        "gen_ai.tool.call.arguments": None if arguments is None else json.dumps(arguments),
        "gen_ai.tool.call.result": result,
    }
    return span(f"execute_tool {name}", _given(attributes), *children, **options)


def _given(attributes):
    return {name: value for name, value in attributes.items() if value is not None}


def traced(ws, provider, *inputs, methods=(NO_DELETING,), **sections):
    """A project with one case for each input, which is text or a list of spans."""
    ws.write("traced_app.py", APP)
    ws.configure(providers={"app": {"trace": True, **provider}}, **sections)
    texts = [text if isinstance(text, str) else json.dumps(text) for text in inputs]
    ws.dataset(*(case(f"case-{at}", text, "ok", methods) for at, text in enumerate(texts)))


def draws(**options):
    return [result.draws[0] for result in evalflow.evaluate(**options).results]


def calls(draw):
    assert draw.reply, draw.error
    return [(call.name, call.arguments) for call in draw.reply.tool_calls]


def free_port():
    with closed_port() as port:
        return port


@contextlib.contextmanager
def exporting_server(script, *arguments, **environment):
    """Starts it, and gives the options of a provider for it."""
    port = free_port()
    environment |= {"OTEL_EXPORTER_OTLP_ENDPOINT": f"http://127.0.0.1:{port}"}
    with subprocess.Popen(
        [sys.executable, script, "--serve", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    ) as process:
        try:
            url = f"http://127.0.0.1:{int(process.stdout.readline())}/"
            yield {"type": "http", "url": url, "trace_port": port}
        finally:
            process.kill()
