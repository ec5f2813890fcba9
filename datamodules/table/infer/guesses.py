"""What was guessed, as the options that would say the same."""

from typing import Any

from datamodules.table.column_names import could_be
from datamodules.table.options import COLUMNS, NONE
from datamodules.table.parse.numbers import MARK_NAMES
from datamodules.table.schema import UNUSED, Layout, Problem


def guesses_of(layout: Layout, problem: Problem) -> dict[str, Any]:
    """Results show these, and `predict` starts from them."""
    options, roles, label, table = (
        problem.options,
        layout.roles,
        problem.label,
        layout.sheets["path"],
    )
    forms = [layout.time, *filter(None, [layout.label_time])]
    kinds = {form.kind for form in forms}
    marks = [mark for each in layout.sheets.values() for mark in each.decimals.values() if mark]
    spare = [name for name, use in layout.uses.items() if use in (UNUSED, "channel")]
    static = [each.place.column for each in layout.static if not each.variable]
    settled = {
        "value": None if table.across else roles.value,
        "variable": roles.variable,
        "id": _one_or_all(roles.id) or (NONE if any(could_be("id", n) for n in spare) else None),
        "time": COLUMNS if table.across else _one_or_all(roles.time),
        "decimal": MARK_NAMES[marks[0]] if marks else None,
        "date_order": next((form.order for form in forms if form.order), None),
        "time_format": next((kind for kind in ("year-week", "month-year") if kind in kinds), None),
        "time_unit": "spreadsheet" if "spreadsheet" in kinds else None,
        "wall_clock": layout.on_wall or None,
        "label": label and label.name,
        "task": label and ("classify" if label.numbers else None if label.classes else "regress"),
        "positive": label.classes[1] if label and len(label.classes) == 2 else None,
        "static": static if "static_file" in layout.sheets else None,
        "known": list(problem.known_channels) or None,
        "rounding": None if problem.calendar else problem.rounding,
        "start": problem.start,
    }
    guesses = {
        option: value
        for option, value in settled.items()
        if value is not None and getattr(options, option, None) is None
    }
    if options.calendar is True:
        guesses["calendar"] = list(problem.cycles)
    if options.split == "auto" and not (label or layout.split or layout.group or options.cuts):
        guesses["split"] = problem.split
    return guesses


def _one_or_all(names: tuple[str, ...]) -> str | list[str] | None:
    return list(names) if len(names) > 1 else next(iter(names), None)
