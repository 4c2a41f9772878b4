"""Makes the README's pictures from real runs of the demo, after an edit that spoils its prompt."""

import contextlib
import io
import os
import pty
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import MONOKAI
from rich.text import Text

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parents[1]
sys.path.insert(0, str(REPOSITORY / "tests"))

from support.browser import chromium  # noqa: E402


def at_a_terminal(folder, *arguments):
    ours, theirs = pty.openpty()
    environment = {
        **os.environ,
        "TERM": "xterm-256color",
        "CI": "",
        "NO_COLOR": "",
        "COLUMNS": "118",
    }
    command = [sys.executable, "-m", "evalflow", *arguments]
    with subprocess.Popen(
        command, cwd=folder, stdout=theirs, stderr=subprocess.DEVNULL, env=environment
    ):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 65536):
                shown += chunk
    return shown.decode().replace("\r\n", "\n")


@contextlib.contextmanager
def viewer(folder):
    command = [sys.executable, "-m", "evalflow", "view", "latest", "--no-open"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def main():
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        shutil.copy(REPOSITORY / "evalflow.yaml", folder)
        for part in ("evals", "prompts"):
            shutil.copytree(REPOSITORY / part, folder / part)
        for _ in range(3):
            at_a_terminal(folder, "eval")
        prompt = folder / "prompts/helpdesk.yaml"
        text = prompt.read_text().replace("within 30 days", "within 90 days")
        prompt.write_text(text.replace("## billing", "## payments"))
        shown = at_a_terminal(folder, "eval")

        console = Console(record=True, width=118, file=io.StringIO())
        verdict = shown.rstrip().rpartition("\n\n")[0]  # The totals are left out.
        console.print(Text.from_ansi(f"$ evalflow eval\n{verdict}"))
        style = "margin:0;padding:20px;font-size:14px;line-height:1.35"
        colours = "color:{foreground};background:{background}"
        frame = f'<body style="margin:0"><pre style="{style};{colours}">{{code}}</pre>'
        page = browser.new_page(viewport={"width": 1060, "height": 800})
        page.set_content(console.export_html(theme=MONOKAI, inline_styles=True, code_format=frame))
        page.locator("pre").screenshot(path=HERE / "terminal.png")

        page = browser.new_page(viewport={"width": 1180, "height": 656})
        with viewer(folder) as address:
            page.goto(address)
            page.get_by_text("Change in score").first.wait_for()
            page.screenshot(path=HERE / "viewer.png")


if __name__ == "__main__":
    main()
