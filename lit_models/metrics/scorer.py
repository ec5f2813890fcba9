"""Scoring one pass over a split: the pooled metrics, and each sample's part in them."""

from collections import defaultdict
from pkgutil import resolve_name

import torch
from torch import Tensor, distributed
from torchmetrics import Metric
from torchmetrics.utilities.distributed import gather_all_tensors

from datamodules.batch import Batch, Prediction, SeriesScaledBatch
from datamodules.info import DataInfo
from lit_models.layers.sequences import last_time
from lit_models.metrics.base import Scores, Terms
from lit_models.metrics.definitions.labels import indicators
from lit_models.metrics.errors import MaskedErrors
from lit_models.metrics.labels import LabelScores
from lit_models.metrics.means import MeanScores
from lit_models.metrics.users import Raw, UsersMetrics
from lit_models.metrics.validity import check_prediction
from lit_models.registry import families_named

_ROUNDING = 0.01  # of a step: what single precision may add to a lead time


class Scorer:
    """Every metric that the data asks for. All processes must make the same calls."""

    def __init__(self, info: DataInfo, device: torch.device) -> None:
        self.info = info
        own = LabelScores if info.has_labels else MaskedErrors
        families = [own, *map(resolve_name, families_named(info.extra_metrics))]
        self.families: list[Scores] = [family(info).to(device) for family in families]
        if (means := MeanScores(info)).metrics:
            self.families.insert(0, means.to(device))
        self.kept: dict[str, list[Tensor]] = defaultdict(list)
        self.kept_by_lead: dict[str, list[Tensor]] = defaultdict(list)
        self.users_names: set[str] = set()  # which replace any built-in metric of the same name
        self.diagnosed: list[str] = []
        self.device = device
        self.first: Prediction | None = None  # of the pass's first batch

    def add(self, metrics: dict[str, Metric], raw: Raw) -> None:
        """Also score by these torchmetrics of a user's, under these names."""
        if metrics:
            self.users_names |= set(metrics)
            self.families.append(UsersMetrics(self.info, metrics, raw).to(self.device))

    def update(
        self, prediction: Prediction, batch: Batch, diagnostics: Terms | None = None
    ) -> None:
        """Score a batch. Given `diagnostics`, as in testing, also keep each sample's part."""
        target = batch.target.cleaned()
        check_prediction(prediction, target, self.info)
        self.first = self.first or prediction
        # Under mixed precision the metrics' own arithmetic must stay exact.
        with torch.autocast(target.values.device.type, enabled=False):
            for family in self.families:
                if isinstance(family, UsersMetrics):
                    family.update(prediction, target, batch.rows)
                elif isinstance(family, MaskedErrors) and isinstance(batch, SeriesScaledBatch):
                    family.update(prediction, target, batch.scale)
                else:
                    family.update(prediction, target)
            if diagnostics is not None:
                self._keep(prediction, batch._replace(target=target), diagnostics)

    def compute(self) -> dict[str, float]:
        """The metrics over all batches and processes. A later family's name replaces an earlier."""
        scores = {name: float(v) for each in self.families for name, v in each.compute().items()}
        for name in self.diagnosed:
            total, count = _gathered(self.kept[f"terms/{name}"]).sum(0)
            scores[name] = float(total / count)
        return scores

    def per_sample(self) -> dict[str, Tensor]:
        """From all processes: `row` [n], and each metric's `terms/NAME` [n, 2], total and count.

        For labels also `probability` and `truth` [m, K], and the `label_row` [m] of each.
        """
        kept = {name: _gathered(parts).cpu() for name, parts in self.kept.items()}
        order = {rows: kept[rows].argsort(stable=True) for rows in kept if rows.endswith("row")}
        by_sample = {name for name in kept if name == "row" or name.startswith("terms/")}
        return {
            name: values[order["row" if name in by_sample else "label_row"]]
            for name, values in kept.items()
        }

    def by_lead(self) -> dict[str, Tensor]:
        """Of a forecast, from all processes: `lead` [L], and each `lead_terms/NAME` [L, 2].

        A lead time counts the data's usual steps since the last input row, rounded up.
        """
        kept = {name: _gathered(parts).cpu() for name, parts in self.kept_by_lead.items()}
        return _summed_by_lead(kept) if kept else {}

    def _keep(self, prediction: Prediction, batch: Batch, diagnostics: Terms) -> None:
        real, self.diagnosed = batch.rows >= 0, list(diagnostics)
        self.kept["row"].append(batch.rows[real])
        terms = [family.terms(prediction, batch.target) for family in self.families]
        for name, pair in self._merged([*terms, diagnostics]).items():
            self.kept[f"terms/{name}"].append(pair[real])
        if self.info.task == "forecast":
            self._keep_by_lead(prediction, batch)
        if self.info.has_labels:
            truth = indicators(batch.target, self.info)
            scored = (truth >= 0).any(-1)
            self.kept["label_row"].append(batch.rows[:, None].expand_as(scored)[scored])
            self.kept["probability"].append(prediction.mean[scored].float())
            self.kept["truth"].append(truth[scored].to(torch.int8))

    def _keep_by_lead(self, prediction: Prediction, batch: Batch) -> None:
        steps = (batch.query.times - last_time(batch.series)[:, None]) / self.info.time_step
        scored = batch.target.mask.any(-1)
        terms = self._merged([each.row_terms(prediction, batch.target) for each in self.families])
        rows = {f"lead_terms/{name}": pair[scored] for name, pair in terms.items()}
        rows["lead"] = (steps[scored] - _ROUNDING).ceil().long().clamp(min=1)
        for name, sums in _summed_by_lead(rows).items():
            self.kept_by_lead[name].append(sums)

    def _merged(self, terms: list[Terms]) -> dict[str, Tensor]:
        """Each metric's total and count [..., 2]. A later name replaces an earlier one."""
        return {
            name: torch.stack([total.double(), count], -1)
            for each in terms
            for name, (total, count) in each.items()
            if name not in self.users_names or name in self.diagnosed
        }


def _summed_by_lead(rows: dict[str, Tensor]) -> dict[str, Tensor]:
    leads, position = rows["lead"].unique(return_inverse=True)
    return {"lead": leads} | {
        name: pair.new_zeros(len(leads), 2).index_add_(0, position, pair)
        for name, pair in rows.items()
        if name != "lead"
    }


def _gathered(parts: list[Tensor]) -> Tensor:
    own = torch.cat(parts)
    return torch.cat(gather_all_tensors(own)) if distributed.is_initialized() else own
