"""A scorer with its options settled, and the methods of one case together."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from evalflow.errors import describe
from evalflow.project.templates import Missing, case_value, references
from evalflow.records import Case
from evalflow.records.rival import PAIRWISE
from evalflow.scorers.base import SCORERS, Scorer
from evalflow.scorers.templated_options import filled, is_empty, reference_value, templates_in
from evalflow.scorers.trial import ModelChoice

if TYPE_CHECKING:
    from evalflow.scorers.builtin.command import Program
    from evalflow.scorers.transforms import Transform

_JUDGED_BY_TEXT_ALONE = (
    *("faithfulness", "context_recall", "answer_relevance", PAIRWISE),
    *("meaning", "grounded"),
)
_SHOWN_THE_EXPECTED_OUTPUT = ("g_eval", "rubric", PAIRWISE)
_ANCHORED = ("starts_with", "exact_match", "similar", "regex")


class Method:
    """A scorer with its name and its threshold settled."""

    def __init__(
        self,
        scorer: Scorer,
        name: str,
        threshold: float,
        picked_for: str = "",
        *,
        negate: bool = False,
        transforms: "tuple[Transform, ...]" = (),
    ) -> None:
        self.negate = negate
        # The case's, and then the method's own.
        self.transforms = transforms
        self.scorer = scorer
        self.name = name
        self.threshold = threshold
        # If `auto` picked this scorer: what it took the expected output for.
        self.picked_for = picked_for
        self.is_plugin = not picked_for and not SCORERS.is_built_in(scorer.method, type(scorer))
        # Which built-in method this is, or "". A plugin may have the name of one.
        self.built_in = "" if self.is_plugin else scorer.method
        found = {option: list(templates_in(value)) for option, value in scorer.__dict__.items()}
        self._templated = [option for option, texts in found.items() if texts]
        used = {name for texts in found.values() for text in texts for name in references(text)}
        self.references = used.union(scorer.late_references())
        kind, needs_output = type(scorer), any(map(_is_output, self.references))
        self._checks_cases = not self.is_plugin and kind.check_case is not Scorer.check_case
        self._checks_options = kind.check is not Scorer.check and not needs_output
        key_texts = found.get(scorer.key_option, [])
        self._key_references = {name for text in key_texts for name in references(text)}
        self.case_references = sorted(
            name
            for name in self.references
            if not _is_output(name) and name.partition(".")[0] != "expected_output"
        )

    @property
    def user_code(self) -> "list[Program | Transform]":
        """The programs and functions that evalflow.yaml names for it."""
        program = self.scorer._program if self.built_in == "command" else None  # type: ignore[attr-defined]
        return [*self.transforms, program] if program else [*self.transforms]

    @property
    def needs_expected(self) -> bool:
        return "expected_output" in self._key_references

    @property
    def needs_case_key(self) -> bool:
        scorer = self.scorer
        return bool(scorer.case_key) and scorer.__dict__.get(scorer.key_option) is None

    @property
    def sees_tool_calls(self) -> bool:
        scorer = self.scorer
        is_shown_steps = scorer.uses_judge and self.built_in not in _JUDGED_BY_TEXT_ALONE
        return "tool_calls" in scorer.reads or self.is_users_own or is_shown_steps

    @property
    def forbids_by_position(self) -> bool:
        """Whether it can fail a text for how it starts or ends, which joined replies would hide."""
        return self.built_in in _ANCHORED if self.negate else self.built_in == "not_starts_with"

    @property
    def is_users_own(self) -> bool:
        """A plugin or a program. What it reads is not known."""
        return self.is_plugin or self.built_in == "command"

    @property
    def reads_expected(self) -> bool:
        if self.is_users_own or self.built_in in _SHOWN_THE_EXPECTED_OUTPUT:
            return True
        if self.built_in == "llm_judge" and not self.scorer.__dict__["template"]:
            return True
        return any(name.partition(".")[0] == "expected_output" for name in self.references)

    @property
    def makes_calls(self) -> bool:
        return self.scorer.uses_judge or self.built_in == "consistency"

    @property
    def judge_calls(self) -> int:
        """How many it makes for one reply, if each is answered readably."""
        return 2 if self.built_in == PAIRWISE else int(self.scorer.uses_judge)

    @property
    def needs_rival(self) -> bool:
        """Whether it judges against the output of the baseline or the base."""
        return self.built_in == PAIRWISE and self.scorer.__dict__["value"] is None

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
        if self.picked_for:
            options["auto"] = True
        definition = [self.scorer.method, options, self.threshold]
        if self.built_in == "command":
            options.pop("timeout", None)
            # Without a threshold the program's "passed" decides, so 1 is not the same as none.
            definition.append(self.scorer.threshold)
        if self.negate or self.transforms:
            definition.append([self.negate, [each.definition() for each in self.transforms]])
        return definition

    def faults(self, case: Case) -> Iterator[tuple[str, str]]:
        """The cause and fix of each reason why this method cannot score this case."""
        try:
            for name in self.case_references:
                case_value(case, name)
            if self._checks_cases and not self.is_skipped(case):
                self.scorer.check_case(case)
            if self._checks_options and not self.is_skipped(case):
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
    # Whether the cosine scores the text because no method was named.
    has_default_cosine: bool = False
    # For a scripted conversation, how each turn is scored.
    turns: tuple["Scoring", ...] = ()

    @property
    def every_method(self) -> list[Method]:
        return [*self.methods, *(method for turn in self.turns for method in turn.methods)]

    @property
    def is_only_a_cosine(self) -> bool:
        """Whether nothing else looks at what the text says, in the case or in one of its turns."""
        counted = [m for m in self.methods if m.scorer.weight and not m.scorer.case_key]
        is_blind = {m.built_in == "embedding_similarity" for m in counted} == {True}
        return is_blind or any(turn.is_only_a_cosine for turn in self.turns)

    @property
    def names_a_cosine(self) -> bool:
        own = (m.built_in == "embedding_similarity" and not m.picked_for for m in self.methods)
        is_named = any(own) and not self.has_default_cosine
        return is_named or any(turn.names_a_cosine for turn in self.turns)

    def reads_expected(self, case: Case) -> bool:
        return any(m.reads_expected and not m.is_skipped(case) for m in self.methods)

    @cached_property
    def todos(self) -> list[Method]:
        return [method for method in self.every_method if method.built_in == "todo"]

    @cached_property
    def needs_rival(self) -> bool:
        return any(method.needs_rival for method in self.methods)

    @property
    def replies_per_draw(self) -> int:
        runs = [m.scorer.__dict__["runs"] for m in self.methods if m.built_in == "consistency"]
        return max(runs, default=1)
