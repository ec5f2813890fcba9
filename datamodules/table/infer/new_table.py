"""The schema of a new table for a finished run: this file's layout, and the run's problem."""

from dataclasses import fields, replace
from typing import Any

from pydantic import TypeAdapter

from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.table.calendars import DAY, Calendar
from datamodules.table.infer.prior import Prior
from datamodules.table.infer.steps import few, find_calendar, find_step, typical_gap
from datamodules.table.infer.table import Inferred, infer_records
from datamodules.table.infer.task import usual_start
from datamodules.table.io.files import Files
from datamodules.table.options import FIRST_READING, NONE, FileOptions, TableOptions, names_in
from datamodules.table.parse.clock import SECONDS
from datamodules.table.parse.durations import format_duration
from datamodules.table.records.grid import off_grid, on_calendar, on_steps
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem, Schema, SheetName

FILE_OPTIONS = tuple(field.name for field in fields(FileOptions))
_PROBLEMS = TypeAdapter(Problem)


def stored(problem: Problem) -> dict[str, Any]:
    """The problem as a checkpoint holds it. The run has the options already."""
    plain: dict[str, Any] = _PROBLEMS.dump_python(problem, mode="json", exclude={"options"})
    return plain


def problem_of_run(
    info: DataInfo, own: dict[str, Any], given: dict[str, Any]
) -> tuple[Problem, Prior]:
    """From what the run stored and its `own` options, with those that are `given` for this table.

    Version 0.2 stored fewer fields, version 0.1 none, and built-in data has none.
    """
    problem = _PROBLEMS.validate_python({**info.reading, "options": {}})
    settled = problem.guesses | {name: value for name, value in own.items() if value is not None}
    inherited = {name: value for name, value in settled.items() if name in FILE_OPTIONS}
    is_first_version = bool(own) and not info.reading
    if not info.reading:
        inherited["start"] = FIRST_READING
    if is_first_version:
        inherited |= {"repeats": "mean", "missing_values": NONE}
    static, known = (
        [*dict.fromkeys(n for n, _ in each)] for each in (problem.static, problem.known)
    )
    is_named = own.get("static") is not None or own.get("static_file") is not None
    options = TableOptions(
        **inherited | {name: value for name, value in given.items() if name in FILE_OPTIONS},
        channels=list(info.channels),
        static=static if is_named else None if static else NONE,
        known=known,
        categories=[name for name, category in (*problem.static, *problem.known) if category],
    )
    prior = Prior(
        inherited=frozenset(inherited.keys() - given.keys()),
        named_id=",".join(names_in((own | given).get("id"))) or None,
        on_wall=bool(problem.guesses.get("wall_clock")),
        keeps_empty_rows=info.task == "interpolate" or (bool(info.reading) and info.per_step),
        by_name_only=is_first_version,
    )
    context = given.get("context", own.get("context"))
    start = None if options.start is None or context is None else str(options.start)
    is_early = not info.predicts_channels  # a labelled series is cut to its context
    return replace(
        problem, options=options, context=context, start=start if is_early else None
    ), prior


def infer_new_table(
    files: dict[SheetName, Files], run: Problem, prior: Prior, info: DataInfo, is_table: bool
) -> tuple[Inferred, float]:
    """Also the time in the table that is 1 on the model's clock. `is_table` is about the run."""
    (layout, problem), records, notes = infer_records(files, run, prior)
    if not info.predicts_channels and problem.context is not None and problem.start is None:
        problem = replace(problem, start=usual_start(records, problem))
    needs_calendar = run.calendar or info.time_unit == "months"
    calendar = _calendar(records, run.calendar) if needs_calendar else None
    counted = on_calendar(records, calendar)
    scale, more = _scale(counted, problem.options, info, is_table)
    step, gap = info.time_step * scale, typical_gap(counted)
    every = format_duration(step, counted.clock)
    if gap > (1.5 if info.regular else 3) * step or 0 < gap < step / 3:
        more.append(
            f"Its rows are {format_duration(gap, counted.clock)} apart, and those of the run were "
            f"{every} apart. The model never saw such steps."
        )
    if (
        info.regular
        and not run.coarse_times
        and (off := off_grid(counted, step)).sum() > few(len(off))
    ):
        time = counted.clock.written(counted.times[off][:1])[0]
        raise InputError(
            f"{records.source}: the run's data had a row every {every}, and the time {time} is "
            "between two steps. To round the times, set data.every."
        )
    problem = replace(problem, calendar=calendar, step=step if info.regular else None)
    return Inferred(Schema(layout, problem), on_steps(records, problem), notes + more), scale


def _calendar(records: Records, stored: Calendar | None) -> Calendar:
    """The run's calendar; or the table's own, if that differs in the day or the time alone."""
    unit = stored.unit if stored else "months"
    if records.clock.kind == "dates":
        found, wall = find_calendar(records), records.clock.wall(records.times)
        own_time = stored and stored._replace(time_of_day=int(wall[-1] % DAY))
        own_day = found if found and found.unit == unit == "months" else None
        for calendar in filter(None, (stored, own_time, own_day)):
            if (calendar.counts(wall) % 1 != 0).sum() <= few(len(wall)):
                return calendar
    kind = "monthly" if unit == "months" else "on working days alone"
    raise InputError(f"{records.source}: the run's data was {kind}, and this is not.")


def _scale(
    records: Records, options: FileOptions, info: DataInfo, is_table: bool
) -> tuple[float, list[str]]:
    clock = records.clock
    if info.time_unit == "hours":
        if clock.per_hour is None:
            raise InputError(f"{records.source}: say what the times count with data.time_unit.")
        return clock.per_hour, []
    if clock.per_hour is None or clock.kind == "numbers":
        return 1.0, []
    if options.time_unit in SECONDS:
        return clock.per_hour * SECONDS[options.time_unit] / 3600, []
    if not is_table and info.regular and (step := find_step(records)):
        note = f"Took {format_duration(step, clock)} as one step of the run; or set data.time_unit."
        return step / info.time_step, [note]
    raise InputError(
        f"{records.source} has dates, and the run's times were numbers. Say what they counted "
        "with data.time_unit."
    )
