"""A project as each of its variants sees it: like a suite, but only what is tested differs."""

import dataclasses

from evalflow.errors import SetupError, suggest
from evalflow.project.config import VariantSection
from evalflow.project.loading import Project


def variants_of(project: Project) -> dict[str, VariantSection]:
    return {variant.key: variant for variant in project.config.eval.variants}


def every_variant(project: Project) -> list[Project]:
    """A project with no variants is its own only one."""
    if project.variant:
        return [project]
    return [with_variant(project, own) for own in project.config.eval.variants] or [project]


def for_variant(project: Project, name: str) -> Project:
    """Raises `SetupError`."""
    known = variants_of(project)
    if name not in known:
        project.require_valid()  # Variants with a faulty key have been left out.
        fix = suggest(name, known) or "Add it under eval.variants, or drop --variant."
        place = project.document.place("eval", "variants")
        raise SetupError(f'there is no variant "{name}"', fix, place)
    return with_variant(project, known[name])


def with_variant(project: Project, variant: VariantSection) -> Project:
    settings = project.config.eval
    keys = {"default_provider": variant.provider, "prompt": variant.prompt or settings.prompt}
    config = project.config.model_copy(update={"eval": settings.model_copy(update=keys)})
    # A suite's model goes with the suite's provider.
    is_same_provider = settings.default_provider in (None, variant.provider)
    model = variant.model or (project.model if is_same_provider else None)
    return dataclasses.replace(project, config=config, model=model, variant=variant.key)
