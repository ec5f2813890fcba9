"""What a name in a registry, or of a plug-in, stands for. Nothing here imports torch."""

from importlib.metadata import entry_points
from pkgutil import resolve_name
from typing import Any, NamedTuple

from benchmark.planning.validation import resolve_options, validate_options
from benchmark.store.options import Options
from datamodules.errors import unknown
from datamodules.options import options_of
from datamodules.registry import DATA
from lit_models.registry import MODELS

# Where files are is no part of a run's identity, and has flags of its own.
PLACES = ("data_dir", "offline")


class Registered(NamedTuple):
    """A class, and the options that its name fixes."""

    cls: Any
    scope: str
    name: str
    preset: dict[str, Any]
    target: str  # `PLACE:Class`

    @property
    def open_options(self) -> list[str]:
        """The names of the options that a user may set."""
        return [key for key in options_of(self.cls) if key not in (*self.preset, *PLACES)]

    @property
    def dotted_names(self) -> list[str]:
        """The same names with their scope, as `--set` takes them."""
        return list(Options.scoped(**{self.scope: dict.fromkeys(self.open_options)}))

    def resolve(self, given: dict[str, Any]) -> dict[str, Any]:
        """Every option's value, as plain data."""
        for key in given:
            if key not in self.open_options:
                raise unknown(f"option of {self.name}:", f"{self.scope}.{key}", self.dotted_names)
        values = resolve_options(self.cls, self.scope, given | self.preset)
        return {key: value for key, value in values.items() if key not in PLACES}

    def build(self, info: Any, given: dict[str, Any]) -> Any:
        """A model from a user's options. The defaults are left to its constructors."""
        self.resolve(given)  # which refuses an option that the name fixes
        return self.cls(info, **validate_options(self.cls, self.scope, given | self.preset))


def built_in(scope: str, name: str) -> Registered:
    """A line of the registry of `data` or of `model`."""
    line = (DATA if scope == "data" else MODELS)[name]
    target, preset = (line, {}) if isinstance(line, str) else line
    return Registered(resolve_name(target), scope, name, preset, target)


def plug_ins(kind: str) -> dict[str, str]:
    """The `data` or `models` that installed packages offer: each one's target, by its name."""
    return {point.name: point.value for point in entry_points(group=f"imtsbench.{kind}")}
