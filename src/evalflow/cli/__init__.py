"""The `evalflow` command. Commands import what they need when they run, to keep start-up short."""

import gc
import signal
import sys


def main() -> None:
    # Start-up makes over 100,000 objects and no garbage; collecting during it only costs time.
    gc.set_threshold(200_000, 20, 100)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Importing httpx would also import its own command line, with click, rich and pygments.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    from evalflow.cli.command_tree import build_app

    app = build_app(sys.argv[1] if sys.argv[1:] else "")
    try:
        app(prog_name="evalflow")
    except SystemExit as leaving:
        if "evalflow.exit_guard" in sys.modules and isinstance(leaving.code, int):
            from evalflow.exit_guard import exit_soon

            exit_soon(leaving.code)
        raise
    finally:
        gc.freeze()  # Else Python searches every object once more on its way out.
