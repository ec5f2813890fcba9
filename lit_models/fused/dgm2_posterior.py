"""The two recursions of DGM²'s posterior. In a backward pass, `of_x` is the gradient of x.

Both take logits [B, T, k] from the data, and a table [k, k] of logits from the previous cluster.
"""

from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from lit_models.fused.loop import Loop, steps

LOWEST_LOGIT = -30.0  # keeps the marginal recursion's normaliser away from 0

softmax_backward = torch.ops.aten._softmax_backward_data


def passed_on(logits: Tensor, table: Tensor) -> Tensor:
    """[B, T + 1, k] z_t = softmax(logits_t + z_t-1 table), from z_0 = 0."""
    return _SoftmaxLoop.run(logits.transpose(0, 1), table).transpose(0, 1)


def marginals(logits: Tensor, table: Tensor) -> Tensor:
    """[B, T, k] q(z_t | x_1:t), summing over the previous cluster at each step.

    The logits are a table plus a vector, so each step's k × k matrix factors and is not built.
    """
    return _MarginalLoop.run(_exp(logits.transpose(0, 1)), _exp(table)).transpose(0, 1)


class _SoftmaxLoop(Loop):
    @staticmethod
    def forward(ctx: Any, logits: Tensor, table: Tensor) -> Tensor:
        chain = logits.new_zeros(len(logits) + 1, *logits.shape[1:])
        with torch.inference_mode():
            for own, previous, current in steps(logits, chain[:-1], chain[1:]):
                torch.softmax(torch.addmm(own, previous, table), -1, out=current)
        ctx.save_for_backward(chain, table)
        return chain

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, Tensor]:
        chain, table = ctx.saved_tensors
        of_logits, back = torch.empty_like(chain[1:]), table.T.contiguous()
        with torch.inference_mode():
            of_current, rows = incoming[-1], steps(incoming[:-1], chain[1:], of_logits)
            for of_previous, current, of_own in reversed(rows):
                softmax_backward(of_current, current, -1, chain.dtype, grad_input=of_own)
                of_current = torch.addmm(of_previous, of_own, back)
        return of_logits, chain[:-1].flatten(0, 1).T @ of_logits.flatten(0, 1)


class _MarginalLoop(Loop):
    """π_t = evidence_t ⊙ ((π_t-1 / normaliser_t) table), where π_1 is the first row's evidence."""

    @staticmethod
    def forward(ctx: Any, evidence: Tensor, table: Tensor) -> Tensor:
        evidence = evidence.contiguous()
        normalisers = evidence[1:] @ table.T
        shares, arriving = evidence[:-1] / normalisers, torch.empty_like(evidence)
        arriving[0] = 1 / evidence[0].sum(-1, keepdim=True)
        with torch.inference_mode():
            for share, previous, current in steps(shares, arriving[:-1], arriving[1:]):
                torch.mm(share.mul_(previous), table, out=current)  # now π_t-1 / normaliser_t
        ctx.save_for_backward(evidence, normalisers, shares, arriving, table)
        return evidence * arriving

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, Tensor]:
        evidence, normalisers, shares, arriving, table = ctx.saved_tensors
        of_marginals = incoming.clone(memory_format=torch.contiguous_format)
        of_arriving, of_shares = torch.empty_like(shares), torch.empty_like(shares)
        with torch.inference_mode():
            rows = steps(of_marginals[:-1], of_marginals[1:], evidence[1:], normalisers)
            written, back = steps(of_arriving, of_shares), table.T.contiguous()
            for row, (of_arrived, of_share) in zip(rows[::-1], written[::-1], strict=True):
                of_previous, of_current, own, normaliser = row
                torch.mm(torch.mul(of_current, own, out=of_arrived), back, out=of_share)
                of_previous.addcdiv_(of_share, normaliser)
        of_normalisers = of_shares.mul_(shares).div_(normalisers).neg_()
        of_evidence = of_marginals.mul_(arriving)
        of_evidence[0] -= (of_evidence[0] * evidence[0]).sum(-1, keepdim=True) * arriving[0]
        of_evidence[1:] += of_normalisers @ table
        of_table = shares.flatten(0, 1).T @ of_arriving.flatten(0, 1)
        return of_evidence, of_table + of_normalisers.flatten(0, 1).T @ evidence[1:].flatten(0, 1)


def _exp(logits: Tensor) -> Tensor:
    """exp(logits), up to a factor for each row."""
    return (logits - logits.amax(-1, keepdim=True).detach()).clamp(min=LOWEST_LOGIT).exp()
