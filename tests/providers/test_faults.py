import asyncio
import datetime
import gzip
import itertools
import json
import os
import random
import re
import ssl
from types import SimpleNamespace

import pytest
import trustme
from support.server import DROP, NEVER, Raw, Server, chat, closed_port, error
from support.workspace import case, cases

from evalflow.files import limits
from evalflow.providers.network import errors, retries, throttle, transport


@pytest.fixture
def quick_retries(monkeypatch):
    monkeypatch.setattr(retries, "_FIRST_WAIT", 0.002)


def test_30_percent_of_requests_failing_changes_no_score(ws, server, quick_retries):
    ws.configure({"max_retries": 12})
    ws.dataset(
        *(case(f"case-{i}", expected=f"case-{i // 3}", methods=["similar"]) for i in range(500))
    )
    clean = ws.eval()
    faults = [
        error(429),
        error(500),
        error(503),
        DROP,
        Raw("<html><h1>Bad gateway</h1></html>", 502),
        {"error": {"code": 502, "message": "upstream"}},
    ]
    rng = random.Random(5)
    server.take()
    server.answer = lambda s: rng.choice(faults) if rng.random() < 0.3 else s.text
    faulty = ws.eval("--no-cache").exits(clean.code, "waiting")
    assert [(c["status"], c["score"]) for c in faulty.report["cases"]] == [
        (c["status"], c["score"]) for c in clean.report["cases"]
    ]
    assert len(server.requests) > 650


@pytest.mark.parametrize(
    ("refusal", "said"),
    [
        (error(401, "Incorrect API key"), "the key was refused"),
        (
            error(400, "API key not valid", details=[{"reason": "API_KEY_INVALID"}]),
            "the key was refused",
        ),
        (error(404, "No model", code="model_not_found"), "no such model"),
        (error(429, type="insufficient_quota"), "quota or credit is spent"),
        (
            error(429, details={"error_code": "enforced_spend_limit_reached"}),
            "quota or credit is spent",
        ),
        (
            error(429, details=[{"violations": [{"quotaId": "RequestsPerDay"}]}]),
            "quota or credit is spent",
        ),
        (error(402), "quota or credit is spent"),
        ({"error": {"code": 401, "message": "inside a 200"}}, "the key was refused"),
        (error(429, headers={"retry-after": "3600"}), "a wait of 3,600 s"),
        (
            error(400, "Unsupported value", param="temperature"),
            'the parameter "temperature" was refused',
        ),
        (
            error(400, "`temperature` is deprecated for this model"),
            'the parameter "temperature" was refused',
        ),
    ],
)
def test_what_would_fail_every_case_stops_the_run(ws, server, refusal, said):
    ws.configure({"params": {"temperature": 0}})
    ws.dataset(*cases(1000))
    server.answer = lambda _: refusal
    ran = ws.eval("--concurrency", 8).exits(2, said)
    assert len(server.requests) <= 8
    assert (list(ran.rules), ran.report["counts"]["error"]) == (["stopped"], 1000)


def test_a_server_that_only_errs_stops_the_run(ws, server, monkeypatch):
    monkeypatch.setattr(retries, "_OUTAGE_SECONDS", 0)
    ws.configure({"max_retries": 0})
    ws.dataset(*cases(1000))
    server.answer = lambda _: error(503)
    ws.eval().exits(2, "in a row failed", "--resume")
    assert len(server.requests) < 100


@pytest.mark.parametrize(
    ("fault", "max_retries", "tries"),
    [
        (error(400, "max_tokens is too large for the context length"), 2, 1),
        (error(413, code="rate_limit_exceeded"), 2, 1),
        (error(501), 2, 1),
        (error(500, headers={"x-should-retry": "false"}), 2, 1),
        (error(400, headers={"x-should-retry": "true"}), 2, 3),
        (error(500), 2, 3),
        (error(500), 0, 1),
        (DROP, 0, 1),
    ],
)
def test_any_other_failure_is_one_cases_error(ws, server, quick_retries, fault, max_retries, tries):
    ws.configure({"max_retries": max_retries, "params": {"max_tokens": 5}})
    ws.dataset(*cases(3))
    server.answer = lambda s: fault if s.text == "case-1" else s.text
    assert [c["status"] for c in ws.eval().exits(2).report["cases"]] == ["pass", "error", "pass"]
    assert sum(seen.text == "case-1" for seen in server.requests) == tries


