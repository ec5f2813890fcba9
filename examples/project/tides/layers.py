import torch


class MaskedGRU(torch.nn.GRU):
    """A GRU that is told which values are missing."""

    def __init__(self, channels: int, hidden: int):
        super().__init__(2 * channels, hidden, batch_first=True)

    def forward(self, values: torch.Tensor, mask: torch.Tensor) -> torch.Tensor:
        return super().forward(torch.cat([values, mask], -1))[0]
