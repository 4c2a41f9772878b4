"""What a release stored still counts, and what it offered is still there. See record.py."""

import json

import pytest
from support import released
from support.workspace import REPOSITORY

FIXTURES = sorted(REPOSITORY.glob("tests/fixtures/released-*"))


@pytest.fixture(params=FIXTURES, ids=lambda path: path.name)
def recorded(request):
    released.restore(request.param)
    return lambda name: json.loads((request.param / f"{name}.json").read_text())


def lost(old, new, path=""):
    """The paths in `old` that `new` lacks, or where it has another value."""
    if path.endswith("/repeatable") and new:  # Such a flag can still be given once.
        return []
    if path == "/evalflow calibrate/arguments/0/required":  # The file can still be given.
        return []
    if not isinstance(old, dict):
        return [] if old == new else [f"{path}: was {old!r}, is {new!r}"]
    found = []
    for key, value in old.items():
        found += lost(value, new[key], f"{path}/{key}") if key in new else [f"{path}/{key}"]
    return found


@pytest.mark.parametrize("name", released.RUNS)
def test_fingerprints_cache_keys_and_the_setup_hash_are_the_same(recorded, name):
    assert released.replay(released.RUNS[name]) == recorded("runs")[name]


@pytest.mark.parametrize("dataset", ["inputs", "methods", "dataset"])
def test_an_old_store_and_baseline_gate_with_no_change_and_no_call(ws, recorded, dataset):
    flags = ["-d", f"evals/{dataset}.json"]
    report = ws.eval(*flags, "--offline").exits(0).report
    assert {entry["change"] for entry in report["cases"]} == {"same"}
    (estimate,) = ws.eval(*flags, "--dry-run", "--case", report["cases"][0]["id"]).report[
        "variants"
    ]
    assert (estimate["usage"]["calls"], estimate["usage"]["cached"]) == (0, 1)


def test_old_shards_merge(ws, recorded):
    assert ws.json("merge", "shard-1.json", "shard-2.json").rules == {"broken": ["noisy-10"]}


@pytest.mark.parametrize("surface", released.SURFACES)
def test_nothing_that_was_released_is_gone_or_changed(recorded, surface):
    assert lost(recorded(surface), released.SURFACES[surface]()) == []


def test_no_released_function_has_gained_a_required_parameter(recorded):
    def required(node, path=""):
        if not isinstance(node, dict):
            return set()
        own = {path} if node.get("default") == "required" else set()
        return own.union(*(required(value, f"{path}/{key}") for key, value in node.items()))

    old, new = recorded("python"), released.SURFACES["python"]()
    known = {path.rpartition("/")[0] for path in required(old)}
    assert {path for path in required(new) if path.rpartition("/")[0] in known} == required(old)


def keys_in(data):
    if isinstance(data, dict):
        return set(data).union(*map(keys_in, data.values()))
    return set().union(*map(keys_in, data)) if isinstance(data, list) else set()


@pytest.mark.parametrize("dataset", ["inputs", "methods", "dataset"])
def test_a_baseline_saved_again_has_no_key_that_the_last_release_lacked(ws, dataset):
    released.restore(REPOSITORY / "tests/fixtures/released-9927723")
    name = f"evals/{dataset}.baseline.json"
    old = ws.read(name)
    flags = ["eval", "-d", f"evals/{dataset}.json", "--offline", "--save-baseline"]
    ws.cli(*flags).exits(0)
    assert ws.read(name) == old
    (ws.root / name).unlink()
    ws.cli(*flags).exits(0)
    old, new = json.loads(old), json.loads(ws.read(name))
    assert keys_in(new) == keys_in(old)
    assert (new["format_version"], new["setup"]) == (old["format_version"], old["setup"])
