import torch
from torchmetrics import Metric


class Within(Metric):
    """The share of forecasts that miss the water level by at most `metres`."""

    higher_is_better = True

    def __init__(self, metres: float = 0.1):
        super().__init__()
        self.metres = metres
        self.add_state("near", torch.tensor(0), dist_reduce_fx="sum")
        self.add_state("count", torch.tensor(0), dist_reduce_fx="sum")

    def update(self, predicted: torch.Tensor, truth: torch.Tensor) -> None:
        self.near += ((predicted - truth).abs() <= self.metres).sum()
        self.count += len(truth)

    def compute(self) -> torch.Tensor:
        return self.near / self.count
