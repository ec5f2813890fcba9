"""Inferring a table's schema: its layout, then its steps, then its task."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import pyarrow as pa

from datamodules.table.infer import steps, task
from datamodules.table.infer.collisions import check_collisions, check_step_labels
from datamodules.table.infer.guesses import guesses_of
from datamodules.table.infer.layout import Found, infer_layout
from datamodules.table.infer.prior import Prior
from datamodules.table.infer.values import by_channel, code_notes, unit_notes
from datamodules.table.io.files import Files
from datamodules.table.options import TableOptions, names_in
from datamodules.table.records.gather import exact_rows, gather
from datamodules.table.records.grid import on_steps
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem, Schema, SheetName
from datamodules.table.sheet import find_name


class Inferred(NamedTuple):
    """A schema, with the records that applying it gives, since inferring has made them already."""

    schema: Schema
    records: Records
    notes: list[str]  # those of inferring; the records have their own


def infer_table(
    files: dict[SheetName, Files], options: TableOptions, interpolate: bool
) -> Inferred:
    """Decide all that the options leave open. It empties `files`, to free their bytes."""
    (layout, problem), records, notes = infer_records(files, Problem(options=options))
    is_forecast = problem.label is None and not interpolate
    if is_forecast and options.known is None:
        ahead, more = task.known_ahead(records)
        problem, records = replace(problem, known_channels=ahead), records.with_known(ahead)
        notes += more
    problem, more = steps.infer_steps(records, problem)
    notes += more
    rows, records = len(records.times), on_steps(records, problem)
    if is_forecast:
        notes += steps.absent_notes(records, rows, problem)
    problem, more = task.infer_task(records, problem)
    problem = replace(problem, guesses=guesses_of(layout, problem))
    uses = layout.uses | {name: "known" for name in problem.known_channels if name in layout.uses}
    return Inferred(Schema(replace(layout, uses=uses), problem), records, notes + more)


def infer_records(
    files: dict[SheetName, Files], problem: Problem, prior: Prior | None = None
) -> Inferred:
    """All up to the records that `gather` makes. What a run's `problem` has settled stays so."""
    options = problem.options
    found = infer_layout(files, options, prior)
    files.clear()
    pa.default_memory_pool().release_unused()  # the text was the larger part of the memory
    layout, columns, notes = (
        found.layout,
        found.columns,
        [*found.notes, *_value_notes(found, options)],
    )
    known = (find_name(name, columns.found.channels) for name in names_in(options.known))
    problem = replace(problem, known_channels=tuple(filter(None, known)))
    problem = problem if prior else replace(problem, label=found.label)
    exact = exact_rows(columns)
    problem = steps.infer_resampling(columns, exact, problem)
    records = gather(columns, exact, problem)
    if records.repeats and options.repeats is None:
        check_collisions(found.spare, layout.roles, exact, columns, options)
    check_step_labels(columns, exact, problem)
    if problem.label and problem.context is None and options.context is not None:
        problem = replace(
            problem, context=options.context, start=task.usual_start(records, problem)
        )
        if problem.rounding:  # now that the context's end is known, no step may reach over it
            records = gather(columns, exact, problem)
    return Inferred(Schema(layout, problem), records, notes)


def _value_notes(found: Found, options: TableOptions) -> Iterator[str]:
    columns = found.columns
    for name, _, values in by_channel(columns.found):
        yield from code_notes(columns.source, name, values, options)
    for features in filter(None, (columns.static, columns.known)):
        for (name, category), values in zip(features.names, features.values.T, strict=True):
            yield from (
                [] if category is not None else code_notes(columns.source, name, values, options)
            )
    yield from unit_notes(found.spare, columns.found)
