"""The `evalflow` command. Commands import what they need when they run, to keep start-up short."""

import gc
import signal
import sys


def main() -> None:
    # Start-up makes many objects and no garbage; collecting during it only costs time.
    gc.set_threshold(50_000, 20, 100)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Importing httpx would also import its own command line, with click, rich and pygments.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    from evalflow.cli.app import app

    # typer inspects every command it knows before it runs one.
    if asked := [known for known in app.registered_commands if known.name in sys.argv[1:2]]:
        app.registered_commands, app.registered_groups = asked, []
    try:
        app(prog_name="evalflow")
    finally:
        gc.freeze()  # Else Python searches every object once more on its way out.
