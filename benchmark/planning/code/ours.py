"""The part of imtsbench's own code that prepares data, trains and scores."""

from collections.abc import Iterable
from functools import cache

from benchmark.planning.code.sources import OUR_FOLDER, Source, sources_digest
from datamodules.errors import InputError
from lit_models.registry import METRICS

_FOLDERS = ("benchmark/run", "datamodules", "lit_models")
_METRICS = [target.partition(":")[0] for target in METRICS.values()]
_EVERY_RUN_USES = ("benchmark.run.training", "datamodules.base", "lit_models.base", *_METRICS)
# These name, find or store things, and change no number.
_INERT = (
    "benchmark.run.handoff",
    "datamodules.atomic",
    "datamodules.cache",
    "datamodules.download",
    "datamodules.errors",
    "datamodules.finding",
    "datamodules.registry",
    "lit_models.registry",
)


def _read() -> dict[str, Source]:
    sources = {}
    for path in (path for folder in _FOLDERS for path in (OUR_FOLDER / folder).rglob("*.py")):
        module = ".".join(path.relative_to(OUR_FOLDER).with_suffix("").parts)
        sources[module.removesuffix(".__init__")] = Source.read(path)
    return sources


# Read along with the first imports, so that it is the code that this process runs.
LOADED = _read()


def used_by(modules: Iterable[str]) -> dict[str, Source]:
    """Those of these modules that are ours, and what they import, less what every run uses."""
    return {name: LOADED[name] for name in _imported(modules) - _shared()}


@cache
def shared_digest() -> str:
    """Of the code that every run uses."""
    return sources_digest({name: LOADED[name] for name in _shared()})


def check_unedited() -> None:
    """Refuse to plan in a process, such as a notebook's, that has outdated code of ours loaded."""
    for name, source in LOADED.items():
        now = Source.read(source.path)
        if now != source and now.meaning != source.meaning and name not in _INERT:
            raise InputError(
                f"{source.path} has changed since imtsbench was imported, and its own code is "
                "loaded only once. Restart Python."
            )


@cache
def _shared() -> set[str]:
    return _imported(_EVERY_RUN_USES)


def _imported(modules: Iterable[str]) -> set[str]:
    found: set[str] = set()
    waiting = list(modules)
    if "imtsbench" in waiting:  # it only passes on names
        waiting += Source.read(OUR_FOLDER / "imtsbench" / "__init__.py").imports("imtsbench")
    while waiting:
        name = waiting.pop()
        if name in LOADED and name not in found and name not in _INERT:
            found.add(name)
            waiting += LOADED[name].imports(name)
    return found
