"""Stable hashes. Fingerprints and cache keys are made of them, so they can never change."""

import hashlib
import json
from typing import Any

_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=str).encode


def digest(value: Any, length: int = 16) -> str:
    """A stable short hash of JSON-able data."""
    return hashlib.sha256(_canonical(value).encode()).hexdigest()[:length]
