"""Fixing which files the flags name, before user code can change the working folder."""

import dataclasses
import os
from pathlib import Path

from evalflow.cli.shell import Shell
from evalflow.options import RunOptions


def with_absolute_paths(shell: Shell, options: RunOptions) -> RunOptions:
    dataset, baseline = options.dataset, options.baseline
    if dataset:
        dataset = _find(shell, dataset)
    if baseline and options.save_baseline:
        baseline = os.path.abspath(baseline)
    elif baseline:
        from evalflow.planning.baselines import names_a_file

        found = _find(shell, baseline)
        if names_a_file(str(baseline), Path(found)):
            baseline = found
    return dataclasses.replace(options, dataset=dataset, baseline=baseline)


def _find(shell: Shell, given: str | Path) -> str:
    if os.path.exists(given):
        return os.path.abspath(given)
    return str(shell.project(required=False).dataset_path(given))
