"""From a promptfoo config to the files of an evalflow project."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evalflow.errors import Problem, SetupError, count
from evalflow.files.text import display
from evalflow.migration import layout, settings
from evalflow.migration.assertions import Assertions
from evalflow.migration.cases import Cases, Group, needs_types, with_defaults
from evalflow.migration.checking import faults_in
from evalflow.migration.environment import Environment
from evalflow.migration.findings import Findings
from evalflow.migration.judge import Judges
from evalflow.migration.located import Map, place_of
from evalflow.migration.names import Names, slug
from evalflow.migration.prompt_files import read_prompts
from evalflow.migration.prompts import Prompts
from evalflow.migration.providers.entries import ECHO_CODE, ECHO_FILE, ProviderEntries
from evalflow.migration.sources import YAML, Sources, find_config
from evalflow.migration.test_files import TestReader
from evalflow.migration.variants import Variants
from evalflow.project.config import CONFIG_NAME

_MOST_NAMED = 20


@dataclass
class Converted:
    # Each file's text, by its path in the new project.
    files: dict[str, str]
    problems: list[Problem]
    notes: list[str]
    cases: int
    # The user's files that were read.
    sources: set[Path]


def convert(given: Path, root: Path) -> Converted:
    """Writes nothing. Raises `SetupError` if the config itself cannot be read."""
    return _Conversion(find_config(given).absolute(), root).run()


class _Conversion:
    def __init__(self, path: Path, root: Path) -> None:
        self.root = root
        self.findings = findings = Findings()
        self.sources = sources = Sources(path.parent, findings)
        self.path = path
        config = _read_config(path, sources)
        self.environment = environment = Environment(config.get("env") or {}, findings)
        self.config: Map = environment.filled(config)
        self.assertions = Assertions(path.parent, root, findings)
        self.providers = ProviderEntries(sources, environment, self.assertions.adapters, findings)
        self.prompts = Prompts(sources, environment, self.assertions.adapters, findings)
        self.variants = Variants(sources, self.providers, self.prompts, findings)
        self.cases = Cases(sources, self.variants, self.prompts, self.assertions, findings, root)

    def run(self) -> Converted:
        config, findings = self.config, self.findings
        settings.check_top_level(config, findings)
        options = settings.run_options(config, findings)
        reader = TestReader(self.sources, self.environment, findings)
        defaults, own = reader.default_test(config), reader.tests(config)
        tests = [with_defaults(test, defaults) for test in own]
        self.assertions.adapters.keeps_types = any(map(needs_types, tests))
        self.variants.read(config, read_prompts(config, self.sources, findings))
        judges = Judges(self.providers, self.variants.providers, self.sources, findings)
        self.assertions.judge_of = judges.of_method
        named = defaults.get("options") or {}
        grader = options.get("grader") or named.get("provider")
        judge = judges.section(tests, grader, place_of(named, "provider") or place_of(options))
        affixes = {
            str([test["options"].get(key) for key in ("prefix", "suffix")]) for test in tests
        }
        self.cases.affixes_vary = len(affixes) > 1
        for test, written in zip(tests, own, strict=True):
            self.cases.add(test, list(written.get("vars") or {}))
        if self.cases.unchecked:
            findings.note(
                f"No assertion in {count(self.cases.unchecked, 'case')}: the method is `none`, so "
                "the reply is recorded and not scored. promptfoo counts that as a pass."
            )
        if self.assertions.adapters.javascript.has_typescript:
            findings.note("TypeScript is loaded with tsx, as in promptfoo: `npm install tsx`.")
        self._note_copies()
        self.cases.finish()
        files = self._files(options, judge)
        if not findings.problems or () not in self.cases.groups:
            for fault in faults_in(files, list(self.prompts.files)):
                findings.report(fault.place, fault.cause, fault.fix)
        if findings.of_project:
            self.cases.finish()
            files = self._files(options, judge)
        ids = {case["id"] for cases in self.cases.groups.values() for case in cases}
        problems = [self._without_keys(problem) for problem in findings.problems]
        read = self.sources.read | self.assertions.copied
        return Converted(files, problems, list(findings.notes), len(ids), read)

    def _note_copies(self) -> None:
        copied = (self.sources.copied | self.assertions.copied) - {self.path.resolve()}
        if names := sorted(map(display, copied)):
            more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
            self.findings.note(
                f"The contents of {', '.join(names[:_MOST_NAMED])}{more} were copied. A later "
                "change to those files is not tested, so edit the new ones."
            )

    def _files(self, options: Map, judge: dict[str, Any]) -> dict[str, str]:
        data: dict[str, dict[str, Any]] = {}
        suites: dict[str, Any] = {}
        names = Names()
        for group, cases in self.cases.groups.items():
            name = "dataset" if not suites else names.take(self._suite_name(group))
            path = layout.free_path(self.root, name)
            data[path] = {"version": "1.0", "test_cases": cases}
            suites["main" if not suites else name] = {"dataset": path, **_runs_on(group)}
        folder = layout.prompts_folder(self.root)
        data |= {f"{folder}/{name}.yaml": own.file() for name, own in self.prompts.files.items()}
        shared = settings.provider_settings(options)
        prompts = {
            "directory": f"{folder}/" if folder != "prompts" else "",
            "made_by": self.prompts.made_by,
        }
        config = {
            "version": "1.0",
            "project": " ".join(str(self.config.get("description") or "").split()),
            "providers": {
                name: {**own, **shared, **own} for name, own in self.providers.section().items()
            },
            "eval": (suites.pop("main") if len(suites) == 1 else {})
            | settings.eval_settings(options),
            "suites": suites,
            "judge": judge,
            "entailment": {"model": "default"},
            "prompts": {key: value for key, value in prompts.items() if value},
            **self.assertions.config_sections(),
        }
        data = {CONFIG_NAME: {key: value for key, value in config.items() if value}, **data}
        self._refuse_keys({name: json.dumps(own, ensure_ascii=False) for name, own in data.items()})
        code = self.assertions.files()
        if self.providers.uses_echo:
            code[ECHO_FILE] = layout.MARK + ECHO_CODE
        self._refuse_keys(code)
        hidden = self.environment.hidden
        files = {name: layout.yaml_text(hidden(own)) for name, own in data.items()}
        return files | {name: hidden(text) for name, text in code.items()}

    def _suite_name(self, group: Group) -> str:
        first = next(iter(self.cases.groups))
        providers = dict.fromkeys(variant.provider for variant in group)
        prompts = dict.fromkeys(variant.prompt for variant in group)
        is_by_prompt = providers.keys() == {variant.provider for variant in first}
        return "on-" + slug("-".join(prompts if is_by_prompt else providers))

    def _refuse_keys(self, texts: dict[str, str]) -> None:
        for name, text in texts.items():
            for secret, variable in self.environment.secrets.items():
                if secret in text:
                    cause = f"the key for {variable} also stands in a text that goes into {name}"
                    self.findings.report(place_of(self.config), cause, "Remove it from that text.")

    def _without_keys(self, problem: Problem) -> Problem:
        hidden = self.environment.hidden
        return Problem(hidden(problem.cause), hidden(problem.fix), problem.place)


def _read_config(path: Path, sources: Sources) -> Map:
    if path.is_file() and path.suffix not in (".json", *YAML):
        fix = "Converting never runs code. Save the config as YAML or JSON, and name that file."
        raise SetupError("only a YAML or JSON config can be read", fix, display(path))
    config = sources.dereferenced(sources.data(path), path)
    if not isinstance(config, Map) or not config.keys() & {
        "providers",
        "targets",
        "prompts",
        "tests",
    }:
        fix = 'Name a file with "providers", "prompts" and "tests".'
        raise SetupError("is not a promptfoo config", fix, display(path))
    for key in ("env", "evaluateOptions", "commandLineOptions"):
        if not isinstance(config.get(key) or {}, dict):
            raise SetupError(f'"{key}" is not a mapping', "Correct it.", place_of(config, key))
    return config


def _runs_on(group: Group) -> dict[str, Any]:
    if len(group) == 1:
        return {"default_provider": group[0].provider, "prompt": group[0].prompt}
    variants = [{"provider": variant.provider, "prompt": variant.prompt} for variant in group]
    return {"variants": variants} if variants else {}
