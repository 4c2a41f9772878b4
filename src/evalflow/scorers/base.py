"""What a scorer is: options as fields, and one method from a trial to a score."""

import typing
from collections.abc import Awaitable, Callable, Iterable
from typing import Annotated, Any, ClassVar, TypeVar, overload

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from evalflow.files.validation import Share, Text, listed
from evalflow.project.config import Section
from evalflow.project.registry import Registry, class_from_function
from evalflow.project.templates import check_template
from evalflow.records import Case, Score
from evalflow.scorers.trial import Trial

_FAMILIES = {
    "text": "exact_match contains not_contains starts_with not_starts_with similar",
    "answers": "answer_match",
    "auto": "auto",
    "patterns": "regex",
    "numeric": "numeric",
    "structure": "is_json json_match",
    "measures": "latency cost none",
    "semantic": "embedding_similarity consistency",
    "entailed": "meaning grounded",
    "model_graded": "llm_judge rules criteria g_eval rubric",
    "pairwise": "pairwise",
    "tools": "tool_calls no_tool_calls valid_tool_calls max_tool_calls",
    "retrieval": "retrieval",
    "command": "command",
    "todo": "todo",
    "overlap": "context_overlap",
    "grounding": "faithfulness context_recall answer_relevance",
}
SCORERS: Registry[type["Scorer"]] = Registry(
    "scorer",
    {
        name: f"evalflow.scorers.builtin.{family}"
        for family, names in _FAMILIES.items()
        for name in names.split()
    },
    replaceable=(
        *("tool_calls", "no_tool_calls", "valid_tool_calls", "max_tool_calls", "retrieval"),
        *("context_overlap", "faithfulness", "context_recall", "answer_relevance", "answer_match"),
        *("auto", "command", "todo", "pairwise", "meaning", "grounded"),
    ),
)
# Before a method's name, this means the built-in one, even if the user's own has taken the name.
BUILT_IN = "evalflow."
EXPECTED = "{{expected_output}}"


class TemplateText(str):
    """An option's text, in which `{{references}}` are filled in before each score."""

    __slots__ = ()

    @staticmethod
    def quote(value: str) -> str:
        return value


def as_template(text: str) -> str:
    check_template(text)
    return TemplateText(text)


Template = Annotated[Text, AfterValidator(as_template)]
"""The type of a scorer's option whose `{{references}}` are filled in for each case.

Example:
    >>> @evalflow.scorer
    ... def greets(trial, person: evalflow.Template = "{{vars.name}}"):
    ...     return person in trial.output
    >>> evalflow.score("Hello, Ada.", "greets", vars={"name": "Ada"}).passed
    True
"""
Templates = Annotated[list[Template], BeforeValidator(listed)]


