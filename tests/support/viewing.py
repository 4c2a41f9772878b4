"""The viewer of a test's project, on a thread of the test's process."""

import contextlib
import threading

import httpx

from evalflow.project.loading import load_project
from evalflow.viewer.server import Viewer


class Viewing(httpx.Client):
    def __init__(self, viewer):
        super().__init__(base_url=viewer.address, trust_env=False, timeout=60)
        self.address = viewer.address
        self.origin, self.token = viewer.address.removesuffix("/").rsplit("/", 1)
        self.listens_on = viewer.server.socket.getsockname()

    def api(self, name, **query):
        response = self.get(f"api/{name}", params=query)
        assert response.status_code == 200, response.text
        return response.json()

    def refusal(self, name, **query):
        response = self.get(f"api/{name}", params=query)
        assert response.status_code == 400, response.text
        return response.json()["error"]


@contextlib.contextmanager
def viewing():
    viewer = Viewer(load_project())
    thread = threading.Thread(target=viewer.server.serve_forever, args=(0.01,))
    thread.start()
    try:
        with Viewing(viewer) as client:
            yield client
    finally:
        viewer.server.shutdown()
        thread.join()
