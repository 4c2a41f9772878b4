"""A config's tests, wherever they are kept: inline, in files, or as scenarios."""

import re
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.csv_tests import row_as_test
from evalflow.migration.environment import Environment
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, entries, like, merged, place_of, placed
from evalflow.migration.sources import CODE, YAML, Sources, is_file_reference

_EXPORT = "Save the tests as YAML, JSON or CSV, and name that file."


class TestReader:
    def __init__(self, sources: Sources, environment: Environment, findings: Findings) -> None:
        self._sources, self._environment, self._findings = sources, environment, findings

    def default_test(self, config: Map) -> Map:
        given = config.get("defaultTest") or {}
        with self._findings.attempt(place_of(config, "defaultTest")):
            if isinstance(given, str):
                given = self._file(self._sources.path(given))
            return self._test(given, self._sources.folder)
        return placed({}, "")

    def tests(self, config: Map) -> list[Map]:
        tests = self._listed(config, "tests")
        if not config.get("tests") and not config.get("scenarios"):
            return [placed({}, place_of(config))]
        for given, place in entries(config, "scenarios"):
            with self._findings.attempt(place):
                loaded = self._sources.included(given) if isinstance(given, str) else given
                for scenario in loaded if isinstance(loaded, list) else [loaded]:
                    tests += self._scenario(scenario)
        return tests

    def _scenario(self, scenario: Any) -> list[Map]:
        if not isinstance(scenario, dict) or not scenario.get("config"):
            raise SetupError('a scenario has no "config"', "Give it a list of variable sets.")
        self._findings.check_keys(scenario, "a scenario", ["config", "tests", "description"])
        own = self._listed(scenario, "tests") if scenario.get("tests") else [placed({}, "")]
        tests = []
        for shared in self._listed(scenario, "config"):
            for test in own:
                both = merged(shared, test)
                for key in ("vars", "options", "metadata"):
                    both[key] = merged(shared.get(key), test.get(key))
                both["assert"] = [*shared["assert"], *test.get("assert", [])]
                tests.append(both)
        return tests

    def _listed(self, owner: dict[str, Any], key: str) -> list[Map]:
        tests: list[Map] = []
        for entry, place in entries(owner, key):
            with self._findings.attempt(place):
                if isinstance(entry, dict) and "path" in entry:
                    tests += self._from_files(str(entry["path"]))
                elif isinstance(entry, str):
                    tests += self._from_files(entry)
                else:
                    tests.append(self._test(entry, self._sources.folder))
        return tests

    def _from_files(self, reference: str) -> list[Map]:
        if CODE.fullmatch(reference):
            raise SetupError("these tests are made by code, which converting never runs", _EXPORT)
        if re.match(r"(?!file:)\w+://", reference):
            raise SetupError("these tests are kept on another service", _EXPORT)
        tests = []
        for path in self._sources.matches(reference):
            found = self._file(path)
            if not found:
                raise SetupError(f'"{path.name}" holds no tests', "Add some, or remove the file.")
            for at, test in enumerate(found if isinstance(found, list) else [found]):
                with self._findings.attempt(place_of(test) or place_of(found, at)):
                    tests.append(self._test(test, path.parent))
        return tests

    def _file(self, path: Path) -> Any:
        if path.suffix == ".csv":
            return [row_as_test(row, self._findings) for row in self._sources.rows(path)]
        if path.suffix == ".jsonl":
            return self._environment.filled(self._sources.lines(path))
        if path.suffix not in (".json", *YAML):
            raise SetupError(f'tests cannot be read from "{path.name}"', _EXPORT)
        return self._environment.filled(self._sources.dereferenced(self._sources.data(path), path))

    def _test(self, given: Any, folder: Path) -> Map:
        if not isinstance(given, dict):
            raise SetupError("a test is not a mapping", 'Give it "vars" and "assert".')
        test: Map = like(given, given)
        if isinstance(test.get("vars"), str | list):
            test["vars"] = self._variable_files(test, folder)
        for key in ("vars", "options", "metadata"):
            if key != "vars" and is_file_reference(test.get(key)):
                test[key] = self._sources.included(test[key])
            if not isinstance(test.get(key) or {}, dict):
                raise SetupError(f'"{key}" is not a mapping', "Correct it.", place_of(test, key))
        test["assert"] = []
        for entry, _ in entries(given, "assert"):
            loaded = self._sources.included(entry) if isinstance(entry, str) else entry
            test["assert"] += loaded if isinstance(loaded, list) else [loaded]
        return test

    def _variable_files(self, test: Map, folder: Path) -> Map:
        layers = []
        for name, place in entries(test, "vars"):
            if not isinstance(name, str):
                raise SetupError('"vars" is a list', "Write it as NAME: VALUE.", place)
            for path in self._sources.matches(name, folder):
                layers.append(self._sources.included(self._sources.data(path)))
                if not isinstance(layers[-1], dict):
                    raise SetupError(f'"{name}" holds no variables', "Write NAME: VALUE.", place)
        return merged(*layers)
