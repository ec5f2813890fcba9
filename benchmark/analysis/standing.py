"""One row of a leaderboard."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from benchmark.analysis.differences import Difference, Finding
from benchmark.analysis.statistics import Spread, spread
from benchmark.store.cell import SINGLE
from benchmark.store.results import Result, Run

Item = TypeVar("Item")
DEVICE_COSTS = ("train_seconds", "samples_per_second", "peak_memory_mb")
_OF_DISTRIBUTIONS = ("crps", "crps_raw", "crps_sum", "sample_crps")
COSTS = ("parameters", *DEVICE_COSTS)


@dataclass
class Standing:
    """The finished runs that differ only in their seed."""

    name: str  # the model, and whatever tells this variant of it from the others
    runs: list[Run]  # one for each seed
    repeats: Sequence[Run] = ()  # of those seeds on other devices; they count for cost alone
    difference: Difference | None = None  # from the best; None for the best, or if unknown
    finding: Finding | None = None

    @property
    def first(self) -> Result:
        return self.runs[0].result

    @property
    def first_seed(self) -> Run:
        """The run that figures show, which no score has a part in choosing."""
        return min(self.runs, key=lambda run: run.result.cell.settings.seed)

    @property
    def floor(self) -> bool:
        return self.first.cell.floor

    @property
    def trained(self) -> bool:
        """Whether by gradient descent, so that epochs and devices mean something."""
        return bool(self.first.cell.settings.trainer)

    @property
    def label(self) -> str:
        return f"{self.name} (floor)" if self.floor else self.name

    @property
    def processes(self) -> int:
        return self.first.cell.settings.devices * self.first.cell.settings.nodes

    @property
    def strategy(self) -> str:
        return self.first.cell.settings.strategy

    @property
    def device_names(self) -> str:
        return " and ".join(sorted({run.result.device_name for run in self.runs}))

    @property
    def hardware(self) -> str:
        names, strategy = self.device_names, self.strategy
        return names if strategy == SINGLE else f"{self.processes} × {names}, {strategy}"

    def by_device(self) -> list["Standing"]:
        """Its runs on each kind of device, whose costs must not be averaged."""
        alike = grouped([*self.runs, *self.repeats], lambda run: run.result.device_name)
        return [Standing(self.name, runs) for runs in alike]

    @property
    def point(self) -> bool:
        """Whether it predicts no distribution, which makes its CRPS equal to its MAE."""
        metrics = self.first.metrics
        crps, mae = metrics.get("crps_raw"), metrics.get("mae_raw")
        return crps is not None and mae is not None and math.isclose(crps, mae, rel_tol=1e-9)

    def lacks(self, metric: str) -> bool:
        """Whether the metric judges a distribution, and it has none."""
        return self.point and metric in _OF_DISTRIBUTIONS

    def spread(self, key: str) -> Spread | None:
        """A metric or a cost over the seeds, if every run has it."""
        if key in DEVICE_COSTS and len({run.result.device_name for run in self.runs}) > 1:
            return None
        values = [run.result.row().get(key) for run in self.runs]
        return None if None in values else spread([float(v or 0) for v in values])


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """The items that share a key, in order of first appearance."""
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())
