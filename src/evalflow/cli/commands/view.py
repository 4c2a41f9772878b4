"""`evalflow view`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def view(
    shell: "Shell",
    run: Annotated[
        str | None, typer.Argument(help="Start at this run: its id, the start of one, or latest.")
    ] = None,
    port: Annotated[
        int, option("--port", metavar="N", min=0, max=65535, help="Default: a free port.")
    ] = 0,
    no_open: Annotated[bool, option("--no-open", help="Do not open a browser.")] = False,
) -> None:
    """Browse, compare and label runs in a local web page. Ctrl-C stops it.

    Example: evalflow view latest
    """
    import contextlib
    import threading
    import webbrowser

    from evalflow.store.database import Database
    from evalflow.store.runs import Runs
    from evalflow.viewer.server import Viewer

    project = shell.project(required=False)
    with contextlib.closing(Database(project.root, read_only=True)) as database:
        ids = [found.id for found in Runs(database).find_together(run)] if run else []
        start = f"#/run/{ids[-1]}" if ids else ""
    viewer = Viewer(project, port)
    with viewer.server, contextlib.suppress(KeyboardInterrupt):
        print(viewer.address + start, flush=True)
        if not no_open:
            # Opening some browsers returns only when they are closed.
            address = viewer.address + start
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        viewer.server.serve_forever()
