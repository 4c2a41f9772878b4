"""promptfoo's tests as cases, grouped by the providers and prompts that they run on."""

import re
from pathlib import Path
from typing import Any

from evalflow.errors import Problem, SetupError
from evalflow.files.document import to_text
from evalflow.hashing import digest
from evalflow.migration.assertions import Assertions
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, merged, place_of, plain
from evalflow.migration.names import Names, slug
from evalflow.migration.prompts import Prompt, Prompts
from evalflow.migration.sources import Sources
from evalflow.migration.test_keys import check_test
from evalflow.migration.variables import AFFIXES, Variables, combinations, resolve
from evalflow.migration.variants import Variant, Variants

Group = tuple[Variant, ...]


def with_defaults(test: Map, defaults: Map) -> Map:
    whole = merged({k: v for k, v in defaults.items() if k != "description"}, test)
    whole.place = place_of(test)
    for key in ("vars", "options", "metadata"):
        whole[key] = merged(defaults.get(key), test.get(key))
    shared = [] if whole["options"].get("disableDefaultAsserts") else defaults.get("assert", [])
    whole["assert"] = [*shared, *test.get("assert", [])]
    if whole.get("threshold") is None:
        whole["threshold"] = defaults.get("threshold")
    return whole


def needs_types(test: Any) -> bool:
    """Whether a test or an assertion has code, or looks for a piece of JSON in the reply."""
    if not isinstance(test, dict):
        return False
    own = merged(test, test.get("options") if "type" not in test else None)
    if own.keys() & {"transform", "postprocess", "contextTransform"}:
        return True
    if str(test.get("type")).removeprefix("not-") in ("javascript", "python"):
        return True
    value = test.get("value")
    texts = [own for own in (value if isinstance(value, list) else [value]) if isinstance(own, str)]
    if any(re.search(r'"[:,]|[:,] ?"', text) for text in texts):
        return True
    members = test.get("assert")
    return isinstance(members, list) and any(map(needs_types, members))


