"""Methods that are functions or `Scorer` objects, as the entries that a dataset could hold."""

import collections
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from evalflow.errors import Problem, SetupError
from evalflow.files.validation import explain, listed
from evalflow.from_python.arguments import wrong_type
from evalflow.from_python.function_scorer import scorer_of, unregistered
from evalflow.scorers.base import SCORERS, Modifiers, Scorer


class GivenMethods:
    """One call's scorers. Entries refer to them by key, and no registry ever holds them."""

    def __init__(self) -> None:
        self.scorers: dict[str, Scorer] = {}
        # Each object is kept, so that no other can take over its id.
        self._known: dict[tuple[int, str], tuple[Any, str]] = {}

    def entries(self, methods: Any, argument: str = "methods") -> list[Any]:
        """Raises `SetupError`."""
        entries: list[Any] = []
        uses: collections.Counter[str] = collections.Counter()
        for spec in listed(methods):
            options = dict(spec) if isinstance(spec, Mapping) else {"method": spec}
            method = options.get("method")
            if isinstance(method, str) or (method is None and isinstance(spec, Mapping)):
                entries.append(spec if isinstance(spec, str) else options)
                uses[str(options.get("name", method))] += 1
            elif registered := SCORERS.name_for(method):
                entries.append(options | {"method": registered})
            else:
                del options["method"]
                modifiers = {k: options.pop(k) for k in Modifiers.model_fields if k in options}
                entries.append(_Given(method=self._key(method, options, argument), **modifiers))
        for entry in entries:
            if isinstance(entry, _Given):
                scorer = self.scorers[entry["method"]]
                uses[name := scorer.name or scorer.method] += 1
                entry["name"] = f"{name}_{uses[name]}" if uses[name] > 1 else name
        return [dict(entry) if isinstance(entry, _Given) else entry for entry in entries]

    def _key(self, method: Any, options: dict[str, Any], argument: str) -> str:
        which = id(method), repr(options)
        if which not in self._known:
            key = f"<given {len(self.scorers)}>"
            self.scorers[key] = _with_options(_scorer(method, argument), options)
            self._known[which] = method, key
        return self._known[which][1]


class _Given(dict[str, str]):
    """An entry that refers to a given scorer."""


def _scorer(method: Any, argument: str) -> Scorer:
    if not isinstance(method, Scorer):
        if isinstance(method, type) or not callable(method):
            wanted = "a method's name, a dict, a function, a Scorer object, or a list of these"
            raise wrong_type(argument, method, wanted)
        return scorer_of(method)
    kind, scorer = type(method), method.model_copy()
    try:
        scorer.model_dump(mode="json")
    except ValueError:
        cause = f"an option of {kind.__name__} is not JSON-able, so it cannot be in a fingerprint"
        raise SetupError(cause, "Declare it with Field(exclude=True).") from None
    if not vars(kind).get("method"):
        object.__setattr__(scorer, "__class__", unregistered(kind, kind.__name__))
    return scorer


def _with_options(scorer: Scorer, options: dict[str, Any]) -> Scorer:
    """Only those that every method has, such as `weight`: the object brings its own."""
    try:
        common = Scorer.model_validate(options)
    except ValidationError as error:
        name, faults = scorer.name or scorer.method, explain(error, Scorer, "option")
        raise SetupError.of(Problem(f"{name}: {cause}", fix) for _, cause, fix in faults) from None
    return scorer.model_copy(update={key: getattr(common, key) for key in common.model_fields_set})
