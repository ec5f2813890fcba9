"""What is told of a table: to its user, to models, and in results."""

from typing import Any

import numpy as np

from datamodules.fingerprint import tracks_digest
from datamodules.info import DataInfo, Folding
from datamodules.samples import Splits
from datamodules.table.infer.new_table import stored
from datamodules.table.infer.steps import typical_gap
from datamodules.table.parse.clock import Clock
from datamodules.table.parse.durations import format_duration
from datamodules.table.records.records import Records
from datamodules.table.schema import Label, Problem, Schema
from datamodules.table.sheet import listed, without_ids


def info(schema: Schema, records: Records, splits: Splits, notes: list[str]) -> DataInfo:
    """What models and the runner are told."""
    problem, folding = schema.problem, None
    if folds := problem.options.folds:
        pool = tracks_digest(splits.train)
        folding = Folding(count=folds, rolling=problem.split == "date", pool=pool)
    return DataInfo(
        channels=tuple(records.channels),
        regular=problem.step is not None,
        season=_season(records.clock, problem.step),
        time_unit=records.clock.unit,
        known=records.known.labels if records.known else (),
        cycles=problem.cycles,
        folding=folding,
        static_names=problem.static,
        notes=(*_decisions(records, problem), *map(without_ids, notes)),
        reading=stored(problem),
        **_task(problem.label),
    )


def description(schema: Schema, records: Records, notes: list[str]) -> dict[str, Any]:
    """What `imtsbench data` shows."""
    (layout, problem), clock = schema, records.clock
    period = clock.written(np.array([records.times.min(), records.times.max()]))
    missing = np.isnan(records.values).mean(0).round(4).tolist()
    optional = {
        "targets": list(problem.targets),
        "static": records.static and list(records.static.labels),
        "known": records.known and list(records.known.labels),
        "positive": _positive(problem.label),
    }
    window = {"context": problem.context}
    return {
        "form": layout.roles.form,
        "columns": {
            role: _joined(names) for role, names in layout.roles._asdict().items() if names
        },
        "uses": layout.uses | {name: "target" for name in problem.targets if name in layout.uses},
        **{key: value for key, value in optional.items() if value},
        "series": len(records.ids),
        "rows": len(records.times),
        "times": clock.calendar.name if clock.calendar else clock.kind,
        "period": [str(time) for time in period],
        "sampling": _sampling(records, problem.step),
        "missing_by_channel": dict(zip(records.channels, missing, strict=True)),
        "window": window if problem.label else {"horizon": problem.horizon, **window},
        "split_by": problem.split,
        "guessed": problem.guesses,
        "warnings": notes,
    }


def _task(label: Label | None) -> dict[str, Any]:
    """The fields of `DataInfo` that state the task."""
    if label is None:
        return {"task": "forecast"}
    if not label.classes:
        return {"task": "regress", "outputs": (label.name,), "per_step": label.per_step}
    return {
        "task": "classify",
        "outputs": label.classes,
        "per_step": label.per_step,
        "headline": "auroc" if len(label.classes) == 2 else "accuracy",
    }


def _season(clock: Clock, step: float | None) -> float | None:
    """A year of months, a week of days or a day of shorter steps, on a model's clock."""
    if clock.per_hour is None or step is None:
        return 12 if clock.unit == "months" else None
    if clock.calendar:
        return 24 * clock.calendar.rule.count("1")
    hours = step / clock.per_hour
    return 24 if hours < 24 else 168 if hours == 24 else None


def _decisions(records: Records, problem: Problem) -> list[str]:
    """The guesses that every result on this table must show."""
    unremarkable = {"decimal": "point", "wall_clock": True, "positive": _positive(problem.label)}
    guessed = [
        f"data.{option}={_joined(value)}"
        for option, value in problem.guesses.items()
        if value != unremarkable.get(option)
    ]
    told = [f"Guessed {', '.join(guessed)}."] if guessed else []
    if problem.options.every is None:
        calendar = f", on {problem.calendar.name}" if problem.calendar else ""
        told.append(f"Sampling: {_sampling(records, problem.step)}{calendar}.")
    if positive := _positive(problem.label):
        told.append(f"The positive class is {listed([positive])}.")
    return told


def _positive(label: Label | None) -> str | None:
    return label.classes[1] if label and len(label.classes) == 2 else None


def _sampling(records: Records, step: float | None) -> str:
    if step:
        return f"every {format_duration(step, records.clock)}"
    return f"irregular, with a median gap of {format_duration(typical_gap(records), records.clock)}"


def _joined(value: Any) -> str:
    return ",".join(value) if isinstance(value, list | tuple) else str(value)
