"""Running all checks on a model, and saying what they found."""

import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmark.audit.checks import Check, Fault, checks_for
from benchmark.audit.subject import Subject, subjects
from benchmark.planning.catalog import find_model
from datamodules.errors import InputError


class Finding(NamedTuple):
    """The outcome of one check on one problem."""

    problem: str
    check: str
    fault: str | None

    def __str__(self) -> str:
        name = f"{self.problem}: {self.check.replace('_', ' ')}"
        return f"FAIL  {name}. {self.fault}" if self.fault else f"ok    {name}"


def audit(name: str, options: dict[str, Any]) -> Iterator[Finding]:
    """Each check's outcome, as it comes."""
    find_model(name).resolve(options)
    served = subjects(name, options)
    if not served:
        raise InputError(f"{name} serves no task: name its tasks in the class's `tasks`.")
    for subject, check in checks_for(served):
        yield Finding(subject.problem, check.__name__, _fault(subject, check))


def _fault(subject: Subject, check: Check) -> str | None:
    try:
        check(subject)
    except Fault as fault:
        return str(fault)
    except Exception as error:  # it is the user's code that runs here
        frames = traceback.extract_tb(error.__traceback__)
        own = [f for f in frames if Path(f.filename).stem == subject.cls.__module__.split(".")[-1]]
        frame, message = (own or frames)[-1], "".join(str(error).splitlines()[:1])
        return f"It raised {type(error).__name__} at {frame.filename}:{frame.lineno}: {message}"
    return None
