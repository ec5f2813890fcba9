"""The regression gate: results against a stored baseline."""

import logging
import math
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from benchmark.analysis.formats import TextTable
from benchmark.analysis.leaderboard import grouped
from benchmark.analysis.statistics import spread
from benchmark.store.cell import SINGLE, digest, spelled
from benchmark.store.collection import Collection
from benchmark.store.files import write_yaml
from benchmark.store.results import Result
from datamodules.errors import InputError
from lit_models.metrics.direction import badness

log = logging.getLogger(__name__)

GATED = ("mse", "mae", "crps", "crps_sum", "auroc")  # beside the headline metric
DEVIATIONS = 5  # a tolerance is this many deviations over seeds,
LEAST_SHARE = 0.01  # and at least this share of the mean, for other hardware's rounding,
ONE_SEED_SHARE = 0.05  # or this share when one seed gives no deviation


class Expected(BaseModel):
    """One metric's baseline."""

    model_config = ConfigDict(extra="forbid")

    mean: FiniteFloat
    tolerance: Annotated[FiniteFloat, Field(ge=0)]


class Subject(BaseModel):
    """What is gated. It leaves out seed, hardware, defaults and source, which may all change."""

    model_config = ConfigDict(extra="forbid")

    data: str
    model: str
    options: dict[str, Any] = {}
    devices: int = 1
    strategy: str = SINGLE

    @classmethod
    def of(cls, result: Result) -> "Subject":
        own = result.cell.settings.model_dump(include=set(cls.model_fields))
        return cls(**own, options=result.cell.chosen)

    @property
    def key(self) -> str:
        return digest(self.model_dump(include=set(Subject.model_fields)))

    @property
    def names(self) -> list[str]:
        """For the columns `data` and `model`."""
        data = {k[5:]: v for k, v in self.options.items() if k.startswith("data.")}
        model = {k[6:]: v for k, v in self.options.items() if k.startswith("model.")}
        place = "" if self.strategy == SINGLE else f" {self.devices}×{self.strategy}"
        return [f"{self.data} {spelled(data)}", f"{self.model}{place} {spelled(model)}"]


class Entry(Subject):
    """A subject's baseline."""

    data_fingerprint: str
    seeds: int
    metrics: Annotated[dict[str, Expected], Field(min_length=1)]


class Baseline(BaseModel):
    """A baseline file."""

    model_config = ConfigDict(extra="forbid")

    version: Literal[1] = 1
    entries: Annotated[list[Entry], Field(min_length=1)]


class Finding(NamedTuple):
    """One line of the gate's report."""

    names: list[str]
    verdict: str
    fails: bool
    figures: tuple[str, ...] = ("", "", "", "")  # metric, baseline, now, tolerance


def check(collection: Collection, baseline: Baseline) -> list[Finding]:
    """Compare the mean over the seeds at hand with each entry, failures first."""
    findings = _incomplete(collection)
    subjects = _current(collection)
    for entry in baseline.entries:
        results = subjects.pop(entry.key, [])
        done = [result for result in results if result.status == "done"]
        if not results:
            findings.append(Finding(entry.names, "FAIL: no run", True))
        elif any(result.cell.data_fingerprint != entry.data_fingerprint for result in results):
            findings.append(Finding(entry.names, "FAIL: the data fingerprint changed", True))
        elif done:
            findings += (_compare(entry, metric, done) for metric in entry.metrics)
    for results in subjects.values():
        findings.append(Finding(Subject.of(results[0]).names, "not in the baseline", False))
    return sorted(findings, key=lambda finding: (not finding.fails, finding.verdict == "ok"))


def report(findings: list[Finding]) -> TextTable:
    """The findings as a table, fit for a CI summary."""
    failures = sum(finding.fails for finding in findings)
    title = f"Regression gate: {failures} of {len(findings)} checks failed"
    columns = ["data", "model", "verdict", "metric", "baseline", "now", "tolerance"]
    rows = [[*finding.names, finding.verdict, *finding.figures] for finding in findings]
    return TextTable(
        title if failures else "Regression gate: passed", columns, rows, text_columns=4
    )


def write_baseline(collection: Collection, path: Path) -> None:
    """Store the current results as the baseline, with tolerances from their spread over seeds."""
    if problems := _incomplete(collection):
        name, verdict = " ".join(problems[0].names).strip(), problems[0].verdict
        raise InputError(f"{path} was left as it is, because of {name} ({verdict}).")
    entries = [_entry(results) for _, results in sorted(_current(collection).items())]
    entries.sort(key=lambda entry: entry.names)
    write_yaml(path, Baseline(entries=entries))


def _current(collection: Collection) -> dict[str, list[Result]]:
    """By subject, the results of its present code and data: as planned, or else the latest."""
    current = {}
    results = (run.result for run in collection.runs)
    for alike in grouped(results, lambda result: Subject.of(result).key):
        newest = max(alike, key=lambda r: (r.cell.key in collection.planned, r.finished))
        current[Subject.of(newest).key] = [r for r in alike if _code(r) == _code(newest)]
    return current


def _code(result: Result) -> tuple[Any, ...]:
    return result.cell.model_source, result.cell.data_fingerprint, result.cell.settings.options


def _incomplete(collection: Collection) -> list[Finding]:
    findings = [
        Finding([label, ""], "FAIL: planned, but no result", True) for label in collection.missing
    ]
    for results in _current(collection).values():
        for result in results:
            names, seed = Subject.of(result).names, result.cell.settings.seed
            broken = [k for k, v in result.metrics.items() if v is None or not math.isfinite(v)]
            if result.status != "done":
                findings.append(Finding(names, f"FAIL: seed {seed} failed: {result.error}", True))
            elif broken:
                findings.append(Finding(names, f"FAIL: {broken[0]} of seed {seed} is NaN", True))
    return findings


def _values(results: list[Result], metric: str) -> list[float]:
    values = (result.metrics.get(metric) for result in results)
    return [math.nan if value is None else value for value in values]


def _compare(entry: Entry, metric: str, results: list[Result]) -> Finding:
    expected, now = entry.metrics[metric], spread(_values(results, metric)).mean
    loss = badness(metric, now - expected.mean)
    verdict = "ok"
    if not math.isfinite(now):
        verdict = "FAIL: NaN or absent"
    elif loss > expected.tolerance:
        verdict = "FAIL: worse"
    elif -loss > expected.tolerance:
        verdict = "suspiciously better: look for a leak, then --update"
    figures = (metric, *(f"{value:.5g}" for value in (expected.mean, now, expected.tolerance)))
    return Finding(entry.names, verdict, verdict.startswith("FAIL"), figures)


def _entry(results: list[Result]) -> Entry:
    cell, seeds = results[0].cell, len({result.cell.settings.seed for result in results})
    guessed = cell.seeded and seeds == 1
    if guessed:
        log.warning("With one seed, tolerances are a guess. Run five seeds to measure them.")
    metrics = {}
    for metric in dict.fromkeys([cell.headline, *GATED]):
        if metric in results[0].metrics:
            mean, deviation, _ = spread(_values(results, metric))
            least = abs(mean) * (ONE_SEED_SHARE if guessed else LEAST_SHARE)
            tolerance = max(DEVIATIONS * (deviation or 0), least)
            metrics[metric] = Expected(
                mean=float(f"{mean:.6g}"), tolerance=float(f"{tolerance:.3g}")
            )
    subject = Subject.of(results[0]).model_dump()
    return Entry(
        **subject, data_fingerprint=str(cell.data_fingerprint), seeds=seeds, metrics=metrics
    )
