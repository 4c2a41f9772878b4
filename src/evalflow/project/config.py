"""The keys of evalflow.yaml."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from evalflow.files.validation import Share, Strict, Text, Texts, listed
from evalflow.project.programs import CommandLine
from evalflow.transcripts.tools import Tools

CONFIG_NAME = "evalflow.yaml"
# A case's keys for tools, documents, conversations and attachments.
StepKey = Literal[
    "tools",
    "expected_tool_calls",
    "expected_documents",
    "turns",
    "simulated_user",
    "attachments",
    "actual_tool_calls",
    "actual_documents",
    "actual_messages",
]
# What a dataset's columns can be mapped to.
Role = Literal[
    "id",
    "input",
    "expected_output",
    "context",
    "tags",
    "description",
    "task_type",
    "actual_output",
    "label",
    StepKey,
]


def _plain(value: Any) -> Any:
    """Request parameters have no declared types, so `True` and `1.0` are settled here."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, float):
        return float(value)
    return {"True": True, "False": False}.get(value, value) if isinstance(value, str) else value


Params = Annotated[dict[str, Any], AfterValidator(_plain)]
Count = Annotated[int, Field(ge=1)]


def _known_version(version: str) -> str:
    if version.split(".")[0] != "1":
        raise ValueError(f'is "{version}", which this evalflow cannot read\nUse "1.0", or upgrade.')
    return version


Version = Annotated[Text, AfterValidator(_known_version)]