class Cases:
    def __init__(
        self,
        sources: Sources,
        variants: Variants,
        prompts: Prompts,
        assertions: Assertions,
        findings: Findings,
        root: Path,
    ) -> None:
        self.groups: dict[Group, list[dict[str, Any]]] = {}
        self.unchecked = 0
        self.affixes_vary = False
        self._sources, self._variants, self._prompts = sources, variants, prompts
        self._assertions, self._findings, self._root = assertions, findings, root
        self._ids = Names()
        self._waiting: list[dict[str, Any]] = []

    def add(self, test: Map, own_vars: list[str]) -> None:
        """`test` has the defaults merged in. `own_vars` are the variables that set it apart."""
        groups: list[Group] = []
        sets: list[dict[str, Any]] = []
        options = test["options"]
        with self._findings.of_case() as problems, self._findings.attempt(place_of(test)):
            check_test(test, self._findings)
            affixes = [to_text(options.get(key) or "") for key in ("prefix", "suffix")]
            if self.affixes_vary and self._variants.has_only_text_prompts():
                # As variables, they let all the tests share their prompts.
                test = merged(
                    test, {"vars": merged(test["vars"], dict(zip(AFFIXES, affixes, strict=True)))}
                )
                affixes = [f"{{{{{name}}}}}" for name in AFFIXES]
            groups = _by_transform(self._variants.of_test(test, *affixes))
            expand = not options.get("disableVarExpansion")
            sets = combinations(test["vars"], self._sources, expand=expand)
        for given in sets or [{}]:
            varying = [name for name in given if given[name] != test["vars"][name]]
            head = self._head(test, given, own_vars, varying)
            for group in groups or [()]:
                case = self._case(head, test, given, group, list(problems))
                (self.groups.setdefault(group, []) if group else self._waiting).append(case)

    def finish(self) -> None:
        """Add a `todo` case for each problem that no test stands for, so the project stays red."""
        for problem in self._findings.of_project:
            head = {"id": self._ids.take("not-moved"), "description": "Delete this case once fixed"}
            self._waiting.append(_todo(head, [problem]))
        self._findings.of_project.clear()
        if self._waiting and not self.groups:
            self.groups[()] = []
        for at, (group, cases) in enumerate(self.groups.items()):
            # Every suite gets those of the project, since any suite may be run alone.
            waiting = [c for c in self._waiting if not at or c["id"].startswith("not-moved")]
            cases += [{**case, "vars": self._stand_ins(group)} for case in waiting]
        self._waiting = []

    def _head(
        self, test: Map, given: dict[str, Any], own_vars: list[str], varying: list[str]
    ) -> dict[str, Any]:
        def words(names: list[str]) -> str:
            values = [to_text(given[name]) for name in names if name in given]
            return " ".join(Path(v).stem if v.startswith("file://") else v for v in values)

        title = to_text(test.get("description") or test.get("name") or "")
        name = to_text(test.get("id") or title)
        stem = slug(name) or slug(words([n for n in own_vars if n not in varying]), 36)
        id_ = "-".join(filter(None, [stem, slug(words(varying), 24)]))
        head = {
            "id": self._ids.take(id_ or f"test-{digest([title, words(list(given))], 6)}"),
            "description": title
            or " ".join(words(own_vars or list(given)).split())[:80]
            or "A test",
            "task_type": "generation",
        }
        tags = [
            f"{key}:{to_text(item)}"
            for key, value in test["metadata"].items()
            for item in (value if isinstance(value, list) else [value])
        ]
        return {**head, "tags": tags} if tags else head

    def _case(
        self,
        head: dict[str, Any],
        test: Map,
        given: dict[str, Any],
        group: Group,
        problems: list[Problem],
    ) -> dict[str, Any]:
        variables, config, place = Variables({}, {}, set()), {}, place_of(test)
        with self._findings.of_case() as own, self._findings.attempt(place):
            variables = resolve(given, self._sources)
            for prompt in self._prompts_of(group):
                prompt.prepare_for(variables.values)
            self._note_lacking(variables.values, group)
            config = self._eval_config(test, variables.values, group)
        # What the assertions could not move is already there, as a method.
        if not config or not any(m.get("method") == "todo" for m in config["methods"]):
            problems = [*problems, *own]
        if not group and not problems:
            problems = [Problem("its provider or its prompt did not move", place=place)]
        written = variables.written(self._root, self._root / "evals")
        self._sources.copied |= variables.copied(self._root)
        if not config:
            written = self._stand_ins(group)
        case = {**head, "vars": written, "expected_output": ""}
        if test.get("providerOutput") is not None:
            case["actual_output"] = to_text(test["providerOutput"])
        self.unchecked += not test["assert"]
        return _todo(case, problems, config) if problems else {**case, "eval_config": config}

    def _eval_config(self, test: Map, values: dict[str, Any], group: Group) -> dict[str, Any]:
        first = group[0].transform if group else ""
        self._assertions.replies_are_json = bool(group) and group[0].replies == "json"
        self._assertions.replies_have_calls = bool(group) and group[0].replies == "calls"
        self._assertions.tools = [self._variants.tools_of(variant) for variant in group]
        told = {key: plain(test[key]) for key in ("description", "metadata") if test.get(key)}
        options = test["options"]
        transform = options.get("transform") or options.get("postprocess")
        if first and transform:
            fix = "Join them into the test's transform."
            raise SetupError("both the provider and the test have a transform", fix)
        return self._assertions.convert(
            test["assert"],
            test["threshold"],
            first or transform,
            values,
            place_of(test),
            options,
            told,
        )

    def _note_lacking(self, values: dict[str, Any], group: Group) -> None:
        for prompt in self._prompts_of(group):
            for name in prompt.names if prompt.is_simple else ():
                if name.partition(".")[0] not in (*values, "vars"):
                    self._findings.note(
                        f'A prompt uses "{name}", which a test lacks. It is empty, as in promptfoo.'
                    )

    def _stand_ins(self, group: Group) -> dict[str, str]:
        """The vars of a `todo` case. They are never sent, but an empty prompt would not load."""
        names = [name for prompt in self._prompts_of(group) for name in prompt.names]
        return dict.fromkeys(names or ["todo"], "not moved")

    def _prompts_of(self, group: Group) -> list[Prompt]:
        return [self._prompts.files[v.prompt] for v in group if v.prompt in self._prompts.files]


def _by_transform(variants: list[Variant]) -> list[Group]:
    """Variants share a case only if their replies are read in the same way."""
    ways = dict.fromkeys((variant.transform, variant.replies) for variant in variants)
    return [tuple(v for v in variants if (v.transform, v.replies) == way) for way in ways]


def _todo(
    case: dict[str, Any], problems: list[Problem], config: dict[str, Any] | None = None
) -> dict[str, Any]:
    reason = " ".join(f"{p.place}: {p.cause}. {p.fix}".strip() for p in problems)
    methods = [
        m for m in (config or {}).get("methods", []) if m.get("method") not in ("none", "todo")
    ]
    reasons = [m["reason"] for m in (config or {}).get("methods", []) if m.get("method") == "todo"]
    todo = {"method": "todo", "reason": " ".join([reason, *reasons])}
    return {
        **case,
        "task_type": "generation",
        "expected_output": "",
        "eval_config": {**(config or {}), "methods": [todo, *methods]},
    }
