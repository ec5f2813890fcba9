"""Matching a folder's runs with a baseline's entries, and writing a baseline."""

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmark.analysis.gate.baseline import Baseline, Entry, Subject
from benchmark.analysis.gate.costs import compare_costs, counts_of, times_of
from benchmark.analysis.gate.lines import OK, SKIPPED, Line
from benchmark.analysis.gate.scores import (
    allow_for_rounding,
    compare_scores,
    expected_of,
    values_of,
)
from benchmark.analysis.statistics import grouped, spread
from benchmark.planning.experiment import EARLIER_FORMS, load_experiment
from benchmark.store.collection import Collection
from benchmark.store.files import read_yaml, write_yaml
from benchmark.store.options import format_options
from benchmark.store.results import Result
from datamodules.errors import InputError
from lit_models.metrics.definitions import built_in_metrics

log = logging.getLogger(__name__)


def check(collection: Collection, baseline: Baseline, cost: bool = False) -> list[Line]:
    """Compare the runs with each entry. Failures come first."""
    lines = _incomplete(collection)
    subjects = _current(collection)
    unmatched = []
    for entry in baseline.entries:
        results = subjects.pop(entry.key, [])
        done = [result for result in results if result.status == "done"]
        if not results:
            unmatched.append(entry)
        elif all(_on_other_files(entry, result) for result in results):
            lines.append(Line(entry.names, SKIPPED, False))
        elif any(result.cell.data_fingerprint != entry.data_fingerprint for result in results):
            lines.append(Line(entry.names, "FAIL: the data fingerprint changed", True))
        elif done:
            lines += compare_scores(entry, done)
            lines += compare_costs(entry, done) if cost else ()
        elif entry.speed:
            lines.append(Line(entry.names, "FAIL: it no longer fits in memory", True))
    others = [Subject.of(results[0]) for results in subjects.values()]
    lines += (Line(each.names, f"FAIL: no run{_nearest(each, others)}", True) for each in unmatched)
    lines += (Line(subject.names, "not in the baseline", False) for subject in others)
    if not cost and all(entry.speed for entry in baseline.entries):
        raise InputError("The baseline has only the rows of `imtsbench speed`. Give --cost.")
    return sorted(lines, key=lambda line: (not line.fails, line.verdict == OK))


def against_folder(collection: Collection, base: Collection) -> tuple[Collection, Baseline]:
    """The runs and the baseline that compare two folders, on the seeds that they share.

    The tolerances come from all of the base's seeds.
    """
    subjects = _current(collection)
    by_file_name = grouped(subjects, lambda key: Subject.of(subjects[key][0]).portable_key)
    moved = {
        Subject.of(subjects[key][0]).portable_key: key for key, *more in by_file_name if not more
    }
    entries, unshared = [], []
    for key, results in _current(base).items():
        if not (done := [result for result in results if result.status == "done"]):
            continue
        entry = _entry(done)
        now = subjects.get(key) or subjects.get(moved.get(entry.portable_key, ""), [])
        if shared := _seeds(done) & _seeds(now):
            unshared += [r for r in now if r.status == "done" and not _seeds([r]) & shared]
            for metric, expected in entry.metrics.items():
                both = [result for result in done if _seeds([result]) & shared]
                expected.mean = spread(values_of(both, metric)).mean
        entries.append(entry.model_copy(update=dict(Subject.of(now[0]))) if now else entry)
    if not entries:
        raise InputError("The --baseline folder has no finished run.")
    runs = [run for run in collection.runs if not any(run.result is each for each in unshared)]
    left_out = {result.cell.key for result in unshared}
    planned = {key: label for key, label in collection.planned.items() if key not in left_out}
    return collection._replace(runs=runs, planned=planned), Baseline(entries=entries)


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


def write_baseline(collection: Collection, path: Path, rounding: Collection | None = None) -> None:
    """Store the current results as the baseline. A metric that was added by hand is kept.

    `rounding` has some of the same runs with other CPU kernels. What they move gets more room.
    """
    if problems := _incomplete(collection):
        name, verdict = " ".join(problems[0].names).strip(), problems[0].verdict
        raise InputError(f"{path} was left as it is, because of {name} ({verdict}).")
    former, entries = _entries_in(path), []
    again = _current(rounding) if rounding else {}
    for key, results in _current(collection).items():
        if results[0].status != "done":  # a size that does not fit
            continue
        entries.append(entry := _entry(results))
        if rounding is not None and entry.metrics:
            allow_for_rounding(entry, again.get(key, []))
        for metric, by_hand in former[key].metrics.items() if key in former else ():
            mean = spread(values_of(results, metric)).mean
            if metric not in entry.metrics and math.isfinite(mean):
                kept = {"mean": float(f"{mean:.6g}"), "by_seed": {}, "paired_tolerance": None}
                entry.metrics[metric] = by_hand.model_copy(update=kept)
    if not entries:
        raise InputError(f"{path} was left as it is, because no run has finished.")
    write_yaml(path, Baseline(entries=sorted(entries, key=lambda entry: (entry.names, entry.key))))


def _entries_in(path: Path) -> dict[str, Entry]:
    with suppress(InputError):  # an absent or damaged baseline is simply written again
        return {entry.key: entry for entry in read_yaml(path, Baseline).entries}
    return {}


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


def _seeds(results: Sequence[Result]) -> set[int]:
    return {result.cell.settings.seed for result in results}


def _incomplete(collection: Collection) -> list[Line]:
    lines = [
        Line([label, ""], "FAIL: planned, but no result", True) for label in collection.missing
    ]
    lines += (Line(["", ""], f"FAIL: {damage}", True) for damage in collection.damaged)
    for result in (result for results in _current(collection).values() for result in results):
        names, seed = Subject.of(result).names, result.cell.settings.seed
        broken = [k for k, v in result.metrics.items() if v is None or not math.isfinite(v)]
        if result.failed:
            lines.append(Line(names, f"FAIL: seed {seed} failed: {result.error}", True))
        elif broken:
            lines.append(Line(names, f"FAIL: {broken[0]} of seed {seed} is NaN", True))
    return lines


def _nearest(entry: Entry, others: list[Subject]) -> str:
    """How the most similar run that has no entry differs from this entry."""
    alike = [other for other in others if (other.data, other.model) == (entry.data, entry.model)]
    differences = min(map(entry.differences, alike), key=len, default=None)
    return f"; the nearest has {', '.join(differences)}" if differences else ""


def _on_other_files(entry: Entry, result: Result) -> bool:
    """Another fingerprint from the same files is a change in our code, and is not skipped."""
    cell = result.cell
    known = entry.checksum is not None and cell.checksum is not None
    return (
        known
        and entry.checksum != cell.checksum
        and entry.data_fingerprint != cell.data_fingerprint
    )


def _entry(results: list[Result]) -> Entry:
    cell, seeds = results[0].cell, len(_seeds(results))
    guessed = cell.seeded and seeds == 1 and not cell.timing
    if guessed:
        log.warning("With one seed, tolerances are a guess. Run five seeds to measure them.")
    usual = (key for key, metric in built_in_metrics().items() if metric.gated)
    gated = [name for name in dict.fromkeys([cell.headline, *usual]) if name in results[0].metrics]
    return Entry(
        **dict(Subject.of(results[0])),
        data_fingerprint=str(cell.data_fingerprint),
        checksum=cell.checksum,
        seeds=seeds,
        metrics={metric: expected_of(results, metric, guessed) for metric in gated},
        counts=counts_of(results),
        times=times_of(results),
    )
