"""What is told of a table: to its user, to models, in results, and to `predict`."""

from typing import Any

import numpy as np

from datamodules.table.clock import Clock
from datamodules.table.covariates import Features
from datamodules.table.grid import spelled
from datamodules.table.guessing.steps import typical_gap
from datamodules.table.posing import Posed
from datamodules.table.reading import Reading
from datamodules.table.records import Records
from datamodules.table.sheet import listed, without_ids


def task(records: Records) -> dict[str, Any]:
    """The fields of `DataInfo` that state the task."""
    labels = records.labels
    if labels is None:
        return {"task": "forecast"}
    if not labels.classes:
        return {"task": "regress", "outputs": (labels.name,), "per_step": labels.per_step}
    return {
        "task": "classify",
        "outputs": labels.classes,
        "per_step": labels.per_step,
        "headline": "auroc" if len(labels.classes) == 2 else "accuracy",
    }


def season(clock: Clock, step: float | None) -> float | None:
    """A year of months, a week of days or a day of shorter steps, on a model's clock."""
    if clock.per_hour is None or step is None:
        return 12 if clock.unit == "months" else None
    if clock.calendar:
        return 24 * clock.calendar.rule.count("1")
    hours = step / clock.per_hour
    return 24 if hours < 24 else 168 if hours == 24 else None


def description(
    records: Records, step: float | None, posed: Posed, targets: list[str]
) -> dict[str, Any]:
    """What `imtsbench data` shows."""
    clock, roles, labels = records.clock, records.roles._asdict(), records.labels
    period = clock.written(np.array([records.times.min(), records.times.max()]))
    missing = np.isnan(records.values).mean(0).round(4).tolist()
    optional = {
        "targets": targets,
        "static": records.static and list(records.static.spelled),
        "known": records.known and list(records.known.spelled),
        "positive": labels.classes[1] if labels and len(labels.classes) == 2 else None,
    }
    return {
        "form": records.form,
        "columns": {role: _spelled(names) for role, names in roles.items() if names},
        "uses": records.uses | {name: "target" for name in targets if name in records.uses},
        **{key: value for key, value in optional.items() if value},
        "series": len(records.ids),
        "rows": len(records.times),
        "times": clock.calendar.spelled if clock.calendar else clock.kind,
        "period": [str(time) for time in period],
        "sampling": _sampling(records, step),
        "missing_by_channel": dict(zip(records.channels, missing, strict=True)),
        "window": posed.window,
        "split_by": posed.split_by,
        "guessed": records.guesses,
        "warnings": records.warnings,
    }


def notes(records: Records, step: float | None, reading: Reading) -> tuple[str, ...]:
    """What every result on this table must show: the guesses and the warnings."""
    unremarkable = vars(reading) | {"decimal": "point", "wall_clock": True}
    unremarkable["positive"] = records.guesses.get("positive")  # it has a note of its own
    guessed = [
        f"data.{option}={_spelled(value)}"
        for option, value in records.guesses.items()
        if value != unremarkable.get(option)
    ]
    told = [f"Guessed {', '.join(guessed)}."] if guessed else []
    if reading.every is None:
        calendar = f", on {records.clock.calendar.spelled}" if records.clock.calendar else ""
        told.append(f"Sampling: {_sampling(records, step)}{calendar}.")
    if records.labels and len(records.labels.classes) == 2:
        told.append(f"The positive class is {listed([records.labels.classes[1]])}.")
    return (*told, *map(without_ids, records.warnings))


def for_predictions(records: Records, targets: list[str]) -> dict[str, Any]:
    """What `predict` needs to read another table alike, as plain data."""

    def names(features: Features | None) -> list[list[str | None]]:
        return [[str(name), category] for name, category in features.names] if features else []

    calendar = records.clock.calendar
    return {
        "guesses": records.guesses,
        "calendar": calendar and list(calendar),
        "targets": targets,
        "static": names(records.static),
        "known": names(records.known),
    }


def _sampling(records: Records, step: float | None) -> str:
    if step:
        return f"every {spelled(step, records.clock)}"
    return f"irregular, with a median gap of {spelled(typical_gap(records), records.clock)}"


def _spelled(value: Any) -> str:
    return ",".join(value) if isinstance(value, list | tuple) else str(value)
