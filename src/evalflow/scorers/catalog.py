"""From what a case names under `eval_config` to scorers that are ready to run."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.spellings import methods_of
from evalflow.errors import Problem, SetupError, describe, suggest
from evalflow.files.validation import explain
from evalflow.project.loading import Project
from evalflow.records import Case
from evalflow.scorers.base import SCORERS, Scorer
from evalflow.scorers.methods import Method, Scoring

_EXACT_TASKS = ("classification", "extraction")
# The method that checks each of a case's expectations besides its text.
CHECKED_BY = {"expected_tool_calls": "tool_calls", "expected_documents": "retrieval"}


class _Defaults(NamedTuple):
    """What decides the methods of a case, or of a turn, that names none."""

    # The method for the text, unless the project has default methods. None if it needs none.
    for_text: str | None
    # The case's keys that some method must read.
    expectations: tuple[str, ...] = ()
    uses_project_defaults: bool = True


def _defaults_for(case: Case, *, is_turn: bool, has_scored_turns: bool) -> _Defaults:
    keys = tuple(key for key in CHECKED_BY if getattr(case, key) is not None)
    for_text = "exact_match" if case.task_type in _EXACT_TASKS else "embedding_similarity"
    if case.references:
        # A column of that name may be meant only as a var, and then the case must stay as it is.
        return _Defaults(for_text, tuple(key for key in keys if is_turn or key not in case.vars))
    if is_turn:
        return _Defaults(None, keys, uses_project_defaults=bool(keys))
    return _Defaults(None if keys or has_scored_turns else for_text, keys)


class MethodCatalog:
    """A project's methods: built-in, plugged in, and named under `scorers`."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._config = project.config
        self._known: dict[tuple[int, _Defaults], Scoring | SetupError] = {}
        self._conversations: dict[tuple[Scoring, ...], Scoring] = {}
        self._picked: dict[tuple[Scoring, object], Scoring] = {}

    def problems(self) -> list[Problem]:
        """What is wrong with the config's own methods, whether or not a case uses them."""
        entries = [({"method": name}, ("scorers", name)) for name in self._config.scorers]
        entries += [(entry, ("eval", "default_methods")) for entry in self._defaults()]
        problems = []
        for entry, location in entries:
            try:
                self.method(entry)
            except SetupError as error:
                place = self._project.document.place(*location)
                problems += [Problem(p.cause, p.fix, place) for p in error.problems]
        return problems

    def scoring(
        self, case: Case, config: EvalConfig, turn_configs: Sequence[EvalConfig] = ()
    ) -> Scoring:
        turns = []
        for number, (turn, own) in enumerate(zip(case.turns or (), turn_configs, strict=True), 1):
            defaults = _defaults_for(case.at_turn(turn), is_turn=True, has_scored_turns=False)
            try:
                turns.append(self._with_picks(self._shared(own, defaults), case.at_turn(turn)))
            except SetupError as error:
                raise SetupError.of(
                    Problem(f"turn {number}: {problem.cause}", problem.fix)
                    for problem in error.problems
                ) from None
        has_scored_turns = any(turn.methods for turn in turns)
        whole = self._shared(
            config, _defaults_for(case, is_turn=False, has_scored_turns=has_scored_turns)
        )
        whole = self._with_picks(whole, case)
        if not turns:
            return whole
        with_turns = dataclasses.replace(whole, turns=tuple(turns))
        return self._conversations.setdefault((whole, *turns), with_turns)

    def _with_picks(self, scoring: Scoring, case: Case) -> Scoring:
        """With `auto` replaced by what it picks, so that a run loads only what its cases need."""
        if all(method.scorer.method != "auto" for method in scoring.methods):
            return scoring
        from evalflow.scorers.builtin.answers import pick_for

        pick = pick_for(case)
        if (scoring, pick) not in self._picked:
            methods = []
            for method in scoring.methods:
                if method.scorer.method == "auto":
                    options = method.scorer.model_dump() | dict(pick.options)
                    scorer = pick.scorer.model_validate(options)
                    methods.append(Method(scorer, method.name, self._threshold(scorer), pick.kind))
                else:
                    methods.append(method)
            self._picked[scoring, pick] = dataclasses.replace(scoring, methods=methods)
        return self._picked[scoring, pick]

    def _shared(self, config: EvalConfig, defaults: _Defaults) -> Scoring:
        key = id(config), defaults
        if key not in self._known:
            try:
                self._known[key] = self._scoring(config, defaults)
            except SetupError as error:
                self._known[key] = error
        known = self._known[key]
        if isinstance(known, SetupError):
            raise SetupError.of(known.problems)
        return known

    def method(self, entry: dict[str, Any]) -> Method:
        options = dict(entry)
        name = options.pop("method", None)
        if name is None and options.get("name") in self._config.scorers:
            name = options["name"]
        if not isinstance(name, str):
            raise SetupError('a method has no "method"', 'Write it as {"method": "contains", ...}.')
        if (given := self._project.from_python) and name in given.scorers:
            own = given.scorers[name]
            return Method(own, options["name"], self._threshold(own))
        kind_name = name
        if (named := self._config.scorers.get(name)) is not None:
            if {"threshold", "pass_threshold"} & set(options):
                named = {k: v for k, v in named.items() if k not in ("threshold", "pass_threshold")}
            options = {**named, **options}
            kind_name = str(options.pop("method", name))
        kind = SCORERS.find(kind_name)
        if kind is None:
            known = [*SCORERS.names(), *(set(self._config.scorers) - {kind_name})]
            raise SetupError(f'unknown method "{kind_name}"', suggest(kind_name, known))
        if kind_name == "consistency":
            options.setdefault("runs", self._config.eval.consistency_runs)
        if kind.key_option and options.get(kind.key_option, "") is None:
            # An explicit null is an empty option, not a wish for the default.
            default = kind.model_fields[kind.key_option].default
            options[kind.key_option] = type(default)() if isinstance(default, str | list) else None
        try:
            scorer = kind.model_validate(options)
        except ValidationError as error:
            faults = explain(error, kind, "option")
            raise SetupError.of(
                Problem(f"{name}: {cause}", fix) for _, cause, fix in faults
            ) from None
        except Exception as error:
            raise SetupError(
                f'the plugin "{name}" raised {describe(error)}', "Run with --debug."
            ) from error
        return Method(scorer, scorer.name or name, self._threshold(scorer))

    def _threshold(self, scorer: Scorer) -> float:
        threshold = scorer.default_threshold if scorer.threshold is None else scorer.threshold
        if isinstance(threshold, str):
            threshold = getattr(self._config.thresholds, threshold)
        return float(threshold)

    def _defaults(self) -> list[dict[str, Any]]:
        return [
            {"method": m} if isinstance(m, str) else m for m in self._config.eval.default_methods
        ]

    def _scoring(self, config: EvalConfig, defaults: _Defaults) -> Scoring:
        own = methods_of(config)
        entries = own or (self._defaults() if defaults.uses_project_defaults else [])
        is_cosine = not entries and defaults.for_text == "embedding_similarity"
        if not entries and defaults.for_text:
            entries = [{"method": defaults.for_text}]
        methods, problems = [], []
        for entry in entries:
            try:
                methods.append(self.method(entry))
            except SetupError as error:
                problems += error.problems
        for key in defaults.expectations:
            if not own and all(method.scorer.case_key != key for method in methods):
                methods.append(self.method({"method": CHECKED_BY[key]}))
        if config.judge and all(method.scorer.method != "llm_judge" for method in methods):
            methods.append(self.method({"method": "llm_judge"}))
        names = [method.name for method in methods]
        for name in {name for name in names if names.count(name) > 1}:
            fix = 'Methods must be unique in a case. Remove one, or give each its own "name".'
            problems.append(Problem(f'the method "{name}" is listed twice', fix))
        if methods and not any(method.scorer.weight for method in methods):
            problems.append(Problem("every method has weight 0", "Give one a weight above 0."))
        if problems:
            raise SetupError.of(problems)
        return Scoring(methods, config.pass_rule, config.threshold, has_default_cosine=is_cosine)
