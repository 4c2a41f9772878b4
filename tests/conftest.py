import os
import re
import shutil
import sys
import types
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

from support.hub_cache import snapshot  # noqa: E402
from support.server import Server  # noqa: E402
from support.workspace import Workspace  # noqa: E402

_FROM_OUTSIDE = re.compile(
    (
        r"(OTEL|OPENAI|AZURE|ANTHROPIC|GOOGLE|GEMINI|GROQ|OLLAMA|OPENROUTER|HF|GITHUB|GIT|DASK)_.*|.*_PROXY|CI|NO_COLOR"
    ),
    re.IGNORECASE,
)


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "ignore:Only a cosine checks:UserWarning")


@pytest.fixture
def server():
    with Server() as running:
        yield running


@pytest.fixture(autouse=True)
def ws(tmp_path, server, monkeypatch):
    """A project folder, with every provider and the model hub pointed at this test's own server."""
    before = dict(os.environ)
    for name in filter(_FROM_OUTSIDE.fullmatch, before):
        del os.environ[name]
    os.environ.update(
        OPENAI_BASE_URL=f"{server.url}/v1",
        OPENROUTER_BASE_URL=f"{server.url}/api/v1",
        HF_HOME=str(tmp_path / "hub"),
        HF_HUB_DISABLE_TELEMETRY="1",
        GIT_CEILING_DIRECTORIES=str(tmp_path),
        **dict.fromkeys(
            [
                "ANTHROPIC_BASE_URL",
                "AZURE_OPENAI_ENDPOINT",
                "GOOGLE_GEMINI_BASE_URL",
                "GROQ_BASE_URL",
                "OLLAMA_HOST",
                "HF_ENDPOINT",
                "GITHUB_API_URL",
            ],
            server.url,
        ),
    )
    root = tmp_path / "project"
    root.mkdir()
    monkeypatch.chdir(root)
    monkeypatch.setattr(sys, "path", list(sys.path))
    # Secrets are remembered for the life of a process; one test's must not mask another's text.
    monkeypatch.setattr("evalflow.redaction._secrets", [])
    workspace = Workspace(root, server)
    workspace.configure()
    yield workspace
    os.environ.clear()
    os.environ.update(before)


@pytest.fixture(scope="session")
def loaded_engines():
    return {}


@pytest.fixture
def entailment_model(ws, monkeypatch, loaded_engines):
    """Puts the default entailment model in this test's hub cache, and gives its folder there.

    Subprocesses find it too. The files are links to the only real copy, so never write to them.
    """
    from huggingface_hub import constants

    from evalflow.entailment import sources

    real, cache = snapshot(), Path(os.environ["HF_HOME"], "hub")
    folder = cache.joinpath(*real.parts[-3:])
    folder.mkdir(parents=True)
    for file in real.iterdir():
        (folder / file.name).symlink_to(file)
    # The hub's client read HF_HOME when it was imported, perhaps in an earlier test.
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(cache))
    new_engine = sources.FromSafetensors

    def shared_engine(name, key, found):
        """Loading takes seconds, so the tests of one process do it once."""
        if found != folder:
            return new_engine(name, key, found)
        return loaded_engines.setdefault(key, new_engine(name, key, real))

    monkeypatch.setattr(sources, "FromSafetensors", shared_engine)
    yield folder
    shutil.rmtree(folder.parents[1])


@pytest.fixture
def steady_latency(monkeypatch):
    """On a busy machine a call's latency really does change, and a baseline rightly saves that."""
    clock = types.SimpleNamespace(perf_counter=lambda: 0.0)
    monkeypatch.setattr("evalflow.providers.receiving.time", clock)
