"""The process in which a prompt's Python function runs. It speaks as a prompt's command does."""

import asyncio
import functools
import inspect
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError, describe
from evalflow.project.user_code import import_user_module

_OFFERED = ("input", "context", "provider", "model")


def main(reference: str) -> None:
    # The function's own prints go to standard error, and it cannot read the requests.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for line in requests:
        try:
            answer = json.dumps({"prompt": _call(_function(reference), json.loads(line))})
        except SetupError as error:
            problem = error.problems[0]
            answer = json.dumps({"error": f"{reference}: {problem.cause}. {problem.fix}"})
        except Exception as error:
            answer = json.dumps({"error": f"{reference} raised {describe(error)}"})
        sys.stdout.flush()
        print(answer, file=answers, flush=True)


@functools.cache
def _function(reference: str) -> Callable[..., Any]:
    module, _, path = reference.rpartition(":")
    found: Any = import_user_module(Path.cwd(), module, as_script=True)
    for name in path.split("."):
        found = getattr(found, name, None)
    if not callable(found):
        raise SetupError("there is no such function", "Check its name.")
    function: Callable[..., Any] = found
    return function


def _call(function: Callable[..., Any], request: dict[str, Any]) -> Any:
    """The vars go to the parameter of that name, or else to a first one with another name."""
    names = list(inspect.signature(function).parameters)
    arguments = {name: request[name] for name in names if name in (*_OFFERED, "vars")}
    takes_first = names and "vars" not in names and names[0] not in _OFFERED
    value = function(request["vars"], **arguments) if takes_first else function(**arguments)
    return asyncio.run(value) if inspect.iscoroutine(value) else value