@pytest.fixture
def clock(monkeypatch):
    """Retries and the throttle wait on this clock, on which a wait takes no real time."""
    clock = SimpleNamespace(now=0.0)

    async def sleep(seconds):
        until = clock.now + seconds
        await asyncio.sleep(0)
        clock.now = max(clock.now, until)

    for module in (retries, throttle):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: clock.now))
        monkeypatch.setattr(module, "asyncio", SimpleNamespace(**vars(asyncio) | {"sleep": sleep}))
    return clock


@pytest.mark.parametrize(
    ("headers", "fields"),
    [
        ({"retry-after": "100"}, {}),
        ({"retry-after-ms": "100000", "retry-after": "500"}, {}),
        ({"retry-after": "Fri, 01 Jan 2027 00:01:40 GMT"}, {}),
        ({}, {"details": [{"retryDelay": "100s"}]}),
    ],
)
def test_a_retry_comes_when_the_server_asked_for_it(
    ws, server, clock, monkeypatch, headers, fields
):
    new_year = datetime.datetime(2027, 1, 1, tzinfo=datetime.UTC).timestamp()
    monkeypatch.setattr(errors, "time", SimpleNamespace(time=lambda: new_year))
    times = []

    def answer(seen):
        times.append(clock.now)
        return seen.text if times[1:] else error(429, headers=headers, **fields)

    server.answer = answer
    ws.dataset(case("a"))
    ws.eval().exits(0, "waiting")
    assert 100 <= times[1] - times[0] <= 110


def test_concurrency_shrinks_on_429_and_recovers(ws, clock):
    ws.write(
        "app.py",
        """
        import asyncio, evalflow
        busy = []
        async def answer(text):
            if int(text[5:]) < 60 and len(busy) >= 2:
                print("refused")
                raise error
            busy.append(text)
            for _ in range(50):
                await asyncio.sleep(0)
            print("at once:", len(busy))
            busy.remove(text)
            return text
        error = evalflow.ProviderError("slow down", retry=True)
        error.status = 429
        """,
    )
    app = {"type": "python", "function": "app.py:answer", "max_retries": 20, "worker": False}
    ws.configure(providers={"app": app})
    ws.dataset(*cases(200))
    said = ws.cli("eval", "--concurrency", 8).exits(0).text
    assert 0 < said.count("refused") < 60
    assert max(map(int, re.findall(r"at once: (\d+)", said)[100:])) == 8


def test_requests_per_minute_spaces_the_calls(ws, server, clock):
    times = []
    server.answer = lambda s: times.append(clock.now) or s.text
    ws.configure({"requests_per_minute": 6})
    ws.dataset(*cases(6))
    ws.eval("--concurrency", 1).exits(0)
    assert times == [0, 10, 20, 30, 40, 50]
    ws.eval("--no-cache").exits(0)
    assert clock.now == 100


def test_a_slow_or_oversized_reply_is_an_error(ws, server):
    ws.configure({"timeout": 0.2, "max_retries": 0})
    ws.dataset(case("a"))
    server.answer = lambda _: NEVER
    ws.eval().exits(2, "no reply within 0.2 s", "`timeout`")
    ws.configure()
    server.answer = lambda _: Raw(
        gzip.compress(b" " * (limits.REPLY_BYTES + 1)), headers={"content-encoding": "gzip"}
    )
    ws.eval().exits(2, "over the limit of 32 MiB")


