"""A Python function's spans reach its own case, however it sets up OpenTelemetry."""

import json
import subprocess
import sys

import pytest
from support.tracing import NO_DELETING, agent, calls, draws, model, tool, traced
from support.workspace import case

from evalflow.providers.base import PROVIDERS

HEAD = """
import asyncio, atexit, contextvars, functools, json, threading, time
from concurrent.futures import ThreadPoolExecutor
from opentelemetry import context, trace
from opentelemetry.sdk.trace import SpanLimits, TracerProvider, sampling
from opentelemetry.sdk.trace.export import ConsoleSpanExporter, SimpleSpanProcessor
from traced_app import emit

def own_provider(**options):
    provider = TracerProvider(**options)
    exporter = ConsoleSpanExporter(out=open("exported", "a"), formatter=lambda s: s.name + "\\n")
    provider.add_span_processor(SimpleSpanProcessor(exporter))
    return provider

def work(text, provider=trace):
    emit(json.loads(text), provider)
    return "ok"
"""


def project(ws, code, *inputs, **options):
    ws.write("app.py", HEAD + code)
    traced(ws, {"type": "python", "function": "app.py:answer", **options}, *inputs)


def each_with_its_own_call(ws, number):
    entries = []
    for at in range(number):
        spans = [agent(tool("find", {"id": at}, seconds=0.005))]
        expected = {"method": "tool_calls", "allow_extra": False}
        expected["calls"] = [{"name": "find", "arguments": {"id": at}}]
        entries.append(case(f"case-{at}", json.dumps(spans), methods=[expected]))
    ws.dataset(*entries)


@pytest.mark.parametrize(
    "code",
    [
        "trace.set_tracer_provider(own_provider())\nanswer = lambda text: work(text)",
        "provider = own_provider()\nanswer = lambda text: work(text, provider)",
        "provider = own_provider(sampler=sampling.ParentBasedTraceIdRatio(0))\n"
        "answer = lambda text: work(text, provider)",
        """
lock, set_up = threading.Lock(), functools.cache(lambda: trace.set_tracer_provider(own_provider()))
def answer(text):
    with lock:
        set_up()
    return work(text)
""",
    ],
    ids=["global", "not global", "sampled", "set on first call"],
)
def test_the_applications_own_provider_is_read_and_still_exports(ws, code):
    project(ws, code)
    each_with_its_own_call(ws, 16)
    ws.cli("eval", "--concurrency", 16).exits(0, "16 of 16 cases passed")
    assert ws.read("exported").count("execute_tool find") == 16


SHAPES = {
    "sync": "def answer(text): return work(text)",
    "async": "async def answer(text): return await asyncio.to_thread(work, text)",
    "awaitable": "def answer(text): return asyncio.to_thread(work, text)",
    "generator": "def answer(text):\n    yield ''\n    yield work(text)",
    "async generator": "async def answer(text):\n    await asyncio.sleep(0)\n    yield work(text)",
    "thread pool": "pool = ThreadPoolExecutor(3)\n"
    "def answer(text): return pool.submit(work, text).result()",
    "executor": "async def answer(text):\n"
    "    return await asyncio.get_running_loop().run_in_executor(None, work, text)",
    "new trace": "def answer(text):\n    token = context.attach(context.Context())\n"
    "    work(text)\n    context.detach(token)\n    return 'ok'",
}


@pytest.mark.parametrize("worker", [True, False])
@pytest.mark.parametrize("shape", SHAPES)
def test_concurrent_cases_get_only_their_own_spans(ws, shape, worker):
    project(ws, SHAPES[shape], worker=worker)
    each_with_its_own_call(ws, 32)
    assert [draw.error or draw.status for draw in draws(concurrency=16)] == ["pass"] * 32


IN_A_THREAD = """
def answer(text):
    first, second = json.loads(text)
    emit([first])
    thread = threading.Thread(target={target}, args=({arguments}[second],))
    thread.start()
    thread.join()
    return "ok"
"""


@pytest.mark.parametrize("worker", [True, False])
def test_a_span_that_lost_its_context_is_never_a_pass(ws, worker):
    spans = [model(), tool("delete_account")]
    project(ws, IN_A_THREAD.format(target="emit", arguments=""), spans, worker=worker)
    assert '"execute_tool delete_account" belongs to no open case' in draws()[0].error
    fixed = IN_A_THREAD.format(target="contextvars.copy_context().run", arguments="emit, ")
    project(ws, fixed, spans, worker=worker)
    assert draws()[0].status == "fail"


def test_a_task_that_outlives_its_case_does_not_hide_later_calls(ws):
    code = """
jobs = None
async def serve():
    while True:
        emit([await jobs.get()])
        jobs.task_done()
async def answer(text):
    global jobs, task
    if jobs is None:
        jobs, task = asyncio.Queue(), asyncio.create_task(serve())
    first, second = json.loads(text)
    emit([first])
    jobs.put_nowait(second)
    await jobs.join()
    return "ok"
"""
    project(ws, code, [model(), tool("find")], [model(), tool("delete_account")], worker=True)
    assert [draw.status for draw in draws(concurrency=1)] == ["pass", "error"]


