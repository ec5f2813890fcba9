"""GRU-I's first stage: a Wasserstein GAN of whole series, which imputes by a search for noise."""

from collections.abc import Iterator
from contextlib import contextmanager

import torch
from torch import Tensor, nn
from torch.optim import Adam, Optimizer

from datamodules.batch import Series
from lit_models.layers.decay import DecayingGRU, StateDecay
from lit_models.layers.sequences import at_last_row, gaps, masked_mean, time_since_observed

CRITIC_BOUND = 0.99  # on each weight, as in the authors' code
PRETRAINING_RATE, ADVERSARIAL_RATE, NOISE_RATE = 1e-2, 1e-4, 0.3
CRITIC_RATE = 5 * ADVERSARIAL_RATE  # in place of several critic steps for each of the generator's


class GRUICell(nn.Module):
    """A GRU whose state first decays by β = exp(-ReLU(W δ + b)), for intervals δ."""

    def __init__(self, inputs: int, intervals: int, hidden: int) -> None:
        super().__init__()
        self.step, self.to_decay = DecayingGRU(inputs, hidden), StateDecay(intervals, hidden)

    def forward(self, inputs: Tensor, intervals: Tensor) -> Tensor:
        """States [B, T, H]."""
        return self.step.states(inputs, self.to_decay(intervals))


class Generator(nn.Module):
    """Noise gives the first input, and each row that is generated is the next."""

    def __init__(self, channels: int, hidden: int, latent: int, time_step: float) -> None:
        super().__init__()
        self.time_step = time_step
        self.from_noise, self.output = nn.Linear(latent, channels), nn.Linear(hidden, channels)
        self.cell = GRUICell(channels, 1, hidden)

    def forward(self, noise: Tensor, series: Series, guided: bool = False) -> Tensor:
        """Rows [B, T, D] at the series' times. If `guided`, its readings are fed back instead."""
        gru = self.cell.step
        decays = self.cell.to_decay(gaps(series.times)[..., None] / self.time_step).unbind()
        row, state, rows = self.from_noise(noise), torch.zeros_like(decays[0]), []
        readings = zip(series.values.unbind(1), series.mask.unbind(1), strict=True)
        for decay, (values, mask) in zip(decays, readings, strict=True):
            state = gru.step(row, decay, state)
            rows.append(self.output(state))
            row = values.where(mask, rows[-1]) if guided else rows[-1]
        return torch.stack(rows, 1)


class Critic(nn.Module):
    """Scores rows by how real they look where a series was observed."""

    def __init__(self, channels: int, hidden: int, time_step: float) -> None:
        super().__init__()
        self.time_step = time_step
        self.cell, self.output = GRUICell(channels, channels, hidden), nn.Linear(hidden, 1, False)

    def forward(self, rows: Tensor, series: Series) -> Tensor:
        """[B] from rows [B, T, D]."""
        states = self.cell(rows * series.mask, time_since_observed(series) / self.time_step)
        scores: Tensor = self.output(at_last_row(states, series.lengths))
        return scores[:, 0]


class ImputingGAN(nn.Module):
    """The generator and its critic.

    Their weights are buffers, which only `fit` changes. So they are saved and moved with the model
    that holds them, but no optimiser of its sees them, and no strategy shards or reduces them.
    """

    def __init__(self, channels: int, hidden: int, latent: int, time_step: float) -> None:
        super().__init__()
        self.latent = latent
        self.generator = Generator(channels, hidden, latent, time_step)
        self.critic = Critic(channels, hidden, time_step)
        for module in self.modules():
            for name, weight in list(module.named_parameters(recurse=False)):
                delattr(module, name)
                module.register_buffer(name, weight.detach())

    def fit(self, batches: list[Series], epochs: int) -> None:
        """Pre-train the generator to predict each next row, then train it against the critic."""
        with _learning(self.generator, PRETRAINING_RATE) as optimizer:
            for series, noise in self._shuffled(batches, epochs):
                errors = self.generator(noise, series, guided=True) - series.values
                _descend(optimizer, masked_mean(errors.square(), series.mask))
        with (
            _learning(self.generator, ADVERSARIAL_RATE, maximize=True) as of_generator,
            _learning(self.critic, CRITIC_RATE) as of_critic,
        ):
            for series, noise in self._shuffled(batches, epochs):
                fake = self.critic(self.generator(noise, series), series).mean()
                real = self.critic(series.values, series).mean()
                # The critic descends and the generator ascends, so one pass serves both.
                of_generator.zero_grad()
                _descend(of_critic, fake - real)
                of_generator.step()
                for weight in self.critic.buffers():
                    weight.detach().clamp_(-CRITIC_BOUND, CRITIC_BOUND)

    def imputation_loss(self, noise: Tensor, series: Series, realism: float) -> Tensor:
        """[B] the masked squared error of G(noise), less its weighted score."""
        rows = self.generator(noise, series)
        error = masked_mean((rows - series.values).square(), series.mask, (1, 2))
        return error - realism * self.critic(rows, series) if realism else error

    def search(self, series: Series, steps: int, realism: float) -> Tensor:
        """For each series, the noise [B, Z] that `steps` of Adam reach from 0."""
        exact = torch.autocast(series.values.device.type, enabled=False)
        with torch.inference_mode(False), torch.enable_grad(), exact:
            # Tensors that were made in inference mode cannot enter a graph, but copies can.
            series = Series(*(part.clone() for part in series[:4] if part is not None))
            noise = series.values.new_zeros(len(series.values), self.latent).requires_grad_()
            optimizer = Adam([noise], NOISE_RATE)
            for _ in range(steps):
                _descend(optimizer, self.imputation_loss(noise, series, realism).sum())
        return noise.detach()

    def fill(self, series: Series, noise: Tensor) -> Series:
        """The series with G(noise) in its gaps. The mask still tells what was observed."""
        generated = self.generator(noise, series)
        return series._replace(values=series.values.where(series.mask, generated))

    def _shuffled(self, batches: list[Series], epochs: int) -> Iterator[tuple[Series, Tensor]]:
        for _ in range(epochs):
            for index in torch.randperm(len(batches)).tolist():
                series = batches[index]
                yield series, series.values.new_empty(len(series.values), self.latent).normal_()


@contextmanager
def _learning(network: nn.Module, rate: float, maximize: bool = False) -> Iterator[Optimizer]:
    """An optimiser of a network's buffers, which have gradients for that long."""
    weights = [weight.requires_grad_() for weight in network.buffers()]
    try:
        yield Adam(weights, rate, foreach=True, maximize=maximize)
    finally:
        for weight in weights:
            weight.requires_grad_(False).grad = None


def _descend(optimizer: Optimizer, loss: Tensor) -> None:
    optimizer.zero_grad()
    loss.backward()
    optimizer.step()