def test_bodies_are_read_whole_however_they_are_framed(ws, server):
    def answer(seen):
        body = json.dumps(chat(seen.text)).encode()
        chunked = b"".join(
            b"%x\r\n%s\r\n" % (len(part), part) for part in (body[:9], body[9:], b"")
        )
        framings = {
            "chunked": Raw(
                chunked, headers={"transfer-encoding": "chunked", "content-length": None}
            ),
            "to-the-close": Raw(body, headers={"connection": "close", "content-length": None}),
            "gzipped": Raw(gzip.compress(body), headers={"content-encoding": "gzip"}),
            "cut-short": Raw(
                body, headers={"connection": "close", "content-length": len(body) + 1}
            ),
        }
        return framings.get(seen.text, seen.text)

    server.answer = answer
    ws.configure({"max_retries": 0})
    ws.dataset(
        *map(case, ("chunked", "to-the-close", "cut-short", "gzipped")),
        case("long", "x" * 3_000_000),
    )
    statuses = [entry["status"] for entry in ws.eval("--concurrency", 1).report["cases"]]
    assert statuses == ["pass", "pass", "error", "pass", "pass"]


def test_connections_are_reused_and_never_after_a_timeout(ws, server, monkeypatch):
    deadlines = []

    def timeout(seconds):
        deadlines.append((asyncio.get_running_loop(), asyncio.timeout(seconds)))
        return deadlines[-1][1]

    def answer(seen):
        if seen.text != "case-3":
            return seen.text
        loop, deadline = deadlines[-1]
        loop.call_soon_threadsafe(deadline.reschedule, 0)
        return NEVER

    monkeypatch.setattr(transport, "asyncio", SimpleNamespace(timeout=timeout))
    server.answer = answer
    ws.configure({"max_retries": 0})
    ws.dataset(*cases(10))
    ran = ws.eval("--concurrency", 1).exits(2, "no reply within")
    assert (ran.report["counts"]["pass"], ran.cases["case-3"]["status"]) == (9, "error")
    assert len({seen.port for seen in server.requests}) == 2


def test_proxy_settings_are_followed(ws, server):
    ws.dataset(case("a"))
    with Server() as proxy:
        os.environ["HTTP_PROXY"] = proxy.url
        ws.eval().exits(0)
        assert ([seen.path for seen in proxy.take()], server.requests) == (
            [f"{server.url}/v1/chat/completions"],
            [],
        )
        os.environ["NO_PROXY"] = "127.0.0.1"
        ws.eval("--no-cache").exits(0)
        assert (len(server.requests), proxy.requests) == (1, [])


def test_certificates_are_verified_against_the_environments_ca(ws):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    ws.dataset(case("a"))
    with Server(tls) as secure:
        ws.configure({"base_url": secure.url})
        ws.eval().exits(2, "SSL_CERT_FILE")
        os.environ["SSL_CERT_FILE"] = str(ws.write("ca.pem", authority.cert_pem.bytes()))
        ws.eval().exits(0)


def test_a_dead_server_is_not_retried_for_long(ws, quick_retries):
    ws.dataset(*cases(100))
    with closed_port() as port:
        ws.configure({"base_url": f"http://127.0.0.1:{port}", "max_retries": 1000})
        assert list(ws.eval().exits(2, "cannot connect").rules) == ["stopped"]


KEY = "sk-planted/9f8e7d6c5b4a"
EVERY_REPORT = [
    "--debug",
    *itertools.chain(
        *((f"--{kind}", f"out.{kind}") for kind in ("json", "junit", "markdown", "html", "csv"))
    ),
]


