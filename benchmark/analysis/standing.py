"""One row of a leaderboard."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from benchmark.analysis.differences import Difference, Finding
from benchmark.analysis.shortfall import Shortfall
from benchmark.analysis.statistics import Spread, grouped, pooled, spread
from benchmark.store.cell import SINGLE
from benchmark.store.machine import Machine
from benchmark.store.results import Result, Run
from lit_models.metrics.definitions import metric_of

DEVICE_COSTS: tuple[str, ...] = ("train_seconds", "samples_per_second", "peak_memory_mb")
DEVICE_COSTS += ("step_ms", "predict_ms", "predictions_per_second")
COSTS = ("parameters", *DEVICE_COSTS)


@dataclass
class Standing:
    """The finished runs that differ only in their seed, and their fold."""

    name: str  # the model, and whatever tells this variant of it from the others
    runs: list[Run]  # one for each seed, of the first fold if folds are pooled
    repeats: Sequence[Run] = ()  # of those seeds on other machines; they count for cost alone
    difference: Difference | None = None  # from the best; None for the best, or if unknown
    finding: Finding | None = None
    later_folds: Sequence[list[Run]] = ()  # for each of them, the runs of the same seeds
    shortfall: Shortfall | None = None  # if the finding is undecided
    behind_named: Difference | None = None  # from the model of `--against`

    @property
    def passes(self) -> list[tuple[Run, ...]]:
        """For each seed, its run on each fold."""
        return list(zip(self.runs, *self.later_folds, strict=True))

    @property
    def results(self) -> list[Result]:
        """Those of all seeds and folds."""
        return [run.result for runs in self.passes for run in runs]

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
    def seen_mark(self) -> str:
        """What marks the row of a model that had this data in its pretraining."""
        return " [seen]" if self.first.cell.pretrained_on_data else ""

    @property
    def processes(self) -> int:
        return self.first.cell.settings.devices * self.first.cell.settings.nodes

    @property
    def strategy(self) -> str:
        return self.first.cell.settings.strategy

    @property
    def device_names(self) -> str:
        return " and ".join(sorted({run.result.device_name for run in self.runs}))

    def hardware(self, machines: dict[Machine, str]) -> str:
        """Its machines by these names, and how it was spread over them."""
        names = " and ".join(sorted({machines[run.result.machine] for run in self.runs}))
        strategy = self.strategy
        return names if strategy == SINGLE else f"{self.processes} × {names}, {strategy}"

    def by_machine(self) -> list["Standing"]:
        """Its runs on each machine, whose costs must not be averaged."""
        alike = grouped([*self.runs, *self.repeats], lambda run: run.result.machine)
        return [Standing(self.name, runs) for runs in alike]

    @property
    def point(self) -> bool:
        """Whether it predicts no distribution, which makes its CRPS equal to its MAE."""
        metrics = self.first.metrics
        crps, mae = metrics.get("crps_raw"), metrics.get("mae_raw")
        return crps is not None and mae is not None and math.isclose(crps, mae, rel_tol=1e-9)

    def lacks(self, metric: str) -> bool:
        """Whether the metric judges a distribution, and it has none."""
        return self.point and metric_of(metric).needs_distribution

    def by_seed(self, key: str) -> list[float] | None:
        """A metric over the folds' targets, or a cost of one fold, if every run has it."""
        found = []
        for runs in self.passes:
            values = [run.result.row().get(key) for run in runs]
            if None in values:
                return None
            weights = [1] * len(runs) if key in COSTS else targets_of(runs)
            found.append(float(pooled(key, np.array(values, float), weights)))
        return found

    def spread(self, key: str) -> Spread | None:
        """A metric or a cost over the seeds, if every run has it."""
        if key in DEVICE_COSTS and len({result.machine for result in self.results}) > 1:
            return None
        values = self.by_seed(key)
        return None if values is None else spread(values)


def targets_of(runs: Sequence[Run]) -> list[int]:
    """The weight of each fold's run."""
    return [run.result.scored or 1 for run in runs]
