"""One class a metric. Reading results imports them, so none of these files imports torch."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from pkgutil import resolve_name

from lit_models.metrics.definitions.base import Metric, Unregistered
from lit_models.registry import METRICS

# For a user's metrics, by name: is higher better? None if the class does not say.
Directions = Mapping[str, bool | None]


def built_in_metrics() -> dict[str, Metric]:
    """The registered metrics by key, in the order of a table's columns."""
    return {key: resolve_name(target)(key) for key, target in METRICS.items()}


def metric_of(key: str, own: Directions | None = None) -> Metric:
    """The metric of a key, also as `val_KEY` or `KEY/CHANNEL`. A user's metric comes first."""
    own = own or {}
    name = key if key in own else key.removeprefix("val_").partition("/")[0]
    if name in own:
        return Unregistered(name, own[name])
    matches = (target for pattern, target in METRICS.items() if fnmatchcase(name, pattern))
    target = METRICS.get(name) or next(matches, None)
    return resolve_name(target)(name) if target else Unregistered(name, None)
