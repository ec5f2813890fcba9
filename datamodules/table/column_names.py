"""What a column's name suggests."""

import re

from datamodules.table.sheet import key

_UNITS = "(milli)?second|sec|minute|hour|day|week|month|quarter|year|step|period|cycle"
_ENTITIES = "patient|subject|stay|record|series|entity|station|site|store|unit|device|user|case"
# For each role, patterns over a name's lower-case words, from the surest to the least sure.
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
    "id": (
        r"unique id",
        rf"(.* )?id|({_ENTITIES})id|patient|subject|series|entity",
        _ENTITIES,
        r"person|participant",
    ),
}
_FIELDS = {
    "year": "years?|yr|yyyy",
    "quarter": "quarters?|qtr",
    "month": "months?|mon?",
    "week": "(iso ?)?weeks?|wk",
    "day": "days?|dy|doy|day of (month|year)",
    "hour": "hours?|hr|hh",
    "minute": "minutes?|min",
    "second": "seconds?|sec",
}
_PARTS = (
    "train(ing)?",
    "val(id(ation|ate)?)?|dev|tun(e|ing)",
    "test(ing)?|h[eo]ld ?out",
)


def matches(pattern: str, name: str) -> bool:
    """Whether a name's words, without any unit in brackets, are as the pattern says."""
    bare = re.sub(r"\s*[(\[].*[)\]]$", "", name)  # `time (h)`
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", bare).strip().casefold()
    return re.fullmatch(pattern, words) is not None


def could_be(role: str, name: str) -> bool:
    """Whether a name is a usual one for the role."""
    return any(matches(pattern, name) for pattern in USUAL[role])


def surely(role: str, name: str) -> bool:
    """Whether a name leaves little doubt of the role."""
    return matches(USUAL[role][0], name)


def names_time(name: str, given: list[str]) -> bool:
    """Whether a cell could be a time column's name."""
    return key(name) in map(key, given) or could_be("time", name)


def names_id(name: str) -> bool:
    """Whether a column is, by its name, an identifier and no measurement."""
    return matches(r"(.* )?id", name)


def date_field(name: str) -> str | None:
    """The field of a date, from `year` to `second`, that a column is named for."""
    return next((field for field, words in _FIELDS.items() if matches(words, name)), None)


def split_part(word: str, among_others: bool = False) -> int | None:
    """0, 1 or 2 for a word that means training, validation or test."""
    around = "(.* )?({})( .*)?" if among_others else "{}"
    found = [part for part, words in enumerate(_PARTS) if matches(around.format(words), word)]
    return found[0] if len(found) == 1 else None
