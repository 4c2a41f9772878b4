"""Images and PDFs that a case names."""

import base64

import pytest
from support.workspace import case

PNG = b"\x89PNG\r\n\x1a\n" + b"pixels"


@pytest.fixture
def pictured(ws, server):
    server.answer = lambda seen: "a cat"
    ws.write("evals/img/cat.png", PNG)
    ws.dataset(case("cat", "What is it?", "a cat", attachments=["img/cat.png"]))


def test_a_file_is_sent_and_hashed_but_not_stored(ws, server, pictured):
    ws.cli("eval", "--save-baseline").exits(0)
    text, image = server.take()[0].text
    assert text == {"type": "text", "text": "What is it?"}
    assert image["image_url"]["url"] == f"data:image/png;base64,{base64.b64encode(PNG).decode()}"
    assert base64.b64encode(PNG) not in ws.everything_written()
    assert ws.eval().only["change"] == "same"
    assert not server.requests
    ws.write("evals/img/cat.png", PNG + b"!")
    assert ws.eval().only["change"] == "changed"
    assert server.requests


def test_a_case_with_an_unchanged_file_is_compared_with_the_base(ws, server, pictured):
    ws.commit()
    server.answer = lambda seen: "a cat" if seen.body["model"] == "m" else "a dog"
    ws.configure({"default_model": "worse"})
    assert ws.eval("--against", "main").exits(1).only["change"] == "broken"


@pytest.mark.parametrize(
    ("path", "content", "said"),
    [
        ("gone.png", None, "cannot be read"),
        ("../../out.png", None, "outside the project"),
        ("https://example.invalid/a.png", None, "not a file's path"),
        ("keys.png", b"KEY=1", "not a PNG"),
        ("lfs.png", b"version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        pytest.param("big.png", PNG + bytes(20 * 1024 * 1024), "limit of 20 MiB", id="big"),
    ],
)
def test_a_file_that_cannot_be_sent_is_named_before_any_call(ws, server, path, content, said):
    if content:
        ws.write(f"evals/{path}", content)
    ws.dataset(case("a", attachments=[path]))
    ws.cli("eval").exits(2, said, 'case "a"')
    assert not server.requests


def test_a_link_out_of_the_project_is_refused(ws, tmp_path_factory):
    (outside := tmp_path_factory.mktemp("outside") / "a.png").write_bytes(PNG)
    ws.dataset(case("a", attachments=["link.png"]))
    (ws.root / "evals/link.png").symlink_to(outside)
    ws.cli("eval").exits(2, "outside the project")


@pytest.mark.parametrize(("parameter", "code"), [("attachments", 0), ("context", 2)])
def test_a_function_must_take_the_files(ws, pictured, parameter, code):
    ws.write("app.py", f"def see(text, {parameter}): return 'a ' + {parameter}[0]['name'][:3]")
    ws.configure(providers={"app": {"type": "python", "function": "app.py:see"}})
    ws.cli("eval").exits(code, "would not reach" if code else "PASS")


def test_import_names_the_files_from_the_new_folder(ws, server, pictured):
    ws.write("sheet.csv", "input,expected,attachments\nWhat is it?,a cat,evals/img/cat.png\n")
    ws.cli("dataset", "import", "sheet.csv").exits(0)
    ws.cli("eval", "-d", "evals/sheet.json").exits(0)
    assert server.requests[0].text[1]["type"] == "image_url"
