"""The backbone: a network reads lagged rows, and a density gives the next row from its state."""

import torch
from torch import Tensor, nn

from lit_models.layers.noise import Noise
from lit_models.probabilistic.densities import Density
from lit_models.probabilistic.networks import Network
from lit_models.probabilistic.paths import Window, by_path, by_step, for_each_path


class Backbone(nn.Module):
    """p(x_t | h_t), where h_t has read x_t-l for each lag l, and the covariates of row t.

    A window's first max(lags) rows are only read, through the lags.
    """

    def __init__(self, network: Network, density: Density, lags: tuple[int, ...]) -> None:
        super().__init__()
        self.network, self.density, self.lags = network, density, lags

    def nll(self, window: Window, known: int) -> Tensor:
        """For each value, with teacher forcing. The first `known` rows are the past."""
        states = self.network.taught(*self._inputs(window), known - max(self.lags))
        rows = states.shape[1]
        return self.density.nll(states, window.values[:, -rows:], window.mask[:, -rows:])

    def draw(self, past: Window, covariates: Tensor, noise: Noise, paths: int) -> Tensor:
        """Paths [B, Q, S, D], each fed its own draws."""
        memory = self.network.repeat(self.network.read(*self._inputs(past))[1], paths)
        shocks = by_step(noise.normal(covariates.shape[1], paths, self.density.noise_size))
        seen = past.values.unbind(1)
        drawn: list[Tensor] = []

        def back(lag: int) -> Tensor:  # the past is copied for the paths one row at a time
            row = len(drawn) - lag
            return drawn[row] if row >= 0 else seen[row].repeat_interleave(paths, 0)

        for known, shock in zip(for_each_path(covariates, paths), shocks, strict=True):
            lagged = torch.stack([back(lag) for lag in self.lags], 1)
            states, memory = self.network.advance(lagged[:, None], known[:, None], memory)
            drawn.append(self.density.sample(states[:, 0], shock))
        return by_path(drawn, paths)

    def _inputs(self, window: Window) -> tuple[Tensor, Tensor]:
        reach = max(self.lags)
        lagged = torch.stack([window.values[:, reach - lag : -lag] for lag in self.lags], 2)
        return lagged, window.covariates[:, reach:]
