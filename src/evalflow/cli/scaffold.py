"""The files that `init` writes."""

import importlib.metadata
import json
import re
import shlex
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import yaml

from evalflow.doctor.schemas import config_schema, dataset_schema
from evalflow.errors import SetupError, suggest
from evalflow.files.text import read_bytes, write_text
from evalflow.project import git
from evalflow.project.gitignore import add_entries
from evalflow.project.loading import Project, load_project
from evalflow.project.prompt_edits import prompt_text
from evalflow.project.suites import every_suite
from evalflow.project.variants import every_variant
from evalflow.providers.base import PROVIDERS
from evalflow.providers.configured import Providers
from evalflow.providers.models.base import ModelApi

GITLAB_INCLUDE = ".gitlab/evalflow.yml"
TEMPLATES = ("agent", "rag")


def hosted_providers() -> dict[str, type[ModelApi]]:
    kinds = {name: PROVIDERS.find(name) for name in PROVIDERS.built_in}
    return {name: kind for name, kind in kinds.items() if kind and issubclass(kind, ModelApi)}


def _every_run(project: Project) -> list[Project]:
    return [variant for own in every_suite(project) for variant in every_variant(own)]


def keys_in_use(project: Project) -> list[str]:
    providers, config = Providers(project.require_valid()), project.config
    targets = [Providers(own).default_name() for own in _every_run(project)]
    names = filter(None, [*targets, config.judge.provider, config.embedding.provider])
    used = [provider for provider in map(providers.get, names) if isinstance(provider, ModelApi)]
    return sorted({p.api_key_env or p.default_key_variable() for p in used if p.key_names()})


def _template(name: str, **values: Any) -> str:
    # Other delimiters, since both our templates and GitHub's expressions use double braces.
    environment = jinja2.Environment(
        variable_start_string="<<",
        variable_end_string=">>",
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["quoted"] = lambda text: json.dumps(text, ensure_ascii=False)
    environment.filters["shell"] = shlex.quote
    source = (resources.files("evalflow.cli") / "templates" / name).read_text("utf-8")
    return environment.from_string(source).render(values)


def project_files(config: Path, provider: str | None, model: str | None) -> dict[Path, str]:
    root, kind = config.parent, hosted_providers().get(provider or "")
    if kind and not (model := model or kind.usual_model):
        raise SetupError(f"{provider} has no default model", "Name your deployment with --model.")
    key = kind and kind.default_key_variable()
    files = {
        config: _template(
            "evalflow.yaml.in", project=root.name, provider=provider, model=model, key=key
        ),
        root / "evals/dataset.json": _template("dataset.json.in"),
        root / "prompts/assistant.yaml": prompt_text(
            "assistant", _template("prompt.txt.in"), "unknown"
        ),
        **_schema_files(root),
    }
    if kind is None:
        return {**files, root / "evals/app.py": _template("app.py.in")}
    address = "" if kind.default_url else f"{kind.url_variable}=\n"
    return {
        **files,
        root / ".env.example": f"# Copy to .env, which git ignores.\n{key}=\n{address}",
    }


def template_files(config: Path, name: str) -> dict[Path, str]:
    """An example project with an application of its own."""
    if name not in TEMPLATES:
        raise SetupError(f'init has no template "{name}"', suggest(name, TEMPLATES))
    root = config.parent
    return {
        config: _template(f"{name}/evalflow.yaml.in", project=root.name),
        root / "evals/dataset.json": _template(f"{name}/dataset.json.in"),
        root / f"evals/{name}.py": _template(f"{name}/{name}.py.in"),
        **_schema_files(root),
    }


def _schema_files(root: Path) -> dict[Path, str]:
    return {
        root / "evals/schemas/config.json": json.dumps(config_schema()) + "\n",
        root / "evals/schemas/dataset.json": json.dumps(dataset_schema()) + "\n",
    }


def installed_from() -> str | None:
    """The git URL that this copy came from, if a CI machine could reach it too."""
    origin = json.loads(
        importlib.metadata.distribution("evalflow-runner").read_text("direct_url.json") or "{}"
    )
    if "vcs_info" not in origin or not origin["url"].startswith("https://"):
        return None
    return f"git+{re.sub('//[^/@]*@', '//', origin['url'])}@{origin['vcs_info']['commit_id']}"


def workflow(ci: str, root: Path, keys: list[str], source: str | None) -> tuple[Path, str]:
    if ci not in ("github", "gitlab"):
        raise SetupError(f'--ci is "{ci}"', "Choose github or gitlab.")
    top = (git.top_folder(root) if root.exists() else None) or root
    folder = root.resolve().relative_to(top.resolve()).as_posix()
    values = {"folder": folder, "keys": keys, "source": source, "can_run_base": _can_run_base(root)}
    if ci == "github":
        branch = git.default_branch(top)
        branches = [branch] if branch else ["main", "master"]
        text = _template("github.yml.in", branches=branches, **values)
        return top / ".github/workflows/evalflow.yml", text
    path, stage = top / ".gitlab-ci.yml", None
    if path.exists() and set(pipeline := _sections(path)) != {"evalflow"}:
        path, stage = top / GITLAB_INCLUDE, _stage(pipeline)
    return path, _template("gitlab.yml.in", stage=stage, **values)


def _can_run_base(root: Path) -> bool:
    """Whether --against can run the project's target as it was at another commit."""
    try:
        each = map(Providers, _every_run(load_project(root, read_env=False)))
        return all(own.get(own.default_name()).type not in ("http", "recorded") for own in each)
    except SetupError:  # The project is about to be written.
        return True


def _sections(pipeline: Path) -> dict[str, Any]:
    """A pipeline's top-level keys. This loader takes GitLab's own tags, such as !reference."""
    try:
        documents = list(yaml.load_all(read_bytes(pipeline), yaml.BaseLoader))
    except yaml.YAMLError:
        return {}
    return documents[-1] if documents and isinstance(documents[-1], dict) else {}


def _stage(pipeline: dict[str, Any]) -> str | None:
    """A job's default stage is `test`, and GitLab refuses it if `stages` leaves that out."""
    stages = pipeline.get("stages")
    if not isinstance(stages, list) or "test" in stages:
        return None
    return next((s for s in stages if isinstance(s, str) and s not in (".pre", ".post")), None)


def write(files: dict[Path, str], force: bool, ignore_in: Path | None) -> list[Path]:
    written = [path for path in files if force or not path.exists()]
    for path in written:
        write_text(path, files[path])
    if ignore_in:
        add_entries(ignore_in, [".env", ".evalflow/"])
    return written
