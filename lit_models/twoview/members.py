"""An ensemble at the price of one network, and what the three tasks' networks have in common."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Target
from lit_models.twoview.optimizer import Hidden

MEMBERS = 4  # M
CONTEXT = 16  # the width of the covariates' own layer


class Attempt(NamedTuple):
    """A network's answer to a training batch, which it may have varied first."""

    members: Tensor  # [B, Q, M, K]
    target: Target
    side_loss: Tensor | float = 0.0


class Network(nn.Module):
    """Maps a series and a query to each member's values or logits [B, Q, M, K]."""

    def fit(self, batches: list[Batch]) -> None:
        """Measure its scales on a sample of the training batches."""
        raise NotImplementedError

    def attempt(self, batch: Batch) -> Attempt:
        """Vary a training batch at random, and answer it."""
        raise NotImplementedError


class Members(nn.Module):
    """Hidden layers that share one matrix, as in TabM (Gorishniy et al. 2025).

    Member j is Dropout(GELU(W (z ⊙ r_j) + b_j)), where r_j is learnt from random signs. z is a
    view, then any covariates s, then GELU(Linear([s, |s|])).
    """

    def __init__(self, count: int, view: int, covariates: int, hidden: int, dropout: float):
        super().__init__()
        self.embed = nn.Linear(2 * covariates, CONTEXT) if covariates else None
        inputs = view + covariates + CONTEXT if covariates else view
        self.signs = nn.Parameter(torch.randn(count, inputs).sign())
        self.layer = Hidden(inputs, hidden, bias=False)
        self.bias = nn.Parameter(torch.zeros(count, hidden))
        self.drop = nn.Dropout(dropout)

    def forward(self, view: Tensor, covariates: Tensor) -> Tensor:
        """[B, O, count, hidden] from a view [B, O, F] and covariates [B, O, S]."""
        if self.embed is not None:
            embedded = functional.gelu(self.embed(torch.cat([covariates, covariates.abs()], -1)))
            view = torch.cat([view, covariates, embedded], -1)
        hidden = self.layer(view[:, :, None] * self.signs) + self.bias
        outputs: Tensor = self.drop(functional.gelu(hidden))
        return outputs


class MemberOutputs(nn.Module):
    """A linear layer for each member: [B, O, M, hidden] to [B, O, M, outputs]."""

    def __init__(self, hidden: int, outputs: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(MEMBERS, hidden, outputs) * 0.3 / hidden**0.5)
        self.bias = nn.Parameter(torch.zeros(MEMBERS, outputs))

    def forward(self, hidden: Tensor) -> Tensor:
        return torch.einsum("bomh,mhk->bomk", hidden, self.weight) + self.bias


def full_precision(like: Tensor) -> torch.autocast:
    """Turns mixed precision off, for sums of readings and times that 16 bits would blur."""
    return torch.autocast(like.device.type, enabled=False)
