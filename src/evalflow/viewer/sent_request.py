"""What a case was sent as. The store keeps no requests, so the runner's code makes it again.

A model's reply is cached under a hash of its request. Finding the draw's own reply under the hash
of the rebuilt request proves that the two are the same.
"""

import contextlib
import dataclasses
import re
from typing import Any

from evalflow.errors import CaseError, EvalflowError
from evalflow.files.document import map_leaves
from evalflow.files.patterns import fixed_folder
from evalflow.providers.base import PROVIDERS, Request
from evalflow.providers.configured import Endpoint, Providers
from evalflow.records import Result, Run
from evalflow.records.codec import to_data
from evalflow.redaction import MASK
from evalflow.runner.cached_calls import provider_hash, reply_key
from evalflow.runner.requests import System
from evalflow.store.caches import Caches
from evalflow.viewer.asked import Asked

_FILE_DATA = re.compile(r"\A(data:[\w/+.-]+;base64,)[A-Za-z0-9+/=]+\Z")
_CREDENTIAL = re.compile(r"(api[-_]?key|authorization|password|secret|token)$|^key$", re.IGNORECASE)


def sent_request(asked: Asked, run: Run, result: Result) -> dict[str, Any]:
    """`fields` is None if the request cannot be known. `notes` say what is not certain."""
    setup, case = run.setup, result.case
    if setup.provider_type == "recorded":
        return _unknown("Nothing was sent: the reply is recorded in the dataset.")
    if setup.prompt and setup.prompt.engine == "code":
        return _unknown("Not known: the prompt is made by code, and what it made is not stored.")
    if (kind := PROVIDERS.find(setup.provider_type)) is None:
        return _unknown(f'Not known: the provider type "{setup.provider_type}" is not loaded.')
    target = Endpoint(setup.provider, kind.model_construct(), setup.model, setup.params)
    folder = fixed_folder(asked.project.root / setup.dataset)
    system = System(target, setup.prompt, asked.project.config.eval, folder)
    try:
        request = system.first_request(case)
    except CaseError as error:
        cause = "an attachment is gone or has changed" if case.attachments else None
        return _unknown(f"Not known: {cause or error.problems[0].cause}.")
    is_exact = kind.is_model and _is_in_cache(asked, run, result, request)
    notes = [] if is_exact else _doubts(result, request, is_model=kind.is_model)
    if case.has_turns or any(tool.result is not None for tool in request.tools):
        notes.append("This is a draw's first request. Later ones add that draw's steps.")
    if result.base_draws:
        notes.append("The base's own request is not stored.")
    fields = _for_a_model(request) if kind.is_model else request.case_json()
    return {"isExact": is_exact, "notes": notes, "fields": _shown(fields)}


def _unknown(why: str) -> dict[str, Any]:
    return {"isExact": False, "notes": [why], "fields": None}


def _doubts(result: Result, request: Request, *, is_model: bool) -> list[str]:
    why = "the cache does not confirm it" if is_model else "an application's calls are not cached"
    notes = [f"Rebuilt from the stored case and set-up. It is not certain, since {why}."]
    if result.case.tools is None and request.tools:
        notes.append("The tools are today's eval.tools. A run does not store those.")
    if not is_model:
        notes.append("The provider's settings decide which of these the application gets.")
    return notes


def _is_in_cache(asked: Asked, run: Run, result: Result, request: Request) -> bool:
    reply = result.draws[0].reply if result.draws else None
    with contextlib.suppress(EvalflowError):
        provider = Providers(asked.project).get(run.setup.provider)
        endpoint = Endpoint(run.setup.provider, provider, run.setup.model)
        if reply is None or not provider.is_model:
            return False
        key = reply_key(provider_hash(endpoint), request, "0", is_model=True)
        if (entry := Caches(asked.database).reply(key)) is None:
            return False
        # A reply of several steps has an id of its own. The base's calls have the same owner.
        is_own = entry.owner == f"{run.id}/{result.case.id}" and not run.base
        return is_own or entry.reply.id == reply.id != ""
    return False


def _for_a_model(request: Request) -> dict[str, Any]:
    return {
        "model": request.model,
        "params": request.params,
        "messages": request.messages,
        # A tool's canned result is not sent with it.
        "tools": [to_data(dataclasses.replace(tool, result=None)) for tool in request.tools],
    }


def _shown(fields: dict[str, Any]) -> dict[str, Any]:
    """Without credentials among the parameters, and without the bytes of any file."""
    shown = fields | {"params": _without_credentials(fields["params"])}
    if "attachments" in shown:
        shown["attachments"] = [file | {"data": "[left out]"} for file in shown["attachments"]]
    return dict(map_leaves(shown, lambda text: _FILE_DATA.sub(r"\1[left out]", text), str))


def _without_credentials(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_without_credentials, value))
    if not isinstance(value, dict):
        return value
    return {
        name: MASK
        if isinstance(item, str) and _CREDENTIAL.search(name)
        else _without_credentials(item)
        for name, item in value.items()
    }