class Section(Strict):
    @model_validator(mode="before")
    @classmethod
    def _empty_means_unset(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {k: v for k, v in data.items() if v is not None or k not in cls.model_fields}


class VariantSection(Section):
    name: Text | None = None
    provider: Annotated[Text, Field(min_length=1)]
    model: Text | None = None
    prompt: Text | None = None

    @property
    def key(self) -> str:
        """Its name, or one made from what it tests."""
        parts = filter(None, [self.provider, self.model, self.prompt])
        return self.name or re.sub(r"[^\w.]+", "-", "-".join(parts)).strip("-.")


def _check_name(name: str) -> None:
    """A name may become part of a baseline's file name."""
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise ValueError(f'has the name "{name}"\nUse only letters, digits, ".", "-" and "_".')


def _variant_names(variants: list[VariantSection]) -> list[VariantSection]:
    seen = set()
    for variant in variants:
        _check_name(variant.key)
        if variant.key.casefold() in seen:  # Some file systems ignore case.
            raise ValueError(f'has "{variant.key}" twice\nGive each variant its own "name".')
        seen.add(variant.key.casefold())
    return variants


class EvalSection(Section):
    dataset: Text = "evals/dataset.json"
    baseline_file: Text | None = None
    default_provider: Text | None = None
    prompt: Text | None = None
    variants: Annotated[list[VariantSection], AfterValidator(_variant_names)] = []
    consistency_runs: Count = 3
    concurrency: Annotated[int, Field(ge=1, le=4096)] = 16
    repeats: Count = 1
    default_methods: list[str | dict[str, Any]] = []
    metrics: list[str | dict[str, Any]] = []
    tools: Tools = None
    max_steps: Annotated[int, Field(ge=1, le=1000)] = 10
    columns: dict[Role, Text] = {}
    encoding: Text = ""
    sheet: Text = ""


class Thresholds(Section):
    task_success: Share = 0.80
    relevance: Share = 0.75
    hallucination_max: Share | None = None
    consistency_min: Share = 0.85


class GateSection(Section):
    min_pass_rate: Share | None = None
    min_score: Share | None = None
    min_metrics: dict[Text, Annotated[float, Field(allow_inf_nan=False)]] = {}
    must_pass_tags: Texts = []
    max_error_rate: Share = 0.0
    baseline_samples: Annotated[int, Field(ge=1, le=100)] = 5
    false_alarm_rate: Annotated[float, Field(ge=0.001, le=0.5)] = 0.05
    max_drop: Share = 0.0
    max_cost_increase: Annotated[float, Field(ge=0)] | None = None
    max_latency_increase: Annotated[float, Field(ge=0)] | None = None
    relaxed: Literal["warn", "fail"] = "warn"


class SuiteSection(EvalSection, GateSection):
    """What a suite sets in place of `eval`, `gate` and `thresholds`."""

    # Shorter names for `default_provider`, `default_methods` and `baseline_file`.
    provider: Text | None = None
    methods: Annotated[list[str | dict[str, Any]], BeforeValidator(listed)] = []
    baseline: Text | None = None
    model: Text | None = None
    gate: GateSection = Field(default_factory=GateSection)
    thresholds: Thresholds = Field(default_factory=Thresholds)


def _suite_names(suites: dict[str, SuiteSection]) -> dict[str, SuiteSection]:
    for name in suites:
        _check_name(name)
    return suites


class JudgeSection(Section):
    provider: Text | None = None
    model: Text | None = None
    params: Params = {}


class EmbeddingSection(Section):
    model: Text = "builtin"
    engine: Literal["auto", "onnx", "sentence-transformers"] = "auto"
    provider: Text | None = None


class EntailmentSection(Section):
    model: Annotated[Text, Field(min_length=1)] = "default"


class PromptMaker(Section):
    function: Text | None = None
    command: CommandLine | None = None
    timeout: Annotated[float, Field(gt=0)] = 60
    engine: Literal["jinja"] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> "PromptMaker":
        if (self.function is None) == (self.command is None):
            raise ValueError('needs either "function" or "command"\nGive exactly one of them.')
        if self.function is not None and not re.fullmatch(r".+:[\w.]+", self.function):
            raise ValueError('has a "function" with no name\nWrite it like "prompts.py:make".')
        return self


class PromptsSection(Section):
    directory: Text = "prompts/"
    made_by: dict[str, PromptMaker] = {}


class TransformSection(Section):
    function: Text | None = None
    command: CommandLine | None = None
    timeout: Annotated[float, Field(gt=0, le=86_400)] = 60.0

    @model_validator(mode="after")
    def _one_kind(self) -> "TransformSection":
        if (self.function is None) == (self.command is None):
            raise ValueError('needs one of "function" and "command"\nGive exactly one.')
        if self.function is not None and not re.fullmatch(r".+:\w+", self.function):
            raise ValueError(f'has the function "{self.function}"\nWrite it as "file.py:name".')
        if self.function and "timeout" in self.model_fields_set:
            raise ValueError('has a "timeout", which only a command takes\nRemove it.')
        return self


class CacheSection(Section):
    ttl_days: Annotated[float, Field(ge=0)] = 14


class StorageSection(Section):
    store_raw_outputs: bool = True
    max_output_chars: Count | None = None


class ClusterSection(Section):
    files: Texts = []


class Config(Section):
    version: Version = "1.0"
    project: Text | None = None
    # Each entry's options are checked by the provider or scorer that it names.
    providers: dict[str, dict[str, Any] | None] = {}
    eval: EvalSection = Field(default_factory=EvalSection)
    thresholds: Thresholds = Field(default_factory=Thresholds)
    gate: GateSection = Field(default_factory=GateSection)
    suites: Annotated[dict[str, SuiteSection], AfterValidator(_suite_names)] = {}
    judge: JudgeSection = Field(default_factory=JudgeSection)
    simulator: JudgeSection = Field(default_factory=JudgeSection)
    embedding: EmbeddingSection = Field(default_factory=EmbeddingSection)
    # With this key, `auto` scores sentences by their meaning.
    entailment: EntailmentSection | None = None
    scorers: dict[str, dict[str, Any]] = {}
    transforms: dict[str, TransformSection] = {}
    plugins: Texts = []
    prompts: PromptsSection = Field(default_factory=PromptsSection)
    cache: CacheSection = Field(default_factory=CacheSection)
    storage: StorageSection = Field(default_factory=StorageSection)
    cluster: ClusterSection = Field(default_factory=ClusterSection)
