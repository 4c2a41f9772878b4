"""All that the viewer answers: its routes, and the files of its page."""

from importlib.resources import files

from evalflow.viewer import labelling
from evalflow.viewer.asked import Routes

ROUTES: Routes = {**labelling.ROUTES}

# Each list is joined into one file, in this order. A request never names a file.
_SCRIPTS = [
    "viewer/page/router.js",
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
        "viewer.js": ("text/javascript", _joined(_SCRIPTS)),
        "viewer.css": ("text/css", _joined(_STYLES)),
    }


def _joined(paths: list[str]) -> str:
    return "\n".join(files("evalflow").joinpath(path).read_text("utf-8") for path in paths)
