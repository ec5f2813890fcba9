"""The regression gate: results against a stored baseline."""

import logging
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from benchmark.analysis.formats import TextTable
from benchmark.analysis.statistics import grouped, spread
from benchmark.planning.experiment import EARLIER_FORMS, load_experiment
from benchmark.store.cell import SINGLE, digest
from benchmark.store.collection import Collection
from benchmark.store.files import write_yaml
from benchmark.store.options import Options, format_options
from benchmark.store.results import Result
from datamodules.errors import InputError
from lit_models.metrics.definitions import built_in_metrics

log = logging.getLogger(__name__)

OK, SKIPPED = "ok", "skipped: other data files than the baseline's"
DEVIATIONS = 5  # a tolerance is this many deviations over seeds,
LEAST_SHARE = 0.01  # and at least this share of the mean, for other hardware's rounding,
ONE_SEED_SHARE = 0.05  # or this share when one seed gives no deviation
# Against the same seeds only rounding differs. measurements/rounding.py shows how far it goes.
PAIRED_DEVIATIONS = 0.5
# A run may move this many times as far as one other CPU moved it. A third moved it 150 times.
AMPLIFICATION = 1000

Tolerance = Annotated[FiniteFloat, Field(ge=0)]


class Expected(BaseModel):
    """One metric's baseline."""

    model_config = ConfigDict(extra="forbid")

    mean: FiniteFloat
    tolerance: Tolerance
    by_seed: dict[int, FiniteFloat] = {}  # of runs on a CPU; format 1 has none
    paired_tolerance: Tolerance | None = None


class Subject(BaseModel):
    """What is gated. It leaves out seed, hardware, defaults and source, which may all change."""

    model_config = ConfigDict(extra="forbid")

    data: str
    model: str
    options: Options = Options()
    devices: int = 1
    strategy: str = SINGLE

    @classmethod
    def of(cls, result: Result) -> "Subject":
        own = result.cell.settings.model_dump(include=set(cls.model_fields))
        return cls(**own, options=result.cell.chosen | result.cell.training)

    @property
    def key(self) -> str:
        return digest(self.model_dump(include=set(Subject.model_fields)))

    @property
    def names(self) -> list[str]:
        """For the columns `data` and `model`."""
        data, model = self.options.of("data"), self.options.of("model")
        place = "" if self.strategy == SINGLE else f" {self.devices}×{self.strategy}"
        return [
            f"{self.data} {format_options(data)}",
            f"{self.model}{place} {format_options(model)}",
        ]


class Entry(Subject):
    """A subject's baseline."""

    data_fingerprint: str
    checksum: str | None = None  # of the data's files, where the data set gives one
    seeds: int
    metrics: Annotated[dict[str, Expected], Field(min_length=1)]


class Baseline(BaseModel):
    """A baseline file."""

    model_config = ConfigDict(extra="forbid")

    version: Literal[1, 2] = 2
    entries: Annotated[list[Entry], Field(min_length=1)]


class Line(NamedTuple):
    """One line of the gate's report."""

    names: list[str]
    verdict: str
    fails: bool
    figures: tuple[str, ...] = ("",) * 5  # metric, seeds, baseline, now, tolerance


def check(collection: Collection, baseline: Baseline) -> list[Line]:
    """Compare the runs with each entry, failures first."""
    findings = _incomplete(collection)
    subjects = _current(collection)
    for entry in baseline.entries:
        results = subjects.pop(entry.key, [])
        done = [result for result in results if result.status == "done"]
        if not results:
            findings.append(Line(entry.names, "FAIL: no run", True))
        elif all(_on_other_files(entry, result) for result in results):
            findings.append(Line(entry.names, SKIPPED, False))
        elif any(result.cell.data_fingerprint != entry.data_fingerprint for result in results):
            findings.append(Line(entry.names, "FAIL: the data fingerprint changed", True))
        elif done:
            findings += (each for metric in entry.metrics for each in _compare(entry, metric, done))
    for results in subjects.values():
        findings.append(Line(Subject.of(results[0]).names, "not in the baseline", False))
    return sorted(findings, key=lambda finding: (not finding.fails, finding.verdict == OK))


def advice(collection: Collection, baseline: Baseline) -> Iterator[str]:
    """The present name of the experiment that the baseline was made from, if that has changed."""
    ran = _current(collection)
    for name in EARLIER_FORMS.keys() & set(collection.experiments):
        (data,) = load_experiment(name).data
        if any(
            entry.key not in ran
            and entry.data == data.name
            and not data.set.keys() & entry.options.keys()
            for entry in baseline.entries
        ):
            yield (
                f"The experiment {name} now sets {format_options(data.set)}, and the baseline was "
                f"made without that. Its earlier form is {EARLIER_FORMS[name]}: run that, or write "
                "the baseline again with --update."
            )


def report(findings: list[Line], notes: Sequence[str] = ()) -> TextTable:
    """The findings as a table, fit for a CI summary."""
    failures = sum(finding.fails for finding in findings)
    skipped = sum(finding.verdict == SKIPPED for finding in findings)
    if failures:
        outcome = f"{failures} of {len(findings)} checks failed"
    elif not skipped:
        outcome = "passed"
    elif any(finding.figures[0] for finding in findings):
        outcome = f"passed, with {skipped} entries skipped"
    else:
        outcome = "skipped, as the baseline was made from other data files"
    columns = ["data", "model", "verdict", "metric", "seeds", "baseline", "now", "tolerance"]
    rows = [[*finding.names, finding.verdict, *finding.figures] for finding in findings]
    return TextTable(f"Regression gate: {outcome}", columns, rows, notes, text_columns=5)


