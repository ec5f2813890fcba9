"""Callbacks, loggers, profilers and metrics, from their names and arguments."""

import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from benchmark.planning.code import users
from benchmark.store.cell import NamedComponent
from datamodules.errors import InputError, unknown

# For each option, the class that it takes, and where a bare name is looked up.
_KINDS = {
    "trainer.callbacks": ("lightning.pytorch.callbacks", "Callback"),
    "trainer.logger": ("lightning.pytorch.loggers", "Logger"),
    "trainer.profiler": ("lightning.pytorch.profilers", "Profiler"),
    "score.metrics": ("torchmetrics", "Metric"),
}
_PROFILERS = {"simple": "SimpleProfiler", "advanced": "AdvancedProfiler"}
_PROFILERS |= {"pytorch": "PyTorchProfiler"}


class ComponentSpec(NamedTuple):
    """One component that an option asks for."""

    option: str
    given: NamedComponent

    @property
    def target(self) -> str:
        """`PLACE:Class`. A bare name and Lightning's `package.Class` are taken too."""
        path, library = self.given.class_path, _KINDS[self.option][0]
        if ":" in path:
            return path
        if "." in path:
            return ":".join(path.rsplit(".", 1))
        name, known = _PROFILERS.get(path, path), import_module(library).__all__
        if name not in known:
            raise unknown(f"class for {self.option}:", path, known)
        return f"{library}:{name}"

    @property
    def name(self) -> str:
        """A metric's key: by default its class's name, in snake case."""
        words = re.findall(r"[A-Z]+\d*(?![a-z])|[A-Z]?[a-z]+\d*", self.target.rpartition(":")[2])
        return self.given.name or "_".join(words).lower()

    def cls(self) -> type:
        library, base = _KINDS[self.option]
        found = users.load(self.target)
        if not (
            inspect.isclass(found) and issubclass(found, getattr(import_module(library), base))
        ):
            raise InputError(f"{self.option}: {self.target} is not a subclass of {library}.{base}.")
        if found.__name__ == "StochasticWeightAveraging":
            raise InputError(
                f"{self.option}: StochasticWeightAveraging averages after the last validation, so "
                "its weights would never be tested. Use WeightAveraging or EMAWeightAveraging."
            )
        return found

    def build(self, folder: Path, cls: type | None = None) -> Any:
        """An instance. Unless it is told otherwise, it writes into the run's folder."""
        cls = cls or self.cls()
        places = {"save_dir": str(folder), "dirpath": str(folder)}
        places |= {"filename": "profile"} if self.option == "trainer.profiler" else {}
        taken = inspect.signature(cls).parameters
        arguments = {key: place for key, place in places.items() if key in taken}
        with users.errors_attributed_to(f"{self.option}: {self.given.class_path}"):
            return cls(**arguments | self.given.init_args)


def components_of(options: dict[str, Any], *names: str) -> list[ComponentSpec]:
    """The components in a run's options: those of the options named, or of all."""
    found = []
    for option in names or _KINDS:
        value = options.get(option) or []
        for item in value if isinstance(value, list) else [value]:
            given = {"class_path": item} if isinstance(item, str) else item
            found.append(ComponentSpec(option, NamedComponent(**given)))
    return found
