import contextlib
import http.client
import signal
import subprocess
import sys

import httpx
import pytest
from support.viewing import viewing
from support.workspace import COMMAND, cases

from evalflow.viewer.routes import ROUTES, page_files


@pytest.fixture
def view():
    with viewing() as client:
        yield client


@pytest.fixture
def posted(monkeypatch):
    """What has reached the handler of POST api/note."""
    seen = []
    monkeypatch.setitem(ROUTES, ("POST", "note"), lambda asked: seen.append(asked.values))
    return seen


def raw(view, method, path, headers):
    """Sent as it is written, where httpx would tidy the path and add headers."""
    with contextlib.closing(http.client.HTTPConnection(*view.listens_on, timeout=20)) as own:
        own.putrequest(method, path, skip_host=True)
        for name, value in headers.items():
            own.putheader(name, value)
        own.endheaders()
        return own.getresponse().status


def host(view):
    return {"Host": view.origin.removeprefix("http://")}


def test_it_listens_on_loopback_with_a_new_long_token(view):
    with viewing() as other:
        assert other.token != view.token
    assert view.listens_on[0] == "127.0.0.1"
    assert len(view.token) >= 32


def test_every_address_needs_the_whole_token(view):
    paths = [("GET", name) for name in page_files()] + [(m, f"api/{name}") for m, name in ROUTES]
    near = ["", view.token[:-1], view.token + "a", view.token.swapcase(), "é" * 32, "%ff"]
    for method, path in paths:
        for start in [view.origin, *(f"{view.origin}/{token}" for token in near)]:
            response = view.request(method, f"{start}/{path}", headers={"Origin": view.origin})
            assert response.status_code == 403, (start, path)
            assert view.token not in response.text
    assert view.get("").status_code == 200


def test_only_its_own_host_is_served(view):
    port, path = view.listens_on[1], f"/{view.token}/api/runs"
    for name in (
        f"site.invalid:{port}",
        f"127.0.0.1.site.invalid:{port}",
        f"127.0.0.1:{port}.site.invalid",
        f"127.0.0.1:{port + 1}",
        "127.0.0.1",
    ):
        assert raw(view, "GET", path, {"Host": name, "X-Forwarded-Host": host(view)["Host"]}) == 403
    assert raw(view, "GET", path, {}) == 403
    assert raw(view, "GET", path, {"Host": f"localhost:{port}"}) == 200


def test_another_origin_can_neither_read_nor_post(view, posted):
    for origin in ("null", "", "http://site.invalid", "http://127.0.0.1:1", view.origin + "0"):
        assert view.get("api/runs", headers={"Origin": origin}).status_code == 403
        assert view.post("api/note", json={}, headers={"Origin": origin}).status_code == 403
        assert view.options("api/note", headers={"Origin": origin}).status_code == 403
    assert view.post("api/note", json={}).status_code == 403
    assert view.get("api/note").status_code == 404
    assert posted == []
    assert view.post("api/note", json={"a": 1}, headers={"Origin": view.origin}).status_code == 200
    assert posted == [{"a": 1}]


def test_a_post_is_a_json_object_of_bounded_size(view, posted):
    own = {"Origin": view.origin, "Content-Type": "application/json"}
    for kind in ("text/plain", "text/plain; application/json", "multipart/form-data"):
        headers = own | {"Content-Type": kind}
        assert view.post("api/note", content="{}", headers=headers).status_code == 415
    for body in (b"[]", b"{", b"\xff", b"[" * 100_000):
        assert view.post("api/note", content=body, headers=own).status_code == 400
    # No body follows, so these answers come before any of it is read.
    path, own = f"/{view.token}/api/note", own | host(view)
    assert raw(view, "POST", path, own | {"Content-Length": "1000001"}) == 413
    assert raw(view, "POST", path, own | {"Transfer-Encoding": "chunked"}) == 411
    both = {"Transfer-Encoding": "gzip, Chunked", "Content-Length": "2"}
    assert raw(view, "POST", path, own | both) == 411
    assert posted == []


def test_no_file_is_served_by_its_path(ws, view):
    ws.dataset(*cases(1))
    ws.cli("eval", "--save-baseline").exits(0)
    for path in (
        "evalflow.yaml",
        "../evalflow.yaml",
        "%2e%2e/evalflow.yaml",
        f"/{ws.root}/evalflow.yaml",
        ".evalflow/store.db",
        "router.js",
        "viewer.js/../../server.py",
    ):
        assert raw(view, "GET", f"/{view.token}/{path}", host(view)) == 404
    assert "no run" in view.refusal("comparison", a="evals/dataset.baseline.json", b="latest")


def test_every_answer_carries_the_policy(view):
    for address in ("", "viewer.js", "api/runs", "api/case", "nothing", view.origin):
        headers = view.get(address).headers
        policy = headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'; script-src 'self'; style-src 'self';")
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert headers["Referrer-Policy"] == "no-referrer"
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert headers["Cache-Control"] == "no-store"
        assert not {"access-control-allow-origin", "set-cookie"} & set(headers)


def test_it_creates_no_store(ws, view):
    assert view.api("runs")["suites"] == []
    assert "no run is stored yet" in view.refusal("glance", run="latest")
    ws.cli("view", "latest", "--no-open").exits(2, "no run is stored yet")
    assert [path.name for path in ws.root.iterdir()] == ["evalflow.yaml"]


def test_no_handler_can_write_to_the_store(ws, view, monkeypatch):
    ws.dataset(*cases(1))
    ws.cli("eval").exits(0)
    monkeypatch.setitem(ROUTES, ("GET", "wipe"), lambda a: a.database.query("DELETE FROM runs"))
    assert "readonly" in view.refusal("wipe")
    assert len(view.api("runs")["suites"][0]["runs"]) == 1


def test_a_port_in_use_is_an_error(ws, view):
    port = view.listens_on[1]
    ws.cli("view", "--no-open", "--port", port).exits(2, f"cannot listen on port {port}", "--port")


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
def test_the_command_prints_its_address_logs_nothing_and_ends_at_ctrl_c(ws):
    ws.dataset(*cases(1))
    run_id = ws.eval().report["run_id"]
    with subprocess.Popen(
        [*COMMAND, "view", "latest", "--no-open"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            address, _, place = process.stdout.readline().strip().partition("#")
            assert place == f"/run/{run_id}"
            assert run_id in httpx.get(f"{address}api/runs", trust_env=False).text
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30) == ("", "")
        finally:
            process.kill()
    assert process.returncode == 0
