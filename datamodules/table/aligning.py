"""Putting a new table's times on the clock and the grid of a finished run."""

from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.table.calendars import Calendar
from datamodules.table.clock import SECONDS
from datamodules.table.dates import DAY
from datamodules.table.grid import off_grid, on_calendar, on_grid, spelled
from datamodules.table.guessing.steps import few, find_calendar, find_step
from datamodules.table.reading import Reading
from datamodules.table.records import Records


def aligned(
    records: Records, reading: Reading, info: DataInfo, is_table: bool
) -> tuple[Records, float]:
    """The records, and the time in them that is 1 on the model's clock."""
    stored = info.reading.get("calendar")
    if stored or info.time_unit == "months":
        records = _on_its_calendar(records, Calendar(*stored) if stored else None)
    scale = _scale(records, reading, info, is_table)
    if not info.regular:
        return records, scale
    step = info.time_step * scale
    if (off := off_grid(records, step)).sum() > few(len(off)):
        time = records.clock.written(records.times[off][:1])[0]
        raise InputError(
            f"{records.source}: the run's data had a row every {spelled(step, records.clock)}, "
            f"and the time {time} is between two steps. To round the times, set data.every."
        )
    return on_grid(records, step), scale


def _on_its_calendar(records: Records, stored: Calendar | None) -> Records:
    """The run's calendar; or the table's own, if that differs in the day or the time alone."""
    unit = stored.unit if stored else "months"
    if records.clock.kind == "dates":
        found, wall = find_calendar(records), records.clock.wall(records.times)
        own_time = stored and stored._replace(time_of_day=int(wall[-1] % DAY))
        for calendar in (
            stored,
            own_time,
            found if found and found.unit == unit == "months" else None,
        ):
            if calendar and (calendar.counts(wall) % 1 != 0).sum() <= few(len(wall)):
                return on_calendar(records, calendar)
    kind = "monthly" if unit == "months" else "on working days alone"
    raise InputError(f"{records.source}: the run's data was {kind}, and this is not.")


def _scale(records: Records, reading: Reading, info: DataInfo, is_table: bool) -> float:
    clock = records.clock
    if info.time_unit == "hours":
        if clock.per_hour is None:
            raise InputError(f"{records.source}: say what the times count with data.time_unit.")
        return clock.per_hour
    if clock.per_hour is None or clock.kind == "numbers":
        return 1.0
    if reading.time_unit in SECONDS:
        return clock.per_hour * SECONDS[reading.time_unit] / 3600
    if not is_table and info.regular and (step := find_step(records)):
        every = spelled(step, clock)
        records.warnings.append(f"Took {every} as one step of the run; or set data.time_unit.")
        return step / info.time_step
    raise InputError(
        f"{records.source} has dates, and the run's times were numbers. Say what they counted "
        "with data.time_unit."
    )
