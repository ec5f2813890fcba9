"""What a model is given: channels, static values and known inputs. The label is none of them."""

from collections.abc import Callable
from typing import NamedTuple

import pyarrow.compute as pc

from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.columns.keyed import TableRows
from datamodules.table.columns.read import Sheets
from datamodules.table.infer.channels import measured_columns, named_channels
from datamodules.table.infer.series_columns import find_place, infer_covariate, static_columns
from datamodules.table.options import names_in
from datamodules.table.parse.categories import categories_of
from datamodules.table.schema import Covariate, Label, Place, Roles
from datamodules.table.sheet import find_name, key


class Inputs(NamedTuple):
    """As the layout holds them."""

    channels: list[str]
    static: list[Covariate]
    known: list[Covariate]
    notes: list[str]


def infer_inputs(
    rows: TableRows,
    sheets: Sheets,
    roles: Roles,
    free: list[str],
    static_variables: list[str],
    label: Label | None,
    of_a_run: bool,
) -> Inputs:
    """`free` are the table's columns that have no other role."""
    table, options = rows.timed, rows.timed.options
    left_out: list[str] = []

    def without_label(names: list[str], option: str, is_given: bool) -> list[str]:
        copies = [name for name in names if label and key(name) == key(label.name)]
        if option == "channels" and label and label.classes and not roles.variable:
            # Measurements may share a name such as `y` with the classes of another file.
            most = 2 * len(label.classes) + 2
            copies = [n for n in copies if len(pc.unique(table.sheet.table[n])) <= most]
        if copies and is_given:
            raise InputError(
                f"data.{option} names {copies[0]!r}, which is the label. A model that is given the "
                "label cannot be scored. If it is another quantity, rename it."
            )
        left_out.extend(copies)
        return [name for name in names if name not in copies]

    known_names, notes = names_in(options.known, table.sheet.names), list[str]()
    offered = rows.variables.names if rows.variables else [roles.value] if roles.value else free
    is_named = bool(names_in(options.channels))
    channels = without_label(
        named_channels(table, offered, of_a_run) if is_named else offered, "channels", is_named
    )
    if rows.variables:  # a variable that is known in advance is read as a channel first
        variables = {name: find_name(name, offered) for name in known_names}
        channels = list(dict.fromkeys([*channels, *filter(None, variables.values())]))
        known_names = [name for name, variable in variables.items() if not variable]
    elif not (is_named or roles.value):
        channels, notes = measured_columns(table, channels, label is not None)
    known = [infer_covariate(table, find_place("known", n, sheets, ("path",))) for n in known_names]
    static = _static(rows, sheets, roles, static_variables, without_label)
    if left_out:
        notes.append(f"{left_out[0]!r} is the label, so it is no input, wherever else it stands.")
    return Inputs(channels, static, known, notes)


def _static(
    rows: TableRows,
    sheets: Sheets,
    roles: Roles,
    variables: list[str],
    without_label: Callable[[list[str], str, bool], list[str]],
) -> list[Covariate]:
    is_given, static = rows.timed.options.static is not None, []
    if rows.timeless and variables:
        source, advice = rows.timeless.sheet.source, "Choose some with data.static."
        size = len(variables) * len(rows.timed.ids.names)
        limits.check_limit(source, len(variables), limits.MOST_CHANNELS, "static values", advice)
        limits.check_limit(source, size, limits.MOST_VALUES, "values", advice)
        names, codes = categories_of(rows.timeless.sheet, str(roles.variable))
        for name in without_label(variables, "static", is_given):
            own = rows.timeless.where(codes == names.index(name))
            static.append(infer_covariate(own, Place("path", str(roles.value)), name))
    columns = [name for name in static_columns(sheets) if not find_name(name, variables)]
    for name in without_label(columns, "static", is_given):
        place = find_place("static", name, sheets, ("static_file", "path", "label_file"))
        static.append(infer_covariate(sheets[place.sheet], place))
    return static