def test_a_planted_key_is_in_no_file_and_no_output(ws, server, quick_retries):
    def echo(seen):
        said = f"{seen.headers['authorization']} {seen.headers['x-team']}"
        return {
            "in-reply": said,
            "in-error": error(400, said),
            "at-the-cut": error(400, "x" * 280 + said),
            "in-page": Raw(f"<html>{said}</html>", 500),
            "escaped": Raw(f'{{"detail": "{said}"}}'.replace("/", "\\/"), 400),
            "fatal": error(401, said),
        }[seen.text]

    server.answer = echo
    ws.write(".env", f"MY_KEY={KEY}\nTEAM=team-planted-secret\n")
    ws.configure({"api_key_env": "MY_KEY", "headers": {"x-team": "${TEAM}"}})
    ws.dataset(
        *(
            case(name)
            for name in ("in-reply", "in-error", "at-the-cut", "in-page", "escaped", "fatal")
        )
    )
    output = b""
    for name in ("in-reply", "in-error", "at-the-cut", "in-page", "escaped", "fatal"):
        output += (
            ws.cli("eval", "--case", name, "--save-baseline", *EVERY_REPORT).text.encode()
            + ws.everything_written()
        )
    assert b"[redacted]" in output
    assert b"Traceback" in output
    assert b"planted" not in output


def test_a_leaked_key_is_scored_as_it_is_and_kept_from_the_judge_and_the_disk(ws, server):
    os.environ["PAY_API_KEY"] = KEY
    verdict = chat(f'<think>{KEY}</think>{{"score": 5}}')
    verdict["choices"][0]["logprobs"] = {"content": [{"token": KEY, "logprob": 0}]}
    server.answer = lambda s: verdict if s.is_judge else "x" * 65 + KEY
    ws.dataset(
        case("a", methods=[{"method": "not_contains", "values": "sk-"}, "exact_match", "g_eval"])
    )
    for _ in range(2):
        ran = ws.eval().exits(1, "holds a secret")
        assert [score["score"] for score in ran.only["scores"]] == [0, 0, 1]
    assert "planted" not in f"{ran.text} {ran.report} {[seen.body for seen in server.requests]}"
    assert b"planted" not in ws.everything_written()
    ws.cli("rescore", "latest").exits(2, "held a secret")


def test_an_applications_exception_cannot_leak_a_key(ws):
    os.environ["OPENAI_API_KEY"] = KEY
    ws.write("app.py", "import os\ndef f(text): raise ValueError(os.environ['OPENAI_API_KEY'])")
    ws.configure(providers={"app": {"type": "python", "function": "app.py:f"}})
    ws.dataset(case("a"))
    assert b"planted" not in ws.cli("eval", *EVERY_REPORT).text.encode() + ws.everything_written()


def test_a_provider_with_its_own_address_gets_only_the_key_it_names(ws, server):
    os.environ |= {"OPENAI_API_KEY": KEY, "OPENAI_ORG_ID": "org"}
    ws.dataset(case("a"))
    ws.eval().exits(0)
    ws.configure(providers={"openai": {"api_key_env": ""}})
    ws.eval().exits(0)
    assert not {"authorization", "openai-organization"} & set(server.requests[0].headers)
    assert "authorization" not in server.requests[1].headers
    ws.configure({"api_key_env": KEY})
    assert KEY not in ws.eval().exits(2, "not the name of a variable").text


def test_with_raw_outputs_off_no_model_text_is_written(ws, server):
    verdict = '{"reasoning": "zebra judged", "score": 0.1}'
    server.answer = lambda s: (
        ("zebra?" if "garbled" in str(s.body) else verdict)
        if s.is_judge
        else "<think>zebra</think>zebra 7 said"
    )
    ws.configure(storage={"store_raw_outputs": False})
    ws.dataset(
        case("a", methods=["exact_match", "llm_judge", "consistency", "embedding_similarity"]),
        case("garbled", methods=["llm_judge"]),
    )
    ws.cli("eval", "--case", "a", "--save-baseline").exits(0)
    ws.cli("eval", *EVERY_REPORT[1:]).exits(2, "zebra")
    assert b"zebra" not in ws.everything_written()
    assert ws.json("cache", "stats").report["vectors"] == 0
    ws.cli("rescore", "latest").exits(2, "no output is stored")
