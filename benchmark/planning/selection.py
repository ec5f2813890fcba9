"""From the command line's text to a selection of cells."""

import os
from typing import Any

from pydantic import ValidationError

from benchmark.planning.experiment import Selection
from benchmark.store.files import parse_yaml
from benchmark.store.options import Options
from datamodules.errors import InputError


def from_flags(sets: list[str], sweeps: list[str], **lists: str | None) -> Selection:
    """The flags that override an experiment. Each of `lists` is text with commas."""
    given: dict[str, Any] = {
        flag: list(dict.fromkeys(item.strip() for item in text.split(",") if item.strip()))
        for flag, text in lists.items()
        if text is not None
    }
    for flag, items in given.items():
        if not items:
            raise InputError(f"--{flag} is empty.")
    if (data := lists.get("data")) and os.path.isfile(data):  # whose name may hold a comma
        given["data"] = [data]
    given |= {"set": assignments("--set", sets), "sweep": assignments("--sweep", sweeps, "[{}]")}
    return validated_selection(**given)


def validated_selection(**given: Any) -> Selection:
    """A selection, or an error that names the flag."""
    try:
        return Selection(**given)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"--{first['loc'][0]} {first['input']}: {first['msg']}.") from error


def assignments(flag: str, texts: list[str], form: str = "{}") -> dict[str, Any]:
    """KEY=VALUE texts, with each value put in `form` and read as YAML."""
    values = {}
    for text in texts:
        key, sign, value = text.partition("=")
        if not (sign and key.strip() and value.strip()):
            raise InputError(f"{flag} {text}: expected KEY=VALUE, such as trainer.max_epochs=5.")
        values[key.strip()] = parse_yaml(form.format(value), f"{flag} {text}")
    return values


def set_options(texts: list[str] | None) -> Options:
    """The options of the repeated flag `--set`."""
    return Options(assignments("--set", texts or []))
