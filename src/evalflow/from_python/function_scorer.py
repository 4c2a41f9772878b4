"""A plain function as a scorer. It gets the parts of the trial that its parameters name."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any, ClassVar, NoReturn, TypeVar

from pydantic import PrivateAttr

from evalflow.errors import CaseError, SetupError
from evalflow.from_python.functions import code_hash, name_of
from evalflow.scorers.base import EXPECTED, SCORERS, Scorer, Template
from evalflow.scorers.trial import Trial

S = TypeVar("S", bound=Scorer)
_OFFERED = ("output", "expected_output", "expected", "input", "context", "vars", "reply", "case")
_NAMES = (*_OFFERED, "trial")
_EXPECTED = ("expected", "expected_output")


class _FunctionScorer(Scorer):
    # An option, so that it is part of the fingerprint.
    code: str = ""
    _call: Callable[[Trial], Any] = PrivateAttr()

    def score(self, trial: Trial) -> Any:
        return self._call(trial)


class _ComparingScorer(_FunctionScorer):
    """Skipped where nothing is expected, since `expected in output` would pass any output."""

    key_option: ClassVar[str] = "expected"
    expected: Template = EXPECTED


class _UnnamedTrial(Trial):
    """For `lambda x: x != "no"`, which takes the trial for text and would pass any output."""

    __slots__ = ()

    def _refuse(self, *_: object) -> NoReturn:
        raise CaseError(
            "a method used its parameter as text, but it is the trial",
            "Name the parameter `output`, or read its `.output`.",
        )

    __eq__ = __ne__ = __bool__ = __str__ = __len__ = __contains__ = _refuse


@functools.cache
def unregistered(kind: type[S], name: str) -> type[S]:
    """A subclass with a method's name. A built-in's name would get that method's treatment."""
    method = f"own_{name}" if name in SCORERS.built_in else name
    return type(kind.__name__, (kind,), {"method": method, "__module__": kind.__module__})


def scorer_of(function: Callable[..., Any]) -> Scorer:
    """Raises `SetupError` if it cannot be told what the function wants."""
    name = name_of(function)
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        fix = "Wrap it: `lambda output: ...`."
        raise SetupError(f"the parameters of the method {name} cannot be read", fix) from None
    compares = any(p.name in _EXPECTED and p.default is p.empty for p in parameters)
    kind = _ComparingScorer if compares else _FunctionScorer
    scorer: _FunctionScorer = unregistered(kind, name)(name=name, code=code_hash(function))
    scorer._call = _caller(function, name, parameters)
    return scorer


def _caller(
    function: Callable[..., Any], name: str, parameters: list[inspect.Parameter]
) -> Callable[[Trial], Any]:
    single = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    bound = function.keywords if isinstance(function, functools.partial) else {}
    named = [p for p in single if p.name in _NAMES and p.name not in bound]
    unknown = [p for p in single if p.name not in _NAMES and p.default is p.empty]
    fix = f"Name each parameter one of: {', '.join(_NAMES)}. Or give it a default."
    if unknown and len(unknown) + len(named) > 1:
        names = " and ".join(f"`{p.name}`" for p in unknown)
        raise SetupError(f"the method {name} takes {names}, which evalflow cannot fill in", fix)
    if not named:
        first = next(iter(unknown or parameters), None)
        if first is None or first.kind is first.VAR_KEYWORD or first.name in bound:
            raise SetupError(f"the method {name} takes nothing that it could check", fix)
        if first.kind is first.KEYWORD_ONLY:
            return lambda trial: function(**{first.name: _unnamed(trial)})
        return lambda trial: function(_unnamed(trial))

    def call(trial: Trial) -> Any:
        by_place = [
            _part(trial, p.name) if p in named else p.default
            for p in single
            if p.kind is p.POSITIONAL_ONLY
        ]
        by_name = {p.name: _part(trial, p.name) for p in named if p.kind is not p.POSITIONAL_ONLY}
        return function(*by_place, **by_name)

    return call


def _part(trial: Trial, name: str) -> Any:
    if name == "trial":
        return trial
    return getattr(trial, "expected_output" if name == "expected" else name)


def _unnamed(trial: Trial) -> Trial:
    return _UnnamedTrial(*(getattr(trial, field.name) for field in dataclasses.fields(trial)))