class Scorer(Section):
    """Base of every scorer. Subclass it with `method="name"` and write `score`.

    Fields are the method's options. Those typed `Template` arrive with their references filled in.

    Example:
        >>> class EndsWith(evalflow.Scorer, method="ends_with"):
        ...     value: evalflow.Template = "{{expected_output}}"
        ...
        ...     def score(self, trial):
        ...         return trial.output.endswith(self.value)
        >>> evalflow.score("It is Paris", "ends_with", expected_output="Paris").passed
        True
    """

    model_config = ConfigDict(validate_default=True)

    method: ClassVar[str] = ""
    # A number, or the name of a key under `thresholds`.
    default_threshold: ClassVar[float | str] = 1.0
    # The option without which there is nothing to check: when it is empty, the method is skipped.
    key_option: ClassVar[str] = ""
    # The case's own key that stands in for the key option when that is None. Then [] is a value,
    # and the method is skipped only if neither is given. The key is part of the fingerprint.
    case_key: ClassVar[str] = ""
    # The fields of a reply that it reads, besides the text: "tool_calls" or "documents".
    reads: ClassVar[tuple[str, ...]] = ()
    # Declared so that keys and models are checked before the first paid call.
    uses_judge: ClassVar[bool] = False
    uses_embedding: ClassVar[bool] = False
    uses_entailment: ClassVar[typing.Literal["", "in_doubt", "always"]] = ""
    # With several expected outputs: score against each and keep the best or the worst, or score
    # once and see them all.
    pick_reference: ClassVar[typing.Literal["best", "worst", "all"]] = "best"
    # A `score` that is not async runs in a thread, unless it is known to be instant.
    instant: ClassVar[bool] = False

    name: Text | None = None
    weight: Annotated[float, Field(ge=0)] = 1.0
    threshold: Share | None = None
    field: Text | None = None
    must_pass: bool = False

    def __init_subclass__(cls, method: str = "", **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if method:
            cls.method = method
            SCORERS.add(method, cls)

    def score(self, trial: Trial) -> Score | float | Awaitable[Score | float]:
        """Return a `Score`, a number from 0 to 1, or a bool. May be async."""
        raise NotImplementedError

    def check(self) -> None:
        """Raise ValueError if the options, filled in for a case, cannot work. Runs at load."""

    def check_case(self, case: Case) -> None:
        """Raise ValueError if it cannot score this case. Runs at load, with options as written."""

    def late_references(self) -> tuple[str, ...]:
        """References that `score` fills in itself, so that they too are checked at load."""
        return ()


class Modifiers(Section):
    """Options of every method that are not fields of `Scorer`: a plugin may own these names."""

    negate: bool = False
    transform: Text | None = None


def modifiers_in(options: dict[str, Any], kind: type[Scorer]) -> dict[str, Any]:
    """Those of `options` that are evalflow's to apply, and not this scorer's own."""
    if kind.model_config.get("extra") == "allow":
        return {}
    given = {key: options[key] for key in Modifiers.model_fields if key in options}
    own = {word for name, field in kind.model_fields.items() for word in (name, field.alias)}
    return {key: value for key, value in given.items() if key not in own}


F = TypeVar("F", bound=Callable[..., Any])


@overload
def scorer(name: F, /) -> F: ...
@overload
def scorer(
    name: str | None = None,
    *,
    threshold: float = 1.0,
    uses_judge: bool = False,
    uses_embedding: bool = False,
) -> Callable[[F], F]: ...
def scorer(
    name: Any = None,
    *,
    threshold: float = 1.0,
    uses_judge: bool = False,
    uses_embedding: bool = False,
) -> Any:
    """Register a function as a method, under `name` or else the function's own name.

    The function takes the `Trial`, and its other parameters are the method's options. It may be
    async, and returns a bool, a number from 0 to 1, or a `Score`. `threshold` is the lowest score
    that passes. Set `uses_judge` or `uses_embedding` if it does, so that keys and models are
    checked before the first call.

    Example:
        >>> @evalflow.scorer
        ... def short(trial, max_words: int = 80):
        ...     return len(trial.output.split()) <= max_words
        >>> evalflow.score("One two three.", {"method": "short", "max_words": 2}).passed
        False
    """
    settings = {
        "default_threshold": threshold,
        "uses_judge": uses_judge,
        "uses_embedding": uses_embedding,
    }

    def register(function: F) -> F:
        method = name if isinstance(name, str) else function.__name__
        class_from_function(function, Scorer, "score", {"method": method}, settings)
        return function

    return register(name) if callable(name) else register


def first_few(items: Iterable[str], separator: str = "; ") -> str:
    """A list as a reason gives it: short, and with nothing said twice."""
    distinct = list(dict.fromkeys(items))
    more = [f"and {len(distinct) - 5:,} more"] if len(distinct) > 5 else []
    return separator.join(distinct[:5] + more)


def quoted(text: str, length: int = 80) -> str:
    """Text as a reason cites it."""
    line = text[: length + 1].replace("\n", "\\n")
    return f'"{line}"' if len(text) <= length else f'"{line[:length]}..."'
