"""Which column is the id, the time, the variable, the value and the label."""

import re
from typing import NamedTuple

from datamodules.errors import InputError
from datamodules.table.reading import Reading
from datamodules.table.sheet import Sheet, key, listed

UNNAMED = "unnamed column "

# For each role, patterns over a name's lower-case words. The first that matches anything decides.
_UNITS = "(milli)?second|sec|minute|hour|day|week|month|quarter|year|step|period|cycle"
_ENTITIES = "patient|subject|stay|record|series|entity|station|site|store|unit|device|user|case"
USUAL = {
    "time": (
        r"(date ?)?time( ?stamp)?|date|ds|datum|zeit|fecha",
        rf"t|ts|(time|date|timestamp) .*|.*time|.* (date|timestamp|at)|({_UNITS})s?|timestep",
    ),
    "variable": (
        r"(variable|channel|parameter|feature|metric|signal|measure)( ?(name|id))?|var|param",
        r"measurement|item ?id|sensor( ?id)?|element|test|tag|code|key|name",
    ),
    "value": (r"value|val|y", r"value ?num|.* value|reading|result|measurement"),
    "id": (r"unique id", rf"(.* )?id|({_ENTITIES})id|patient|subject|series|entity", _ENTITIES),
}


class Roles(NamedTuple):
    """Column names. With a `variable` the table is in long form."""

    time: str
    time_of_day: str | None  # when `time` holds the date alone
    id: str | None
    variable: str | None
    value: str | None
    label: str | None


def names_time(name: str, given: str | None) -> bool:
    """Whether a cell could be the time column's name."""
    return key(name) == key(given or "") or any(_matches(p, name) for p in USUAL["time"])


def names_id(name: str) -> bool:
    """Whether a column is, by its name, an identifier and no measurement."""
    return _matches(r"(.* )?id", name)


def find_name(wanted: str, names: list[str]) -> str | None:
    """The name as it is spelled, or else the only one that differs in case and spacing alone."""
    if wanted in names:
        return wanted
    alike = [name for name in names if key(name) == key(wanted)]
    return alike[0] if len(alike) == 1 else None


def find_roles(sheet: Sheet, reading: Reading) -> Roles:
    """The columns that the options name, and the others by their usual names."""
    found = {role: name for role in (*USUAL, "label") if (name := _named(sheet, reading, role))}
    if len(set(found.values())) < len(found):
        raise InputError(f"One column cannot serve twice: {found}.")

    def usual(role: str) -> list[str]:
        if role in found:
            return [found[role]]
        free = [n for n in sheet.names if n not in (*found.values(), *reading.channels)]
        tiers = ([name for name in free if _matches(pattern, name)] for pattern in USUAL[role])
        return next(filter(None, tiers), [])

    def settle(role: str, names: list[str]) -> None:
        if len(names) > 1:
            raise InputError(
                f"{sheet.source}: each of {listed(names)} could be the {role}. Set data.{role}."
            )
        if names:
            found[role] = names[0]

    times = usual("time") or [name for name in sheet.names[:1] if name.startswith(UNNAMED)]
    if len(times) == 2 and (clocks := [name for name in times if _is_time_of_day(sheet, name)]):
        found["time_of_day"] = clocks[0]
        times.remove(clocks[0])
    if not times:
        raise _absent(sheet, "no column has a usual name for the time. Set data.time")
    settle("time", times)
    values = usual("value")
    variables = [name for name in usual("variable") if _could_name(sheet, name, values)]
    if "variable" in found or (values and variables):
        settle("value", values)
        settle("variable", [] if "variable" in found else variables)
        if "value" not in found:
            raise _absent(sheet, "no column has a usual name for the value. Set data.value")
    elif lone := [name for name in variables if _matches("variable( name)?|parameter", name)]:
        raise _absent(sheet, f"{lone[0]!r} names variables, but no column is their data.value")
    settle("id", usual("id"))
    return Roles(**dict.fromkeys(Roles._fields) | found)  # type: ignore[arg-type]


def _named(sheet: Sheet, reading: Reading, role: str) -> str | None:
    wanted = getattr(reading, role)
    name = wanted and find_name(wanted, sheet.names)
    if wanted and not name and not reading.of_a_run:
        raise _absent(sheet, f"data.{role}={wanted} is no column")
    return name or None


def _matches(pattern: str, name: str) -> bool:
    bare = re.sub(r"\s*[(\[].*[)\]]$", "", name)  # `time (h)`
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", bare).strip().casefold()
    return re.fullmatch(pattern, words) is not None


def _could_name(sheet: Sheet, name: str, values: list[str]) -> bool:
    """Whether a column with a usual name for variables is not rather part of a wide table."""
    beside_y = [key(value) for value in values] == ["y"]
    if name in values or (beside_y and not _matches(USUAL["variable"][0], name)):
        return False
    cells = sheet.first_cells(name)
    return not any(re.fullmatch(r"-?\d*[.,]\d*[1-9]0*", cell) for cell in cells)


def _is_time_of_day(sheet: Sheet, name: str) -> bool:
    cells = filter(None, sheet.first_cells(name))
    return re.match(r"\d\d?:\d\d", next(cells, "")) is not None


def _absent(sheet: Sheet, problem: str) -> InputError:
    return InputError(f"{sheet.source}: {problem}. The columns are {listed(sheet.names, 20)}.")
