"""From what a case names under `eval_config` to scorers that are ready to run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import ValidationError

from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.spellings import methods_of
from evalflow.errors import Problem, SetupError, describe, suggest
from evalflow.files.validation import explain
from evalflow.project.loading import Project
from evalflow.project.templates import Missing, case_value, references
from evalflow.records import Case
from evalflow.scorers.base import SCORERS, Scorer
from evalflow.scorers.templated_options import filled, is_empty, reference_value, templates_in
from evalflow.scorers.trial import ModelChoice

_EXACT_TASKS = ("classification", "extraction")


class Method:
    """A scorer with its name and its threshold settled."""

    def __init__(self, scorer: Scorer, name: str, threshold: float) -> None:
        self.scorer = scorer
        self.name = name
        self.threshold = threshold
        self.is_plugin = scorer.method not in SCORERS.built_in
        found = {option: list(templates_in(value)) for option, value in scorer.__dict__.items()}
        self._templated = [option for option, texts in found.items() if texts]
        used = {name for texts in found.values() for text in texts for name in references(text)}
        self.references = used.union(scorer.late_references())
        key_texts = found.get(scorer.key_option, [])
        self._key_references = {name for text in key_texts for name in references(text)}
        self.case_references = sorted(
            name
            for name in self.references
            if not _is_output(name) and name.partition(".")[0] != "expected_output"
        )

    @property
    def needs_expected(self) -> bool:
        return "expected_output" in self._key_references

    @property
    def needs_case_key(self) -> bool:
        scorer = self.scorer
        return bool(scorer.case_key) and scorer.__dict__.get(scorer.key_option) is None

    @property
    def makes_calls(self) -> bool:
        return self.scorer.uses_judge or self.scorer.method == "consistency"

    @property
    def model_choice(self) -> ModelChoice:
        """A plugin's options named `provider` and `model` are its own, and choose nothing."""
        options = {} if self.is_plugin else self.scorer.__dict__
        return ModelChoice(options.get("provider"), options.get("model"))

    def fill(self, value_of: Callable[[str], str]) -> Scorer:
        if not self._templated:
            return self.scorer
        options = self.scorer.__dict__
        return self.scorer.model_copy(
            update={k: filled(options[k], value_of) for k in self._templated}
        )

    def is_skipped(self, case: Case) -> bool:
        """Whether the key option is empty for this case. What the output holds never skips it."""
        if self.scorer.case_key:
            return self.needs_case_key and getattr(case, self.scorer.case_key) is None
        if not self.scorer.key_option:
            return False
        if self.needs_expected and case.references:
            return False
        value = getattr(self.scorer, self.scorer.key_option)
        return is_empty(filled(value, _before_the_reply(case, "")))

    def definition(self) -> Any:
        """What makes this the same method. Without defaults, so a new option changes nothing."""
        fields = type(self.scorer).model_fields
        options = {
            option: value
            for option, value in self.scorer.model_dump(mode="json").items()
            if option not in ("name", "threshold") and value != fields[option].default
        }
        return [self.scorer.method, options, self.threshold]

    def faults(self, case: Case) -> Iterator[tuple[str, str]]:
        """The cause and fix of each reason why this method cannot score this case."""
        try:
            for name in self.case_references:
                case_value(case, name)
            has_check = type(self.scorer).check is not Scorer.check
            needs_output = any(map(_is_output, self.references))
            if has_check and not needs_output and not self.is_skipped(case):
                for expected in case.references or [""]:
                    self.fill(_before_the_reply(case, expected)).check()
        except Missing as missing:
            yield f"{self.name} uses {{{{{missing.name}}}}}, which this case lacks", missing.fix
        except ValueError as error:
            cause, _, fix = str(error).partition("\n")
            yield f"{self.name} {cause}", fix
        except (Exception, SystemExit) as error:
            yield f"checking {self.name} raised {describe(error)}", "Fix the plugin's check()."


def _is_output(reference: str) -> bool:
    """`output` or a path into it, and not a var such as `output_format`."""
    return reference.partition(".")[0] == "output"


def _before_the_reply(case: Case, expected: str) -> Callable[[str], str]:
    def value_of(name: str) -> str:
        return "?" if _is_output(name) else reference_value(name, case, expected, "")

    return value_of


@dataclass(frozen=True, eq=False)
class Scoring:
    """How one case is scored. Cases that are scored alike share one."""

    methods: list[Method]
    pass_rule: Literal["weighted", "all"] = "weighted"
    threshold: float | None = None

    @property
    def replies_per_draw(self) -> int:
        runs = [m.scorer.__dict__["runs"] for m in self.methods if m.scorer.method == "consistency"]
        return max(runs, default=1)


class MethodCatalog:
    """A project's methods: built-in, plugged in, and named under `scorers`."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._config = project.config
        self._known: dict[tuple[int, bool], Scoring | SetupError] = {}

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

    def scoring(self, config: EvalConfig, task_type: str) -> Scoring:
        key = id(config), task_type in _EXACT_TASKS
        if key not in self._known:
            try:
                self._known[key] = self._scoring(config, exact=key[1])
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
        threshold = kind.default_threshold if scorer.threshold is None else scorer.threshold
        if isinstance(threshold, str):
            threshold = getattr(self._config.thresholds, threshold)
        return Method(scorer, scorer.name or name, float(threshold))

    def _defaults(self) -> list[dict[str, Any]]:
        return [
            {"method": m} if isinstance(m, str) else m for m in self._config.eval.default_methods
        ]

    def _scoring(self, config: EvalConfig, exact: bool) -> Scoring:
        default = [{"method": "exact_match" if exact else "embedding_similarity"}]
        methods, problems = [], []
        for entry in methods_of(config) or self._defaults() or default:
            try:
                methods.append(self.method(entry))
            except SetupError as error:
                problems += error.problems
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
        return Scoring(methods, config.pass_rule, config.threshold)