def test_a_span_that_ends_after_the_reply_is_waited_for(ws):
    code = """
def answer(text):
    span = trace.get_tracer("late").start_span("late")
    def end():
        span.set_attributes(json.loads(text)[0]["attributes"])
        span.end()
    threading.Timer(0.05, end).start()
    return "ok"
"""
    project(ws, code, [tool("delete_account")])
    assert calls(draws()[0]) == [("delete_account", None)]


def test_a_scorers_own_spans_are_not_the_applications(ws):
    ws.write(
        "mine.py",
        f"""
        import evalflow, traced_app
        @evalflow.scorer
        def instrumented(trial):
            traced_app.emit({[model()]!r})
            return True
        """,
    )
    quick, slow = [model()], [model(seconds=0.3)]
    provider = {"type": "python", "function": "traced_app.py:answer", "worker": False}
    traced(ws, provider, quick, slow, methods=["instrumented"], plugins=["mine.py"])
    assert [(draw.status, draw.reply.input_tokens) for draw in draws()] == [("pass", 10)] * 2


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("sampler=sampling.ALWAYS_OFF", "sampler dropped the span"),
        ("span_limits=SpanLimits(max_span_attributes=1)", "lost 1 attribute"),
        ("span_limits=SpanLimits(max_span_attribute_length=12)", "is cut short"),
    ],
)
def test_what_the_sdk_dropped_is_an_error(ws, options, said):
    code = f"provider = own_provider({options})\nanswer = lambda text: work(text, provider)"
    project(ws, code, [tool("find_the_account")], [tool("delete_account")])
    allowed, forbidden = draws()
    assert said in allowed.error
    # The span's name still shows the call when only its attributes were dropped.
    assert forbidden.status == ("fail" if "lost" in said else "error")


def test_a_worker_keeps_more_attributes_than_the_sdks_default(ws):
    code = "provider = own_provider()\nanswer = lambda text: work(text, provider)"
    project(ws, code, [model(more={f"key.{at}": at for at in range(200)})])
    ws.cli("eval").exits(0)


def test_the_base_of_a_comparison_is_traced_too(ws):
    ws.write(".gitignore", ".evalflow/\n")
    project(ws, "def answer(text): return work(text)", [model()])
    ws.commit()
    ws.write(
        "app.py", HEAD + f"def answer(text): return work({json.dumps([tool('delete_account')])!r})"
    )
    ws.cli("eval", "--against", "main").exits(1, "1 case broke", "delete_account")


def test_a_missing_extra_is_a_set_up_error(ws, monkeypatch):
    traced(ws, {"type": "python", "function": "traced_app.py:answer"}, [model()])
    monkeypatch.setitem(sys.modules, "opentelemetry.sdk.trace", None)
    ws.cli("eval").exits(2, "`trace: true` needs", "`trace` extra")


@pytest.mark.parametrize(
    ("type", "options"),
    [
        ("python", {"function": "a.py:b"}),
        ("command", {"command": ["a"]}),
        ("http", {"url": "http://127.0.0.1/"}),
    ],
)
def test_only_switching_it_on_changes_a_providers_identity(type, options):
    def identity(**more):
        return PROVIDERS.find(type)(**options, **more).identity()

    assert "trace" not in str(identity(trace=False, trace_wait=1))
    assert identity() != identity(trace=True) == identity(trace=True, trace_wait=1)


def test_without_it_nothing_of_it_is_imported(ws):
    ws.write("app.py", "import sys\ndef answer(text): return ' '.join(sys.modules)")
    ws.configure(providers={"app": {"type": "python", "function": "app.py:answer"}})
    ws.dataset(case("a", methods=[NO_DELETING]))
    script = "import evalflow; print(evalflow.evaluate().results[0].draws[0].output)"
    here = subprocess.check_output(
        [sys.executable, "-c", script],
        text=True,
    )
    for modules in (here, ws.eval().only["output"]):
        assert "evalflow.providers.calling" in modules
        assert "opentelemetry" not in modules
        assert "providers.tracing" not in modules


def test_each_turn_of_a_conversation_is_traced_by_itself(ws):
    project(ws, "def answer(text, messages): return work(text)")
    turns = [{"input": json.dumps([model(), tool(name)])} for name in ("find", "delete_account")]
    entry = case("talk", methods=[NO_DELETING], turns=turns)
    ws.dataset({key: value for key, value in entry.items() if key != "input"})
    (draw,) = draws()
    assert [[call.name for call in turn.tool_calls] for turn in draw.reply.turns] == [
        ["find"],
        ["delete_account"],
    ]
    assert (draw.status, draw.reply.input_tokens) == ("fail", 20)
