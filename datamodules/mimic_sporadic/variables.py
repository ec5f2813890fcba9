"""The variables of each database, in the published order, by their dictionaries' exact labels."""

import csv
from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple

Database = Literal["MIMIC-III", "MIMIC-IV"]
# In the order in which PyOmniTS lists admissions.
SOURCES = ("laboratory", "input", "output", "prescription")


class Variable(NamedTuple):
    """All the items of one source that have one label."""

    source: str
    label: str

    @property
    def channel(self) -> str:
        """Its name. Two drugs are both given and prescribed."""
        return f"{self.label} Drug" if self.source == "prescription" else self.label


@cache
def variables_of(database: Database) -> tuple[Variable, ...]:
    """96 for MIMIC-III, and 102 for MIMIC-IV."""
    lines = (files(__package__) / "variables.csv").read_text("utf-8").splitlines()
    return tuple(Variable(*rest) for name, *rest in csv.reader(lines) if name == database)
