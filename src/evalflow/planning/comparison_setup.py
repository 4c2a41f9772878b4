"""All that a run is compared with: a baseline file, a base system, and the base's own checks."""

import dataclasses
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from evalflow.errors import SetupError
from evalflow.hashing import digest
from evalflow.options import RunOptions
from evalflow.planning.base_system import BaseSystem
from evalflow.planning.baselines import FoundBaseline, find_baseline, source_at_ref
from evalflow.planning.idle_limits import limit_needs_documents
from evalflow.planning.plan import PlannedCase
from evalflow.planning.selection import selected_positions
from evalflow.planning.suite import Suite
from evalflow.project import git
from evalflow.providers.configured import Endpoint
from evalflow.records import Case, CaseAtBase, ChecksAtBase, GateSettings, PromptUsed
from evalflow.scorers.methods import Scoring

if TYPE_CHECKING:
    from evalflow.planning.base_dataset import BaseDataset


@dataclass
class ComparedWith:
    baseline: FoundBaseline | None = None
    base: BaseSystem | None = None
    # The git ref whose dataset and config are the base's, and its dataset if it has one.
    ref: str | None = None
    dataset: "BaseDataset | None" = None
    removed_suites: "dict[str, BaseDataset]" = field(default_factory=dict)
    edited_code: dict[Scoring, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def standing_of(self, planned: PlannedCase, scoring: Scoring) -> CaseAtBase | None:
        if self.dataset:
            standing, file = self.dataset.standing_of(planned), self.edited_code.get(scoring)
            return dataclasses.replace(standing, edited_code=file) if file else standing
        if self.base is None:
            return None
        if self.ref or (self.baseline and planned.before is None):
            return CaseAtBase("new")
        before = planned.before
        is_same = before is None or before.fingerprint == planned.fingerprint
        return CaseAtBase(
            "same" if is_same or (before and before.definition == planned.definition) else "changed"
        )

    def as_before(self, suite: Suite, cases: list[PlannedCase]) -> dict[int, tuple[Case, Scoring]]:
        """By position, how the base has each case that has been redefined."""
        found = {}
        for planned in cases:
            if self.dataset and planned.at_base and planned.at_base.definition == "changed":
                case, scoring = self.dataset.definition_of(planned.case.id)
                today = suite.scorings[planned.position]
                found[planned.position] = case, _with_todays_code(scoring, today)
        return found

    def checks(
        self, options: RunOptions, cases: list[PlannedCase], today: GateSettings
    ) -> ChecksAtBase | None:
        own = self._checks_of_this_suite(options, cases)
        gone = {
            f"{name}/{id_}": dataset.must_pass(id_)
            for name, dataset in self.removed_suites.items()
            for at in selected_positions(dataset.suite, options)
            if (id_ := dataset.suite.dataset.cases[at].id)
        }
        if not gone:
            return own
        own = own or ChecksAtBase(today, is_accepted=options.accept_relaxed)
        return dataclasses.replace(
            own,
            removed=(*own.removed, *gone),
            removed_must_pass=(*own.removed_must_pass, *filter(gone.get, gone)),
        )

    def _checks_of_this_suite(
        self, options: RunOptions, cases: list[PlannedCase]
    ) -> ChecksAtBase | None:
        if self.dataset is None:
            return None
        suite, today = self.dataset.suite, {planned.case.id for planned in cases}
        selected = (suite.dataset.cases[at].id for at in selected_positions(suite, options))
        added = {
            (planned.definition, planned.case.tags)
            for planned in cases
            if planned.at_base
            and planned.at_base.definition == "new"
            and not planned.case.known_failure
        }
        # A case that only has a new id must pass as a new case, so nothing is relaxed.
        removed = tuple(
            id_ for id_ in selected if id_ not in today and self.dataset.identity(id_) not in added
        )
        return ChecksAtBase(
            configured_gate(suite),
            removed=removed,
            removed_must_pass=tuple(filter(self.dataset.must_pass, removed)),
            is_accepted=options.accept_relaxed,
        )


def _with_todays_code(scoring: Scoring, today: Scoring) -> Scoring:
    """A method that runs the user's code is replaced by today's, if that is defined alike."""
    alike = {digest(method.definition()): method for method in today.every_method}
    return dataclasses.replace(
        scoring,
        methods=[
            alike.get(digest(m.definition()), m) if m.user_code else m for m in scoring.methods
        ],
        turns=tuple(_with_todays_code(turn, today) for turn in scoring.turns),
    )


def configured_gate(suite: Suite) -> GateSettings:
    config = suite.project.config
    given = {key: tuple(value) if isinstance(value, list) else value for key, value in config.gate}
    settings = GateSettings(
        hallucination_max=config.thresholds.hallucination_max,
        limit_needs_documents=limit_needs_documents(suite),
    )
    return dataclasses.replace(settings, **given)  # type: ignore[arg-type]


def base_commit(suite: Suite, options: RunOptions) -> str | None:
    return git.merge_base(suite.project.root, options.against) if options.against else None


def ref_and_baseline(
    suite: Suite, options: RunOptions, commit: str | None
) -> tuple[str | None, FoundBaseline | None]:
    """The git ref whose dataset is the base's, and the baseline. Raises `SetupError`."""
    ref = commit[: git.SHORT_COMMIT] if commit else options.baseline_ref
    for_file = dataclasses.replace(options, baseline_ref=options.baseline_ref or ref)
    return ref, find_baseline(suite.project, suite.dataset.path, for_file)


def find_comparison(
    suite: Suite, options: RunOptions, target: Endpoint, prompt: PromptUsed | None, *, dry: bool
) -> ComparedWith:
    """Raises `SetupError`."""
    project, found, commit = suite.project, ComparedWith(), base_commit(suite, options)
    found.ref, found.baseline = ref_and_baseline(suite, options, commit)

    if options.against or options.against_provider:
        from evalflow.planning.against import base_of_commit, base_of_provider

        if options.against_provider:
            found.base, found.notes = base_of_provider(suite, options, target, prompt, dry=dry)
        elif commit and not suite.problems:
            in_file = found.baseline.baseline.setup if found.baseline else None
            found.base, found.notes = base_of_commit(
                suite, options, target, commit, in_file=in_file, dry=dry
            )
    elif options.baseline_ref and not found.baseline:
        source = source_at_ref(project, suite.dataset.path, options.baseline_ref)
        found.notes.append(f"There is no {source}, so this run was judged without a baseline.")

    if project.variant and not (found.baseline or found.base or options.save_baseline):
        shared = project.shared_baseline_path(suite.dataset.path)
        if shared.exists() and not options.no_baseline:
            found.notes.append(
                f"The variant {project.variant} has no baseline of its own, and "
                f"{project.relative(shared)} is not used for it. Save one with --save-baseline."
            )
    if options.offline and target.provider.varies and not target.provider.is_model:
        found.notes.append(
            "--offline replays the application's last replies. Its code was not run."
        )
    if found.ref:
        from evalflow.planning.base_dataset import dataset_at, removed_suites, removed_variants
        from evalflow.planning.scoring_code import edited_scoring_code

        try:
            found.dataset = dataset_at(suite, options, found.ref)
            found.removed_suites = removed_suites(suite, options, found.ref)
            if found.dataset:
                found.removed_suites |= removed_variants(suite, found.dataset)
                found.edited_code = edited_scoring_code(suite, target.provider, found.ref)
        except SetupError as error:
            why = error.problems[0].cause
            found.notes.append(
                f"The base's dataset cannot be read, so nothing is named as relaxed: {why}."
            )
    return found
