"""What `calibrate` found."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from evalflow.analysis.calibration import Calibration
from evalflow.reports.console import Console
from evalflow.reports.wording import number, shorten


def show_calibration(console: Console, calibrations: Sequence[Calibration]) -> None:
    rows = [
        [
            "method",
            "true labels",
            "threshold",
            "accuracy",
            "balanced",
            "kappa",
            "AUC",
            "false passes",
            "false fails",
            "best threshold",
        ]
    ]
    for found in calibrations:
        all_, part = found.agreement, found.held_out
        best = "-"
        if part:
            best = (
                f"{found.best_threshold:g}: accuracy {part.accuracy:.3f}, kappa "
                f"{number(part.kappa)} on {part.cases:,} others"
            )
        figures = map(number, (all_.accuracy, all_.balanced_accuracy, all_.kappa, found.auc))
        rows.append(
            [
                _name(found),
                f"{found.true_labels:,} of {all_.cases:,}",
                "varies" if found.has_several_thresholds else f"{found.threshold:g}",
                *figures,
                str(all_.false_passes),
                str(all_.false_fails),
                best,
            ]
        )
    console.table(rows)
    console.line()
    console.line(
        "Balanced accuracy weighs true and false labels equally. Kappa 0 and AUC 0.5 are chance."
    )
    console.line(
        "The best threshold is chosen on about half of the inputs, and measured on the others."
    )
    for found in calibrations:
        if found.worst:
            console.line()
            console.line((f"Worst disagreements of {_name(found)}", "bold"))
        for miss in found.worst:
            kind = "false pass" if miss.passed else "false fail"
            console.line(
                f"  {miss.case_id}   ",
                (f"{kind}, score {miss.score:.2f}", "red" if miss.passed else "yellow"),
            )
            console.field("output", shorten(miss.output, 160), 4, 8)
            console.field("why", shorten(miss.reason, 200), 4, 8)


def _name(found: Calibration) -> str:
    return f"{found.suite}: {found.method}" if found.suite else found.method


def calibration_data(calibrations: Sequence[Calibration], with_outputs: bool) -> dict[str, Any]:
    return {
        "methods": [
            {
                "method": found.method,
                **({"suite": found.suite} if found.suite else {}),
                "threshold": found.threshold,
                **dataclasses.asdict(found.agreement),
                "auc": found.auc,
                "true_labels": found.true_labels,
                "best_threshold": found.best_threshold,
                "held_out": found.held_out and dataclasses.asdict(found.held_out),
                "worst": [
                    {"id": j.case_id, "label": j.label, "score": j.score}
                    | ({"output": j.output, "reason": j.reason} if with_outputs else {})
                    for j in found.worst
                ],
            }
            for found in calibrations
        ]
    }
