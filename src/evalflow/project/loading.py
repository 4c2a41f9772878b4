"""Finding a project and reading its configuration and `.env`."""

import copy
import io
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from evalflow.errors import Problem, SetupError
from evalflow.files.document import Document, Location
from evalflow.files.patterns import files_of, fixed_folder, is_pattern
from evalflow.files.text import display, read_text
from evalflow.files.validation import explain
from evalflow.files.yaml_file import parse_yaml
from evalflow.project.config import CONFIG_NAME, Config

# What `.env` files have put into this process's environment, so that a later load can update it.
_from_dotenv: dict[str, str] = {}


@dataclass(frozen=True)
class FromPython:
    """The `Scorer` and `Provider` objects that a caller gave, by the names that stand for them."""

    scorers: dict[str, Any]
    providers: dict[str, Any]
    has_store: bool = True


@dataclass
class Project:
    """A loaded evalflow.yaml. Keys with `problems` hold their defaults, so checking can go on."""

    root: Path
    config: Config
    document: Document
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # Set if `config` is that of one suite, with the model that the suite names.
    suite: str | None = None
    model: str | None = None
    from_python: FromPython | None = None
    # Set if `config` and `model` are those of one of `eval.variants`.
    variant: str | None = None

    @property
    def store_root(self) -> Path | None:
        """The folder that holds the store, or None if nothing is to be written."""
        return None if self.from_python and not self.from_python.has_store else self.root

    @property
    def prompts_folder(self) -> Path:
        return self.root / self.config.prompts.directory

    def relative(self, path: Path) -> str:
        """A path as it is recorded: the same on every machine."""
        try:
            return Path(os.path.abspath(path)).relative_to(self.root).as_posix()
        except ValueError:
            return path.name

    def dataset_path(self, given: str | Path | None = None) -> Path:
        """The dataset in use. One that is given is looked for in the working folder first."""
        if given is None:
            return self.root / self.config.eval.dataset
        in_project = self.root / given
        use_project = not files_of(Path(given)) and bool(files_of(in_project))
        return in_project if use_project else Path(os.path.abspath(given))

    def is_main_dataset(self, dataset: Path) -> bool:
        return dataset.resolve() == self.dataset_path().resolve()

    def baseline_path(self, dataset: Path) -> Path:
        path = self.shared_baseline_path(dataset)
        if self.variant is None:
            return path
        stem = path.name.removesuffix(".json").removesuffix("baseline").removesuffix(".")
        return path.with_name(".".join(filter(None, [stem, self.variant, "baseline.json"])))

    def shared_baseline_path(self, dataset: Path) -> Path:
        """That of a run which is none of `eval.variants`."""
        # A configured file belongs to the configured dataset; another one must not overwrite it.
        named = self.config.eval.baseline_file
        if named and (self.is_main_dataset(dataset) or not files_of(self.dataset_path())):
            return self.root / named
        return baseline_beside(dataset)

    def require_valid(self) -> "Project":
        if self.problems:
            raise SetupError.of(self.problems)
        return self


def baseline_beside(dataset: Path, suite: str | None = None) -> Path:
    """With a suite's name in it, if the dataset's name alone will not do."""
    if is_pattern(dataset):
        return fixed_folder(dataset) / f"{suite or 'dataset'}.baseline.json"
    return dataset.with_name(".".join(filter(None, [dataset.stem, suite, "baseline.json"])))


def find_config() -> Path | None:
    folder = Path.cwd()
    return next((p for f in (folder, *folder.parents) if (p := f / CONFIG_NAME).is_file()), None)


def load_project(
    config: str | Path | None = None, *, required: bool = True, read_env: bool = True
) -> Project:
    """Load the named config or the nearest one. Without one, defaults apply unless `required`."""
    if config == "":
        raise SetupError("--config is empty", "Name a file, or leave the flag out.")
    path = Path(os.path.abspath(config)) if config else find_config()
    if path is None:
        if required:
            fix = "Run `evalflow init` to start a project here, or pass --config."
            raise SetupError(f"no {CONFIG_NAME} in this folder or above it", fix)
        return Project(Path.cwd(), Config(), Document(CONFIG_NAME, {}, lambda _: 1))
    if path.is_dir():
        path /= CONFIG_NAME
    warnings: list[Problem] = []
    document = parse_yaml(read_text(path, warnings), display(path), warnings)
    if not isinstance(document.data, dict):
        fix = "It needs at least `providers:`. `evalflow init --force` writes a new one."
        raise SetupError("is empty or not a mapping of keys", fix, document.name)
    settings, problems = _validate(document)
    if read_env:
        _load_dotenv(path.parent / ".env", warnings)
    return Project(path.parent, settings, document, problems, warnings)


def _validate(document: Document) -> tuple[Config, list[Problem]]:
    try:
        return Config.model_validate(document.data), []
    except ValidationError as error:
        faults = list(explain(error, Config))
    usable = copy.deepcopy(document.data)
    for location, _, _ in faults:
        _drop(usable, location[:2])
    problems = [Problem(cause, fix, document.place(*location)) for location, cause, fix in faults]
    try:
        return Config.model_validate(usable), problems
    except ValidationError:
        raise SetupError.of(problems) from None


def _drop(data: dict[Any, Any], location: Location) -> None:
    section = data.get(location[0])
    if len(location) == 2 and isinstance(section, dict):
        section.pop(location[1], None)
    else:
        data.pop(location[0], None)


def _load_dotenv(path: Path, warnings: list[Problem]) -> None:
    """Into the process's environment, where the application under test also finds it."""
    for name, value in _from_dotenv.items():
        if os.environ.get(name) == value:
            del os.environ[name]
    _from_dotenv.clear()
    if not path.is_file():
        return
    from dotenv import dotenv_values
    from dotenv.parser import parse_stream

    # A warning about the encoding would quote the file, and with it a key.
    text = read_text(path)
    readable = []
    for binding in parse_stream(io.StringIO(text)):
        if binding.error:
            place = f"{display(path)}:{binding.original.line}"
            warnings.append(Problem("this line was ignored", "Write it as NAME=value.", place))
        else:
            readable.append(binding.original.string)
    for name, given in dotenv_values(stream=io.StringIO("".join(readable))).items():
        if given is not None and name not in os.environ:
            os.environ[name] = _from_dotenv[name] = given