def write_baseline(collection: Collection, path: Path, rounding: Collection | None = None) -> None:
    """Store the current results as the baseline, with tolerances from their spread over seeds.

    `rounding` has some of the same runs with other CPU kernels. What they move gets more room.
    """
    if problems := _incomplete(collection):
        name, verdict = " ".join(problems[0].names).strip(), problems[0].verdict
        raise InputError(f"{path} was left as it is, because of {name} ({verdict}).")
    entries = [_entry(results) for _, results in sorted(_current(collection).items())]
    if rounding is not None:
        again = _current(rounding)
        for entry in entries:
            _allow_for_rounding(entry, again.get(entry.key, []))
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


def _incomplete(collection: Collection) -> list[Line]:
    findings = [
        Line([label, ""], "FAIL: planned, but no result", True) for label in collection.missing
    ]
    findings += (Line(["", ""], f"FAIL: {damage}", True) for damage in collection.damaged)
    for results in _current(collection).values():
        for result in results:
            names, seed = Subject.of(result).names, result.cell.settings.seed
            broken = [k for k, v in result.metrics.items() if v is None or not math.isfinite(v)]
            if result.status != "done":
                findings.append(Line(names, f"FAIL: seed {seed} failed: {result.error}", True))
            elif broken:
                findings.append(Line(names, f"FAIL: {broken[0]} of seed {seed} is NaN", True))
    return findings


def _values(results: list[Result], metric: str) -> list[float]:
    values = (result.metrics.get(metric) for result in results)
    return [math.nan if value is None else value for value in values]


def _on_other_files(entry: Entry, result: Result) -> bool:
    """Another fingerprint from the same files is a change in our code, and is not skipped."""
    cell = result.cell
    known = entry.checksum is not None and cell.checksum is not None
    return (
        known
        and entry.checksum != cell.checksum
        and entry.data_fingerprint != cell.data_fingerprint
    )


def _pairable(result: Result) -> bool:
    """A GPU draws other random numbers from the same seed."""
    return result.cell.settings.accelerator == "cpu"


def _compare(entry: Entry, metric: str, results: list[Result]) -> Iterator[Line]:
    """Runs of the baseline's own seeds against those seeds, and any others against its mean."""
    expected = entry.metrics[metric]
    paired = [r for r in results if _pairable(r) and r.cell.settings.seed in expected.by_seed]
    if paired and expected.paired_tolerance is not None:
        then = spread([expected.by_seed[result.cell.settings.seed] for result in paired]).mean
        yield _judged(entry, metric, paired, "paired", then, expected.paired_tolerance)
        results = [result for result in results if result not in paired]
    if results:
        yield _judged(entry, metric, results, "unpaired", expected.mean, expected.tolerance)


def _judged(
    entry: Entry, metric: str, results: list[Result], how: str, then: float, tolerance: float
) -> Line:
    now = spread(_values(results, metric)).mean
    loss = results[0].cell.metric(metric).as_loss(now - then)
    verdict, fails = OK, False
    if not math.isfinite(now):
        verdict, fails = "FAIL: NaN or absent", True
    elif loss > tolerance:
        verdict, fails = "FAIL: worse", True
    elif -loss > tolerance:
        verdict = "suspiciously better: look for a leak, then --update"
    figures = (metric, f"{len(results)} {how}", *(f"{v:.5g}" for v in (then, now, tolerance)))
    return Line(entry.names, verdict, fails, figures)


def _allow_for_rounding(entry: Entry, results: list[Result]) -> None:
    """Some training amplifies rounding until one seed says no more than another."""
    moves = [
        abs(now / then - 1) if then else abs(now)
        for metric, expected in entry.metrics.items()
        for result, now in zip(results, _values(results, metric), strict=True)
        if (then := expected.by_seed.get(result.cell.settings.seed)) is not None
    ]
    if not moves or not all(map(math.isfinite, moves)):
        names = " ".join(entry.names).strip()
        raise InputError(f"--rounding has no finished run of {names} with one of the seeds.")
    for expected in entry.metrics.values():
        needed = AMPLIFICATION * max(moves) * abs(expected.mean)
        widened = float(f"{max(expected.paired_tolerance or 0, needed):.3g}")
        expected.paired_tolerance = widened if widened <= expected.tolerance else None


def _entry(results: list[Result]) -> Entry:
    cell, seeds = results[0].cell, len({result.cell.settings.seed for result in results})
    guessed = cell.seeded and seeds == 1
    if guessed:
        log.warning("With one seed, tolerances are a guess. Run five seeds to measure them.")
    usual = (key for key, metric in built_in_metrics().items() if metric.gated)
    gated = [name for name in dict.fromkeys([cell.headline, *usual]) if name in results[0].metrics]
    return Entry(
        **Subject.of(results[0]).model_dump(),
        data_fingerprint=str(cell.data_fingerprint),
        checksum=cell.checksum,
        seeds=seeds,
        metrics={metric: _expected(results, metric, guessed) for metric in gated},
    )


def _expected(results: list[Result], metric: str, guessed: bool) -> Expected:
    values = _values(results, metric)
    mean, deviation = spread(values)
    least = abs(mean) * LEAST_SHARE
    loose = abs(mean) * ONE_SEED_SHARE if guessed else max(DEVIATIONS * (deviation or 0), least)
    tight = max(PAIRED_DEVIATIONS * (deviation or 0), least)
    by_seed = {
        result.cell.settings.seed: float(f"{value:.6g}")
        for result, value in zip(results, values, strict=True)
        if _pairable(result)
    }
    return Expected(
        mean=float(f"{mean:.6g}"),
        tolerance=float(f"{loose:.3g}"),
        by_seed=dict(sorted(by_seed.items())),
        paired_tolerance=float(f"{tight:.3g}") if by_seed else None,
    )
