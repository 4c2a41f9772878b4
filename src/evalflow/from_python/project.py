"""The project of one call: the nearest evalflow.yaml, if any, with the call's arguments over it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import ValidationError

from evalflow.errors import Problem, SetupError
from evalflow.files.document import Document, Location
from evalflow.files.validation import explain, listed
from evalflow.from_python.arguments import Objects, wrong_type
from evalflow.from_python.methods import GivenMethods
from evalflow.project.config import Section
from evalflow.project.loading import Project
from evalflow.scorers.base import BUILT_IN

S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class _WithArguments(Document):
    """A problem's place is the argument that set the key, and never a file that is not there."""

    arguments: Mapping[Location, str]

    def place(self, *location: str | int) -> str:
        return self.arguments.get(location[:2]) or (super().place(*location) if self.data else "")


def with_settings(project: Project, given: Objects, methods: GivenMethods) -> Project:
    """Raises `SetupError`."""
    config = project.config.model_copy()
    places: dict[Location, str] = {}
    if given.methods is not None:
        if not (entries := methods.entries(given.methods)):
            raise SetupError("an empty `methods` checks nothing", "Name one, or leave it out.")
        config.eval = _updated(config.eval, {"default_methods": entries}, "methods")
        places["eval", "default_methods"] = "methods"
    elif given.dataset is not None and not config.eval.default_methods:
        config.eval = _updated(config.eval, {"default_methods": [f"{BUILT_IN}auto"]}, "methods")
    if given.metrics is not None:
        metrics = list(map(_metric_entry, listed(given.metrics)))
        config.eval = _updated(config.eval, {"metrics": metrics}, "metrics")
        places["eval", "metrics"] = "metrics"
    if given.gate is not None:
        if not isinstance(given.gate, Mapping):
            raise wrong_type("gate", given.gate, 'a dict, such as {"min_pass_rate": 0.9}')
        config.gate = _updated(config.gate, dict(given.gate), "gate")
        places |= {("gate", key): "gate" for key in given.gate}
    old = project.document
    document = _WithArguments(old.name, old.data, old.line, places)
    return dataclasses.replace(project, config=config, document=document)


def _metric_entry(metric: Any) -> Any:
    if isinstance(metric, str | Mapping):
        return metric
    from evalflow.analysis.metrics.base import METRICS

    if name := METRICS.name_for(metric):
        return name
    wanted = "a metric's name, a dict, a function with @evalflow.metric, or a list of these"
    raise wrong_type("metrics", metric, wanted)


def _updated(section: S, values: dict[str, Any], argument: str) -> S:
    """Keys that are not given keep the project's values."""
    try:
        valid = type(section).model_validate(values)
    except ValidationError as error:
        faults = explain(error, type(section))
        raise SetupError.of(Problem(cause, fix, argument) for _, cause, fix in faults) from None
    return section.model_copy(update={key: getattr(valid, key) for key in values})
