"""A run's totals."""

import math
from collections.abc import Sequence

from evalflow.gate.statistics import wilson
from evalflow.records import Result, Summary


def summarize(results: Sequence[Result]) -> Summary:
    summary = Summary(counts=dict.fromkeys(("pass", "fail", "error", "unscored"), 0))
    total = weights = 0.0
    latencies = []
    for result in results:
        summary.counts[result.status] += 1
        if (score := result.score) is not None:
            total += score * result.case.weight
            weights += result.case.weight
        own_draws = result.own_draws
        for draw in own_draws + result.base_draws:
            summary.usage.add(draw.usage)
            if draw.judge_usage:
                summary.judge_usage.add(draw.judge_usage)
        for draw in own_draws:
            if draw.reply and draw.reply.latency_ms is not None:
                latencies.append(draw.reply.latency_ms)
    counts = summary.counts
    summary.score = total / weights if weights else None
    summary.error_rate = counts["error"] / len(results) if results else 0.0
    if checked := len(results) - counts["unscored"]:
        summary.pass_rate = counts["pass"] / checked
        summary.pass_rate_interval = wilson(counts["pass"], checked)
    summary.latency_ms = dict.fromkeys(("mean", "p50", "p95"))
    if latencies:
        latencies.sort()
        summary.latency_ms["mean"] = round(sum(latencies) / len(latencies), 2)
        for name, share in (("p50", 0.5), ("p95", 0.95)):
            summary.latency_ms[name] = latencies[math.ceil(share * len(latencies)) - 1]
    return summary
