import os

import pytest


@pytest.fixture
def no_project_yet(ws):
    (ws.root / "evalflow.yaml").unlink()
    os.environ["OPENAI_API_KEY"] = "a-key-for-the-loopback-server"
