"""Reading a table by its schema. Nothing here, or in the stages that it calls, guesses."""

from datamodules.table.columns.keyed import keyed_beside, keyed_table, timed_rows
from datamodules.table.columns.read import read_columns
from datamodules.table.io.files import Files
from datamodules.table.io.formats import open_sheet, tidied
from datamodules.table.parse.times import read_times
from datamodules.table.records.gather import exact_rows, gather
from datamodules.table.records.grid import on_steps
from datamodules.table.records.records import Records
from datamodules.table.schema import Schema, SheetName


def apply_schema(files: dict[SheetName, Files], schema: Schema) -> Records:
    """The table's series. `infer_table` takes these same steps, and decides before each one."""
    (layout, problem), options = schema, schema.problem.options
    sheets = {
        name: tidied(open_sheet(files[name], each.formats, options), each)
        for name, each in layout.sheets.items()
    }
    table = keyed_table(sheets.pop("path"), layout.sheets["path"], options)
    beside = {
        name: keyed_beside(sheet, layout.sheets[name], table) for name, sheet in sheets.items()
    }
    rows = timed_rows(table, layout.roles, layout.timeless)
    times = read_times(rows.timed.numbers, layout.time, rows.streams, layout.on_wall)
    columns = read_columns(rows, times, beside, layout, problem.label)
    return on_steps(gather(columns, exact_rows(columns), problem), problem)
