"""All that the viewer answers: its routes, and the files of its page."""

from importlib.resources import files

from evalflow.reports.html import shared_script, shared_style
from evalflow.viewer import case_page, labelling, report_pages, run_list
from evalflow.viewer.asked import Routes

ROUTES: Routes = {
    ("GET", "runs"): run_list.run_list,
    ("GET", "glance"): run_list.glance,
    ("GET", "report"): report_pages.report,
    ("GET", "comparison"): report_pages.comparison,
    ("GET", "case"): case_page.case_page,
    ("GET", "history"): case_page.case_history,
    **labelling.ROUTES,
}

# Each list is joined into one file, in this order. A request never names a file.
_SCRIPTS = [
    "viewer/page/router.js",
    "viewer/page/parts.js",
    "viewer/page/runs.js",
    "viewer/page/run.js",
    "viewer/page/case.js",
    "viewer/page/labelling.js",
]
_STYLES = [
    "viewer/page/viewer.css",
    "viewer/page/labelling.css",
]


def page_files() -> dict[str, tuple[str, str]]:
    """By the name in the address: the media type and the text."""
    return {
        "": ("text/html", _joined(["viewer/page/index.html"])),
        "viewer.js": ("text/javascript", f"{shared_script()}\n{_joined(_SCRIPTS)}"),
        "viewer.css": ("text/css", f"{shared_style()}\n{_joined(_STYLES)}"),
    }


def _joined(paths: list[str]) -> str:
    return "\n".join(files("evalflow").joinpath(path).read_text("utf-8") for path in paths)
