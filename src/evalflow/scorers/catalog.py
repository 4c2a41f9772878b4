"""From what a case names under `eval_config` to scorers that are ready to run."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.spellings import methods_of
from evalflow.errors import Problem, SetupError, describe, suggest
from evalflow.files.validation import explain
from evalflow.project.loading import Project
from evalflow.records import Case
from evalflow.scorers.base import BUILT_IN, SCORERS, Modifiers, Scorer, modifiers_in
from evalflow.scorers.methods import Method, Scoring

if TYPE_CHECKING:
    from evalflow.scorers.builtin.command import Program
    from evalflow.scorers.transforms import Transform

M = TypeVar("M", bound=BaseModel)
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


def _defaults_for(
    case: Case, *, is_turn: bool, has_scored_turns: bool, checks_columns: bool = False
) -> _Defaults:
    keys = tuple(key for key in CHECKED_BY if getattr(case, key) is not None)
    for_text = "exact_match" if case.task_type in _EXACT_TASKS else "embedding_similarity"
    if case.references and (is_turn or checks_columns):
        return _Defaults(for_text, keys)
    if case.references:
        # A column of that name may be meant only as a var, and then the case must stay as it is.
        return _Defaults(for_text, tuple(key for key in keys if key not in case.vars))
    if is_turn:
        return _Defaults(None, keys, uses_project_defaults=bool(keys))
    return _Defaults(None if keys or has_scored_turns else for_text, keys)


class MethodCatalog:
    """A project's methods: built-in, plugged in, and named under `scorers`."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._config = project.config
        self._known: dict[tuple[int, _Defaults, str | None], Scoring | SetupError] = {}
        self._conversations: dict[tuple[Scoring, ...], Scoring] = {}
        self._picked: dict[tuple[Scoring, object], Scoring] = {}
        self._transforms: dict[str, Transform] = {}
        self._programs: dict[str, Program] = {}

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
        self,
        case: Case,
        config: EvalConfig,
        turn_configs: Sequence[EvalConfig] = (),
        *,
        checks_columns: bool = False,
    ) -> Scoring:
        """With `checks_columns`, a column of expected steps is never only a var."""
        turns = []
        for number, (turn, own) in enumerate(zip(case.turns or (), turn_configs, strict=True), 1):
            defaults = _defaults_for(case.at_turn(turn), is_turn=True, has_scored_turns=False)
            try:
                shared = self._shared(own, defaults, own.transform or config.transform)
                turns.append(self._with_picks(shared, case.at_turn(turn)))
            except SetupError as error:
                raise SetupError.of(
                    Problem(f"turn {number}: {problem.cause}", problem.fix)
                    for problem in error.problems
                ) from None
        has_scored_turns = any(turn.methods for turn in turns)
        defaults = _defaults_for(
            case, is_turn=False, has_scored_turns=has_scored_turns, checks_columns=checks_columns
        )
        whole = self._with_picks(self._shared(config, defaults, config.transform), case)
        if not turns:
            return whole
        with_turns = dataclasses.replace(whole, turns=tuple(turns))
        return self._conversations.setdefault((whole, *turns), with_turns)

    def _with_picks(self, scoring: Scoring, case: Case) -> Scoring:
        """With `auto` replaced by what it picks, so that a run loads only what its cases need."""
        if all(method.built_in != "auto" for method in scoring.methods):
            return scoring
        from evalflow.scorers.builtin.auto import pick_for

        pick = pick_for(case, entails=self._config.entailment is not None)
        if (scoring, pick) not in self._picked:
            methods = []
            for method in scoring.methods:
                if method.built_in == "auto":
                    options = method.scorer.model_dump() | dict(pick.options)
                    scorer = pick.scorer.model_validate(options)
                    methods.append(
                        Method(
                            scorer,
                            method.name,
                            self._threshold(scorer),
                            pick.kind,
                            negate=method.negate,
                            transforms=method.transforms,
                        )
                    )
                else:
                    methods.append(method)
            self._picked[scoring, pick] = dataclasses.replace(scoring, methods=methods)
        return self._picked[scoring, pick]

    def _shared(self, config: EvalConfig, defaults: _Defaults, transform: str | None) -> Scoring:
        key = id(config), defaults, transform
        if key not in self._known:
            try:
                self._known[key] = self._scoring(config, defaults, transform)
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
            # The object brings its own options, so these can only be evalflow's.
            modifiers = {key: options[key] for key in Modifiers.model_fields if key in options}
            return self._with_modifiers(own, options["name"], modifiers)
        kind_name = name
        if (named := self._config.scorers.get(name)) is not None:
            if {"threshold", "pass_threshold"} & set(options):
                named = {k: v for k, v in named.items() if k not in ("threshold", "pass_threshold")}
            options = {**named, **options}
            kind_name = str(options.pop("method", name))
        kind = _scorer_class(kind_name)
        if kind is None:
            known = [*SCORERS.names(), *(set(self._config.scorers) - {kind_name})]
            raise SetupError(f'unknown method "{kind_name}"', suggest(kind_name, known))
        is_program = kind.method == "command" and SCORERS.is_built_in("command", kind)
        if is_program:
            _check_is_named(named, entry)
        if kind.method == "consistency":
            options.setdefault("runs", self._config.eval.consistency_runs)
        if kind.key_option and options.get(kind.key_option, "") is None:
            # An explicit null is an empty option, not a wish for the default.
            default = kind.model_fields[kind.key_option].default
            options[kind.key_option] = type(default)() if isinstance(default, str | list) else None
        modifiers = modifiers_in(options, kind)
        scorer = _validated(kind, {k: v for k, v in options.items() if k not in modifiers}, name)
        if is_program:
            self._connect(scorer, name)
        return self._with_modifiers(scorer, scorer.name or name.removeprefix(BUILT_IN), modifiers)

    def is_users_own(self, name: str) -> bool:
        """Whether a built-in method's name means a plugin, or another method, in this project."""
        if self._config.scorers.get(name, {}).get("method", name) != name:
            return True
        kind = SCORERS.find(name)
        return kind is not None and not SCORERS.is_built_in(name, kind)

    def entry_checking(self, key: str) -> dict[str, Any]:
        """The entry of the method that checks one of the keys in `CHECKED_BY`."""
        name = CHECKED_BY[key]
        if self.is_users_own(name):
            return {"method": BUILT_IN + name, "name": key}
        return {"method": name}

    def _with_modifiers(self, scorer: Scorer, name: str, options: dict[str, Any]) -> Method:
        if not options:
            return Method(scorer, name, self._threshold(scorer))
        given = _validated(Modifiers, options, name)
        transforms = () if given.transform is None else (self._transform(given.transform),)
        threshold = self._threshold(scorer)
        return Method(scorer, name, threshold, negate=given.negate, transforms=transforms)

    def _transform(self, name: str) -> "Transform":
        from evalflow.scorers.transforms import Transform

        known = self._config.transforms
        if name not in known:
            fix = suggest(name, known) or "Define it under `transforms` in evalflow.yaml."
            raise SetupError(f'unknown transform "{name}"', fix)
        if name not in self._transforms:
            self._transforms[name] = Transform(name, known[name], self._project.root)
        return self._transforms[name]

    def _connect(self, scorer: Scorer, name: str) -> None:
        from evalflow.scorers.builtin.command import Command, Program

        assert isinstance(scorer, Command)
        if name not in self._programs:
            self._programs[name] = Program(
                name, scorer, self._project.root, self._programs.values()
            )
        scorer._program = self._programs[name]

    def _threshold(self, scorer: Scorer) -> float:
        threshold = scorer.default_threshold if scorer.threshold is None else scorer.threshold
        if isinstance(threshold, str):
            threshold = getattr(self._config.thresholds, threshold)
        return float(threshold)

    def _defaults(self) -> list[dict[str, Any]]:
        return [
            {"method": m} if isinstance(m, str) else m for m in self._config.eval.default_methods
        ]

    def _scoring(self, config: EvalConfig, defaults: _Defaults, transform: str | None) -> Scoring:
        own = methods_of(config)
        entries = own or (self._defaults() if defaults.uses_project_defaults else [])
        is_cosine = not entries and defaults.for_text == "embedding_similarity"
        methods, problems = [], []
        if is_cosine and self._config.entailment:
            entries, is_cosine = [{"method": f"{BUILT_IN}auto"}], False
        elif is_cosine:
            from evalflow.scorers.builtin.semantic import DefaultCosine

            methods.append(self._with_modifiers(DefaultCosine(), DefaultCosine.method, {}))
        elif not entries and defaults.for_text:
            entries = [{"method": defaults.for_text}]
        for entry in entries:
            try:
                methods.append(self.method(entry))
            except SetupError as error:
                problems += error.problems
        for key in defaults.expectations:
            if not own and all(method.scorer.case_key != key for method in methods):
                methods.append(self.method(self.entry_checking(key)))
        if config.judge and all(method.scorer.method != "llm_judge" for method in methods):
            methods.append(self.method({"method": "llm_judge"}))
        if transform is not None:
            first = self._transform(transform)
            for method in methods:
                method.transforms = (first, *method.transforms)
        names = [method.name for method in methods if method.built_in != "todo"]
        for name in {name for name in names if names.count(name) > 1}:
            fix = 'Methods must be unique in a case. Remove one, or give each its own "name".'
            problems.append(Problem(f'the method "{name}" is listed twice', fix))
        if methods and not any(method.scorer.weight for method in methods):
            problems.append(Problem("every method has weight 0", "Give one a weight above 0."))
        if problems:
            raise SetupError.of(problems)
        return Scoring(methods, config.pass_rule, config.threshold, has_default_cosine=is_cosine)


def _scorer_class(name: str) -> type[Scorer] | None:
    if name.startswith(BUILT_IN) and (kind := SCORERS.find_built_in(name.removeprefix(BUILT_IN))):
        return kind
    return SCORERS.find(name)


def _validated(kind: type[M], options: dict[str, Any], name: str) -> M:
    try:
        return kind.model_validate(options)
    except ValidationError as error:
        faults = explain(error, kind, "option")
        raise SetupError.of(Problem(f"{name}: {cause}", fix) for _, cause, fix in faults) from None
    except Exception as error:
        cause = f'the plugin "{name}" raised {describe(error)}'
        raise SetupError(cause, "Run with --debug.") from error


def _check_is_named(named: dict[str, Any] | None, entry: dict[str, Any]) -> None:
    """A dataset is data: only `scorers` in evalflow.yaml may say what is run."""
    if named is None:
        fix = "Define it under `scorers` in evalflow.yaml, and use its name here."
        raise SetupError('the method "command" works only as a named scorer', fix)
    for key in ("command", "timeout"):
        if key in entry:
            fix = 'Set it under `scorers` in evalflow.yaml. A case may pass "options".'
            raise SetupError(f'a scorer\'s "{key}" cannot be set where it is used', fix)
