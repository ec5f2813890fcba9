"""The time loops of MR-HDMM's latent layers. In a backward pass, `of_x` is the gradient of x."""

from typing import Any, Literal

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable
from torch.nn import functional

from lit_models.fused import gru_cell
from lit_models.fused.loop import Loop, sigmoid_backward, steps
from lit_models.multirate.hierarchy import BOUND

# A switch is a sigmoid, a step with the sigmoid's gradient, or a step with no gradient.
Switching = Literal["relaxed", "straight-through", "step"]


class Passes(Loop):
    """States [T + 1, N, W], Gaussians [T + 1, N, 2W] and switches [T, N, 2W] over T passes.

    W counts the units of all layers. The first two outputs begin with `start` and `carried`.
    A pass has five sums, side by side as in `biases` [T, 1, ·]. Four weights make them:

    - `weight` takes the state to the GRU's sums [4W] and to the switches' first layer [U];
    - `middle` and `output` lead on to their second layer [U] and to their logits [2W];
    - `head` takes the GRU's result to the Gaussian that an update would give [2W].

    `evidence` [T, N, 3W] is the GRU's input, and `draws` [T, N, W] are standard normal.
    """

    @staticmethod
    def forward(
        ctx: Any,
        switching: Switching,
        start: Tensor,
        carried: Tensor,
        draws: Tensor,
        evidence: Tensor | None,
        biases: Tensor,
        *weights: Tensor,
    ) -> tuple[Tensor, Tensor, Tensor]:
        weight, middle, output, head = weights
        rows, count, width = draws.shape
        sums = biases.repeat(1, count, 1)
        if evidence is not None:
            sums[..., width : 4 * width] += evidence
        gru, *others = _five(sums, width)
        states, gaussians = (each.new_empty(rows + 1, *each.shape) for each in (start, carried))
        states[0], gaussians[0] = start, carried
        mixtures, switches = torch.empty_like(draws), torch.empty_like(gaussians[1:])
        with torch.inference_mode():
            state, gaussian = start, carried
            for transition, switch, draw in zip(
                steps(sums[..., : weight.shape[1]], mixtures, *gru_cell.parts(gru)),
                steps(*others, switches),
                steps(draws, states[1:], gaussians[1:], *gaussians[1:].chunk(2, -1)),
                strict=True,
            ):
                from_state, mixed, *views = transition
                first, second, logit, fresh, on = switch
                noise, next_state, next_gaussian, mean, spread = draw
                from_state.addmm_(state, weight)
                gru_cell.advance(views, state, out=mixed)
                fresh.addmm_(mixed, head).clamp_(-BOUND, BOUND)
                logit.addmm_(second.addmm_(first.relu_(), middle).relu_(), output)
                if switching == "relaxed":
                    torch.sigmoid(logit, out=on)
                else:
                    torch.ge(logit, 0, out=on)
                gaussian = torch.lerp(gaussian, fresh, on, out=next_gaussian)
                state = torch.addcmul(mean, functional.softplus(spread), noise, out=next_state)
        ctx.switching = switching
        ctx.save_for_backward(states, gaussians, switches, draws, sums, mixtures, *weights)
        return states, gaussians, switches

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, *incoming: Tensor) -> tuple[Tensor | None, ...]:
        states, gaussians, switches, draws, sums, mixtures, *weights = ctx.saved_tensors
        to_state, to_first, to_second, to_mixed = (each.T.contiguous() for each in weights)
        of_states, of_gaussians = (each.contiguous().clone() for each in incoming[:2])
        width, spreads = draws.shape[2], gaussians[1:].chunk(2, -1)[1]

        # Each sum's gradient starts as a local derivative, which the loop multiplies out.
        of_sums = torch.empty_like(sums)
        gru, firsts, seconds, logits, updates = _five(sums, width)
        of_gru, of_firsts, of_seconds, of_logits, of_updates = _five(of_sums, width)
        of_from_state = of_sums[..., : len(to_state)]
        kept = gru_cell.differentiate(gru, states[:-1], out=of_gru)
        torch.gt(firsts, 0, out=of_firsts)
        torch.gt(seconds, 0, out=of_seconds)
        torch.lt(updates.abs(), BOUND, out=of_updates).mul_(switches)
        # The sigmoid's derivative is 0 at a step's own values.
        relaxed = logits.sigmoid() if ctx.switching == "straight-through" else switches
        sigmoid_backward(updates - gaussians[:-1], relaxed, grad_input=of_logits)
        direct = sigmoid_backward(incoming[2], relaxed)
        by_gaussian = torch.stack([torch.ones_like(draws), spreads.sigmoid() * draws], 2)
        with torch.inference_mode():
            of_pairs = of_gaussians[1:].unflatten(2, (2, -1))
            passes = zip(
                steps(of_states[1:, :, None], by_gaussian, of_pairs, of_gaussians[1:]),
                steps(of_firsts, of_seconds, of_logits, direct, of_gaussians[:-1], 1 - switches),
                steps(
                    of_updates, of_gru.unflatten(2, (4, -1)), of_from_state, of_states[:-1], kept
                ),
                strict=True,
            )
            for draw, switch, transition in reversed(list(passes)):
                of_state, local, of_pair, of_gaussian = draw
                of_first, of_second, of_logit, own, of_reused, off = switch
                of_fresh, of_parts, of_read, of_before, keep = transition
                of_pair.addcmul_(of_state, local)
                of_reused.addcmul_(of_gaussian, off)
                torch.addcmul(own, of_logit, of_gaussian, out=of_logit)
                of_first.mul_(of_second.mul_(of_logit @ to_second) @ to_first)
                of_mixed = of_fresh.mul_(of_gaussian) @ to_mixed
                of_parts.mul_(of_mixed[:, None])
                of_before.addcmul_(of_mixed, keep).addmm_(of_read, to_state)

        read = (states[:-1], firsts, seconds, mixtures)
        written = (of_from_state, of_seconds, of_logits, of_updates)
        return (
            None,
            of_states[0],
            of_gaussians[0],
            of_states[1:] * functional.softplus(spreads) if ctx.needs_input_grad[3] else None,
            of_gru[..., width:] if ctx.needs_input_grad[4] else None,
            of_sums.sum(1, keepdim=True),
            *(x.flatten(0, 1).T @ y.flatten(0, 1) for x, y in zip(read, written, strict=True)),
        )


class Carrying(Loop):
    """g [T + 1, ...] with g_t = lerp(g_t-1, update_t, switch_t), from g_0 = `first`."""

    @staticmethod
    def forward(ctx: Any, first: Tensor, updates: Tensor, switches: Tensor) -> Tensor:
        carried = torch.cat([first[None], updates])
        with torch.inference_mode():
            for before, after, switch in steps(carried[:-1], carried[1:], switches):
                torch.lerp(before, after, switch, out=after)
        ctx.save_for_backward(carried, updates, switches)
        return carried

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        carried, updates, switches = ctx.saved_tensors
        of_carried = incoming.clone(memory_format=torch.contiguous_format)
        with torch.inference_mode():
            rows = steps(of_carried[:-1], of_carried[1:], 1 - switches)
            for of_before, of_after, off in reversed(rows):
                of_before.addcmul_(of_after, off)
        of_switches = (of_carried[1:] * (updates - carried[:-1])).sum_to_size(switches.shape)
        return of_carried[0], of_carried[1:] * switches, of_switches


def _five(sums: Tensor, width: int) -> tuple[Tensor, ...]:
    hidden = (sums.shape[-1] - 8 * width) // 2
    return sums.split([4 * width, hidden, hidden, 2 * width, 2 * width], -1)
