"""What the convolutional encoders share. Padding has no part in any of it."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Series
from lit_models.layers.sequences import trailing_rows


class MaskedBatchNorm(nn.Module):
    """Normalises features [..., C] where `valid` [...] is true, and gives 0 elsewhere.

    Predictions use the running statistics of the training batches, never their own batch's.
    With several devices, each normalises its own part of a training batch, unless the trainer has
    `sync_batchnorm`.
    """

    def __init__(self, features: int) -> None:
        super().__init__()
        self.plain = nn.BatchNorm1d(features)  # held, since `sync_batchnorm` replaces it

    def forward(self, features: Tensor, valid: Tensor) -> Tensor:
        rows = valid.flatten().nonzero()[:, 0]
        flat = features.flatten(0, -2)
        if len(rows) == len(flat):
            return self._normalised(flat).view_as(features)
        normalised = self._normalised(flat.index_select(0, rows))
        return torch.zeros_like(flat).index_copy(0, rows, normalised).view_as(features)

    def _normalised(self, rows: Tensor) -> Tensor:
        plain = self.plain
        if len(rows) > 1 or isinstance(plain, nn.SyncBatchNorm):
            normalised: Tensor = plain(rows)
            return normalised
        # One row has no variance. Later calls may move the statistics before the backward pass.
        assert plain.running_mean is not None and plain.running_var is not None
        mean, variance = plain.running_mean.clone(), plain.running_var.clone()
        return functional.batch_norm(rows, mean, variance, plain.weight, plain.bias, eps=plain.eps)


class NormalisedConvolution(nn.Module):
    """An unpadded convolution over time, and batch normalisation, which makes a bias idle."""

    def __init__(self, inputs: int, filters: int, width: int, groups: int = 1) -> None:
        super().__init__()
        self.width = width
        self.convolution = nn.Conv1d(inputs, filters, width, groups=groups, bias=False)
        self.norm = MaskedBatchNorm(filters)

    def forward(self, sequence: Tensor, lengths: Tensor) -> Tensor:
        """[B, T - width + 1, filters] from [B, T, inputs], and 0 after `lengths` output rows."""
        features = self.convolution(sequence.mT).mT
        valid = torch.arange(features.shape[1], device=lengths.device) < lengths[:, None]
        normalised: Tensor = self.norm(features, valid)
        return normalised


class AcrossVariables(nn.Module):
    """An LSTM whose steps are the variables, each with its whole series as one input.

    That input has a fixed size, so it holds a series' last `steps` rows, with zeros in front.
    """

    def __init__(self, steps: int, hidden: int, mask: bool) -> None:
        super().__init__()
        self.steps, self.reads_mask = max(steps, 1), mask
        self.lstm = nn.LSTM(self.steps * (1 + mask), hidden, batch_first=True)

    def forward(self, series: Series) -> Tensor:
        """States [B, D, hidden]."""
        values, mask = trailing_rows(series, self.steps)
        states: Tensor = self.lstm(
            (torch.cat([values, mask], 1) if self.reads_mask else values).mT
        )[0]
        return states


def mean_over_time(features: Tensor, lengths: Tensor) -> Tensor:
    """[B, C] from features [B, T, C] that are 0 after each series' `lengths` rows."""
    return features.sum(1) / lengths.clamp(min=1)[:, None]
